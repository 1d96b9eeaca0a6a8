//! Finite automata as textbooks have them, with every construction and decision.
//!
//! One type, [`Automaton`], is a DFA, an NFA or an ε-NFA. Whatever can blow up takes a [`Budget`]. A decision comes with
//! a witness, and the witness is the shortlex-least word there is.
//!
//! ```
//! use kleene::automata::{Automaton, Budget, Term};
//!
//! let budget = Budget::default();
//! let reference = Automaton::from_term(&Term::parse("(a+b)*abb")?, None, budget)?;
//! let submitted = Automaton::from_regex("[ab]*bb", budget)?;
//!
//! let witness = reference.difference_from(&submitted, budget)?.unwrap();
//! assert_eq!((witness.word.to_string(), witness.in_first), ("bb".into(), false));
//! assert_eq!(reference.minimize(budget)?.state_count(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use kleene_automata::finite::{
    Automaton, AutomatonBuilder, BigUint, Census, EPSILON, Edge, Gnfa, Kind, Letters, Method, Names, NerodeClass,
    NotDeterministic, Pumping, RegexError, Run, Trace, Transducer, Witness, Word, working,
};
pub use kleene_automata::{Budget, OverBudget, StateId, Symbol};
pub use kleene_syntax::{Class, Error as SyntaxError, Letter, Term};

use crate::{Engine, Error};

/// The minimal DFA of an automaton, compiled to match whole texts.
///
/// ```
/// use kleene::Engine;
/// use kleene::automata::{Automaton, Budget, Matcher, Term};
///
/// let budget = Budget::default();
/// let has_both = Automaton::from_term(&Term::parse("Σ*aΣ* ∩ Σ*bΣ*")?, None, budget)?;
/// let matcher = Matcher::new(&has_both, Engine::Auto, budget)?;
/// assert!(matcher.is_match("bba") && !matcher.is_match("bbb"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Matcher(kleene_regex::Matcher);

impl Matcher {
    /// Minimizes `automaton`, and generates machine code for it unless the engine is [`Engine::Dfa`]. Where there can be
    /// none, [`Engine::Auto`] interprets and [`Engine::Jit`] fails, as do the engines that run no complete DFA.
    pub fn new(automaton: &Automaton, engine: Engine, budget: Budget) -> Result<Matcher, Error> {
        kleene_regex::Matcher::new(automaton, engine, budget).map(Matcher).map_err(Error::from_core)
    }

    /// Whether the automaton accepts `text`, read as [`Letters::word`] reads it.
    pub fn is_match(&self, text: &str) -> bool {
        self.0.is_match(text)
    }

    /// Whether it runs machine code.
    pub fn is_native(&self) -> bool {
        self.0.is_native()
    }
}
