//! The lines of a grammar that are no rules: `start: S`, `terminals: a b` and the like.

use kleene_syntax::Letter;

use super::heads::{Arrows, Name, bracketed, sign};
use super::lex::quotation;
use super::statements::{LOOKAHEAD, Splitter, is_prose};
use crate::draft::is_epsilon;
use crate::error::{Result, bad_expression, check_version, fail, shown};
use crate::format::Family;
use crate::text::lex::class;

impl<'t> Splitter<'t, '_> {
    /// Takes a declaration, and returns the rules that follow it on its line.
    pub fn declaration(&mut self, text: &'t str) -> Result<Option<&'t str>> {
        let head = &text[..text.floor_char_boundary(LOOKAHEAD)];
        let (key, value) = match head.find([':', '=']) {
            _ if text.starts_with("%start") => ("start", &text[6..]),
            Some(at) if sign(&text[at..], Arrows::Proper).is_none() => {
                // With `=` or `:` for arrows, `name` and `start` may as well be nonterminals.
                let (key, value) = (text[..at].trim_end(), text[at + 1..].trim_start());
                let is_list = matches!(key, "terminals" | "alphabet") || value.starts_with('<');
                let is_rule = text[at..].starts_with('=') || key.len() == 1 || !is_list && value.contains(['|', ';']);
                if self.arrows == Arrows::Loose && is_rule && !matches!(key, "nonterminals" | "auxiliary") {
                    return Ok(None);
                }
                (key, value)
            }
            _ => match head.split('#').next().unwrap_or("").split_whitespace().collect::<Vec<_>>()[..] {
                ["kleene", version] if self.source.rules.is_empty() => {
                    return check_version(version).map(|()| Some(""));
                }
                [kind] if self.source.rules.is_empty() && Family::named(kind).is_some() => ("kind", text),
                _ => return Ok(None),
            },
        };
        let (value, line) = (value.trim(), self.line);
        let names = || items(value, line).map(|items| items.into_iter().map(|item| item.0));
        match key.to_lowercase().replace(['_', '-'], " ").as_str() {
            "kind" | "type" if self.source.rules.is_empty() => {
                let kind = value.split('#').next().unwrap_or("").trim().to_lowercase();
                if Family::named(&kind) != Some(Family::Grammar) {
                    fail!("a file of rules is of the kind grammar, pcfg, bnf or ebnf, not {}", shown(kind));
                }
                self.source.is_ebnf = kind.ends_with("bnf").then_some(kind == "ebnf");
                self.source.is_weighted = kind == "pcfg";
            }
            "name" | "title" | "g" if self.arrows == Arrows::Proper || self.source.rules.is_empty() => {}
            "start" | "start symbol" | "start variable" | "axiom" => match names()?.collect::<Vec<_>>() {
                names if names.len() == 1 => self.source.start = names.into_iter().next(),
                _ => fail!("write one start symbol, as in `start: S`"),
            },
            "nonterminals" | "non terminals" | "variables" | "v" | "n" => self.source.nonterminals.extend(names()?),
            "auxiliary" => self.source.auxiliary.extend(names()?),
            "terminals" | "alphabet" | "sigma" | "σ" | "t" => {
                let letters = self.source.terminals.get_or_insert_default();
                for (Name { text, is_bracketed, .. }, is_quoted) in items(value, line)? {
                    if !is_quoted && class(&text) == Some(text.len()) {
                        letters.push(Letter::parse_class(&text).map_err(|error| bad_expression(&text, &error))?);
                    } else if is_bracketed {
                        fail!("{} is written as a nonterminal; quote it if it is a terminal", shown(text));
                    } else if !text.is_empty() && (is_quoted || !is_epsilon(&text)) {
                        letters.push(Letter::named(&text));
                    }
                }
            }
            "rules" | "productions" | "p" | "r" => {
                self.in_braces |= value.starts_with('{');
                return Ok(Some(value.strip_prefix('{').unwrap_or(value)));
            }
            _ => return Ok(None),
        }
        Ok(Some(""))
    }
}

/// The items of a declaration's list, each with whether it was quoted. Braces and commas are optional.
fn items(text: &str, line: usize) -> Result<Vec<(Name<'_>, bool)>> {
    let braced = text.strip_prefix('{').and_then(|inner| Some(&inner[..inner.rfind('}')?]));
    let has_commas = braced.is_some_and(|inner| inner.contains(','));
    let (mut rest, mut items) = (braced.filter(|inner| !inner.starts_with(" }")).unwrap_or(text), Vec::new());
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        let near = &rest[..rest.floor_char_boundary(LOOKAHEAD)];
        if rest.is_empty() || !has_commas && rest.strip_prefix("# ").is_some() && is_prose(&near[2..]) {
            return Ok(items);
        }
        let mut add = |text, is_bracketed, is_quoted| items.push((Name { text, is_bracketed, line }, is_quoted));
        let length = if rest.starts_with(['"', '\'']) {
            let Some((name, length)) = quotation(rest) else { fail!("the quotation {} is never closed", shown(near)) };
            add(name, false, true);
            length
        } else if let Some((name, length)) =
            bracketed(rest).filter(|_| !["< ", "<,", "<="].iter().any(|sign| rest.starts_with(sign)))
        {
            add(name, true, false);
            length
        } else {
            let word = rest.find(|c: char| c.is_whitespace() || c == ',').unwrap_or(rest.len());
            let may_be_class = !rest.starts_with("[ ") && !rest.starts_with("[, ");
            let length =
                class(if word < LOOKAHEAD { near } else { rest }).filter(|_| may_be_class).unwrap_or(0).max(word);
            add(rest[..length].into(), false, false);
            length
        };
        rest = &rest[length..];
    }
}
