//! Rules: `q0 a -> q1`, `q0 -a-> q1` and `δ(q0, a) = q1`, with lists of letters, sets of targets and outputs.

use kleene_syntax::Term;

use super::lex::{Sort, Token};
use super::read::{Reader, list};
use crate::draft::{self, Kind};
use crate::error::{Result, fail, shown};
use crate::states::Key;

const DASHES: [char; 3] = ['-', '–', '—'];

/// Whether the line applies a function or has an arrow after a name. The arrow of a table's row comes before any.
pub fn is_rule(tokens: &[Token]) -> bool {
    is_application(tokens) || tokens.iter().skip_while(|token| !token.is_name()).any(|token| token.sort == Sort::Arrow)
}

fn is_application(tokens: &[Token]) -> bool {
    let opens = tokens.iter().take(2).any(|token| token.is('('));
    opens
        && closing(tokens)
            .is_some_and(|close| tokens[close + 1].is('=') || !tokens[0].is_name() || tokens[0].is_word(MOVE))
}

const MOVE: &[&str] = &["δ", "Δ", "∂", "𝛿", "delta", "\\delta"];

/// The last `)` that `=` or an arrow follows.
fn closing(tokens: &[Token]) -> Option<usize> {
    tokens.windows(2).rposition(|pair| pair[0].is(')') && (pair[1].is('=') || pair[1].sort == Sort::Arrow))
}

impl<'t> Reader<'t> {
    pub fn rule(&mut self, text: &str, tokens: &mut [Token<'t>]) -> Result<()> {
        if let Some(close) = closing(tokens).filter(|_| is_application(tokens)) {
            let (function, arguments) = tokens[..close].split_at(usize::from(!tokens[0].is('(')));
            let is_output = function.iter().any(|name| name.is_word(&["λ", "lambda", "ω", "out", "output"]));
            return match (arguments.get(1..).unwrap_or_default(), &tokens[close + 2..]) {
                ([state], [output]) if is_output => {
                    let state = self.state(state)?;
                    self.state_output(state, output)
                }
                _ if is_output => fail!("write a state's output as `λ(q0) = x`, and a move's as `δ(q0, a) = q1/x`"),
                ([state, comma, labels @ ..], targets) if comma.is(',') => {
                    let from = self.state(state)?;
                    self.moves(text, from, labels, targets)
                }
                _ => fail!("write the state and the letter, as in `δ(q0, a) = q1`"),
            };
        }
        let arrow = tokens.iter().rposition(|token| token.sort == Sort::Arrow).expect("a rule has an arrow");
        let (left, right) = tokens.split_at_mut(arrow);
        let glued = left.last().is_some_and(|last| last.span.end == right[0].span.start);
        let name = left.iter().take_while(|token| token.sort == Sort::Arrow || token.is('*')).count();
        let mut left = left.to_vec();
        // `q0-a->q1` comes as one word before the arrow, or before a comma or a slash.
        if let Some(word) = left.get(name).filter(|word| glued && word.sort == Sort::Bare)
            && left.get(name + 1).is_none_or(|next| next.span.start == word.span.end)
            && let Some(at) = word.text.find(DASHES).filter(|&at| at > 0)
        {
            let middle = word.span.start + at;
            let part = |span: std::ops::Range<usize>| Token {
                sort: Sort::Bare,
                text: text[span.clone()].to_string().into(),
                span,
            };
            let parts = [part(word.span.start..middle), part(middle..word.span.end)];
            left.splice(name..=name, parts);
        }
        let from = self.marked_state(&left)?.0;
        let mut labels = &mut left[name + 1..];
        if labels.len() > 1 && labels[0].is(',') {
            labels = &mut labels[1..];
        }
        // The shaft of `-a->`.
        if let [first, rest @ ..] = labels
            && first.sort == Sort::Bare
        {
            let shaft = first.text.len() - first.text.trim_start_matches(DASHES).len();
            if shaft == first.text.len() && rest.first().is_some_and(|next| !next.is(',') && !next.is('/')) {
                labels = &mut labels[1..];
            } else if glued && shaft < first.text.len() {
                first.text = first.text[shaft..].to_string().into();
                first.span.start += shaft;
            }
        }
        self.moves(text, from, labels, &right[1..])
    }

    fn moves(&mut self, text: &str, from: Key, labels: &[Token], targets: &[Token]) -> Result<()> {
        let (Some(first), Some(last)) = (labels.first(), labels.last()) else {
            fail!(
                "this rule has no letter: write `q0 a -> q1`, or `q0 ε -> q1` for an ε-move; a grammar has no `accept:`"
            )
        };
        let raw = &text[first.span.start..last.span.end];
        let (targets, late_output) = match targets {
            [] => fail!("this rule has no target; write `∅` if there is none"),
            [targets @ .., slash, output] if slash.is('/') => (targets, Some(output)),
            _ => (targets, None),
        };
        let targets = list(targets).filter(|token| !token.is_nothing());
        let targets = targets.map(|token| self.state(token)).collect::<Result<Vec<_>>>()?;
        if matches!(self.kind, Some((Kind::Gnfa, _))) && late_output.is_none() {
            let term = match labels {
                [only] if only.is_epsilon() => Term::Epsilon,
                [only] if only.sort == Sort::Quoted => draft::term(&only.text)?,
                _ => draft::term(raw)?,
            };
            check_product(raw.len(), targets.len())?;
            self.draft.terms.extend(targets.iter().map(|&to| (from, term.clone(), to)));
            return Ok(());
        }
        check_product(labels.len(), targets.len())?;
        let labels = match labels {
            [open, inner @ .., close] if open.is('{') && close.is('}') && !inner.is_empty() => inner,
            _ => labels,
        };
        for item in labels.split(|token| token.is(',') && labels.len() > 1) {
            let (letter, output) = match item {
                [letter] => (letter, late_output),
                [letter, slash, output] if slash.is('/') && late_output.is_none() => (letter, Some(output)),
                _ => fail!(
                    "{} is not a letter: part letters by commas, quote one with spaces or punctuation, \
                     or write `kind: gnfa` first if labels are expressions",
                    shown(raw)
                ),
            };
            let label = self.label(letter)?;
            for &to in &targets {
                self.edge(from, label, to, output)?;
            }
        }
        Ok(())
    }
}

/// Keeps a line from standing for quadratically many edges.
pub fn check_product(labels: usize, targets: usize) -> Result<()> {
    if labels.min(targets) > 256 {
        fail!("this line pairs too many letters with too many targets; split it up");
    }
    Ok(())
}

/// Whether a state of this name, with a bracket after it, would be taken for the transition function.
pub fn is_function(name: &str) -> bool {
    MOVE.iter().any(|word| word.eq_ignore_ascii_case(name))
}
