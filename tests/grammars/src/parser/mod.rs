//! The CYK parser against naive ones.

#[cfg(test)]
mod cases;
mod spans;

use std::collections::{HashMap, HashSet};

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_choices::Choices;
use kleene_cyk::{Chart, Count, Forest, Node, Parser};
use kleene_grammar::{Grammar, Symbol, Tree, Visit};
use num_bigint::BigUint;

use crate::generate::{self, describe};
use crate::naive;
use spans::Spans;

type Verdict = Result<(), Box<dyn std::error::Error>>;

fn same<T: PartialEq + std::fmt::Debug>(what: &str, ours: T, theirs: T) -> Verdict {
    if ours == theirs { Ok(()) } else { Err(format!("{what}: {ours:?}, but should be {theirs:?}").into()) }
}

fn close(what: &str, ours: f64, theirs: f64) -> Verdict {
    if (ours - theirs).abs() <= 1e-9 * theirs { Ok(()) } else { same(what, ours, theirs) }
}

/// A short word: the table, the rejection, the count, the trees, the forest and the probabilities.
pub fn check_short(choices: &mut impl Choices) -> Result<(), String> {
    let grammar = generate::weighted_grammar(choices);
    let length = choices.between(0, 6);
    let word = near_word(choices, &grammar, length, 7);
    judge(&grammar, &word, |chart| {
        let forest = chart.forest(Budget::default());
        let count = naive::count(&grammar, &word).map_or(Count::Infinite, Count::Finite);
        same("count", &forest.count()?, &count)?;
        if let (Some(root), Count::Finite(count)) = (forest.root(), &count) {
            same("count by families", &count_families(&forest, root, &mut HashMap::new())?, count)?;
        }
        let trees = forest.trees().take(40).collect::<Result<HashSet<_>, _>>()?;
        same("different trees", Count::Finite(trees.len().into()), count.min(Count::Finite(40u8.into())))?;
        trees.iter().try_for_each(|tree| derives(&grammar, tree, &word))?;
        close("inside probability", forest.probability()?.to_f64(), naive::total_probability(&grammar, &word))?;
        let best = forest.best()?;
        close(
            "best probability",
            best.as_ref().map_or(0.0, |best| best.1.to_f64()),
            naive::best_probability(&grammar, &word),
        )?;
        best.map_or(Ok(()), |(tree, probability)| {
            let rules = tree.rules().iter().map(|&rule| grammar.rules()[rule as usize].probability);
            close("probability of the best tree", probability.to_f64(), rules.product())?;
            derives(&grammar, &tree, &word)
        })
    })
}

/// A word of up to four tiles: the table, the rejection and some trees.
pub fn check_long(choices: &mut impl Choices) -> Result<(), String> {
    let grammar = generate::grammar(choices);
    let length = choices.pick(&[60, 250, 256, 300, 512, 600, 800]);
    let word = near_word(choices, &grammar, length, 1000);
    judge(&grammar, &word, |chart| {
        let trees = chart.forest(Budget::default()).trees().take(3).collect::<Result<Vec<_>, _>>()?;
        same("has a tree", !trees.is_empty(), chart.accepts())?;
        trees.iter().try_for_each(|tree| derives(&grammar, tree, &word))
    })
}

