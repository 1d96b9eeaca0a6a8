//! What can be asked of a probe, and Kleene's answers.

use kleene_regex::{Hit, Input, Searcher, UNSET};

use crate::{Goal, Probe};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Question {
    IsMatch,
    /// Is there a shortest match, such that a match ends there and `find`'s does not end sooner?
    Shortest,
    Find,
    Captures,
    /// All matches by `next`.
    Iter,
    /// All matches, the first by `next` and the others by `fold`.
    Fold,
    Count,
    /// `count` after one `next`, which has to take in what is left of a batch.
    CountRest,
    /// All matches with their groups, by `iter` and `resolve`.
    Resolve,
    Which,
    LineEnds,
    LineCount,
}

/// One line of an answer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fact {
    Truth(bool),
    Number(usize),
    Match(Hit),
    Group(Option<(usize, usize)>),
}

impl Question {
    pub(crate) fn all(goal: Goal, probe: &Probe) -> &'static [Question] {
        use Question::*;
        match goal {
            Goal::Find if probe.anchored => &[IsMatch, Shortest, Find, Captures],
            Goal::Find if probe.haystack.len() > 5000 => &[Iter, Find, CountRest, Resolve],
            Goal::Find => &[Iter, IsMatch, Shortest, Find, Captures, Fold, Count, CountRest, Resolve],
            Goal::Set => &[Which, IsMatch],
            Goal::Lines => &[LineEnds, LineCount],
        }
    }

    pub(crate) fn ask(self, searcher: &Searcher, probe: &Probe) -> Vec<Fact> {
        let haystack = &probe.haystack[..];
        let input = Input::new(haystack).span(probe.span.clone()).anchored(probe.anchored);
        // Slots start dirty, as a reused buffer is.
        let mut slots = vec![1; searcher.slot_count()];
        let mut facts = Vec::new();
        match self {
            Question::IsMatch => facts.push(Fact::Truth(searcher.is_match(input))),
            Question::Shortest => facts.extend(searcher.shortest_match(input).map(|end| {
                let in_time = searcher.find(input).is_some_and(|hit| (probe.span.start..=hit.end).contains(&end));
                Fact::Truth(in_time && searcher.is_match(input.span(probe.span.start..end)))
            })),
            Question::Find => facts.extend(searcher.find(input).map(Fact::Match)),
            Question::Captures => {
                if let Some(hit) = searcher.captures(input, &mut slots) {
                    push_groups(searcher, hit, &slots, &mut facts);
                }
            }
            Question::Iter => {
                let mut hits = searcher.iter(input);
                facts.extend(std::iter::from_fn(|| hits.next()).map(Fact::Match));
                facts.extend(hits.next().map(Fact::Match));
            }
            Question::Fold => {
                let mut hits = searcher.iter(input);
                facts.extend(hits.next().map(Fact::Match));
                hits.for_each(|hit| facts.push(Fact::Match(hit)));
            }
            Question::Count => facts.push(Fact::Number(searcher.iter(input).count())),
            Question::CountRest => {
                let mut hits = searcher.iter(input);
                facts.push(Fact::Number(usize::from(hits.next().is_some()) + hits.count()));
            }
            Question::Resolve => {
                for hit in searcher.iter(input) {
                    searcher.resolve(haystack, hit, &mut slots);
                    push_groups(searcher, hit, &slots, &mut facts);
                }
            }
            Question::Which => {
                let mut matched = vec![false; searcher.pattern_count()];
                facts.push(Fact::Truth(searcher.which(input, &mut matched)));
                facts.extend((0..matched.len()).filter(|&pattern| matched[pattern]).map(Fact::Number));
            }
            Question::LineEnds => facts.extend(searcher.line_ends(haystack).map(Fact::Number)),
            Question::LineCount => facts.push(Fact::Number(searcher.line_ends(haystack).count())),
        }
        facts
    }
}

fn push_groups(searcher: &Searcher, hit: Hit, slots: &[usize], facts: &mut Vec<Fact>) {
    facts.push(Fact::Match(hit));
    let groups = slots.chunks(2).take(searcher.group_names(hit.pattern).len());
    facts.extend(groups.map(|pair| Fact::Group((pair != [UNSET; 2]).then(|| (pair[0], pair[1])))));
}
