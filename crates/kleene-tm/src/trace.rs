//! A run, one step at a time.

use std::fmt;
use std::sync::Arc;

use kleene_automata::OverBudget;
use kleene_automata::finite::Names;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::flat::Flat;
use crate::input::Setup;
use crate::{Configuration, Input, Machine, RunError, RunOptions, Symbol, Tape};

impl Machine {
    /// The configurations of the run on `input`, from the first until it halts, which may be never. Where several
    /// transitions apply it takes the first, unless told otherwise by [`Trace::along`].
    ///
    /// ```
    /// use kleene_tm::{Action, Input, MachineBuilder, Move, Read, Write};
    ///
    /// let mut builder = MachineBuilder::new(1, "_");
    /// let (q, a, x) = (builder.state("q"), builder.symbol("a"), builder.symbol("x"));
    /// builder.transition(q, vec![Action { read: Read::Symbol(a), write: Write::Symbol(x), movement: Move::Right }], q);
    /// let machine = builder.build(q);
    ///
    /// let steps: Vec<_> = machine.trace(&Input::from_text(&machine, "aa"))?.map(|step| step.to_string()).collect();
    /// assert_eq!(steps, ["q aa", "x q a", "xx q _"]);
    /// # Ok::<(), kleene_tm::RunError>(())
    /// ```
    ///
    /// # Errors
    /// If the input does not fit the tapes, or the default memory budget.
    pub fn trace(&self, input: &Input) -> Result<Trace<'_>, RunError> {
        let ((setup, start), bytes) = (Setup::new(self, input)?, RunOptions::DEFAULT_BUDGET.bytes);
        let flat = Flat::load(&setup, &start, bytes).ok_or(RunError::OverBudget(OverBudget::Bytes(bytes)))?;
        Ok(Trace { machine: self, symbols: Arc::new(setup.symbols), flat, path: None, begun: false })
    }
}

/// The iterator of [`Machine::trace`]. A step that it gives costs time in proportion to the tapes; one that `nth`,
/// `skip` or `step_by` passes over does not.
pub struct Trace<'m> {
    machine: &'m Machine,
    symbols: Arc<Names>,
    flat: Flat<'m>,
    path: Option<std::vec::IntoIter<usize>>,
    begun: bool,
}

impl Trace<'_> {
    /// Takes the transitions of `path`, such as an [`Outcome`](crate::Outcome)'s, and ends with it or where one does not
    /// apply.
    #[must_use]
    pub fn along(self, path: Vec<usize>) -> Self {
        Trace { path: Some(path.into_iter()), ..self }
    }

    /// Goes to the next configuration, if there is one, and returns the transition that led there.
    fn advance(&mut self) -> Option<Option<usize>> {
        if !std::mem::replace(&mut self.begun, true) {
            return Some(None);
        }
        let transition = match &mut self.path {
            Some(path) => path.next().filter(|&wanted| self.flat.applicable().any(|t| t == wanted)),
            None => self.flat.applicable().min(),
        };
        if !transition.is_some_and(|transition| self.flat.take(transition)) {
            self.path = Some(Vec::new().into_iter());
            return None;
        }
        Some(transition)
    }
}

impl<'m> Iterator for Trace<'m> {
    type Item = Step<'m>;

    fn next(&mut self) -> Option<Step<'m>> {
        let transition = self.advance()?;
        let configuration = self.flat.configuration();
        Some(Step { transition, configuration, machine: self.machine, symbols: Arc::clone(&self.symbols) })
    }

    fn nth(&mut self, passed: usize) -> Option<Step<'m>> {
        (0..passed).try_for_each(|_| self.advance().map(drop))?;
        self.next()
    }
}

/// A configuration in a trace.
///
/// It prints as in textbooks: the tape with the state before the symbol under the head, as in `xy q3 01`. Tapes are
/// parted by ` | `, and symbols by spaces if any has a name longer than a character.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step<'m> {
    /// The transition that led here, by its place in [`Machine::transitions`]; none at the start.
    pub transition: Option<usize>,
    /// The state and the tapes after it.
    pub configuration: Configuration,
    machine: &'m Machine,
    symbols: Arc<Names>,
}

impl Step<'_> {
    /// The name of a symbol on the tapes, which may be one that only the input has.
    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        self.symbols.get(symbol)
    }

    fn notation(&self, tape: &Tape, gap: &str) -> String {
        let head = tape.head();
        let start = if tape.is_empty() { head } else { tape.start() };
        let (first, end) = (start.min(head), (start + BigInt::from(tape.len())).max(head + 1));
        let cells = |from: &BigInt, to: &BigInt| {
            let window = tape.window(from, (to - from).to_usize().expect("a trace's tapes are in memory"));
            window.iter().map(|&symbol| self.symbol_name(symbol)).collect::<Vec<_>>().join(gap)
        };
        let rest = format!("{} {}", self.machine.name(self.configuration.state), cells(head, &end));
        if first == head { rest } else { format!("{} {rest}", cells(first, head)) }
    }
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if self.symbols.iter().any(|name| name.chars().nth(1).is_some()) { " " } else { "" };
        let tapes: Vec<String> = self.configuration.tapes.iter().map(|tape| self.notation(tape, gap)).collect();
        f.write_str(&tapes.join(" | "))
    }
}
