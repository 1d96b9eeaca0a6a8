//! Words, sets and tables, as people read them.

use kleene_automata::finite::{Letters, Pumping};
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
