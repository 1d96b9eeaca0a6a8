//! The last pass: whether `{ } [ ] ( ) * + ?` are operators or terminals, and the rules that a right side stands for.
//!
//! Each choice, option and repetition becomes one auxiliary nonterminal, with one derivation for each way to match it:
//! `X*` is `A → ε | A X`. Open groups are kept on a stack over one list of symbols.

use kleene_grammar::{Nonterminal, Symbol};
use kleene_syntax::Letter;

use super::heads::Name;
use super::lex::{Item, Token, Vocabulary};
use crate::error::{Error, Result, Warnings, fail, shown};
use crate::grammar_draft::GrammarDraft;

/// The most groups that may be open at once.
const MOST_DEPTH: usize = 250;
/// The most copies that `3 * a` is written out to. More are made by doubling.
const MOST_COPIES: u64 = 8;

pub fn is_operator(mark: char) -> bool {
    "()[]{}*+?,".contains(mark)
}

/// Makes one item of each `3 *` that begins an element. In `0* 1` the star is nearer the digit, and so repeats that.
pub fn mark_counts(body: &mut Vec<Token>, vocabulary: &Vocabulary) {
    let opens = |token: &Token, marks: &str| matches!(token.item, Item::Mark(mark) if marks.contains(mark));
    let mut stars = vec![false; body.len()];
    for at in 0..body.len() {
        if let [Token { item: Item::Word(digits), .. }, ref star, ref next, ..] = body[at..]
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && vocabulary.known(digits).is_none()
            && body[..at].last().is_none_or(|before| before.item == Item::Bar || opens(before, ",([{"))
            && opens(star, "*")
            && (star.is_spaced || !next.is_spaced)
            && (opens(next, "([{") || !matches!(next.item, Item::Mark(_) | Item::Bar))
        {
            (body[at].item, stars[at + 1]) = (Item::Times(digits), true);
        }
    }
    let mut stars = stars.into_iter();
    body.retain(|_| stars.next() == Some(false));
}

/// Whether a file that does not say is EBNF: it is if its terminals are quoted.
pub fn is_meant(bodies: &[Vec<Token>], vocabulary: &Vocabulary, warnings: &mut Warnings) -> bool {
    let tokens = || bodies.iter().flatten();
    let is_sign = |token: &&Token| match token.item {
        Item::Mark(mark) => is_operator(mark),
        Item::Times(_) => true,
        _ => false,
    };
    let Some(first) = tokens().find(is_sign) else {
        return false;
    };
    let anywhere =
        |length: usize, test: &dyn Fn(&[Token]) -> bool| bodies.iter().any(|body| body.windows(length).any(test));
    let mark = |token: &Token, marks: &str| matches!(token.item, Item::Mark(mark) if marks.contains(mark));
    let is_name = |token: &Token| matches!(token.item, Item::Nonterminal(_));
    let quotes = tokens().any(|token| matches!(token.item, Item::Quoted(_) | Item::Spelled(_)));
    let quotes_operators = tokens().any(|token| matches!(token.item, Item::Quoted(Letter::Char(c)) if is_operator(c)));
    let has_bare = tokens().any(|token| match token.item {
        Item::Mark(mark) => !is_operator(mark) && mark != '-',
        Item::Bare(Letter::Char(_)) => true,
        _ => false,
    });
    // `E + T`, `E+T` and `(E)` would be odd EBNF.
    let is_infix = anywhere(3, &|it| {
        is_name(&it[0]) && mark(&it[1], "+*") && is_name(&it[2]) && it[1].is_spaced == it[2].is_spaced
    });
    let is_bracketed = bodies.iter().any(|body| {
        let is_repeated = |at: usize| body.get(at + 3).is_some_and(|next| mark(next, "*+?"));
        body.windows(3)
            .enumerate()
            .any(|(at, it)| mark(&it[0], "(") && is_name(&it[1]) && mark(&it[2], ")") && !is_repeated(at))
    });
    if quotes && (quotes_operators || !has_bare && !is_infix && !is_bracketed) {
        return true;
    }
    let repeats = anywhere(2, &|it| {
        mark(&it[0], ")") && mark(&it[1], "?")
            || matches!(it[0].item, Item::Quoted(_)) && mark(&it[1], "*+?") && !it[1].is_spaced
    });
    let ends_repeated = bodies.iter().flat_map(|body| body.split(|token| token.item == Item::Bar)).any(|alternative| {
        matches!(alternative, [.., before, last] if mark(last, "*+?") && (vocabulary.has_long_names || mark(before, ")")))
    });
    let has_groups = vocabulary.has_long_names && tokens().any(|token| mark(token, "{["));
    if vocabulary.terminals.is_none() && (vocabulary.has_quotes || repeats || ends_repeated || has_groups) {
        let doubt = "brackets, `*`, `+` and `?` are read as terminals; write `kind: ebnf` first if they group and \
                     repeat, or `kind: bnf` if they do not";
        warnings.add(first.line, doubt);
    }
    false
}

