//! From text to a [`Syntax`] tree, by recursive descent.
//!
//! ```text
//! formula = { name "=" sum ";" } sum
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed | "²" | "³" ]
//! atom    = number | name | "√" atom | function "(" sum { "," sum } ")" | "(" sum ")"
//! ```
//!
//! It is written here because the tree must be evaluated in interval arithmetic, and each mistake
//! needs its position. Tokens are compared in the *plain spelling*, which has `delta` for δ, `^` for
//! `**` and so on (`spelling.rs`).

use std::f64::consts::{E, PI};

use super::enclosure::Enclosure;
use super::expression::{Binary, Expression, Unary};
use super::scanner::Scanner;
use super::spelling::{hint_for_name, plain, starts_number};
use super::symbols::{SYMBOLS, Symbol};
use super::syntax::Syntax;
use crate::{Error, Result};

/// The most characters of a formula, and its deepest nesting. They also limit how deep the
/// evaluation recurses, so they hold with definitions written out.
const LONGEST: usize = 1000;
const DEEPEST: usize = 50;

const FUNCTIONS_OF_ONE: [(&str, Unary); 5] = [
    ("sqrt", Unary::Sqrt),
    ("ln", Unary::Ln),
    ("exp", Unary::Exp),
    ("abs", Unary::Abs),
    ("z", Unary::NormalQuantile),
];
const FUNCTIONS_OF_SEVERAL: [(&str, Binary); 2] = [("min", Binary::Min), ("max", Binary::Max)];

/// How large a sum is, with its definitions written out.
#[derive(Clone, Copy, Default)]
struct Size {
    /// In characters as typed, without blanks.
    length: usize,
    depth: usize,
}

/// A name that stands for a formula.
#[derive(Clone)]
struct Definition<'a> {
    name: &'a str,
    value: Syntax<'a>,
    size: Size,
}

pub(super) struct Parser<'a> {
    scanner: Scanner<'a>,
    definitions: Vec<Definition<'a>>,
    /// How deeply nested the scanner's position is.
    depth: usize,
    /// Of the sum that is being read, so far.
    size: Size,
}

/// Reads one rule of the grammar.
type Rule<'a> = fn(&mut Parser<'a>) -> Result<Syntax<'a>>;

pub(super) fn parse(text: &str) -> Result<Syntax<'_>> {
    parse_with(text, &[])
}

