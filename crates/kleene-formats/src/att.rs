//! AT&T text, as OpenFst and foma spell it: `from to input output` for an arc, `state` for a final state.
//!
//! The start state is the one on the first line. Only unweighted acceptors are machines of ours, so a weight gets a
//! warning and a pair of different labels is an error.

use kleene_automata::finite::{Automaton, EPSILON};
use kleene_automata::{Budget, StateId};
use kleene_syntax::{Class, Letter};

use crate::draft::{Draft, Label};
use crate::error::{Error, Result, fail, shown};
use crate::sink::Sink;
use crate::states::{Key, digits_at};
use crate::view::{only_automaton, spelled_out, used_symbols};
use crate::{Document, Format, Model};

/// foma's label for any symbol that the file does not name.
const OTHER: &str = "@_IDENTITY_SYMBOL_@";
/// Stands for [`OTHER`] until all the letters are known.
const OTHER_LABEL: Label = EPSILON - 1;

fn is_epsilon(label: &str) -> bool {
    matches!(label, "@0@" | "@_EPSILON_SYMBOL_@" | "<eps>" | "<epsilon>" | "ε")
}

/// Whether a label is one of foma's `@…@` forms, which are not letters.
fn is_special(label: &str) -> bool {
    let flag = matches!(label.as_bytes(), [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', .., b'@']);
    flag || label.starts_with("@_") && label.ends_with("_@")
}

fn is_numeral(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether these first lines are AT&T text. A table or rule of Kleene's may begin with digits too, but then some
/// line has an arrow or a mark or declares the start state.
pub fn resembles<'t>(lines: impl Iterator<Item = &'t str>) -> bool {
    let mut lines = lines.take(200).peekable();
    let numbered = |line: &str| line.split_whitespace().next().is_some_and(is_numeral);
    let ours = |line: &str| {
        let words: Vec<_> = line.split_whitespace().take(3).collect();
        let arc = words.len() == 3 && is_numeral(words[0]) && is_numeral(words[1]);
        let arrow = line.contains("->") || line.contains('→');
        let mut fields = line.split('\t').skip(2);
        match arc {
            true => arrow && (fields.next().is_none_or(|input| fields.next() != Some(input))),
            false => arrow || line.contains(['*', ':', '=', '|', '>']) || words[0].eq_ignore_ascii_case("start"),
        }
    };
    lines.peek().is_some_and(|line| numbered(line)) && !lines.any(ours)
}

pub fn read(text: &str, budget: Budget) -> Result<Document> {
    let mut reader = Reader::new(text.len());
    let bytes = text.as_bytes();
    reader.draft.edges.reserve(bytes.len() / 16);
    let (mut at, mut line) = (0, 0);
    while at < bytes.len() {
        line += 1;
        at = match reader.plain_line(bytes, at) {
            Some(next) => next,
            None => {
                let end = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length);
                reader.line(&text[at..end], line).map_err(|error| error.on(line))?;
                end + 1
            }
        };
    }
    reader.finish(budget)
}

struct Reader {
    draft: Draft,
    /// The number of the start state, and its line.
    start: Option<(u32, usize)>,
    /// Whether some arc has one label only, which shows that a fourth column holds weights.
    acceptor: bool,
    /// The first arc whose fourth column is a whole number other than its label: a weight or an output.
    doubtful: Option<Error>,
    has_epsilon: bool,
    has_other: bool,
}

impl Reader {
    fn new(file_size: usize) -> Reader {
        let draft = Draft::new(file_size);
        Reader { draft, start: None, acceptor: false, doubtful: None, has_epsilon: false, has_other: false }
    }

    /// Takes a final state, or an arc on a one-byte letter that has been met before, and says where the next line is.
    #[inline]
    fn plain_line(&mut self, bytes: &[u8], at: usize) -> Option<usize> {
        self.start?;
        let (from, at) = digits_at(bytes, at)?;
        let gap = *bytes.get(at)?;
        if gap == b'\n' {
            let state = self.draft.states.numbered(from);
            self.draft.accepting.push(state);
            return Some(at + 1);
        }
        let (to, at) = digits_at(bytes, at + 1).filter(|_| gap == b'\t' || gap == b' ')?;
        let (letter, length) = match bytes[at..] {
            [a, input, b, output, b'\n', ..] if a == gap && b == gap && input == output => (input, 5),
            [a, input, b'\n', ..] if a == gap && self.acceptor => (input, 3),
            _ => return None,
        };
        let label = self.draft.find_byte(letter).filter(|_| letter > b' ')?;
        let edge = (self.draft.states.numbered(from), label, self.draft.states.numbered(to));
        self.draft.edges.push(edge);
        Some(at + length)
    }

    fn line(&mut self, text: &str, line: usize) -> Result<()> {
        if text.trim_start().starts_with('#') {
            return Ok(());
        }
        let (fields, count) = fields(text);
        match fields[..count] {
            [] => {}
            ["--"] => fail!("a second machine begins here; put each in a file of its own"),
            [state] | [state, _] => {
                let state = self.state(state, line)?;
                if count == 1 || self.weight(fields[1], line)? {
                    self.draft.accepting.push(state);
                }
            }
            [from, to, input, ref rest @ ..] => {
                let (from, to) = (self.state(from, line)?, self.state(to, line)?);
                let same = |output: &str| output == input || is_epsilon(input) && is_epsilon(output);
                let pair = |output: &str| {
                    let pair = shown(format!("{input}:{output}"));
                    Error::at(
                        line,
                        format!("{pair} maps one label to another; project the transducer to one side first"),
                    )
                };
                self.acceptor |= rest.is_empty();
                let weight = match *rest {
                    [] => None,
                    [output] if same(output) => None,
                    [output, weight] if same(output) => Some(weight),
                    [weight] if is_numeral(weight) => {
                        self.doubtful.get_or_insert_with(|| pair(weight));
                        Some(weight)
                    }
                    [weight]
                        if weight.parse::<f64>().is_ok() && (weight == "Infinity" || weight.contains(['.', '-'])) =>
                    {
                        Some(weight)
                    }
                    [output] | [output, _] => return Err(pair(output)),
                    _ => fail!("an arc has at most five columns: from, to, input, output and weight"),
                };
                if weight.map_or(Ok(true), |weight| self.weight(weight, line))? {
                    let label = self.label(input, line)?;
                    self.draft.edges.push((from, label, to));
                }
            }
        }
        Ok(())
    }

    fn state(&mut self, field: &str, line: usize) -> Result<Key> {
        let number = match field.parse::<i32>() {
            _ if !is_numeral(field) => fail!("expected a state's number, found {}", shown(field)),
            Ok(number) => number as u32,
            Err(_) => fail!("the state number {} is too large; the largest is {}", shown(field), i32::MAX),
        };
        let key = self.draft.states.numbered(number);
        if self.start.is_none() {
            self.start = Some((number, line));
            self.draft.starts.push(key);
        }
        Ok(key)
    }

    /// Whether an arc or final state of this weight is there at all.
    fn weight(&mut self, field: &str, line: usize) -> Result<bool> {
        match field.parse::<f64>() {
            Ok(f64::INFINITY) => return Ok(false),
            Ok(0.0) => {}
            Ok(_) => {
                self.draft.warnings.add(line, "weights are ignored: the machine is read as an unweighted acceptor")
            }
            Err(_) => fail!("expected a weight, found {}", shown(field)),
        }
        Ok(true)
    }

    fn label(&mut self, field: &str, line: usize) -> Result<Label> {
        self.has_epsilon |= is_epsilon(field);
        self.has_other |= field == OTHER;
        Ok(match field {
            _ if is_epsilon(field) => EPSILON,
            OTHER => OTHER_LABEL,
            "@_SPACE_@" => self.draft.named(" ", line),
            "@_TAB_@" => self.draft.named("\t", line),
            _ if is_special(field) => {
                fail!("{} is a flag or a transducer's symbol, which an automaton cannot have", shown(field))
            }
            _ => self.draft.named(field, line),
        })
    }

    fn finish(self, budget: Budget) -> Result<Document> {
        let mut draft = self.draft;
        if let Some(error) = self.doubtful.filter(|_| !self.acceptor) {
            return Err(error);
        }
        match self.start {
            // Both tools print the empty language as no lines.
            None => draft.starts.push(draft.states.numbered(0)),
            Some((start @ 1.., line)) if draft.states.contains("q0") => {
                draft.warnings.add(line, format!("the start state is {start}, as in OpenFst; foma would start at 0"));
            }
            Some(_) => {}
        }
        if let Some(zero) = draft.find("0")
            && !(self.has_epsilon || self.has_other)
            && draft.letters.iter().all(|(letter, _)| is_numeral(&letter.to_string()))
        {
            let doubt = "`0` is read as a letter, as in foma; if it is OpenFst's number for ε, write `<eps>` instead";
            draft.warnings.add(draft.letters[zero as usize].1, doubt);
        }
        if self.has_other {
            let other = other_characters(draft.letters.iter().map(|(letter, _)| letter));
            let label = draft.letter(other.ok_or_else(|| Error::at(1, format!("{OTHER} stands for nothing")))?, 1);
            draft.edges.iter_mut().filter(|edge| edge.1 == OTHER_LABEL).for_each(|edge| edge.1 = label);
        }
        Ok(Document::new(Model::Automaton(draft.automaton(budget)?), Format::Att, draft.warnings))
    }
}

/// Up to six columns. foma parts them by tabs and lets a label be or hold a space; OpenFst parts them by either.
fn fields(line: &str) -> ([&str; 6], usize) {
    fn gather<'t>(fields: impl Iterator<Item = &'t str>) -> ([&'t str; 6], usize) {
        let mut all = [""; 6];
        let count = all.iter_mut().zip(fields).map(|(slot, field)| *slot = field).count();
        (all, count)
    }
    let (mut tabbed, mut count) = gather(line.split('\t').filter(|field| !field.is_empty()));
    for field in &mut tabbed {
        *field = Some(field.trim_matches(' ')).filter(|trimmed| !trimmed.is_empty()).unwrap_or(field);
    }
    count -= usize::from(count == 5 && tabbed[4].trim().is_empty());
    if count >= 4 && is_numeral(tabbed[0]) && is_numeral(tabbed[1]) && tabbed[2] == tabbed[3] {
        return (tabbed, count);
    }
    gather(line.split([' ', '\t']).filter(|field| !field.is_empty()))
}

/// Every character that is none of these letters.
fn other_characters<'l>(letters: impl Iterator<Item = &'l Letter>) -> Option<Letter> {
    let mut taken = vec![(0xD800, 0xDFFF), (0x11_0000, 0x11_0000)];
    taken.extend(letters.flat_map(Letter::ranges));
    taken.sort_unstable();
    let (mut gaps, mut next) = (Vec::new(), 0);
    for (first, last) in taken {
        if first > next {
            gaps.push((next, first - 1));
        }
        next = next.max(last + 1);
    }
    Letter::of_class(Class::of(gaps))
}

