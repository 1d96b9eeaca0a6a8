//! JFLAP's Turing machines, with building blocks and variables flattened so that every step is one of JFLAP's.
//!
//! A state of the flat machine is a path through the blocks and the values of the variables. Entering a block is no
//! step: the block has the transitions of its innermost initial state, and where those fail, of the blocks around it.

use kleene_automata::StateId;
use kleene_tm::{Acceptance, Action, MachineBuilder, Read, Role, Symbol, Write};
use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::{BLANK, Block, Blocks, Edge, Pattern};
use super::diagram::Drawing;
use super::write::{begin, begin_transition, escape};
use super::xml::Element;
use crate::error::{Result, Warnings};
use crate::machines::cases::{Allowance, by_precedence};
use crate::machines::export::{Case, Export};
use crate::sink::Sink;
use crate::{Document, Extras, Format, Model};

/// JFLAP's own limit.
const MOST_TAPES: usize = 5;

/// In order, the variables that have a value.
type Values = Vec<(char, char)>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    /// From the outermost inwards, a block and one of its states.
    path: Vec<(usize, usize)>,
    values: Values,
}

pub fn read(root: &Element, body: &Element) -> Result<Document> {
    let tapes = match root.child("tapes").or(body.child("tapes")) {
        None => 1,
        Some(count) => (count.text.trim().parse().ok().filter(|tapes| (1..=MOST_TAPES).contains(tapes)))
            .ok_or_else(|| count.error(format!("JFLAP has from 1 to {MOST_TAPES} tapes")))?,
    };
    let mut warnings = Warnings::default();
    let blocks = Blocks::read(body, tapes, &mut warnings)?;
    let (top, diagram) = (blocks.len() - 1, &blocks[blocks.len() - 1].diagram);
    let actions = || blocks.iter().flat_map(|block| &block.edges).flatten().flat_map(|edge| &edge.actions);
    let mut flat = Flattener {
        blocks: &blocks,
        builder: MachineBuilder::new(tapes, &BLANK.to_string()),
        written: actions().filter_map(|action| action.1).collect(),
        places: Vec::new(),
        numbers: FxHashMap::default(),
        allowance: Allowance::default(),
        warnings,
    };
    (0..diagram.states.len()).for_each(|state| _ = flat.state(Place { path: vec![(top, state)], values: Vec::new() }));
    let mut next = 0;
    while next < flat.places.len() {
        flat.add_transitions(next as StateId, next >= diagram.states.len()).map_err(|error| error.on(body.line))?;
        next += 1;
    }
    let positions = diagram.positions().filter(|_| next == diagram.states.len());
    let model = Model::Machine(flat.builder.build(diagram.start as StateId));
    Ok(Document { positions, ..Document::new(model, Format::Jflap, flat.warnings) })
}

struct Flattener<'b> {
    blocks: &'b [Block<'b>],
    builder: MachineBuilder,
    /// What some transition writes. The value of any other variable does not matter.
    written: FxHashSet<char>,
    places: Vec<Place>,
    numbers: FxHashMap<Place, StateId>,
    allowance: Allowance,
    warnings: Warnings,
}

impl Flattener<'_> {
    fn state(&mut self, mut place: Place) -> StateId {
        let state = |&(block, state): &(usize, usize)| &self.blocks[block].diagram.states[state];
        let accepts = place.path.len() == 1 && state(&place.path[0]).is_final;
        if accepts {
            place.values.clear();
        }
        *self.numbers.entry(place).or_insert_with_key(|place| {
            let clipped = |name: &'_ str| name[..name.floor_char_boundary(40)].to_string();
            let mut name = match &place.path[..] {
                [only] if place.values.is_empty() => state(only).name.clone(),
                path => path.iter().map(|step| clipped(&state(step).name)).collect::<Vec<_>>().join("."),
            };
            name.extend(place.values.iter().map(|(variable, value)| format!("[{variable}={value}]")));
            let id = self.builder.fresh_state(&name);
            self.builder.role(id, if accepts { Role::Accept } else { Role::Plain });
            self.places.push(place.clone());
            id
        })
    }

    fn symbol(&mut self, symbol: char) -> Symbol {
        self.builder.symbol(symbol.encode_utf8(&mut [0; 4]))
    }

    fn add_transitions(&mut self, from: StateId, is_copy: bool) -> Result<()> {
        let (blocks, Place { mut path, values }) = (self.blocks, self.places[from as usize].clone());
        while let Some(inner) = path.last().and_then(|&(block, state)| blocks[block].inner[state]) {
            path.push((inner, blocks[inner].diagram.start));
        }
        let mut cases = Vec::new();
        for (level, &(block, state)) in path.iter().enumerate().rev() {
            let edges = &blocks[block].edges[state];
            for edge in edges {
                let is_any = |action: &&(Pattern, _, _)| matches!(action.0, Pattern::Any);
                let negates = matches!(edge.actions[0].0, Pattern::Not(_));
                let rank = if negates { MOST_TAPES + 1 } else { edge.actions.iter().filter(is_any).count() };
                if rank == 1 && edge.actions.len() == 1 && edges.len() > 1 {
                    let doubt =
                        "this `~` is taken only where the state's other transitions fail; JFLAP may take it first";
                    self.warnings.add(edge.line, doubt);
                }
                for (actions, values) in self.cases(edge, &values) {
                    if is_copy || path.len() > 1 {
                        self.allowance.spend(4 + path.len() + values.len())?;
                    }
                    let to = Place { path: [&path[..level], &[(block, edge.to)]].concat(), values };
                    cases.push(((path.len() - level) * (MOST_TAPES + 2) + rank, actions, to));
                }
            }
        }
        for (actions, to) in by_precedence(cases, &mut self.allowance)? {
            let to = self.state(to);
            self.builder.transition(from, actions, to);
        }
        Ok(())
    }

    /// The actions of each transition that an edge stands for, with the variables' values after it.
    fn cases(&mut self, edge: &Edge, values: &[(char, char)]) -> Vec<(Vec<Action>, Values)> {
        let bindings = match &edge.actions[0].0 {
            Pattern::Bind(symbols, variable) => symbols.iter().map(|&symbol| Some((*variable, symbol))).collect(),
            _ => vec![None],
        };
        let case = |binding: Option<(char, char)>| {
            let mut values = values.to_vec();
            if let Some(binding) = binding.filter(|binding| self.written.contains(&binding.0)) {
                values.retain(|value| value.0 != binding.0);
                values.insert(values.partition_point(|value| value.0 < binding.0), binding);
            }
            let action = |(pattern, write, movement): &(Pattern, Option<char>, _)| {
                let read = match *pattern {
                    Pattern::Symbol(symbol) => Read::Symbol(self.symbol(symbol)),
                    Pattern::Any => Read::Except(Vec::new()),
                    Pattern::Not(symbol) => Read::Except(vec![self.symbol(symbol)]),
                    Pattern::Bind(..) => Read::Symbol(self.symbol(binding.map_or(BLANK, |binding| binding.1))),
                };
                let write = write.map(|name| values.iter().find(|value| value.0 == name).map_or(name, |value| value.1));
                Action {
                    read,
                    write: write.map_or(Write::Same, |symbol| Write::Symbol(self.symbol(symbol))),
                    movement: *movement,
                }
            };
            (edge.actions.iter().map(action).collect(), values)
        };
        bindings.into_iter().map(case).collect()
    }
}

