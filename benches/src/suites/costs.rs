//! The measurements behind the search core's cost model, each beside its constant.
//!
//! Most are the difference between two runs that differ in the one thing, divided by how often that happens.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use kleene_automata::search::{Goal, SearchDfa};
use kleene_automata::{Budget, thompson};
use kleene_regex::syntax::{Options, parse};
use kleene_regex::{Config, Engine, Input, Kernel, Purpose, Searcher, Tiering, cost};

use super::{Settings, progress};
use crate::report::{Report, Table, figure};
use crate::text::Text;

/// Small enough to stay in the second cache.
const TEXT_BYTES: usize = 200 << 10;
/// The fastest of this many runs is taken: a cost is what a thing takes when nothing disturbs it.
const RUNS: usize = 7;
/// Work on the same physical core disturbs for seconds on end, so all the rows are measured this many times over.
const ROUNDS: usize = 15;
/// As `native_after`: no tier is built, and the prefilter stays the one that was guessed.
const NEVER_BYTES: usize = 1 << 40;

/// A name, the model's figure in cycles, and the measurement in seconds.
type Row = (&'static str, f64, fn(&Texts) -> Result<f64>);

const ROWS: &[Row] = &[
    ("table byte", cost::TABLE_BYTE as f64, |texts| byte(WORDS, Engine::Dfa, None, &texts.english)),
    ("call", cost::CALL as f64, |texts| {
        let text = texts.english.as_bytes();
        let lines = || std::iter::successors(Some(0), |&at| Some(at + memchr::memchr(b'\n', &text[at..])? + 1)).count();
        Ok(seconds(lines) / lines() as f64)
    }),
    ("short search", cost::SHORT_SEARCH as f64, short_search),
    ("lazy transition", (cost::LAZY_TRANSITION + LAZY_THREADS * cost::LAZY_THREAD) as f64, lazy_transition),
    ("escorted byte", cost::ESCORTED_BYTE as f64, |_| {
        // Each search reads three bytes.
        Ok(byte(".*[^A-Z]|[A-Z]", Engine::Dfa, None, &"A".repeat(20_000))? / 3.0)
    }),
    ("backtracking byte", cost::BACKTRACKING_BYTE as f64, |texts| group_byte(Engine::Lazy, texts)),
    ("tagged byte", cost::TAGGED_BYTE as f64, |texts| group_byte(Engine::Dfa, texts)),
    ("subset step", cost::SUBSET_STEP as f64, subset_step),
    ("small table", cost::SMALL_TABLE as f64, |_| {
        Ok(building(ADDRESS, Engine::Dfa, None, Purpose::Find)? - building(ADDRESS, Engine::Lazy, None, Purpose::Find)?)
    }),
    ("scan kernel", cost::SCAN_KERNEL as f64, |_| branch_kernel(1)),
    ("kernel state", cost::KERNEL_STATE as f64, |_| Ok((branch_kernel(41)? - branch_kernel(1)?) / 40.0)),
    ("lanes kernel", cost::LANES_KERNEL as f64, |_| {
        let with = |kernel| building(ADDRESS, Engine::Jit, Some(kernel), Purpose::Find);
        Ok(with(Kernel::Lanes)? - with(Kernel::Skip)?)
    }),
    ("captures kernel", cost::CAPTURES_KERNEL as f64, |_| captures_kernel(1)),
    ("captures state", cost::CAPTURES_STATE as f64, |_| Ok((captures_kernel(21)? - captures_kernel(1)?) / 20.0)),
    ("study", (cost::STUDY + cost::STUDY_STRAND) as f64, |texts| study(r"\w+ing\b", texts)),
    ("study strand", cost::STUDY_STRAND as f64, |texts| {
        Ok((study(r"(?:which|about|would|people|never)\b", texts)? - study(r"which\b", texts)?) / 4.0)
    }),
    ("false candidate", cost::FALSE_CANDIDATE as f64, |texts| candidate("QeeZ", "QxxZ", texts)),
    ("literal match", cost::LITERAL_MATCH as f64, |texts| candidate("QeeZ", "QeeZ", texts)),
    ("true candidate", cost::TRUE_CANDIDATE as f64, |texts| candidate(r"QeeZ\B\b", "QeeZ", texts)),
    ("compare probe", cost::COMPARE_PROBE as f64, |texts| Ok(scan("QeeZ", &texts.english)? / 2.0)),
    ("shuffle probe", cost::SHUFFLE_PROBE as f64, |texts| Ok(scan("QZ|JX|XQ", &texts.english)? / 2.0)),
    ("gram", cost::GRAM as f64, gram),
    ("lanes byte", cost::LANES_BYTE as f64, |texts| byte(WORDS, Engine::Jit, Some(Kernel::Lanes), &texts.english)),
];

/// Its DFA changes state all the time and has no match, so nothing but the loop is timed.
const WORDS: &str = "[a-z]+ [a-z]+ [aeiou]+[0-9]{4}";
const ADDRESS: &str = r"[\w.]+@\w+\.(?:com|org|net)";
/// How many threads a state of the pattern in [`lazy_transition`] has, on average.
const LAZY_THREADS: cost::Cycles = 10;

struct Texts {
    english: String,
    dna: String,
}

pub(super) fn run(settings: &Settings) -> Result<Report> {
    let texts = Texts { english: Text::English.generate(TEXT_BYTES), dna: Text::Dna.generate(TEXT_BYTES) };
    let mut table = Table::new("In CPU cycles.", ["row", "the model has", "lower quartile", "upper quartile"]);
    let rows: Vec<&Row> = ROWS.iter().filter(|row| settings.wants(row.0)).collect();
    let (mut measured, mut hertz) = (vec![Vec::new(); rows.len()], 0.0f64);
    for _ in 0..if settings.quick { 1 } else { ROUNDS } {
        hertz = hertz.max(clock_rate());
        for ((name, _, measure), times) in rows.iter().zip(&mut measured) {
            progress(name);
            times.push(measure(&texts)?.max(0.0));
        }
    }
    for ((name, constant, _), mut times) in rows.into_iter().zip(measured) {
        times.sort_by(f64::total_cmp);
        let [low, high] = [1, 3].map(|quarters| figure(times[times.len() * quarters / 4] * hertz));
        table.rows.push(vec![name.to_string(), figure(*constant), low, high]);
    }
    let notes = vec![format!("The clock ran at {} GHz.", figure(hertz / 1e9))];
    Ok(Report { tables: vec![table], notes, ..Report::default() })
}

/// Cycles a second, from a chain of multiplications. Each takes three cycles on nearly every CPU.
fn clock_rate() -> f64 {
    const ROUNDS: u32 = 100_000;
    const SQUARINGS: u32 = 32;
    let chain =
        || (0..ROUNDS).fold(black_box(3u64), |value, _| (0..SQUARINGS).fold(value, |x, _| x.wrapping_mul(x)) + 2);
    // The addition is one more cycle.
    f64::from(ROUNDS * (3 * SQUARINGS + 1)) / seconds(chain)
}

fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(once).fold(f64::INFINITY, f64::min)
}

