//! From text to an expression, by recursive descent.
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
use super::symbols::SYMBOLS;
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

/// One sum, with its definitions written out.
#[derive(Clone)]
pub(super) struct Parsed {
    pub expression: Expression,
    /// In the plain spelling.
    pub text: String,
    /// Its characters as typed, and its depth.
    size: [usize; 2],
}

pub(super) struct Parser<'a> {
    text: &'a str,
    /// The text that is still to be read.
    rest: &'a str,
    depth: usize,
    definitions: Vec<(&'a str, Parsed)>,
    /// The `text` and the `size` of the sum that is being read.
    understood: String,
    size: [usize; 2],
}

pub(super) fn parse(text: &str) -> Result<Parsed> {
    let mut parser = Parser::new(text)?;
    while let Some(name) = parser.defined_name()? {
        let value = parser.whole_sum()?;
        parser.expect(";")?;
        parser.definitions.push((name, value));
    }
    let parsed = parser.whole_sum()?;
    parser.finish().map(|()| parsed)
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let (definitions, understood) = Default::default();
        let mut parser = Self { text, rest: text, depth: 0, definitions, understood, size: [0; 2] };
        let Some((end, _)) = text.char_indices().nth(LONGEST) else { return Ok(parser) };
        parser.rest = &text[end..];
        Err(parser.mistake(format!("it is longer than the limit of {LONGEST} characters")))
    }

    pub fn whole_sum(&mut self) -> Result<Parsed> {
        (self.understood, self.size) = Default::default();
        let expression = self.sum()?;
        self.grow([0; 2])?;
        Ok(Parsed { expression, text: std::mem::take(&mut self.understood), size: self.size })
    }

    pub fn finish(&mut self) -> Result<()> {
        if self.token().is_empty() { Ok(()) } else { Err(self.unexpected("an operator")) }
    }

    /// Reads `name =`, if that comes next.
    fn defined_name(&mut self) -> Result<Option<&'a str>> {
        let name = self.token();
        let after = self.rest[name.len()..].trim_start();
        if !name.starts_with(char::is_alphabetic) || &after[..token_length(after)] != "=" {
            return Ok(None);
        }
        if [true, false].into_iter().any(|is_call| self.known(is_call).contains(&plain(name)))
            || name.contains('.')
        {
            return Err(
                self.mistake(format!("`{name}` has a meaning already, and cannot be defined"))
            );
        }
        self.rest = &after[1..];
        Ok(Some(name))
    }

    /// Counts something of this length and depth that stands here.
    fn grow(&mut self, [length, depth]: [usize; 2]) -> Result<()> {
        self.size = [self.size[0] + length, self.size[1].max(self.depth + depth)];
        let reason = match self.size {
            [length, _] if length > LONGEST => {
                format!("longer than the limit of {LONGEST} characters")
            }
            [_, depth] if depth > DEEPEST => format!("nested deeper than the limit of {DEEPEST}"),
            _ => return Ok(()),
        };
        let written =
            if self.definitions.is_empty() { "" } else { "with its definitions written out, " };
        Err(self.mistake(format!("{written}it is {reason}")))
    }

    fn deeper(&mut self, read: fn(&mut Self) -> Result<Expression>) -> Result<Expression> {
        self.depth += 1;
        let expression = self.grow([0; 2]).and_then(|()| read(self));
        self.depth -= 1;
        expression
    }

    fn sum(&mut self) -> Result<Expression> {
        self.chain([("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Expression> {
        self.chain([("*", Binary::Multiply), ("/", Binary::Divide)], |parser| {
            parser.deeper(Self::signed)
        })
    }

    fn chain(
        &mut self,
        operators: [(&str, Binary); 2],
        operand: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let mut left = operand(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|(sign, _)| self.take(sign)) {
            if let Some(sign) = ['+', '-'].into_iter().find(|&sign| self.understood.ends_with(sign))
            {
                self.understood.replace_range(self.understood.len() - 1.., &format!(" {sign} "));
            }
            left = Expression::Binary(operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Result<Expression> {
        if self.take("-") {
            return Ok(Expression::Unary(Unary::Negate, Box::new(self.deeper(Self::signed)?)));
        }
        if self.take("+") {
            return self.deeper(Self::signed);
        }
        let base = self.atom()?;
        let exponent = match [("^2", 2.0), ("^3", 3.0)].into_iter().find(|own| self.take(own.0)) {
            Some((_, power)) => Expression::Number(Enclosure::exactly(power)),
            None if self.take("^") => self.deeper(Self::signed)?,
            None => return Ok(base),
        };
        Ok(Expression::Binary(Binary::Power, Box::new([base, exponent])))
    }

    fn atom(&mut self) -> Result<Expression> {
        let (token, start) = (self.token(), self.understood.len());
        if self.take("√") {
            let [open, close] = if self.token() == "(" { ["sqrt", ""] } else { ["sqrt(", ")"] };
            self.understood.replace_range(start.., open);
            let argument = Box::new(self.deeper(Self::atom)?);
            self.understood += close;
            return Ok(Expression::Unary(Unary::Sqrt, argument));
        }
        if let Some((_, value)) = self.definitions.iter().find(|own| own.0 == token).cloned() {
            self.grow(value.size)?;
            self.rest = &self.rest[token.len()..];
            self.understood += &match value.expression {
                Expression::Binary(..) | Expression::Unary(Unary::Negate, _) => {
                    format!("({})", value.text)
                }
                _ => value.text,
            };
            return Ok(value.expression);
        }
        if self.take("(") {
            let inner = self.sum()?;
            return self.expect(")").map(|()| inner);
        }
        if let Some((_, function)) = OF_ONE.into_iter().find(|(name, _)| self.take(name)) {
            self.expect("(")?;
            let argument = Box::new(self.sum()?);
            return self.expect(")").map(|()| Expression::Unary(function, argument));
        }
        if let Some((_, function)) = OF_SEVERAL.into_iter().find(|(name, _)| self.take(name)) {
            self.expect("(")?;
            let mut all = self.sum()?;
            self.expect(",")?;
            loop {
                all = Expression::Binary(function, Box::new([all, self.sum()?]));
                if !self.take(",") {
                    return self.expect(")").map(|()| all);
                }
            }
        }
        if let Some((_, symbol)) = SYMBOLS.into_iter().find(|(name, _)| self.take(name)) {
            return Ok(Expression::Symbol(symbol));
        }
        let number = match plain(token) {
            "pi" => Enclosure { low: PI, high: PI.next_up() },
            "exp(1)" => Enclosure { low: E, high: E.next_up() },
            _ if token.starts_with(starts_number) => {
                Enclosure::of_decimal(token, self.number(token)?)
            }
            _ if token.starts_with(char::is_alphabetic) => return Err(self.unknown(token)),
            _ => return Err(self.unexpected("a number, a symbol or `(`")),
        };
        self.take(plain(token));
        Ok(Expression::Number(number))
    }

    fn number(&self, token: &str) -> Result<f64> {
        let mantissa = token.split(['e', 'E']).next().unwrap_or_default();
        let is_zero = mantissa.chars().all(|sign| "0.".contains(sign));
        let number = token.parse().ok().filter(|number: &f64| number.is_normal() || is_zero);
        number.ok_or_else(|| self.mistake(format!("`{token}` is no number from 1e-307 to 1e308")))
    }

    /// The next name, number or sign, after skipping blanks. It is empty at the end.
    fn token(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        &self.rest[..token_length(self.rest)]
    }

    /// Reads the next token, if its plain spelling is the one that is `wanted`.
    pub fn take(&mut self, wanted: &str) -> bool {
        let token = self.token();
        let found = plain(token) == wanted;
        if found {
            self.rest = &self.rest[token.len()..];
            self.understood += if wanted == "," { ", " } else { wanted };
            self.size[0] += token.chars().count();
        }
        found
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        if self.take(wanted) { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    pub fn unexpected(&mut self, wanted: &str) -> Error {
        let token = self.token();
        let starts_atom =
            |sign: char| sign.is_alphabetic() || starts_number(sign) || "(√".contains(sign);
        let hint = match hint_for_sign(token) {
            _ if token.is_empty() => return self.mistake(format!("it ends where {wanted} is due")),
            Some(hint) => format!("; {hint}"),
            None if wanted != "`(`" && plain(token).starts_with(starts_atom) => {
                "; a product needs its `*`".to_owned()
            }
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
        let defined = self.definitions.iter().map(|own| own.0);
        SYMBOLS.map(|symbol| symbol.0).into_iter().chain(["pi"]).chain(defined).collect()
    }

    fn unknown(&self, name: &str) -> Error {
        let is_call = self.rest[name.len()..].trim_start().starts_with('(');
        let (kind, known) = (if is_call { "function" } else { "symbol" }, self.known(is_call));
        let hint = hint_for_name(name, &known).map_or(".".to_owned(), |hint| {
            format!("; {hint}{}", if hint.ends_with(['?', '.']) { "" } else { "." })
        });
        self.mistake(format!(
            "there is no {kind} `{name:.40}`{hint} The {kind}s are {}",
            known.join(", ")
        ))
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
