//! From text to a [`Syntax`] tree, by recursive descent.
//!
//! ```text
//! formula = { name "=" sum ";" } sum
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed | "²" ]
//! atom    = number | name | "√" atom | function "(" sum { "," sum } ")" | "(" sum ")"
//! ```
//!
//! It is written here because the tree must be evaluated in interval arithmetic, and each mistake
//! needs its position.

use std::f64::consts::{E, PI};
use std::fmt::Display;

use super::enclosure::Enclosure;
use super::expression::{Binary, Expression, Unary};
use super::spelling::{hint_for_name, hint_for_sign, plain, starts_number, token_length};
use super::symbols::{SYMBOLS, Symbol};
use super::syntax::Syntax;
use crate::{Error, Result};

/// These two also limit how deep the evaluation recurses, so they hold with definitions written out.
const LONGEST: usize = 1000;
const DEEPEST: usize = 50;

const OF_ONE: [(&str, Unary); 5] = [
    ("sqrt", Unary::Sqrt),
    ("ln", Unary::Ln),
    ("exp", Unary::Exp),
    ("abs", Unary::Abs),
    ("z", Unary::NormalQuantile),
];
const OF_SEVERAL: [(&str, Binary); 2] = [("min", Binary::Min), ("max", Binary::Max)];

/// Of a sum, with its definitions written out.
#[derive(Clone, Copy, Default)]
struct Size {
    /// In characters as typed, without blanks.
    length: usize,
    depth: usize,
}

pub(super) struct Parser<'a> {
    text: &'a str,
    /// The text that is still to be read.
    rest: &'a str,
    depth: usize,
    definitions: Vec<(&'a str, Syntax<'a>, Size)>,
    /// Of the sum that is being read.
    size: Size,
}

type Rule<'a> = fn(&mut Parser<'a>) -> Result<Syntax<'a>>;

pub(super) fn parse(text: &str) -> Result<Syntax<'_>> {
    parse_with(text, &[])
}

