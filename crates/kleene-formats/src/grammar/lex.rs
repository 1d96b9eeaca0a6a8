//! The second pass: a right side as words, marks, quoted terminals, classes, bars and probabilities.

use std::borrow::Cow;
use std::sync::Arc;

use kleene_syntax::{Class, Letter};
use rustc_hash::{FxHashMap, FxHashSet};

use super::heads::bracketed;
use super::statements::{Source, Statement};
use crate::draft::is_epsilon;
use crate::error::{Result, Warnings, bad_expression, fail, shown};
use crate::grammar_draft::probability;
use crate::text::lex::{arrow, class, quoted};

/// The longest name that is found inside a longer word, in characters.
const LONGEST_PART: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub enum Item<'t> {
    /// Letters and digits, still to be cut into symbols.
    Word(&'t str),
    /// Signs between spaces, such as `<=`: one terminal or several.
    Signs(&'t str),
    /// Punctuation: a terminal, or an operator of EBNF.
    Mark(char),
    Nonterminal(Cow<'t, str>),
    /// A terminal without quotes.
    Bare(Letter),
    /// A terminal in quotes, or a class.
    Quoted(Letter),
    /// Quoted characters, each a terminal.
    Spelled(Arc<str>),
    /// The digits of ISO EBNF's `3 *`, which repeats what follows.
    Times(&'t str),
    Epsilon,
    Bar,
    Probability(f64),
}

#[derive(Clone, Debug)]
pub struct Token<'t> {
    pub item: Item<'t>,
    /// Whether white space comes before it.
    pub is_spaced: bool,
    pub line: usize,
}

/// The names that the file defines or declares, and its habits.
#[derive(Default)]
pub struct Vocabulary<'s> {
    /// Nonterminals that are written without brackets, and with them.
    pub bare: FxHashSet<&'s str>,
    bracketed: FxHashSet<&'s str>,
    /// The declared terminals, apart from classes.
    pub terminals: Option<FxHashSet<String>>,
    /// The bare nonterminals and the declared terminals as a trie, and the nodes at which one ends.
    trie: FxHashMap<(u32, char), u32>,
    ends: FxHashSet<u32>,
    pub has_quotes: bool,
    /// Whether `[+-]` may be a class: the file has quotes, or other classes.
    has_sets: bool,
    is_weighted: bool,
    /// Whether some nonterminal's name is a word, as `Expr`, `NP` and `<a>` are, and `S`, `S'` and `A1` are not.
    pub has_long_names: bool,
}

impl<'s> Vocabulary<'s> {
    pub fn of(source: &'s Source) -> Vocabulary<'s> {
        let mut it = Vocabulary { has_quotes: source.has_quotes, ..Vocabulary::default() };
        for name in source.names() {
            (if name.is_bracketed { &mut it.bracketed } else { &mut it.bare }).insert(&name.text);
            it.has_long_names |=
                name.is_bracketed || name.text.chars().take(2).filter(|c| c.is_alphabetic()).count() == 2;
        }
        // `start: expr` names `<expr>`, and does not make the bare word a nonterminal.
        let heads = source.rules.iter().map(|rule| &rule.head);
        if heads.clone().all(|head| head.is_bracketed) {
            it.bare.retain(|name| !it.bracketed.contains(name));
        }
        let named = |letters: &Vec<Letter>| {
            letters.iter().filter(|letter| !matches!(letter, Letter::Class(_))).map(Letter::to_string).collect()
        };
        it.terminals = source.terminals.as_ref().map(named);
        let names = it.bare.iter().copied().chain(it.terminals.iter().flatten().map(String::as_str));
        for name in names.filter(|name| name.chars().nth(LONGEST_PART).is_none()) {
            let end = name.chars().fold(0, |node, c| {
                let next = it.trie.len() as u32 + 1;
                *it.trie.entry((node, c)).or_insert(next)
            });
            it.ends.insert(end);
        }
        let has_decimal = |piece: &str| {
            piece
                .split('|')
                .filter_map(|part| part.trim_end().strip_suffix(']')?.rsplit_once('['))
                .any(|(_, number)| number.contains(['.', '/']) && probability(number).is_ok())
        };
        let mut pieces = source.rules.iter().flat_map(|rule| &rule.pieces);
        it.has_sets = it.has_quotes
            || pieces.clone().any(|piece| ["#x", "[0-9", "[a-z"].iter().any(|sign| piece.0.contains(sign)));
        it.is_weighted = source.is_weighted || pieces.any(|piece| has_decimal(piece.0));
        it
    }

    /// The length of the longest known name that `text` begins with.
    pub fn longest(&self, text: &str) -> Option<usize> {
        let mut node = 0;
        let path = text.char_indices().map_while(|(at, c)| {
            node = *self.trie.get(&(node, c))?;
            Some((at + c.len_utf8(), node))
        });
        path.filter(|(_, node)| self.ends.contains(node)).last().map(|(end, _)| end)
    }

    /// The nonterminal or declared terminal of this name.
    pub fn known<'t>(&self, name: &'t str) -> Option<Item<'t>> {
        if self.bare.contains(name) {
            return Some(Item::Nonterminal(name.into()));
        }
        self.terminals.as_ref()?.contains(name).then(|| Item::Bare(Letter::named(name)))
    }
}

pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '″' | '’')
}

pub fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || is_prime(c) || ('\u{300}'..='\u{36F}').contains(&c)
}

/// The content and length of the quotation that `text` begins with. A backslash that escapes nothing is itself.
pub fn quotation(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let open = text.chars().next()?;
    if let [b'"' | b'\'', b'\\', close, rest @ ..] = text.as_bytes()
        && char::from(*close) == open
        && rest.first().is_none_or(|next| b" )|,;".contains(next))
    {
        return Some(("\\".into(), 3));
    }
    quoted(text, open).unwrap_or_else(|_| {
        let (content, _) = text.strip_prefix(['"', '\''])?.split_once(open)?;
        Some((content.into(), content.len() + 2))
    })
}

pub fn body<'t>(rule: &Statement<'t>, vocabulary: &Vocabulary, warnings: &mut Warnings) -> Result<Vec<Token<'t>>> {
    let mut tokens: Vec<Token> = Vec::new();
    for &(text, line) in &rule.pieces {
        let mut lexer = Lexer { vocabulary, is_w3c: rule.arrow == "::=", unclosed: Vec::new() };
        let (mut rest, mut is_spaced) = (text, true);
        // A bar at the end of one line and at the start of the next is one bar, and a bar may come before the first.
        if tokens.last().map_or(line > rule.head.line && rule.arrow != ":", |last| last.item == Item::Bar) {
            rest = rest.strip_prefix('|').unwrap_or(rest).trim_start();
        }
        while !rest.is_empty() {
            let (item, length) = lexer.item(rest, is_spaced).map_err(|error| error.on(line))?;
            if let Item::Signs(signs) = item
                && (signs == "||" || arrow(signs) == Some(length))
            {
                let doubt = "is read as a terminal; quote it if that is meant, and part two rules by `;`";
                warnings.add(line, format!("this {} {doubt}", shown(signs)));
            }
            tokens.push(Token { item, is_spaced, line });
            is_spaced = rest[length..].starts_with(char::is_whitespace);
            rest = rest[length..].trim_start();
            fill_range(&mut tokens);
        }
    }
    Ok(tokens)
}

/// Replaces a final `0 | … | 9` by all its alternatives, and `"a".."z"` by a class.
fn fill_range(tokens: &mut Vec<Token>) {
    let character = |token: &Token| match token.item {
        Item::Word(word) if word.len() == 1 => word.chars().next(),
        Item::Quoted(Letter::Char(c)) => Some(c),
        _ => None,
    };
    let is_dots = |token: &Token| matches!(token.item, Item::Signs(".." | "..." | "…"));
    let (first, last, length) = match &tokens[..] {
        [.., first, dots, last] if is_dots(dots) => (first, last, 3),
        [.., first, a, dots, b, last] if is_dots(dots) && a.item == Item::Bar && b.item == Item::Bar => {
            (first, last, 5)
        }
        _ => return,
    };
    let Some((from, to)) = character(first).zip(character(last)).filter(|(from, to)| from < to) else { return };
    let (token, is_quoted) = (last.clone(), matches!(last.item, Item::Quoted(_)));
    let mut items = Vec::new();
    if length == 3 && is_quoted && to < '\u{D7FF}' {
        items.extend(Letter::of_class(Class::of(vec![(from as u32, to as u32)])).map(Item::Quoted));
    } else if length == 5 && is_span(from, to) {
        let terminal = if is_quoted { Item::Quoted } else { Item::Bare };
        items.extend((from..=to).flat_map(|c| [Item::Bar, terminal(c.into())]).skip(1));
    } else {
        return;
    }
    tokens.truncate(tokens.len() - length);
    tokens.extend(items.into_iter().map(|item| Token { item, ..token.clone() }));
}

