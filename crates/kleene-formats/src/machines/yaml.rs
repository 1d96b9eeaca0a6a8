//! YAML as a tree with lines. An alias shares its anchor's node, and is refused if it would spell out to too much.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::cases::Allowance;
use crate::error::{Error, Result, shown};

const MOST_DEPTH: usize = 32;

pub struct Node {
    pub value: Value,
    pub line: usize,
    /// Its nodes and its depth, with aliases spelled out.
    size: usize,
    depth: usize,
}

pub enum Value {
    Null,
    Text(String),
    List(Vec<Rc<Node>>),
    /// Keys and values by turns.
    Map(Vec<Rc<Node>>),
}

/// A key as JavaScript makes a string of it, its line, and its value.
pub type Entry<'n> = (String, usize, &'n Node);

impl Node {
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::at(self.line, message)
    }

    pub fn is_null(&self) -> bool {
        matches!(self.value, Value::Null)
    }

    pub fn text(&self, what: &str) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.error(format!("expected {what}"))),
        }
    }

    /// The entries of a map, with those that `<<` merges in. Nothing at all is an empty map.
    pub fn entries(&self, what: &str) -> Result<Vec<Entry<'_>>> {
        let nodes = match &self.value {
            Value::Map(nodes) => &nodes[..],
            Value::Null => &[],
            _ => return Err(self.error(format!("expected {what}"))),
        };
        let (mut entries, mut merged, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for pair in nodes.chunks_exact(2) {
            let key = match &pair[0].value {
                Value::List(items) => {
                    items.iter().map(|item| item.text("a symbol")).collect::<Result<Vec<_>>>()?.join(",")
                }
                _ => pair[0].text("a name or a list of symbols; quote `~` and other punctuation")?.into(),
            };
            match &pair[1].value {
                Value::List(maps) if key == "<<" => merged.extend(maps),
                _ if key == "<<" => merged.push(&pair[1]),
                _ if seen.insert(key.clone()) => entries.push((key, pair[0].line, &*pair[1])),
                _ => return Err(pair[0].error(format!("the key {} is there twice", shown(key)))),
            }
        }
        let mut inherited = Vec::new();
        for map in merged {
            inherited.extend(map.entries(what)?.into_iter().filter(|entry| seen.insert(entry.0.clone())));
        }
        Ok(inherited.into_iter().chain(entries).collect())
    }
}

/// The first document of `text`, whose first line is the one after `lines_before`.
pub fn parse(text: &str, lines_before: usize) -> Result<Rc<Node>> {
    let (mut parser, mut allowance) = (Parser::new_from_str(text), Allowance::default());
    let last_line = text.lines().count().max(1);
    let place = |line: usize| lines_before + line.clamp(1, last_line);
    // Each open list or map: its anchor, its line, and its nodes so far.
    let (mut open, mut anchors) =
        (Vec::<(usize, usize, Vec<Rc<Node>>)>::new(), FxHashMap::<usize, Rc<Node>>::default());
    while let Some(event) = parser.next_event() {
        let (event, span) = event.map_err(|error| {
            Error::at(
                place(error.marker().line()),
                format!("this is not valid YAML: {}", error.info().replace(char::is_control, " ")),
            )
        })?;
        let line = place(span.start.line());
        let (anchor, node) = match event {
            Event::Scalar(text, style, anchor, _) => {
                let (size, is_null) =
                    (1 + text.len() / 16, style == ScalarStyle::Plain && matches!(&*text, "" | "~" | "null"));
                (
                    anchor,
                    Rc::new(Node {
                        value: if is_null { Value::Null } else { Value::Text(text.into()) },
                        line,
                        size,
                        depth: 0,
                    }),
                )
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) if open.len() < MOST_DEPTH => {
                open.push((anchor, line, Vec::new()));
                continue;
            }
            Event::SequenceStart(..) | Event::MappingStart(..) => return Err(too_deep(line)),
            Event::SequenceEnd | Event::MappingEnd => {
                let Some((anchor, line, nodes)) = open.pop() else { continue };
                let size = 1 + nodes.iter().map(|node| node.size).sum::<usize>();
                let depth = 1 + nodes.iter().map(|node| node.depth).max().unwrap_or(0);
                let value = if event == Event::MappingEnd { Value::Map(nodes) } else { Value::List(nodes) };
                (anchor, Rc::new(Node { value, line, size, depth }))
            }
            Event::Alias(anchor) => {
                let node =
                    anchors.get(&anchor).ok_or_else(|| Error::at(line, "this alias stands inside its own anchor"))?;
                allowance.spend(node.size).map_err(|error| error.on(line))?;
                (0, node.clone())
            }
            _ => continue,
        };
        if node.depth > MOST_DEPTH {
            return Err(too_deep(line));
        }
        if anchor != 0 {
            anchors.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some((_, _, nodes)) => nodes.push(node),
            None => return Ok(node),
        }
    }
    Err(Error::at(place(1), "the file is empty"))
}

fn too_deep(line: usize) -> Error {
    Error::at(line, format!("lists and maps are nested more than {MOST_DEPTH} deep"))
}
