//! Choosing what to look for: a *factor* that every match holds, be it a prefix, a suffix or something between.
//!
//! Each place in a concatenation is tried as the start of the factor, and each alternative of a union may have its own.
//! Costs are in cycles a byte, from what is known of the text.

use kleene_automata::search::Statistics;
use kleene_syntax::{ByteSet, ClassBytes, Expr, Pattern};

use super::strands::{Prefixes, Strand, rate, shapes};

/// Strands of which every match holds one.
pub(super) struct Factors {
    pub strands: Vec<Strand>,
    /// The ways from a strand back to the start of its match; none if it is the start.
    pub before: Vec<Way>,
    /// A match may instead have a non-ASCII character somewhere in the place of the one strand.
    pub ascii_only: bool,
}

/// Runs of at most so many bytes of a set, nearest to the strand first.
pub(super) type Way = Vec<(ByteSet, usize)>;

/// What else is looked for in the same scan.
#[derive(Clone, Copy, PartialEq)]
enum Company {
    Alone,
    Few,
    Many,
}

/// The most places tried in one concatenation.
const PLACES: usize = 24;
/// How many unions and repetitions deep places are tried.
const DEPTH: usize = 5;

pub(super) fn choose(patterns: &[Pattern], statistics: &Statistics) -> Option<Factors> {
    match patterns {
        [only] => best(&only.expr, Company::Alone, DEPTH, statistics),
        _ => of_union(patterns.iter().map(|pattern| &pattern.expr), Company::Alone, DEPTH, statistics),
    }
}

/// The most bytes on `way`.
pub(super) fn length(way: &Way) -> usize {
    way.iter().fold(0, |sum, run| sum.saturating_add(run.1))
}

fn expected_length(&(set, most): &(ByteSet, usize), statistics: &Statistics) -> f32 {
    let unbounded = if set == ByteSet::ALL { 1000.0 } else { 1.0 / (1.0 - statistics.frequency(set).min(0.98)) };
    unbounded.min(most as f32)
}

impl Factors {
    /// What handing the candidates to an engine costs.
    pub fn candidate_cost(&self, statistics: &Statistics) -> f32 {
        (80.0 + 6.0 * self.way_back(statistics))
            * self.strands.iter().map(|strand| rate(strand, statistics)).sum::<f32>()
    }

    /// How far before a candidate the engine is expected to start.
    fn way_back(&self, statistics: &Statistics) -> f32 {
        self.before.iter().map(|way| way.iter().map(|run| expected_length(run, statistics)).sum()).fold(0.0, f32::max)
    }

    /// Also counts what makes a scan slower: more strands, short ones, and stops at non-ASCII text. In company, only the
    /// head of a strand is scanned for, and every other strand's candidates go back as far as its own.
    fn cost(&self, company: Company, statistics: &Statistics) -> f32 {
        let each = |strand: &Strand| match company {
            // Nothing but classes takes the slower scan by masks.
            Company::Alone if !self.ascii_only && strand.iter().all(|set| set.len() > 4) => 0.15,
            Company::Alone if self.strands.len() == 1 => 0.01 + 0.02 / strand.len() as f32,
            _ => {
                company.strand_cost()
                    + 0.02 / strand.len().pow(2) as f32
                    + 30.0 * rate(&strand[..strand.len().min(5)], statistics)
            }
        };
        let way_back = match company {
            _ if self.before.is_empty() => 0.0,
            Company::Alone | Company::Few => 0.002 + (0.0005 * self.way_back(statistics)).min(0.025),
            Company::Many => {
                0.002 * self.way_back(statistics)
                    + if self.before.iter().any(|way| length(way) == usize::MAX) { 0.02 } else { 0.0 }
            }
        };
        self.candidate_cost(statistics)
            + self.strands.iter().map(each).sum::<f32>()
            + way_back
            + if self.ascii_only { 0.15 } else { 0.0 }
    }
}