/// Adds the rules of one statement. `groups` counts the auxiliary nonterminals, which are named by it.
pub fn add_rules(
    draft: &mut GrammarDraft,
    head: &Name,
    body: Vec<Token>,
    is_ebnf: bool,
    groups: &mut usize,
) -> Result<()> {
    let mut parser = Parser {
        head: draft.builder.nonterminal(&head.text),
        stem: head.text.chars().take(40).collect(),
        draft,
        groups,
        line: head.line,
        symbols: Vec::new(),
        operand: None,
        times: None,
        probability: None,
        open: Vec::new(),
        later: Vec::new(),
    };
    for Token { item, line, .. } in body {
        parser.line = line;
        parser.take(item, is_ebnf).map_err(|error| error.on(line))?;
    }
    if let Some(group) = parser.open.last() {
        return Err(Error::at(
            group.line,
            format!("a `{}` is never closed; quote it if it is a terminal", group.opener),
        ));
    }
    parser.end_alternative()?;
    parser.later.into_iter().try_for_each(|(head, body)| parser.draft.rule(head, body, None, parser.line))
}

struct Group {
    opener: char,
    line: usize,
    /// Where its current alternative begins among the symbols.
    start: usize,
    /// The count that stands before it.
    times: Option<u64>,
    alternatives: Vec<Vec<Symbol>>,
}

struct Parser<'a> {
    draft: &'a mut GrammarDraft,
    groups: &'a mut usize,
    head: Nonterminal,
    stem: String,
    line: usize,
    symbols: Vec<Symbol>,
    /// Where the symbols begin that a `*` here would repeat.
    operand: Option<usize>,
    /// The count that is waiting for its operand.
    times: Option<u64>,
    probability: Option<f64>,
    open: Vec<Group>,
    /// The auxiliary rules, which come after the author's own.
    later: Vec<(Nonterminal, Vec<Symbol>)>,
}

