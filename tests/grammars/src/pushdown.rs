//! Pushdown automata against a search of their configurations, and against their grammars.
//!
//! A bounded search cannot prove that a word is rejected, so each half of a verdict is checked apart: an accepting run is
//! replayed, and no search may find a shorter one, or any for a rejected word.

use std::collections::BTreeSet;

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_choices::Choices;
use kleene_grammar::{Acceptance, Pda, PdaBuilder, Transition};
use kleene_syntax::Letter;

use crate::forms::{check_names, is_useful};
use crate::generate::{self, describe};
use crate::{naive, same, text};

const MODES: [Acceptance; 3] = [Acceptance::FinalState, Acceptance::EmptyStack, Acceptance::Both];

/// A machine over `a` and `b` whose moves read, pop and push strings. Half of them are deterministic.
pub fn pda(choices: &mut impl Choices) -> Pda {
    fn string<T: Copy>(choices: &mut impl Choices, items: &[T], lengths: &[usize]) -> Vec<T> {
        (0..choices.pick(lengths)).map(|_| choices.pick(items)).collect()
    }
    let mut builder = PdaBuilder::default();
    let states: Vec<_> =
        ["p", "end", "start"][..choices.between(1, 3)].iter().map(|name| builder.state(name)).collect();
    let symbols = ["Z", "$"].map(|name| builder.stack_symbol(name));
    "ab".chars().for_each(|letter| builder.letter(letter.into()));
    builder.accept(choices.pick(&states));
    let (deterministic, mut sides) = (choices.one_in(2), Vec::<(u32, Vec<char>, Vec<u32>)>::new());
    for _ in 0..choices.below(12) {
        let from = choices.pick(&states);
        let (read, pop) =
            (string(choices, &['a', 'b'], &[0, 0, 1, 1, 1, 2]), string(choices, &symbols, &[0, 1, 1, 1, 2]));
        if !(deterministic
            && sides.iter().any(|side| side.0 == from && overlap(&side.1, &read) && overlap(&side.2, &pop)))
        {
            let letters: Vec<Letter> = read.iter().map(|&letter| letter.into()).collect();
            builder.transition(
                from,
                &letters,
                &pop,
                choices.pick(&states),
                &string(choices, &symbols, &[0, 0, 1, 2, 3]),
            );
            sides.push((from, read, pop));
        }
    }
    builder.build(states[0], string(choices, &symbols, &[1, 1, 0, 2]), choices.pick(&MODES))
}

fn overlap<T: PartialEq>(a: &[T], b: &[T]) -> bool {
    a.iter().zip(b).all(|(a, b)| a == b)
}

/// A state, the letters read, and the stack.
type Moment = (u32, usize, Vec<u32>);

fn apply(transition: &Transition, input: &[u32], (state, position, stack): &Moment) -> Option<Moment> {
    let below = stack.strip_prefix(&transition.pop[..])?;
    let fits = transition.from == *state && input[*position..].starts_with(&transition.read);
    fits.then(|| (transition.to, position + transition.read.len(), [&transition.push, below].concat()))
}

fn check_run(pda: &Pda, word: &Word) -> Result<bool, String> {
    let input: Vec<u32> = word.0.iter().map(|letter| pda.letters().symbol(letter).unwrap_or(u32::MAX)).collect();
    let accepts = |(state, position, stack): &Moment| {
        let by_state = pda.is_accepting(*state) || pda.acceptance() == Acceptance::EmptyStack;
        *position == input.len() && by_state && (stack.is_empty() || pda.acceptance() == Acceptance::FinalState)
    };
    let next =
        |moment: &Moment| Vec::from_iter(pda.transitions().iter().filter_map(|each| apply(each, &input, moment)));
    let run = pda.run(word, Budget::default()).map_err(text)?;
    same("accepts", pda.accepts(word, Budget::default()), Ok(run.accepted))?;
    let moves = run.moves.map_err(text)?;
    let mut moments = vec![(pda.start(), 0, pda.initial_stack().to_vec())];
    for &number in &moves {
        let last = &moments[moments.len() - 1];
        moments.push(apply(&pda.transitions()[number as usize], &input, last).ok_or("a move does not apply")?);
    }
    same("replay", &pda.replay(&moves).map(|at| (at.state, at.position, at.stack)).collect(), &moments)?;
    let last = &moments[moves.len()];
    same("the run accepts", accepts(last), run.accepted)?;
    let mut layer = BTreeSet::from([moments[0].clone()]);
    for _ in 0..if run.accepted { moves.len().min(12) } else { 12 } {
        same("a better run", layer.iter().find(|moment| accepts(moment) || moment.1 > last.1), None)?;
        layer = layer.iter().flat_map(next).take(60).collect();
    }
    let is_followed = pda.conflict().is_none() && !run.accepted;
    let future = Vec::from_iter(std::iter::successors(Some(last.clone()), |moment| next(moment).pop()).take(40));
    same("loops", run.loops, is_followed && future.len() > 1)?;
    if run.loops {
        same("for ever", future.iter().filter(|moment| moment.1 == last.1 && !accepts(moment)).count(), 40)?;
    }
    Ok(run.accepted)
}

