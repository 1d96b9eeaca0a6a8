//! Line feeds as part of what is looked for.
//!
//! `;$` has only `;` to look for, but in a text of many lines nearly every match is followed by a line feed, and `;\n` is
//! far rarer. The exceptions are the two edges of the text, where the engine must look for itself.

use kleene_syntax::{Expr, Look, LookSet, Pattern};

/// The edges of the text at which a match may lack its strand.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Edges {
    /// A strand may begin with the line feed before its match.
    pub start: bool,
    /// A strand may end with the line feed after its match.
    pub end: bool,
}

/// The expression of each pattern with a line feed in the place of a `^` that begins it or a `$` that ends it, unless
/// there is none to replace.
pub(super) fn with_line_feeds(patterns: &[Pattern]) -> Option<(Vec<Expr>, Edges)> {
    let anchors = LookSet::of(&[Look::LineStart, Look::LineEnd]);
    let is_anchored = patterns.iter().any(|pattern| pattern.expr.looks().meets(anchors));
    // A pattern that is nothing but its anchors would be left with a strand, and engines expect a match to hold that.
    if !is_anchored || patterns.iter().any(|pattern| pattern.expr.lengths().min == 0) {
        return None;
    }
    let (mut exprs, mut edges): (Vec<Expr>, _) =
        (patterns.iter().map(|it| it.expr.clone()).collect(), Edges::default());
    for expr in &mut exprs {
        edges.start |= replace(expr, Look::LineStart);
        edges.end |= replace(expr, Look::LineEnd);
    }
    (edges != Edges::default()).then_some((exprs, edges))
}

/// Replaces `anchor` where it is at its own end of `expr`, and says whether it was.
fn replace(expr: &mut Expr, anchor: Look) -> bool {
    match expr {
        Expr::Look(look) if *look == anchor => {
            *expr = Expr::Literal([b'\n'].into());
            true
        }
        Expr::Group(_, sub) => replace(sub, anchor),
        Expr::Concat(subs) => {
            let outermost = if anchor == Look::LineStart { subs.first_mut() } else { subs.last_mut() };
            outermost.is_some_and(|sub| replace(sub, anchor))
        }
        Expr::Union(subs) => subs.iter_mut().fold(false, |any, sub| replace(sub, anchor) | any),
        _ => false,
    }
}