impl Parser<'_> {
    fn take(&mut self, item: Item, is_ebnf: bool) -> Result<()> {
        let before = self.symbols.len();
        match item {
            Item::Mark(mark) if is_ebnf && is_operator(mark) => return self.operator(mark),
            Item::Mark('-') if is_ebnf && self.operand.is_some() => {
                fail!(
                    "an exception `A - B` need not be context-free; list what remains, or quote `-` if it is a terminal"
                )
            }
            Item::Times(digits) if !is_ebnf => {
                fail!(
                    "{} may be a count or two terminals; write `kind: ebnf` or `kind: bnf` first",
                    shown(format!("{digits} *"))
                )
            }
            Item::Times(digits) => {
                let Ok(times) = digits.parse() else { fail!("the count {} is too large", shown(digits)) };
                (self.times, self.operand) = (Some(times), None);
                return Ok(());
            }
            Item::Bar => {
                self.operand = None;
                return self.end_alternative();
            }
            Item::Probability(probability) => self.probability = Some(probability),
            Item::Mark(mark) => self.symbols.push(self.draft.terminal(mark.into())),
            Item::Bare(letter) | Item::Quoted(letter) => self.symbols.push(self.draft.terminal(letter)),
            Item::Spelled(text) => self.symbols.extend(text.chars().map(|c| self.draft.terminal(c.into()))),
            Item::Nonterminal(name) => self.symbols.push(Symbol::Nonterminal(self.draft.builder.nonterminal(&name))),
            Item::Epsilon => {}
            Item::Word(_) | Item::Signs(_) => unreachable!("words have been cut"),
        }
        self.operand = Some(before);
        if let Some(times) = self.times.take() {
            self.repeat(before, times);
        }
        Ok(())
    }

    fn end_alternative(&mut self) -> Result<()> {
        let has_groups = !(self.open.is_empty() && self.later.is_empty());
        match self.open.last_mut() {
            _ if self.probability.is_some() && has_groups => {
                Err(Error::at(self.line, "a rule with groups, options or repetitions cannot have a probability"))
            }
            Some(group) => {
                group.alternatives.push(self.symbols.split_off(group.start));
                Ok(())
            }
            None => self.draft.rule(self.head, std::mem::take(&mut self.symbols), self.probability.take(), self.line),
        }
    }

    fn operator(&mut self, mark: char) -> Result<()> {
        match mark {
            ',' => self.operand = None,
            '(' | '[' | '{' if self.open.len() == MOST_DEPTH => fail!("groups are nested more than {MOST_DEPTH} deep"),
            '(' | '[' | '{' => {
                self.open.push(Group {
                    opener: mark,
                    line: self.line,
                    start: self.symbols.len(),
                    times: self.times.take(),
                    alternatives: Vec::new(),
                });
                self.operand = None;
            }
            ')' | ']' | '}' => {
                let group =
                    self.open.pop().filter(|it| matches!((it.opener, mark), ('(', ')') | ('[', ']') | ('{', '}')));
                let Some(Group { start, times, mut alternatives, .. }) = group else {
                    fail!("this `{mark}` closes nothing; quote it if it is a terminal")
                };
                self.operand = Some(start);
                if mark != ')' || !alternatives.is_empty() {
                    alternatives.push(self.symbols.split_off(start));
                    self.auxiliary(alternatives, mark);
                }
                if let Some(times) = times {
                    self.repeat(start, times);
                }
            }
            _ => {
                let Some(start) = self.operand else {
                    fail!("this `{mark}` follows nothing; quote it if it is a terminal")
                };
                let operand = self.symbols.split_off(start);
                self.auxiliary(vec![operand], mark);
            }
        }
        Ok(())
    }

    /// Repeats the symbols from `start` on, with a rule for each binary digit of a large count.
    fn repeat(&mut self, start: usize, mut times: u64) {
        let mut unit = self.symbols.split_off(start);
        while times > 0 {
            if unit.len() > 1 {
                self.auxiliary(vec![unit], ')');
                unit = self.symbols.split_off(self.symbols.len() - 1);
            }
            let copies = if times <= MOST_COPIES { times } else { times % 2 };
            self.symbols.extend(unit.repeat(copies as usize));
            (unit, times) = (unit.repeat(2), (times - copies) / 2);
        }
    }

    /// Appends a new nonterminal for these alternatives under this operator.
    fn auxiliary(&mut self, alternatives: Vec<Vec<Symbol>>, operator: char) {
        *self.groups += 1;
        let name = self.draft.builder.fresh_nonterminal(&format!("{}_{}", self.stem, self.groups));
        self.draft.builder.hide(name);
        if matches!(operator, '*' | '}' | '?' | ']') {
            self.later.push((name, Vec::new()));
        }
        for body in alternatives {
            if matches!(operator, '*' | '}' | '+') && !body.is_empty() {
                self.later.push((name, [&[Symbol::Nonterminal(name)], &body[..]].concat()));
            }
            if !matches!(operator, '*' | '}') {
                self.later.push((name, body));
            }
        }
        self.symbols.push(Symbol::Nonterminal(name));
    }
}
