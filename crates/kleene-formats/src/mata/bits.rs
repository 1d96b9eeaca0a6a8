//! Gives bits files one alphabet: the minterms of all their labels.
//!
//! No label tells two assignments of a minterm apart, so one letter stands for them all. It is named after the least,
//! as in `a1&!a2`, which makes a witness a word of real assignments.

use kleene_automata::{Budget, OverBudget};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bdd::{Bdd, Diagrams, FALSE, TRUE};
use super::formula::{self, Op, pop};
use super::read::Body;
use crate::error::{Error, Result, fail};
use crate::{Document, Format};

const MOST_VARIABLES: usize = 1024;

/// A file whose edges are still labelled with indices of formulas.
pub struct Bits {
    pub body: Body,
    pub formulas: Formulas,
}

/// The distinct labels of one file, each known to parse.
#[derive(Default)]
pub struct Formulas {
    indices: FxHashMap<Box<str>, u32>,
    texts: Vec<Box<str>>,
    variables: FxHashSet<Box<str>>,
}

impl Formulas {
    pub fn index(&mut self, text: &str) -> Result<u32> {
        if let Some(&index) = self.indices.get(text) {
            return Ok(index);
        }
        for op in formula::parse(text)? {
            if let Op::Name(name) = op
                && !self.variables.contains(name)
            {
                self.variables.insert(name.into());
            }
        }
        if self.variables.len() > MOST_VARIABLES {
            fail!("the labels have more than {MOST_VARIABLES} variables");
        }
        self.indices.insert(text.into(), self.texts.len() as u32);
        self.texts.push(text.into());
        Ok(self.texts.len() as u32 - 1)
    }
}

/// The letters' names, and for each formula of each file the letters on which it holds.
struct Alphabet {
    names: Vec<String>,
    letters: Vec<Vec<Vec<u32>>>,
}

pub fn finish_together(files: Vec<Bits>, budget: Budget) -> Vec<Result<Document>> {
    let alphabet = match alphabet(&files, budget) {
        Ok(alphabet) => alphabet,
        Err(error) => return files.iter().map(|file| Err(error.clone().on(file.body.line))).collect(),
    };
    let finish = |(Bits { mut body, .. }, letters): (Bits, &Vec<Vec<u32>>)| {
        let draft = &mut body.draft;
        let labels: Vec<_> = alphabet.names.iter().map(|name| draft.named(name, body.line)).collect();
        let count: usize = draft.edges.iter().map(|edge| letters[edge.1 as usize].len()).sum();
        budget
            .check(count.saturating_mul(size_of::<[u32; 3]>()), 0)
            .map_err(|limit| Error::from(limit).on(body.line))?;
        for (from, formula, to) in std::mem::replace(&mut draft.edges, Vec::with_capacity(count)) {
            draft.edges.extend(letters[formula as usize].iter().map(|&letter| (from, labels[letter as usize], to)));
        }
        body.finish(Format::MataBits, budget)
    };
    files.into_iter().zip(&alphabet.letters).map(finish).collect()
}

fn alphabet(files: &[Bits], budget: Budget) -> Result<Alphabet> {
    let mut variables: Vec<&str> = files.iter().flat_map(|file| &file.formulas.variables).map(|name| &**name).collect();
    variables.sort_unstable_by_key(|name| (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), *name));
    variables.dedup();
    if variables.len() > MOST_VARIABLES {
        fail!("together the files have more than {MOST_VARIABLES} variables");
    }
    let places: FxHashMap<&str, u32> = variables.iter().copied().zip(0..).collect();
    let mut diagrams = Diagrams::new(budget);
    let (mut labels, mut owners) = (Vec::new(), Vec::new());
    for (file, Bits { formulas, .. }) in files.iter().enumerate() {
        for (index, text) in formulas.texts.iter().enumerate() {
            labels.push(diagram(&formula::parse(text)?, &places, &mut diagrams)?);
            owners.push((file, index));
        }
    }
    let letters = files.iter().map(|file| vec![Vec::new(); file.formulas.texts.len()]).collect();
    let mut alphabet = Alphabet { names: Vec::new(), letters };
    for (letter, minterm) in (0..).zip(diagrams.minterms(&labels, variables.len())?) {
        let literals =
            variables.iter().zip(minterm.least).map(|(name, value)| format!("{}{name}", if value { "" } else { "!" }));
        let name = if variables.is_empty() { "\\true".into() } else { literals.collect::<Vec<_>>().join("&") };
        diagrams.spend(name.len() * (1 + 2 * files.len()))?;
        alphabet.names.push(name);
        for (file, index) in minterm.labels.into_iter().map(|label| owners[label as usize]) {
            alphabet.letters[file][index].push(letter);
        }
    }
    Ok(alphabet)
}

type Built<T> = std::result::Result<T, OverBudget>;

/// The operands of a run of one operator. They are joined from the last variable up, so that a long conjunction of
/// literals costs one node each, in whatever order it is written.
struct Run<'t>(Op<'t>, Vec<Bdd>);

impl<'t> Run<'t> {
    fn join(self, diagrams: &mut Diagrams) -> Built<Bdd> {
        let Run(op, mut operands) = self;
        operands.sort_unstable_by_key(|&operand| diagrams.top(operand));
        let last = pop(&mut operands);
        let join =
            |rest, operand| diagrams.choose(if op == Op::And { [operand, rest, FALSE] } else { [operand, TRUE, rest] });
        operands.into_iter().rev().try_fold(last, join)
    }

    fn operands(self, op: Op<'t>, diagrams: &mut Diagrams) -> Built<Vec<Bdd>> {
        if self.0 == op { Ok(self.1) } else { Ok(vec![self.join(diagrams)?]) }
    }
}

fn diagram(ops: &[Op], places: &FxHashMap<&str, u32>, diagrams: &mut Diagrams) -> Built<Bdd> {
    let mut stack = Vec::<Run>::new();
    for &op in ops {
        let operands = match op {
            Op::Constant(value) => vec![Bdd::from(value)],
            Op::Name(name) => vec![diagrams.variable(places[name])],
            Op::Not => {
                let operand = pop(&mut stack).join(diagrams)?;
                vec![diagrams.choose([operand, FALSE, TRUE])?]
            }
            Op::And | Op::Or => {
                let (a, b) = (pop(&mut stack).operands(op, diagrams)?, pop(&mut stack).operands(op, diagrams)?);
                let (short, mut long) = if a.len() < b.len() { (a, b) } else { (b, a) };
                long.extend(short);
                long
            }
        };
        stack.push(Run(op, operands));
    }
    pop(&mut stack).join(diagrams)
}
