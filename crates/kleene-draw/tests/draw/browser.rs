//! Drives the page in headless Chromium.
//!
//! Skipped when `chromium` is not on the path, unless `KLEENE_REQUIRE_BROWSER=1`.

use std::io::{ErrorKind, Write};
use std::process::Command;

use kleene_automata::finite::Word;
use kleene_draw::{Subject, html};
use kleene_grammar::Acceptance;
use kleene_syntax::Letter;

use crate::fixtures::{self, COPY, EXPRESSIONS, PALINDROMES};
use crate::{AWKWARD, awkward, ends_in_ab, gnfa, mealy, moore};

#[test]
fn buttons_and_keys_step_through_a_run() {
    let machine = ends_in_ab();
    let steps = [
        "Step 0 of 3 | [b]ab | p | 1 lit, 0 taken | ",
        "Step 1 of 3 | b[a]b | p | 1 lit, 1 taken | ",
        "Step 2 of 3 | ba[b] | {p, q} | 2 lit, 2 taken | ",
        "Step 3 of 3 | bab | {p, r, s} | 3 lit, 3 taken | accepted",
    ];
    let script = [
        ("back", 0),
        ("next", 1),
        ("ArrowRight", 2),
        ("next", 3),
        ("next", 3),
        ("ArrowLeft", 2),
        ("back", 1),
        ("last", 3),
        ("first", 0),
        ("End", 3),
        ("Home", 0),
        ("play", 0),
        ("wait", 1),
        ("play", 1),
        ("wait", 1),
        ("play", 1),
        ("wait", 2),
        ("wait", 3),
        ("wait", 3),
        ("play", 0),
    ];
    check(Subject::Automaton(&machine), &machine.letters().word("bab"), &script.map(|(act, step)| (act, steps[step])));
}

#[test]
fn output_grows() {
    let word = moore().machine().letters().word("ba");
    let script = [
        ("first", "Step 0 of 2 | [b]a | 0 | even | 1 lit, 0 taken | "),
        ("last", "Step 2 of 2 | ba | 010 | even | 1 lit, 1 taken | output 010"),
        ("back", "Step 1 of 2 | b[a] | 01 | odd | 1 lit, 1 taken | "),
    ];
    check(Subject::Transducer(&moore()), &word, &script);
    let script = [
        ("first", "Step 0 of 2 | [b]a |  | even | 1 lit, 0 taken | "),
        ("last", "Step 2 of 2 | ba | εyz | even | 1 lit, 1 taken | output yz"),
    ];
    check(Subject::Transducer(&mealy()), &word, &script);
}

#[test]
fn a_gnfa_stays_on_an_edge_while_it_reads() {
    let script = [
        ("next", "Step 1 of 3 | a[b]aa | none | 0 lit, 1 taken | "),
        ("next", "Step 2 of 3 | ab[a]a | {m, f} | 2 lit, 2 taken | "),
        ("next", "Step 3 of 3 | aba[a] | none | 0 lit, 0 taken | rejected, no move on a (letter 3)"),
    ];
    check(Subject::Gnfa(&gnfa()), &Word("abaa".chars().map(Letter::Char).collect()), &script);
}

#[test]
fn awkward_text_stays_text() {
    let (all, rest) = (AWKWARD.concat(), AWKWARD[..8].concat());
    let (first, last) = (AWKWARD[0], AWKWARD[8]);
    let at_start = format!("Step 0 of 9 | [{first}]{} |  | {first} | 1 lit, 0 taken | ", &all[first.len()..]);
    let near_end = format!("Step 8 of 9 | {rest}[{last}] | {rest} | {last} | 1 lit, 1 taken | ");
    let script: Vec<_> = [("first", &*at_start), ("last back", &*near_end)].into();
    check(Subject::Transducer(&awkward()), &Word(AWKWARD.map(Letter::named).into()), &script);
}

#[test]
fn a_stack_grows_and_shrinks() {
    let script = [
        ("first", "Step 0 of 6 | [a]bba | [Z] | p | 1 lit, 0 taken | "),
        ("next next", "Step 2 of 6 | ab[b]a | [B]AZ | p | 1 lit, 1 taken | "),
        ("last", "Step 6 of 6 | abba |  | f | 1 lit, 1 taken | accepted"),
        ("back back", "Step 4 of 6 | abb[a] | [A]Z | q | 1 lit, 1 taken | "),
        ("first", "Step 0 of 6 | [a]bba | [Z] | p | 1 lit, 0 taken | "),
    ];
    check(Subject::Pda(&fixtures::pda(PALINDROMES, Acceptance::FinalState)), &"abba".into(), &script);
}

