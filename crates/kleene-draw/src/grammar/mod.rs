//! Grammars: their rules, and the trees, table and derivation of a word, all in the user's own symbols.

mod rules;
mod table;
mod tree;

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_cyk::{Chart, Parser};
use kleene_grammar::{Grammar, Tree};

use crate::error::{Error, MAX_LETTERS, MAX_NODES, MAX_SYMBOLS, MAX_TABLE_LETTERS, within};
use crate::labels;
use crate::page::{self, Outcome, Page};
use crate::svg::Picture;
use crate::text::escape;
pub use rules::graph;
use tree::{Kind, Outline};

/// The most trees that are drawn unasked.
const MAX_TREES: usize = 4;
const TREE_BYTES: usize = 128 << 20;

pub fn rules(grammar: &Grammar) -> Result<String, Error> {
    within(grammar.rules().iter().map(|rule| 1 + rule.body.len()).sum(), MAX_SYMBOLS, Error::TooManySymbols)?;
    Ok(rules::picture(grammar).document())
}

pub fn trees(grammar: &Grammar, word: &Word, trees: &[Tree]) -> Result<String, Error> {
    within(trees.iter().map(|tree| tree::size(grammar, tree)).sum(), MAX_NODES, Error::TooManyNodes)?;
    Ok(tree::picture(&outlines(grammar, word, trees)).document())
}

pub fn trees_dot(grammar: &Grammar, word: &Word, trees: &[Tree]) -> String {
    tree::dot(&outlines(grammar, word, trees))
}

pub fn table(grammar: &Grammar, word: &Word) -> Result<String, Error> {
    within(word.0.len(), MAX_TABLE_LETTERS, Error::TableTooLarge)?;
    parsed(grammar, word, |parse| parse.captioned(parse.table()))
}

/// The trees of a word, or else the table that shows why it has none.
pub fn parses(grammar: &Grammar, word: &Word) -> Result<String, Error> {
    parsed(grammar, word, |parse| match &parse.trees[..] {
        [] if word.0.len() <= MAX_TABLE_LETTERS => parse.captioned(parse.table()),
        [] => parse.captioned(Picture { title: "No parse tree".to_owned(), ..tree::picture(&[]) }),
        _ => parse.captioned(parse.forest()),
    })
}

/// Steps through the leftmost derivation of the first tree. With no tree, it fills the table row by row.
pub fn page(grammar: &Grammar, word: &Word) -> Result<String, Error> {
    parsed(grammar, word, |parse| {
        let (letters, first) = (word.0.len(), parse.trees.first());
        let has_table = (1..=MAX_TABLE_LETTERS).contains(&letters);
        let mut panes =
            Vec::from_iter(first.map(|tree| ("diagram", tree::picture(std::slice::from_ref(tree)).document())));
        panes.extend(has_table.then(|| ("table", parse.table().document())));

        let mut steps = 0;
        let node = |node: &tree::Node| match node.kind {
            Kind::Inner(_) => {
                steps += 1;
                let cell = (has_table && !node.span.is_empty())
                    .then(|| table::index(letters, node.span.start, node.span.len()));
                (node.parent, steps, cell.map_or(-1, |cell| cell as i64))
            }
            _ => (node.parent, 0, -1),
        };
        let nodes: Vec<_> = first.iter().flat_map(|tree| &tree.0).map(node).collect();
        let rows: Vec<usize> = (1..=letters).rev().filter(|_| has_table).collect();

        let mut appendix = String::new();
        if parse.trees.len() > 1 {
            appendix += &page::section("Parse trees", "trees", &parse.forest().document());
        }
        appendix.extend(rules(grammar).map(|rules| page::section("Rules", "rules", &rules)));
        let note = format!("The CYK table is left out: it is drawn for up to {MAX_TABLE_LETTERS} letters.");
        let word_row = format!("<dt>Word</dt><dd>{}</dd>\n", escape(&labels::word(word)));
        let page = Page {
            title: &rules::title(grammar),
            note: (letters > MAX_TABLE_LETTERS).then_some(&note),
            panes,
            last: if first.is_some() { steps } else { rows.len() },
            strips: word_row
                + if first.is_some() { "<dt>Form</dt><dd id=\"form\" class=\"strip form\"></dd>\n" } else { "" },
            status: if first.is_some() { "<dt>Rule</dt><dd id=\"moves\"></dd>\n" } else { "" },
            outcome: if first.is_some() { Outcome::Success } else { Outcome::Failure },
            verdict: &parse.verdict(),
            caption: &parse.caption(),
            appendix,
            data: page::json(&(nodes, rows)),
            script: page::DERIVATION,
        };
        page.write()
    })
}

