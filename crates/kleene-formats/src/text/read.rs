//! Sorts each line into declaration, rule or table row, and builds the model at the end.

use kleene_automata::Budget;
use kleene_automata::finite::EPSILON;
use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use super::lex::{Sort, Token, lex};
use super::table::Table;
use crate::draft::{self, Draft, Kind, Label};
use crate::error::{Error, Result, check_version, fail, shown};
use crate::states::Key;
use crate::{Document, Format, Model};

pub fn read(text: &str, budget: Budget) -> Result<Document> {
    let mut reader = Reader {
        draft: Draft::new(text.len()),
        line: 0,
        first_line: None,
        kind: None,
        expression: None,
        table: None,
        has_rows: false,
        has: Declared::default(),
    };
    let (bytes, mut tokens, mut at) = (text.as_bytes(), Vec::new(), 0);
    reader.draft.edges.reserve(bytes.len() / 20);
    while at < bytes.len() {
        reader.line += 1;
        at = match reader.plain_rule(bytes, at).or_else(|| reader.plain_accept(bytes, at)) {
            Some(next) => next,
            None => {
                let end = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length);
                reader.read_line(&text[at..end], &mut tokens).map_err(|error| error.on(reader.line))?;
                end + 1
            }
        };
    }
    reader.finish(text, budget)
}

pub struct Reader<'t> {
    pub draft: Draft,
    pub line: usize,
    first_line: Option<usize>,
    /// What the file holds, and the line that said or showed so.
    pub kind: Option<(Kind, usize)>,
    expression: Option<Model>,
    /// The table whose rows are being collected.
    pub table: Option<Table<'t>>,
    pub has_rows: bool,
    has: Declared,
}

/// Which lists the file has, even if they are empty.
#[derive(Default)]
struct Declared {
    states: bool,
    start: bool,
    accept: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Kind,
    Name,
    Alphabet,
    States,
    Start,
    Accept,
    Outputs,
    Rules,
    Pattern,
    Expression,
}

impl Field {
    fn named(words: &[Token]) -> Option<Field> {
        let name =
            words.iter().map(|word| word.text.to_lowercase()).collect::<Vec<_>>().join(" ").replace(['_', '-'], " ");
        let stem = name.strip_suffix(" states").or(name.strip_suffix(" state")).unwrap_or(&name);
        Some(match stem {
            "kind" | "type" => Field::Kind,
            "name" | "title" => Field::Name,
            "alphabet" | "input alphabet" | "inputs" | "symbols" | "sigma" | "σ" | "∑" => Field::Alphabet,
            "states" | "q" => Field::States,
            "start" | "starts" | "initial" => Field::Start,
            "accept" | "accepts" | "accepting" | "final" | "finals" | "f" => Field::Accept,
            "output" | "outputs" => Field::Outputs,
            "transitions" | "rules" | "delta" | "δ" => Field::Rules,
            "pattern" => Field::Pattern,
            "expression" => Field::Expression,
            _ => return None,
        })
    }
}

impl<'t> Reader<'t> {
    /// Takes a rule like `q1 a -> q2` in a plain automaton, on a letter met before, and says where the next line is.
    #[inline]
    fn plain_rule(&mut self, bytes: &[u8], at: usize) -> Option<usize> {
        let draft = &mut self.draft;
        let (from, at) = draft.states.number_at(bytes, at)?;
        let [b' ', letter, b' ', b'-', b'>', b' ', ..] = bytes[at..] else { return None };
        let label = draft.find_byte(letter).filter(|_| letter.is_ascii_alphanumeric())?;
        let (to, at) = draft.states.number_at(bytes, at + 6)?;
        // Outputs may yet make a small machine of no stated kind a Moore machine, whose errors need the edges' lines.
        let plain = self.kind.map_or(self.line > 100_000, |(kind, _)| matches!(kind, Kind::Dfa | Kind::Nfa));
        if !plain || bytes.get(at) != Some(&b'\n') || self.table.is_some() {
            return None;
        }
        let edge = (draft.states.mark(from), label, draft.states.mark(to));
        draft.edges.push(edge);
        Some(at + 1)
    }

