//! Reading a program: definitions, and one term.
//!
//! A definition is shared until the term is written out, so that its size is known before it is paid for.

use std::fmt;
use std::str::FromStr;

use kleene_automata::{Budget, OverBudget};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Id, Node, Shape, capped};
use crate::lex::{Kind, Lexer};
use crate::term::{Name, Term};

/// Definitions of the usual combinators, and of Church booleans, pairs and arithmetic.
pub const PRELUDE: &str = include_str!("prelude.lambda");

/// Why a text could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseError {
    /// It is not a program.
    #[non_exhaustive]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// The character in that line, from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The term is too large once its definitions and numerals are written out.
    OverBudget(OverBudget),
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ParseError::Syntax { line, column, cause } => write!(f, "line {line}, column {column}: {cause}"),
            ParseError::OverBudget(over) => write!(f, "the term {over}"),
        }
    }
}

impl std::error::Error for ParseError {}

impl From<OverBudget> for ParseError {
    fn from(over: OverBudget) -> ParseError {
        ParseError::OverBudget(over)
    }
}

impl Term {
    /// Reads definitions `name = term` and one term, in which they and the numerals are then written out.
    ///
    /// They are separated by `;` or by line breaks; a term goes on inside parentheses and on lines that are indented
    /// further. `prelude` holds more definitions, such as [`PRELUDE`], which `text` may replace. A bound variable hides a
    /// definition. `#` and `--` start comments.
    ///
    /// # Errors
    /// The first place that is wrong, or the budget.
    pub fn parse(text: &str, prelude: &str, budget: Budget) -> Result<Term, ParseError> {
        let mut parser = Parser { budget: capped(budget), ..Parser::default() };
        if let Some((_, at)) = parser.program(prelude)? {
            return Err(parser.error(at, "a prelude holds only definitions"));
        }
        for meaning in &mut parser.meanings {
            (meaning.is_defined_here, meaning.first_use) = (false, None);
        }
        let Some((root, _)) = parser.program(text)? else {
            return Err(parser.error(text.trim_end().len(), "there is no term to reduce"));
        };
        let names = parser.meanings.iter().map(|meaning| meaning.name.into()).collect();
        Ok(parser.graph.term(root, names, parser.budget)?)
    }
}

/// Reads a program with no prelude, within the default budget.
impl FromStr for Term {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Term, ParseError> {
        Term::parse(text, "", Budget::default())
    }
}

/// What a name stands for.
#[derive(Default)]
struct Meaning<'a> {
    name: &'a str,
    /// The depth of the innermost open abstraction that binds it.
    level: Option<u32>,
    definition: Option<Id>,
    is_defined_here: bool,
    /// Where it was first used without being bound.
    first_use: Option<usize>,
}

/// Something that has begun and not ended.
enum Opening {
    Parenthesis { at: usize },
    Abstraction { name: Name, hidden: Option<u32> },
}

#[derive(Default)]
struct Parser<'a> {
    text: &'a str,
    graph: Graph,
    numbers: FxHashMap<&'a str, Name>,
    meanings: Vec<Meaning<'a>>,
    budget: Budget,
}

impl<'a> Parser<'a> {
    fn error(&self, at: usize, cause: impl Into<String>) -> ParseError {
        let line = self.text[..at].matches('\n').count() + 1;
        let column = self.text[..at].chars().rev().take_while(|&c| c != '\n').count() + 1;
        ParseError::Syntax { line, column, cause: cause.into() }
    }

    fn name(&mut self, name: &'a str) -> Name {
        *self.numbers.entry(name).or_insert_with(|| {
            self.meanings.push(Meaning { name, ..Meaning::default() });
            self.meanings.len() as Name - 1
        })
    }

    /// Takes in the definitions, and returns the term with its place.
    fn program(&mut self, text: &'a str) -> Result<Option<(Id, usize)>, ParseError> {
        self.text = text;
        let (mut lexer, mut main, mut indent) = (Lexer::new(text), None, 0);
        loop {
            let first = lexer.peek();
            indent = first.indent.unwrap_or(indent);
            match (first.kind, lexer.definition()) {
                (Kind::End, _) => return Ok(main),
                (Kind::Semicolon, _) => _ = lexer.advance(),
                (_, Some(name)) => {
                    _ = (lexer.advance(), lexer.advance());
                    let body = self.term(&mut lexer, indent)?;
                    self.define(name, first.at, body)?;
                }
                _ => {
                    if main.replace((self.term(&mut lexer, indent)?, first.at)).is_some() {
                        return Err(self.error(first.at, "this is a second term; to go on with the first, indent it"));
                    }
                }
            }
        }
    }

