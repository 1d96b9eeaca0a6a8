//! How a text is cut into the letters of a grammar or a pushdown automaton.
//!
//! People type `id+id*id` and `id + id * id` for the same word, and a sentence may have a word that the grammar
//! lacks. So white space that is no letter only separates, the rest is cut into letters, longer ones first, and a run
//! of letters and digits that cannot be cut is one unknown token. The time is linear in the text.

use std::collections::HashMap;

use kleene_automata::finite::{Letters, Word};
use kleene_syntax::Letter;

use crate::show::{self, quoted};

#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    /// As the module says.
    Auto,
    /// The same, but the tokens are words of a natural language, which is never written without spaces.
    Sentence,
    /// Each character is a letter, also a space.
    Characters,
    /// At white space, and nowhere else.
    Tokens,
}

pub struct Spelling<'a> {
    letters: &'a Letters,
    cut: Cut,
    tokens: HashMap<&'a str, &'a Letter>,
    /// The most bytes in a letter.
    longest: usize,
    /// Whether white space is a letter or part of one.
    has_spaces: bool,
}

impl<'a> Spelling<'a> {
    pub fn new(letters: &'a Letters, cut: Cut) -> Spelling<'a> {
        let token = |letter: &'a Letter| if let Letter::Token(name) = letter { Some((&**name, letter)) } else { None };
        let tokens: HashMap<_, _> = letters.iter().filter_map(token).collect();
        let longest = tokens.keys().map(|name| name.len()).fold(4, usize::max);
        let has_spaces = tokens.keys().any(|name| name.contains(char::is_whitespace))
            || " \t\r\n".chars().any(|c| letters.symbol(&Letter::Char(c)).is_some());
        Spelling { letters, cut, tokens, longest, has_spaces }
    }

    pub fn word(&self, text: &str) -> Word {
        let mut word = Vec::new();
        self.each(text, |_, letter| word.push(letter));
        Word(word)
    }

    /// Where in `text` the letter at `position` begins; its end, if there are fewer.
    pub fn offset(&self, text: &str, position: usize) -> usize {
        let mut offsets = Vec::new();
        self.each(text, |offset, _| offsets.push(offset));
        offsets.get(position).copied().unwrap_or(text.len())
    }

    fn each(&self, text: &str, mut visit: impl FnMut(usize, Letter)) {
        let parts = || text.split_whitespace().map(|part| (part.as_ptr().addr() - text.as_ptr().addr(), part));
        if self.cut == Cut::Tokens {
            parts().for_each(|(at, part)| visit(at, self.letter(part).unwrap_or_else(|| Letter::named(part))));
        } else if self.cut == Cut::Characters || self.tokens.is_empty() {
            let kept = text.char_indices().filter(|&(_, c)| self.cut == Cut::Characters || !self.separates(c));
            kept.for_each(|(at, c)| visit(at, Letter::Char(c)));
        } else if let Some(letters) = (!self.has_spaces)
            .then(|| parts().map(|(at, part)| Some((at, self.letter(part)?))).collect::<Option<Vec<_>>>())
            .flatten()
        {
            letters.into_iter().for_each(|(at, letter)| visit(at, letter));
        } else {
            let (ends, mut at) = (self.ends(text), 0);
            while at < text.len() {
                let part = &text[at..ends[at]];
                match self.letter(part) {
                    None if part.starts_with(char::is_whitespace) => {}
                    letter => visit(at, letter.unwrap_or_else(|| Letter::named(part))),
                }
                at = ends[at];
            }
        }
    }

    fn separates(&self, c: char) -> bool {
        c.is_whitespace() && self.letters.symbol(&Letter::Char(c)).is_none()
    }

    fn letter(&self, name: &str) -> Option<Letter> {
        let mut chars = name.chars();
        match (chars.next(), chars.next()) {
            (Some(only), None) => self.letters.symbol(&Letter::Char(only)).map(|_| Letter::Char(only)),
            _ => self.tokens.get(name).map(|&letter| letter.clone()),
        }
    }

    /// For each offset, the end of the piece that begins there in the cut with the fewest unknown pieces.
    fn ends(&self, text: &str) -> Vec<usize> {
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        let is_inside = |at: usize| text[..at].ends_with(is_wordy) && text[at..].starts_with(is_wordy);
        // Who puts spaces between tokens does not also run them together.
        let is_spaced = !self.has_spaces && text.trim().contains(char::is_whitespace);
        let (mut ends, mut unknown) = (vec![0; text.len()], vec![None; text.len() + 1]);
        unknown[text.len()] = Some(0);
        let mut run_end = text.len();
        for (at, c) in text.char_indices().rev() {
            let next = at + c.len_utf8();
            if !is_inside(next) {
                run_end = next;
            }
            let fits = |&end: &usize| {
                let stands_alone = self.cut == Cut::Sentence || is_spaced && end > next;
                text.is_char_boundary(end)
                    && !(stands_alone && (is_inside(at) || is_inside(end)))
                    && self.letter(&text[at..end]).is_some()
            };
            let known = (next..=text.len().min(at + self.longest)).rev().filter(fits).map(|end| (end, 0));
            let other = (!is_inside(at)).then_some((run_end, usize::from(!self.separates(c))));
            let cuts = known.chain(other).filter_map(|(end, cost)| Some((end, unknown[end]? + cost)));
            if let Some((end, cost)) = cuts.min_by_key(|cut| cut.1) {
                (ends[at], unknown[at]) = (end, Some(cost));
            }
        }
        ends
    }
}

/// A note on the first letter of a word that is outside Σ.
pub fn stranger(letters: &Letters, word: &Word) -> Option<String> {
    let letter = word.0.iter().find(|letter| letters.symbol(letter).is_none())?;
    let advice = if matches!(word.0[..], [Letter::Char('ε' | 'λ')]) { "; the empty word is written ''" } else { "" };
    Some(format!("{} is not in the alphabet{advice}", quoted(&show::clipped(&letter.to_string(), 60))))
}

#[test]
fn texts_are_cut_as_people_mean_them() {
    let check = |names: &str, cut, text, expected: &str| {
        let letters = Letters::new(names.split('/').map(Letter::named));
        let word = Spelling::new(&letters, cut).word(text);
        assert_eq!(word.0.iter().map(Letter::to_string).collect::<Vec<_>>().join("/"), expected, "{text}");
    };
    for text in ["id+id*id", "id + id * id", " id+id *\nid "] {
        check("id/+/*", Cut::Auto, text, "id/+/id/*/id");
    }
    check("id/+", Cut::Auto, "id+foo+idx?", "id/+/foo/+/idx/?");
    check("id/,", Cut::Auto, "id,id", "id/,/id");
    check("ab/a/bc", Cut::Auto, "abcab", "a/bc/ab");
    check("id/1/2/+", Cut::Auto, "12 + id", "1/2/+/id");
    check("a/dog/barks", Cut::Auto, "adog barks", "adog/barks");
    check("a/b/c/dog", Cut::Sentence, "a cab", "a/cab");
    check("in/New York/é", Cut::Auto, "in New York é", "in/New York/é");
    check("if/ /x", Cut::Auto, "if x", "if/ /x");
    check("a/+", Cut::Auto, "a + a", "a/+/a");
    check("a/ ", Cut::Auto, "a a", "a/ /a");
    check("a", Cut::Characters, "a a", "a/ /a");
    check("id/+", Cut::Tokens, "id+id + id", "id+id/+/id");
}
