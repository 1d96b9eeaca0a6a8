//! Whether a model that was written and read is still the same: in its structure, or at least in what it does.

use std::fmt::Debug;

use kleene::automata::{Automaton, Letter, Letters, Transducer, Word};
use kleene::formats::{Document, Model};
use kleene_grammar::{Grammar, Pda, Symbol};
use kleene_tm::{Engine, Input, Machine, Read, RunOptions, Verdict, Write};

use super::BUDGET;
use crate::automata::random;

/// The same states, rules and alphabet under the same names, however they are numbered.
pub fn structure(before: &Document, after: &Document) -> Result<(), String> {
    same("the model", describe(&before.model), describe(&after.model))?;
    same("the alphabet", &before.alphabet, &after.alphabet)
}

/// The same language, outputs or runs, as far as `caveats` promise them.
pub fn meaning(before: &Model, after: &Model, caveats: &[String]) -> Result<(), String> {
    match (before, after) {
        (Model::Transducer(before), Model::Transducer(after)) => {
            short_words(before.machine().letters()).iter().try_for_each(|word| {
                same(&format!("the output on {word}"), before.run(word).outputs, after.run(word).outputs)
            })
        }
        (Model::Grammar(before), Model::Grammar(after)) => same_words(&before.to_pda(), &after.to_pda()),
        (Model::Pda(before), Model::Pda(after)) => same_words(before, after),
        (Model::Machine(before), Model::Machine(after)) => same_runs(before, after, caveats),
        _ => match (regular(before)?, regular(after)?) {
            (Some(before), Some(after)) => {
                same("a word of only one language", None, before.difference_from(&after, BUDGET).unwrap_or(None))
            }
            _ => Ok(()),
        },
    }
}

fn same<T: PartialEq + Debug>(what: &str, before: T, after: T) -> Result<(), String> {
    if before == after { Ok(()) } else { Err(format!("{what} was\n{before:?}\nand is now\n{after:?}")) }
}

/// The language of a regular model, unless it outgrows the budget.
fn regular(model: &Model) -> Result<Option<Automaton>, String> {
    Ok(match model {
        Model::Automaton(automaton) => Some(automaton.clone()),
        Model::Gnfa(gnfa) => gnfa.to_automaton(BUDGET).ok(),
        Model::Term(term) => Automaton::from_term(term, None, BUDGET).ok(),
        Model::Regex(pattern) => Automaton::from_regex(pattern, BUDGET).ok(),
        _ => return Err(format!("the kind has changed, from or to that of {}", describe(model))),
    })
}

/// The first few dozen words.
fn short_words(letters: &Letters) -> Vec<Word> {
    let letters: Vec<Letter> = letters.iter().map(Letter::least).collect();
    let mut words = vec![Word::default()];
    for index in 0..40 {
        let Some(word) = words.get(index).filter(|word| word.0.len() < 5 && words.len() < 30).cloned() else { break };
        words.extend(letters.iter().take(8).map(|letter| Word([&word.0[..], std::slice::from_ref(letter)].concat())));
    }
    words
}

fn same_words(before: &Pda, after: &Pda) -> Result<(), String> {
    short_words(before.letters()).iter().try_for_each(|word| {
        match (before.accepts(word, BUDGET), after.accepts(word, BUDGET)) {
            (Ok(before), Ok(after)) => same(&format!("accepting {word}"), before, after),
            _ => Ok(()),
        }
    })
}

/// Where `before` halts on a short word, so does `after`, with the same verdict and tape.
fn same_runs(before: &Machine, after: &Machine, caveats: &[String]) -> Result<(), String> {
    let says = |phrase: &str| caveats.iter().any(|caveat| caveat.contains(phrase));
    let renames = says("as symbols") || says("number the symbols");
    let names = before.symbols().skip(1).filter(|_| !renames).map(|symbol| before.symbol_name(symbol));
    let pairs = names.take(3).flat_map(|name| [vec![name], vec![name, name, before.symbol_name(1)]]);
    for word in pairs.chain([Vec::new()]) {
        let run = |machine: &Machine, steps: u32| {
            let options = RunOptions::new().engine(Engine::Interp).max_steps(steps).budget(BUDGET);
            let outcome = machine.run(&Input::new([&word]), options).ok();
            let outcome =
                outcome.filter(|it| matches!(it.verdict, Verdict::Accept | Verdict::Reject | Verdict::Halt))?;
            let cells = outcome.configuration.tapes[0].cells(1000)?;
            let name = |&cell| {
                if cell == Machine::BLANK {
                    " "
                } else if renames {
                    "?"
                } else {
                    outcome.symbol_name(cell)
                }
            };
            let tape = machine.is_deterministic().then(|| cells.iter().map(name).collect::<String>().trim().to_owned());
            Some((!says("accept or reject") && !says("nor reject") && outcome.verdict == Verdict::Accept, tape))
        };
        let Some(expected) = run(before, 40) else { continue };
        match run(after, 200) {
            None if !before.is_deterministic() => {}
            Some(found) if !before.is_deterministic() => same(&format!("accepting {word:?}"), expected.0, found.0)?,
            found => same(&format!("accepting {word:?}, with the tape,"), Some(expected), found)?,
        }
    }
    Ok(())
}

