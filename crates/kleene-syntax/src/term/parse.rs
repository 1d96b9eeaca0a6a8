//! Textbook notation to a [`Term`].

use std::ops::Range;

use crate::{Error, Letter, MAX_NESTING, Term};

/// The characters that do not stand for themselves.
pub(super) const SPECIAL: &str = "+|∪&∩∘·⋅~¬*∗⁺^εϵλΛ∅Σ()<>⟨⟩[]\\?{}";

const MAX_PARENTHESES: usize = 250;
/// The most nodes that writing out powers may add.
const MAX_POWERS: usize = 1_000_000;

impl Term {
    /// Reads textbook notation.
    ///
    /// # Errors
    /// If it is malformed, has more than 250 parentheses inside each other, or its powers write out to more than a
    /// million nodes.
    pub fn parse(text: &str) -> Result<Term, Error> {
        let mut parser = Parser { text, at: 0, open: 0, powers: 0 };
        let term = parser.union()?;
        match parser.peek() {
            None => Ok(term),
            Some(_) => Err(parser.error_here("this parenthesis was never opened")),
        }
    }
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    open: usize,
    powers: usize,
}

impl Parser<'_> {
    fn union(&mut self) -> Result<Term, Error> {
        if matches!(self.peek(), None | Some(')')) {
            return Ok(Term::Epsilon);
        }
        self.chain("+|∪", Term::Union, |parser| parser.chain("&∩", Term::Intersection, Parser::concatenation))
    }

    /// Operands with one of `operators` between each two.
    fn chain(
        &mut self,
        operators: &str,
        join: fn(Vec<Term>) -> Term,
        operand: fn(&mut Self) -> Result<Term, Error>,
    ) -> Result<Term, Error> {
        let mut operands = vec![operand(self)?];
        while self.operator(operators)? {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
    }

    /// Takes one of `operators`, which must have an operand after it.
    fn operator(&mut self, operators: &str) -> Result<bool, Error> {
        let Some(operator) = self.peek().filter(|&c| operators.contains(c)) else { return Ok(false) };
        let span = self.take(operator);
        if !self.starts_operand() {
            let hint = if operator == '+' { "; + is union here, and one or more is ^+" } else { "" };
            return Err(self.error(span, format!("nothing follows this operator{hint}")));
        }
        Ok(true)
    }

    fn starts_operand(&mut self) -> bool {
        self.peek().is_some_and(|c| !"+|∪&∩∘·⋅)".contains(c))
    }

    fn concatenation(&mut self) -> Result<Term, Error> {
        let mut factors = Vec::new();
        loop {
            match self.complement()? {
                Term::Concat(inner) => factors.extend(inner),
                factor => factors.push(factor),
            }
            if !self.operator("∘·⋅")? && !self.starts_operand() {
                return Ok(if factors.len() == 1 { factors.remove(0) } else { Term::Concat(factors) });
            }
        }
    }

    fn complement(&mut self) -> Result<Term, Error> {
        let mut negated = false;
        while self.operator("~¬")? {
            negated = !negated;
        }
        let term = self.repetition()?;
        Ok(if negated { Term::Complement(Box::new(term)) } else { term })
    }

    fn repetition(&mut self) -> Result<Term, Error> {
        let mut term = self.atom()?;
        while let Some(operator) = self.peek().filter(|&c| "*∗⁺^".contains(c)) {
            let span = self.take(operator);
            if term.depth() >= MAX_NESTING as usize {
                return Err(self.error(span, format!("operators nest more than {MAX_NESTING} deep")));
            }
            let raised = self.peek().filter(|&c| operator == '^' && "*∗+".contains(c));
            raised.map(|c| self.take(c));
            term = match raised.unwrap_or(operator) {
                '*' | '∗' => Term::Star(Box::new(term)),
                '+' | '⁺' => Term::Plus(Box::new(term)),
                _ => self.power(term, span)?,
            };
        }
        Ok(term)
    }

    fn power(&mut self, base: Term, caret: Range<usize>) -> Result<Term, Error> {
        let digits = self.text[self.at..].bytes().take_while(u8::is_ascii_digit).count();
        if digits == 0 {
            return Err(self.error(caret, "^ is followed by +, * or a number"));
        }
        self.at += digits;
        let count = self.text[self.at - digits..self.at].parse().unwrap_or(usize::MAX);
        self.powers = self.powers.saturating_add(base.size().saturating_mul(count));
        if self.powers > MAX_POWERS {
            return Err(
                self.error(caret.start..self.at, format!("too large: powers write out to over {MAX_POWERS} nodes"))
            );
        }
        Ok(match count {
            0 => Term::Epsilon,
            1 => base,
            _ => Term::Concat(vec![base; count]),
        })
    }

    fn atom(&mut self) -> Result<Term, Error> {
        let first = self.peek().ok_or_else(|| self.error_here("the expression ends too soon"))?;
        let span = self.take(first);
        Ok(match first {
            'ε' | 'ϵ' | 'λ' | 'Λ' => Term::Epsilon,
            '∅' => Term::Nothing,
            'Σ' => Term::Any,
            '(' => {
                self.open += 1;
                if self.open > MAX_PARENTHESES {
                    return Err(self.error(span, format!("parentheses nest more than {MAX_PARENTHESES} deep")));
                }
                let inner = self.union()?;
                self.peek().ok_or_else(|| self.error(span, "this parenthesis is not closed"))?;
                self.take(')');
                self.open -= 1;
                inner
            }
            '<' | '⟨' => Term::Letter(self.token(if first == '<' { '>' } else { '⟩' }, span)?),
            '[' => Term::Letter(self.class(span)?),
            '\\' => Term::Letter(Letter::Char(self.escaped(span)?)),
            '?' | '{' | '}' | ']' | '>' | '⟩' => {
                let message = format!(
                    "{first} is no operator here; write \\{first} for the character, or use re: for Rust syntax"
                );
                return Err(self.error(span, message));
            }
            _ if SPECIAL.contains(first) => return Err(self.error(span, "nothing stands before this operator")),
            _ => Term::Letter(Letter::Char(first)),
        })
    }

    fn token(&mut self, close: char, open: Range<usize>) -> Result<Letter, Error> {
        let mut name = String::new();
        loop {
            let c = self.text[self.at..]
                .chars()
                .next()
                .ok_or_else(|| self.error(open.clone(), "this token is not closed"))?;
            let span = self.take(c);
            match c {
                '\\' => name.push(self.escaped(span)?),
                _ if c != close => name.push(c),
                _ if name.is_empty() => return Err(self.error(open.start..self.at, "a token needs a name")),
                _ => return Ok(Letter::named(&name)),
            }
        }
    }

    fn class(&mut self, open: Range<usize>) -> Result<Letter, Error> {
        let (mut depth, mut chars) = (1, self.text[self.at..].char_indices());
        while depth > 0 {
            match chars.next().ok_or_else(|| self.error(open.clone(), "this class is not closed"))?.1 {
                '\\' => drop(chars.next()),
                '[' => depth += 1,
                ']' => depth -= 1,
                _ => {}
            }
        }
        self.at += chars.offset();
        Letter::parse_class(&self.text[open.start..self.at]).map_err(|error| {
            self.error(open.start + error.span().start..open.start + error.span().end, error.message())
        })
    }

    /// The character after the backslash at `slash`.
    fn escaped(&mut self, slash: Range<usize>) -> Result<char, Error> {
        let rest = &self.text[self.at..];
        let coded = rest
            .strip_prefix("u{")
            .and_then(|rest| rest.split_once('}'))
            .and_then(|(digits, _)| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + 3)));
        let plain = || rest.chars().next().filter(|c| !c.is_ascii_alphanumeric()).map(|c| (c, c.len_utf8()));
        let message = "a backslash is followed by a sign, or by a code point such as u{A}; write a class as [\\d]";
        let (c, len) = coded.or_else(plain).ok_or_else(|| self.error(slash, message))?;
        self.at += len;
        Ok(c)
    }

    /// The next character that is not white space.
    fn peek(&mut self) -> Option<char> {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn take(&mut self, c: char) -> Range<usize> {
        self.at += c.len_utf8();
        self.at - c.len_utf8()..self.at
    }

    fn error(&self, span: Range<usize>, message: impl ToString) -> Error {
        Error::new(self.text, span, message)
    }

    fn error_here(&self, message: &str) -> Error {
        self.error(self.at..self.at + self.text[self.at..].chars().next().map_or(0, char::len_utf8), message)
    }
}
