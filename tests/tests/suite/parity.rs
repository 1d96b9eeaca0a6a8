//! One program, compiled against `regex` and against `kleene`, over `str` and over bytes. It must build both ways, and
//! print the same transcript.

/// Notes an expression and its value.
macro_rules! note {
    ($log:ident: $($value:expr),+ $(,)?) => {{
        $($log.push(format!("{} = {:?}", stringify!($value), $value));)+
    }};
}

/// Whether an expression panics.
macro_rules! panics {
    ($value:expr) => {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| _ = $value)).is_err()
    };
}

/// Fails to compile unless each type has the traits.
macro_rules! implements {
    ($([$($type:ty),+]: $bounds:tt;)+) => {$($(implements!($type: $bounds);)+)+};
    ($type:ty: ($($bounds:tt)+)) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

macro_rules! program {
    ($name:ident, $root:ident $(::$module:ident)?, $text:ty, $accessor:ident) => {
        mod $name {
            use std::borrow::Cow;
            use std::fmt::{Debug, Display};
            use std::iter::FusedIterator;
            use std::panic::{RefUnwindSafe, UnwindSafe};

            use ::$root$(::$module)?::*;
            use ::$root::{Error, escape};
            use kleene_tests::{Case, with_flags};

            type Text = $text;
            type Buffer = <Text as ToOwned>::Owned;

            fn t(text: &str) -> &Text {
                text.as_ref()
            }

            fn all<I: Iterator>(items: I) -> Vec<I::Item> {
                items.collect()
            }

            const TEMPLATES: &[&str] = &[
                "", "é", "$0", "<$1|$2>", "${1}x$1x", "$n1 ${n2}", "$$1$$$1", "$", "a$ $-$é", "${", "${1", "${}", "${+1}",
                "$01", "${ 1}", "$99999999999999999999", "${a.b[0]}$a.b", "${é}$_",
            ];

            /// Everything that can be asked of one regex about one haystack.
            fn searches(log: &mut Vec<String>, re: &Regex, h: &Text) {
                note!(log: re, h, re.is_match(h), re.find(h), re.captures(h), re.shortest_match(h).is_some());
                note!(log: all(re.find_iter(h)), re.find_iter(h).count(), re.find_iter(h).last(), re.find_iter(h).nth(1));
                note!(log: all(re.captures_iter(h)), re.captures_iter(h).count(), all(re.split(h)), re.split(h).count());
                for limit in [0, 1, 2, 3, 99] {
                    note!(log: all(re.splitn(h, limit)), re.splitn(h, limit).size_hint());
                    note!(log: re.replacen(h, limit, t("-")), re.replacen(h, limit, t("[$1]")));
                }
                for template in [t("-"), t("$0")] {
                    note!(log: re.replace(h, template), matches!(re.replace_all(h, template), Cow::Borrowed(_)));
                }
                let mut locs = re.capture_locations();
                note!(log: locs.len(), locs.get(0), re.captures_read(&mut locs, h), locs.get(1), locs.get(usize::MAX));
                for at in (0..h.len().min(4)).chain([h.len(), h.len() + 1]) {
                    note!(log: at, re.is_match_at(h, at), re.find_at(h, at), re.captures_at(h, at));
                    note!(log: re.shortest_match_at(h, at).is_some(), re.captures_read_at(&mut locs, h, at));
                    note!(log: all((0..=locs.len()).map(|i| locs.get(i))));
                }
                note!(log: all(re.capture_names()), re.capture_names().len(), re.captures_len(), re.static_captures_len());
            }

            fn set_searches(log: &mut Vec<String>, set: &RegexSet, h: &Text) {
                note!(log: set, h, set.len(), set.is_empty(), set.patterns(), set.is_match(h), all(set.matches(h).iter()));
                for at in [0, h.len().min(1), h.len(), h.len() + 1] {
                    let found = set.matches_at(h, at);
                    note!(log: at, set.is_match_at(h, at), found.matched_any(), found.matched_all(), found.len());
                    note!(log: all((0..=set.len()).map(|i| found.matched(i))), all((&found).into_iter().rev()));
                    note!(log: all(found.clone().into_iter()), all(found.clone().into_iter().rev()));
                    let mut flags = vec![false; set.len() + 1];
                    note!(log: set.matches_read_at(&mut flags, h, at), set.read_matches_at(&mut flags, h, at), flags);
                }
            }

            pub fn generated(case: &Case, haystacks: &[&Text]) -> Vec<String> {
                let mut log = Vec::new();
                let re = with_flags!(RegexBuilder::new(case.patterns.first().map_or("", |p| p)), case.options).build();
                let set = with_flags!(RegexSetBuilder::new(&case.patterns), case.options).build();
                note!(log: re.is_ok(), set.is_ok());
                for h in haystacks {
                    re.iter().for_each(|re| searches(&mut log, re, h));
                    set.iter().for_each(|set| set_searches(&mut log, set, h));
                }
                log
            }

            pub fn listed() -> Vec<String> {
                let mut log = Vec::new();
                let many = "(a)?(b)?(c)?(d)?(e)?(f)?(?<n1>g)?";
                for pattern in ["", "a*", r"\b", "^(a)|^b", r"(?<n1>\w)(?<n2>b)?", "(?<a.b[0]>a)(?<é>.)(?<_>.)?", many] {
                    let re = Regex::new(pattern).unwrap();
                    for h in ["", "a", "baab", "é ab,😀 g"].map(t) {
                        searches(&mut log, &re, h);
                        TEMPLATES.iter().for_each(|template| note!(log: template, re.replace_all(h, t(template))));
                    }
                }
                for set in [RegexSet::empty(), RegexSet::default(), RegexSet::new(["a", "^b", "", "z"]).unwrap()] {
                    ["", "ba", "zab"].into_iter().for_each(|h| set_searches(&mut log, &set, t(h)));
                }
                building(&mut log);
                groups(&mut log);
                replacers(&mut log);
                traits();
                log
            }

            fn building(log: &mut Vec<String>) {
                note!(log: "a+".parse::<Regex>(), Regex::try_from("b"), Regex::try_from("c".to_owned()));
                note!(log: regex!("d+").as_str(), format!("{0} {0:#?}", regex!(r"\d")));
                note!(log: std::ptr::eq(regex!("e"), regex!("e")), [1, 2].map(|_| regex!("e") as *const Regex).windows(2).all(|p| p[0] == p[1]));
                note!(log: escape(&(0..=0x100).filter_map(char::from_u32).collect::<String>()));
                let kind = |error| match error {
                    Error::Syntax(message) => (!message.is_empty()).then_some(0),
                    Error::CompiledTooBig(limit) => Some(limit),
                    _ => None,
                };
                for pattern in ["(", r"\1", r"(?-u:\xFF)", "(?<n>a)(?<n>b)", r"\w{50}", "((((a))))", "a"] {
                    let limited = RegexBuilder::new(pattern).size_limit(500).dfa_size_limit(0).nest_limit(3).clone();
                    note!(log: pattern, Regex::new(pattern).map_err(kind), limited.build().map_err(kind));
                    note!(log: RegexSetBuilder::new([pattern]).size_limit(500).dfa_size_limit(0).nest_limit(3).build().map_err(kind));
                }
                let (re, set, h) = (regex!("a"), RegexSet::new(vec!["a".to_owned()]).unwrap(), t("ab"));
                note!(log: panics!(re.is_match_at(h, 4)), panics!(re.find_at(h, 4)), panics!(re.captures_at(h, 4)));
                note!(log: panics!(re.shortest_match_at(h, 4)), panics!(re.read_captures_at(&mut re.locations(), h, 4)));
                note!(log: panics!(set.is_match_at(h, 4)), panics!(set.matches_at(h, usize::MAX)));
            }

            fn groups(log: &mut Vec<String>) {
                let caps = regex!(r"(?<word>\w+)(?<mark>!)?|(\?)").captures(t(" né.")).unwrap();
                note!(log: caps.len(), caps.get_match(), caps.get(usize::MAX), caps.name("word"), caps.name("mark"));
                note!(log: caps.name("other"), &caps[1], &caps["word"], all(caps.iter()), caps.iter().len(), caps.iter().count());
                note!(log: format!("{caps:#?}"), panics!(&caps[2]), panics!(&caps[9]), panics!(&caps["mark"]));
                note!(log: panics!(caps.extract::<1>()));
                let either = regex!("(a)(b)|(c)(d)").captures(t("cd")).unwrap();
                note!(log: either.extract::<2>(), panics!(either.extract::<1>()), panics!(either.extract::<3>()));
                let m = caps.get_match();
                note!(log: m.start(), m.end(), m.len(), m.is_empty(), m.range(), m.$accessor(), <&Text>::from(m));
                note!(log: std::ops::Range::from(m), Some(m) == caps.get(1), m == either.get_match());
                let every: String = (0..=0x310).filter_map(char::from_u32).collect();
                note!(log: regex!("(?s).*").find(t(&every)));
                let mut expanded = t(">").to_owned();
                caps.expand(t("$word$mark"), &mut expanded);
                let locs: Locations = regex!("a").locations();
                note!(log: expanded, locs.pos(0));
            }

            fn replacers(log: &mut Vec<String>) {
                struct Fixed;
                impl Replacer for Fixed {
                    fn replace_append(&mut self, _: &Captures<'_>, _: &mut Buffer) {
                        unreachable!("`no_expansion` has the answer")
                    }
                    fn no_expansion<'r>(&'r mut self) -> Option<Cow<'r, Text>> {
                        Some(Cow::Owned(t("$1").to_owned()))
                    }
                }
                let (re, h) = (regex!("(a)(b)?"), t("ab a"));
                for template in [t("$2$1"), t("x")] {
                    let (owned, cow): (Buffer, Cow<Text>) = (template.to_owned(), Cow::Borrowed(template));
                    note!(log: re.replace_all(h, &owned), re.replace_all(h, owned.clone()), re.replace_all(h, &cow));
                    note!(log: re.replace_all(h, cow.clone()), re.replace_all(h, NoExpand(template)), NoExpand(template));
                    note!(log: owned.clone().no_expansion(), (&mut Fixed as &mut dyn Dynamic).run(re, h));
                }
                let mut calls = 0;
                let mut counter = |caps: &Captures<'_>| {
                    calls += 1;
                    t(&format!("{calls}{:?}", caps.get(2))).to_owned()
                };
                note!(log: re.replace_all(h, Replacer::by_ref(&mut counter)), re.replacen(h, 1, &mut counter), calls);

                trait Dynamic {
                    fn run(&mut self, re: &Regex, h: &Text) -> Buffer;
                }
                impl<R: Replacer> Dynamic for R {
                    fn run(&mut self, re: &Regex, h: &Text) -> Buffer {
                        let lent: ReplacerRef<'_, R> = self.by_ref();
                        re.replace_all(h, lent).into_owned()
                    }
                }
            }

            fn traits() {
                implements! {
                    [Regex, RegexSet, RegexBuilder, RegexSetBuilder, SetMatches, CaptureLocations, Error, Match, NoExpand]:
                        (Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
                    [Regex, Error]: (Display);
                    [Error]: (std::error::Error + PartialEq);
                    [Match]: (Copy + Eq);
                    [Captures]: (Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
                    [Matches, CaptureMatches, Split, SplitN]: (FusedIterator + Debug + Send + Sync + Unpin + UnwindSafe);
                    [CaptureNames, SubCaptureMatches]: (FusedIterator + ExactSizeIterator + Clone + Debug + Send + Sync);
                    [SetMatchesIter, SetMatchesIntoIter]: (FusedIterator + DoubleEndedIterator + Debug + Send + Sync);
                    [SetMatchesIter]: (Clone);
                }
            }
        }
    };
}

