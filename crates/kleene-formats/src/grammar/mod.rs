//! Grammars as text: Kleene's own notation, which is the textbooks' and EBNF, and NLTK's.
//!
//! What a right side means depends on the whole file: `AB` is one symbol only if it has a rule, and `*` repeats only
//! where terminals are quoted. So reading takes four passes, each in linear time. `statements` finds the declarations
//! and the left sides, `lex` turns right sides into words and marks, `cut` turns words into symbols, and `ebnf` decides
//! what the marks are and builds the rules.

mod cut;
mod declarations;
mod ebnf;
mod heads;
mod lex;
pub mod nltk;
mod statements;
mod write;

use kleene_automata::Budget;
use kleene_grammar::Symbol;

use crate::error::{Error, Result, shown};
use crate::grammar_draft::GrammarDraft;
use crate::{Document, Format};
pub use heads::{Arrows, left_side, lines};
use lex::{Item, Vocabulary};
pub use write::{by_head, write};

pub fn read(text: &str, budget: Budget) -> Result<Document> {
    // Tokens are far larger than their text. There are at most two for each byte that is in no word, until words are cut.
    let afford = |tokens: usize| {
        budget.check(tokens.saturating_mul(2 * size_of::<lex::Token>()), 0).map_err(|limit| Error::from(limit).on(1))
    };
    afford(text.bytes().filter(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_').count())?;
    let mut draft = GrammarDraft::default();
    let source = statements::split(text, &mut draft.warnings)?;
    let vocabulary = Vocabulary::of(&source);
    let bodies = source.rules.iter().map(|rule| lex::body(rule, &vocabulary, &mut draft.warnings));
    let mut bodies = bodies.collect::<Result<Vec<_>>>()?;
    let letters = |token: &lex::Token| match token.item {
        Item::Word(word) if vocabulary.known(word).is_none() => word.len(),
        _ => 1,
    };
    afford(bodies.iter().flatten().map(letters).sum())?;
    if source.is_ebnf.unwrap_or(source.has_quotes) {
        let iso = source.rules.iter().zip(&mut bodies).filter(|(rule, _)| rule.arrow == "=");
        iso.for_each(|(_, body)| ebnf::mark_counts(body, &vocabulary));
    }
    cut::cut(&mut bodies, &vocabulary, &mut draft.warnings);
    let is_ebnf = source.is_ebnf.unwrap_or_else(|| ebnf::is_meant(&bodies, &vocabulary, &mut draft.warnings));

    let Some(start) = source.start.as_ref().or(source.rules.first().map(|rule| &rule.head)) else {
        return Err(Error::at(1, "the grammar has no rules; write one, as in `S -> aSb | ε`"));
    };
    // Every name in the file is taken before any is made up for a group.
    source.names().for_each(|name| _ = draft.builder.nonterminal(&name.text));
    for name in &source.auxiliary {
        let nonterminal = draft.builder.nonterminal(&name.text);
        draft.builder.hide(nonterminal);
    }
    let Symbol::Nonterminal(start) = draft.mention(&start.text, start.line) else { unreachable!("it is a name") };
    let declared = source.terminals.clone().map(|letters| draft.declare_terminals(letters));
    for token in bodies.iter().flatten() {
        let letter = match &token.item {
            Item::Nonterminal(name) => {
                draft.mention(name, token.line);
                continue;
            }
            Item::Bare(letter) | Item::Quoted(letter) => letter.clone(),
            Item::Mark(mark) if !(is_ebnf && ebnf::is_operator(*mark)) => (*mark).into(),
            _ => continue,
        };
        if declared.as_ref().is_some_and(|declared| declared.symbol(&letter).is_none()) {
            return Err(Error::at(token.line, format!("{} has no rule and is not a declared terminal", shown(letter))));
        }
    }
    for name in source.nonterminals.iter().chain(&source.auxiliary) {
        draft.excuse(&name.text);
    }
    let mut groups = 0;
    for (rule, body) in source.rules.iter().zip(bodies) {
        ebnf::add_rules(&mut draft, &rule.head, body, is_ebnf, &mut groups)?;
    }
    draft.finish(start, Format::Text, budget)
}