/// With no prefilter and no thread.
fn forced(engine: Engine, kernel: Option<Kernel>) -> Config {
    Config { engine, kernel, prefilter: false, tiering: Tiering::Inline, ..Config::default() }
}

fn counting(pattern: &str, config: &Config, text: &str) -> Result<f64> {
    let searcher = Searcher::new(&[pattern], config)?;
    Ok(seconds(|| searcher.iter(Input::new(text.as_bytes())).count()))
}

fn byte(pattern: &str, engine: Engine, kernel: Option<Kernel>, text: &str) -> Result<f64> {
    Ok(counting(pattern, &forced(engine, kernel), text)? / text.len() as f64)
}

fn short_search(texts: &Texts) -> Result<f64> {
    let (searcher, bytes) = (Searcher::new(&["[QZ]"], &forced(Engine::Dfa, None))?, texts.english.as_bytes());
    Ok(seconds(|| bytes.chunks(1).filter(|byte| searcher.is_match(Input::new(byte))).count()) / bytes.len() as f64)
}

/// Nearly every byte leads to a new state.
fn lazy_transition(texts: &Texts) -> Result<f64> {
    let (pattern, config, text) = (["[AC][ACGT\n]{20}Z"], forced(Engine::Lazy, None), &texts.dna.as_bytes()[..10_000]);
    Searcher::new(&pattern, &config)?;
    Ok(seconds(|| Searcher::new(&pattern, &config).map(|new| new.is_match(Input::new(text)))) / text.len() as f64)
}

