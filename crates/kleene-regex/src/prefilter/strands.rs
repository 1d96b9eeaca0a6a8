//! Expressions as strands: strings of byte sets.

use kleene_automata::search::Statistics;
use kleene_syntax::{ByteSet, Class, ClassBytes, Expr, Pattern};

pub(super) type Strand = Vec<ByteSet>;

/// The most strands that multiplying alternatives may make. A plain list of alternatives may be any length.
const MOST_PRODUCTS: usize = 48;

/// The letters of a word go together more often than chance says, so each one's chance is raised to this power.
const LETTER_CORRELATION: f64 = 0.7;
/// The least chance that a run of digits, capitals or the like goes on for one more byte.
const RUN_GOES_ON: f32 = 0.7;
/// The least share of a class's bytes that begin a run of it.
const RUN_BEGINS: f32 = 0.2;

/// The expected share of positions at which `strand` is found.
pub(super) fn rate(strand: &[ByteSet], statistics: &Statistics) -> f32 {
    let Some(&first) = strand.first() else { return 1.0 };
    // The letters' chances are multiplied apart, so that one power serves them all. A run of a class is weighed once.
    let (mut letters, mut others, mut alone) = (1.0f64, 1.0, statistics.frequency(first));
    // A run of a class is only found once.
    let fresh = alone * if strand.get(1) == Some(&first) { (1.0 - alone).max(RUN_BEGINS) } else { 1.0 };
    for pair in strand.windows(2).take(32) {
        alone = if pair[1] == pair[0] { alone } else { statistics.frequency(pair[1]) };
        // A set of one or two bytes is a letter, perhaps in either case.
        if pair[1].iter().nth(2).is_none() {
            letters *= f64::from(alone);
        } else {
            let goes_on = pair[0].iter().nth(2).is_some() && !(pair[0] & pair[1]).is_empty();
            others *= if goes_on { alone.max(RUN_GOES_ON) } else { alone };
        }
    }
    let guess = fresh * others * letters.powf(LETTER_CORRELATION) as f32;
    let before = (strand.get(1) == Some(&first) && first.len() > 2).then_some(!first);
    statistics.correct(guess, before.into_iter().chain(strand.iter().copied().take(32)).enumerate())
}

/// The narrowest test `byte & mask == value` that every byte of `set` passes, and whether no other byte does.
pub(super) fn shared_bits(set: ByteSet) -> (u8, u8, bool) {
    let first = set.iter().next().unwrap_or(0);
    let free = set.iter().fold(0, |free, byte| free | byte ^ first);
    (!free, first & !free, set.len() == 1 << free.count_ones())
}

/// The strands that are exactly the matches of `patterns`, in order of preference, with the pattern of each.
pub(super) fn exact(patterns: &[Pattern]) -> Option<(Vec<Strand>, Vec<u32>)> {
    let (mut strands, mut owners) = (Vec::new(), Vec::new());
    for (number, pattern) in (0..).zip(patterns) {
        strands.extend(spell_out(&pattern.expr)?);
        owners.resize(strands.len(), number);
    }
    Some((strands, owners))
}

fn spell_out(expr: &Expr) -> Option<Vec<Strand>> {
    let then = |heads: Vec<Strand>, tails: &[Strand]| {
        let fits = heads.len() * tails.len() <= MOST_PRODUCTS || heads == [[]];
        let short = heads.iter().all(|head| head.len() <= 256);
        let joined = heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
        (fits && short).then(|| joined.collect::<Vec<Strand>>())
    };
    match expr {
        Expr::Empty => Some(vec![Vec::new()]),
        Expr::Literal(bytes) if bytes.len() <= 4096 => Some(vec![bytes.iter().copied().map(ByteSet::single).collect()]),
        Expr::Bytes(set) => Some(vec![vec![*set]]),
        Expr::Chars(class) if class.is_ascii() => Some(vec![vec![class.ascii()]]),
        Expr::Group(_, sub) => spell_out(sub),
        Expr::Concat(subs) => subs.iter().try_fold(vec![Vec::new()], |heads, sub| then(heads, &spell_out(sub)?)),
        Expr::Union(subs) => subs.iter().map(spell_out).collect::<Option<Vec<_>>>().map(|lists| lists.concat()),
        Expr::Repeat { sub, min: 0, max: Some(1), greedy } => {
            let mut strands = spell_out(sub)?;
            strands.insert(if *greedy { strands.len() } else { 0 }, Vec::new());
            Some(strands)
        }
        Expr::Repeat { sub, min: count @ ..=64, max, .. } if *max == Some(*count) => {
            let tails = spell_out(sub)?;
            (0..*count).try_fold(vec![Vec::new()], |heads, _| then(heads, &tails))
        }
        _ => None,
    }
}

/// Strands of which one begins every match of a sequence of expressions.
pub(super) struct Prefixes {
    /// Those that are all of what has been added, and can grow.
    open: Vec<Growing>,
    closed: Vec<Strand>,
    /// Whether to follow only the ASCII members of large classes.
    ascii_only: bool,
}

#[derive(Clone, Default)]
struct Growing {
    sets: Strand,
    /// Whether it has taken a letter's case of another length, such as `ſ` for `s`. It does so only once.
    unusual: bool,
}

