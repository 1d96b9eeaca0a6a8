//! Choosing what to look for: a *factor* that every match holds, be it a prefix, a suffix or something between.
//!
//! Each place in a concatenation is tried as the start of the factor, and each alternative of a union may have its own.
//! Costs are in cycles a byte, from the guessed frequency of each byte.

use kleene_automata::search::frequency;
use kleene_syntax::{ByteSet, Expr, Pattern};

use super::strands::{Prefixes, Strand, rate, shapes};

/// Strands of which every match holds one.
pub(super) struct Factors {
    pub strands: Vec<Strand>,
    /// What can stand between the start of the match and the strand, nearest first: runs of at most so many bytes.
    pub before: Vec<(ByteSet, usize)>,
    /// A match may instead have a non-ASCII character somewhere in the place of the one strand.
    pub ascii_only: bool,
}

/// The most places tried in one concatenation.
const PLACES: usize = 24;
/// A cost that is not worth trying to beat.
const GOOD_ENOUGH: f32 = 0.016;

pub(super) fn choose(patterns: &[Pattern]) -> Option<Factors> {
    match patterns {
        [only] => best(&only.expr, true),
        _ => of_union(patterns.iter().map(|pattern| &pattern.expr)),
    }
}

impl Factors {
    /// What handing the candidates to an engine costs.
    pub fn candidate_cost(&self) -> f32 {
        let run = |&(set, most): &(ByteSet, usize)| {
            (1.0 / (1.001 - frequency(set).min(if set == ByteSet::ALL { 1.0 } else { 0.98 }))).min(most as f32)
        };
        let each = 80.0 + 6.0 * self.before.iter().map(run).sum::<f32>();
        each * self.strands.iter().map(|strand| rate(strand)).sum::<f32>()
    }

    /// Also counts what makes a scan slower: more strands, short ones, and stops at non-ASCII text.
    fn cost(&self) -> f32 {
        let each = |strand: &Strand| 0.01 + 0.02 / strand.len() as f32;
        let extra = if self.ascii_only { 0.15 } else { 0.0 } + if self.before.is_empty() { 0.0 } else { 0.002 };
        self.candidate_cost() + self.strands.iter().map(each).sum::<f32>() + extra
    }
}

/// The best factors of `expr`. Only those of a `whole` pattern can be `ascii_only`.
fn best(expr: &Expr, whole: bool) -> Option<Factors> {
    let mut sequence = Vec::new();
    flatten(expr, &mut sequence);
    let mut best_so_far: Option<(f32, Factors)> = None;
    let mut before = Vec::new();
    for (place, &item) in sequence.iter().enumerate().take(PLACES) {
        let inside = match item {
            Expr::Union(subs) => of_union(subs.iter()),
            Expr::Repeat { sub, min: 1.., .. } if !sub.children().is_empty() => best(sub, false),
            _ => None,
        };
        let starting_here =
            [false, true].into_iter().filter(|&ascii_only| whole || !ascii_only).flat_map(|ascii_only| {
                let all = cuts(Prefixes::of(&sequence[place..], ascii_only));
                let usable = move |strands: &Vec<Strand>| {
                    !ascii_only
                        || matches!(&strands[..], [only] if only.iter().all(|set| set.is_subset(ByteSet::ASCII)))
                };
                all.into_iter().filter(usable).map(move |strands| Factors { strands, before: Vec::new(), ascii_only })
            });
        for mut factors in starting_here.chain(inside) {
            factors.before.extend(before.iter().rev());
            let cost = factors.cost();
            if best_so_far.as_ref().is_none_or(|known| cost < known.0) {
                best_so_far = Some((cost, factors));
            }
        }
        if best_so_far.as_ref().is_some_and(|known| known.0 < GOOD_ENOUGH) {
            break;
        }
        before.push((bytes_of(item), item.lengths().max));
    }
    best_so_far.map(|known| known.1)
}

fn of_union<'e>(alternatives: impl Iterator<Item = &'e Expr>) -> Option<Factors> {
    let (mut strands, mut bytes, mut most) = (Vec::new(), ByteSet::EMPTY, 0);
    for alternative in alternatives {
        let factors = best(alternative, false)?;
        strands.extend(factors.strands);
        bytes = factors.before.iter().fold(bytes, |bytes, run| bytes | run.0);
        most = factors.before.iter().fold(0usize, |sum, run| sum.saturating_add(run.1)).max(most);
    }
    drop_extensions(&mut strands);
    Some(Factors { strands, before: Vec::from_iter((most > 0).then_some((bytes, most))), ascii_only: false })
}

/// The parts of `expr` that read text, in order.
fn flatten<'e>(expr: &'e Expr, sequence: &mut Vec<&'e Expr>) {
    match expr {
        Expr::Empty | Expr::Look(_) => {}
        Expr::Group(..) | Expr::Concat(_) => expr.children().iter().for_each(|child| flatten(child, sequence)),
        _ => sequence.push(expr),
    }
}

/// `strands`, and each cut of them to a length at which they are fewer; nothing if one of them is empty.
fn cuts(mut strands: Vec<Strand>) -> Vec<Vec<Strand>> {
    if strands.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    drop_extensions(&mut strands);
    let mut cuts = vec![strands.clone()];
    while (2..=256).contains(&strands.len()) {
        let shared = |pair: &[Strand]| pair[0].iter().zip(&pair[1]).take_while(|(a, b)| a == b).count();
        let Some(len @ 1..) = strands.windows(2).map(shared).max() else { break };
        strands.iter_mut().for_each(|strand| strand.truncate(len));
        drop_extensions(&mut strands);
        cuts.push(strands.clone());
    }
    cuts
}

/// Sorts `strands`, and drops those that begin with another.
fn drop_extensions(strands: &mut Vec<Strand>) {
    strands.sort_unstable();
    strands.dedup_by(|later, earlier| later.starts_with(earlier));
}

/// Every byte that a match of `expr` can hold.
fn bytes_of(expr: &Expr) -> ByteSet {
    let mut bytes = ByteSet::EMPTY;
    expr.walk(&mut |node| match node {
        Expr::Literal(literal) => bytes |= literal.iter().copied().collect(),
        Expr::Bytes(set) => bytes |= *set,
        Expr::Chars(class) if class.is_ascii() => bytes |= class.ascii(),
        // Bytes that are in no character count too if all others do, so that the set can be all bytes.
        Expr::Chars(class)
            if class.ranges().last().is_some_and(|&(first, last)| first <= 0x80 && last == 0x10_FFFF) =>
        {
            bytes |= class.ascii() | !ByteSet::ASCII;
        }
        Expr::Chars(class) => shapes(class).into_iter().flatten().for_each(|set| bytes |= set),
        _ => {}
    });
    bytes
}
