//! JFLAP's pushdown automata, whose stack starts as `Z` and whose files do not say how they accept.

use kleene_automata::{Budget, StateId};
use kleene_grammar::{Acceptance, Pda, StackSymbol};
use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use super::characters;
use super::diagram::{Diagram, Drawing};
use super::write::{begin, begin_transition, element, escape};
use super::xml::Element;
use crate::draft::is_epsilon;
use crate::error::{Result, Warnings, fail, shown};
use crate::pda_draft::PdaDraft;
use crate::sink::Sink;
use crate::view::{Renamed, spelled_out};
use crate::{Document, Format, Model};

const BOTTOM: &str = "Z";

pub fn read(body: &Element, budget: Budget) -> Result<Document> {
    let (mut draft, mut warnings) = (PdaDraft::default(), Warnings::default());
    let diagram = Diagram::read(body, &mut warnings)?;
    for state in &diagram.states {
        let id = draft.builder.state(&state.name);
        if state.is_final {
            draft.builder.accept(id);
        }
    }
    let bottom = draft.stack([BOTTOM]);
    // The line of the first `z` that is popped, and whether one can get on the stack.
    let (mut small_z, mut pushes_z) = (None, false);
    for &(from, it, to) in &diagram.transitions {
        let [read, pop, push] = ["read", "pop", "push"].map(|name| it.text_of(name).unwrap_or(""));
        if let Some(label) =
            [read, pop, push].into_iter().find(|label| is_epsilon(label) || label.len() > 1 && label.contains(','))
        {
            let advice = "leave a field empty for ε, and draw one transition for each choice";
            warnings.add(it.line, format!("the label {} is read literally, as JFLAP does; {advice}", shown(label)));
        }
        small_z = small_z.or(pop.contains('z').then_some(it.line));
        pushes_z |= push.contains('z') && !pop.contains('z');
        let (pop, push) = (draft.stack(characters(pop)), draft.stack(characters(push)));
        draft.transition(
            [from as StateId, to as StateId],
            read.chars().map(Letter::Char).collect(),
            [&pop, &push],
            it.line,
        );
    }
    if let Some(line) = small_z.filter(|_| !pushes_z) {
        warnings.add(line, "this pops `z`, which is never on the stack: JFLAP starts the stack with a capital `Z`");
    }
    if !diagram.states.iter().any(|state| state.is_final) {
        warnings
            .add(body.line, "no state is final, so nothing is accepted by final state; accept by empty stack instead");
    }
    let pda = draft.finish(diagram.start as StateId, bottom, Acceptance::FinalState, budget)?;
    Ok(Document { positions: diagram.positions(), ..Document::new(Model::Pda(pda), Format::Jflap, warnings) })
}

/// A character for each stack symbol. Only the symbol that the stack starts with, if it is alone, is `Z`.
fn stack_characters(pda: &Pda) -> Result<Vec<char>> {
    let own = |symbol: StackSymbol| match *pda.stack_name(symbol).encode_utf16().collect::<Vec<_>>() {
        _ if pda.initial_stack() == [symbol] => Some('Z'),
        [unit] => char::from_u32(unit.into()).filter(|&c| c != 'Z' && !c.is_control()),
        _ => None,
    };
    let mut taken: FxHashSet<char> = pda.stack_symbols().filter_map(own).chain(['Z']).collect();
    let mut spare = ('A'..='Z')
        .chain('a'..='y')
        .chain('À'..'\u{D7FF}')
        .filter(|&c| c.is_alphanumeric() && !is_epsilon(&c.to_string()));
    let character = |symbol| {
        let initial = pda.stack_name(symbol).chars().next().filter(char::is_ascii_alphanumeric);
        match own(symbol).or_else(|| initial.into_iter().chain(&mut spare).find(|&c| taken.insert(c))) {
            Some(c) => Ok(c),
            None => fail!("JFLAP has too few characters for this many stack symbols; write text or json"),
        }
    };
    pda.stack_symbols().map(character).collect()
}