/// It may also use these names, which have no value.
pub(crate) fn parse_with<'a>(text: &'a str, variables: &[&'a str]) -> Result<Syntax<'a>> {
    let mut parser = Parser::new(text)?;
    let leaf = |name| Syntax::Leaf(name, Expression::Number(Enclosure::UNDEFINED));
    parser.definitions.extend(variables.iter().map(|&name| (name, leaf(name), Size::default())));
    while parser.definition()? {}
    let sum = parser.whole_sum()?;
    parser.finish().map(|()| sum)
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let size = Size::default();
        let mut parser = Self { text, rest: text, depth: 0, definitions: Vec::new(), size };
        let Some((end, _)) = text.char_indices().nth(LONGEST) else { return Ok(parser) };
        parser.rest = &text[end..];
        Err(parser.mistake(format!("it is longer than the limit of {LONGEST} characters")))
    }

    /// It also reads these symbols.
    pub fn knowing(mut self, symbols: &[(&'a str, Symbol)]) -> Self {
        let leaf =
            |&(name, own)| (name, Syntax::Leaf(name, Expression::Symbol(own)), Size::default());
        self.definitions.extend(symbols.iter().map(leaf));
        self
    }

    pub fn whole_sum(&mut self) -> Result<Syntax<'a>> {
        self.size = Size::default();
        let sum = self.sum()?;
        self.grow(Size::default()).map(|()| sum)
    }

    pub fn finish(&mut self) -> Result<()> {
        if self.token().is_empty() { Ok(()) } else { Err(self.unexpected("an operator")) }
    }

    /// Reads `name = sum;`, if that comes next.
    fn definition(&mut self) -> Result<bool> {
        let name = self.token();
        let after = self.rest[name.len()..].trim_start();
        if !name.starts_with(char::is_alphabetic) || &after[..token_length(after)] != "=" {
            return Ok(false);
        }
        let is_known = |is_call| self.known(is_call).contains(&plain(name));
        if is_known(true) || is_known(false) || name.contains('.') {
            let reason = format!("`{name}` has a meaning already, and cannot be defined");
            return Err(self.mistake(reason));
        }
        self.rest = &after[1..];
        let value = self.whole_sum()?;
        self.definitions.push((name, value, self.size));
        self.expect(";").map(|()| true)
    }

    /// Counts something of this size that stands here.
    fn grow(&mut self, added: Size) -> Result<()> {
        self.size.length += added.length;
        self.size.depth = self.size.depth.max(self.depth + added.depth);
        let reason = match (self.size.length > LONGEST, self.size.depth > DEEPEST) {
            (true, _) => format!("longer than the limit of {LONGEST} characters"),
            (_, true) => format!("nested deeper than the limit of {DEEPEST}"),
            _ => return Ok(()),
        };
        let written =
            if self.definitions.is_empty() { "" } else { "with its definitions written out, " };
        Err(self.mistake(format!("{written}it is {reason}")))
    }

    fn deeper(&mut self, read: Rule<'a>) -> Result<Syntax<'a>> {
        self.depth += 1;
        let syntax = self.grow(Size::default()).and_then(|()| read(self));
        self.depth -= 1;
        syntax
    }

    fn sum(&mut self) -> Result<Syntax<'a>> {
        self.chain(&[("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Syntax<'a>> {
        let operators = [("*", Binary::Multiply), ("/", Binary::Divide)];
        self.chain(&operators, |parser| parser.deeper(Self::signed))
    }

    fn chain(&mut self, operators: &[(&'a str, Binary)], operand: Rule<'a>) -> Result<Syntax<'a>> {
        let mut left = operand(self)?;
        while let Some((sign, operator)) = self.take_any(operators) {
            left = Syntax::Infix(sign, operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Result<Syntax<'a>> {
        if let Some((sign, operation)) = self.take_any(&[("-", Some(Unary::Negate)), ("+", None)]) {
            return Ok(Syntax::Prefix(sign, operation, Box::new(self.deeper(Self::signed)?)));
        }
        let base = self.atom()?;
        let exponent = match self.take_any(&[("^2", "2"), ("^3", "3")]) {
            Some((_, digit)) => Syntax::Leaf(digit, Expression::Number(self.number(digit)?)),
            None if self.take("^") => self.deeper(Self::signed)?,
            None => return Ok(base),
        };
        Ok(Syntax::Infix("^", Binary::Power, Box::new([base, exponent])))
    }

    fn brackets(&mut self, read: impl Fn(&mut Self) -> Result<Syntax<'a>>) -> Result<Syntax<'a>> {
        self.expect("(")?;
        let inner = read(self)?;
        self.expect(")").map(|()| Syntax::Brackets(Box::new(inner)))
    }

    fn atom(&mut self) -> Result<Syntax<'a>> {
        let token = self.token();
        if self.take("√") {
            let has_brackets = self.token() == "(";
            let atom = self.deeper(Self::atom)?;
            let argument = if has_brackets { atom } else { Syntax::Brackets(Box::new(atom)) };
            return Ok(Syntax::Prefix("sqrt", Some(Unary::Sqrt), Box::new(argument)));
        }
        let definition = self.definitions.iter().find(|(name, ..)| *name == token);
        if let Some((_, value, size)) = definition.cloned() {
            self.grow(size)?;
            self.rest = &self.rest[token.len()..];
            let meaning = value.expression();
            let is_negation = matches!(meaning, Expression::Unary(Unary::Negate, _));
            let needs_brackets = is_negation || matches!(meaning, Expression::Binary(..));
            return Ok(if needs_brackets { Syntax::Brackets(Box::new(value)) } else { value });
        }
        if let Some((name, function)) = self.take_any(&OF_ONE) {
            return Ok(Syntax::Prefix(name, Some(function), Box::new(self.brackets(Self::sum)?)));
        }
        if let Some((name, function)) = self.take_any(&OF_SEVERAL) {
            let comma = [(",", function)];
            let arguments = self.brackets(|parser| match parser.chain(&comma, Self::sum)? {
                several @ Syntax::Infix(",", ..) => Ok(several),
                _ => Err(parser.unexpected("`,`")),
            })?;
            return Ok(Syntax::Prefix(name, None, Box::new(arguments)));
        }
        if let Some((name, symbol)) = self.take_any(&SYMBOLS) {
            return Ok(Syntax::Leaf(name, Expression::Symbol(symbol)));
        }
        let number = match plain(token) {
            "(" => return self.brackets(Self::sum),
            "pi" => Enclosure { low: PI, high: PI.next_up() },
            "exp(1)" => Enclosure { low: E, high: E.next_up() },
            _ if token.starts_with(starts_number) => self.number(token)?,
            _ if token.starts_with(char::is_alphabetic) => return Err(self.unknown(token)),
            _ => return Err(self.unexpected("a number, a symbol or `(`")),
        };
        self.take(plain(token));
        Ok(Syntax::Leaf(plain(token), Expression::Number(number)))
    }

    fn number(&self, token: &str) -> Result<Enclosure> {
        Enclosure::of_decimal(token)
            .ok_or_else(|| self.mistake(format!("`{token}` is no number from 1e-307 to 1e308")))
    }

    /// The next name, number or sign, after skipping blanks. It is empty at the end.
    fn token(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        &self.rest[..token_length(self.rest)]
    }

    /// Reads the next token, if its plain spelling is in the table, and gives that entry.
    pub fn take_any<'t, T: Copy>(&mut self, table: &[(&'t str, T)]) -> Option<(&'t str, T)> {
        let token = self.token();
        let entry = table.iter().find(|(wanted, _)| *wanted == plain(token))?;
        self.rest = &self.rest[token.len()..];
        self.size.length += token.chars().count();
        Some(*entry)
    }

    fn take(&mut self, wanted: &str) -> bool {
        self.take_any(&[(wanted, ())]).is_some()
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        if self.take(wanted) { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    pub fn unexpected(&mut self, wanted: &str) -> Error {
        let token = self.token();
        let starts_atom =
            |sign: char| sign.is_alphabetic() || starts_number(sign) || "(√".contains(sign);
        let is_factor = wanted != "`(`" && plain(token).starts_with(starts_atom);
        let hint = match hint_for_sign(token) {
            _ if token.is_empty() => return self.mistake(format!("it ends where {wanted} is due")),
            Some(hint) => format!("; {hint}"),
            None if is_factor => "; a product needs its `*`".to_owned(),
            None => String::new(),
        };
        let token = token.replace(|sign: char| sign.is_control(), "\u{fffd}");
        self.mistake(format!("`{token}` stands where {wanted} is due{hint}"))
    }

    /// The functions, or else the symbols and what has been defined.
    fn known(&self, is_call: bool) -> Vec<&'a str> {
        if is_call {
            return OF_ONE.map(|f| f.0).into_iter().chain(OF_SEVERAL.map(|f| f.0)).collect();
        }
        let defined = self.definitions.iter().map(|(name, ..)| *name);
        SYMBOLS.map(|symbol| symbol.0).into_iter().chain(["pi"]).chain(defined).collect()
    }

    fn unknown(&self, name: &str) -> Error {
        let is_call = self.rest[name.len()..].trim_start().starts_with('(');
        let kind = if is_call { "function" } else { "symbol" };
        let known = self.known(is_call);
        let hint = hint_for_name(name, &known).map_or(".".to_owned(), |hint| {
            format!("; {hint}{}", if hint.ends_with(['?', '.']) { "" } else { "." })
        });
        let known = known.join(", ");
        self.mistake(format!("there is no {kind} `{name:.40}`{hint} The {kind}s are {known}"))
    }

    fn mistake(&self, reason: impl Display) -> Error {
        let before = self.text[..self.text.len() - self.rest.len()].chars().count();
        let start = before.saturating_sub(50);
        let shown = self.text.chars().skip(start).take(80);
        let shown: String = shown.map(|sign| if sign.is_control() { ' ' } else { sign }).collect();
        Error::Formula {
            position: before + 1,
            reason: reason.to_string(),
            excerpt: format!("  {shown}\n  {}^", " ".repeat(before - start)),
        }
    }
}
