//! Which rule of a state applies, as a decision diagram over the tapes.
//!
//! Equal parts are shared, so symbols that lead to the same effect are not told apart by a branch. Wildcards on many
//! tapes can make a diagram exponential; what does not fit is left to the caller of the kernel.

use std::collections::{BTreeMap, HashMap};

use super::program::{Program, Rule, Then};

/// The most tests that are worked out for one rule on one tape.
const TESTS_PER_ACTION: usize = 4;
/// With at most this many symbols, sets of them are listed in full and tested as bits of a word.
pub(super) const FEW_SYMBOLS: u32 = 63;

/// An index into [`Diagram::nodes`]. Nodes come after those they lead to.
pub(super) type NodeId = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// No rule applies, or a head is in a margin.
    Leave,
    /// For each tape what is written and the move; then the state entered and what is tried there.
    Step(Vec<(Option<u32>, i8)>, usize, Then),
    /// Goes by the symbol on `tape`, to `rest` if no arm has it, and leaves in a margin.
    Test { tape: usize, arms: Vec<(NodeId, Vec<u32>)>, rest: NodeId },
}

pub(super) const LEAVE: NodeId = 0;

pub(super) struct Diagram<'p> {
    /// Each node with about how often it is reached.
    pub nodes: Vec<(Node, u64)>,
    program: &'p Program,
    rules: &'p [Rule],
    numbers: HashMap<Node, NodeId>,
    known: HashMap<(usize, Vec<usize>), NodeId>,
}

impl<'p> Diagram<'p> {
    /// The diagram of `state`, and its root.
    pub fn new(program: &'p Program, state: usize) -> (Diagram<'p>, NodeId) {
        let (rules, nodes) = (&program.states[state], vec![(Node::Leave, 0)]);
        let mut diagram = Diagram { nodes, program, rules, numbers: HashMap::new(), known: HashMap::new() };
        let root = diagram.decide(0, (0..rules.len()).collect());
        (diagram, root)
    }

    /// The node that chooses among `rules`, which all apply on the tapes before `tape`.
    fn decide(&mut self, tape: usize, rules: Vec<usize>) -> NodeId {
        let key = (tape, rules);
        if let Some(&node) = self.known.get(&key) {
            return node;
        }
        let rules = &key.1;
        if rules.is_empty() || self.known.len() > TESTS_PER_ACTION * self.rules.len() * (self.program.tapes + 1) {
            return LEAVE;
        }
        let all = self.rules;
        let is_idle = |&rule: &usize| {
            let action = &all[rule].actions[tape];
            action.except && action.symbols.is_empty() && action.write.is_none() && action.offset == 0
        };
        if tape < self.program.tapes && rules.iter().all(is_idle) {
            return self.decide(tape + 1, key.1);
        }
        let node = if tape == self.program.tapes { step(&all[rules[0]]) } else { self.test(tape, rules) };
        let number = *self.numbers.entry(node).or_insert_with_key(|node| {
            self.nodes.push((node.clone(), 0));
            self.nodes.len() - 1
        });
        self.nodes[number].1 += rules.iter().map(|&rule| all[rule].heat).sum::<u64>();
        self.known.insert(key, number);
        number
    }

    fn test(&mut self, tape: usize, rules: &[usize]) -> Node {
        let (all, symbols) = (self.rules, self.program.symbols);
        let action = |rule: usize| &all[rule].actions[tape];
        let mut named: Vec<u32> = rules.iter().flat_map(|&rule| &action(rule).symbols).copied().collect();
        named.extend((0..symbols).take_while(|_| symbols <= FEW_SYMBOLS));
        named.sort_unstable();
        named.dedup();
        let others = rules.iter().copied().filter(|&rule| action(rule).except && named.len() < symbols as usize);
        let rest = self.decide(tape + 1, others.collect());
        let mut arms: BTreeMap<NodeId, Vec<u32>> = BTreeMap::new();
        for symbol in named {
            let node =
                self.decide(tape + 1, rules.iter().copied().filter(|&rule| action(rule).reads(symbol)).collect());
            if node != rest {
                arms.entry(node).or_default().push(symbol);
            }
        }
        Node::Test { tape, arms: arms.into_iter().collect(), rest }
    }
}

fn step(rule: &Rule) -> Node {
    let effects = rule
        .actions
        .iter()
        .map(|action| (action.write.filter(|&symbol| action.except || action.symbols != [symbol]), action.offset));
    Node::Step(effects.collect(), rule.to, rule.then)
}
