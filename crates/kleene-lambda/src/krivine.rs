//! Normal-order reduction on a Krivine machine that also goes under abstractions.
//!
//! Nothing is substituted: an argument waits as a closure, which is evaluated anew wherever it is used. So the machine
//! binds an argument exactly when leftmost-outermost reduction contracts a redex. The normal form is written from left to
//! right. A step takes amortized constant time, and a variable time logarithmic in the abstractions around it.

use kleene_automata::{Budget, OverBudget};

use crate::Term;
use crate::graph::{Graph, Id, Shape};
use crate::term::Item;

/// An environment: an index into the cells, of which the first is the empty one.
type Environment = u32;

/// As a closure's code, it stands for a variable of the normal form, whose level takes the environment's place.
const VARIABLE: Id = Id::MAX;

/// The elementary steps charged for a transition.
const TRANSITION_COST: u64 = 2;

#[derive(Clone, Copy, Default)]
struct Closure {
    code: Id,
    environment: Environment,
}

/// An environment's innermost binding. It refers only to earlier cells.
#[derive(Clone, Copy, Default)]
struct Cell {
    value: Closure,
    length: u32,
    rest: Environment,
    /// A shorter environment, at the distances of a skew-binary list.
    jump: Environment,
}

struct Cells(Vec<Cell>);

impl Cells {
    fn get(&self, environment: Environment) -> &Cell {
        &self.0[environment as usize]
    }

    fn bind(&mut self, value: Closure, rest: Environment) -> Environment {
        let near = self.get(rest);
        let far = self.get(near.jump);
        let jump = if near.length - far.length == far.length - self.get(far.jump).length { far.jump } else { rest };
        self.0.push(Cell { value, length: near.length + 1, rest, jump });
        self.0.len() as Environment - 1
    }

    fn look_up(&self, environment: Environment, index: u32) -> Closure {
        let mut cell = self.get(environment);
        let length = cell.length - index;
        while cell.length > length {
            let far = self.get(cell.jump);
            cell = if far.length >= length { far } else { self.get(cell.rest) };
        }
        cell.value
    }

    /// Drops the cells that no closure leads to. `roots` must visit the same closures each time.
    fn collect(&mut self, mut roots: impl FnMut(&mut dyn FnMut(&mut Closure))) {
        let held = |closure: Closure| if closure.code == VARIABLE { 0 } else { closure.environment as usize };
        let mut is_live = vec![false; self.0.len()];
        roots(&mut |closure| is_live[held(*closure)] = true);
        for (at, cell) in self.0.iter().enumerate().rev() {
            if is_live[at] {
                (is_live[cell.rest as usize], is_live[held(cell.value)]) = (true, true);
            }
        }
        let renumber = |closure: &mut Closure, moved: &[Environment]| {
            if closure.code != VARIABLE {
                closure.environment = moved[closure.environment as usize];
            }
        };
        let (mut moved, mut kept) = (vec![0; self.0.len()], 1);
        for at in (1..self.0.len()).filter(|&at| is_live[at]) {
            let mut cell = self.0[at];
            renumber(&mut cell.value, &moved);
            self.0[kept] = Cell { rest: moved[cell.rest as usize], jump: moved[cell.jump as usize], ..cell };
            moved[at] = kept as Environment;
            kept += 1;
        }
        self.0.truncate(kept);
        roots(&mut |closure| renumber(closure, &moved));
    }
}

/// The normal form, or `None` if it takes more than `max_steps`. Counts the β-steps in `steps`.
pub(crate) fn normalize(
    term: &Term,
    steps: &mut u64,
    max_steps: u64,
    budget: Budget,
) -> Result<Option<Term>, OverBudget> {
    let (graph, root) = Graph::of(term, budget)?;
    let mut cells = Cells(vec![Cell::default()]);
    let mut focus = Closure { code: root, environment: 0 };
    // The focus is applied to `arguments`, the last one first, under `depth` abstractions of the normal form.
    let (mut arguments, mut depth) = (Vec::<Closure>::new(), 0);
    // The arguments of variables already written, each with its depth.
    let mut waiting = Vec::<(Closure, u32)>::new();
    let mut items = Vec::new();
    let mut threshold = 16;
    for transition in 1u64.. {
        if cells.0.len() >= threshold {
            cells.collect(|visit| {
                visit(&mut focus);
                arguments.iter_mut().chain(waiting.iter_mut().map(|(closure, _)| closure)).for_each(visit);
            });
            let slack = (transition as usize / 16).min(1024);
            threshold = 2 * cells.0.len() + arguments.len() + waiting.len() + slack;
        }
        if transition % 256 == 0 {
            let stacks = size_of_val(&arguments[..]) + size_of_val(&waiting[..]);
            let bytes = graph.bytes() + size_of_val(&cells.0[..]) + stacks + size_of_val(&items[..]);
            budget.check(bytes, transition * TRANSITION_COST)?;
        }
        let Closure { code, environment } = focus;
        let head = match (code != VARIABLE).then(|| graph[code].shape) {
            Some(Shape::Application(function, code)) => {
                // Closures of variables would form chains, and those of closed terms would hold on to garbage.
                arguments.push(match graph[code].shape {
                    Shape::Bound(index) => cells.look_up(environment, index),
                    _ => Closure { code, environment: if graph[code].reach == 0 { 0 } else { environment } },
                });
                focus.code = function;
                continue;
            }
            Some(Shape::Abstraction(name, body)) => {
                let value = match arguments.pop() {
                    Some(_) if *steps == max_steps => return Ok(None),
                    Some(argument) => {
                        *steps += 1;
                        argument
                    }
                    None => {
                        items.push(Item::Abstraction(name));
                        depth += 1;
                        Closure { code: VARIABLE, environment: depth }
                    }
                };
                focus = Closure { code: body, environment: cells.bind(value, environment) };
                continue;
            }
            Some(Shape::Bound(index)) => {
                focus = cells.look_up(environment, index);
                continue;
            }
            Some(Shape::Free(name)) => Item::Free(name),
            None => Item::Bound(depth - environment),
        };
        items.extend(std::iter::repeat_n(Item::Application, arguments.len()).chain([head]));
        waiting.extend(arguments.drain(..).map(|argument| (argument, depth)));
        let Some(next) = waiting.pop() else { break };
        (focus, depth) = next;
    }
    Ok(Some(Term { items, names: term.names.clone() }))
}