/// The text may also use the names of these variables, which have no value. The rules of the proof
/// checker are written with them.
pub(crate) fn parse_with<'a>(text: &'a str, variables: &[&'a str]) -> Result<Syntax<'a>> {
    let mut parser = Parser::new(text)?;
    for name in variables {
        parser.define_leaf(name, Expression::Number(Enclosure::UNDEFINED));
    }
    while parser.is_at_definition() {
        parser.definition()?;
    }
    let sum = parser.whole_sum()?;
    parser.finish()?;
    Ok(sum)
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let mut scanner = Scanner::new(text);
        if let Some((end, _)) = text.char_indices().nth(LONGEST) {
            scanner.skip_bytes(end);
            let reason = format!("it is longer than the limit of {LONGEST} characters");
            return Err(scanner.mistake(reason));
        }
        Ok(Self { scanner, definitions: Vec::new(), depth: 0, size: Size::default() })
    }

    /// It also reads these symbols.
    pub fn knowing(mut self, symbols: &[(&'a str, Symbol)]) -> Self {
        for &(name, symbol) in symbols {
            self.define_leaf(name, Expression::Symbol(symbol));
        }
        self
    }

    fn define_leaf(&mut self, name: &'a str, meaning: Expression) {
        let value = Syntax::Leaf(name, meaning);
        self.definitions.push(Definition { name, value, size: Size::default() });
    }

    /// A sum that is no part of another, and so has the limits on size to itself.
    pub fn whole_sum(&mut self) -> Result<Syntax<'a>> {
        self.size = Size::default();
        let sum = self.sum()?;
        self.check_size()?;
        Ok(sum)
    }

    /// Fails if any text is left.
    pub fn finish(&mut self) -> Result<()> {
        if self.scanner.peek().is_empty() { Ok(()) } else { Err(self.unexpected("an operator")) }
    }

    fn is_at_definition(&mut self) -> bool {
        self.scanner.peek().starts_with(char::is_alphabetic) && self.scanner.peek_second() == "="
    }

    /// `name = sum;`
    fn definition(&mut self) -> Result<()> {
        let name = self.scanner.peek();
        let is_taken =
            function_names().contains(&plain(name)) || self.symbol_names().contains(&plain(name));
        if is_taken || name.contains('.') {
            let reason = format!("`{name}` has a meaning already, and cannot be defined");
            return Err(self.scanner.mistake(reason));
        }
        self.scanner.advance();
        self.expect("=")?;
        let value = self.whole_sum()?;
        self.definitions.push(Definition { name, value, size: self.size });
        self.expect(";")
    }

    fn sum(&mut self) -> Result<Syntax<'a>> {
        self.chain(&[("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Syntax<'a>> {
        let operators = [("*", Binary::Multiply), ("/", Binary::Divide)];
        self.chain(&operators, |parser| parser.nested(Self::signed))
    }

    /// Operands with operators between them, grouped from the left.
    fn chain(&mut self, operators: &[(&'a str, Binary)], operand: Rule<'a>) -> Result<Syntax<'a>> {
        let mut left = operand(self)?;
        while let Some((sign, operator)) = self.take_any(operators) {
            left = Syntax::Infix(sign, operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Result<Syntax<'a>> {
        if let Some((sign, operation)) = self.take_any(&[("-", Some(Unary::Negate)), ("+", None)]) {
            return Ok(Syntax::Prefix(sign, operation, Box::new(self.nested(Self::signed)?)));
        }
        let base = self.atom()?;
        // ² and ³ are one token each, whose plain spellings are these.
        let exponent = match self.take_any(&[("^2", "2"), ("^3", "3")]) {
            Some((_, digit)) => Syntax::Leaf(digit, Expression::Number(self.number(digit)?)),
            None if self.take("^") => self.nested(Self::signed)?,
            None => return Ok(base),
        };
        Ok(Syntax::Infix("^", Binary::Power, Box::new([base, exponent])))
    }

    fn atom(&mut self) -> Result<Syntax<'a>> {
        let token = self.scanner.peek();
        if self.take("√") {
            self.after_root_sign()
        } else if let Some(definition) = self.definitions.iter().find(|known| known.name == token) {
            self.write_out(definition.clone())
        } else if let Some((name, function)) = self.take_any(&FUNCTIONS_OF_ONE) {
            Ok(Syntax::Prefix(name, Some(function), Box::new(self.brackets(Self::sum)?)))
        } else if let Some((name, function)) = self.take_any(&FUNCTIONS_OF_SEVERAL) {
            let arguments = self.brackets(|parser| parser.several_arguments(function))?;
            // The commas between the arguments do the work, so the name has no operation.
            Ok(Syntax::Prefix(name, None, Box::new(arguments)))
        } else if let Some((name, symbol)) = self.take_any(&SYMBOLS) {
            Ok(Syntax::Leaf(name, Expression::Symbol(symbol)))
        } else if token == "(" {
            self.brackets(Self::sum)
        } else {
            self.constant()
        }
    }

    fn after_root_sign(&mut self) -> Result<Syntax<'a>> {
        let has_brackets = self.scanner.peek() == "(";
        let atom = self.nested(Self::atom)?;
        let argument = if has_brackets { atom } else { Syntax::Brackets(Box::new(atom)) };
        Ok(Syntax::Prefix("sqrt", Some(Unary::Sqrt), Box::new(argument)))
    }

    /// Reads a defined name as what it stands for.
    fn write_out(&mut self, definition: Definition<'a>) -> Result<Syntax<'a>> {
        let Definition { value, size, .. } = definition;
        self.size.length += size.length;
        self.size.depth = self.size.depth.max(self.depth + size.depth);
        self.check_size()?;
        self.scanner.advance();
        // With `a = x + y`, `2*a` must print as `2*(x + y)`.
        let needs_brackets = matches!(
            value.expression(),
            Expression::Unary(Unary::Negate, _) | Expression::Binary(..)
        );
        Ok(if needs_brackets { Syntax::Brackets(Box::new(value)) } else { value })
    }

    /// At least two sums, between commas that each apply the function.
    fn several_arguments(&mut self, function: Binary) -> Result<Syntax<'a>> {
        match self.chain(&[(",", function)], Self::sum)? {
            several @ Syntax::Infix(",", ..) => Ok(several),
            _ => Err(self.unexpected("`,`")),
        }
    }

    fn brackets(&mut self, read: impl Fn(&mut Self) -> Result<Syntax<'a>>) -> Result<Syntax<'a>> {
        self.expect("(")?;
        let inner = read(self)?;
        self.expect(")")?;
        Ok(Syntax::Brackets(Box::new(inner)))
    }

    fn constant(&mut self) -> Result<Syntax<'a>> {
        let token = self.scanner.peek();
        // `exp(1)` is the plain spelling of a single token such as `math.e`.
        // The doubles for π and e are both a little low.
        let value = match plain(token) {
            "pi" => Enclosure { low: PI, high: PI.next_up() },
            "exp(1)" => Enclosure { low: E, high: E.next_up() },
            _ if token.starts_with(starts_number) => self.number(token)?,
            _ if token.starts_with(char::is_alphabetic) => return Err(self.unknown_name()),
            _ => return Err(self.unexpected("a number, a symbol or `(`")),
        };
        self.take(plain(token));
        Ok(Syntax::Leaf(plain(token), Expression::Number(value)))
    }

    fn number(&self, token: &str) -> Result<Enclosure> {
        Enclosure::of_decimal(token).ok_or_else(|| {
            self.scanner.mistake(format!("`{token}` is no number from 1e-307 to 1e308"))
        })
    }

    /// Reads a rule one level deeper.
    fn nested(&mut self, read: Rule<'a>) -> Result<Syntax<'a>> {
        self.depth += 1;
        self.size.depth = self.size.depth.max(self.depth);
        self.check_size()?;
        let syntax = read(self)?;
        self.depth -= 1;
        Ok(syntax)
    }

    fn check_size(&self) -> Result<()> {
        let reason = if self.size.length > LONGEST {
            format!("longer than the limit of {LONGEST} characters")
        } else if self.size.depth > DEEPEST {
            format!("nested deeper than the limit of {DEEPEST}")
        } else {
            return Ok(());
        };
        let written =
            if self.definitions.is_empty() { "" } else { "with its definitions written out, " };
        Err(self.scanner.mistake(format!("{written}it is {reason}")))
    }

    /// Reads the next token, if its plain spelling is in the table, and gives that entry.
    pub fn take_any<'t, T: Copy>(&mut self, table: &[(&'t str, T)]) -> Option<(&'t str, T)> {
        let token = self.scanner.peek();
        let entry = table.iter().find(|(wanted, _)| *wanted == plain(token))?;
        self.scanner.skip_bytes(token.len());
        self.size.length += token.chars().count();
        Some(*entry)
    }

    /// Reads the next token, if it is this one.
    fn take(&mut self, wanted: &str) -> bool {
        self.take_any(&[(wanted, ())]).is_some()
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        if self.take(wanted) { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    pub fn unexpected(&mut self, wanted: &str) -> Error {
        self.scanner.unexpected(wanted)
    }

    /// The error for a next token that names nothing.
    fn unknown_name(&mut self) -> Error {
        let name = self.scanner.peek();
        let is_call = self.scanner.peek_second() == "(";
        let kind = if is_call { "function" } else { "symbol" };
        let known = if is_call { function_names() } else { self.symbol_names() };
        let hint = match hint_for_name(name, &known) {
            Some(hint) if hint.ends_with(['?', '.']) => format!("; {hint}"),
            Some(hint) => format!("; {hint}."),
            None => ".".to_owned(),
        };
        let known = known.join(", ");
        self.scanner
            .mistake(format!("there is no {kind} `{name:.40}`{hint} The {kind}s are {known}"))
    }

    /// The symbols, and what has been defined.
    fn symbol_names(&self) -> Vec<&'a str> {
        let defined = self.definitions.iter().map(|definition| definition.name);
        SYMBOLS.map(|(name, _)| name).into_iter().chain(["pi"]).chain(defined).collect()
    }
}

fn function_names() -> Vec<&'static str> {
    let of_one = FUNCTIONS_OF_ONE.map(|(name, _)| name);
    let of_several = FUNCTIONS_OF_SEVERAL.map(|(name, _)| name);
    of_one.into_iter().chain(of_several).collect()
}
