//! JFLAP 8, in which everything is a `<structure type=…>` and the alphabet is declared.

use kleene_automata::Budget;
use rustc_hash::FxHashMap;

use super::xml::Element;
use super::{NO_START, Reader};
use crate::draft::is_epsilon;
use crate::error::{Result, shown};
use crate::{Document, Format, Model};

fn part<'e>(parent: &'e Element, type_: &str) -> Option<&'e Element> {
    parent.all("structure").find(|child| child.attribute("type") == Some(type_))
}

pub fn read(root: &Element, mut reader: Reader, budget: Budget) -> Result<Document> {
    let (mut graph, mut body) = (root, root);
    while matches!(body.attribute("type"), Some("editor_panel" | "transition_graph")) {
        (graph, body) = (body, body.need("structure")?);
    }
    let other = |what: &str| {
        Err(body.error(format!("this JFLAP 8 file holds {what}; those are read only from JFLAP 4 to 7.1")))
    };
    match body.attribute("type").unwrap_or("") {
        "fsa" => {}
        "pda" => return other("a pushdown automaton"),
        "grammar" => return other("a grammar"),
        name if name.contains("turing") || name.contains("tm") => return other("a Turing machine"),
        name => {
            return Err(body.error(format!("of JFLAP 8's files only finite automata are read, not {}", shown(name))));
        }
    }
    let members = |type_| part(body, type_).into_iter().flat_map(|part| &part.children);
    let points = graph.all("state_point_map").flat_map(|map| &map.children);
    let points: FxHashMap<_, _> =
        points.filter_map(|entry| Some((entry.text_of("state")?.trim(), entry.child("point")?))).collect();
    for state in members("state_set") {
        let id = state.need("id")?.text.trim();
        reader.add_state(id, state.text_of("name"), points.get(id).copied(), state.line)?;
    }
    let states =
        |type_| members(type_).filter(|state| !state.children.is_empty()).map(|state| reader.state(state.need("id")?));
    (reader.draft.starts, reader.draft.accepting) =
        (states("start_state").collect::<Result<_>>()?, states("final_states").collect::<Result<_>>()?);
    if reader.draft.starts.is_empty() {
        return Err(body.error(NO_START));
    }
    let mut lengths = Vec::new();
    for symbol in members("input_alph").filter(|symbol| !symbol.text.is_empty()) {
        reader.draft.named(&symbol.text, symbol.line);
        lengths.push(symbol.text.len());
    }
    lengths.sort_unstable_by(|a, b| b.cmp(a));
    lengths.dedup();
    for transition in members("transition_set") {
        let end = |name| reader.state(transition.need(name)?.need("id")?);
        let (from, to) = (end("from")?, end("to")?);
        let (label, line) = transition.child("input").map_or(("", transition.line), |input| (&input.text, input.line));
        let label = if is_epsilon(label) && reader.draft.find(label).is_none() { "" } else { label };
        reader.doubt_label(label, line);
        let letters = symbols(&reader, &lengths, label);
        reader.add_path(from, &letters, to, line);
    }
    let model = Model::Automaton(reader.draft.automaton(budget)?);
    Ok(reader.finish(model, Format::Jflap8))
}

/// Cuts a label into the alphabet's symbols, longest first. Spaces that are not symbols only part them.
fn symbols<'l>(reader: &Reader, lengths: &[usize], mut label: &'l str) -> Vec<&'l str> {
    let mut symbols = Vec::new();
    while let Some(first) = label.chars().next() {
        let known =
            lengths.iter().find_map(|&length| label.get(..length).filter(|name| reader.draft.find(name).is_some()));
        let (symbol, rest) = label.split_at(known.map_or(first.len_utf8(), str::len));
        if known.is_some() || first != ' ' {
            symbols.push(symbol);
        }
        label = rest;
    }
    symbols
}
