//! Thompson's construction: expression trees to an [`Nfa`].
//!
//! Each expression is built in front of the state that follows it, so only loops need patching. The size is linear in
//! the pattern once counted repetitions are written out.

use std::cmp::Ordering;
use std::sync::Arc;

use kleene_syntax::{ByteSet, Class, ClassBytes, Expr, Lengths, Look, Options, Pattern};
use rustc_hash::FxHashMap;

use crate::text::{Decoder, Encoding, Utf8Trie};
use crate::{Nfa, OverBudget, State, StateId};

/// Builds one NFA for `patterns`, preferring earlier ones.
///
/// # Errors
/// If it would take more than `limit` bytes.
pub fn thompson(patterns: &[Pattern], options: &Options, limit: usize) -> Result<Nfa, OverBudget> {
    thompson_over(None, patterns, options, limit)
}

/// As [`thompson`], over `encoding` if one is given. The patterns must be able to do with it.
pub(crate) fn thompson_over(
    encoding: Option<Encoding>,
    patterns: &[Pattern],
    options: &Options,
    limit: usize,
) -> Result<Nfa, OverBudget> {
    let exprs = || patterns.iter().map(|pattern| &pattern.expr);
    let lengths = Lengths::of_union(exprs());
    let looks = exprs().map(Expr::looks).fold(Default::default(), kleene_syntax::LookSet::union);
    let encoding = encoding.unwrap_or_else(|| Encoding::choose(patterns, options, looks, lengths));
    let mut builder = Builder { encoding, limit, ..Builder::default() };
    let accepting = (0..).zip(exprs()).map(|(number, expr)| Ok((expr, builder.add(State::Accept(number))?)));
    let alternatives: Vec<_> = accepting.collect::<Result<_, _>>()?;
    let start = builder.union(alternatives.into_iter())?;

    // So far the states name sets of units. Those fix the alphabet, and then become sets of symbols.
    let Builder { mut states, sets, .. } = builder;
    let ranges: usize = sets.iter().map(Vec::len).sum();
    let wide = sets.iter().filter(|set| !matches!(set[..], [(first, last)] if first == last)).count();
    // Each set of several units may need a row with a bit for each symbol, which is quadratic in the pattern. The ranges
    // stand in for the symbols, so that this is refused before the alphabet is worked out.
    let row_bits = ranges.min(encoding.units() as usize);
    if size_of_val(&*states) + wide * row_bits / u8::BITS as usize > limit {
        return Err(OverBudget::Bytes(limit));
    }
    let decoder = Decoder::new(encoding, &sets, looks, options, lengths).ok_or(OverBudget::Bytes(limit))?;
    // A row has a bit for the end of the text too, never set, so that reading a symbol needs no test for the end.
    let set_words = (decoder.end() as usize + 1).div_ceil(64);
    let mut bits: Vec<u64> = Vec::new();
    let readers: Vec<State> = (sets.iter())
        .map(|set| {
            let mut symbols = decoder.alphabet().symbols_of(set).peekable();
            let Some(&first) = symbols.peek() else { return State::Fail };
            let row = bits.len();
            bits.resize(row + set_words, 0);
            symbols.for_each(|symbol| bits[row + symbol as usize / 64] |= 1 << (symbol % 64));
            if bits[row..].iter().map(|word| word.count_ones()).sum::<u32>() > 1 {
                return State::Set((row / set_words) as u32, 0);
            }
            // One symbol is tested by comparing, and needs no row.
            bits.truncate(row);
            State::Symbol(first, 0)
        })
        .collect();
    for state in &mut states {
        if let State::Set(set, next) = *state {
            *state = match readers[set as usize] {
                State::Symbol(symbol, _) => State::Symbol(symbol, next),
                State::Set(set, _) => State::Set(set, next),
                other => other,
            };
        }
    }
    Ok(Nfa {
        states,
        start,
        sets: bits.into(),
        set_words,
        decoder: Arc::new(decoder),
        reversed: false,
        anchored: exprs().all(|expr| expr.requires(Look::Start)),
        lengths,
        slots: 2 * patterns.iter().map(|pattern| pattern.group_names.len()).max().unwrap_or(1),
    })
}

/// The most units that words share, which bounds the recursion.
const TRIE_DEPTH: usize = 32;

/// The most states, whatever the limit in bytes. Their numbers stay within 31 bits.
const MAX_STATES: usize = i32::MAX as usize;

