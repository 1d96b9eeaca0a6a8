//! Choosing a scan kernel from the shape of the minimal DFA.

use kleene_automata::StateId;
use kleene_automata::search::table::SKIP;
use kleene_automata::search::{Fingerprint, Goal, Table, frequency, rereads};
use kleene_syntax::ByteSet;

/// How a scan kernel gets from state to state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// A block of code for each state. Fast where the branches predict.
    Branch,
    /// A table loop, left only for the states that have a vector loop.
    Skip,
}

/// The plan of a scan kernel.
#[derive(Clone, Debug)]
pub struct Shape {
    /// How it gets from state to state.
    pub style: Style,
    /// Why.
    pub reason: &'static str,
    /// What the idle states look for with a vector loop.
    pub lead: Option<Fingerprint>,
    /// The other states with a vector loop, and the bytes they stay on.
    pub loops: Vec<(StateId, ByteSet)>,
    /// Whether listing the matches can read the same text over and over. It is not worked out for a DFA of more than
    /// [`BRANCH_STATES`](Shape::BRANCH_STATES), where that would take too long.
    pub rereads: bool,
}

const MAX_LOOPS: usize = 32;
/// A lead that passes more positions than this is not worth leaving the table loop for.
const USEFUL_LEAD: f32 = 0.06;

impl Shape {
    /// Up to this many states, branches are chosen where they should predict. Each state takes about 50 µs to compile.
    pub const BRANCH_STATES: usize = 160;
    /// The most states that [`Style::Branch`] takes.
    pub const MAX_BRANCH_STATES: usize = 2_000;

    /// Plans the kernel for `table`, in `style` if one is given. Every match starts with `lead`. If `rarely_entered`,
    /// the caller finds the candidates.
    pub fn choose(table: &Table, lead: Option<Fingerprint>, rarely_entered: bool, style: Option<Style>) -> Shape {
        let search = table.search();
        let lead = lead.filter(|lead| !search.anchored && !search.nullable && lead.rate < USEFUL_LEAD);
        let calm = |&start: &StateId| search.loop_bytes(start).is_some_and(|stay| frequency(!stay) < USEFUL_LEAD);
        let lists = search.goal == Goal::Spans && !search.anchored && !search.nullable;
        let rereads = lists && search.dfa.len() <= Shape::BRANCH_STATES && rereads(search);
        let (style, reason) = if let Some(style) = style {
            (style, "it was asked for")
        } else if search.dfa.len() > Shape::BRANCH_STATES {
            (Style::Skip, "there are too many states for a block each")
        } else if search.anchored {
            (Style::Branch, "an anchored search follows few paths")
        } else if rarely_entered || lead.is_some() || search.dfa.starts().iter().all(calm) {
            (Style::Branch, "the search is mostly idle, so its branches predict")
        } else if rereads {
            (
                Style::Branch,
                "a search can read far past its match, and only a block of its own has a vector loop for that",
            )
        } else {
            (Style::Skip, "branches would follow the text and mispredict")
        };
        let worthwhile = |&(state, _): &(StateId, ByteSet)| match style {
            _ if search.is_idle(state) && lead.is_some() => false,
            Style::Branch => true,
            Style::Skip => table.id(state) & SKIP != 0,
        };
        let looping = search.dfa.states().filter_map(|state| Some((state, search.loop_bytes(state)?)));
        let loops = looping.filter(worthwhile).take(MAX_LOOPS).collect();
        Shape { style, reason, lead, loops, rereads }
    }
}
