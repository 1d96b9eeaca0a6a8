//! Memory use, in a binary of its own so that no other test's memory is counted.

mod budgets;
mod counting;
mod scratch;

use counting::ALLOCATIONS;
use kleene::{Engine, RegexBuilder};

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_20_000_compiles() {
    /// The resident and the executable kilobytes of this process.
    fn kilobytes() -> [usize; 2] {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        ["VmRSS:", "VmLib:"].map(|field| {
            let line = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
            line.trim().trim_end_matches(" kB").parse().unwrap()
        })
    }
    let compile = |number: u32| {
        // No two are alike, so no cache could stand in for the compiler.
        let [low, high] = [number % 200, number / 200].map(|byte| byte as u8);
        let pattern = format!(r"(?-u)\x{low:02X}\x{high:02X}");
        let regex = kleene::bytes::RegexBuilder::new(&pattern).engine(Engine::Jit).prefilter(false).build().unwrap();
        assert_eq!(regex.find(&[0xFF, low, high]).map(|m| m.start()), Some(1));
        assert!(regex.is_native());
    };
    let compile_all = |numbers: std::ops::Range<u32>| {
        std::thread::scope(|scope| {
            for half in 0..2 {
                let numbers = numbers.clone().skip(half).step_by(2);
                scope.spawn(|| numbers.for_each(compile));
            }
        });
    };
    compile_all(0..1000);
    let before = kilobytes();
    compile_all(1000..20_000);
    let after = kilobytes();
    // A leak of one page for each compile would be 76,000 kB.
    assert!(after[0] < before[0] + 3000, "resident memory grew from {} to {} kB", before[0], after[0]);
    assert!(after[1] < before[1] + 200, "executable memory grew from {} to {} kB", before[1], after[1]);
}

#[test]
fn searches_do_not_allocate_for_each_match() {
    const MATCHES: usize = 3000;
    let text = "key=value; ".repeat(MATCHES);
    for engine in [Engine::Jit, Engine::Dfa, Engine::Lazy, Engine::Nfa] {
        for (pattern, per_captures) in [(r"(?<k>\w+)=(\w+)", 0), (r"(\w)(\w)(\w)(=)(\w)(\w)(\w+)", 1)] {
            let regex = RegexBuilder::new(pattern).engine(engine).build().unwrap();
            let check = |what: &str, per_match: usize, work: &dyn Fn() -> usize| {
                // The first run fills the caches.
                work();
                let before = ALLOCATIONS.get();
                assert_eq!(work(), MATCHES, "{what}");
                let made = ALLOCATIONS.get() - before;
                assert!(made <= per_match * MATCHES + 20, "{what} of {pattern} on {engine} allocated {made} times");
            };
            check("find_iter", 0, &|| regex.find_iter(&text).filter(|m| !m.is_empty()).count());
            check("find", 0, &|| text.split(';').filter_map(|part| regex.find(part)).count());
            check("captures_iter", per_captures, &|| regex.captures_iter(&text).filter_map(|c| c.get(2)).count());
            check("replace_all", 0, &|| regex.replace_all(&text, "$2#$1").matches('#').count());
            check("next_captures", 0, &|| {
                let (mut matches, mut locs) = (regex.find_iter(&text), regex.capture_locations());
                std::iter::from_fn(|| matches.next_captures(&mut locs)).count()
            });
        }
    }
}