fn outlines(grammar: &Grammar, word: &Word, trees: &[Tree]) -> Vec<Outline> {
    trees.iter().map(|tree| Outline::new(grammar, word, tree)).collect()
}

/// A word's chart and first trees.
struct Parse<'a> {
    grammar: &'a Grammar,
    word: &'a Word,
    chart: &'a Chart<'a>,
    /// As many as fit in a picture, and none only if the word is rejected.
    trees: Vec<Outline>,
    has_more: bool,
}

fn parsed(grammar: &Grammar, word: &Word, draw: impl FnOnce(&Parse<'_>) -> String) -> Result<String, Error> {
    within(word.0.len(), MAX_LETTERS, Error::WordTooLong)?;
    let parser = Parser::new(grammar);
    let chart = parser.chart(word, Budget::default())?;
    let forest = chart.forest(Budget::default());
    let best = if grammar.has_probabilities() { forest.best()?.map(|best| best.0) } else { None };
    // A tree may be exponentially larger than its word, and is then given up early.
    let listed = chart.forest(Budget::bytes(TREE_BYTES));
    let others = listed.trees().filter(|tree| tree.as_ref().ok().is_none_or(|tree| Some(tree) != best.as_ref()));
    let found = best.clone().map(Ok).into_iter().chain(others).take(MAX_TREES + 1).collect::<Result<Vec<_>, _>>()?;
    let sizes: Vec<usize> = found.iter().map(|tree| tree::size(grammar, tree)).collect();
    within(sizes.first().copied().unwrap_or(0), MAX_NODES, Error::TooManyNodes)?;
    let shown = (1..=found.len().min(MAX_TREES)).filter(|&n| sizes[..n].iter().sum::<usize>() <= MAX_NODES).count();
    let (trees, has_more) = (outlines(grammar, word, &found[..shown]), shown < found.len());
    Ok(draw(&Parse { grammar, word, chart: &chart, trees, has_more }))
}

impl Parse<'_> {
    fn table(&self) -> Picture {
        table::picture(self.grammar, self.word, |start, length| self.chart.cell(start, length), self.trees.first())
    }

    fn forest(&self) -> Picture {
        let is_ranked = self.grammar.has_probabilities() && self.is_ambiguous();
        let notes = [(is_ranked, "The first tree is a most probable one."), (self.has_more, "There are more trees.")];
        let legend = notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect();
        Picture { legend, ..tree::picture(&self.trees) }
    }

    fn is_ambiguous(&self) -> bool {
        self.trees.len() > 1 || self.has_more
    }

    fn verdict(&self) -> String {
        let Some(rejection) = self.chart.rejection() else {
            return if self.is_ambiguous() { "accepted, ambiguous" } else { "accepted" }.to_owned();
        };
        match self.word.0.get(rejection.position) {
            Some(letter) => format!("rejected at {}", labels::placed(letter, rejection.position)),
            None if rejection.expected.is_empty() => "rejected".to_owned(),
            None => "rejected, it ends too soon".to_owned(),
        }
    }

    fn caption(&self) -> String {
        format!("{}: {}", labels::word(self.word), self.verdict())
    }

    fn captioned(&self, picture: Picture) -> String {
        Picture { caption: Some(self.caption()), ..picture }.document()
    }
}
