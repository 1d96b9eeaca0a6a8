//! Boolean formulas with `!`, `&`, `|`, `\true` and `\false`, parsed to postfix so that nothing recurses.

use crate::error::{Result, fail, shown};

#[derive(Clone, Copy, PartialEq)]
pub enum Op<'t> {
    Constant(bool),
    Name(&'t str),
    Not,
    And,
    Or,
}

pub fn is_operator(c: char) -> bool {
    matches!(c, '!' | '&' | '|' | '(' | ')')
}

/// The formula in postfix. It is well formed: evaluating it on a stack leaves exactly one value.
pub fn parse(text: &str) -> Result<Vec<Op<'_>>> {
    let (mut ops, mut waiting, mut wants_operand) = (Vec::new(), Vec::new(), true);
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let ends = |c: char| is_operator(c) || c.is_whitespace();
        let (token, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()).max(first.len_utf8()));
        rest = after.trim_start();
        match (token, wants_operand) {
            ("!", true) => waiting.push(Some(Op::Not)),
            ("(", true) => waiting.push(None),
            ("&" | "|" | ")", false) => {
                while let Some(&Some(op)) = waiting.last().filter(|&&op| token != "&" || op != Some(Op::Or)) {
                    ops.push(op);
                    waiting.pop();
                }
                wants_operand = token != ")";
                if wants_operand {
                    waiting.push(Some(if token == "&" { Op::And } else { Op::Or }));
                } else if waiting.pop().is_none() {
                    fail!("a `)` closes nothing in {}", shown(text));
                }
            }
            (_, true) if !is_operator(first) => {
                ops.push(match token {
                    "\\true" | "true" => Op::Constant(true),
                    "\\false" | "false" => Op::Constant(false),
                    _ => Op::Name(token),
                });
                wants_operand = false;
            }
            (_, true) => fail!("expected a name, found {} in {}", shown(token), shown(text)),
            (_, false) => fail!("expected `&` or `|`, found {} in {}", shown(token), shown(text)),
        }
    }
    if wants_operand {
        fail!("the formula {} is unfinished", shown(text));
    }
    for op in waiting.into_iter().rev() {
        let Some(op) = op else { fail!("a `(` is never closed in {}", shown(text)) };
        ops.push(op);
    }
    Ok(ops)
}

pub fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("a parsed formula is well formed")
}
