//! Every engine behind one interface, each used the fastest way that its API offers.

mod dense;
mod hyperscan;
mod kleene;
#[cfg(feature = "pcre2")]
mod pcre2;
mod regex;
#[cfg(feature = "resharp")]
mod resharp;

use std::fmt;
use std::str::FromStr;

use ::kleene::{Engine, Kernel};
use anyhow::{Context, Result, bail};
use kleene_bench_worker::programs::{Outcome, Program};
use kleene_bench_worker::rival;

use crate::job::{CALL_BYTES, Job, Model, lines};

/// An engine that can be timed.
#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    /// Kleene on one of its engines.
    Kleene(Engine),
    /// Kleene's JIT, held to one kernel.
    Kernel(Kernel),
    /// The `regex` crate; for several patterns, the engine inside it.
    Regex,
    /// The dense DFA of `regex-automata`.
    Dense,
    /// PCRE2 with its JIT.
    Pcre2,
    /// The `resharp` crate.
    Resharp,
    /// Hyperscan.
    Hyperscan,
}

impl Contender {
    /// Kleene with its default settings.
    pub const KLEENE: Contender = Contender::Kleene(Engine::Auto);
    /// The other engines.
    pub const RIVALS: [Contender; 5] = [Self::Regex, Self::Dense, Self::Pcre2, Self::Resharp, Self::Hyperscan];

    /// Whether this is Kleene, on any engine.
    pub fn is_kleene(self) -> bool {
        matches!(self, Self::Kleene(_) | Self::Kernel(_))
    }

    /// Why the engine cannot be used here, if it cannot.
    pub fn absence(self) -> Option<String> {
        match self {
            Self::Pcre2 if !cfg!(feature = "pcre2") => Some("it was not built".into()),
            Self::Resharp if !cfg!(feature = "resharp") => Some("it was not built".into()),
            Self::Hyperscan => hyperscan::version().err().map(|error| error.to_string()),
            _ => None,
        }
    }

    /// The version, for the engines that come from the system and not from `Cargo.lock`.
    pub fn system_version(self) -> Option<String> {
        match self {
            #[cfg(feature = "pcre2")]
            Self::Pcre2 => Some(pcre2::version()),
            Self::Hyperscan => hyperscan::version().ok(),
            _ => None,
        }
    }

    /// Whether the engine has an API for this kind of job.
    pub fn offers(self, job: &Job) -> bool {
        let several = job.patterns.len() != 1;
        let basic = matches!(job.model, Model::Compile | Model::Count | Model::CountSpans | Model::Grep);
        match self {
            Self::Kleene(_) | Self::Kernel(_) | Self::Regex => true,
            Self::Pcre2 => !several,
            Self::Dense | Self::Hyperscan => basic,
            Self::Resharp => basic && !several,
        }
    }

    /// Compiles the job's patterns. This call is what the `compile` model times.
    pub fn build(self, job: &Job) -> Result<Box<dyn Matcher>> {
        match self {
            Self::Kleene(engine) => kleene::build(job, engine, None),
            Self::Kernel(kernel) => kleene::build(job, Engine::Jit, Some(kernel)),
            Self::Regex => regex::build(job),
            Self::Dense => dense::build(job),
            #[cfg(feature = "pcre2")]
            Self::Pcre2 => pcre2::build(job),
            #[cfg(feature = "resharp")]
            Self::Resharp => resharp::build(job),
            Self::Hyperscan => hyperscan::build(job),
            #[cfg(not(all(feature = "pcre2", feature = "resharp")))]
            _ => bail!("{self} was not built"),
        }
    }

    /// Times one run of a program over the lines of `log`.
    pub fn run_program(self, program: Program, log: &str) -> Result<Outcome> {
        match self {
            Self::Kleene(engine) => kleene::run_program(program, log, engine, None),
            Self::Kernel(kernel) => kleene::run_program(program, log, Engine::Jit, Some(kernel)),
            Self::Regex => rival::run_program(program, log),
            _ => bail!("{self} lacks the API that the programs are written in"),
        }
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Kleene(Engine::Auto) => f.write_str("kleene"),
            Self::Kleene(engine) => write!(f, "kleene-{engine}"),
            Self::Kernel(kernel) => write!(f, "kleene-{kernel}"),
            Self::Regex => f.write_str("regex"),
            Self::Dense => f.write_str("dense"),
            Self::Pcre2 => f.write_str("pcre2"),
            Self::Resharp => f.write_str("resharp"),
            Self::Hyperscan => f.write_str("hyperscan"),
        }
    }
}

impl FromStr for Contender {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let engines = Engine::ALL.iter().copied().map(Self::Kleene);
        let all = engines.chain(Kernel::ALL.iter().copied().map(Self::Kernel)).chain(Self::RIVALS);
        all.clone().find(|contender| contender.to_string() == name).with_context(|| {
            let names: Vec<_> = all.map(|contender| contender.to_string()).collect();
            format!("the engines are {}", names.join(", "))
        })
    }
}

/// A compiled regex. Each method returns the count of one [`Model`].
pub trait Matcher {
    /// The number of matches.
    fn count(&mut self, haystack: &[u8]) -> Result<usize>;

    /// The bytes in all matches.
    fn count_spans(&mut self, haystack: &[u8]) -> Result<usize>;

    /// Whether there is a match.
    fn is_match(&mut self, haystack: &[u8]) -> Result<bool>;

    /// The groups that took part in all matches, none of which may be empty.
    fn count_groups(&mut self, _haystack: &[u8]) -> Result<usize> {
        bail!("no capture groups")
    }

    /// The length of the first match, or 0.
    fn first_span(&mut self, _haystack: &[u8]) -> Result<usize> {
        bail!("no search for a first match")
    }

    /// The groups that took part in the first match, through the call that returns them all.
    fn first_groups(&mut self, _haystack: &[u8]) -> Result<usize> {
        bail!("no capture groups")
    }

    /// The haystack with every match replaced.
    fn replace_all(&mut self, _haystack: &[u8], _with: &[u8]) -> Result<Vec<u8>> {
        bail!("no replacement")
    }

    /// Whether this is a Kleene regex that has generated code by now.
    fn is_native(&self) -> bool {
        false
    }

    /// One iteration. It is compiled for each engine, so there is no dynamic call per line.
    fn run(&mut self, model: Model, haystack: &[u8]) -> Result<u64> {
        let calls = haystack.chunks_exact(CALL_BYTES);
        let count: Result<usize> = match model {
            Model::Compile | Model::Count => self.count(haystack),
            Model::CountSpans => self.count_spans(haystack),
            Model::CountCaptures => self.count_groups(haystack),
            Model::Grep => lines(haystack).map(|line| self.is_match(line).map(usize::from)).sum(),
            Model::GrepCaptures => lines(haystack).map(|line| self.count_groups(line)).sum(),
            Model::CallIsMatch => calls.map(|text| self.is_match(text).map(usize::from)).sum(),
            Model::CallFind => calls.map(|text| self.first_span(text)).sum(),
            Model::CallCaptures => calls.map(|text| self.first_groups(text)).sum(),
        };
        Ok(count? as u64)
    }
}

/// The job's syntax, as `regex-automata` takes it.
pub(crate) fn automata_syntax(job: &Job) -> regex_automata::util::syntax::Config {
    let config = regex_automata::util::syntax::Config::new();
    config.utf8(false).unicode(job.unicode).case_insensitive(job.case_insensitive)
}
