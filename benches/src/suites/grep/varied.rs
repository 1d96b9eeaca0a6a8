//! Thirty searches that differ in pattern, options and text, to find where `kleene grep` is behind.

use crate::text::Text::{self, *};
use crate::text::english_words;

/// The size of the file of each kind of text.
pub const FILE_BYTES: usize = 48_000_000;
/// The same with `--quick`.
pub const QUICK_FILE_BYTES: usize = 8_000_000;

/// The file that holds [`word_list`], beside the texts.
pub const WORD_FILE: &str = "words";

/// The list starts this far down the vocabulary, so that most lines hold none of it.
const FIRST_RANK: usize = 3000;
const LISTED_WORDS: usize = 500;

/// A name, the text, then the arguments.
#[rustfmt::skip]
pub const ROWS: [(&str, Text, &[&str]); 30] = [
    ("rare-literal", Source, &["api_key"]),
    ("common-literal", English, &["the"]),
    ("absent-literal", MixedLog, &["segmentation fault"]),
    ("one-letter", English, &["e"]),
    ("two-letters", Source, &["fn"]),
    ("dna-literal", Dna, &["GAATTC"]),
    ("chinese-literal", Chinese, &["我们"]),
    ("any-case", MixedLog, &["-i", "error"]),
    ("any-case-russian", Russian, &["-i", "город"]),
    ("whole-word", English, &["-w", "in"]),
    ("inverted", ServiceLog, &["-v", "INFO"]),
    ("fixed-string", Source, &["-F", ".unwrap()"]),
    ("whole-line", Source, &["-x", r"\s*\}"]),
    ("line-start", Source, &["^pub fn "]),
    ("line-start-class", AccessLog, &[r"^1\d\d\."]),
    ("line-end", English, &[r"\?$"]),
    ("empty-lines", Source, &["^$"]),
    ("few-alternatives", AccessLog, &["POST|PUT|DELETE"]),
    ("dna-alternatives", Dna, &["AGGGTAAA|TTTACCCT|TATA[AT]A[AT]"]),
    ("many-alternatives", English, &["-f", WORD_FILE]),
    ("inner-literal", Csv, &[r"\w+@mail\.\w+"]),
    ("suffix-literal", English, &[r"\b\w+ness\b"]),
    ("gap", MixedLog, &["sshd.*invalid user"]),
    ("two-gaps", AccessLog, &[r#"GET .*\.png.*" 404 "#]),
    ("digit-run", Csv, &[r",\d{4}\.\d\d,"]),
    ("hex-run", MixedLog, &["[0-9a-f]{24}"]),
    ("unicode-classes", Russian, &[r"\p{Lu}\p{Ll}{9,}"]),
    ("not-ascii", MixedLog, &[r"[^\x00-\x7F]"]),
    ("nearly-every-line", ServiceLog, &[r"\w+=\d+"]),
    ("no-line", Csv, &[r"[A-Z]{3}\d|\s{2}"]),
];

/// Rare English words, one on each line.
pub fn word_list() -> String {
    english_words()[FIRST_RANK..][..LISTED_WORDS].join("\n") + "\n"
}
