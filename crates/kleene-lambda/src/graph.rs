//! Terms that share their parts.
//!
//! Nodes never change, and a node comes after its children. So garbage is found in one pass backwards and squeezed out in
//! one pass forwards.

use std::sync::Arc;

use kleene_automata::{Budget, OverBudget};

use crate::term::{Item, Name, Term};

pub(crate) type Id = u32;

/// The most bytes that a budget is taken to allow, which keeps every index within 32 bits.
const MOST_BYTES: u64 = 16 << 30;

pub(crate) fn capped(budget: Budget) -> Budget {
    Budget { bytes: (budget.bytes as u64).min(MOST_BYTES) as usize, ..budget }
}

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Bound(u32),
    Free(Name),
    Abstraction(Name, Id),
    Application(Id, Id),
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub shape: Shape,
    /// How many of the abstractions around it its variables reach out to.
    pub reach: u32,
    /// Its size as a tree, saturated.
    pub size: u32,
    pub is_normal: bool,
}

#[derive(Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }
}

impl Graph {
    /// The graph of `term`, and its root.
    pub fn of(term: &Term, budget: Budget) -> Result<(Graph, Id), OverBudget> {
        budget.check(term.size() * size_of::<Node>(), 0)?;
        let mut graph = Graph { nodes: Vec::with_capacity(term.size()) };
        let mut done = Vec::new();
        for &item in term.items.iter().rev() {
            let mut child = || done.pop().expect("a term is whole");
            let shape = match item {
                Item::Bound(index) => Shape::Bound(index),
                Item::Free(name) => Shape::Free(name),
                Item::Abstraction(name) => Shape::Abstraction(name, child()),
                Item::Application => Shape::Application(child(), child()),
            };
            done.push(graph.add(shape));
        }
        Ok((graph, done[0]))
    }

    pub fn add(&mut self, shape: Shape) -> Id {
        let (reach, below, is_normal) = match shape {
            Shape::Bound(index) => (index + 1, 0, true),
            Shape::Free(_) => (0, 0, true),
            Shape::Abstraction(_, body) => (self[body].reach.saturating_sub(1), self[body].size, self[body].is_normal),
            Shape::Application(function, argument) => {
                let (f, a) = (&self[function], &self[argument]);
                let is_normal = f.is_normal && a.is_normal && !self.is_abstraction(function);
                (f.reach.max(a.reach), f.size.saturating_add(a.size), is_normal)
            }
        };
        self.nodes.push(Node { shape, reach, size: below.saturating_add(1), is_normal });
        self.nodes.len() as Id - 1
    }

    pub fn is_abstraction(&self, id: Id) -> bool {
        matches!(self[id].shape, Shape::Abstraction(..))
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        self.len() * size_of::<Node>()
    }

    /// Writes out the term at `root`.
    pub fn term(&self, root: Id, names: Arc<[Box<str>]>, budget: Budget) -> Result<Term, OverBudget> {
        let size = self[root].size as usize;
        budget.check(size.saturating_mul(size_of::<Item>()), 0)?;
        let (mut items, mut todo) = (Vec::with_capacity(size), vec![root]);
        while let Some(id) = todo.pop() {
            items.push(match self[id].shape {
                Shape::Bound(index) => Item::Bound(index),
                Shape::Free(name) => Item::Free(name),
                Shape::Abstraction(name, body) => {
                    todo.push(body);
                    Item::Abstraction(name)
                }
                Shape::Application(function, argument) => {
                    todo.extend([argument, function]);
                    Item::Application
                }
            });
        }
        Ok(Term { items, names })
    }

    /// Drops what `roots` do not lead to, and renumbers them.
    pub fn collect(&mut self, roots: Vec<&mut Id>) {
        let mut is_live = vec![false; self.len()];
        roots.iter().for_each(|root| is_live[**root as usize] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            match node.shape {
                Shape::Abstraction(_, body) if is_live[id] => is_live[body as usize] = true,
                Shape::Application(f, a) if is_live[id] => (is_live[f as usize], is_live[a as usize]) = (true, true),
                _ => {}
            }
        }
        let (mut moved, mut kept) = (vec![0; self.len()], 0);
        for id in (0..self.len()).filter(|&id| is_live[id]) {
            let shape = match self.nodes[id].shape {
                Shape::Abstraction(name, body) => Shape::Abstraction(name, moved[body as usize]),
                Shape::Application(f, a) => Shape::Application(moved[f as usize], moved[a as usize]),
                variable => variable,
            };
            self.nodes[kept] = Node { shape, ..self.nodes[id] };
            moved[id] = kept as Id;
            kept += 1;
        }
        self.nodes.truncate(kept);
        roots.into_iter().for_each(|root| *root = moved[*root as usize]);
    }
}