/// Checks the chart of `word`, and then `more`.
fn judge(grammar: &Grammar, word: &Word, more: impl FnOnce(&Chart) -> Verdict) -> Result<(), String> {
    let check = || {
        let (parser, spans, n) = (Parser::new(grammar), Spans::new(grammar, word), word.0.len());
        let chart = parser.chart(word, Budget::default())?;
        for (start, end) in (0..=n).flat_map(|start| (start..=n).map(move |end| (start, end))) {
            // Of a large table, one cell in seven, and the last column.
            if n < 100 || (start * 3 + end) % 7 == 0 || end == n {
                let cell = grammar.nonterminals().filter(|&nonterminal| spans.has(nonterminal, start, end));
                same("cell", (start, end, chart.cell(start, end - start)), (start, end, cell.collect()))?;
            }
        }
        same("accepts", chart.accepts(), spans.has(grammar.start(), 0, n))?;
        same("has a rejection", chart.rejection().is_some(), !chart.accepts())?;
        if let Some(rejection) = chart.rejection() {
            let at = rejection.position;
            same("expected", &rejection.expected, &spans.continuations(at))?;
            same("could end", rejection.could_end, spans.has(grammar.start(), 0, at))?;
            same("the prefix is viable", at == 0 || spans.continuations(at - 1).contains(&word.0[at - 1]), true)?;
            same("a longer one is", word.0.get(at).is_some_and(|next| rejection.expected.contains(next)), false)?;
        }
        more(&chart)
    };
    check().map_err(|why| format!("{}\nword \"{word}\"\n{why}", describe(grammar)))
}

fn derives(grammar: &Grammar, tree: &Tree, word: &Word) -> Verdict {
    let letter =
        |visit| if let Visit::Leaf(terminal) = visit { Some(grammar.terminals().get(terminal).clone()) } else { None };
    same("root", tree.walk(grammar).next(), Some(Visit::Enter(grammar.start())))?;
    same("leaves", &Word(tree.walk(grammar).filter_map(letter).collect()), word)
}

fn count_families(
    forest: &Forest,
    node: Node,
    known: &mut HashMap<Node, BigUint>,
) -> Result<BigUint, Box<dyn std::error::Error>> {
    if !known.contains_key(&node) {
        let mut sum = BigUint::ZERO;
        for family in forest.families(node) {
            let children = family?.children;
            same("children in order", children.is_sorted_by(|a, b| a.end <= b.start), true)?;
            sum += children
                .into_iter()
                .map(|child| count_families(forest, child, known))
                .product::<Result<BigUint, _>>()?;
        }
        known.insert(node, sum);
    }
    Ok(known[&node].clone())
}

/// Mostly a word of the language of about `length` letters; sometimes with a letter changed. It is cut at `most`.
fn near_word(choices: &mut impl Choices, grammar: &Grammar, length: usize, most: usize) -> Word {
    let (mut word, mut todo) = (Vec::new(), vec![Symbol::Nonterminal(grammar.start())]);
    let open = |body: &[Symbol]| body.iter().filter(|symbol| matches!(symbol, Symbol::Nonterminal(_))).count();
    for _ in 0..8 * most {
        match todo.pop() {
            Some(Symbol::Terminal(terminal)) => word.push(grammar.terminals().get(terminal).least()),
            Some(Symbol::Nonterminal(head)) => {
                let mut bodies: Vec<_> =
                    grammar.rules().iter().filter(|r| r.head == head).map(|r| &r.body[..]).collect();
                bodies.sort_by_key(|body| open(body));
                let closing = bodies.partition_point(|body| open(body) == open(bodies[0]));
                let bodies = match () {
                    () if word.len() + todo.len() >= length => &bodies[..closing],
                    () if open(&todo) == 0 && closing < bodies.len() => &bodies[closing..],
                    () => &bodies,
                };
                todo.extend(
                    bodies.get(choices.below(bodies.len().max(1))).into_iter().flat_map(|body| body.iter().rev()),
                );
            }
            None => break,
        }
    }
    word.truncate(most);
    if choices.one_in(3) {
        let at = choices.between(0, word.len());
        word.splice(at..word.len().min(at + 1), generate::word(choices, grammar, 2).0);
    }
    Word(word)
}

#[test]
fn short_words_parse_as_a_naive_parser_has_them() {
    (0..3000)
        .for_each(|seed| check_short(&mut kleene_choices::Seeded::new(seed)).unwrap_or_else(|why| panic!("{why}")));
}

#[test]
fn long_words_parse_as_a_naive_parser_has_them() {
    (0..200).for_each(|seed| check_long(&mut kleene_choices::Seeded::new(seed)).unwrap_or_else(|why| panic!("{why}")));
}