/// Whether the start state would be on no line of its own, so that an ε-loop has to name it.
pub fn needs_idle_loop(machine: &Automaton) -> bool {
    match *machine.starts() {
        [] => true,
        [start] => machine.edges_from(start).is_empty() && !machine.is_accepting(start),
        _ => false,
    }
}

pub fn write(model: &Model, sink: &mut Sink) -> Result<()> {
    let machine = only_automaton(model, "AT&T text")?;
    let tails = tails(machine)?;
    let epsilon = ["\t@0@\t@0@".to_string()];
    // foma starts at state 0 and OpenFst at the first line's, so the start state is both.
    let single = <[StateId; 1]>::try_from(machine.starts()).ok();
    let swap = |state| match single {
        Some([start]) if state == start => 0,
        Some([start]) if state == 0 => start,
        _ => state,
    };
    let number = |state| swap(state) + StateId::from(single.is_none());
    if needs_idle_loop(machine) {
        sink.put("0\t0").line(&epsilon[0]);
    } else if single.is_none() {
        machine.starts().iter().for_each(|&start| sink.put("0\t").number(number(start)).line(&epsilon[0]));
    }
    let start_is_bare =
        single.is_some_and(|[start]| machine.edges_from(start).is_empty() && machine.is_accepting(start));
    if start_is_bare {
        sink.line("0");
    }
    for state in machine.states().map(swap) {
        for &(symbol, to) in machine.edges_from(state) {
            for tail in tails.get(symbol as usize).map_or(&epsilon[..], Vec::as_slice) {
                sink.number(number(state)).put("\t").number(number(to)).put(tail).end_line();
            }
        }
    }
    for state in machine.states().skip(usize::from(start_is_bare)).map(swap).filter(|&s| machine.is_accepting(s)) {
        sink.number(number(state)).end_line();
    }
    Ok(())
}

