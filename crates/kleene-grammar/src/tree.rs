//! Parse trees.

use crate::{Grammar, Nonterminal, RuleId, Symbol};

/// A parse tree, held flat as the rules of its leftmost derivation, so that no depth overflows the stack.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree {
    rules: Vec<RuleId>,
}

/// One event of a depth-first walk over a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    /// A node begins.
    Enter(Nonterminal),
    /// The next letter of the word, by its terminal.
    Leaf(u32),
    /// The latest open node ends.
    Leave,
}

impl Tree {
    /// The tree with this leftmost derivation in `grammar`, if it is one and is complete.
    pub fn new(grammar: &Grammar, rules: Vec<RuleId>) -> Option<Tree> {
        let mut open = vec![grammar.rules().get(*rules.first()? as usize)?.head];
        for &rule in &rules {
            let rule = grammar.rules().get(rule as usize).filter(|rule| open.pop() == Some(rule.head))?;
            open.extend(rule.body.iter().rev().filter_map(|&symbol| match symbol {
                Symbol::Nonterminal(child) => Some(child),
                Symbol::Terminal(_) => None,
            }));
        }
        open.is_empty().then_some(Tree { rules })
    }

    /// The rules of its leftmost derivation.
    pub fn rules(&self) -> &[RuleId] {
        &self.rules
    }

    /// Walks it from left to right. Below the root, an auxiliary node's children take its place.
    ///
    /// # Panics
    /// If `grammar` is not the tree's own.
    pub fn walk<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = Visit> + 'a {
        let mut rules = self.rules.iter().map(|&rule| &grammar.rules()[rule as usize]);
        // `None` closes a node.
        let mut todo = vec![Some(Symbol::Nonterminal(0))];
        std::iter::from_fn(move || {
            loop {
                match todo.pop()? {
                    None => return Some(Visit::Leave),
                    Some(Symbol::Terminal(terminal)) => return Some(Visit::Leaf(terminal)),
                    Some(Symbol::Nonterminal(_)) => {
                        let rule = rules.next()?;
                        let is_shown = todo.is_empty() || !grammar.is_auxiliary(rule.head);
                        todo.extend(is_shown.then_some(None));
                        todo.extend(rule.body.iter().rev().copied().map(Some));
                        if is_shown {
                            return Some(Visit::Enter(rule.head));
                        }
                    }
                }
            }
        })
    }
}
