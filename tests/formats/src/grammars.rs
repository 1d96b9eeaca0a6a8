//! Grammars.

use std::collections::BTreeSet;

use kleene_automata::finite::Word;
use kleene_choices::Choices;
use kleene_formats::{Format, Model};
use kleene_grammar::{Grammar, GrammarBuilder, Symbol};
use kleene_syntax::Letter;

use crate::{each_format, letters, names, same, string};

/// A written grammar reads back with the same rules, or from another tool's format with the same short words.
///
/// # Errors
/// The file and what differed.
pub fn check_grammar(choices: &mut impl Choices) -> Result<(), String> {
    let mut builder = GrammarBuilder::default();
    let heads: Vec<_> = names(choices, &["S", "A", "B'"]).into_iter().map(|name| builder.nonterminal(name)).collect();
    let mut symbols: Vec<_> = letters(choices).into_iter().map(|letter| builder.terminal(letter)).collect();
    symbols.extend(heads.iter().copied().map(Symbol::Nonterminal));
    let is_weighted = choices.one_in(4);
    for _ in 0..choices.between(0, 7) {
        let probability = is_weighted.then(|| choices.pick(&[1.0, 0.5, 0.0, 1e-30, 1.0 / 3.0]));
        builder.rule(choices.pick(&heads), string(choices, &symbols, 3), probability);
    }
    if choices.one_in(6) {
        builder.hide(choices.pick(&heads));
    }
    let grammar = builder.build(choices.pick(&heads));
    each_format(&Model::Grammar(grammar.clone()), &[Format::Jflap, Format::Nltk], |format, again, _| match again {
        Model::Grammar(again) if format == Format::Json => same(&grammar, &again),
        Model::Grammar(again) if format == Format::Text => same(by_names(&grammar), by_names(&again)),
        Model::Grammar(again) => same(short_words(&grammar), short_words(&again)),
        _ => Err("it is no longer a grammar".into()),
    })
}

/// Everything but the numbering.
fn by_names(grammar: &Grammar) -> BTreeSet<String> {
    let name = |it| format!("{:?} {}", grammar.name(it), grammar.is_auxiliary(it));
    let symbol = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => terminal.to_string(),
        Symbol::Nonterminal(it) => name(it),
    };
    let rules = grammar.rules().iter().map(|rule| {
        format!("{} -> {:?} {}", name(rule.head), rule.body.iter().map(symbol).collect::<Vec<_>>(), rule.probability)
    });
    let terminals: Vec<_> = grammar.terminals().iter().collect();
    let rest = format!("start {} {terminals:?} {}", name(grammar.start()), grammar.has_probabilities());
    rules.chain(grammar.nonterminals().map(name)).chain([rest]).collect()
}

/// The words of up to two letters, by iterating to the least fixed point.
fn short_words(grammar: &Grammar) -> BTreeSet<Word> {
    let mut words = vec![BTreeSet::<Word>::new(); grammar.nonterminals().len()];
    loop {
        let before = words.clone();
        for rule in grammar.rules() {
            let derived = rule.body.iter().fold(BTreeSet::from([Word::default()]), |starts, symbol| {
                let ends = match *symbol {
                    Symbol::Nonterminal(it) => before[it as usize].clone(),
                    Symbol::Terminal(terminal) => match grammar.terminals().get(terminal) {
                        Letter::Class(class) => class.chars().map(|c| Word(vec![c.into()])).collect(),
                        letter => BTreeSet::from([Word(vec![letter.clone()])]),
                    },
                };
                let joined = starts.iter().flat_map(|start| {
                    ends.iter()
                        .take_while(|end| start.0.len() + end.0.len() <= 2)
                        .map(|end| Word([&start.0[..], &end.0].concat()))
                });
                joined.collect()
            });
            words[rule.head as usize].extend(derived);
        }
        if words == before {
            return words.swap_remove(grammar.start() as usize);
        }
    }
}

#[test]
fn written_grammars_read_back() {
    crate::run(check_grammar);
}
