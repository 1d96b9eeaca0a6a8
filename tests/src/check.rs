//! The differential check: one case, every way to run it.

use std::collections::BTreeMap;
use std::fmt;

use kleene_regex::{Config, Engine, Error, Kernel, Purpose, Searcher, Tiering};

use crate::oracle::{Oracle, Refusal};
use crate::panics::caught;
use crate::question::{Fact, Question};
use crate::{Case, Choices, Goal, Probe};

/// Runs `case` on each of `setups`, and stops at the first panic, wrong error, or answer that differs from the oracle.
/// `starting` is told of each setup as its turn comes.
pub fn check(case: &Case, setups: &[Setup], tally: &mut Tally, starting: impl Fn(Setup)) -> Result<(), Box<Failure>> {
    tally.cases += 1;
    let mut oracles = Oracles { case, public: Oracle::public(case), meta: None };
    // Building an oracle takes longer than all the rest of a small case, so the second is only built when it is needed.
    let built = if oracles.public.is_some() { Ok(()) } else { oracles.build_meta() };
    let is_valid = match built {
        Ok(()) => true,
        Err(Refusal::Invalid) => false,
        Err(Refusal::TooLarge) => {
            tally.too_large += 1;
            return Ok(());
        }
    };
    tally.invalid += usize::from(!is_valid);
    let mut expected = is_valid.then(|| expect(case, &mut oracles));
    for &setup in setups {
        starting(setup);
        let mut at = None;
        let problem = caught(|| run(case, setup, expected.as_deref_mut(), &mut at, tally)).flatten();
        problem.map_err(|problem| Box::new(Failure { setup, at, problem }))?;
    }
    Ok(())
}

/// A question about a probe, and its answer.
struct Expected {
    probe: usize,
    question: Question,
    answer: Vec<Fact>,
}

struct Oracles<'c> {
    case: &'c Case,
    public: Option<Oracle>,
    meta: Option<Oracle>,
}

impl Oracles<'_> {
    fn build_meta(&mut self) -> Result<(), Refusal> {
        if self.meta.is_none() {
            self.meta = Some(Oracle::meta(self.case)?);
        }
        Ok(())
    }

    /// The one that can answer for `probe`, unless the patterns are too large for it.
    fn for_probe(&mut self, probe: &Probe) -> Option<&Oracle> {
        if self.public.is_some() && !probe.anchored && probe.span.end == probe.haystack.len() {
            return self.public.as_ref();
        }
        self.build_meta().ok().and(self.meta.as_ref())
    }
}

fn expect(case: &Case, oracles: &mut Oracles) -> Vec<Expected> {
    // A line taken alone has lost the `\n` of its `\r\n`, so the oracle cannot speak for the `R` flag there.
    let crlf_lines = case.goal == Goal::Lines && (case.options.crlf || case.patterns.iter().any(|p| p.contains('R')));
    let mut expected = Vec::new();
    for (index, probe) in case.probes.iter().enumerate() {
        if crlf_lines && probe.haystack.contains(&b'\r') {
            continue;
        }
        let Some(oracle) = oracles.for_probe(probe) else { continue };
        for &question in Question::all(case.goal, probe) {
            // The `regex` crate panics on a few patterns.
            let answer = caught(|| oracle.answer(question, probe));
            let answer = answer.unwrap_or_else(|_| Oracle::pike(case).answer(question, probe));
            expected.push(Expected { probe: index, question, answer });
        }
    }
    expected
}