    /// Takes a further line like `accept: q1 q2`. If it turns out otherwise, it is read again the slow way.
    fn plain_accept(&mut self, bytes: &[u8], mut at: usize) -> Option<usize> {
        const FIELD: &[u8] = b"accept:";
        if !bytes[at..].starts_with(FIELD) || !self.has.accept || self.table.is_some() {
            return None;
        }
        at += FIELD.len();
        while *bytes.get(at)? == b' ' {
            let (number, end) = self.draft.states.number_at(bytes, at + 1)?;
            bytes.get(end).filter(|&&next| next == b' ' || next == b'\n')?;
            self.draft.accepting.push(self.draft.states.mark(number));
            at = end;
        }
        (bytes[at] == b'\n').then_some(at + 1)
    }

    fn read_line(&mut self, text: &'t str, tokens: &mut Vec<Token<'t>>) -> Result<()> {
        let trimmed = text.trim();
        if trimmed.is_empty() || is_ruling(trimmed) || trimmed.starts_with('#') || trimmed.starts_with("//") {
            return Ok(());
        }
        let is_first = self.first_line.is_none();
        self.first_line.get_or_insert(self.line);
        if let Some(pattern) = trimmed.strip_prefix("re:") {
            return self.set_expression(draft::pattern(pattern.trim_start())?);
        }
        if let Some(math) = trimmed.strip_prefix("math:") {
            return self.set_expression(Model::Term(draft::term(math.trim_start())?));
        }
        lex(text, tokens)?;
        let words = tokens.iter().take(3).take_while(|token| token.sort == Sort::Bare).count();
        let introduces = tokens.get(words).is_some_and(|token| token.is(':') || token.is('='));
        match &tokens[..] {
            [] => Ok(()),
            [kleene, version] if is_first && kleene.is_word(&["kleene"]) => check_version(&version.text),
            _ if introduces && let Some(field) = Field::named(&tokens[..words]) => {
                self.end_table()?;
                self.declaration(field, &tokens[words + 1..])
            }
            _ if super::rule::is_rule(tokens) => {
                self.end_table()?;
                self.rule(text, tokens)
            }
            _ if self.table.is_some() => self.row(tokens),
            [word]
                if words == 1
                    && let Some(kind) = Kind::parse(&word.text) =>
            {
                self.declare_kind(kind?)
            }
            [word, rest @ ..] if word.is_word(&["start", "initial", "accept", "final", "alphabet"]) && !introduces => {
                self.declaration(Field::named(&tokens[..1]).expect("each of these words is a field"), rest)
            }
            [mark, ..] if mark.sort == Sort::Arrow || mark.is('*') => match self.marked_state(tokens)? {
                (_, []) => Ok(()),
                _ => fail!("this row has no header above it; begin a table with a line of its letters"),
            },
            [word, ..] if introduces && words > 0 => fail!(
                "there is no declaration {}; write kind, alphabet, states, start, accept, outputs, re or math",
                shown(&text[word.span.start..tokens[words - 1].span.end])
            ),
            _ => self.header(text, tokens),
        }
    }

    fn declaration(&mut self, field: Field, values: &[Token]) -> Result<()> {
        match (field, values) {
            (Field::Kind, [word]) => self.declare_kind(Kind::named(&word.text)?)?,
            (Field::Kind, _) => fail!("write one kind, as in `kind: dfa`"),
            (Field::Name, _) | (Field::Rules, []) => {}
            (Field::Rules, _) => fail!("put each rule on a line of its own"),
            (Field::Pattern, [text]) if text.sort == Sort::Quoted => {
                self.set_expression(draft::pattern(&text.text)?)?
            }
            (Field::Expression, [text]) if text.sort == Sort::Quoted => {
                self.set_expression(Model::Term(draft::term(&text.text)?))?;
            }
            (Field::Pattern | Field::Expression, _) => {
                fail!("put the text in quotes, or write it after `re:` or `math:`")
            }
            (Field::Alphabet, _) => {
                self.draft.alphabet.get_or_insert_default();
                for token in list(values).filter(|token| !token.is_word(&["∅"])) {
                    match self.label(token)? {
                        EPSILON => {
                            let doubt = format!("{} is the empty word; quote it if it is a letter", shown(&token.text));
                            self.draft.warnings.add(self.line, doubt);
                        }
                        label => self.draft.alphabet.get_or_insert_default().push(label),
                    }
                }
            }
            (Field::States, _) => {
                self.has.states = true;
                for token in list(values) {
                    self.draft.states.declare(state_name(token)?);
                }
            }
            (Field::Start | Field::Accept, _) => {
                *(if field == Field::Start { &mut self.has.start } else { &mut self.has.accept }) = true;
                for token in list(values).filter(|token| !token.is_nothing()) {
                    let state = self.state(token)?;
                    (if field == Field::Start { &mut self.draft.starts } else { &mut self.draft.accepting })
                        .push(state);
                }
            }
            (Field::Outputs, _) => {
                for pair in list(values).collect::<Vec<_>>().chunks(3) {
                    match pair {
                        [state, mark, output] if mark.is('/') || mark.is('=') || mark.is(':') => {
                            let state = self.state(state)?;
                            self.state_output(state, output)?;
                        }
                        _ => fail!("write each state with its output, as in `outputs: q0/0 q1/1`"),
                    }
                }
            }
        }
        Ok(())
    }

