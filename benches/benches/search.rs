//! Criterion benches on generated text, for following one change to Kleene closely.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use kleene::Engine;
use kleene_benches::job::Model;
use kleene_benches::matcher::{Contender, Timed};

/// One row of our own set for each way of searching.
const ROWS: [&str; 7] =
    ["log/ipv4", "log/access-fields", "dna/tata-box", "code/lexer", "russian/words", "call/find", "compile/email"];

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
        .sample_size(10)
        .nresamples(10_000)
        .configure_from_args();
    for row in kleene_benches::own::rows(|name| ROWS.contains(&name)).expect("our own rows") {
        let (job, haystack) = (&row.job, &row.haystack[..]);
        let mut group = criterion.benchmark_group(&row.name);
        group.sampling_mode(SamplingMode::Flat);
        if job.model != Model::Compile {
            group.throughput(Throughput::BytesDecimal(haystack.len() as u64));
        }
        for contender in [Contender::KLEENE, Contender::Kleene(Engine::Lazy), Contender::REGEX] {
            let build = || contender.build(job).expect("these engines take any pattern");
            let mut matcher = build();
            let mut search = || assert_eq!(matcher.run(job.model, black_box(haystack)).ok(), Some(row.count));
            search();
            group.bench_function(contender.to_string(), |bencher| match job.model {
                Model::Compile => bencher.iter(build),
                _ => bencher.iter(&mut search),
            });
        }
        group.finish();
    }
    criterion.final_summary();
}