/// Everything about a model but how it is numbered.
pub fn describe(model: &Model) -> String {
    match model {
        Model::Automaton(automaton) => random::describe(automaton),
        Model::Transducer(it) => transducer(it),
        Model::Gnfa(gnfa) => {
            let states = (0..gnfa.state_count() as u32)
                .map(|it| (gnfa.name(it), gnfa.starts().contains(&it), gnfa.is_accepting(it)));
            let edges =
                gnfa.edges().iter().map(|(from, term, to)| (gnfa.name(*from), term.to_string(), gnfa.name(*to)));
            format!("gnfa {} {}", sorted(states), sorted(edges))
        }
        Model::Term(term) => format!("math:{term}"),
        Model::Grammar(it) => grammar(it),
        Model::Pda(it) => pda(it),
        Model::Machine(it) => machine(it),
        _ => format!("{model:?}"),
    }
}

fn sorted(items: impl Iterator<Item = impl Debug>) -> String {
    let mut texts: Vec<_> = items.map(|item| format!("{item:?}")).collect();
    texts.sort();
    format!("[{}]", texts.join(", ").replace('"', "'"))
}

fn transducer(it: &Transducer) -> String {
    let machine = it.machine();
    let outputs: Vec<_> = match it.is_moore() {
        true => machine.states().map(|state| it.state_output(state)).collect(),
        false => machine.edges().map(|(from, symbol, _)| it.edge_output(from, symbol)).collect(),
    };
    format!("{} with {outputs:?}, Moore: {}", random::describe(machine), it.is_moore())
}

fn grammar(grammar: &Grammar) -> String {
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => grammar.terminals().get(terminal).to_string(),
        Symbol::Nonterminal(it) => format!("<{}>", grammar.name(it)),
    };
    let rules = grammar.rules().iter().map(|rule| {
        let probability = grammar.has_probabilities().then_some(rule.probability);
        (grammar.name(rule.head), rule.body.iter().map(name).collect::<Vec<_>>(), probability)
    });
    let letters = sorted(grammar.terminals().iter().map(Letter::to_string));
    format!("grammar from {} over {letters}: {}", grammar.name(grammar.start()), sorted(rules))
}

fn pda(pda: &Pda) -> String {
    let stack = |symbols: &[u32]| symbols.iter().map(|&it| pda.stack_name(it)).collect::<Vec<_>>();
    let states = sorted(pda.states().map(|it| (pda.name(it), pda.is_accepting(it))));
    let moves = sorted(pda.transitions().iter().map(|it| {
        let read: Vec<_> = it.read.iter().map(|&symbol| pda.letters().get(symbol).to_string()).collect();
        (pda.name(it.from), read, stack(&it.pop), pda.name(it.to), stack(&it.push))
    }));
    let letters = sorted(pda.letters().iter().map(Letter::to_string));
    let start = (pda.name(pda.start()), stack(pda.initial_stack()), pda.acceptance());
    format!("pda {start:?} over {letters}: {states} {moves}")
}

fn machine(machine: &Machine) -> String {
    let name = |symbol| machine.symbol_name(symbol);
    let set = |symbols: &[_]| sorted(symbols.iter().map(|&symbol| name(symbol)));
    let states = sorted(machine.states().map(|it| (machine.name(it), machine.role(it))));
    let moves = sorted(machine.transitions().iter().map(|it| {
        let actions = it.actions.iter().map(|action| {
            let read = match &action.read {
                Read::Symbol(only) => name(*only).to_owned(),
                Read::Except(others) => format!("not {}", set(others)),
            };
            let write = if let Write::Symbol(written) = action.write { Some(name(written)) } else { None };
            (read, write, action.movement)
        });
        (machine.name(it.from), actions.collect::<Vec<_>>(), machine.name(it.to))
    }));
    let markers = [machine.left_marker(), machine.right_marker()].map(|marker| marker.map(name));
    let tape = (machine.tapes(), name(Machine::BLANK), machine.extent(), markers, machine.input_symbols().map(set));
    format!("machine from {}, {:?}, {tape:?}: {states} {moves}", machine.name(machine.start()), machine.acceptance())
}