type Built = Result<StateId, OverBudget>;

#[derive(Default)]
struct Builder<'e> {
    encoding: Encoding,
    limit: usize,
    states: Vec<State>,
    /// The distinct sets of units, and below their numbers by what they came from.
    sets: Vec<Vec<(u32, u32)>>,
    units: FxHashMap<u32, u32>,
    byte_sets: FxHashMap<ByteSet, u32>,
    classes: FxHashMap<&'e Class, u32>,
    /// By the address of the class, to spare hashing a large one for each copy of a repetition.
    seen_classes: FxHashMap<*const (u32, u32), u32>,
    tries: FxHashMap<&'e Class, Arc<Utf8Trie>>,
}

impl<'e> Builder<'e> {
    fn add(&mut self, state: State) -> Built {
        if (self.states.len() + 1) * size_of::<State>() > self.limit || self.states.len() >= MAX_STATES {
            return Err(OverBudget::Bytes(self.limit));
        }
        self.states.push(state);
        Ok(self.states.len() as StateId - 1)
    }

    /// The entry of states that match `expr` and go on to `next`.
    fn expr(&mut self, expr: &'e Expr, next: StateId) -> Built {
        match expr {
            Expr::Empty => Ok(next),
            Expr::Literal(bytes) => self.literal(bytes, next),
            Expr::Chars(class) => self.class(class, next),
            Expr::Bytes(set) => self.bytes(*set, next),
            Expr::Look(look) => self.add(State::Look(*look, next)),
            Expr::Repeat { sub, min, max, greedy } => self.repeat(sub, *min, *max, *greedy, next),
            Expr::Group(number, sub) => {
                let close = self.add(State::Save(2 * number + 1, next))?;
                let inside = self.expr(sub, close)?;
                self.add(State::Save(2 * number, inside))
            }
            Expr::Concat(subs) => subs.iter().rev().try_fold(next, |next, sub| self.expr(sub, next)),
            Expr::Union(subs) => self.union(subs.iter().map(|sub| (sub, next))),
        }
    }

