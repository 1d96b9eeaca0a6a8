//! The shared forest of a word's parse trees.
//!
//! A forest can have cubically many edges, so they are never stored: the places where `A → B C` splits a span are the
//! bits common to a row of `B` and a column of `C` ([`lines`]). Trees are read off the chart as they are asked for
//! ([`trees`]). Counts and probabilities go over the nodes that lie on some tree ([`graph`]), from short spans to long.

mod best;
mod count;
mod graph;
mod inside;
mod lines;
mod trees;

use std::fmt;
use std::sync::OnceLock;

use kleene_automata::{Budget, OverBudget};
use kleene_grammar::{Nonterminal, RuleId, Tree};

pub use count::Count;
use graph::Graph;
pub use trees::Trees;
use trees::{Depth, Derivations};

use crate::binary::Sym;
use crate::{Chart, Probability};

/// All parse trees of one word, with their common parts shared. It is empty if the word is rejected.
///
/// Every method fails, or ends its list with an error, if its work would outgrow the forest's budget.
pub struct Forest<'c> {
    chart: &'c Chart<'c>,
    budget: Budget,
    graph: OnceLock<Result<Graph<'c>, OverBudget>>,
}

/// A nonterminal over the letters from `start` up to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Node {
    /// What derives the letters.
    pub nonterminal: Nonterminal,
    /// The position of the first letter.
    pub start: usize,
    /// The position after the last letter.
    pub end: usize,
}

/// One way to derive a [`Node`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Family {
    /// The rule applied.
    pub rule: RuleId,
    /// A node for each nonterminal of its body.
    pub children: Vec<Node>,
}

/// A symbol of the binary grammar over a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Item {
    symbol: Sym,
    start: u32,
    end: u32,
}

impl<'c> Forest<'c> {
    pub(crate) fn new(chart: &'c Chart<'c>, budget: Budget) -> Forest<'c> {
        Forest { chart, budget, graph: OnceLock::new() }
    }

    /// The start symbol over the whole word, unless the word is rejected.
    pub fn root(&self) -> Option<Node> {
        let nonterminal = self.chart.parser.grammar().start();
        self.chart.accepts().then_some(Node { nonterminal, start: 0, end: self.chart.word_len() })
    }

    /// The ways to derive `node`, which is a node of this forest, one at a time.
    pub fn families(&self, node: Node) -> impl Iterator<Item = Result<Family, OverBudget>> + use<'c> {
        let mut derivations = Derivations::new(self.chart, Some(node), Depth::OneRule, self.budget);
        std::iter::from_fn(move || Some(derivations.advance()?.map(|()| derivations.family())))
    }

    /// The trees, each once and only when asked for. If there are infinitely many, those that go round cycles less
    /// often come first, so each comes in the end.
    pub fn trees(&self) -> Trees<'c> {
        Trees(Derivations::new(self.chart, self.root(), Depth::Whole, self.budget))
    }

    /// The number of trees.
    pub fn count(&self) -> Result<Count, OverBudget> {
        match self.root() {
            None => Ok(Count::Finite(0u8.into())),
            Some(root) if self.chart.binary().is_cyclic[root.nonterminal as usize] => Ok(Count::Infinite),
            Some(root) => count::count(self.graph(root)?),
        }
    }

    /// A most probable tree and its probability, if there is a tree. A rule without a probability counts as 1.
    pub fn best(&self) -> Result<Option<(Tree, Probability)>, OverBudget> {
        self.root().map(|root| best::best(self.graph(root)?)).transpose()
    }

    /// The inside probability: the sum over all trees, even if they are infinitely many.
    pub fn probability(&self) -> Result<Probability, OverBudget> {
        self.root().map_or(Ok(Probability::ZERO), |root| inside::inside(self.graph(root)?))
    }

    fn graph(&self, root: Node) -> Result<&Graph<'c>, OverBudget> {
        self.graph.get_or_init(|| Graph::new(self.chart, root.into(), self.budget)).as_ref().map_err(|&over| over)
    }
}

impl From<Node> for Item {
    fn from(node: Node) -> Item {
        Item { symbol: node.nonterminal, start: node.start as u32, end: node.end as u32 }
    }
}

impl fmt::Debug for Forest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("root", &self.root()).finish_non_exhaustive()
    }
}