program!(regex_str, regex, str, as_str);
program!(kleene_str, kleene, str, as_str);
program!(regex_bytes, regex::bytes, [u8], as_bytes);
program!(kleene_bytes, kleene::bytes, [u8], as_bytes);

fn assert_same(theirs: &[String], ours: &[String], context: &str) {
    for (index, (their_line, our_line)) in theirs.iter().zip(ours).enumerate() {
        let subject = || {
            theirs[..index]
                .iter()
                .filter(|line| ["re =", "set =", "h =", "at ="].iter().any(|name| line.starts_with(name)))
        };
        assert!(
            their_line == our_line,
            "{context} {:?}\nregex:  {their_line}\nkleene: {our_line}",
            subject().rev().take(9).collect::<Vec<_>>()
        );
    }
    assert_eq!(theirs.len(), ours.len(), "{context}");
}

#[test]
fn the_str_api_behaves_as_regex_does() {
    assert_same(&regex_str::listed(), &kleene_str::listed(), "after");
}

#[test]
fn the_bytes_api_behaves_as_regex_does() {
    assert_same(&regex_bytes::listed(), &kleene_bytes::listed(), "after");

    macro_rules! beyond_utf8 {
        ($root:ident) => {{
            let (re, h, mut log) = ($root::bytes::regex!("(?s-u)(.)(.*)"), b"\xFFa\xE4\xB8\xF0\x9F\x98\x80\x80", Vec::new());
            note!(log: re.find(h), re.captures(h), re.replace(h, b"$2\xFE${\xFF}$1"), re.replace(h, *b"\xFE"));
            log
        }};
    }
    assert_same(&beyond_utf8!(regex), &beyond_utf8!(kleene), "after");
}

#[test]
fn generated_cases_behave_as_in_regex() {
    let mut lines = 0;
    for seed in 5000..5300 {
        let case = kleene_tests::Case::generate(&mut kleene_tests::Seeded::new(seed));
        let whole =
            case.probes.iter().filter(|probe| probe.span.len() == probe.haystack.len() && probe.span.len() < 60);
        let haystacks: Vec<&[u8]> = whole.map(|probe| &probe.haystack[..]).take(3).collect();
        let (theirs, ours) = if case.options.utf8 {
            let texts: Vec<&str> = haystacks.iter().map(|bytes| str::from_utf8(bytes).unwrap()).collect();
            (std::panic::catch_unwind(|| regex_str::generated(&case, &texts)), kleene_str::generated(&case, &texts))
        } else {
            (
                std::panic::catch_unwind(|| regex_bytes::generated(&case, &haystacks)),
                kleene_bytes::generated(&case, &haystacks),
            )
        };
        // `regex` panics when a set of one byte is searched from just past the end.
        let Ok(theirs) = theirs else { continue };
        assert_same(&theirs, &ours, &format!("seed {seed}, after"));
        lines += theirs.len();
    }
    assert!(lines > 30_000, "only {lines} values were compared");
}
