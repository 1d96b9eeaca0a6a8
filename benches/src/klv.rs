//! rebar's runner protocol: a benchmark comes in as `key:length:value` items, samples go out.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use crate::job::{Job, Model};
use crate::matcher::{Contender, Timed};
use crate::redux;

/// One benchmark, as rebar sends it.
#[derive(Default)]
pub struct Benchmark<'i> {
    model: &'i str,
    patterns: Vec<String>,
    unicode: bool,
    case_insensitive: bool,
    haystack: &'i [u8],
    warm_up: Limits,
    timed: Limits,
}

/// A phase ends at whichever comes first.
#[derive(Default)]
struct Limits {
    iterations: u64,
    time: Duration,
}

/// One iteration's time and count.
pub type Sample = (Duration, u64);

impl<'i> Benchmark<'i> {
    /// Reads a whole input. An unknown key is an error, as it may change what is to be measured.
    pub fn parse(input: &'i [u8]) -> Result<Self> {
        let (mut benchmark, mut rest) = (Benchmark::default(), input);
        while !rest.is_empty() {
            let offset = input.len() - rest.len();
            let (key, value) = take_item(&mut rest).with_context(|| format!("the item at byte {offset}"))?;
            benchmark.set(key, value).with_context(|| format!("`{key}` at byte {offset}"))?;
        }
        ensure!(!benchmark.model.is_empty(), "the input names no `model`");
        Ok(benchmark)
    }

    fn set(&mut self, key: &str, value: &'i [u8]) -> Result<()> {
        let text = || str::from_utf8(value);
        match key {
            "name" => {}
            "model" => self.model = text()?,
            "pattern" => self.patterns.push(text()?.into()),
            "unicode" => self.unicode = text()?.parse()?,
            "case-insensitive" => self.case_insensitive = text()?.parse()?,
            "haystack" => self.haystack = value,
            "max-iters" => self.timed.iterations = text()?.parse()?,
            "max-warmup-iters" => self.warm_up.iterations = text()?.parse()?,
            "max-time" => self.timed.time = Duration::from_nanos(text()?.parse()?),
            "max-warmup-time" => self.warm_up.time = Duration::from_nanos(text()?.parse()?),
            _ => bail!("unknown key"),
        }
        Ok(())
    }

    /// Warms up, then takes the samples.
    pub fn run(&self, contender: Contender) -> Result<Vec<Sample>> {
        let Benchmark { unicode, case_insensitive, haystack, .. } = *self;
        let job = |model, patterns| Job { model, patterns, unicode, case_insensitive, prefilter: true };
        if self.model == "regex-redux" {
            let task = |engine: Contender| {
                redux::run(haystack, |pattern| engine.build(&job(Model::Count, vec![pattern.into()])))
            };
            // rebar checks only the final length, which the nine counts do not affect.
            let expected = task(Contender::REGEX)?;
            return self.sample(|| {
                let (time, outcome) = timed(|| task(contender))?;
                ensure!(outcome == expected, "regex-redux gave {outcome:?}, not {expected:?}");
                Ok((time, outcome.length))
            });
        }
        let model = Model::deserialize(StrDeserializer::<Error>::new(self.model));
        let model = model.ok().with_context(|| format!("unknown model `{}`", self.model))?;
        let job = job(model, self.patterns.clone());
        if model == Model::Compile {
            return self.sample(|| {
                let (time, mut matcher) = timed(|| contender.build(black_box(&job)))?;
                Ok((time, matcher.run(model, haystack)?))
            });
        }
        let mut matcher = contender.build(&job)?;
        self.sample(|| timed(|| matcher.run(model, black_box(haystack))))
    }

    fn sample(&self, mut iteration: impl FnMut() -> Result<Sample>) -> Result<Vec<Sample>> {
        let mut phase = |limits: &Limits| -> Result<Vec<Sample>> {
            let start = Instant::now();
            let rounds = (0..limits.iterations).take_while(|&done| done == 0 || start.elapsed() < limits.time);
            rounds.map(|_| iteration()).collect()
        };
        phase(&self.warm_up)?;
        phase(&self.timed)
    }
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(Duration, T)> {
    let start = Instant::now();
    let result = work()?;
    Ok((start.elapsed(), result))
}

fn take_item<'i>(rest: &mut &'i [u8]) -> Result<(&'i str, &'i [u8])> {
    let mut parts = rest.splitn(3, |&byte| byte == b':');
    let (Some(key), Some(length), Some(tail)) = (parts.next(), parts.next(), parts.next()) else {
        bail!("expected `key:length:value`");
    };
    let length = str::from_utf8(length).ok().and_then(|digits| digits.parse().ok());
    let length: usize = length.context("the length is not a number")?;
    let (value, tail) = tail.split_at_checked(length).context("the input ends inside the value")?;
    *rest = tail.strip_prefix(b"\n").context("no newline after the value")?;
    Ok((str::from_utf8(key).context("the key is not UTF-8")?, value))
}
