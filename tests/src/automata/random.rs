//! Generated automata and terms, and their languages by brute force.

use std::collections::BTreeSet;

use kleene::automata::{Automaton, AutomatonBuilder, Budget, EPSILON, Letter, Term, Word};

use crate::{Choices, on_case};

/// A budget that no generated case outgrows.
pub const BUDGET: Budget = Budget { bytes: 1 << 28, steps: 1 << 32 };

/// The length up to which languages are compared word by word.
pub const LENGTH: usize = 4;

pub type Language = BTreeSet<Word>;

/// Runs `assertions` on two automata. Their alphabets often differ.
pub fn on_pair<C: Choices>(
    choices: &mut C,
    assertions: impl FnOnce(&Automaton, &Automaton, &mut C),
) -> Result<(), String> {
    let (a, b) = (automaton(choices), automaton(choices));
    on_case(|| format!("a: {}\nb: {}", describe(&a), describe(&b)), || assertions(&a, &b, choices))
}

/// The states, with `>` before a start and `*` before an accepting one, then the edges and the alphabet.
pub fn describe(automaton: &Automaton) -> String {
    let states = automaton.states().map(|state| {
        let start = if automaton.starts().contains(&state) { ">" } else { "" };
        format!("{start}{}{} ", if automaton.is_accepting(state) { "*" } else { "" }, automaton.name(state))
    });
    let edges = automaton.edges().map(|(from, label, to)| {
        let letter = if label == EPSILON { String::new() } else { automaton.letters().get(label).to_string() };
        format!("{}-{letter}-{} ", automaton.name(from), automaton.name(to))
    });
    let letters: Vec<_> = automaton.letters().iter().map(Letter::to_string).collect();
    format!("{}; {}over {letters:?}", states.collect::<String>(), edges.collect::<String>())
}

fn letter(choices: &mut impl Choices) -> Letter {
    match choices.below(10) {
        0 => Letter::named("ab"),
        1 => Letter::parse_class("[a-c]").unwrap(),
        2..6 => 'a'.into(),
        _ => 'b'.into(),
    }
}

pub fn automaton(choices: &mut impl Choices) -> Automaton {
    let mut builder = AutomatonBuilder::default();
    let states: Vec<_> = (0..choices.between(1, 5)).map(|number| builder.state(&format!("s{number}"))).collect();
    for _ in 0..choices.between(states.len(), 3 * states.len()) {
        builder.edge(choices.pick(&states), (!choices.one_in(6)).then(|| letter(choices)), choices.pick(&states));
    }
    (0..choices.pick(&[1, 1, 1, 1, 1, 2, 2, 0])).for_each(|_| builder.start(choices.pick(&states)));
    states.iter().filter(|_| choices.below(5) < 2).for_each(|&state| builder.accept(state));
    builder.build()
}

pub fn term(choices: &mut impl Choices, depth: usize) -> Term {
    let kind = choices.below(if depth == 0 { 6 } else { 16 });
    let mut sub = || term(choices, depth - 1);
    match kind {
        6..8 => Term::Union(vec![sub(), sub()]),
        8..11 => Term::Concat(vec![sub(), sub()]),
        11 | 12 => Term::Star(Box::new(sub())),
        13 => Term::Plus(Box::new(sub())),
        14 => Term::Intersection(vec![sub(), sub()]),
        15 => Term::Complement(Box::new(sub())),
        0 => [Term::Nothing, Term::Epsilon, Term::Any][choices.below(3)].clone(),
        _ => Term::Letter(letter(choices)),
    }
}

/// Every word up to `length` over the letters that the generators use, in shortlex order.
pub fn all_words(length: usize) -> Vec<Word> {
    let mut words = vec![Word::default()];
    let mut index = 0;
    while let Some(word) = words.get(index).filter(|word| word.0.len() < length).cloned() {
        words.extend(["a", "ab", "b", "c"].map(|name| Word([&word.0[..], &[Letter::named(name)]].concat())));
        index += 1;
    }
    words
}

pub fn stands_for(label: &Letter, letter: &Letter) -> bool {
    label == letter || matches!((label, letter), (Letter::Class(class), Letter::Char(c)) if class.contains(*c))
}

/// Membership by a search of the runs, using nothing but the edges.
pub fn accepts(automaton: &Automaton, word: &[Letter]) -> bool {
    let (mut stack, mut seen): (Vec<_>, _) =
        (automaton.starts().iter().map(|&start| (start, 0)).collect(), BTreeSet::new());
    while let Some((state, read)) = stack.pop() {
        if read == word.len() && automaton.is_accepting(state) {
            return true;
        }
        for &(label, target) in automaton.edges_from(state).iter().filter(|_| !seen.contains(&(state, read))) {
            if label == EPSILON {
                stack.push((target, read));
            } else if word.get(read).is_some_and(|letter| stands_for(automaton.letters().get(label), letter)) {
                stack.push((target, read + 1));
            }
        }
        seen.insert((state, read));
    }
    false
}

pub fn words_where(wanted: impl Fn(&[Letter]) -> bool) -> Language {
    all_words(LENGTH).into_iter().filter(|word| wanted(&word.0)).collect()
}

pub fn language(automaton: &Automaton) -> Language {
    words_where(|word| accepts(automaton, word))
}

/// Whether `word` is made of the letters of `automaton`.
pub fn is_over(automaton: &Automaton, word: &[Letter]) -> bool {
    word.iter().all(|letter| automaton.letters().iter().any(|own| stands_for(own, letter)))
}

#[track_caller]
pub fn assert_same(a: &Automaton, b: &Automaton) {
    assert_eq!(a.difference_from(b, BUDGET).unwrap(), None);
}
