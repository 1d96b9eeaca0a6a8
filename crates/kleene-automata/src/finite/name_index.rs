//! Looking names up while a model is being built.

use rustc_hash::FxHashMap;

use super::Names;

/// The number of each name in one list of [`Names`].
#[derive(Clone, Debug, Default)]
pub struct NameIndex(FxHashMap<Box<str>, u32>);

impl NameIndex {
    /// The number of `name`, which is added to `names` if it is new.
    pub fn number(&mut self, names: &mut Names, name: &str) -> u32 {
        self.0.get(name).copied().unwrap_or_else(|| {
            self.0.insert(name.into(), names.len() as u32);
            names.push(name);
            names.len() as u32 - 1
        })
    }

    /// Whether `name` has a number.
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// `hint` if that is not taken, and otherwise `hint`, `separator` and a number.
    pub fn unused(&self, hint: &str, separator: char) -> String {
        let numbered = (self.0.len()..).map(|number| format!("{hint}{separator}{number}"));
        std::iter::once(hint.to_owned())
            .chain(numbered)
            .find(|name| !self.contains(name))
            .expect("the numbers do not run out")
    }
}