fn group_byte(engine: Engine, texts: &Texts) -> Result<f64> {
    let (searcher, text) =
        (Searcher::new(&[r"(\w+)\W+(\w+)\W+(.+)"], &forced(engine, None))?, texts.english.as_bytes());
    let (hits, slots): (Vec<_>, _) = (searcher.iter(Input::new(text)).collect(), &mut [0; 8]);
    let bytes: usize = hits.iter().map(|hit| hit.end - hit.start).sum();
    Ok(seconds(|| hits.iter().for_each(|&hit| searcher.resolve(text, hit, slots))) / bytes as f64)
}

fn subset_step(_: &Texts) -> Result<f64> {
    let options = Options::default();
    let nfa = thompson(&parse(&["[aeiou][a-z ]{9}[0-9]"], &options)?, &options, usize::MAX)
        .map_err(|_| anyhow::anyhow!("too large"))?;
    let build = |steps| SearchDfa::build(&nfa, Goal::Spans, false, Budget { steps, ..Budget::bytes(1 << 30) }).is_ok();
    // The least budget that is enough, bit by bit, is the number of steps.
    let steps =
        (0..32).rev().fold(u64::from(u32::MAX), |steps, bit| steps - (u64::from(build(steps - (1 << bit))) << bit));
    Ok(seconds(|| build(steps)) / steps as f64)
}

fn building(pattern: &str, engine: Engine, kernel: Option<Kernel>, purpose: Purpose) -> Result<f64> {
    let config = Config { purpose, ..forced(engine, kernel) };
    Searcher::new(&[pattern], &config)?;
    Ok(seconds(|| Searcher::new(&[pattern], &config)))
}

/// A chain of about this many `states`, every other one with a loop.
fn chain(states: usize) -> String {
    ["[a-z]+", "[0-9]"].into_iter().cycle().take(states).collect()
}

fn code(pattern: &str, purpose: Purpose) -> Result<f64> {
    Ok(building(pattern, Engine::Jit, Some(Kernel::Branch), purpose)? - building(pattern, Engine::Dfa, None, purpose)?)
}

fn branch_kernel(states: usize) -> Result<f64> {
    code(&format!("^{}", chain(states)), Purpose::Find)
}

fn captures_kernel(states: usize) -> Result<f64> {
    Ok(code(&format!("^({})", chain(states)), Purpose::Regex)? - code(&format!("^{}", chain(states)), Purpose::Regex)?)
}

fn study(pattern: &str, texts: &Texts) -> Result<f64> {
    const SAMPLE_BYTES: usize = 16 << 10;
    let first_search = |native_after| {
        let config = Config { engine: Engine::Lazy, native_after: Some(native_after), ..Config::default() };
        let sample = Input::new(&texts.english.as_bytes()[..SAMPLE_BYTES]);
        seconds(|| Searcher::new(&[pattern], &config).map(|new| new.iter(sample).count()))
    };
    Searcher::new(&[pattern], &Config::default())?;
    Ok(first_search(0) - first_search(NEVER_BYTES))
}

/// The seconds a byte behind the prefilter that is guessed for `pattern`.
fn scan(pattern: &str, text: &str) -> Result<f64> {
    Ok(counting(pattern, &Config { native_after: Some(NEVER_BYTES), ..Config::default() }, text)? / text.len() as f64)
}

/// What each line of prose adds when it ends with `planted`. Lines differ in length, so no branch predicts.
fn candidate(pattern: &str, planted: &str, texts: &Texts) -> Result<f64> {
    let [with, without] = [planted, "eeee"].map(|end| texts.english.replace('\n', &format!("{end}\n")));
    Ok((scan(pattern, &with)? - scan(pattern, &without)?) * with.len() as f64 / with.lines().count() as f64)
}

/// Too many strings for probes, and too short for a stride.
fn gram(texts: &Texts) -> Result<f64> {
    let letters = || 'A'..='Z';
    let words: Vec<String> = letters().flat_map(|a| letters().map(move |b| format!("{a}{b}Q{a}"))).collect();
    scan(&words.join("|"), &texts.english)
}
