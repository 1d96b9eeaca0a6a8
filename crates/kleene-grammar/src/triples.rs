//! Triples `[p A q]`: what `A` derives on the way from state `p` to state `q`.
//!
//! This is the one construction behind intersecting with an automaton, turning a pushdown automaton into a grammar, and
//! finding the trees of an ambiguous word. It is Earley's algorithm with states for positions, so only productive triples
//! are made, and it is cubic in the states however long the bodies are. The first way to an item or a triple uses only
//! older ones, so following first ways always ends.

use kleene_automata::finite::Letters;
use kleene_automata::{Budget, StateId};
use rustc_hash::FxHashMap;

use crate::draft::Draft;
use crate::{Built, Meter, Nonterminal, Symbol};

/// Rules that depend on a state.
pub(crate) trait System<'a> {
    /// The rules of `head` in `state`: a label, the state in which the body begins, and the body.
    fn rules(&self, state: StateId, head: Nonterminal) -> impl Iterator<Item = (u32, StateId, &'a [Symbol])>;

    /// Where a terminal leads.
    fn step(&self, state: StateId, terminal: u32) -> impl Iterator<Item = StateId>;
}

pub(crate) struct Triple {
    pub from: StateId,
    pub head: Nonterminal,
    pub to: StateId,
    /// The items that complete it.
    pub items: Vec<u32>,
}

/// The beginning of a body, and the state that it leads to.
pub(crate) struct Item<'a> {
    pub label: u32,
    /// An item one symbol shorter, and that symbol, a nonterminal being a triple. None if nothing is read yet.
    pub ways: Vec<(u32, Symbol)>,
    call: u32,
    /// The item with which this use of the rule began.
    origin: u32,
    rest: &'a [Symbol],
    state: StateId,
}

/// A nonterminal that is wanted in a state.
struct Call {
    from: StateId,
    head: Nonterminal,
    waiting: Vec<u32>,
    triples: Vec<u32>,
}

pub(crate) struct Forest<'a> {
    pub triples: Vec<Triple>,
    pub items: Vec<Item<'a>>,
    /// The triples of the start symbol from the start states.
    pub roots: Vec<u32>,
    pub meter: Meter,
    calls: Vec<Call>,
    call_numbers: FxHashMap<(StateId, Nonterminal), u32>,
    item_numbers: FxHashMap<(u32, usize, StateId), u32>,
}

const ITEM_BYTES: usize = 224;