pub fn write(model: &Model, extras: Extras, sink: &mut Sink) -> Result<Vec<String>> {
    let mut export = Export::new(model, extras, Format::Jflap, MOST_TAPES)?;
    let (machine, tapes) = (export.machine, export.machine.tapes());
    export.drop_input();
    export.accept_on_entry()?;
    // JFLAP honours wildcards only in a deterministic machine, and there tries `!x` after the state's other transitions.
    let is_deterministic = machine.is_deterministic();
    let unnamed = |others: &[Symbol], cases: &[Case]| {
        let named: FxHashSet<_> = cases.iter().map(|case| &case.0[0].read).collect();
        others.iter().copied().filter(|&other| !named.contains(&Read::Symbol(other))).collect::<Vec<_>>()
    };
    export.without_wildcards(|others, cases| {
        is_deterministic && (others.is_empty() || tapes == 1 && unnamed(others, cases).len() < 2)
    })?;
    export.rename_symbols(Some(BLANK), |c| !"~!}".contains(c))?;
    export.rename_states(|c| !matches!(c, '\u{FFFE}' | '\u{FFFF}'));
    if machine.acceptance() == Acceptance::Never {
        export.caveat("accept or reject, so where the machine halts it rejects");
    }
    let edges = (0..).zip(&export.rules).flat_map(|(from, cases)| cases.iter().map(move |case| (from, case.1)));
    let drawing = Drawing::new(&export.names, machine.start(), &export.is_accepting, edges, extras.positions)?;
    let symbols = export.symbols.iter().map(|name| escape(name)).collect::<Result<Vec<_>>>()?;
    let symbol = |symbol: Symbol| if symbol == 0 { String::new() } else { symbols[symbol as usize].clone() };

    begin("turing", sink);
    if tapes > 1 {
        sink.line(&format!("\t<tapes>{tapes}</tapes>"));
    }
    drawing.write(sink);
    for (from, cases) in (0..).zip(&export.rules) {
        for (actions, to) in cases {
            begin_transition(from, *to, sink);
            for (tape, action) in (1..).zip(actions) {
                let read = match &action.read {
                    Read::Symbol(only) => symbol(*only),
                    Read::Except(others) if others.is_empty() => "~".into(),
                    Read::Except(others) => {
                        format!("!{}", symbols[*unnamed(others, cases).first().unwrap_or(&others[0]) as usize])
                    }
                };
                let write = match (action.write, &action.read) {
                    (Write::Symbol(written), _) | (Write::Same, &Read::Symbol(written)) => symbol(written),
                    (Write::Same, _) => "~".into(),
                };
                let attribute = if tapes > 1 { format!(" tape=\"{tape}\"") } else { String::new() };
                for (name, text) in
                    [("read", &*read), ("write", &write), ("move", crate::text::move_letter(action.movement))]
                {
                    sink.line(&match text {
                        "" => format!("\t\t\t<{name}{attribute}/>"),
                        _ => format!("\t\t\t<{name}{attribute}>{text}</{name}>"),
                    });
                }
            }
            sink.line("\t\t</transition>");
        }
    }
    sink.line("\t</automaton>");
    Ok(export.caveats)
}