/// `expected` is `None` for invalid patterns. `at` is kept at the question in hand, so that it outlives a panic.
fn run(
    case: &Case,
    setup: Setup,
    expected: Option<&mut [Expected]>,
    at: &mut Option<(usize, Question)>,
    tally: &mut Tally,
) -> Result<(), String> {
    let (searcher, expected) = match (Searcher::new(&case.patterns, &setup.config(case)), expected) {
        (Ok(searcher), Some(expected)) => (searcher, expected),
        (Ok(_), None) => return Err("an invalid pattern was accepted".to_owned()),
        (Err(Error::Syntax(_)), None) => return Ok(()),
        (Err(Error::Syntax(_)), Some(_)) if names_a_line_end(case) => return Ok(()),
        (Err(Error::Unsupported { .. }), Some(_)) if matches!(setup.engine, Engine::Dfa | Engine::Jit) => {
            tally.runs.entry(setup.to_string()).or_default().refused += 1;
            return Ok(());
        }
        (Err(error), _) => return Err(format!("building failed: {error}")),
    };
    for Expected { probe, question, answer } in expected {
        *at = Some((*probe, *question));
        let probe = &case.probes[*probe];
        let got = question.ask(&searcher, probe);
        if got != *answer {
            let ruling = Oracle::pike(case).answer(*question, probe);
            if ruling != *answer {
                tally.overruled.push(overruled(case, *question, probe, answer, &ruling));
                *answer = ruling;
            }
            if got != *answer {
                return Err(difference("kleene", &got, answer));
            }
        }
        tally.answers += 1;
        tally.matches += if *question == Question::Iter { got.len() } else { 0 };
    }
    let runs = tally.runs.entry(setup.to_string()).or_default();
    runs.checked += 1;
    runs.native += usize::from(searcher.is_native());
    *tally.strategies.entry(searcher.plan().strategy.choice).or_default() += 1;
    Ok(())
}

/// Whether a search by lines may reject the patterns for holding a line terminator.
fn names_a_line_end(case: &Case) -> bool {
    let names = |pattern: &String| pattern.replace(r"[^\n]", "").contains(r"\n") || pattern.contains(r"\r");
    case.goal == Goal::Lines && case.patterns.iter().any(names)
}

fn overruled(case: &Case, question: Question, probe: &Probe, answer: &[Fact], ruling: &[Fact]) -> String {
    let probe = if probe.haystack.len() < 200 { format!("{probe:?}") } else { "a long haystack".to_owned() };
    format!("{question:?} of {:?} on {probe}: {}", case.patterns, difference("regex", answer, ruling))
}

fn difference(who: &str, got: &[Fact], expected: &[Fact]) -> String {
    let same = got.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let from = |facts: &[Fact]| format!("{:?}", &facts[same..facts.len().min(same + 3)]);
    format!("after {same} equal items, {who} gives {} and the PikeVM {}", from(got), from(expected))
}

/// What went wrong in [`check`].
#[derive(Debug)]
pub struct Failure {
    pub(crate) setup: Setup,
    /// The probe and the question, unless building failed.
    pub(crate) at: Option<(usize, Question)>,
    pub(crate) problem: String,
}

/// One way to run a case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    /// The engine to force.
    pub engine: Engine,
    /// What else to force.
    pub variant: Variant,
    /// Whether prefilters are on.
    pub prefilter: bool,
}

/// What a [`Setup`] forces besides its engine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variant {
    /// Nothing.
    Plain,
    /// A kernel of the JIT.
    Kernel(Kernel),
    /// Going native in the middle of the case, after [`Case::native_after`] bytes.
    Switching,
    /// [`Case::small_budget`] for the lazy DFA's cache and for native code, so that they overflow.
    Cramped,
}

const NATIVE_ONE_IN: usize = 6;

impl Setup {
    /// Every engine and variant, with prefilters on and off.
    pub fn all() -> Vec<Setup> {
        let plain = Engine::ALL.iter().map(|&engine| (engine, Variant::Plain));
        let kernels = Kernel::ALL.iter().map(|&kernel| (Engine::Jit, Variant::Kernel(kernel)));
        let others =
            [(Engine::Auto, Variant::Switching), (Engine::Auto, Variant::Cramped), (Engine::Lazy, Variant::Cramped)];
        let ways = plain.chain(kernels).chain(others);
        ways.flat_map(|(engine, variant)| [true, false].map(|prefilter| Setup { engine, variant, prefilter })).collect()
    }

