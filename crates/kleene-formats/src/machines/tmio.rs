//! turingmachine.io: YAML with `blank`, `start state` and a `table`, bare or as the `source code` of a saved document.
//!
//! There is no stay move and no accepting state. The machine halts where no rule applies.

use kleene_automata::StateId;
use kleene_tm::{Acceptance, Action, MachineBuilder, Move, Read, Write};
use rustc_hash::FxHashMap;

use super::cases::Allowance;
use super::export::Export;
use super::yaml::{self, Entry, Node, Value};
use crate::error::{Error, Result, Warnings, shown};
use crate::sink::Sink;
use crate::{Document, Extras, Format, Model};

fn get<'n>(entries: &[Entry<'n>], key: &str) -> Option<&'n Node> {
    entries.iter().find(|entry| entry.0 == key && !entry.2.is_null()).map(|entry| entry.2)
}

pub fn read(text: &str) -> Result<Document> {
    const PROGRAM: &str = "the keys `blank`, `start state` and `table`";
    let root = yaml::parse(text, 0)?;
    let outer = root.entries(PROGRAM)?;
    let Some((_, line, source)) = outer.iter().find(|entry| entry.0 == "source code") else {
        return program(&outer, root.line);
    };
    // A block scalar has the file's own lines. Any other has none to speak of.
    let is_block = text.lines().nth(line - 1).is_some_and(|line| line.contains(": |"));
    let last_line = text.lines().count();
    let read = || {
        let inner = yaml::parse(source.text("the program as text")?, *line)?;
        program(&inner.entries(PROGRAM)?, inner.line)
    };
    let mut document = read().map_err(|error| match error.line() {
        Some(inner) if is_block && inner <= last_line => error,
        _ => Error::at(*line, error.to_string()),
    })?;
    if let (Model::Machine(machine), Some(positions)) = (&document.model, get(&outer, "positions")) {
        let point = |node: &Node| {
            let entries = node.entries("").ok()?;
            let axis = |name| get(&entries, name)?.text("").ok()?.parse().ok().filter(|value: &f32| value.is_finite());
            axis("x").zip(axis("y"))
        };
        let points: FxHashMap<_, _> =
            positions.entries("").unwrap_or_default().into_iter().map(|it| (it.0, point(it.2))).collect();
        document.positions = machine.states().map(|state| *points.get(machine.name(state))?).collect();
    }
    Ok(document)
}

/// What an instruction writes, where it moves, and its next state, which is `None` for the same.
type Instruction = (Write, Move, Option<StateId>);

struct Reader<'n> {
    builder: MachineBuilder,
    states: FxHashMap<&'n str, StateId>,
    synonyms: FxHashMap<String, Instruction>,
}

fn program(entries: &[Entry], line: usize) -> Result<Document> {
    let need = |key| get(entries, key).ok_or_else(|| Error::at(line, format!("the key `{key}` is missing")));
    let blank = symbol(need("blank")?)?;
    let table = need("table")?.entries("a map from states to their rules")?;
    let mut builder = MachineBuilder::new(1, blank);
    builder.acceptance(Acceptance::Never);
    let states = table.iter().map(|entry| (&*entry.0, builder.state(&entry.0))).collect();
    let mut reader = Reader { builder, states, synonyms: FxHashMap::default() };
    let start = reader.state(need("start state")?)?;
    for (name, _, node) in get(entries, "synonyms").map_or(Ok(Vec::new()), |node| node.entries("a map of synonyms"))? {
        let instruction = reader.instruction(node)?;
        reader.synonyms.insert(name, instruction);
    }
    let (mut warnings, mut allowance) = (Warnings::default(), Allowance::default());
    for (from, (name, _, row)) in (0..).zip(&table) {
        let mut cases = row.entries("a map from symbols to instructions")?;
        let (mut rules, mut places) = (Vec::new(), FxHashMap::default());
        // JavaScript visits the keys that are numbers first, so a list overrides them wherever it stands.
        cases.sort_by_key(|case| case.0.parse::<u32>().is_err());
        for (key, line, node) in cases {
            let instruction = reader.instruction(node)?;
            allowance.spend(key.len() / 2).map_err(|error| error.on(line))?;
            for read in symbols(&key)
                .ok_or_else(|| Error::at(line, format!("{} is not one character or a list of them", shown(&key))))?
            {
                let rule = (reader.builder.symbol(read), instruction);
                let place = *places.entry(rule.0).or_insert(rules.len());
                match rules.get_mut(place) {
                    Some(earlier) if *earlier == rule => {}
                    Some(earlier) => {
                        warnings
                            .add(line, format!("this replaces another rule for {} and {}", shown(name), shown(read)));
                        *earlier = rule;
                    }
                    None => rules.push(rule),
                }
            }
        }
        for (read, (write, movement, to)) in rules {
            reader.builder.transition(
                from,
                vec![Action { read: Read::Symbol(read), write, movement }],
                to.unwrap_or(from),
            );
        }
    }
    let input = get(entries, "input").map(|node| node.text("the input as text").map(String::from)).transpose()?;
    Ok(Document { input, ..Document::new(Model::Machine(reader.builder.build(start)), Format::Tmio, warnings) })
}

