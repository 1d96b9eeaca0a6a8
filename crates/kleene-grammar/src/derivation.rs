//! What a tree says: its word, its probability, its derivations and its text.
//!
//! Every method here panics if it is given another grammar than the tree's own.

use std::fmt;

use kleene_automata::finite::Word;

use crate::{Grammar, Symbol, Tree, Visit};

impl Tree {
    /// Its leaves, a class as its first character.
    pub fn word(&self, grammar: &Grammar) -> Word {
        grammar.least_word(
            self.walk(grammar).filter_map(|visit| if let Visit::Leaf(leaf) = visit { Some(leaf) } else { None }),
        )
    }

    /// The natural logarithm of the product of its rules' probabilities.
    pub fn log_probability(&self, grammar: &Grammar) -> f64 {
        self.rules().iter().map(|&rule| grammar.rules[rule as usize].probability.ln()).sum()
    }

    /// The sentential forms of its leftmost derivation, from the root to the word. No auxiliary nonterminal is shown.
    pub fn leftmost(&self, grammar: &Grammar) -> impl Iterator<Item = Vec<Symbol>> + use<> {
        self.derivation(grammar, false)
    }

    /// The same for its rightmost derivation.
    pub fn rightmost(&self, grammar: &Grammar) -> impl Iterator<Item = Vec<Symbol>> + use<> {
        self.derivation(grammar, true)
    }

    /// The tree on one line, as `(S a (S ε) b)`, with the letters of its `word` as leaves. A name or letter that has a
    /// bracket, a quote or white space in it, or is `ε`, is quoted.
    pub fn bracketed<'a>(&'a self, grammar: &'a Grammar, word: &'a Word) -> impl fmt::Display + 'a {
        Bracketed { tree: self, grammar, word }
    }

    fn derivation(&self, grammar: &Grammar, from_right: bool) -> impl Iterator<Item = Vec<Symbol>> + use<> {
        // Each node's symbol and children, the root first.
        let (mut nodes, mut open) = (Vec::<(Symbol, Vec<usize>)>::new(), Vec::<usize>::new());
        for visit in self.walk(grammar) {
            let symbol = match visit {
                Visit::Enter(nonterminal) => Symbol::Nonterminal(nonterminal),
                Visit::Leaf(terminal) => Symbol::Terminal(terminal),
                Visit::Leave => {
                    open.pop();
                    continue;
                }
            };
            let node = nodes.len();
            open.last().into_iter().for_each(|&parent| nodes[parent].1.push(node));
            open.extend(symbol.nonterminal().map(|_| node));
            nodes.push((symbol, Vec::new()));
        }
        let mut next = Some(vec![0]);
        std::iter::from_fn(move || {
            let mut form = next.take()?;
            let symbols: Vec<Symbol> = form.iter().map(|&node| nodes[node].0).collect();
            let is_open = |symbol: &Symbol| symbol.nonterminal().is_some();
            if let Some(at) =
                if from_right { symbols.iter().rposition(is_open) } else { symbols.iter().position(is_open) }
            {
                form.splice(at..=at, nodes[form[at]].1.iter().copied());
                next = Some(form);
            }
            Some(symbols)
        })
    }
}

struct Bracketed<'a> {
    tree: &'a Tree,
    grammar: &'a Grammar,
    word: &'a Word,
}

impl fmt::Display for Bracketed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut letters, mut last) = (self.word.0.iter(), None);
        for visit in self.tree.walk(self.grammar) {
            let (before, text) = match (visit, last.replace(visit)) {
                (Visit::Enter(node), None) => ("(", self.grammar.name(node).to_owned()),
                (Visit::Enter(node), _) => (" (", self.grammar.name(node).to_owned()),
                (Visit::Leaf(leaf), _) => (" ", letters.next().unwrap_or(self.grammar.terminals.get(leaf)).to_string()),
                (Visit::Leave, last) => {
                    f.write_str(if matches!(last, Some(Visit::Enter(_))) { " ε)" } else { ")" })?;
                    continue;
                }
            };
            let is_odd = |c: char| c.is_whitespace() || c.is_control() || "()\"".contains(c);
            if text.is_empty() || text == "ε" || text.contains(is_odd) {
                write!(f, "{before}{text:?}")?;
            } else {
                write!(f, "{before}{text}")?;
            }
        }
        Ok(())
    }
}