impl<'a> Forest<'a> {
    pub fn new(system: &impl System<'a>, starts: &[StateId], start: Nonterminal, budget: Budget) -> Built<Forest<'a>> {
        let (triples, items, roots, calls, call_numbers, item_numbers) = Default::default();
        let mut forest = Forest { triples, items, roots, meter: Meter::new(budget), calls, call_numbers, item_numbers };
        let roots = starts.iter().map(|&state| forest.call(system, state, start)).collect::<Built<Vec<_>>>()?;
        let (mut triple_numbers, mut next) = (FxHashMap::default(), 0);
        while let Some(&Item { call, rest, state, .. }) = forest.items.get(next as usize) {
            match rest.first() {
                Some(&Symbol::Terminal(terminal)) => {
                    system.step(state, terminal).try_for_each(|to| forest.advance(next, rest[0], to))?;
                }
                Some(&Symbol::Nonterminal(child)) => {
                    let callee = forest.call(system, state, child)?;
                    forest.calls[callee].waiting.push(next);
                    for triple in forest.calls[callee].triples.clone() {
                        forest.advance(next, Symbol::Nonterminal(triple), forest.triples[triple as usize].to)?;
                    }
                }
                None => {
                    let triple = *triple_numbers.entry((call, state)).or_insert(forest.triples.len() as u32);
                    if triple as usize == forest.triples.len() {
                        let Call { from, head, waiting, triples } = &mut forest.calls[call as usize];
                        forest.triples.push(Triple { from: *from, head: *head, to: state, items: Vec::new() });
                        triples.push(triple);
                        for item in waiting.clone() {
                            forest.advance(item, Symbol::Nonterminal(triple), state)?;
                        }
                    }
                    forest.triples[triple as usize].items.push(next);
                }
            }
            next += 1;
        }
        forest.roots = roots.iter().flat_map(|&call| &forest.calls[call].triples).copied().collect();
        Ok(forest)
    }

    fn call(&mut self, system: &impl System<'a>, from: StateId, head: Nonterminal) -> Built<usize> {
        let call = *self.call_numbers.entry((from, head)).or_insert(self.calls.len() as u32);
        if call as usize == self.calls.len() {
            self.calls.push(Call { from, head, waiting: Vec::new(), triples: Vec::new() });
            for (label, state, rest) in system.rules(from, head) {
                self.meter.spend(ITEM_BYTES, 16)?;
                self.items.push(Item { label, ways: Vec::new(), call, origin: self.items.len() as u32, rest, state });
            }
        }
        Ok(call as usize)
    }

    fn advance(&mut self, before: u32, symbol: Symbol, state: StateId) -> Built<()> {
        let Item { label, call, origin, rest, .. } = self.items[before as usize];
        let item = *self.item_numbers.entry((origin, rest.len(), state)).or_insert(self.items.len() as u32) as usize;
        if item == self.items.len() {
            self.meter.spend(ITEM_BYTES, 0)?;
            self.items.push(Item { label, ways: Vec::new(), call, origin, rest: &rest[1..], state });
        }
        self.items[item].ways.push((before, symbol));
        self.meter.spend(48, 32)
    }

    /// The grammar of the roots that `is_wanted`, with only the triples they reach. The beginning of a body gets a
    /// nonterminal of its own if there are several ways through it.
    pub fn grammar(
        &self,
        terminals: Letters,
        is_wanted: impl Fn(&Triple) -> bool,
        name: impl Fn(&Triple) -> String,
    ) -> Built {
        let mut draft = Draft::new(terminals, self.meter.budget);
        draft.meter = self.meter;
        let roots: Vec<u32> =
            self.roots.iter().copied().filter(|&root| is_wanted(&self.triples[root as usize])).collect();
        let mut writer = Writer { draft, made: FxHashMap::default(), todo: Vec::new() };
        let start = writer.draft.fresh("S");
        let hint = |triple: u32| name(&self.triples[triple as usize]);
        for root in roots {
            let body = vec![writer.symbol(Node::Triple(root), || hint(root))];
            writer.draft.rule(start, body, 1.0);
        }
        let mut next = 0;
        while let Some(&(node, head)) = writer.todo.get(next) {
            next += 1;
            let items = match &node {
                Node::Triple(triple) => &self.triples[*triple as usize].items[..],
                Node::Item(item) => std::slice::from_ref(item),
            };
            for ways in items.iter().map(|&item| &self.items[item as usize].ways) {
                if ways.is_empty() {
                    writer.draft.rule(head, Vec::new(), 1.0);
                }
                for mut way in ways {
                    let mut body = Vec::new();
                    loop {
                        body.push(way.1.nonterminal().map_or(way.1, |at| writer.symbol(Node::Triple(at), || hint(at))));
                        match &self.items[way.0 as usize].ways[..] {
                            [] => break,
                            [only] => way = only,
                            _ => break body.push(writer.symbol(Node::Item(way.0), || "Part".into())),
                        }
                    }
                    body.reverse();
                    writer.draft.rule(head, body, 1.0);
                    writer.draft.check()?;
                }
            }
        }
        Ok(writer.draft.finish(start))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Triple(u32),
    Item(u32),
}

/// Gives a node its nonterminal when it is first used.
struct Writer {
    draft: Draft,
    made: FxHashMap<Node, Nonterminal>,
    todo: Vec<(Node, Nonterminal)>,
}

impl Writer {
    fn symbol(&mut self, node: Node, hint: impl FnOnce() -> String) -> Symbol {
        Symbol::Nonterminal(*self.made.entry(node).or_insert_with(|| {
            let nonterminal = self.draft.fresh(&hint());
            self.todo.push((node, nonterminal));
            nonterminal
        }))
    }
}