    /// Two ways that generate no code, and now and then one that does: compiling takes ten times as long as the rest.
    pub fn draw(choices: &mut impl Choices) -> Vec<Setup> {
        let (native, interpreted): (Vec<_>, Vec<_>) =
            Setup::all().into_iter().partition(|setup| setup.generates_code());
        // The defaults are what nearly everyone runs, and the only way to some strategies.
        let mut drawn = vec![Setup { engine: Engine::Auto, variant: Variant::Plain, prefilter: true }];
        drawn.push(choices.pick(&interpreted));
        drawn.extend(choices.one_in(NATIVE_ONE_IN).then(|| choices.pick(&native)));
        drawn
    }

    fn generates_code(self) -> bool {
        self.engine == Engine::Jit || self.engine == Engine::Auto && self.variant != Variant::Plain
    }

    /// The configuration that runs `case` this way.
    pub fn config(self, case: &Case) -> Config {
        let mut config = Config {
            syntax: case.options.clone(),
            purpose: if case.goal == Goal::Set { Purpose::Set } else { Purpose::Find },
            engine: self.engine,
            prefilter: self.prefilter,
            // With no second thread, a case always takes the same course.
            tiering: Tiering::Inline,
            ..Config::default()
        };
        match self.variant {
            Variant::Plain => {}
            Variant::Kernel(kernel) => config.kernel = Some(kernel),
            Variant::Switching => config.native_after = Some(case.native_after),
            Variant::Cramped => {
                config.dfa_size_limit = case.small_budget;
                config.native_size_limit = case.small_budget;
                config.native_after = Some(case.native_after);
            }
        }
        config
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.engine)?;
        match self.variant {
            Variant::Plain => {}
            Variant::Kernel(kernel) => write!(f, " {kernel}")?,
            Variant::Switching => f.write_str(" switching")?,
            Variant::Cramped => f.write_str(" cramped")?,
        }
        f.write_str(if self.prefilter { "" } else { ", no prefilter" })
    }
}

/// How much was checked, so that a run that checks little does not pass for a good one.
#[derive(Debug, Default)]
pub struct Tally {
    /// Cases run.
    pub cases: usize,
    /// Cases with an invalid pattern, which had to be rejected.
    pub invalid: usize,
    /// Cases passed over as too large for the oracle.
    pub too_large: usize,
    /// Answers that agreed.
    pub answers: usize,
    /// Matches in the answers that list all matches.
    pub matches: usize,
    /// Answers of the `regex` crate that its own PikeVM contradicted.
    pub overruled: Vec<String>,
    /// How often each strategy has answered a case.
    pub strategies: BTreeMap<&'static str, usize>,
    runs: BTreeMap<String, Runs>,
}

/// What became of the valid cases given to one [`Setup`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Runs {
    /// Cases answered.
    pub checked: usize,
    /// Those of them that ended with generated code.
    pub native: usize,
    /// Cases that a forced engine or kernel would not take.
    pub refused: usize,
}

impl Tally {
    /// The counts for one setup.
    pub fn runs(&self, setup: Setup) -> Runs {
        self.runs.get(&setup.to_string()).copied().unwrap_or_default()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:<30}{:>9}{:>9}{:>9}", "setup", "checked", "native", "refused")?;
        for (setup, runs) in &self.runs {
            writeln!(f, "{setup:<30}{:>9}{:>9}{:>9}", runs.checked, runs.native, runs.refused)?;
        }
        for note in self.overruled.iter().take(5) {
            writeln!(f, "overruled: {note}")?;
        }
        let Tally { cases, invalid, too_large, answers, matches, .. } = self;
        write!(f, "{cases} cases ({invalid} invalid, {too_large} too large), {answers} answers, {matches} matches; ")?;
        write!(f, "the PikeVM overruled `regex` {} times", self.overruled.len())
    }
}
