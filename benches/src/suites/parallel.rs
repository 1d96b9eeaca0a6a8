//! One buffer searched by the library on two threads, and as a stream, against one plain search.

use std::time::Instant;

use anyhow::Result;
use kleene::bytes::Regex;

use super::{Settings, pinned_pool, progress};
use crate::race::{median, turn_order};
use crate::report::{Bound, Ratios, Report, Table, figure};
use crate::text::Text;

const ROWS: [(&str, Text, &str); 6] = [
    ("log/ipv4", Text::AccessLog, r"(?:[0-9]{1,3}\.){3}[0-9]{1,3}"),
    ("log/uuid", Text::ServiceLog, "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
    ("code/todo", Text::Source, "TODO|FIXME|HACK"),
    ("dna/reading-frame", Text::Dna, "ATG(?:[ACGT]{3})*?(?:TAA|TAG|TGA)"),
    ("english/ing", Text::English, "[a-z]+ing"),
    ("russian/long-words", Text::Russian, r"\b\w{10,}\b"),
];

pub fn run(settings: &Settings) -> Result<Report> {
    let mut report = Report::default();
    let (bytes, rounds) = if settings.quick { (8 << 20, 3) } else { (64 << 20, 21) };
    let mut table = Table::new(
        &format!("Searching {} MiB, in MB/s. In brackets, how many times faster than one thread.", bytes >> 20),
        ["row", "count", "count, two threads", "spans", "spans, two threads", "spans, streamed", "halves"],
    );
    let pool = pinned_pool(2)?;
    let (mut counting, mut listing) = (Ratios::new("two threads, counting"), Ratios::new("two threads, spans"));
    let mut apart = Ratios::new("halves");
    for (name, kind, pattern) in ROWS.into_iter().filter(|row| settings.wants(row.0)) {
        progress(name);
        let (regex, text) = (Regex::new(pattern)?, kind.generate(bytes).into_bytes());
        let streamed = || {
            let mut total = 0;
            regex.stream().read(&text[..], |found| total += found.as_bytes().len()).map_or(usize::MAX, |()| total)
        };
        // What the machine allows: two threads that share nothing, with no seam to mend and no match to hand over.
        let middle = text[..text.len() / 2].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let halves = || {
            let spans = |half| regex.find_iter(half).map(|found| found.len()).sum::<usize>();
            let (first, second) = pool.join(|| spans(&text[..middle]), || spans(&text[middle..]));
            first + second
        };
        let ways: [&dyn Fn() -> usize; 6] = [
            &|| regex.find_iter(&text).count(),
            &|| pool.install(|| regex.par_find_iter(&text).count()),
            &|| regex.find_iter(&text).map(|found| found.len()).sum(),
            &|| pool.install(|| regex.par_find_iter(&text).map(|found| found.len()).sum()),
            &streamed,
            &halves,
        ];
        let oracle = regex::bytes::Regex::new(pattern)?;
        let (count, spans) = oracle.find_iter(&text).fold((0, 0), |sums, found| (sums.0 + 1, sums.1 + found.len()));
        let mut times = ways.map(|_| Vec::new());
        for way in (0..=rounds).flat_map(|round| turn_order(ways.len(), round)) {
            let (start, answer) = (Instant::now(), ways[way]());
            times[way].push(start.elapsed().as_secs_f64());
            if answer != if way < 2 { count } else { spans } {
                report.faults.push(format!("{name}: {} gave {answer}", table.header[way + 1]));
            }
        }
        // The first round is the warm-up.
        let [count, par_count, spans, par_spans, stream, halves] = times.map(|times| median(&times[1..]));
        let speed = |time: f64| figure(text.len() as f64 / time / 1e6);
        let against = |time: f64, one: f64| format!("{} ({}×)", speed(time), figure(one / time));
        let cells = [
            speed(count),
            against(par_count, count),
            speed(spans),
            against(par_spans, spans),
            against(stream, spans),
            against(halves, spans),
        ];
        table.rows.push([name.to_owned()].into_iter().chain(cells).collect());
        counting.add(name, Some(par_count), Some(count));
        apart.add(name, Some(halves), Some(spans));
        listing.add(name, Some(par_spans), Some(spans));
    }
    report.tables.push(table);
    if !apart.rows.is_empty() {
        report.notes.push(format!("The geometric mean of `halves` is {}×.", figure(apart.mean())));
    }
    report.targets = [counting, listing].iter().flat_map(|ratios| ratios.targets(&[Bound::Mean(1.7)])).collect();
    Ok(report)
}
