//! The object that describes one model, and the values that several kinds share.

use std::borrow::Cow;

use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use super::node::Node;
use crate::error::{Error, Result, Warnings, bad_expression, check_version, shown};

/// Keys that any object may have.
const COMMON: &[&str] = &["version", "kind", "name", "words", "working"];

pub struct Object<'t> {
    pub line: usize,
    members: Vec<(String, Node<'t>)>,
}

impl<'t> Object<'t> {
    pub fn of(node: Node<'t>) -> Result<Object<'t>> {
        let object = Object { line: node.line, members: node.object("an object that describes one machine")? };
        if let Some(version) = object.get("version") {
            check_version(&version.text("a version number")?).map_err(|error| error.on(version.line))?;
        }
        Ok(object)
    }

    pub fn get(&self, key: &str) -> Option<Node<'t>> {
        self.members.iter().find(|(name, node)| name == key && node.raw != "null").map(|member| member.1)
    }

    pub fn need(&self, key: &str) -> Result<Node<'t>> {
        self.get(key).ok_or_else(|| Error::at(self.line, format!("the key `{key}` is missing")))
    }

    /// The items of a list. A lone value is a list of one, and a missing key of none.
    pub fn items(&self, key: &str) -> Result<Vec<Node<'t>>> {
        self.get(key).map_or(Ok(Vec::new()), Node::one_or_more)
    }

    /// The names that a key lists, if it is there.
    pub fn declared(&self, key: &'static str) -> Result<Declared<'t>> {
        let names = || self.items(key)?.into_iter().map(|node| node.text("a name")).collect();
        Ok(Declared { key, names: self.get(key).map(|_| names()).transpose()? })
    }

    pub fn unknown_keys(&self, known: &[&str]) -> Warnings {
        let mut warnings = Warnings::default();
        for (name, node) in &self.members {
            if !known.iter().chain(COMMON).any(|key| key == name) {
                warnings.add(node.line, format!("the key {} is unknown and ignored", shown(name)));
            }
        }
        warnings
    }
}

/// A list of names, outside which any name is a slip.
pub struct Declared<'t> {
    key: &'static str,
    names: Option<FxHashSet<Cow<'t, str>>>,
}

impl<'t> Declared<'t> {
    pub fn name(&self, node: Node<'t>) -> Result<Cow<'t, str>> {
        let name = node.text("a name")?;
        if self.names.as_ref().is_some_and(|names| !names.contains(&name)) {
            return Err(Error::at(node.line, format!("{} is not among the declared {}", shown(name), self.key)));
        }
        Ok(name)
    }
}

impl<'t> Node<'t> {
    pub fn one_or_more(self) -> Result<Vec<Node<'t>>> {
        if self.is_array() { self.array("a list") } else { Ok(vec![self]) }
    }

    /// An array of exactly `N` values.
    pub fn tuple<const N: usize>(self, shape: &str) -> Result<[Node<'t>; N]> {
        self.array(shape)?.try_into().map_err(|_| self.expected(shape))
    }

    /// A name, `{"class": …}` or `{"terminal": …}`.
    pub fn letter(self) -> Result<Letter> {
        const LETTER: &str = "a letter, such as \"a\" or {\"class\": \"[a-z]\"}";
        let name = match &self.is_object().then(|| self.object(LETTER)).transpose()?.as_deref() {
            None => self.text(LETTER)?,
            Some([(key, name)]) if key == "terminal" => name.text(LETTER)?,
            Some([(key, class)]) if key == "class" => {
                let text = class.text(LETTER)?;
                return Letter::parse_class(&text).map_err(|error| bad_expression(&text, &error).on(self.line));
            }
            Some(_) => return Err(self.expected(LETTER)),
        };
        match &*name {
            "" => Err(Error::at(self.line, "\"\" is the empty word, which is not a letter")),
            name => Ok(Letter::named(name)),
        }
    }

    /// The value that this string names in `table`.
    pub fn choice<T: Copy>(self, table: &[(&str, T)]) -> Result<T> {
        let names = table.iter().map(|entry| format!("\"{}\"", entry.0)).collect::<Vec<_>>().join(" or ");
        let text = self.text(&names)?.replace('-', "_");
        let found = table.iter().find(|entry| entry.0.eq_ignore_ascii_case(&text));
        found.map(|entry| entry.1).ok_or_else(|| self.expected(&names))
    }
}

/// The first name of `value` in `table`, as JSON.
pub fn name_of<T: PartialEq>(value: T, table: &[(&str, T)]) -> String {
    format!("\"{}\"", table.iter().find(|entry| entry.1 == value).expect("the table names every value").0)
}
