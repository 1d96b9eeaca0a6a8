//! Reduced ordered binary decision diagrams, and the minterms of a list of them.
//!
//! Recursion is as deep as there are variables, which the caller bounds.

use kleene_automata::{Budget, OverBudget};
use rustc_hash::{FxHashMap, FxHashSet};

pub type Bdd = u32;
pub const FALSE: Bdd = 0;
pub const TRUE: Bdd = 1;

/// A variable with what follows if it is false and if it is true.
type Node = (u32, [Bdd; 2]);

/// What one table entry is taken to cost, in bytes and in steps.
const ENTRY: usize = 48;

pub struct Diagrams {
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Bdd>,
    memo: FxHashMap<[Bdd; 3], Bdd>,
    budget: Budget,
    spent: usize,
}

/// The assignments on which exactly the same labels hold.
pub struct Minterm {
    /// The least of them.
    pub least: Vec<bool>,
    /// The labels that hold, by index.
    pub labels: Vec<u32>,
}

#[derive(Default)]
struct Search {
    assignment: Vec<bool>,
    seen: FxHashSet<Vec<(u32, Bdd)>>,
    found: Vec<Minterm>,
}

impl Diagrams {
    pub fn new(budget: Budget) -> Diagrams {
        let nodes = vec![(u32::MAX, [FALSE; 2]), (u32::MAX, [TRUE; 2])];
        Diagrams { nodes, unique: FxHashMap::default(), memo: FxHashMap::default(), budget, spent: 0 }
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), OverBudget> {
        self.spent = self.spent.saturating_add(bytes);
        self.budget.check(self.spent, self.spent as u64)
    }

    pub fn variable(&mut self, variable: u32) -> Bdd {
        self.node(variable, [FALSE, TRUE])
    }

    fn node(&mut self, variable: u32, branches: [Bdd; 2]) -> Bdd {
        if branches[0] == branches[1] {
            return branches[0];
        }
        *self.unique.entry((variable, branches)).or_insert_with(|| {
            self.nodes.push((variable, branches));
            self.nodes.len() as Bdd - 1
        })
    }

    /// The first variable that it depends on; for a constant, one after all others.
    pub fn top(&self, diagram: Bdd) -> u32 {
        self.nodes[diagram as usize].0
    }

    fn given(&self, diagram: Bdd, variable: u32, value: bool) -> Bdd {
        let (top, branches) = self.nodes[diagram as usize];
        if top == variable { branches[usize::from(value)] } else { diagram }
    }

    /// If the first then the second, else the third.
    pub fn choose(&mut self, operands: [Bdd; 3]) -> Result<Bdd, OverBudget> {
        match operands {
            [TRUE, result, _] | [FALSE, _, result] | [result, TRUE, FALSE] => return Ok(result),
            [_, then, otherwise] if then == otherwise => return Ok(then),
            _ if let Some(&known) = self.memo.get(&operands) => return Ok(known),
            _ => self.spend(2 * ENTRY)?,
        }
        let variable = operands.iter().fold(u32::MAX, |least, &operand| least.min(self.top(operand)));
        let [low, high] = [false, true].map(|value| operands.map(|operand| self.given(operand, variable, value)));
        let branches = [self.choose(low)?, self.choose(high)?];
        let result = self.node(variable, branches);
        self.memo.insert(operands, result);
        Ok(result)
    }

    /// The minterms in the order of their least assignments, the one where no label holds included.
    ///
    /// All the diagrams are walked down together. A combination of nodes is visited once however many assignments
    /// lead to it, and a label drops out as soon as it is false.
    pub fn minterms(&mut self, labels: &[Bdd], variables: usize) -> Result<Vec<Minterm>, OverBudget> {
        let mut search = Search { assignment: vec![false; variables], ..Search::default() };
        self.descend((0..).zip(labels.iter().copied()).filter(|&(_, label)| label != FALSE).collect(), &mut search)?;
        Ok(search.found)
    }

    fn descend(&mut self, alive: Vec<(u32, Bdd)>, search: &mut Search) -> Result<(), OverBudget> {
        self.spend(2 * ENTRY + 16 * alive.len())?;
        if !search.seen.insert(alive.clone()) {
            return Ok(());
        }
        let variable = alive.iter().fold(u32::MAX, |least, &(_, rest)| least.min(self.top(rest)));
        if variable == u32::MAX {
            search
                .found
                .push(Minterm { least: search.assignment.clone(), labels: alive.iter().map(|pair| pair.0).collect() });
            return self.spend(search.assignment.len());
        }
        for value in [false, true] {
            search.assignment[variable as usize] = value;
            let next = alive.iter().map(|&(label, rest)| (label, self.given(rest, variable, value)));
            self.descend(next.filter(|&(_, rest)| rest != FALSE).collect(), search)?;
        }
        search.assignment[variable as usize] = false;
        Ok(())
    }
}
