//! The verbs for automata, grammars and machines. Scripts run beside a copy of `samples/`.

mod convert;
mod decide;
mod draw;
mod grammars;
mod hostile;
mod machines;
mod op;
mod parse;
mod run;
mod sources;
mod textbook;
mod untidy;
mod verify;
mod words;

use serde_json::Value;

use crate::Dir;

/// A scratch directory with the samples and these files.
fn dir(files: &[(&str, &[u8])]) -> Dir {
    let dir = Dir::with(files);
    dir.check(&format!("cp -R '{}/../../samples/.' .", env!("CARGO_MANIFEST_DIR")), 0, "");
    dir
}

impl Dir {
    /// Runs a script that must end with `status`, and returns its output.
    #[track_caller]
    fn output(&self, script: &str, status: i32) -> String {
        self.fails(script, status, "")
    }

    /// Checks a script's status, and that it prints one object for each of `expected`, with at least those fields.
    #[track_caller]
    fn json(&self, script: &str, status: i32, expected: &[Value]) {
        let output = self.output(script, status);
        assert_eq!(output.lines().count(), expected.len(), "{script}: {output}");
        for (line, expected) in output.lines().zip(expected) {
            let actual: Value = serde_json::from_str(line).unwrap();
            for (field, value) in expected.as_object().unwrap() {
                assert_eq!(actual.get(field), Some(value), "{script}: {field} of {line}");
            }
        }
    }

    /// Checks that a script prints a source with the language of `expected`.
    #[track_caller]
    fn language(&self, script: &str, expected: &str) {
        self.check(&format!("{script} > result && kleene equiv '{expected}' result"), 0, "result: equivalent\n");
    }
}

/// Its minimal DFA has 2³¹ states.
const HUGE: &str = "'re:[ab]*a[ab]{30}'";
