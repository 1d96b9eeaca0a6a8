//! Every engine behind one interface, each used the fastest way that its API offers.

mod dense;
mod hyperscan;
mod kleene;
#[cfg(feature = "pcre2")]
mod pcre2;
#[cfg(feature = "resharp")]
mod resharp;

use std::fmt;
use std::str::FromStr;

use ::kleene::{Engine, Kernel};
use anyhow::{Context, Result, bail};
pub(crate) use kleene_bench_worker::matcher::automata_syntax;
pub use kleene_bench_worker::matcher::{Matcher, Timed};
use kleene_bench_worker::programs::{Outcome, Program};
use kleene_bench_worker::rival::Rival;

use crate::job::{Job, Model};

/// An engine that can be timed.
#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    /// Kleene on one of its engines.
    Kleene(Engine),
    /// Kleene's JIT, held to one kernel.
    Kernel(Kernel),
    /// The `regex` crate.
    Regex(Rival),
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
    /// The `regex` crate with the cache that it ships with.
    pub const REGEX: Contender = Contender::Regex(Rival::Shipped);
    /// The `regex` crate with a cache as large as Kleene's.
    pub const REGEX_8M: Contender = Contender::Regex(Rival::LargeCache);
    /// The other engines.
    pub const RIVALS: [Contender; 6] =
        [Self::REGEX, Self::REGEX_8M, Self::Dense, Self::Pcre2, Self::Resharp, Self::Hyperscan];

    /// Whether this is the `regex` crate, with either cache.
    pub fn is_regex(self) -> bool {
        matches!(self, Self::Regex(_))
    }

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
            Self::Kleene(_) | Self::Kernel(_) | Self::Regex(_) => true,
            Self::Pcre2 => !several,
            Self::Dense | Self::Hyperscan => basic,
            Self::Resharp => basic && !several,
        }
    }
}

impl Timed for Contender {
    fn build(self, job: &Job) -> Result<Box<dyn Matcher>> {
        match self {
            Self::Kleene(engine) => kleene::build(job, engine, None),
            Self::Kernel(kernel) => kleene::build(job, Engine::Jit, Some(kernel)),
            Self::Regex(rival) => rival.build(job),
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

    fn run_program(self, program: Program, log: &str) -> Result<Outcome> {
        match self {
            Self::Kleene(engine) => kleene::run_program(program, log, engine, None),
            Self::Kernel(kernel) => kleene::run_program(program, log, Engine::Jit, Some(kernel)),
            Self::Regex(rival) => rival.run_program(program, log),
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
            Self::Regex(rival) => rival.fmt(f),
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
