//! A second reader of formulas in the plain spelling, which shares nothing with the library's.

use std::iter::Peekable;
use std::vec::IntoIter;

/// A number, a name, or an operator or function with its arguments.
#[derive(Debug, Clone)]
pub struct Tree {
    pub head: String,
    pub arguments: Vec<Tree>,
}

type Tokens = Peekable<IntoIter<String>>;

impl Tree {
    pub fn parse(text: &str) -> Self {
        let is_word = |sign: char| sign.is_alphanumeric() || "_.".contains(sign);
        let mut tokens: Vec<String> = Vec::new();
        for sign in text.chars() {
            let belongs = |word: &str| {
                let is_exponent = word.starts_with(char::is_numeric) && word.ends_with('e');
                word.starts_with(is_word) && (is_word(sign) || is_exponent)
            };
            match tokens.last_mut() {
                Some(word) if belongs(word) => word.push(sign),
                _ => tokens.push(sign.into()),
            }
        }
        tokens.retain(|token| token != " ");
        let tokens = &mut tokens.into_iter().peekable();
        let tree = chain(tokens, &["+-", "*/"]);
        assert_eq!(tokens.next(), None, "{text}");
        tree
    }
}

/// The `levels` are operators, from those that bind least.
fn chain(tokens: &mut Tokens, levels: &[&str]) -> Tree {
    let [operators, tighter @ ..] = levels else { return power(tokens) };
    let mut left = chain(tokens, tighter);
    while let Some(head) = tokens.next_if(|token| operators.contains(token)) {
        left = Tree { head, arguments: vec![left, chain(tokens, tighter)] };
    }
    left
}

fn power(tokens: &mut Tokens) -> Tree {
    if let Some(head) = tokens.next_if_eq("-") {
        return Tree { head, arguments: vec![power(tokens)] };
    }
    let head = tokens.next_if(|token| token != "(");
    let mut arguments = Vec::new();
    while tokens.next_if_eq(if arguments.is_empty() { "(" } else { "," }).is_some() {
        arguments.push(chain(tokens, &["+-", "*/"]));
    }
    assert!(arguments.is_empty() || tokens.next().unwrap() == ")");
    let base = Tree { head: head.unwrap_or("(".into()), arguments };
    match tokens.next_if_eq("^") {
        Some(head) => Tree { head, arguments: vec![base, power(tokens)] },
        None => base,
    }
}
