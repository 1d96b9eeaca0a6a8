//! Reduction by substitution, one visible step at a time.
//!
//! The term is a focus and the path to it, so the search for the next redex goes on from the last one. Every node knows
//! whether it is normal and how far its variables reach: the search skips normal parts, and substitution shares closed ones.

use std::sync::Arc;

use kleene_automata::{Budget, OverBudget};

use crate::graph::{Graph, Id, Shape};
use crate::term::Name;
use crate::{Order, Term};

/// The elementary steps charged for making a node.
const NODE_COST: u64 = 32;

/// What surrounds the focus.
#[derive(Clone, Copy)]
enum Frame {
    BodyOf(Name),
    AppliedTo(Id),
    ArgumentOf(Id),
}

impl Frame {
    fn around(self, inner: Id) -> Shape {
        match self {
            Frame::BodyOf(name) => Shape::Abstraction(name, inner),
            Frame::AppliedTo(argument) => Shape::Application(inner, argument),
            Frame::ArgumentOf(function) => Shape::Application(function, inner),
        }
    }
}

enum Task {
    /// Copies a node that lies under `depth` abstractions of the copy. Its variables that are bound outside those move
    /// out by `lift`; with none, the nearest of them becomes the argument and the others move in by one.
    Copy {
        id: Id,
        depth: u32,
        lift: Option<u32>,
    },
    Abstract(Name),
    Apply,
}

pub(crate) struct Rewriter {
    graph: Graph,
    names: Arc<[Box<str>]>,
    order: Order,
    focus: Id,
    path: Vec<Frame>,
    tasks: Vec<Task>,
    copies: Vec<Id>,
    /// The size of the graph at which garbage is next collected.
    threshold: usize,
    budget: Budget,
    work: u64,
}

impl Rewriter {
    pub fn new(term: &Term, order: Order, budget: Budget) -> Result<Rewriter, OverBudget> {
        let (graph, focus) = Graph::of(term, budget)?;
        let (threshold, names) = (2 * graph.len(), term.names.clone());
        let (path, tasks, copies) = Default::default();
        Ok(Rewriter { graph, names, order, focus, path, tasks, copies, threshold, budget, work: 0 })
    }

    /// Moves the focus to the next redex, if there is one.
    pub fn find_redex(&mut self) -> bool {
        let outermost = self.order == Order::Normal;
        loop {
            let node = self.graph[self.focus];
            let is_applied = matches!(self.path.last(), Some(Frame::AppliedTo(_)));
            if node.is_normal || outermost && is_applied && self.graph.is_abstraction(self.focus) {
                let Some(frame) = self.path.pop() else { return false };
                self.focus = self.graph.add(frame.around(self.focus));
                continue;
            }
            let (frame, inner) = match node.shape {
                Shape::Abstraction(name, body) => (Frame::BodyOf(name), body),
                Shape::Application(f, _) if outermost && self.graph.is_abstraction(f) => return true,
                Shape::Application(f, a) if !self.graph[f].is_normal => (Frame::AppliedTo(a), f),
                Shape::Application(f, a) if !self.graph[a].is_normal => (Frame::ArgumentOf(f), a),
                _ => return true,
            };
            self.path.push(frame);
            self.focus = inner;
        }
    }

    /// Contracts the redex in focus.
    pub fn contract(&mut self) -> Result<(), OverBudget> {
        let Shape::Application(function, argument) = self.graph[self.focus].shape else { unreachable!("a redex") };
        let Shape::Abstraction(_, body) = self.graph[function].shape else { unreachable!("a redex") };
        self.tasks.push(Task::Copy { id: body, depth: 0, lift: None });
        while let Some(task) = self.tasks.pop() {
            self.work += NODE_COST / 2;
            self.budget.check(self.graph.bytes() + size_of_val(&self.path[..]), self.work)?;
            let mut copy = || self.copies.pop().expect("its parts were copied");
            let shape = match task {
                Task::Abstract(name) => Shape::Abstraction(name, copy()),
                Task::Apply => Shape::Application(copy(), copy()),
                Task::Copy { id, depth, lift } if self.graph[id].reach <= depth || lift == Some(0) => {
                    self.copies.push(id);
                    continue;
                }
                Task::Copy { id, depth, lift } => match (self.graph[id].shape, lift) {
                    (Shape::Bound(index), Some(lift)) => Shape::Bound(index + lift),
                    (Shape::Bound(index), None) if index > depth => Shape::Bound(index - 1),
                    (Shape::Bound(_), None) => {
                        self.tasks.push(Task::Copy { id: argument, depth: 0, lift: Some(depth) });
                        continue;
                    }
                    (Shape::Abstraction(name, id), _) => {
                        self.tasks.extend([Task::Abstract(name), Task::Copy { id, depth: depth + 1, lift }]);
                        continue;
                    }
                    (Shape::Application(f, a), _) => {
                        let part = |id| Task::Copy { id, depth, lift };
                        self.tasks.extend([Task::Apply, part(f), part(a)]);
                        continue;
                    }
                    (Shape::Free(_), _) => unreachable!("a free variable reaches nowhere"),
                },
            };
            self.copies.push(self.graph.add(shape));
        }
        self.focus = self.copies.pop().expect("the body was copied");
        if self.graph.len() >= self.threshold {
            let siblings = self.path.iter_mut().filter_map(|frame| match frame {
                Frame::BodyOf(_) => None,
                Frame::AppliedTo(id) | Frame::ArgumentOf(id) => Some(id),
            });
            self.graph.collect(siblings.chain([&mut self.focus]).collect());
            self.threshold = 2 * self.graph.len() + self.path.len() + 256;
        }
        Ok(())
    }

    /// The whole term as it now stands.
    pub fn term(&mut self) -> Result<Term, OverBudget> {
        let root = self.path.iter().rfold(self.focus, |inner, frame| self.graph.add(frame.around(inner)));
        self.graph.term(root, self.names.clone(), self.budget)
    }
}
