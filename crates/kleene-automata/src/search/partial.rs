//! Whether a text can still grow into a match.
//!
//! The text is run through the NFA, and then the NFA is searched for a way to acceptance. Assertions can close a way
//! that the arrows leave open, so that search is over states together with what stands on either side of them.

use rustc_hash::FxHashSet;

use super::{Goal, Subset, Threads};
use crate::text::{Encoding, Side, utf8};
use crate::{Nfa, State, StateId, Symbol};

/// How a text stands to a pattern that must match all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Partial {
    /// It does not match, whatever is added to it.
    Never,
    /// It does not match, but something can be added so that it does.
    Prefix,
    /// It matches as it is.
    Complete,
}

/// How `text` stands to the patterns of `nfa`. It costs the size of the NFA for each symbol.
///
/// Over [`Encoding::BytesInContext`] any byte is taken to be possible in any context, so the answer may there be
/// `Prefix` where it should be `Never`.
pub fn partial(nfa: &Nfa, text: &[u8]) -> Partial {
    let decoder = nfa.decoder();
    let mut threads = Threads::new(nfa, Goal::Longest, true);
    let mut state = Threads::start(decoder.behind(decoder.end())).to_vec();
    let mut advance = |state: &mut Vec<u32>, span: std::ops::Range<usize>| {
        let mut at = span.start;
        while at < span.end && !Subset(state).is_final() {
            let (symbol, len) = decoder.at(text, at);
            *state = threads.step(nfa, Subset(state), symbol).0.to_vec();
            at += len;
        }
        at == span.end
    };
    // What the bytes of an unfinished character are depends on what is added.
    let settled = if decoder.encoding() == Encoding::Bytes { text.len() } else { utf8::finished_len(text) };
    advance(&mut state, 0..settled);
    let alive = if settled == 0 { vec![nfa.start()] } else { Subset(&state).threads().to_vec() };
    if advance(&mut state, settled..text.len() + 1) && !Subset(&state).matched().is_empty() {
        return Partial::Complete;
    }
    let before = decoder.behind(decoder.before(text, settled).0);
    let viable = can_accept(nfa, &alive, before, &decoder.completions(&text[settled..]));
    if viable { Partial::Prefix } else { Partial::Never }
}

/// Whether some word leads from one of `threads` to acceptance at its end. Its first symbols come from the lists in
/// `first`, one from each.
fn can_accept(nfa: &Nfa, threads: &[StateId], before: Side, first: &[Vec<Symbol>]) -> bool {
    let decoder = nfa.decoder();
    let any: Vec<Symbol> = (0..decoder.end()).collect();
    let arrive = |state, read, before| decoder.contexts().iter().map(move |&after| (state, read, before, after));
    let mut stack: Vec<_> = threads.iter().flat_map(|&thread| arrive(thread, 0, before)).collect();
    let mut seen = FxHashSet::default();
    while let Some(node @ (state, read, before, after)) = stack.pop() {
        if !seen.insert(node) {
            continue;
        }
        let stay = |next| (next, read, before, after);
        match nfa.states()[state as usize] {
            State::Accept(_) if read == first.len() && after == decoder.ahead(decoder.end()) => return true,
            State::Split(a, b) => stack.extend([stay(a), stay(b)]),
            State::Look(look, next) if nfa.holds(look, before, after) => stack.push(stay(next)),
            State::Save(_, next) => stack.push(stay(next)),
            State::Symbol(_, next) | State::Set(_, next) => {
                let fits = |&&symbol: &&Symbol| decoder.ahead(symbol) == after && nfa.step(state, symbol).is_some();
                let symbols = first.get(read).unwrap_or(&any).iter().filter(fits);
                let sides: FxHashSet<Side> = symbols.map(|&symbol| decoder.behind(symbol)).collect();
                stack.extend(sides.into_iter().flat_map(|side| arrive(next, first.len().min(read + 1), side)));
            }
            State::Accept(_) | State::Look(..) | State::Fail => {}
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use kleene_syntax::{Options, parse};

    use super::Partial::{Complete, Never, Prefix};
    use super::*;

    fn check(pattern: &str, cases: &[(&[u8], Partial)]) {
        let options = Options { utf8: false, ..Options::default() };
        let nfa = crate::thompson(&parse(&[pattern], &options).unwrap(), &options, 1 << 20).unwrap();
        for &(text, expected) in cases {
            assert_eq!(partial(&nfa, text), expected, "{pattern} on {}", text.escape_ascii());
        }
    }

    #[test]
    fn the_whole_text_must_match() {
        check(r"\d{2}-\d", &[(b"", Prefix), (b"12-", Prefix), (b"12-3", Complete), (b"12-34", Never), (b"x", Never)]);
        check("a|ab", &[(b"a", Complete), (b"ab", Complete), (b"abb", Never)]);
        check("a*", &[(b"", Complete), (b"b", Never)]);
    }

    #[test]
    fn assertions_can_close_the_way() {
        check(r"a\bb", &[(b"", Never), (b"a", Never)]);
        check(r"a\b.", &[(b"a", Prefix), (b"ab", Never), (b"a-", Complete)]);
        check(r"a$b|c\B", &[(b"a", Never), (b"c", Never)]);
        check("(?m)a$\n^b", &[(b"a", Prefix), (b"a\n", Prefix)]);
    }

    #[test]
    fn a_character_may_be_unfinished() {
        check(r"\p{Greek}\b", &[(b"\xCE", Prefix), (b"\xD0", Never), (b"\xE1\xBC", Prefix), (b"\xE1\x80", Never)]);
        check(r"\b(?-u:\xCE\xBB|\xFF)\b", &[(b"\xCE", Prefix), (b"\xCE\xBB", Complete), (b"\xCF", Never)]);
    }
}
