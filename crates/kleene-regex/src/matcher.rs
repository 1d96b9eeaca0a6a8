//! Any finite automaton as a matcher of whole texts, on the table interpreter or in native code.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, Letters};
use kleene_automata::search::table::STOP;
use kleene_automata::search::{Cursor, SearchDfa, Table};

use crate::config::Engine;
use crate::engine::native::Native;
use crate::engine::{Automaton as _, Dense, Interpreted};
use crate::error::Error;

/// The minimal DFA of an automaton, ready to run on text.
///
/// ```
/// use kleene_automata::{Budget, finite::Automaton};
/// use kleene_regex::{Engine, Matcher};
///
/// let budget = Budget::default();
/// let no_double_a = Automaton::from_regex("[ab]*aa[ab]*", budget)?.complement(budget)?;
/// let matcher = Matcher::new(&no_double_a, Engine::Auto, budget)?;
/// assert!(matcher.is_match("abba") && !matcher.is_match("baab"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Matcher {
    dense: Arc<Dense>,
    native: Option<Native>,
    /// The alphabet, if it has tokens. Words are then read into symbols first.
    tokens: Option<Letters>,
}

impl Matcher {
    /// Minimizes `automaton` and, unless the engine is [`Engine::Dfa`], compiles it. [`Engine::Auto`] interprets where
    /// there can be no native code.
    ///
    /// # Errors
    /// [`Error::TooBig`] if the DFA outgrows `budget`; [`Error::Unsupported`] for an engine that cannot run it.
    pub fn new(automaton: &Automaton, engine: Engine, budget: Budget) -> Result<Matcher, Error> {
        let refused = |reason: String| Error::Unsupported { engine, reason };
        if !matches!(engine, Engine::Auto | Engine::Jit | Engine::Dfa) {
            return Err(refused("a matcher runs the minimal DFA".into()));
        }
        let search = SearchDfa::whole(automaton, budget).map_err(|_| Error::TooBig { limit: budget.bytes })?;
        let dense = Arc::new(Dense::new(Table::new(search)));
        let compile = || Native::compile(dense.clone(), None, None, false);
        let native = match engine {
            Engine::Dfa => None,
            Engine::Jit => Some(compile().map_err(refused)?),
            _ => compile().ok(),
        };
        Ok(Matcher { dense, native, tokens: automaton.letters().has_tokens().then(|| automaton.letters().clone()) })
    }

    /// Whether the automaton accepts `text`, read as [`Letters::word`] reads it.
    pub fn is_match(&self, text: &str) -> bool {
        let coded = |letters: &Letters| -> Option<String> {
            letters.word(text).0.iter().map(|letter| SearchDfa::token_code(letters.symbol(letter)?)).collect()
        };
        let text = self.tokens.as_ref().map_or(Some(Cow::Borrowed(text)), |letters| coded(letters).map(Cow::Owned));
        let Some(text) = text.as_deref().map(str::as_bytes) else { return false };
        let mut cursor = Cursor::new(0, self.dense.table.starts()[0]);
        while cursor.at < text.len() && cursor.state & STOP == 0 {
            let mut limit = text.len();
            if let Some(native) = &self.native {
                native.resume(&mut cursor, text);
                // What stopped the code is a long run or a character to decode, and the table does both.
                limit = limit.min(cursor.at + 1024);
            }
            if cursor.at < limit && cursor.state & STOP == 0 {
                self.dense.run(&mut cursor, text, limit, 0);
            }
        }
        Interpreted(&self.dense).step(&mut cursor, (self.dense.table.search().decoder.end(), 1));
        cursor.match_state != 0
    }

    /// Whether it runs generated code.
    pub fn is_native(&self) -> bool {
        self.native.is_some()
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").field("native", &self.is_native()).finish_non_exhaustive()
    }
}