#[test]
fn tapes_go_forwards_and_back() {
    let script = [
        ("next", "Step 1 of 6 | __a[b]__ | __a[_]__ | copy | 1 lit, 1 taken | "),
        ("last", "Step 6 of 6 | __[_]___ | __[a]b__ | accept | 1 lit, 1 taken | accepted after 6 steps"),
        ("back back", "Step 4 of 6 | __[a]___ | __[a]b__ | back | 1 lit, 1 taken | "),
        ("first", "Step 0 of 6 | __[a]b__ | __[_]___ | copy | 1 lit, 0 taken | "),
    ];
    check(Subject::Machine(&fixtures::machine(COPY)), &"ab".into(), &script);
}

#[test]
fn a_derivation_grows_its_tree() {
    let script = [
        ("first", "Step 0 of 3 | [E] | none | 1 nodes, 1 cells | "),
        ("next", "Step 1 of 3 | [E][+][E] | E → E + E | 4 nodes, 3 cells | "),
        ("last", "Step 3 of 3 | a+[a] | E → a | 6 nodes, 3 cells | accepted"),
        ("back", "Step 2 of 3 | [a]+E | E → a | 5 nodes, 3 cells | "),
    ];
    check(Subject::Grammar(&fixtures::grammar(EXPRESSIONS)), &"a+a".into(), &script);
    let script = [
        ("next", "Step 1 of 2 |  | 0 nodes, 2 cells | "),
        ("next", "Step 2 of 2 |  | 0 nodes, 3 cells | rejected, it ends too soon"),
    ];
    check(Subject::Grammar(&fixtures::grammar(EXPRESSIONS)), &"a+".into(), &script);
}

/// Opens the page in a frame as narrow as a phone, acts, and reports what can be seen after each action.
const DRIVER: &str = r##"
const frame = document.querySelector("iframe");
frame.onload = async () => {
  const page = frame.contentDocument, lines = [];
  const all = (selector) => [...page.querySelectorAll(selector)];
  const seen = (node) => (node?.checkVisibility() ? node.textContent : "");
  const cell = (node) => (node.matches(":not(.written) > .head") ? `[${seen(node)}]` : seen(node));
  const lit = (selector) => all(selector).filter((g) => frame.contentWindow.getComputedStyle(g).color !== "rgb(0, 0, 0)").length;
  for (const group of actions) {
    for (const action of group.split(" ")) {
      if (action === "wait") await new Promise((done) => setTimeout(done, 850));
      else if (page.getElementById(action)) page.getElementById(action).click();
      else page.body.dispatchEvent(new KeyboardEvent("keydown", { key: action, bubbles: true }));
    }
    const [step, current, rule, verdict] = ["step", "current", "moves", "verdict"].map((id) => seen(page.getElementById(id)));
    const strips = all(".strip").map((strip) => [...strip.children].map(cell).join(""));
    const cells = all(".cell.reached").length || all(".cell:not(.later)").length;
    const grown = [rule, `${all("#diagram .node:not(.later)").length} nodes, ${cells} cells`];
    const marks = current ? [current, `${lit(".state")} lit, ${lit(".edge")} taken`] : grown;
    lines.push([step, ...strips, ...marks, verdict].join(" | "));
    if (page.documentElement.scrollWidth > 320) lines.push("wider than the window");
  }
  document.querySelector("pre").textContent = lines.join("\n");
};
frame.srcdoc = source;
"##;

/// Each entry is some actions (a button's id, a key, or `wait`) and what is seen after them.
fn check(subject: Subject, word: &Word, script: &[(&str, &str)]) {
    let folder = tempfile::tempdir().unwrap();
    let (actions, expected): (Vec<&str>, Vec<&str>) = script.iter().copied().unzip();
    let source = html(subject, word).unwrap().into_bytes();
    let driver = format!(
        "<!DOCTYPE html><meta charset=utf-8><iframe width=320 height=600></iframe><pre></pre><script>\
         const actions = {actions:?}, source = new TextDecoder().decode(new Uint8Array({source:?}));{DRIVER}</script>"
    );
    let file = folder.path().join("driver.html");
    std::fs::write(&file, driver).unwrap();

    let mut command = Command::new("chromium");
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    command.args(["--disable-background-networking", "--disable-component-update"]);
    command.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    // Chromium will not start as root with its sandbox on.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&file.metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    let required = std::env::var_os("KLEENE_REQUIRE_BROWSER").is_some_and(|value| value == "1");
    let output = match command.args(["--virtual-time-budget=30000", "--dump-dom"]).arg(&file).output() {
        Err(error) if error.kind() == ErrorKind::NotFound && !required => {
            // Written directly, since the harness hides what a passing test prints.
            return std::io::stderr().write_all(b"skipped: chromium is not on PATH\n").unwrap();
        }
        other => other.expect("chromium must be on PATH and start"),
    };
    let dom = String::from_utf8(output.stdout).unwrap();
    let report = dom.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>"));
    let (report, _) = report.unwrap_or_else(|| panic!("no page: {}", String::from_utf8_lossy(&output.stderr)));
    let report = report.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    assert_eq!(report.lines().collect::<Vec<_>>(), expected);
}
