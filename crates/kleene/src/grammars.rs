//! Context-free grammars, pushdown automata, and a parallel CYK parser.
//!
//! A [`Grammar`] may be ambiguous and left-recursive, and have ε-rules and unit cycles. A [`Parser`] answers in its own
//! rules, on the current `rayon` pool. Words, letters and budgets are those of [`automata`](crate::automata).
//!
//! ```
//! use kleene::automata::Budget;
//! use kleene::grammars::{GrammarBuilder, Parser, Symbol};
//!
//! // E → E+E | a
//! let mut builder = GrammarBuilder::default();
//! let (e, plus, a) = (builder.nonterminal("E"), builder.terminal('+'.into()), builder.terminal('a'.into()));
//! builder.rule(e, vec![Symbol::Nonterminal(e), plus, Symbol::Nonterminal(e)], None);
//! builder.rule(e, vec![a], None);
//! let (grammar, budget) = (builder.build(e), Budget::default());
//!
//! let parser = Parser::new(&grammar);
//! assert_eq!(parser.chart(&"a+a+a+a".into(), budget)?.forest(budget).count()?.to_string(), "5");
//! let rejection = parser.chart(&"a++a".into(), budget)?.rejection().unwrap();
//! assert_eq!((rejection.position, rejection.expected), (2, vec!['a'.into()]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use kleene_cyk::{Chart, Count, Family, Forest, Node, Parser, Probability, Rejection, Stage, Trees};
pub use kleene_grammar::{
    Acceptance, Ambiguity, Configuration, FormError, Grammar, GrammarBuilder, Nonterminal, Pda, PdaBuilder, Pumping,
    Rule, RuleId, Run, Search, StackSymbol, Symbol, Transition, Tree, Visit, working,
};
