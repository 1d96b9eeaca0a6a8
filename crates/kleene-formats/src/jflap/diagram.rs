//! The states of a pushdown automaton or Turing machine as JFLAP lists them, read and written.

use kleene_automata::StateId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::NO_START;
use super::write::{begin_state, escape, layout};
use super::xml::Element;
use crate::error::{Result, Warnings, shown};
use crate::sink::Sink;
use crate::view::Renamed;

pub struct Diagram<'x> {
    pub states: Vec<State<'x>>,
    pub start: usize,
    /// Each transition with the states that it joins.
    pub transitions: Vec<(usize, &'x Element, usize)>,
}

pub struct State<'x> {
    /// Distinct from the others'.
    pub name: String,
    pub is_final: bool,
    pub element: &'x Element,
}

pub fn states(body: &Element) -> impl Iterator<Item = &Element> {
    body.children.iter().filter(|child| child.name == "state" || child.name == "block")
}

impl<'x> Diagram<'x> {
    pub fn read(body: &'x Element, warnings: &mut Warnings) -> Result<Diagram<'x>> {
        let (mut by_id, mut names, mut start, mut seen) =
            (FxHashMap::default(), Vec::new(), None, FxHashSet::default());
        for (index, element) in states(body).enumerate() {
            let id = element.attribute("id").ok_or_else(|| element.error("this state has no id"))?.trim();
            if by_id.insert(id, index).is_some() {
                return Err(element.error(format!("two states have the id {}", shown(id))));
            }
            let name = element.attribute("name").map_or_else(|| format!("q{id}"), String::from);
            // Building blocks are called after their files, so they often share a name.
            if !seen.insert(name.clone()) && element.name == "state" {
                warnings.add(element.line, format!("two states are called {}; this one gets a number", shown(&name)));
            }
            names.push(name);
            if element.child("initial").is_some() && start.replace(index).is_some() {
                warnings.add(element.line, "JFLAP has one initial state, so this one replaces the one before");
            }
        }
        let names = Renamed::new(names.iter().map(String::as_str), |_| true, |name| format!("{name}."));
        let state = |(index, element): (u32, &'x Element)| State {
            name: names.get(index).into(),
            is_final: element.child("final").is_some(),
            element,
        };
        let end = |id: &Element| {
            by_id
                .get(id.text.trim())
                .copied()
                .ok_or_else(|| id.error(format!("no state has the id {}", shown(id.text.trim()))))
        };
        let transitions = body.all("transition").map(|it| Ok((end(it.need("from")?)?, it, end(it.need("to")?)?)));
        Ok(Diagram {
            states: (0..).zip(states(body)).map(state).collect(),
            start: start.ok_or_else(|| body.error(NO_START))?,
            transitions: transitions.collect::<Result<_>>()?,
        })
    }

    pub fn positions(&self) -> Option<Vec<(f32, f32)>> {
        self.states.iter().map(|state| super::position(state.element)).collect()
    }
}

/// The states that are to be written.
pub struct Drawing<'a> {
    names: Vec<String>,
    start: StateId,
    is_final: &'a [bool],
    positions: Vec<(f32, f32)>,
}

impl<'a> Drawing<'a> {
    pub fn new(
        names: &[String],
        start: StateId,
        is_final: &'a [bool],
        edges: impl Iterator<Item = (StateId, StateId)>,
        positions: Option<&[(f32, f32)]>,
    ) -> Result<Drawing<'a>> {
        let mut targets = vec![Vec::new(); names.len()];
        edges.for_each(|(from, to)| targets[from as usize].push(to));
        let positions = layout(names.len(), &[start], 0, positions, |state| targets[state as usize].clone());
        Ok(Drawing { names: names.iter().map(|name| escape(name)).collect::<Result<_>>()?, start, is_final, positions })
    }

    pub fn write(&self, sink: &mut Sink) {
        sink.line("\t<automaton>");
        for ((id, name), (&position, &is_final)) in (0..).zip(&self.names).zip(self.positions.iter().zip(self.is_final))
        {
            begin_state(id, name, position, id == self.start, sink);
            if is_final {
                sink.line("\t\t\t<final/>");
            }
            sink.line("\t\t</state>");
        }
    }
}