fn symbol(node: &Node) -> Result<&str> {
    let name = node.text("a symbol; quote a space or punctuation")?;
    if name.chars().count() == 1 { Ok(name) } else { Err(node.error(format!("{} is not one character", shown(name)))) }
}

/// The characters of a key such as `0,1`, one of which may be a comma.
fn symbols(key: &str) -> Option<Vec<&str>> {
    let parts: Vec<_> = key.split_inclusive(|_| true).collect();
    let is_list = parts.len() % 2 == 1 && parts.iter().skip(1).step_by(2).all(|&part| part == ",");
    is_list.then(|| parts.into_iter().step_by(2).collect())
}

impl Reader<'_> {
    fn state(&self, node: &Node) -> Result<StateId> {
        let name = node.text("a state")?;
        self.states
            .get(name)
            .copied()
            .ok_or_else(|| node.error(format!("the state {} is not in the table", shown(name))))
    }

    fn instruction(&mut self, node: &Node) -> Result<Instruction> {
        const INSTRUCTION: &str = "an instruction: L, R, a synonym, or a map such as {write: 1, R: next}";
        let movement =
            |name: &str| [("L", Move::Left), ("R", Move::Right)].into_iter().find(|it| it.0 == name).map(|it| it.1);
        if let Value::Text(name) = &node.value {
            let found =
                movement(name).map(|movement| (Write::Same, movement, None)).or(self.synonyms.get(name).copied());
            return found.ok_or_else(|| node.error(format!("{} is not {INSTRUCTION}", shown(name))));
        }
        let (mut write, mut step) = (Write::Same, None);
        for (key, line, value) in node.entries(INSTRUCTION)? {
            match movement(&key) {
                Some(movement) if step.is_none() => {
                    step = Some((movement, (!value.is_null()).then(|| self.state(value)).transpose()?))
                }
                None if key == "write" => write = Write::Symbol(self.builder.symbol(symbol(value)?)),
                _ => return Err(Error::at(line, format!("{} is out of place in {INSTRUCTION}", shown(key)))),
            }
        }
        step.map(|(movement, to)| (write, movement, to)).ok_or_else(|| node.error(format!("expected {INSTRUCTION}")))
    }
}

/// A scalar that is the same text to every YAML reader.
fn scalar(text: &str) -> String {
    let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_reserved = ["null", "true", "false", "yes", "no", "on", "off", "y", "n"].contains(&&*text.to_lowercase());
    let is_digit = matches!(text.as_bytes(), [b'0'..=b'9']);
    if is_word && !is_reserved || is_digit { text.into() } else { format!("'{}'", text.replace('\'', "''")) }
}

pub fn write(model: &Model, extras: Extras, sink: &mut Sink) -> Result<Vec<String>> {
    let mut export = Export::new(model, extras, Format::Tmio, 1)?;
    let fits = |c: char| !crate::text::lex::is_invisible(c) && !matches!(c, '\u{FFFE}' | '\u{FFFF}');
    export.without_stays();
    export.without_wildcards(|_, _| false)?;
    export.rename_symbols(None, fits)?;
    export.rename_states(|c| fits(c) && c != '<');
    if export.machine.acceptance() != Acceptance::Never {
        export.caveat("neither accept nor reject, so the verdict is the last state's name");
    }
    export.input(None).inspect(|input| sink.line(&format!("input: '{}'", input.replace('\'', "''"))));
    sink.put("blank: ").line(&scalar(&export.symbols[0]));
    sink.put("start state: ").line(&scalar(&export.names[export.machine.start() as usize]));
    sink.line("table:");
    for (from, cases) in export.rules.iter().enumerate() {
        // In YAML a key of more than 1,024 characters has to be announced by `?`.
        match scalar(&export.names[from]) {
            key if key.len() > 1000 => sink.put("  ? ").put(&key).line("\n  :"),
            key => sink.put("  ").put(&key).line(":"),
        };
        for (actions, to) in cases {
            let ((read, write), movement) =
                (Export::symbols_of(&actions[0]), crate::text::move_letter(actions[0].movement));
            let (to, stays) = (scalar(&export.names[*to as usize]), *to as usize == from);
            sink.put("    ").put(&scalar(&export.symbols[read])).put(": ").line(&match read == write {
                true if stays => movement.into(),
                true => format!("{{{movement}: {to}}}"),
                false => format!("{{write: {}, {movement}: {to}}}", scalar(&export.symbols[write])),
            });
        }
    }
    Ok(export.caveats)
}
