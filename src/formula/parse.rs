//! From text to an expression, by recursive descent.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed ]
//! atom    = number | symbol | function "(" sum { "," sum } ")" | "(" sum ")"
//! ```
//!
//! It is written here because the tree must be evaluated in interval arithmetic, and each mistake
//! needs its position.

use std::f64::consts::PI;
use std::fmt::Display;

use super::enclosure::Enclosure;
use super::expression::{Binary, Expression, Unary};
use super::symbols::SYMBOLS;
use crate::{Error, Result};

/// These two also limit how deep the evaluation recurses.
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

/// What papers and other languages write, and how it is spelled here.
const RESPELLED: [(&[&str], &str); 17] = [
    (&["log"], "ln"),
    (&["δ"], "delta"),
    (&["λ", "ridge"], "lambda"),
    (&["γ"], "gamma"),
    (&["Λ"], "log_det"),
    (&["π"], "pi"),
    (&["√"], "sqrt"),
    (&["σ_GP", "sigma_gp", "σ", "sigma"], "sd_gp"),
    (&["σ_WK", "sigma_wk"], "sd_wk"),
    (&["t", "T", "n"], "D"),
    (&["norm_bound"], "B"),
    (&["noise_sd"], "R"),
    (&["·", "×"], "*"),
    (&["−", "–"], "-"),
    (&["²"], "^2"),
    (&["[", "{"], "("),
    (&["]", "}"], ")"),
];

struct Parser<'a> {
    text: &'a str,
    /// The text that is still to be read.
    rest: &'a str,
    depth: usize,
}

pub(super) fn parse(text: &str) -> Result<Expression> {
    let mut parser = Parser { text, rest: text, depth: 0 };
    if let Some((end, _)) = text.char_indices().nth(LONGEST) {
        parser.rest = &text[end..];
        return Err(parser.mistake(format!("it is longer than the limit of {LONGEST} characters")));
    }
    let expression = parser.sum()?;
    if parser.token().is_empty() { Ok(expression) } else { Err(parser.unexpected("an operator")) }
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Result<Expression> {
        self.chain([("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Expression> {
        self.chain([("*", Binary::Multiply), ("/", Binary::Divide)], Self::signed)
    }

    fn chain(
        &mut self,
        operators: [(&str, Binary); 2],
        operand: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let mut left = operand(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|(sign, _)| self.take(sign)) {
            left = Expression::Binary(operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Result<Expression> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.mistake(format!("it is nested deeper than the limit of {DEEPEST}")));
        }
        let expression = if self.take("-") {
            Expression::Unary(Unary::Negate, Box::new(self.signed()?))
        } else if self.take("+") {
            self.signed()?
        } else {
            match (self.atom()?, self.take("^")) {
                (base, true) => Expression::Binary(Binary::Power, Box::new([base, self.signed()?])),
                (atom, false) => atom,
            }
        };
        self.depth -= 1;
        Ok(expression)
    }

    fn atom(&mut self) -> Result<Expression> {
        let token = self.token();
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
        let number = match token {
            "pi" => Enclosure { low: PI, high: PI.next_up() },
            _ if token.starts_with(starts_number) => {
                Enclosure::of_decimal(token, self.number(token)?)
            }
            _ if token.starts_with(char::is_alphabetic) => return Err(self.unknown(token)),
            _ => return Err(self.unexpected("a number, a symbol or `(`")),
        };
        self.take(token);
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
        let rest = self.rest;
        let past = |from: usize, belongs: fn(char) -> bool| {
            rest[from..].find(|sign| !belongs(sign)).map_or(rest.len(), |length| from + length)
        };
        let end = match rest.chars().next() {
            Some(first) if first.is_alphabetic() => {
                past(0, |sign| sign.is_alphabetic() || sign.is_ascii_digit() || sign == '_')
            }
            Some(first) if starts_number(first) => {
                let mantissa = past(0, starts_number);
                let exponent = match &rest.as_bytes()[mantissa..] {
                    [b'e' | b'E', b'0'..=b'9', ..] => 1,
                    [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
                    _ => 0,
                };
                past(mantissa + exponent, starts_number)
            }
            _ if rest.starts_with("**") => 2,
            first => first.map_or(0, char::len_utf8),
        };
        &rest[..end]
    }

    fn take(&mut self, wanted: &str) -> bool {
        let found = self.token() == wanted;
        if found {
            self.rest = &self.rest[wanted.len()..];
        }
        found
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        if self.take(wanted) { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        let token = self.token();
        let hint = match respelled(token) {
            _ if token.is_empty() => return self.mistake(format!("it ends where {wanted} is due")),
            _ if token == "**" => "; a power is written `^`".to_owned(),
            Some(spelling) if !token.starts_with(char::is_alphabetic) => {
                format!("; write `{spelling}`")
            }
            _ if wanted != "`(`"
                && token.starts_with(|c: char| c.is_alphanumeric() || c == '(') =>
            {
                "; a product needs its `*`".to_owned()
            }
            _ => String::new(),
        };
        self.mistake(format!("`{}` stands where {wanted} is due{hint}", token.escape_debug()))
    }

    fn unknown(&self, name: &str) -> Error {
        let is_call = self.rest[name.len()..].trim_start().starts_with('(');
        let (kind, known): (_, Vec<&str>) = if is_call {
            ("function", OF_ONE.map(|f| f.0).into_iter().chain(OF_SEVERAL.map(|f| f.0)).collect())
        } else {
            ("symbol", SYMBOLS.map(|symbol| symbol.0).into_iter().chain(["pi"]).collect())
        };
        let likeness =
            |other: &str| strsim::jaro_winkler(&name.to_lowercase(), &other.to_lowercase());
        let nearest = known.iter().copied().min_by(|a, b| likeness(b).total_cmp(&likeness(a)));
        self.mistake(format!(
            "there is no {kind} `{name:.40}`; did you mean `{}`? The {kind}s are {}",
            respelled(name).or(nearest).unwrap_or_default(),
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

fn starts_number(sign: char) -> bool {
    sign.is_ascii_digit() || sign == '.'
}

fn respelled(token: &str) -> Option<&'static str> {
    RESPELLED.iter().find(|(others, _)| others.contains(&token)).map(|(_, spelling)| *spelling)
}
