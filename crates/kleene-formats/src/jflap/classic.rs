//! JFLAP 4 to 7.1, in which `<type>` names the kind and states and transitions are listed side by side.

use kleene_automata::Budget;
use kleene_automata::finite::EPSILON;
use kleene_syntax::{Class, Letter};
use rustc_hash::FxHashSet;

use super::xml::Element;
use super::{NO_START, Reader, characters, expression};
use crate::draft::{Clash, Kind};
use crate::error::{Result, shown};
use crate::states::Key;
use crate::{Document, Format, Model};

pub fn read(root: &Element, mut reader: Reader, budget: Budget) -> Result<Document> {
    let type_ = root.need("type")?;
    // Version 4 has no wrapper.
    let body = root.child("automaton").unwrap_or(root);
    let kind = match type_.text.trim() {
        "fa" => Kind::Nfa,
        "moore" => Kind::Moore,
        "mealy" => Kind::Mealy,
        "re" => {
            let element = root.need("expression")?;
            let term = expression::parse(&element.text, element.line, &mut reader.draft.warnings);
            return Ok(reader.finish(Model::Term(term.map_err(|error| error.on(element.line))?), Format::Jflap));
        }
        "pda" => return super::pda::read(body, budget),
        "turing" | "turingbb" => return super::machine::read(root, body),
        "grammar" => return super::grammar::read(root, budget),
        name => {
            let known = "automata, Moore and Mealy machines, expressions, grammars and Turing machines";
            return Err(type_.error(format!("of JFLAP's files only {known} are read, not {}", shown(name))));
        }
    };
    for element in super::diagram::states(body) {
        state(&mut reader, element, kind)?;
    }
    if reader.draft.starts.is_empty() {
        return Err(body.error(NO_START));
    }
    let mut after_ranges = Vec::new();
    for element in body.all("transition") {
        let (from, to) = (reader.state(element.need("from")?)?, reader.state(element.need("to")?)?);
        let (label, line) = element.child("read").map_or(("", element.line), |read| (&read.text, read.line));
        if kind == Kind::Nfa && range(&mut reader, from, label, to, line) {
            after_ranges.push((to, line));
            continue;
        }
        reader.doubt_label(label, line);
        if kind == Kind::Nfa {
            reader.add_path(from, &characters(label), to, line);
        } else {
            // A transducer takes one step for a whole label, so that is one letter.
            reader.add_path(from, &[label][..usize::from(!label.is_empty())], to, line);
        }
        if kind == Kind::Mealy {
            reader.draft.edge_outputs.push(element.text_of("transout").unwrap_or("").into());
        }
    }
    let draft = &mut reader.draft;
    let silent: FxHashSet<Key> = draft.edges.iter().filter(|edge| edge.1 == EPSILON).map(|edge| edge.0).collect();
    if let Some(&(_, line)) = after_ranges.iter().find(|(to, _)| silent.contains(to)) {
        draft
            .warnings
            .add(line, "the ε-moves after this range are taken, though JFLAP 7.1's run by closure skips them");
    }
    let model = if kind == Kind::Nfa {
        if draft.accepting.is_empty() {
            draft.warnings.add(body.line, "no state is final, so nothing is accepted");
        }
        Model::Automaton(draft.automaton(budget)?)
    } else {
        Model::Transducer(draft.transducer(kind == Kind::Moore, Clash::KeepFirst, body.line, budget)?)
    };
    Ok(reader.finish(model, Format::Jflap))
}

fn state(reader: &mut Reader, element: &Element, kind: Kind) -> Result<()> {
    let id = element.attribute("id").ok_or_else(|| element.error("this state has no id"))?;
    let state = reader.add_state(id, element.attribute("name"), Some(element), element.line)?;
    let draft = &mut reader.draft;
    if let Some(initial) = element.child("initial") {
        if draft.starts.pop().is_some() {
            draft.warnings.add(initial.line, "JFLAP has one initial state, so this one replaces the one before");
        }
        draft.starts.push(state);
    }
    if element.child("final").is_some() {
        draft.accepting.push(state);
    }
    if kind == Kind::Moore {
        draft.state_outputs.insert(state, element.text_of("output").unwrap_or("").into());
    }
    Ok(())
}

/// Adds the edge if the label is a range. JFLAP takes the first and third characters after a `[` and no others.
fn range(reader: &mut Reader, from: Key, label: &str, to: Key, line: usize) -> bool {
    let Some((_, inside)) = label.split_once('[') else { return false };
    let draft = &mut reader.draft;
    let Some((first, last)) = inside.chars().next().zip(inside.chars().nth(2)) else {
        draft
            .warnings
            .add(line, format!("{} is read literally; JFLAP takes a `[` for a range and fails", shown(label)));
        return false;
    };
    let exact = format!("[{first}-{last}]");
    if label != exact {
        draft.warnings.add(line, format!("the label {} is read as {}, as JFLAP does", shown(label), shown(&exact)));
    }
    let (first, last) = (first as u32, last as u32);
    let halves = [(first, last.min(0xD7FF)), (first.max(0xE000), last)];
    match Letter::of_class(Class::of(halves.into_iter().filter(|(first, last)| first <= last).collect::<Vec<_>>())) {
        Some(letter) => {
            let label = draft.letter(letter, line);
            draft.edge(from, label, to, line);
        }
        None => draft.warnings.add(line, format!("the range {} runs backwards and matches nothing", shown(exact))),
    }
    true
}
