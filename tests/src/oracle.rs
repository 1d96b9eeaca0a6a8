//! The answers to expect.
//!
//! They come from the `regex` crate wherever its API can put the question, and otherwise (several patterns with spans,
//! an anchor, an early end) from `regex-automata`'s meta engine, which it wraps. Both are optimised and have had wrong
//! answers, so a disagreement or a panic is put to their PikeVM, which has the last word.

use kleene_regex::Hit;
use kleene_regex::syntax::Options;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::captures::Captures;
use regex_automata::util::look::LookMatcher;
use regex_automata::util::{iter, syntax};
use regex_automata::{Anchored, Input, MatchKind, PatternID, PatternSet, meta};

use crate::question::{Fact, Question};
use crate::{Case, Goal, Probe};

pub(crate) enum Oracle {
    Str(regex::Regex),
    Bytes(regex::bytes::Regex),
    StrSet(regex::RegexSet),
    BytesSet(regex::bytes::RegexSet),
    Meta(meta::Regex),
    Pike(PikeVM),
}

/// Why there is no oracle for some patterns.
pub(crate) enum Refusal {
    Invalid,
    TooLarge,
}

pub(crate) fn syntax(options: &Options) -> syntax::Config {
    syntax::Config::new()
        .utf8(options.utf8)
        .unicode(options.unicode)
        .case_insensitive(options.case_insensitive)
        .multi_line(options.multi_line)
        .dot_matches_new_line(options.dot_matches_new_line)
        .crlf(options.crlf)
        .swap_greed(options.swap_greed)
        .ignore_whitespace(options.ignore_whitespace)
        .octal(options.octal)
        .line_terminator(options.line_terminator)
}

/// Sets a case's flags on a builder of the `regex` crate or of `kleene`.
#[macro_export]
macro_rules! with_flags {
    ($builder:expr, $options:expr) => {
        $builder
            .unicode($options.unicode)
            .case_insensitive($options.case_insensitive)
            .multi_line($options.multi_line)
            .dot_matches_new_line($options.dot_matches_new_line)
            .crlf($options.crlf)
            .swap_greed($options.swap_greed)
            .ignore_whitespace($options.ignore_whitespace)
            .octal($options.octal)
            .line_terminator($options.line_terminator)
    };
}

impl Oracle {
    /// The `regex` crate's type for the case, if it has one. It can take unanchored probes that run to the end.
    pub(crate) fn public(case: &Case) -> Option<Oracle> {
        let options = &case.options;
        match (case.goal, &case.patterns[..], options.utf8) {
            (Goal::Find, [one], true) => with_flags!(regex::RegexBuilder::new(one), options).build().map(Oracle::Str),
            (Goal::Find, [one], false) => {
                with_flags!(regex::bytes::RegexBuilder::new(one), options).build().map(Oracle::Bytes)
            }
            (Goal::Find, ..) => return None,
            (_, all, true) => with_flags!(regex::RegexSetBuilder::new(all), options).build().map(Oracle::StrSet),
            (_, all, false) => {
                with_flags!(regex::bytes::RegexSetBuilder::new(all), options).build().map(Oracle::BytesSet)
            }
        }
        .ok()
    }

    pub(crate) fn meta(case: &Case) -> Result<Oracle, Refusal> {
        // Its complete DFAs panic on some lists of patterns, when two of them match the same text.
        let config = meta::Config::new()
            .dfa(false)
            .match_kind(match_kind(case))
            .utf8_empty(case.options.utf8)
            .line_terminator(case.options.line_terminator)
            .nfa_size_limit(Some(2 << 20));
        let built = meta::Builder::new().configure(config).syntax(syntax(&case.options)).build_many(&case.patterns);
        built.map(Oracle::Meta).map_err(|error| error.size_limit().map_or(Refusal::Invalid, |_| Refusal::TooLarge))
    }

    pub(crate) fn pike(case: &Case) -> Oracle {
        let mut looks = LookMatcher::new();
        looks.set_line_terminator(case.options.line_terminator);
        let built = PikeVM::builder()
            .configure(PikeVM::config().match_kind(match_kind(case)))
            .syntax(syntax(&case.options))
            .thompson(thompson::Config::new().utf8(case.options.utf8).look_matcher(looks))
            .build_many(&case.patterns);
        Oracle::Pike(built.expect("the meta engine took these patterns"))
    }

    pub(crate) fn answer(&self, question: Question, probe: &Probe) -> Vec<Fact> {
        let anchored = if probe.anchored { Anchored::Yes } else { Anchored::No };
        let input = Input::new(&probe.haystack).span(probe.span.clone()).anchored(anchored);
        match question {
            Question::IsMatch => vec![Fact::Truth(self.is_match(&input))],
            Question::Shortest => self.is_match(&input).then_some(Fact::Truth(true)).into_iter().collect(),
            Question::Find => self.matches(input, 1, false),
            Question::Captures => self.matches(input, 1, true),
            Question::Iter | Question::Fold => self.matches(input, usize::MAX, false),
            Question::Resolve => self.matches(input, usize::MAX, true),
            Question::Count | Question::CountRest => {
                vec![Fact::Number(self.matches(input, usize::MAX, false).len())]
            }
            Question::Which => {
                let patterns = self.which(&input);
                [Fact::Truth(!patterns.is_empty())].into_iter().chain(patterns.into_iter().map(Fact::Number)).collect()
            }
            Question::LineEnds => self.line_ends(&probe.haystack).map(Fact::Number).collect(),
            Question::LineCount => vec![Fact::Number(self.line_ends(&probe.haystack).count())],
        }
    }

