//! The third pass: cutting words into symbols, so that `aSb` is three, `id` is one, and `AB` is one if it has a rule.
//!
//! The file is surveyed once for its habits, and every word is then cut by the same ones. `docs/grammar-files.md`
//! states the rules.

use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use super::lex::{Item, Token, Vocabulary, is_prime};
use crate::draft::is_epsilon;
use crate::error::{Warnings, shown};

/// Words that are one terminal even where every other letter is a symbol, as in `F -> (E) | id`.
const USUAL_TOKENS: &[&str] = &[
    "id",
    "num",
    "int",
    "var",
    "const",
    "number",
    "digit",
    "letter",
    "ident",
    "identifier",
    "if",
    "then",
    "else",
    "while",
    "do",
    "begin",
    "end",
    "true",
    "false",
    "and",
    "or",
    "not",
    "other",
];

/// A piece of a word.
#[derive(Clone, Copy, PartialEq)]
enum Part<'t> {
    /// A nonterminal or a declared terminal.
    Known(&'t str),
    /// A capital with its primes and subscripts, which has no rule.
    Capital(&'t str),
    /// Whatever lies between those.
    Run(&'t str),
}

pub fn cut(bodies: &mut [Vec<Token>], vocabulary: &Vocabulary, warnings: &mut Warnings) {
    let habits = Habits::of(bodies, vocabulary);
    for body in bodies {
        let mut symbols = Vec::with_capacity(body.len());
        for (at, token) in body.iter().enumerate() {
            let mut cutter = Cutter { habits: &habits, token, symbols: &mut symbols, warnings };
            match &token.item {
                Item::Word(word) => cutter.word(word, is_alone(body, at), is_among_words(body, at)),
                Item::Signs(signs) if habits.has_tokens || *signs == "||" => {
                    cutter.push(Item::Bare(Letter::named(signs)))
                }
                Item::Signs(signs) => signs.chars().for_each(|c| cutter.push(Item::Bare(c.into()))),
                Item::Quoted(Letter::Token(text)) if habits.reads_spaces => cutter.push(Item::Spelled(text.clone())),
                item => cutter.push(item.clone()),
            }
        }
        *body = symbols;
    }
}

fn is_edge(token: Option<&Token>) -> bool {
    token.is_none_or(|token| matches!(token.item, Item::Bar | Item::Probability(_)))
}

/// Whether the token is a whole alternative.
fn is_alone(body: &[Token], at: usize) -> bool {
    is_edge(body.get(at.wrapping_sub(1))) && is_edge(body.get(at + 1))
}

/// Whether a space parts the token from a neighbour in its alternative.
fn is_among_words(body: &[Token], at: usize) -> bool {
    !is_edge(body.get(at.wrapping_sub(1))) && body[at].is_spaced || !is_edge(body.get(at + 1)) && body[at + 1].is_spaced
}

fn is_decoration(c: char) -> bool {
    is_prime(c) || ('₀'..='ₜ').contains(&c) || ('\u{300}'..='\u{36F}').contains(&c)
}

struct Habits<'v, 's> {
    vocabulary: &'v Vocabulary<'s>,
    /// Whether some nonterminal without brackets begins with a capital.
    has_capitals: bool,
    /// Whether nonterminals have long names and spaces between them, as in `S -> NP VP`.
    is_named: bool,
    /// Whether some word joins a nonterminal to other symbols, as `aSb` does.
    is_glued: bool,
    /// Whether some word is plainly a word, and not a string of letters.
    has_tokens: bool,
    /// Whether the grammar reads white space itself, so that its input is characters.
    reads_spaces: bool,
    /// The characters that are terminals by themselves somewhere.
    letters: FxHashSet<char>,
}

impl<'v, 's> Habits<'v, 's> {
    fn of(bodies: &[Vec<Token>], vocabulary: &'v Vocabulary<'s>) -> Habits<'v, 's> {
        let is_word = |token: &Token| matches!(token.item, Item::Word(_));
        let is_spaced = bodies.iter().any(|body| body.windows(2).any(|pair| pair.iter().all(is_word)));
        let takes_space = |token: &Token| match &token.item {
            Item::Quoted(letter) => letter.ranges().iter().any(|range| (range.0..=range.1).contains(&0x20)),
            _ => false,
        };
        let mut habits = Habits {
            vocabulary,
            has_capitals: vocabulary.bare.iter().any(|name| name.starts_with(char::is_uppercase)),
            is_named: vocabulary.has_long_names && (is_spaced || vocabulary.has_quotes),
            is_glued: false,
            has_tokens: false,
            reads_spaces: vocabulary.terminals.is_none() && bodies.iter().flatten().any(takes_space),
            letters: FxHashSet::default(),
        };
        let words = bodies.iter().flatten().filter_map(|token| match token.item {
            Item::Word(word) if vocabulary.known(word).is_none() && !is_epsilon(word) => Some(word),
            _ => None,
        });
        let words: FxHashSet<&str> = words.collect();
        for word in &words {
            let parts = habits.parts(word);
            let is_spelled = parts.len() == 1 || !habits.is_named && word.contains(char::is_uppercase);
            habits.letters.extend(parts.iter().filter_map(|part| match part {
                Part::Run(run) if is_spelled && run.chars().nth(1).is_none() => run.chars().next(),
                _ => None,
            }));
        }
        habits.is_glued = words.iter().any(|word| habits.glued(word).is_some_and(|parts| parts.len() > 1));
        habits.has_tokens = !habits.is_glued
            && !habits.reads_spaces
            && words.iter().any(|word| !word.starts_with(char::is_uppercase) && !habits.is_string(word));
        habits
    }

    /// Whether the text is plainly letters in a row: those that textbooks use, or that are terminals elsewhere.
    fn is_string(&self, text: &str) -> bool {
        text.chars().all(|c| matches!(c, 'a'..='d' | 'x'..='z' | '0'..='9') || self.letters.contains(&c))
    }

    /// The word as known names, longest first, and what is left.
    fn parts<'t>(&self, word: &'t str) -> Vec<Part<'t>> {
        let (mut parts, mut run, mut at) = (Vec::new(), 0, 0);
        while let Some(first) = word[at..].chars().next() {
            let rest = &word[at..];
            let known = self.vocabulary.longest(rest).filter(|&length| !rest[length..].starts_with(is_decoration));
            let (part, length) = if let Some(length) = known {
                (Part::Known(&rest[..length]), length)
            } else if self.has_capitals && first.is_uppercase() && first != 'Λ' {
                let tail = &rest[first.len_utf8()..];
                let index = tail.strip_prefix('_').and_then(|index| index.strip_prefix(char::is_alphanumeric));
                let length = rest.len() - index.unwrap_or(tail).trim_start_matches(is_decoration).len();
                (Part::Capital(&rest[..length]), length)
            } else {
                at += first.len_utf8();
                continue;
            };
            parts.extend((run < at).then(|| Part::Run(&word[run..at])).into_iter().chain([part]));
            at += length;
            run = at;
        }
        parts.extend((run < at).then(|| Part::Run(&word[run..])));
        parts
    }

    /// The parts of a word that joins symbols, if it is plain that it does.
    fn glued<'t>(&self, word: &'t str) -> Option<Vec<Part<'t>>> {
        let parts = self.parts(word);
        let is_plain = |part: &Part| match *part {
            Part::Known(_) => true,
            Part::Capital(_) => !self.is_named,
            Part::Run(run) => self.is_string(run) || USUAL_TOKENS.contains(&run),
        };
        let may_be_name = self.is_named && (word.starts_with(char::is_uppercase) || !self.has_capitals);
        let has_name = parts.iter().any(|part| !matches!(part, Part::Run(_)));
        (has_name && !may_be_name && !USUAL_TOKENS.contains(&word) && parts.iter().all(is_plain)).then_some(parts)
    }
}

