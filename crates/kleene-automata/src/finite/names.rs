//! The names of states.

use crate::StateId;

/// A list of names, stored end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// Adds the name of the next state.
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// The name of `state`.
    pub fn get(&self, state: StateId) -> &str {
        let state = state as usize;
        &self.text[state.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[state]]
    }

    /// All names, in order.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as StateId).map(|state| self.get(state))
    }

    /// How many names there are.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// `hint`, with as many primes as make it a new name.
    pub fn fresh(&self, hint: &str) -> String {
        let primes = |name: &str| name.strip_prefix(hint).filter(|rest| rest.bytes().all(|b| b == b'\'')).map(str::len);
        format!("{hint}{}", "'".repeat(self.iter().filter_map(primes).max().map_or(0, |most| most + 1)))
    }

    /// The same list, with primes added to each name that has come before.
    #[must_use]
    pub(crate) fn distinct(self) -> Names {
        let mut seen = rustc_hash::FxHashSet::default();
        if self.iter().all(|name| seen.insert(name)) {
            return self;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let unique = |name: &str| {
            let mut name = name.to_owned();
            while !seen.insert(name.clone()) {
                name.push('\'');
            }
            name
        };
        self.iter().map(unique).collect()
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Names {
        let mut all = Names::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        all
    }
}