    fn is_match(&self, input: &Input<'_>) -> bool {
        match self {
            Oracle::Str(regex) => regex.is_match_at(text(input), input.start()),
            Oracle::Bytes(regex) => regex.is_match_at(input.haystack(), input.start()),
            Oracle::StrSet(set) => set.is_match_at(text(input), input.start()),
            Oracle::BytesSet(set) => set.is_match_at(input.haystack(), input.start()),
            Oracle::Meta(regex) => regex.is_match(input.clone()),
            Oracle::Pike(vm) => vm.find(&mut vm.create_cache(), input.clone()).is_some(),
        }
    }

    fn which(&self, input: &Input<'_>) -> Vec<usize> {
        let collect = |count, search: &dyn Fn(&mut PatternSet)| {
            let mut set = PatternSet::new(count);
            search(&mut set);
            set.iter().map(|id| id.as_usize()).collect()
        };
        let each_alone = |count| {
            let matches =
                |&pattern: &usize| self.is_match(&input.clone().anchored(Anchored::Pattern(PatternID::must(pattern))));
            (0..count).filter(matches).collect()
        };
        match self {
            // The PikeVM's overlapping search ignores an anchor while any thread lives, and the meta engine calls it.
            Oracle::Meta(regex) if input.get_anchored().is_anchored() => each_alone(regex.pattern_len()),
            Oracle::Pike(vm) if input.get_anchored().is_anchored() => each_alone(vm.pattern_len()),
            Oracle::StrSet(set) => set.matches_at(text(input), input.start()).into_iter().collect(),
            Oracle::BytesSet(set) => set.matches_at(input.haystack(), input.start()).into_iter().collect(),
            Oracle::Meta(regex) => collect(regex.pattern_len(), &|set| regex.which_overlapping_matches(input, set)),
            Oracle::Pike(vm) => {
                collect(vm.pattern_len(), &|set| vm.which_overlapping_matches(&mut vm.create_cache(), input, set))
            }
            Oracle::Str(_) | Oracle::Bytes(_) => unreachable!("a set's question is put to a set"),
        }
    }

    fn line_ends<'a>(&'a self, haystack: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
        let mut end = 0;
        haystack.split_inclusive(|&byte| byte == b'\n').filter_map(move |line| {
            end += line.len();
            self.is_match(&Input::new(line.strip_suffix(b"\n").unwrap_or(line))).then_some(end)
        })
    }

    /// The first `limit` matches, each followed by its groups if `groups` is set.
    fn matches(&self, input: Input<'_>, limit: usize, groups: bool) -> Vec<Fact> {
        let mut facts = Vec::new();
        let mut cache = None;
        let as_str = if let Oracle::Str(_) = self { text(&input) } else { "" };
        let mut search = |input: &Input<'_>| -> Option<(usize, Vec<_>)> {
            macro_rules! public {
                ($regex:expr, $haystack:expr) => {
                    if groups {
                        let found = $regex.captures_at($haystack, input.start())?;
                        Some((0, found.iter().map(|group| group.map(|m| (m.start(), m.end()))).collect()))
                    } else {
                        $regex.find_at($haystack, input.start()).map(|m| (0, vec![Some((m.start(), m.end()))]))
                    }
                };
            }
            let spans = |found: Captures| {
                Some((found.pattern()?.as_usize(), found.iter().map(|group| group.map(|s| (s.start, s.end))).collect()))
            };
            match self {
                Oracle::Str(regex) => public!(regex, as_str),
                Oracle::Bytes(regex) => public!(regex, input.haystack()),
                Oracle::Meta(regex) => {
                    let info = regex.group_info().clone();
                    let mut found = if groups { Captures::all(info) } else { Captures::matches(info) };
                    regex.search_captures(input, &mut found);
                    spans(found)
                }
                Oracle::Pike(vm) => {
                    let mut found = vm.create_captures();
                    vm.search(cache.get_or_insert_with(|| vm.create_cache()), input, &mut found);
                    spans(found)
                }
                Oracle::StrSet(_) | Oracle::BytesSet(_) => {
                    unreachable!("a set is not asked for spans")
                }
            }
        };
        // The oracle's own stepping, which knows the rule for empty matches.
        let mut stepper = iter::Searcher::new(input);
        for _ in 0..limit {
            let mut spans = Vec::new();
            let Some(found) = stepper.advance(|input| {
                Ok(search(input).map(|(pattern, found)| {
                    spans = found;
                    let (start, end) = spans[0].expect("group 0 is the match");
                    regex_automata::Match::must(pattern, start..end)
                }))
            }) else {
                break;
            };
            facts.push(Fact::Match(Hit {
                start: found.start(),
                end: found.end(),
                pattern: found.pattern().as_usize(),
            }));
            facts.extend(spans.into_iter().filter(|_| groups).map(Fact::Group));
        }
        facts
    }
}

fn match_kind(case: &Case) -> MatchKind {
    if case.goal == Goal::Set { MatchKind::All } else { MatchKind::LeftmostFirst }
}

fn text<'h>(input: &Input<'h>) -> &'h str {
    str::from_utf8(input.haystack()).expect("the haystacks of a `str` case are UTF-8")
}