/// Writes an automaton that accepts the same language by final state.
pub fn write(pda: &Pda, positions: Option<&[(f32, f32)]>, sink: &mut Sink) -> Result<Vec<String>> {
    let (characters, mut caveats) = (stack_characters(pda)?, Vec::new());
    let stack = |symbols: &[StackSymbol]| symbols.iter().map(|&symbol| characters[symbol as usize]).collect::<String>();
    let mut moves = Vec::new();
    for it in pda.transitions() {
        let mut words = vec![String::new()];
        for letter in it.read.iter().map(|&symbol| pda.letters().get(symbol)) {
            if matches!(letter, Letter::Token(_)) {
                fail!("JFLAP would read the letter {} as a string of letters; write text or json", shown(letter));
            }
            let choices = spelled_out(letter, "JFLAP")?;
            if words.len() * choices.len() > crate::view::MOST_SPELLED_OUT {
                fail!("JFLAP has no classes here, and one move reads too many words; write text or json");
            }
            words = words.iter().flat_map(|word| choices.iter().map(move |choice| format!("{word}{choice}"))).collect();
        }
        moves.extend(words.into_iter().map(|word| (it.from, [word, stack(&it.pop), stack(&it.push)], it.to)));
    }
    let mut names: Vec<String> = pda.states().map(|state| pda.name(state).into()).collect();
    let mut fresh = Renamed::new(pda.states().map(|state| pda.name(state)), |_| true, str::to_string);
    let mut is_final: Vec<bool> = pda.states().map(|state| pda.is_accepting(state)).collect();
    let (mut start, is_plain) = (pda.start(), pda.acceptance() == Acceptance::FinalState);
    // Unless the stack is `Z` already, a marker that no move pops lies beneath it.
    let is_alone = pda.initial_stack().len() == 1;
    let marker = if is_alone { ('\u{22A5}'..).find(|c| !characters.contains(c)).unwrap_or('Z') } else { 'Z' };
    if !(is_plain && is_alone || pda.initial_stack().is_empty()) {
        start = names.len() as StateId;
        names.push(fresh.fresh("start"));
        moves.push((
            start,
            [String::new(), BOTTOM.into(), format!("{}{marker}", stack(pda.initial_stack()))],
            pda.start(),
        ));
        caveats.push("jflap files start the stack as Z, so a new start state sets it up".into());
    }
    if !is_plain {
        let ends = pda.states().filter(|&state| pda.acceptance() == Acceptance::EmptyStack || pda.is_accepting(state));
        moves.extend(ends.map(|state| (state, [String::new(), marker.into(), String::new()], names.len() as StateId)));
        names.push(fresh.fresh("accept"));
        is_final = (1..=names.len()).map(|count| count == names.len()).collect();
        caveats
            .push("jflap files do not say how they accept, so a new final state is entered on an empty stack".into());
    }
    is_final.resize(names.len(), false);
    if let Some(symbol) = pda.stack_symbols().find(|&symbol| pda.stack_name(symbol) != stack(&[symbol])) {
        let (old, new) = (shown(pda.stack_name(symbol)), shown(stack(&[symbol])));
        caveats.push(format!(
            "jflap files have single characters on a stack that starts as Z, so some change: {old} becomes {new}"
        ));
    }

    let drawing = Drawing::new(&names, start, &is_final, moves.iter().map(|it| (it.0, it.2)), positions)?;
    for field in moves.iter_mut().flat_map(|it| &mut it.1) {
        *field = escape(field)?;
    }
    begin("pda", sink);
    drawing.write(sink);
    for (from, fields, to) in &moves {
        begin_transition(*from, *to, sink);
        ["read", "pop", "push"].into_iter().zip(fields).for_each(|(name, text)| element(name, text, sink));
        sink.line("\t\t</transition>");
    }
    sink.line("\t</automaton>");
    Ok(caveats)
}