    fn declare_kind(&mut self, kind: Kind) -> Result<()> {
        if matches!(kind, Kind::Gnfa | Kind::Mealy) && self.kind.is_none() && !self.draft.edges.is_empty() {
            fail!(
                "the rules above are those of a plain automaton; state the kind before them, and give a Mealy machine's an output"
            );
        }
        match *self.kind.get_or_insert((kind, self.line)) {
            (known, _) if known == kind => Ok(()),
            (_, line) => fail!("this does not fit the kind of machine that line {line} shows"),
        }
    }

    fn set_expression(&mut self, model: Model) -> Result<()> {
        self.declare_kind(Kind::Regex)?;
        match self.expression.replace(model) {
            Some(_) => fail!("a file holds one expression, and this is a second"),
            None => Ok(()),
        }
    }

    pub fn state(&mut self, token: &Token) -> Result<Key> {
        Ok(self.draft.states.key(state_name(token)?))
    }

    /// Takes `->` and `*` marks and the state after them, and returns the rest.
    pub fn marked_state<'a>(&mut self, tokens: &'a [Token<'t>]) -> Result<(Key, &'a [Token<'t>])> {
        let (marks, rest) = tokens.split_at(tokens.iter().take_while(|t| t.sort == Sort::Arrow || t.is('*')).count());
        let Some((name, rest)) = rest.split_first() else { fail!("expected a state after the mark") };
        let state = self.state(name)?;
        self.apply_marks(marks, state);
        Ok((state, rest))
    }

    pub fn apply_marks(&mut self, marks: &[Token], state: Key) {
        for mark in marks.iter().filter(|mark| !mark.is('|')) {
            (if mark.is('*') { &mut self.draft.accepting } else { &mut self.draft.starts }).push(state);
        }
    }

    pub fn label(&mut self, token: &Token) -> Result<Label> {
        match token.sort {
            _ if token.is_epsilon() => Ok(EPSILON),
            Sort::Class => self.draft.class(&token.text, self.line),
            Sort::Arrow => fail!("expected a letter, found an arrow"),
            _ => Ok(self.draft.named(&token.text, self.line)),
        }
    }

    pub fn state_output(&mut self, state: Key, token: &Token) -> Result<()> {
        self.declare_kind(Kind::Moore)?;
        match self.draft.state_outputs.insert(state, output(token)) {
            Some(earlier) if earlier != output(token) => {
                fail!("{} has two outputs", shown(self.draft.states.name(state)))
            }
            _ => Ok(()),
        }
    }

    pub fn edge(&mut self, from: Key, label: Label, to: Key, edge_output: Option<&Token>) -> Result<()> {
        match edge_output {
            Some(_) if self.draft.edge_outputs.len() < self.draft.edges.len() => {
                fail!("this move has an output, but those before it have none")
            }
            Some(token) => {
                self.declare_kind(Kind::Mealy)?;
                self.draft.edge_outputs.push(output(token));
            }
            None => match self.kind {
                Some((Kind::Mealy, _)) => fail!("a Mealy machine's move needs an output, as in `q0 a/x -> q1`"),
                Some((Kind::Gnfa, _)) => fail!("write a GNFA as rules, as in `q0 a*b -> q1`"),
                _ => {}
            },
        }
        self.draft.edge(from, label, to, self.line);
        Ok(())
    }

    fn finish(mut self, text: &str, budget: Budget) -> Result<Document> {
        self.end_table()?;
        let Some(first_line) = self.first_line else { return Err(Error::at(1, "the file is empty")) };
        let (kind, kind_line) = self.kind.unwrap_or((Kind::Nfa, first_line));
        let model = match self.expression.take() {
            Some(_) if self.draft.states.keys().next().is_some() => {
                return Err(Error::at(kind_line, "a file holds an expression or a machine, not both"));
            }
            Some(model) => model,
            None => {
                if kind != Kind::Regex {
                    self.check_machine(text, kind, first_line)?;
                }
                kind.build(&mut self.draft, kind_line, budget)?
            }
        };
        let alphabet = matches!(kind, Kind::Regex | Kind::Gnfa).then(|| self.draft.declared_letters()).flatten();
        Ok(Document { alphabet, ..Document::new(model, Format::Text, self.draft.warnings) })
    }

    /// Looks for the slips that are easy to make by hand.
    fn check_machine(&mut self, text: &str, kind: Kind, first_line: usize) -> Result<()> {
        let draft = &mut self.draft;
        if draft.starts.is_empty() && !self.has.start {
            return Err(Error::at(first_line, "there is no start state; write `start: q0`, or mark a row with `->`"));
        }
        if draft.accepting.is_empty() && !self.has.accept && !matches!(kind, Kind::Moore | Kind::Mealy) {
            draft.warnings.add(first_line, "no state accepts; write `accept: q1`, or mark a row with `*`");
        }
        if self.has.states || self.has_rows {
            let sources: FxHashSet<Key> = draft.edges.iter().map(|edge| edge.0).filter(|_| !self.has.states).collect();
            for state in draft.states.undeclared().into_iter().filter(|state| !sources.contains(state)).take(5) {
                let name = draft.states.name(state);
                let line = first_mention(text, &name).unwrap_or(first_line);
                if self.has.states {
                    return Err(Error::at(line, format!("{} is not among the declared states", shown(name))));
                }
                draft.warnings.add(line, format!("{} has no row, so it has no moves", shown(name)));
            }
        }
        for (letter, line) in draft.letters.iter().filter(|_| draft.alphabet.is_none()) {
            if let Letter::Token(name) = letter
                && name.chars().all(|c| draft.find(c.encode_utf8(&mut [0; 4])).is_some())
            {
                let doubt = "is read as one letter, not a string of them; declare the alphabet if that is meant";
                draft.warnings.add(*line, format!("{} {doubt}", shown(name)));
            }
        }
        Ok(())
    }
}

/// Whether the line only rules a table. A row for a state called `_` or `+` has a space between any two strokes.
pub fn is_ruling(line: &str) -> bool {
    let is_stroke = |c: char| "-+=|:_".contains(c) || ('─'..='╿').contains(&c);
    line.chars().all(|c| is_stroke(c) || c.is_whitespace())
        && (!line.contains(['_', '+']) || line.split_whitespace().any(|run| run.chars().count() > 2))
}

fn first_mention(text: &str, name: &str) -> Option<usize> {
    let mut tokens = Vec::new();
    let mentions = |line| lex(line, &mut tokens).is_ok() && tokens.iter().any(|token| token.text == name);
    text.lines().position(mentions).map(|index| index + 1)
}

fn state_name<'a>(token: &'a Token) -> Result<&'a str> {
    match token.is_name() {
        true => Ok(&token.text),
        false => fail!("expected a state, found {}; put a name with punctuation in quotes", shown(&token.text)),
    }
}

fn output(token: &Token) -> String {
    if token.is_epsilon() { String::new() } else { token.text.to_string() }
}

/// The items of a list, whose braces and commas are optional.
pub fn list<'a, 't>(tokens: &'a [Token<'t>]) -> impl Iterator<Item = &'a Token<'t>> + Clone {
    let inner = match tokens {
        [open, inner @ .., close] if open.is('{') && close.is('}') => inner,
        _ => tokens,
    };
    inner.iter().filter(|token| !token.is(','))
}