/// Turns one token into symbols.
struct Cutter<'a, 't> {
    habits: &'a Habits<'a, 'a>,
    token: &'a Token<'t>,
    symbols: &'a mut Vec<Token<'t>>,
    warnings: &'a mut Warnings,
}

impl<'t> Cutter<'_, 't> {
    fn push(&mut self, item: Item<'t>) {
        self.symbols.push(Token { item, is_spaced: self.token.is_spaced, line: self.token.line });
    }

    fn doubt(&mut self, word: &str, doubt: &str) {
        self.warnings.add(self.token.line, format!("{} {doubt}", shown(word)));
    }

    fn word(&mut self, word: &'t str, is_alone: bool, is_among_words: bool) {
        let (habits, vocabulary) = (self.habits, self.habits.vocabulary);
        if let Some(item) = vocabulary.known(word) {
            return self.push(item);
        }
        // `λ` before other symbols is the lambda calculus's.
        if is_epsilon(word) && (is_alone || !matches!(word, "λ" | "lambda")) {
            return self.push(Item::Epsilon);
        }
        let is_capitalised = word.starts_with(char::is_uppercase);
        if vocabulary.terminals.is_some() {
            let parts = habits.parts(word);
            let is_name = habits.is_named && is_capitalised && parts.iter().any(|part| !matches!(part, Part::Known(_)));
            return if is_name { self.push(Item::Nonterminal(word.into())) } else { self.parts(word, parts) };
        }
        if word == "e" && is_alone && !habits.has_tokens && !habits.letters.contains(&'d') {
            self.doubt(word, "is read as a terminal; write `ε` or `eps` for the empty word");
        }
        if let Some(parts) = habits.glued(word) {
            return self.parts(word, parts);
        }
        let has_capital = habits.has_capitals && word.contains(char::is_uppercase);
        if habits.is_glued && !habits.is_named && has_capital {
            self.parts(word, habits.parts(word));
        } else if habits.has_capitals && is_capitalised {
            let is_proper_noun = word.chars().nth(1).is_some() && word.chars().skip(1).all(char::is_lowercase);
            if !(is_proper_noun && is_alone && habits.has_tokens && !vocabulary.has_quotes) {
                return self.push(Item::Nonterminal(word.into()));
            }
            self.doubt(word, "looks like a nonterminal but has no rule; it is read as a terminal");
            self.push(Item::Bare(Letter::named(word)));
        } else {
            let is_string = habits.is_string(word);
            let is_token = USUAL_TOKENS.contains(&word) || is_among_words || is_capitalised || habits.is_named;
            if habits.has_tokens || !is_string && is_token {
                let is_long = word.chars().nth(1).is_some() && !USUAL_TOKENS.contains(&word);
                if vocabulary.has_quotes
                    && !habits.has_capitals
                    && !vocabulary.bare.is_empty()
                    && !is_capitalised
                    && is_long
                {
                    self.doubt(word, "looks like a nonterminal but has no rule; it is read as a terminal");
                }
                return self.push(Item::Bare(Letter::named(word)));
            }
            if !is_string {
                self.doubt(word, "is read as one terminal for each letter; quote it if it is one");
            }
            self.letters(word);
        }
    }

    fn letters(&mut self, run: &str) {
        run.chars()
            .for_each(|c| self.push(if matches!(c, 'ε' | 'ϵ') { Item::Epsilon } else { Item::Bare(c.into()) }));
    }

    fn parts(&mut self, word: &str, parts: Vec<Part<'t>>) {
        let (habits, vocabulary) = (self.habits, self.habits.vocabulary);
        for part in parts {
            match part {
                Part::Known(name) => {
                    if let Some(stem) = name.strip_suffix(|c| habits.letters.contains(&c))
                        && vocabulary.bare.contains(stem)
                    {
                        let (name, stem) = (shown(name), shown(stem));
                        self.doubt(word, &format!("is read with {name}; put a space after {stem} if that is meant"));
                    }
                    self.push(vocabulary.known(name).expect("the trie holds known names"));
                }
                Part::Capital(name) => self.push(Item::Nonterminal(name.into())),
                Part::Run(run) if USUAL_TOKENS.contains(&run) && !habits.is_string(run) => {
                    self.push(Item::Bare(Letter::named(run)));
                }
                Part::Run(run) => self.letters(run),
            }
        }
    }
}
