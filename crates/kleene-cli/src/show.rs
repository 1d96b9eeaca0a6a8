//! Words, sets and tables, as people read them.

use std::borrow::Borrow;

use kleene_automata::finite::{Letters, Pumping, Word};
use kleene_grammar::{Grammar, Symbol, Tree, Visit};
use kleene_tm::{Outcome, Tape};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

/// A word between quotes, with what cannot be seen spelled out; or `ε`.
pub fn quoted(word: &str) -> String {
    if word.is_empty() { "ε".into() } else { format!("{word:?}") }
}

/// Spells out control characters, which would break the line or command the terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    text.chars().for_each(|c| if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) });
    shown
}

/// The first `most` characters, and an ellipsis if there were more.
pub fn clipped(text: &str, most: usize) -> String {
    text.chars().take(most).chain(text.chars().nth(most).map(|_| '…')).collect()
}

pub fn pumping(letters: &Letters, Pumping { x, y, z }: &Pumping) -> String {
    let [x, y, z] = [x, y, z].map(|part| quoted(&letters.spell(part)));
    format!("x = {x}, y = {y}, z = {z}")
}

pub fn pumping_json(letters: &Letters, Pumping { x, y, z }: &Pumping) -> Value {
    json!({"x": letters.spell(x), "y": letters.spell(y), "z": letters.spell(z)})
}

/// The five parts of the pumping lemma for context-free languages, as text and as JSON.
pub fn pumping_in_two(letters: &Letters, parts: &kleene_grammar::Pumping) -> (String, Value) {
    let parts = [("u", &parts.u), ("v", &parts.v), ("x", &parts.x), ("y", &parts.y), ("z", &parts.z)];
    let parts = parts.map(|(name, part)| (name, letters.spell(part)));
    (parts.each_ref().map(|(name, part)| format!("{name} = {}", quoted(part))).join(", "), parts.into_iter().collect())
}

/// `1 step`, `2 steps`, from a decimal number.
pub fn counted(count: &str, noun: &str) -> String {
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// Symbols side by side, or with spaces between if a name is not one character.
pub fn joined(names: &[impl Borrow<str>]) -> String {
    names.join(if names.iter().all(|name| name.borrow().chars().count() == 1) { "" } else { " " })
}

/// The same, with `ε` for none.
pub fn or_empty(names: &[impl Borrow<str>]) -> String {
    if names.is_empty() { "ε".into() } else { joined(names) }
}

/// A tape of a run, joined likewise and with its outer blanks trimmed, unless it has more than `most` cells.
pub fn tape(run: &Outcome, tape: &Tape, most: usize) -> Option<String> {
    let cells = tape.cells(most)?;
    let names = || cells.iter().map(|&symbol| run.symbol_name(symbol));
    let space = if names().all(|name| name.chars().count() == 1) { "" } else { " " };
    Some(names().flat_map(|name| [space, name]).skip(1).collect())
}

/// A sentential form on the way to `word`. At its finished ends are the word's letters, which say more than a class.
pub fn form(grammar: &Grammar, word: &Word, form: &[Symbol]) -> String {
    let is_terminal = |symbol: &&Symbol| matches!(symbol, Symbol::Terminal(_));
    let before = form.iter().take_while(is_terminal).count();
    let after = form.iter().rev().take_while(is_terminal).count();
    let name = |(at, symbol): (usize, &Symbol)| match *symbol {
        Symbol::Nonterminal(nonterminal) => grammar.name(nonterminal).into(),
        _ if at < before => word.0[at].to_string(),
        _ if form.len() - at <= after => word.0[word.0.len() - (form.len() - at)].to_string(),
        Symbol::Terminal(terminal) => grammar.terminals().get(terminal).to_string(),
    };
    if form.is_empty() { "ε".into() } else { form.iter().enumerate().map(name).collect::<Vec<_>>().join(" ") }
}

/// A tree with a line for each node, but that a node with only letters under it has them beside it. One too deep to
/// indent is in brackets, on one line.
pub fn tree(margin: &str, grammar: &Grammar, word: &Word, tree: &Tree) -> String {
    const DEEPEST: usize = 40;
    // In preorder, each with its depth.
    let (mut nodes, mut depth, mut letters) = (Vec::new(), 0, word.0.iter());
    for visit in tree.walk(grammar) {
        match visit {
            Visit::Enter(_) if depth == DEEPEST => {
                return format!("{margin}{}\n", printable(&tree.bracketed(grammar, word).to_string()));
            }
            Visit::Enter(nonterminal) => {
                nodes.push((depth, grammar.name(nonterminal).to_owned(), false));
                depth += 1;
            }
            Visit::Leaf(_) => {
                let name = letters.next().map(ToString::to_string).unwrap_or_default();
                let is_unclear = name == "ε" || name.contains(char::is_whitespace);
                nodes.push((depth, if is_unclear { format!("{name:?}") } else { name }, true));
            }
            Visit::Leave => {
                let leaves = nodes.iter().rev().take_while(|node| node.0 == depth && node.2).count();
                let parent = nodes.len() - leaves - 1;
                depth -= 1;
                if nodes[parent].0 == depth {
                    let names: Vec<_> = nodes.drain(parent + 1..).map(|node| node.1).collect();
                    nodes[parent].1 += &format!(" ─ {}", if names.is_empty() { "ε".into() } else { names.join(" ") });
                }
            }
        }
    }
    // From the bottom up: for each depth, whether a line leads further down to a sibling.
    let (mut goes_on, mut lines) = ([false; DEEPEST + 1], Vec::new());
    for (depth, label, _) in nodes.into_iter().rev() {
        let part =
            |level: usize| [["  ", "│ "], ["└─", "├─"]][usize::from(level == depth)][usize::from(goes_on[level])];
        let indent: String = (1..=depth).flat_map(|level| [part(level), " "]).collect();
        lines.push(format!("{margin}{indent}{}\n", printable(&label)));
        goes_on[depth] = true;
        goes_on[depth + 1..].fill(false);
    }
    lines.into_iter().rev().collect()
}

/// A line for each row, with `margin` before it and the columns aligned.
pub fn table(margin: &str, rows: &[Vec<String>]) -> String {
    /// A longer cell pushes the rest of its own row aside instead of widening every row.
    const WIDEST: usize = 100;
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = printable(cell).width().min(WIDEST).max(*width);
        }
    }
    let mut text = String::new();
    for row in rows {
        let mut line = margin.to_owned();
        for (cell, width) in row.iter().zip(&widths) {
            let cell = printable(cell);
            line += &cell;
            line += &" ".repeat(width.saturating_sub(cell.width()) + 2);
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

#[test]
fn columns_align_by_width_and_a_row_stays_on_its_line() {
    let rows = [["日本", "x"], ["a\nb", ""], ["q", "y"]].map(|row| row.map(String::from).to_vec());
    assert_eq!(table("# ", &rows), "# 日本  x\n# a\\nb\n# q     y\n");
}
