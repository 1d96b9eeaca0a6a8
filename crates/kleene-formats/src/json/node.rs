//! A JSON value that is parsed only when asked and knows its line, so that errors of meaning have one too.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Result, shown};

#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub raw: &'t str,
    pub line: usize,
}

impl<'t> Node<'t> {
    pub fn root(text: &'t str) -> Result<Node<'t>> {
        let whole = Node { raw: text, line: 1 };
        Ok(whole.children([whole.parse()?]).remove(0))
    }

    fn parse<T: Deserialize<'t>>(self) -> Result<T> {
        serde_json::from_str(self.raw).map_err(|error| {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
            Error::at(self.line + error.line().saturating_sub(1), format!("this is not valid JSON: {cause}"))
        })
    }

    /// The nodes of values that lie inside this one, in order.
    fn children(self, values: impl IntoIterator<Item = &'t RawValue>) -> Vec<Node<'t>> {
        let (mut at, mut line) = (0, self.line);
        let node = |value: &'t RawValue| {
            let start = value.get().as_ptr().addr() - self.raw.as_ptr().addr();
            line += self.raw.as_bytes()[at..start].iter().filter(|&&byte| byte == b'\n').count();
            at = start;
            Node { raw: value.get(), line }
        };
        values.into_iter().map(node).collect()
    }

    pub fn expected(self, what: &str) -> Error {
        Error::at(self.line, format!("expected {what}, found {}", shown(self.raw)))
    }

    pub fn is_array(self) -> bool {
        self.raw.starts_with('[')
    }

    pub fn is_object(self) -> bool {
        self.raw.starts_with('{')
    }

    pub fn array(self, what: &str) -> Result<Vec<Node<'t>>> {
        if self.is_array() { Ok(self.children(self.parse::<Vec<&RawValue>>()?)) } else { Err(self.expected(what)) }
    }

    /// The members of an object, none of which is there twice.
    pub fn object(self, what: &str) -> Result<Vec<(String, Node<'t>)>> {
        if !self.is_object() {
            return Err(self.expected(what));
        }
        let Members(names, values) = self.parse()?;
        let members: Vec<_> = names.into_iter().zip(self.children(values)).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        if let Some((name, node)) = members.iter().find(|(name, _)| !seen.insert(name)) {
            return Err(Error::at(node.line, format!("the key {} is there twice", shown(name))));
        }
        Ok(members)
    }

    /// A string, or a number as it is written.
    pub fn text(self, what: &str) -> Result<Cow<'t, str>> {
        match self.raw.as_bytes() {
            [b'"', inner @ .., b'"'] if !inner.contains(&b'\\') => Ok(self.raw[1..self.raw.len() - 1].into()),
            [b'"', ..] => self.parse::<String>().map(Cow::Owned),
            [b'0'..=b'9' | b'-', ..] => Ok(self.raw.into()),
            _ => Err(self.expected(what)),
        }
    }
}

/// An object's keys and values in the order of the file, repeats included.
#[derive(Default)]
struct Members<'t>(Vec<String>, Vec<&'t RawValue>);

impl<'t> Deserialize<'t> for Members<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Members::default())
    }
}

impl<'t> Visitor<'t> for Members<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some((name, value)) = map.next_entry()? {
            self.0.push(name);
            self.1.push(value);
        }
        Ok(self)
    }
}