    fn define(&mut self, name: &'a str, at: usize, body: Id) -> Result<(), ParseError> {
        let number = self.name(name) as usize;
        let meaning = &mut self.meanings[number];
        let (at, cause) = match meaning.first_use {
            _ if meaning.is_defined_here => (at, format!("{name} is defined twice")),
            Some(used) if used < at => (used, format!("{name} is used before it is defined")),
            Some(used) => (used, format!("{name} is used in its own definition; write {name} = Y (λ{name}. …)")),
            None => {
                (meaning.definition, meaning.is_defined_here) = (Some(body), true);
                return Ok(());
            }
        };
        Err(self.error(at, cause))
    }

    /// Reads a term that belongs to a line indented by `indent`.
    fn term(&mut self, lexer: &mut Lexer<'a>, indent: usize) -> Result<Id, ParseError> {
        // Each opening comes with the application that it interrupted.
        let mut open = Vec::<(Opening, Option<Id>)>::new();
        let (mut current, mut depth, mut parentheses) = (None, 0, 0usize);
        loop {
            self.budget.check(self.graph.bytes() + size_of_val(&open[..]), 0)?;
            let mut ahead = *lexer;
            let token = ahead.advance();
            let starts_another =
                |own| parentheses == 0 && current.is_some() && own <= indent || lexer.definition().is_some();
            let ends = matches!(token.kind, Kind::End | Kind::Semicolon) || token.indent.is_some_and(starts_another);
            if !ends {
                *lexer = ahead;
            }
            let operand = match token.kind {
                _ if ends || token.kind == Kind::Close => {
                    let mut inner = current.ok_or_else(|| self.error(token.at, "a term is missing here"))?;
                    loop {
                        match open.pop() {
                            Some((Opening::Abstraction { name, hidden }, before)) => {
                                (self.meanings[name as usize].level, depth) = (hidden, depth - 1);
                                let abstraction = self.graph.add(Shape::Abstraction(name, inner));
                                inner = self.apply(before, abstraction);
                            }
                            Some((Opening::Parenthesis { at }, _)) if ends => {
                                return Err(self.error(at, "this ( is never closed"));
                            }
                            Some((_, before)) => {
                                (current, parentheses) = (before, parentheses - 1);
                                break inner;
                            }
                            None if ends => return Ok(inner),
                            None => return Err(self.error(token.at, "this ) closes nothing")),
                        }
                    }
                }
                Kind::Open => {
                    open.push((Opening::Parenthesis { at: token.at }, current.take()));
                    parentheses += 1;
                    continue;
                }
                Kind::Lambda => {
                    let outer = depth;
                    loop {
                        let token = lexer.advance();
                        match token.kind {
                            Kind::Name(name) => {
                                let name = self.name(name);
                                depth += 1;
                                let hidden = self.meanings[name as usize].level.replace(depth);
                                open.push((Opening::Abstraction { name, hidden }, current.take()));
                            }
                            _ if depth == outer => return Err(self.error(token.at, "a variable must follow λ")),
                            Kind::Dot => break,
                            _ => return Err(self.error(token.at, "a . must follow the variables of λ")),
                        }
                    }
                    continue;
                }
                Kind::Name(name) => self.variable(name, depth, token.at),
                Kind::Numeral(digits) => self.numeral(digits.parse().unwrap_or(usize::MAX))?,
                Kind::Dot => return Err(self.error(token.at, "this . has no λ; in a shell, put the term in '…'")),
                Kind::Stray(c) => return Err(self.error(token.at, format!("{c:?} cannot be part of a term"))),
                _ => {
                    return Err(
                        self.error(token.at, "a definition is one name and =, at the start of a line or after ;")
                    );
                }
            };
            current = Some(self.apply(current, operand));
        }
    }

    fn apply(&mut self, function: Option<Id>, argument: Id) -> Id {
        function.map_or(argument, |function| self.graph.add(Shape::Application(function, argument)))
    }

    fn variable(&mut self, name: &'a str, depth: u32, at: usize) -> Id {
        let name = self.name(name);
        let meaning = &mut self.meanings[name as usize];
        if let Some(level) = meaning.level {
            return self.graph.add(Shape::Bound(depth - level));
        }
        meaning.first_use.get_or_insert(at);
        meaning.definition.unwrap_or_else(|| self.graph.add(Shape::Free(name)))
    }

    fn numeral(&mut self, number: usize) -> Result<Id, OverBudget> {
        self.budget.check(number.saturating_mul(size_of::<Node>()).saturating_add(self.graph.bytes()), 0)?;
        let (f, x) = (self.graph.add(Shape::Bound(1)), self.graph.add(Shape::Bound(0)));
        let body = (0..number).fold(x, |inner, _| self.graph.add(Shape::Application(f, inner)));
        let names = [self.name("x"), self.name("f")];
        Ok(names.into_iter().fold(body, |inner, name| self.graph.add(Shape::Abstraction(name, inner))))
    }
}