impl Prefixes {
    pub fn of(sequence: &[&Expr], ascii_only: bool) -> Vec<Strand> {
        let mut prefixes = Prefixes { open: vec![Growing::default()], closed: Vec::new(), ascii_only };
        sequence.iter().for_each(|expr| prefixes.add(expr));
        prefixes.close();
        prefixes.closed
    }

    fn longest(&self) -> usize {
        if self.ascii_only { 32 } else { 16 }
    }

    fn close(&mut self) {
        self.closed.extend(self.open.drain(..).map(|growing| growing.sets));
    }

    fn push(&mut self, sets: &[ByteSet]) {
        let longest = self.longest();
        self.open.iter_mut().for_each(|growing| growing.sets.extend(sets.iter().take(longest - growing.sets.len())));
        self.closed.extend(self.open.extract_if(.., |growing| growing.sets.len() == longest).map(|full| full.sets));
    }

    /// Whether the open strands may each branch `ways` ways. If not, they are closed.
    fn may_branch(&mut self, ways: usize) -> bool {
        let first = matches!(&self.open[..], [only] if only.sets.len() <= 2);
        if !(first && ways > 2) && self.open.len() * ways + self.closed.len() > MOST_PRODUCTS {
            self.close();
        }
        !self.open.is_empty()
    }

    /// What `grow` makes of a copy of the open strands.
    fn branch(&self, grow: impl FnOnce(&mut Prefixes)) -> Prefixes {
        let mut branch = Prefixes { open: self.open.clone(), closed: Vec::new(), ascii_only: self.ascii_only };
        grow(&mut branch);
        branch
    }

    fn merge(&mut self, branch: Prefixes) {
        self.open.extend(branch.open);
        self.closed.extend(branch.closed);
    }

    fn add(&mut self, expr: &Expr) {
        match expr {
            _ if self.open.is_empty() => {}
            Expr::Empty | Expr::Look(_) => {}
            Expr::Literal(bytes) => self.push(&bytes.iter().take(32).copied().map(ByteSet::single).collect::<Strand>()),
            Expr::Bytes(set) => self.push(&[*set]),
            Expr::Chars(class) => self.add_class(class),
            Expr::Group(_, sub) => self.add(sub),
            Expr::Concat(subs) => subs.iter().for_each(|sub| self.add(sub)),
            Expr::Union(_) if self.ascii_only => self.close(),
            Expr::Union(subs) => {
                if self.may_branch(subs.len()) {
                    let branches: Vec<_> = subs.iter().map(|sub| self.branch(|branch| branch.add(sub))).collect();
                    self.open.clear();
                    branches.into_iter().for_each(|branch| self.merge(branch));
                }
            }
            Expr::Repeat { sub, min, max, .. } => {
                (0..(*min).min(32)).for_each(|_| self.add(sub));
                if *min > 32 || *max != Some(*min) && self.ascii_only {
                    self.close();
                } else if *max != Some(*min) && self.may_branch(2) {
                    let mut more = self.branch(|branch| branch.add(sub));
                    if *max != Some(min + 1) {
                        more.close();
                    }
                    self.merge(more);
                }
            }
        }
    }

    fn add_class(&mut self, class: &Class) {
        if class.is_ascii() || self.ascii_only && !class.ascii().is_empty() {
            return self.push(&[class.ascii()]);
        }
        let shapes = shapes(class);
        let [usual, unusual @ ..] = &shapes[..] else { return };
        if !unusual.is_empty() {
            let first = shapes.iter().fold(ByteSet::EMPTY, |first, shape| first | shape[0]);
            let is_letter = class.ranges().iter().map(|range| range.1 - range.0 + 1).sum::<u32>() <= 4;
            let room = self.open.len() + self.closed.len() < MOST_PRODUCTS;
            for mut ended in self.open.extract_if(.., |growing| growing.unusual || !is_letter || !room) {
                ended.sets.push(first);
                self.closed.push(ended.sets);
            }
        }
        let branches: Vec<_> = unusual.iter().map(|shape| self.branch(|branch| branch.push(shape))).collect();
        self.push(usual);
        for mut branch in branches {
            branch.open.iter_mut().for_each(|growing| growing.unusual = true);
            self.merge(branch);
        }
    }
}

/// For each length that characters of `class` have, shortest first, the bytes found at each place. For a large class
/// only the first byte is told exactly.
pub(super) fn shapes(class: &Class) -> Vec<Strand> {
    let mut shapes: Vec<Strand> = (1..=4).map(|len| vec![ByteSet::EMPTY; len]).collect();
    if class.ranges().len() <= 32 {
        class.for_each_utf8(|ranges| {
            let shape = &mut shapes[ranges.len() - 1];
            shape.iter_mut().zip(ranges).for_each(|(set, &(first, last))| *set |= ByteSet::range(first, last));
        });
    } else {
        let leads = kleene_automata::text::utf8::first_bytes(class.ranges());
        shapes.iter_mut().zip(leads).for_each(|(shape, leads)| shape[0] = leads);
        shapes.iter_mut().for_each(|shape| shape[1..].fill(ByteSet::CONTINUATION));
    }
    shapes.retain(|shape| !shape[0].is_empty());
    shapes
}