/// Runs, determinism, the ways of accepting, and the grammar of a machine.
pub fn check_machine(choices: &mut impl Choices) -> Result<(), String> {
    let (pda, mode, budget) = (pda(choices), choices.pick(&MODES), Budget::default());
    let check = || {
        let moves = pda.transitions();
        let clash = |a: usize, b: usize| {
            moves[a].from == moves[b].from
                && overlap(&moves[a].read, &moves[b].read)
                && overlap(&moves[a].pop, &moves[b].pop)
        };
        match pda.conflict() {
            Some((a, b)) => same("a conflict", a < b && clash(a as usize, b as usize), true)?,
            None => same("a conflict", (0..moves.len()).any(|b| (0..b).any(|a| clash(a, b))), false)?,
        }
        let (converted, grammar) = (pda.accepting_by(mode), pda.to_grammar(budget).map_err(text)?);
        same("acceptance", converted.acceptance(), mode)?;
        same("all useful", is_useful(&grammar), true)?;
        check_names(&grammar)?;
        let words = naive::language(&grammar, 3);
        for word in naive::all_words(pda.letters(), 3).into_iter().chain(["ax".into()]) {
            let accepted = check_run(&pda, &word).map_err(|error| format!("on \"{word}\": {error}"))?;
            same(&format!("\"{word}\" in the grammar"), words.contains(&word), accepted)?;
            same(&format!("\"{word}\" by {mode:?}"), converted.accepts(&word, budget), Ok(accepted))?;
        }
        Ok(())
    };
    check().map_err(|error: String| format!("{pda:?}: {error}"))
}

/// The machine of a grammar accepts its words, and gives a grammar for them again.
pub fn check_grammar_machine(choices: &mut impl Choices) -> Result<(), String> {
    let grammar = generate::grammar(choices);
    let (pda, words) = (grammar.to_pda(), naive::language(&grammar, 4));
    let samples = [generate::word(choices, &grammar, 4), generate::word(choices, &grammar, 2)];
    let check = || {
        for word in samples.iter().chain(words.iter().rev().take(3)) {
            same(&format!("\"{word}\""), check_run(&pda, word)?, words.contains(word))?;
        }
        same("back", &naive::language(&pda.to_grammar(Budget::default()).map_err(text)?, 4), &words)
    };
    check().map_err(|error| format!("{}: {error}", describe(&grammar)))
}

#[test]
fn machines() {
    crate::for_seeds(600, check_machine);
}

#[test]
fn machines_of_grammars() {
    crate::for_seeds(300, check_grammar_machine);
}

#[test]
fn a_move_that_pushes_several_symbols_counts_once() {
    let mut builder = PdaBuilder::default();
    let (p, z) = (builder.state("p"), builder.stack_symbol("Z"));
    builder.accept(p);
    builder.transition(p, &['a'.into(), 'a'.into()], &[], p, &[z, z]);
    builder.transition(p, &['a'.into()], &[], p, &[z]);
    let pda = builder.build(p, vec![z], Acceptance::FinalState);
    assert_eq!(pda.run(&"aa".into(), Budget::default()).unwrap().moves, Ok(vec![0]));
}
