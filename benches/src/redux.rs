//! The regex-redux task of the Computer Language Benchmarks Game, which fixes these patterns.

use anyhow::Result;

use crate::matcher::Matcher;

const HEADERS_AND_NEWLINES: &str = r">[^\n]*\n|\n";

const MOTIFS: [&str; 9] = [
    "agggtaaa|tttaccct",
    "[cgt]gggtaaa|tttaccc[acg]",
    "a[act]ggtaaa|tttacc[agt]t",
    "ag[act]gtaaa|tttac[agt]ct",
    "agg[act]taaa|ttta[agt]cct",
    "aggg[acg]aaa|ttt[cgt]ccct",
    "agggt[cgt]aa|tt[acg]accct",
    "agggta[cgt]a|t[acg]taccct",
    "agggtaa[cgt]|[acg]ttaccct",
];

const REWRITES: [(&str, &str); 5] = [
    ("tHa[Nt]", "<4>"),
    ("aND|caN|Ha[DS]|WaS", "<3>"),
    ("a[NSt]|BY", "<2>"),
    ("<[^>]*>", "|"),
    (r"\|[^|][^|]*\|", "-"),
];

#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// The matches of each motif.
    counts: Vec<usize>,
    /// The length of the sequence after all the rewrites.
    pub length: u64,
}

/// Compiling is part of the task, so every regex is built anew.
pub fn run(fasta: &[u8], build: impl Fn(&str) -> Result<Box<dyn Matcher>>) -> Result<Outcome> {
    let bases = build(HEADERS_AND_NEWLINES)?.replace_all(fasta, b"")?;
    let counts = MOTIFS.iter().map(|motif| build(motif)?.count(&bases)).collect::<Result<_>>()?;
    let rewritten =
        REWRITES.iter().try_fold(bases, |text, (pattern, with)| build(pattern)?.replace_all(&text, with.as_bytes()))?;
    Ok(Outcome { counts, length: rewritten.len() as u64 })
}
