//! Choosing what to look for: a *factor* that every match holds, be it a prefix, a suffix or something between.
//!
//! Each place in a concatenation is tried as the start of the factor, and each alternative of a union may have its own.
//! Costs are in cycles a byte, from what is known of the text.

use kleene_automata::search::Statistics;
use kleene_syntax::{ByteSet, ClassBytes, Expr};

use super::strands::{Prefixes, Strand, rate, shapes};
use crate::cost::{self, CyclesPerByte, penalty};

/// Strands of which every match holds one.
pub(super) struct Factors {
    pub strands: Vec<Strand>,
    /// The ways from a strand back to the start of its match; none if it is the start.
    pub before: Vec<Way>,
    /// A match may instead have a non-ASCII character somewhere in the place of the one strand.
    pub ascii_only: bool,
}

/// What may stand before a strand, nearest first.
pub(super) type Way = Vec<Run>;

/// Up to `most` of these `bytes`.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub bytes: ByteSet,
    pub most: usize,
}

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
/// More alternatives than this are found by hashing, or by probes that let many false candidates through.
const FEW_ALTERNATIVES: usize = 16;
/// How much of a strand a scan for several looks at.
const HEAD_BYTES: usize = 5;
/// How long a run is taken to be if its class is very common, and if it is all bytes.
const LONG_RUN_BYTES: f32 = 50.0;
const ENDLESS_RUN_BYTES: f32 = 1000.0;
/// A class of more bytes than this is a gap, such as `.`; a gap after the strand counts once it is this long.
const GAP_CLASS_BYTES: usize = 200;
const LONG_GAP_BYTES: f32 = 16.0;
/// A byte that is passed over backwards, at a cycle, and then read by the engine.
const REREAD_BYTE: f32 = cost::TABLE_BYTE as f32 + 1.0;

/// The best factors for the union of `exprs`.
pub(super) fn choose(exprs: &[&Expr], statistics: &Statistics) -> Option<Factors> {
    match exprs {
        [only] => best(only, Company::Alone, DEPTH, statistics),
        _ => of_union(exprs.iter().copied(), Company::Alone, DEPTH, statistics),
    }
}

/// The most bytes on `way`.
pub(super) fn length(way: &Way) -> usize {
    way.iter().fold(0, |sum, run| sum.saturating_add(run.most))
}

fn expected_length(run: &Run, statistics: &Statistics) -> f32 {
    let unbounded = match run.bytes {
        ByteSet::ALL => ENDLESS_RUN_BYTES,
        bytes => 1.0 / (1.0 - statistics.frequency(bytes).min(1.0 - 1.0 / LONG_RUN_BYTES)),
    };
    unbounded.min(run.most as f32)
}

impl Factors {
    /// The expected share of positions at which a strand stands.
    fn rate(&self, statistics: &Statistics) -> f32 {
        self.strands.iter().map(|strand| rate(strand, statistics)).sum()
    }

    /// What handing the candidates to an engine costs.
    pub fn candidate_cost(&self, statistics: &Statistics) -> CyclesPerByte {
        (cost::TRUE_CANDIDATE as f32 + REREAD_BYTE * self.way_back(statistics)) * self.rate(statistics)
    }

    /// How far before a candidate the engine is expected to start.
    fn way_back(&self, statistics: &Statistics) -> f32 {
        self.before.iter().map(|way| way.iter().map(|run| expected_length(run, statistics)).sum()).fold(0.0, f32::max)
    }

    /// The cost of the candidates, with the [`penalty`] for whatever makes a scan slower.
    fn cost(&self, company: Company, statistics: &Statistics) -> CyclesPerByte {
        let each = |strand: &Strand| match company {
            Company::Alone if !self.ascii_only && strand.iter().all(|set| set.len() > 4) => penalty::CLASS_MASKS,
            Company::Alone if self.strands.len() == 1 => penalty::STRAND + penalty::SHORT / strand.len() as f32,
            // In company only the head of a strand is scanned for, so what follows it does not make candidates rarer.
            _ => {
                company.strand_penalty()
                    + penalty::SHORT / strand.len().pow(2) as f32
                    + cost::FALSE_CANDIDATE as f32 * rate(&strand[..strand.len().min(HEAD_BYTES)], statistics)
            }
        };
        let way_back = match company {
            _ if self.before.is_empty() => 0.0,
            Company::Alone | Company::Few => {
                penalty::INNER + (penalty::WAY_BACK_BYTE * self.way_back(statistics)).min(penalty::LONG_WAY_BACK)
            }
            // Every other strand's candidates go back as far as this one's, so a long way costs them all.
            Company::Many => {
                let endless = self.before.iter().any(|way| length(way) == usize::MAX);
                penalty::INNER * self.way_back(statistics) + if endless { penalty::ENDLESS_WAY_BACK } else { 0.0 }
            }
        };
        self.candidate_cost(statistics)
            + self.strands.iter().map(each).sum::<f32>()
            + way_back
            + if self.ascii_only { penalty::CLASS_MASKS } else { 0.0 }
    }
}

impl Company {
    fn strand_penalty(self) -> CyclesPerByte {
        if self == Company::Many { penalty::HASHED_STRAND } else { penalty::STRAND }
    }
}

/// A factor that could be used, and what searching for it is expected to take.
struct Offer {
    factors: Factors,
    cost: CyclesPerByte,
}

fn best(expr: &Expr, company: Company, depth: usize, statistics: &Statistics) -> Option<Factors> {
    let mut sequence = Vec::new();
    flatten(expr, &mut sequence);
    let mut best_so_far: Option<Offer> = None;
    let runs: Way =
        sequence.iter().take(PLACES).map(|item| Run { bytes: bytes_of(item), most: item.lengths().max }).collect();
    // A bounded gap such as `.{0,100}` keeps the engine going after a candidate, with no loop that it could skip in.
    let gap = |run: &Run| {
        if run.bytes.len() > GAP_CLASS_BYTES && run.most < usize::MAX { expected_length(run, statistics) } else { 0.0 }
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
            let gaps = if way_on > LONG_GAP_BYTES { REREAD_BYTE * way_on * factors.rate(statistics) } else { 0.0 };
            let cost = factors.cost(company, statistics) + gaps;
            if best_so_far.as_ref().is_none_or(|known| cost < known.cost) {
                best_so_far = Some(Offer { factors, cost });
            }
        }
        // No later place can do much better than one rare strand.
        if best_so_far.as_ref().is_some_and(|known| known.cost < company.strand_penalty() + penalty::NEGLIGIBLE) {
            break;
        }
    }
    best_so_far.map(|known| known.factors)
}

fn of_union<'e>(
    alternatives: impl ExactSizeIterator<Item = &'e Expr>,
    company: Company,
    depth: usize,
    statistics: &Statistics,
) -> Option<Factors> {
    let company =
        if alternatives.len() > FEW_ALTERNATIVES || company == Company::Many { Company::Many } else { Company::Few };
    // The ways are merged into two runs: one for those of bounded length, and one for the others.
    let (mut strands, mut runs) = (Vec::new(), [Run { bytes: ByteSet::EMPTY, most: 0 }; 2]);
    for alternative in alternatives {
        let factors = best(alternative, company, depth, statistics)?;
        strands.extend(factors.strands);
        for way in &factors.before {
            let Run { bytes, most } = &mut runs[usize::from(length(way) == usize::MAX)];
            way.iter().for_each(|run| *bytes |= run.bytes);
            *most = length(way).max(*most);
        }
    }
    drop_extensions(&mut strands);
    let before = runs.into_iter().filter(|run| run.most > 0).map(|run| vec![run]).collect();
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
