//! A position in the text of a formula: the token that comes next, and errors that point at it.

use super::spelling::{hint_for_sign, plain, starts_number, token_length};
use crate::Error;

/// An error shows at most so many characters, which fit a line of a terminal.
const SHOWN: usize = 80;
/// At most so many of them come before the mistake.
const SHOWN_BEFORE: usize = 50;

pub(super) struct Scanner<'a> {
    text: &'a str,
    /// The end of the text, which is still to be read.
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, rest: text }
    }

    /// The next name, number or sign, after skipping blanks. It is empty at the end.
    pub fn peek(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        &self.rest[..token_length(self.rest)]
    }

    /// The token after the next.
    pub fn peek_second(&mut self) -> &'a str {
        let next = self.peek();
        Self::new(&self.rest[next.len()..]).peek()
    }

    /// Moves past the next token.
    pub fn advance(&mut self) {
        let next = self.peek();
        self.skip_bytes(next.len());
    }

    pub fn skip_bytes(&mut self, count: usize) {
        self.rest = &self.rest[count..];
    }

    /// The error for a next token that is not the `wanted` one.
    pub fn unexpected(&mut self, wanted: &str) -> Error {
        let token = self.peek();
        if token.is_empty() {
            return self.mistake(format!("it ends where {wanted} is due"));
        }
        let starts_factor =
            |sign: char| sign.is_alphabetic() || starts_number(sign) || "(√".contains(sign);
        // As in `2 b`. But `sqrt b` lacks its brackets instead.
        let lacks_times = wanted != "`(`" && plain(token).starts_with(starts_factor);
        let hint = match hint_for_sign(token) {
            Some(hint) => format!("; {hint}"),
            None if lacks_times => "; a product needs its `*`".to_owned(),
            None => String::new(),
        };
        let token = token.replace(char::is_control, "\u{fffd}");
        self.mistake(format!("`{token}` stands where {wanted} is due{hint}"))
    }

    /// An error at this position, with the text around it and a caret below.
    pub fn mistake(&self, reason: String) -> Error {
        let characters_before = self.text[..self.text.len() - self.rest.len()].chars().count();
        let start = characters_before.saturating_sub(SHOWN_BEFORE);
        let shown: String = self.text.chars().skip(start).take(SHOWN).collect();
        let shown = shown.replace(char::is_control, " ");
        let indent = " ".repeat(characters_before - start);
        Error::Formula {
            position: characters_before + 1,
            reason,
            excerpt: format!("  {shown}\n  {indent}^"),
        }
    }
}
