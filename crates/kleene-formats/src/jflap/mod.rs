//! JFLAP's two XML schemas: that of versions 4 to 7.1, and that of version 8.

mod blocks;
mod classic;
mod diagram;
mod eight;
mod expression;
mod grammar;
mod machine;
mod pda;
mod write;
mod xml;

use kleene_automata::Budget;
use rustc_hash::FxHashMap;

use crate::Document;
use crate::draft::Draft;
use crate::error::{Error, Result, shown};
use crate::states::Key;
pub use write::write;
use xml::Element;

pub fn read(text: &str, budget: Budget) -> Result<Document> {
    let root = xml::parse(text)?;
    if root.name != "structure" {
        return Err(root.error(format!("this XML is not JFLAP's: its root is {}, not `structure`", shown(&root.name))));
    }
    let reader = Reader { draft: Draft::new(text.len()), by_id: FxHashMap::default(), positions: Vec::new() };
    if root.attribute("type").is_some() {
        eight::read(&root, reader, budget)
    } else {
        classic::read(&root, reader, budget)
    }
}

/// What both schemas share: states that have an id, a name that need not be unique, and a position.
struct Reader {
    draft: Draft,
    by_id: FxHashMap<String, Key>,
    positions: Vec<Option<(f32, f32)>>,
}

impl Reader {
    fn add_state(&mut self, id: &str, name: Option<&str>, point: Option<&Element>, line: usize) -> Result<Key> {
        let name = name.map_or_else(|| format!("q{}", id.trim()), String::from);
        let repeated = self.draft.states.contains(&name);
        let key = self.draft.states.fresh(&name);
        if self.by_id.insert(id.trim().into(), key).is_some() {
            return Err(Error::at(line, format!("two states have the id {}", shown(id))));
        }
        if repeated {
            let renamed = shown(self.draft.states.name(key));
            self.draft.warnings.add(line, format!("two states are called {}; this one becomes {renamed}", shown(name)));
        }
        self.positions.push(point.and_then(position));
        Ok(key)
    }

    /// The state whose id is this element's text.
    fn state(&self, id: &Element) -> Result<Key> {
        let found = self.by_id.get(id.text.trim()).copied();
        found.ok_or_else(|| id.error(format!("no state has the id {}", shown(id.text.trim()))))
    }

    /// Adds a path that reads these letters, through new states if there are several.
    fn add_path(&mut self, from: Key, letters: &[&str], to: Key, line: usize) {
        let Some((last, before)) = letters.split_last() else {
            return self.draft.edge(from, kleene_automata::finite::EPSILON, to, line);
        };
        let hint: String = self.draft.states.name(from).chars().take(40).collect();
        let mut at = from;
        for letter in before {
            let (label, next) = (self.draft.named(letter, line), self.draft.states.fresh(&hint));
            self.draft.edge(at, label, next, line);
            self.positions.push(None);
            at = next;
        }
        let label = self.draft.named(last, line);
        self.draft.edge(at, label, to, line);
    }

    /// Warns of a label that JFLAP takes literally, though it was probably meant otherwise.
    fn doubt_label(&mut self, label: &str, line: usize) {
        let several = label.chars().nth(1).is_some();
        let advice = match label {
            _ if crate::draft::is_epsilon(label) => "leave the label empty for an ε-move",
            _ if !several => return,
            _ if label.contains([',', '|', '+']) => "for a choice, draw one transition for each letter",
            _ if label.contains("..") || matches!(label.as_bytes(), [_, b'-', _]) => "it is not a range",
            _ if label.contains(['*', '(']) => "it is not a regular expression",
            _ if label.contains(char::is_whitespace) => "its spaces count",
            _ => return,
        };
        self.draft.warnings.add(line, format!("the label {} is read literally, as JFLAP does; {advice}", shown(label)));
    }

    fn finish(self, model: crate::Model, format: crate::Format) -> Document {
        let positions = self.positions.iter().copied().collect::<Option<Vec<_>>>().filter(|all| !all.is_empty());
        Document { positions, ..Document::new(model, format, self.draft.warnings) }
    }
}

fn position(point: &Element) -> Option<(f32, f32)> {
    let coordinate = |axis| point.text_of(axis)?.trim().parse().ok().filter(|value: &f32| value.is_finite());
    coordinate("x").zip(coordinate("y"))
}

/// Each character as a string of its own.
fn characters(text: &str) -> Vec<&str> {
    text.split_inclusive(|_| true).collect()
}

const NO_START: &str = "there is no initial state; in JFLAP, right-click a state and choose Initial";
