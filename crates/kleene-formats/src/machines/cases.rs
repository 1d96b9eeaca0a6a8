//! Transitions as sets of the symbols under the heads, so that one can be taken from another.

use kleene_tm::{Action, Read};

use crate::error::{Result, fail};

/// How many actions a machine may gain by spelling out what its file abbreviates.
const MOST_EXPANDED: usize = 1 << 21;

/// What is left of that.
pub struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Allowance {
        Allowance(MOST_EXPANDED)
    }
}

impl Allowance {
    pub fn spend(&mut self, actions: usize) -> Result<()> {
        let Some(left) = self.0.checked_sub(actions) else {
            fail!("spelling out the machine's wildcards, blocks or aliases takes more than {MOST_EXPANDED} entries")
        };
        self.0 = left;
        Ok(())
    }

    /// Each of `starts` continued by each of `choices`.
    pub fn product(&mut self, mut starts: Vec<Vec<Action>>, choices: &[Action]) -> Result<Vec<Vec<Action>>> {
        if let [only] = choices {
            self.spend((starts.len().max(1) - 1).saturating_mul(size(only)))?;
            starts.iter_mut().for_each(|start| start.push(only.clone()));
            return Ok(starts);
        }
        let total: usize = starts.iter().map(|start| start.iter().map(size).sum::<usize>() + 1).sum();
        self.spend(total.saturating_mul(choices.len()))?;
        let continued = |start: &Vec<Action>| {
            choices.iter().map(|it| [&start[..], std::slice::from_ref(it)].concat()).collect::<Vec<_>>()
        };
        Ok(starts.iter().flat_map(continued).collect())
    }
}

pub fn size(action: &Action) -> usize {
    match &action.read {
        Read::Symbol(_) => 1,
        Read::Except(others) => 1 + others.len() / 16,
    }
}

/// The transitions of one state, each confined to what none of a lower rank reads. Equal ranks may overlap.
pub fn by_precedence<T: Clone>(
    mut cases: Vec<(usize, Vec<Action>, T)>,
    allowance: &mut Allowance,
) -> Result<Vec<(Vec<Action>, T)>> {
    cases.sort_by_key(|case| case.0);
    let mut confined = Vec::new();
    for (rank, actions, rest) in &cases {
        let earlier = cases.iter().take_while(|case| case.0 < *rank).map(|case| &case.1[..]);
        confined.extend(remainder(actions.clone(), earlier, allowance)?.into_iter().map(|part| (part, rest.clone())));
    }
    Ok(confined)
}

/// `whole` in disjoint parts, without what any of `others` reads.
pub fn remainder<'a>(
    whole: Vec<Action>,
    others: impl Iterator<Item = &'a [Action]>,
    allowance: &mut Allowance,
) -> Result<Vec<Vec<Action>>> {
    let mut parts = vec![whole];
    for other in others {
        allowance.spend(1 + parts.iter().flatten().map(size).sum::<usize>())?;
        for part in std::mem::take(&mut parts) {
            subtract(part, other, &mut parts, allowance)?;
        }
    }
    Ok(parts)
}

fn subtract(
    mut part: Vec<Action>,
    other: &[Action],
    parts: &mut Vec<Vec<Action>>,
    allowance: &mut Allowance,
) -> Result<()> {
    let common = part.iter().zip(other).map(|(a, b)| intersection(&a.read, &b.read)).collect::<Option<Vec<_>>>();
    let Some(common) = common else {
        parts.push(part);
        return Ok(());
    };
    // Each new part agrees with `other` on the tapes before one, and differs from it there.
    for (tape, common) in common.into_iter().enumerate() {
        let outside = match &other[tape].read {
            Read::Symbol(symbol) => vec![Read::Except(vec![*symbol])],
            Read::Except(symbols) => symbols.iter().copied().map(Read::Symbol).collect(),
        };
        for read in outside.iter().filter_map(|outside| intersection(&part[tape].read, outside)) {
            allowance.spend(part.iter().map(size).sum())?;
            let mut piece = part.clone();
            piece[tape].read = read;
            parts.push(piece);
        }
        part[tape].read = common;
    }
    Ok(())
}

fn intersection(a: &Read, b: &Read) -> Option<Read> {
    match (a, b) {
        (&Read::Symbol(symbol), other) | (other, &Read::Symbol(symbol)) => {
            other.matches(symbol).then_some(Read::Symbol(symbol))
        }
        (Read::Except(a), Read::Except(b)) => Some(Read::Except([&a[..], b].concat())),
    }
}
