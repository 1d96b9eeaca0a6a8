//! The declarations of a pushdown automaton or a Turing machine, which may stand anywhere among its rules.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::piece::{Line, Piece};
use crate::error::{Error, Result, fail, shown};
use crate::format::Family;
use crate::sink::Sink;

/// Each key with its other spellings.
pub type Keys = &'static [(&'static str, &'static [&'static str])];

const COMMON: Keys = &[
    ("kind", &["type"]),
    ("name", &["title", "m"]),
    ("alphabet", &["input alphabet", "input symbols", "sigma", "σ"]),
    ("states", &["q"]),
    ("start", &["initial"]),
    ("accept", &["accepting", "final", "f"]),
    ("acceptance", &["accept by", "accepts by"]),
    ("rules", &["transitions", "delta", "δ"]),
];

pub struct Header<'l> {
    entries: Vec<(&'static str, Piece<'l>, usize)>,
    /// The lines that are not declarations.
    pub body: Vec<(Piece<'l>, usize)>,
    pub first_line: usize,
}

impl<'l> Header<'l> {
    pub fn of(lines: &'l [Line], family: Family, keys: Keys) -> Result<Header<'l>> {
        let first_line = lines.first().map_or(1, |line| line.number);
        let mut header = Header { entries: Vec::new(), body: Vec::new(), first_line };
        for line in lines {
            let (piece, number) = (line.piece(), line.number);
            let alone = Family::named(piece.mask).map(|_| ("kind".into(), piece));
            let Some((key, value)) = alone.or_else(|| piece.declaration()) else {
                header.body.push((piece, number));
                continue;
            };
            let Some(&(key, _)) =
                COMMON.iter().chain(keys).find(|(name, others)| *name == key || others.contains(&&*key))
            else {
                let known: Vec<_> = COMMON[2..7].iter().chain(keys).map(|key| key.0).collect();
                return Err(Error::at(
                    number,
                    format!("there is no declaration {}; write {}", shown(key), known.join(", ")),
                ));
            };
            if key == "kind" && Family::named(value.text) != Some(family) {
                return Err(Error::at(
                    number,
                    format!("the kind {} does not fit the rest of the file", shown(value.text)),
                ));
            }
            if key == "rules" && !value.is_empty() {
                header.body.push((value, number));
            }
            header.entries.push((key, value, number));
        }
        Ok(header)
    }

    fn all(&self, key: &str) -> impl Iterator<Item = (Piece<'l>, usize)> {
        self.entries.iter().filter(move |entry| entry.0 == key).map(|entry| (entry.1, entry.2))
    }

    pub fn has(&self, key: &str) -> bool {
        self.all(key).next().is_some()
    }

    /// What `read` makes of the value of a key that may be there once.
    pub fn value<T>(&self, key: &str, read: impl FnOnce(Piece<'l>) -> Result<T>) -> Result<Option<T>> {
        if let Some((_, line)) = self.all(key).nth(1) {
            return Err(Error::at(line, format!("`{key}` is declared twice")));
        }
        self.all(key).next().map(|(value, line)| read(value).map_err(|error| error.on(line))).transpose()
    }

    /// The value that a key names in `table`.
    pub fn choice<T: Copy>(&self, key: &str, table: &[(&str, T)]) -> Result<Option<T>> {
        self.value(key, |value| {
            let words = value.text.to_lowercase().replace(['_', '-'], " ");
            let found =
                table.iter().find(|entry| entry.0.replace('-', " ") == words.strip_prefix("by ").unwrap_or(&words));
            let names = || table.iter().map(|entry| entry.0).collect::<Vec<_>>().join(", ");
            found.map(|entry| entry.1).ok_or_else(|| Error::new(format!("`{key}` is one of: {}", names())))
        })
    }

    /// What `read` makes of each item of a list, which may be declared in parts.
    pub fn list<T>(&self, key: &str, mut read: impl FnMut(Piece<'l>) -> Result<T>) -> Result<Vec<T>> {
        let items = self.all(key).flat_map(|(value, line)| value.list().into_iter().map(move |item| (item, line)));
        items.map(|(item, line)| read(item).map_err(|error| error.on(line))).collect()
    }

    /// The names that a key lists, outside which any name is a slip.
    pub fn closed(&self, key: &'static str) -> Result<Closed<'l>> {
        let names = self.list(key, Piece::name)?;
        Ok(Closed { key, names: self.has(key).then(|| names.into_iter().collect()) })
    }

    pub fn no_start(&self) -> Error {
        Error::at(self.first_line, "there is no start state; write `start: q0`")
    }
}

pub struct Closed<'l> {
    key: &'static str,
    pub names: Option<FxHashSet<Cow<'l, str>>>,
}

impl<'l> Closed<'l> {
    pub fn check(&self, name: Cow<'l, str>) -> Result<Cow<'l, str>> {
        if self.names.as_ref().is_some_and(|names| !names.contains(&name)) {
            fail!("{} is not among the declared {}", shown(name), self.key);
        }
        Ok(name)
    }

    /// The name of a state.
    pub fn name(&self, piece: Piece<'l>) -> Result<Cow<'l, str>> {
        if piece.mask.matches('(').count() != piece.mask.matches(')').count() {
            fail!("the parentheses of {} do not match; quote it if it is the name of a state", shown(piece.text));
        }
        self.check(piece.name()?)
    }
}

/// Writes a list of names that are already spelled.
pub fn declare(field: &str, items: impl Iterator<Item = impl AsRef<str>>, sink: &mut Sink) {
    super::write::declare(field, items, sink, |sink, item| _ = sink.put(item.as_ref()));
}
