//! Fills a request of the library from a dict of keyword arguments.
//!
//! The request derives `Deserialize`, so its options need no list here. The values do not pass
//! through JSON or TOML, since the first has no NaN and the second no seed above 2⁶³.

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

/// The request whose fields are the keys of `options`.
pub fn from_options<T: DeserializeOwned>(options: &Bound<'_, PyDict>) -> PyResult<T> {
    let mut arguments = Vec::new();
    for (keyword, value) in options {
        let keyword: String = keyword.extract()?;
        arguments.push((keyword.clone(), Argument { keyword, value: value.extract()? }));
    }
    T::deserialize(MapDeserializer::new(arguments.into_iter())).map_err(value_error)
}

/// The member of a plain enum that files call `name`. It was given for this `keyword`.
pub fn choice<T: DeserializeOwned>(keyword: &str, name: &str) -> PyResult<T> {
    let argument = Argument { keyword: keyword.to_owned(), value: Value::Text(name.to_owned()) };
    T::deserialize(argument).map_err(value_error)
}

fn value_error(error: Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A value, with the keyword that a message about it names.
struct Argument {
    keyword: String,
    value: Value,
}

/// A Python object is the first of these that it fits.
#[derive(FromPyObject)]
enum Value {
    Flag(bool),
    Whole(u64),
    Real(f64),
    Text(String),
    Texts(Vec<String>),
}

impl<'de> Deserializer<'de> for Argument {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.value {
            Value::Flag(flag) => visitor.visit_bool(flag),
            Value::Whole(number) => visitor.visit_u64(number),
            Value::Real(number) => visitor.visit_f64(number),
            Value::Text(text) => visitor.visit_string(text),
            Value::Texts(texts) => {
                let item = |text| Self { keyword: self.keyword.clone(), value: Value::Text(text) };
                visitor.visit_seq(SeqDeserializer::new(texts.into_iter().map(item)))
            }
        }
    }

    /// An option that is None is left out of the dict, so this one is given.
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    /// A choice is given by its name, in upper or lower case.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _enum_name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let Value::Text(name) = &self.value else { return self.deserialize_any(visitor) };
        let chosen = visitor.visit_enum(name.to_lowercase().into_deserializer());
        chosen.map_err(|error: Error| unknown_choice(&self.keyword, name, error))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

impl IntoDeserializer<'_, Error> for Argument {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// serde's `error` reads "unknown variant `x`, expected one of `a`, `b`". Its list is kept.
fn unknown_choice(keyword: &str, name: &str, error: impl Display) -> Error {
    let error = error.to_string();
    let known = error.split_once("expected ").map_or(&*error, |(_, known)| known);
    Error::custom(format!("`{keyword}` is {name:?}, but must be {known}"))
}