    /// The entry of a choice among expressions, each with the state that it goes on to.
    fn union(&mut self, alternatives: impl Iterator<Item = (&'e Expr, StateId)>) -> Built {
        let (mut entries, mut words) = (Vec::new(), Vec::new());
        for (expr, next) in alternatives {
            if let Expr::Literal(bytes) = expr {
                words.push((&**bytes, next));
            } else {
                // Words share a trie only with their neighbours: one that moved past `expr` would be preferred to it.
                self.trie(&mut std::mem::take(&mut words), 0, &mut entries)?;
                entries.push(self.expr(expr, next)?);
            }
        }
        self.trie(&mut words, 0, &mut entries)?;
        self.any_of(&entries)
    }

    /// Adds to `entries` the choices among `words`, sharing their common beginnings, so that a word list keeps few threads
    /// alive. Words that differ in their first unit never compete, so only an empty one fixes an order.
    fn trie(
        &mut self,
        words: &mut [(&[u8], StateId)],
        depth: usize,
        entries: &mut Vec<StateId>,
    ) -> Result<(), OverBudget> {
        let chars = self.encoding == Encoding::Chars;
        fn head(word: &[u8], chars: bool) -> &[u8] {
            // The leading ones of a UTF-8 character's first byte are its length, and ASCII has none.
            &word[..if chars { word[0].leading_ones().max(1) as usize } else { 1 }]
        }
        for stretch in words.split_inclusive_mut(|word| word.0.is_empty()) {
            let (rest, empty) = stretch.split_at_mut(stretch.iter().take_while(|word| !word.0.is_empty()).count());
            // The sort is stable and sees only the first unit, so `ab|a` still prefers `ab` one level down.
            rest.sort_by(|a, b| {
                a.0[0]
                    .cmp(&b.0[0])
                    .then_with(|| if chars { head(a.0, true).cmp(head(b.0, true)) } else { Ordering::Equal })
            });
            let alike =
                |a: &[u8], b: &[u8]| depth < TRIE_DEPTH && a[0] == b[0] && (!chars || b.starts_with(head(a, true)));
            for group in rest.chunk_by_mut(|a, b| alike(a.0, b.0)) {
                let (mut shared, mut next) = group[0];
                if group.len() > 1 {
                    shared = head(shared, chars);
                    group.iter_mut().for_each(|word| word.0 = &word.0[shared.len()..]);
                    let mut inner = Vec::new();
                    self.trie(group, depth + 1, &mut inner)?;
                    next = self.any_of(&inner)?;
                }
                entries.push(self.literal(shared, next)?);
            }
            entries.extend(empty.first().map(|word| word.1));
        }
        Ok(())
    }

    fn any_of(&mut self, entries: &[StateId]) -> Built {
        let Some((&last, earlier)) = entries.split_last() else { return self.add(State::Fail) };
        earlier.iter().rev().try_fold(last, |rest, &entry| self.add(State::Split(entry, rest)))
    }

    fn repeat(&mut self, sub: &'e Expr, min: u32, max: Option<u32>, greedy: bool, next: StateId) -> Built {
        let choice = |more| if greedy { State::Split(more, next) } else { State::Split(next, more) };
        let (mut entry, mut copies) = (next, min);
        if let Some(max) = max {
            // `x{0,2}` is `(x(x)?)?` and not `x?x?`: declining one copy declines the rest, so fewer threads are alive.
            for _ in min..max {
                let more = self.expr(sub, entry)?;
                entry = self.add(choice(more))?;
            }
        } else {
            // The body and the split lead to each other, so the split is a placeholder until the body is built.
            let again = self.add(State::Fail)?;
            let body = self.expr(sub, again)?;
            self.states[again as usize] = choice(body);
            // The loop's body serves as the last of the required copies.
            copies = min.saturating_sub(1);
            entry = match min {
                // With one split for entering and repeating, a pass that reads nothing would find it visited and
                // lose its place in the order of preference. So such a star is `(sub+)?`.
                0 if sub.is_starred_as_plus() => self.add(choice(body))?,
                0 => again,
                _ => body,
            };
        }
        (0..copies).try_fold(entry, |next, _| self.expr(sub, next))
    }

    fn literal(&mut self, bytes: &[u8], next: StateId) -> Built {
        if self.encoding == Encoding::Chars {
            let text = str::from_utf8(bytes).expect("characters are only chosen for UTF-8 literals");
            return text.chars().rev().try_fold(next, |next, c| self.unit(c.into(), next));
        }
        bytes.iter().rev().try_fold(next, |next, &byte| match self.encoding {
            Encoding::Bytes => self.unit(byte.into(), next),
            _ => self.bytes(ByteSet::single(byte), next),
        })
    }

    fn unit(&mut self, unit: u32, next: StateId) -> Built {
        let set = *self.units.entry(unit).or_insert_with(|| push(&mut self.sets, vec![(unit, unit)]));
        self.add(State::Set(set, next))
    }

    fn bytes(&mut self, bytes: ByteSet, next: StateId) -> Built {
        let set = *self.byte_sets.entry(bytes).or_insert_with(|| push(&mut self.sets, self.encoding.units_of(bytes)));
        self.add(State::Set(set, next))
    }

    fn class(&mut self, class: &'e Class, next: StateId) -> Built {
        if self.encoding == Encoding::Chars || class.is_ascii() {
            let set = *self.seen_classes.entry(class.ranges().as_ptr()).or_insert_with(|| {
                *self.classes.entry(class).or_insert_with(|| push(&mut self.sets, class.ranges().to_vec()))
            });
            return self.add(State::Set(set, next));
        }
        // Over bytes a class is a small automaton. Its edges lead to earlier nodes, so each target is built by then.
        let trie = self.tries.entry(class).or_insert_with(|| Arc::new(Utf8Trie::new(class))).clone();
        let mut entries = vec![next];
        for edges in trie.nodes() {
            let mut readers = Vec::with_capacity(edges.len());
            for &(bytes, target) in edges {
                readers.push(self.bytes(bytes, entries[target])?);
            }
            entries.push(self.any_of(&readers)?);
        }
        Ok(entries[entries.len() - 1])
    }
}

fn push<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn build(pattern: &str) -> Result<Nfa, OverBudget> {
        let options = Options::default();
        thompson(&kleene_syntax::parse(&[pattern], &options).unwrap(), &options, 1 << 20)
    }

    #[test]
    fn a_unicode_class_is_one_state_and_one_symbol() {
        let nfa = build(r"\w{256}").unwrap();
        assert_eq!((nfa.states().len(), nfa.decoder().alphabet().len()), (257, 2));
    }

    #[test]
    fn nested_counts_are_refused() {
        assert_eq!(build("a{1000}{1000}{1000}").unwrap_err(), OverBudget::Bytes(1 << 20));
    }
}