impl Company {
    fn strand_cost(self) -> f32 {
        if self == Company::Many { 0.001 } else { 0.01 }
    }
}

fn best(expr: &Expr, company: Company, depth: usize, statistics: &Statistics) -> Option<Factors> {
    let mut sequence = Vec::new();
    flatten(expr, &mut sequence);
    let mut best_so_far: Option<(f32, Factors)> = None;
    let runs: Way = sequence.iter().take(PLACES).map(|item| (bytes_of(item), item.lengths().max)).collect();
    // A bounded gap such as `.{0,100}` keeps the engine going after a candidate, with no loop that it could skip in.
    let gap = |run: &(ByteSet, usize)| {
        if run.0.len() > 200 && run.1 < usize::MAX { expected_length(run, statistics) } else { 0.0 }
    };
    for (place, &item) in sequence.iter().enumerate().take(PLACES) {
        let inside = match item {
            _ if depth == 0 => None,
            Expr::Union(subs) => of_union(subs.iter(), company, depth - 1, statistics),
            Expr::Repeat { sub, min: 1.., .. } if !sub.children().is_empty() => {
                best(sub, company, depth - 1, statistics)
            }
            _ => None,
        };
        let wide = || {
            let mut wide = false;
            sequence[place..].iter().for_each(|item| {
                item.walk(&mut |node| wide |= matches!(node, Expr::Chars(class) if !class.is_ascii()))
            });
            wide
        };
        let modes = [false].into_iter().chain((company == Company::Alone && wide()).then_some(true));
        let starting_here = modes.flat_map(|ascii_only| {
            let all = cuts(Prefixes::of(&sequence[place..], ascii_only));
            let usable = move |strands: &Vec<Strand>| {
                !ascii_only || matches!(&strands[..], [only] if only.iter().all(|set| set.is_subset(ByteSet::ASCII)))
            };
            all.into_iter().filter(usable).map(move |strands| Factors { strands, before: Vec::new(), ascii_only })
        });
        for mut factors in starting_here.chain(inside) {
            if place > 0 {
                factors.before.resize(factors.before.len().max(1), Way::new());
                factors.before.iter_mut().for_each(|way| way.extend(runs[..place].iter().rev()));
            }
            let way_on: f32 = runs[place..].iter().map(gap).sum();
            let found = || factors.strands.iter().map(|strand| rate(strand, statistics)).sum::<f32>();
            let cost = factors.cost(company, statistics) + if way_on > 16.0 { 6.0 * way_on * found() } else { 0.0 };
            if best_so_far.as_ref().is_none_or(|known| cost < known.0) {
                best_so_far = Some((cost, factors));
            }
        }
        // No later place can do much better than one rare strand.
        if best_so_far.as_ref().is_some_and(|known| known.0 < company.strand_cost() + 0.005) {
            break;
        }
    }
    best_so_far.map(|known| known.1)
}

fn of_union<'e>(
    alternatives: impl ExactSizeIterator<Item = &'e Expr>,
    company: Company,
    depth: usize,
    statistics: &Statistics,
) -> Option<Factors> {
    let company = if alternatives.len() > 16 || company == Company::Many { Company::Many } else { Company::Few };
    // The ways are merged into two runs: one for those of bounded length, and one for the others.
    let (mut strands, mut runs) = (Vec::new(), [(ByteSet::EMPTY, 0); 2]);
    for alternative in alternatives {
        let factors = best(alternative, company, depth, statistics)?;
        strands.extend(factors.strands);
        for way in &factors.before {
            let (bytes, most) = &mut runs[usize::from(length(way) == usize::MAX)];
            way.iter().for_each(|run| *bytes |= run.0);
            *most = length(way).max(*most);
        }
    }
    drop_extensions(&mut strands);
    let before = runs.into_iter().filter(|run| run.1 > 0).map(|run| vec![run]).collect();
    Some(Factors { strands, before, ascii_only: false })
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