/// For each symbol in use, the label columns of its arcs.
fn tails(machine: &Automaton) -> Result<Vec<Vec<String>>> {
    let used = used_symbols(machine);
    let in_use = || machine.letters().iter().zip(&used).filter(|(_, used)| **used).map(|(letter, _)| letter);
    let tail = |name: &String| match name.as_str() {
        "\t" => Ok("\t@_TAB_@\t@_TAB_@".to_string()),
        _ if name.contains(char::is_control) || name != " " && name.trim_matches(' ') != name => {
            fail!("AT&T text cannot hold the letter {}; write text or json", shown(name))
        }
        _ if is_epsilon(name) || is_special(name) => {
            fail!("the letter {} means something else in AT&T text; write text or json", shown(name))
        }
        _ => Ok(format!("\t{name}\t{name}")),
    };
    // Where the letters cover all of Unicode, one class that is too large to spell out is foma's "anything else".
    let mut other_is_free = true;
    let of_letter = |(letter, &used): (&Letter, &bool)| match spelled_out(letter, "AT&T text") {
        _ if !used => Ok(Vec::new()),
        Ok(names) => names.iter().map(tail).collect(),
        Err(_) if std::mem::take(&mut other_is_free) && other_characters(in_use()).is_none() => {
            Ok(vec![format!("\t{OTHER}\t{OTHER}")])
        }
        Err(error) => Err(error),
    };
    machine.letters().iter().zip(&used).map(of_letter).collect()
}