/// Whether both are digits, small letters or capitals, in order.
fn is_span(from: char, to: char) -> bool {
    let sorts = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
    from < to && sorts.iter().any(|is| is(&from) && is(&to))
}

struct Lexer<'v, 's> {
    vocabulary: &'v Vocabulary<'s>,
    is_w3c: bool,
    /// Openers that are known not to close on this line, so that it is searched only once.
    unclosed: Vec<char>,
}

impl Lexer<'_, '_> {
    /// The item that `text` begins with, and its length.
    fn item<'t>(&mut self, text: &'t str, is_spaced: bool) -> Result<(Item<'t>, usize)> {
        let vocabulary = self.vocabulary;
        let first = text.chars().next().expect("the text is not empty");
        let run = |is: fn(char) -> bool, skip: usize| text[skip..].find(|c| !is(c)).map_or(text.len(), |at| at + skip);
        let stands_apart = |length: usize| is_spaced && text[length..].chars().next().is_none_or(char::is_whitespace);
        if "\"'“‘".contains(first) && !self.unclosed.contains(&first) {
            match quotation(text) {
                Some((content, length)) if content.is_empty() => return Ok((Item::Epsilon, length)),
                Some((content, length)) => return Ok((Item::Quoted(Letter::named(&content)), length)),
                None if text.len() > first.len_utf8() && !stands_apart(first.len_utf8()) => {
                    fail!("the quotation {} is never closed", shown(text))
                }
                None => self.unclosed.push(first),
            }
        }
        if let Some((name, length)) = bracketed(text) {
            let inside = &text[first.len_utf8()..];
            let is_name = inside.starts_with(char::is_alphabetic) && (first != '<' || !vocabulary.bracketed.is_empty());
            if vocabulary.bracketed.contains(&*name)
                || inside.starts_with('"') && !name.trim().is_empty() && first == '<'
            {
                return Ok((Item::Nonterminal(name), length));
            } else if is_epsilon(&name) || is_name && name == "empty" {
                return Ok((Item::Epsilon, length));
            } else if is_name && (!vocabulary.bracketed.is_empty() || !vocabulary.bare.contains(&*name)) {
                return Ok((Item::Nonterminal(name), length));
            }
        }
        if vocabulary.is_weighted
            && let Some((number, after)) =
                text[..text.floor_char_boundary(400)].strip_prefix('[').and_then(|it| it.split_once(']'))
            && number.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '-')
            && after.trim_start().chars().next().is_none_or(|next| next == '|')
        {
            return Ok((Item::Probability(probability(number)?), number.len() + 2));
        }
        let word = if is_word_char(first) && !is_prime(first) { run(is_word_char, 0) } else { 0 };
        // A name with punctuation in it, such as `NOUN-PHRASE`, `[q,X,p]` or a declared `:=`.
        if let Some(length) = vocabulary.longest(text).filter(|&length| length > word.max(first.len_utf8()))
            && !(text[..length].ends_with(is_word_char) && text[length..].starts_with(is_word_char))
            && let Some(item) = vocabulary.known(&text[..length])
        {
            return Ok((item, length));
        }
        if word > 0 {
            return Ok((Item::Word(&text[..word]), word));
        }
        if let Some(found) = self.class(text)? {
            return Ok(found);
        }
        let command = if matches!(first, '\\' | '%') { run(char::is_alphabetic, 1) } else { 0 };
        if is_epsilon(&text[..command]) || &text[..command] == "%empty" {
            return Ok((Item::Epsilon, command));
        }
        let near = &text[..text.floor_char_boundary(5)];
        let signs = near.find(|c| !"=<>!&+-*/:^%~.".contains(c)).unwrap_or(near.len());
        Ok(match first {
            '|' if text.starts_with("|| ") && is_spaced => (Item::Signs("||"), 2),
            '|' | '∣' | '│' => (Item::Bar, first.len_utf8()),
            '…' | '→' => (Item::Signs(&text[..3]), 3),
            '.' if matches!(&text[..signs], ".." | "...") => (Item::Signs(&text[..signs]), signs),
            _ if (2..5).contains(&signs) && stands_apart(signs) => (Item::Signs(&text[..signs]), signs),
            _ => (Item::Mark(first), first.len_utf8()),
        })
    }

    /// The class or the `#x20` that `text` begins with. `[S]` and `["-"]` are no classes.
    fn class<'t>(&mut self, text: &str) -> Result<Option<(Item<'t>, usize)>> {
        let code =
            text.strip_prefix("#x").map_or(0, |hex| hex.bytes().take(8).take_while(u8::is_ascii_hexdigit).count());
        let length = match text.as_bytes() {
            _ if code > 0 && self.is_w3c => code + 2,
            [b'\\', b'd' | b'D' | b'w' | b'W' | b's' | b'S', rest @ ..]
                if !rest.first().is_some_and(u8::is_ascii_alphabetic) =>
            {
                2
            }
            [b'\\', b'p' | b'P', ..] => class(text).unwrap_or(0),
            [b'[', rest @ ..] if !self.unclosed.contains(&'[') => {
                // W3C has no escapes, so there `[^"\]` ends at its bracket.
                let mut escaped = false;
                let stop = rest.iter().position(|&byte| {
                    let stops = !escaped && matches!(byte, b'[' | b']');
                    escaped = !escaped && byte == b'\\' && !self.is_w3c;
                    stops
                });
                self.unclosed.extend(stop.is_none().then_some('['));
                stop.filter(|&at| rest[at] == b']' && self.is_class(&text[1..=at])).map_or(0, |at| at + 2)
            }
            _ => 0,
        };
        if length == 0 {
            return Ok(None);
        }
        let written = &text[..length];
        let mut parts = written.split("#x");
        let mut pattern = parts.next().unwrap_or("").to_string();
        for part in parts {
            let (hex, rest) = part.split_at(part.bytes().take_while(u8::is_ascii_hexdigit).count());
            pattern += &if hex.is_empty() { format!("#x{rest}") } else { format!("\\x{{{hex}}}{rest}") };
        }
        if self.is_w3c && pattern.ends_with("\\]") && !pattern.ends_with("\\\\]") {
            pattern.insert(pattern.len() - 1, '\\');
        }
        let letter = Letter::parse_class(&pattern).map_err(|error| bad_expression(&pattern, &error))?;
        Ok(Some((Item::Quoted(letter), length)))
    }

    fn is_class(&self, inside: &str) -> bool {
        let vocabulary = self.vocabulary;
        let trimmed = inside.trim_start();
        let first_word = trimmed.split(|c| !is_word_char(c)).next().unwrap_or("");
        let is_defined = vocabulary.bare.contains(first_word) || vocabulary.longest(trimmed).is_some_and(|n| n > 1);
        let is_quoted = trimmed.starts_with(['"', '\'']) && quotation(trimmed).is_some();
        let chars: Vec<char> = inside.chars().collect();
        let has_range = chars.windows(3).any(|it| it[1] == '-' && is_span(it[0], it[2]));
        if is_quoted || bracketed(trimmed).is_some() || inside.is_empty() {
            return false;
        }
        let is_marked = inside.starts_with('^') && inside.len() > 1 || inside.contains('\\') || inside.contains("#x");
        let is_tight = !inside.contains(char::is_whitespace);
        // `[A-B]` subtracts if both have rules.
        let subtracts = is_defined && inside.rsplit('-').next().is_some_and(|last| vocabulary.bare.contains(last));
        let is_set = !inside.contains(char::is_alphanumeric) || self.is_w3c && !inside.chars().all(char::is_uppercase);
        is_marked
            || has_range
                && (is_tight || !is_defined && self.is_w3c)
                && !subtracts
                && (!is_defined || first_word.len() == 1)
            || vocabulary.has_sets && is_tight && is_set && !is_defined
    }
}
