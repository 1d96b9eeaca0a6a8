//! Facts about a pattern as it was written, which are gone once flags and classes are resolved.

use std::convert::Infallible;
use std::ops::Range;

use regex_syntax::ast::{self, Ast, ClassSetItem};

/// What [`survey`] found.
#[derive(Default)]
pub(crate) struct Survey {
    pub has_literal: bool,
    pub has_uppercase: bool,
    /// The first literal `\n`.
    pub line_feed: Option<Range<usize>>,
    /// The first literal `\r`.
    pub carriage_return: Option<Range<usize>>,
    /// Every `\w`, `\d`, `\s` and `\p`.
    pub named_classes: Vec<Range<usize>>,
}

/// Walks `ast` without recursion.
pub(crate) fn survey(ast: &Ast) -> Survey {
    let Ok(survey) = ast::visit(ast, Survey::default());
    survey
}

pub(crate) fn bytes_of(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

impl Survey {
    fn literal(&mut self, literal: &ast::Literal) {
        self.has_literal = true;
        self.has_uppercase |= literal.c.is_uppercase();
        let first = match literal.c {
            '\n' => &mut self.line_feed,
            '\r' => &mut self.carriage_return,
            _ => return,
        };
        first.get_or_insert(bytes_of(&literal.span));
    }
}

impl ast::Visitor for Survey {
    type Output = Survey;
    type Err = Infallible;

    fn finish(self) -> Result<Survey, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Infallible> {
        match ast {
            Ast::Literal(literal) => self.literal(literal),
            Ast::ClassPerl(_) | Ast::ClassUnicode(_) => self.named_classes.push(bytes_of(ast.span())),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Literal(literal) => self.literal(literal),
            ClassSetItem::Range(range) => {
                self.literal(&range.start);
                self.literal(&range.end);
            }
            ClassSetItem::Perl(_) | ClassSetItem::Unicode(_) => self.named_classes.push(bytes_of(item.span())),
            _ => {}
        }
        Ok(())
    }
}
