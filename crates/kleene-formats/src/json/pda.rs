//! The `pda` object.

use kleene_automata::Budget;
use kleene_grammar::{Acceptance, Pda, StackSymbol};
use kleene_syntax::Letter;

use super::node::Node;
use super::object::{Object, name_of};
use super::write::{BY_LINES, array, head, key, letter, list, names, string};
use crate::draft::is_epsilon;
use crate::error::Result;
use crate::pda_draft::PdaDraft;
use crate::sink::Sink;
use crate::{Document, Format, Model};

const KEYS: &[&str] =
    &["alphabet", "states", "stack_alphabet", "start", "accept", "acceptance", "initial_stack", "transitions"];
const ACCEPTANCES: &[(&str, Acceptance)] = &[
    ("final_state", Acceptance::FinalState),
    ("empty_stack", Acceptance::EmptyStack),
    ("final_state_and_empty_stack", Acceptance::Both),
    ("both", Acceptance::Both),
];

pub fn read<'t>(object: &Object<'t>, budget: Budget) -> Result<Document> {
    let mut draft = PdaDraft::default();
    let (states, symbols) = (object.declared("states")?, object.declared("stack_alphabet")?);
    let state = |draft: &mut PdaDraft, node: Node<'t>| Ok(draft.builder.state(&states.name(node)?));
    let stack = |draft: &mut PdaDraft, node: Node<'t>| -> Result<Vec<StackSymbol>> {
        let nodes = if node.raw == "\"\"" { Vec::new() } else { node.array("a list of stack symbols")? };
        let nodes = nodes.into_iter().filter(|node| node.raw != "\"\"");
        Ok(draft.stack(nodes.map(|node| symbols.name(node)).collect::<Result<Vec<_>>>()?))
    };
    object.items("states")?.into_iter().try_for_each(|node| state(&mut draft, node).map(drop))?;
    object.get("stack_alphabet").map(|node| stack(&mut draft, node)).transpose()?;
    let letters = object.items("alphabet")?.into_iter().map(Node::letter).collect::<Result<_>>()?;
    draft.alphabet = object.get("alphabet").map(|_| letters);
    let start = state(&mut draft, object.need("start")?)?;
    let acceptance = object.get("acceptance").map(|node| node.choice(ACCEPTANCES)).transpose()?.unwrap_or_default();
    if acceptance != Acceptance::EmptyStack {
        object.need("accept")?;
    }
    for node in object.items("accept")? {
        let state: Result<_> = state(&mut draft, node);
        draft.builder.accept(state?);
    }
    let initial = match object.get("initial_stack") {
        Some(node) if !node.is_array() && node.raw != "\"\"" => draft.stack([symbols.name(node)?]),
        node => node.map(|node| stack(&mut draft, node)).transpose()?.unwrap_or_default(),
    };
    for node in object.need("transitions")?.array("a list of transitions")? {
        let [from, read, pop, to, push] = node.tuple("[from, read, [pop], to, [push]]")?;
        let is_letter = |name: &str| draft.alphabet.iter().flatten().any(|letter| *letter == Letter::named(name));
        let read = match read.text("") {
            Ok(name) if name.is_empty() || is_epsilon(&name) && !is_letter(&name) => Vec::new(),
            _ => read.one_or_more()?.into_iter().map(Node::letter).collect::<Result<_>>()?,
        };
        let ends = [state(&mut draft, from)?, state(&mut draft, to)?];
        let (pop, push) = (stack(&mut draft, pop)?, stack(&mut draft, push)?);
        draft.transition(ends, read, [&pop, &push], node.line);
    }
    let pda = draft.finish(start, initial, acceptance, budget)?;
    Ok(Document::new(Model::Pda(pda), Format::Json, object.unknown_keys(KEYS)))
}

pub fn write(pda: &Pda, sink: &mut Sink) {
    let stack = |symbols: &[StackSymbol]| array(symbols.iter().map(|&symbol| string(pda.stack_name(symbol))));
    names("states", pda.states().map(|state| pda.name(state)), head("pda", Some(pda.letters()), sink));
    names("stack_alphabet", pda.stack_symbols().map(|symbol| pda.stack_name(symbol)), sink);
    key("start", sink).put(&string(pda.name(pda.start())));
    names("accept", pda.states().filter(|&state| pda.is_accepting(state)).map(|state| pda.name(state)), sink);
    key("acceptance", sink).put(&name_of(pda.acceptance(), ACCEPTANCES));
    key("initial_stack", sink).put(&stack(pda.initial_stack()));
    list(key("transitions", sink), BY_LINES, pda.transitions().iter(), |sink, it| {
        let read = match it.read[..] {
            [] => string(""),
            [only] => letter(pda.letters().get(only)),
            _ => array(it.read.iter().map(|&symbol| letter(pda.letters().get(symbol)))),
        };
        let (from, to) = (string(pda.name(it.from)), string(pda.name(it.to)));
        sink.put(&array([from, read, stack(&it.pop), to, stack(&it.push)].into_iter()));
    });
}
