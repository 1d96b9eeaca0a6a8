//! Anthony Morphett's simulator: lines of `state read write move next`, in which `*` is any state, any symbol or no change.
//!
//! A rule is looked up by state and symbol, then by state alone, by symbol alone, and by neither. Where there is none,
//! the machine takes one more step, into `halt`.

use kleene_automata::StateId;
use kleene_tm::{Acceptance, Action, MachineBuilder, Move, Read, Role, Symbol, Write};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::Allowance;
use super::export::Export;
use crate::error::{Error, Result, Warnings, shown};
use crate::sink::Sink;
use crate::{Document, Extras, Format, Model};

const DEFAULT_INPUT: &str = "$INITIAL_TAPE";

fn fields(line: &str) -> Vec<&str> {
    line.split(';').next().unwrap_or("").split_whitespace().take(7).collect()
}

fn is_symbol(field: &str) -> bool {
    field.chars().count() == 1
}

fn is_rule(fields: &[&str]) -> bool {
    matches!(fields, [_, read, write, "l" | "r" | "L" | "R" | "*", _] | [_, read, write, "l" | "r" | "L" | "R" | "*", _, "!"]
        if is_symbol(read) && is_symbol(write))
}

fn halts(state: &str) -> bool {
    state.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("halt"))
}

pub fn resembles(text: &str) -> bool {
    let lines: Vec<_> = text.lines().map(fields).filter(|fields| !fields.is_empty()).take(50).collect();
    let is_table = lines
        .iter()
        .any(|fields| fields[0].starts_with("->") || fields[0].starts_with('→') || fields[0].ends_with(':'));
    !is_table && 2 * lines.iter().filter(|fields| is_rule(fields)).count() > lines.len()
}

/// What a rule writes, where it moves, and its next state, which is `None` for the same.
type Effect = (Write, Move, Option<StateId>);

/// The rules of one state or of any, by what they read, in the order of the file.
#[derive(Clone, Default)]
struct Row {
    exact: Vec<(Symbol, Effect)>,
    any: Option<Effect>,
}

pub fn read(text: &str) -> Result<Document> {
    let (mut builder, mut warnings) = (MachineBuilder::new(1, "_"), Warnings::default());
    builder.acceptance(Acceptance::Never);
    let start = builder.state("0");
    let (mut rows, mut any_state) = (vec![Some(Row::default())], Row::default());
    let (mut places, mut input, mut first_line) = (FxHashMap::default(), None, None);
    for (line, text) in (1..).zip(text.lines()) {
        if let Some((_, tape)) = text.split_once(';').and_then(|(_, comment)| comment.split_once(DEFAULT_INPUT)) {
            input.get_or_insert(tape.strip_prefix(':').unwrap_or(tape).trim().to_string());
        }
        let fields = fields(text);
        if fields.is_empty() {
            continue;
        } else if !is_rule(&fields) && fields.len() > 1 && !is_symbol(fields[1]) && fields.len() != 5 {
            warnings.add(line, format!("{} is no rule and is skipped; begin a comment with `;`", shown(text.trim())));
            continue;
        } else if !is_rule(&fields) {
            let advice = "write a state, two single characters, l, r or *, and the next state";
            return Err(Error::at(line, format!("{} is not a rule; {advice}", shown(text.trim()))));
        }
        first_line.get_or_insert(line);
        // A halting state has no row.
        let mut state = |name: &str| {
            let state = (name != "*").then(|| builder.state(name))?;
            rows.resize(rows.len().max(state as usize + 1), (!halts(name)).then(Row::default));
            Some(state)
        };
        let (from, to) = (state(fields[0]), state(fields[4]));
        let mut symbol = |name: &str| (name != "*").then(|| builder.symbol(name));
        let (read, write) = (symbol(fields[1]), symbol(fields[2]).map_or(Write::Same, Write::Symbol));
        let effect = (write, crate::text::movement(fields[3]).unwrap_or(Move::Stay), to);
        let Some(row) = from.map_or(Some(&mut any_state), |from| rows[from as usize].as_mut()) else { continue };
        let earlier = match read {
            None => row.any.replace(effect),
            Some(read) => match *places.entry((from, read)).or_insert(row.exact.len()) {
                place if place < row.exact.len() => Some(std::mem::replace(&mut row.exact[place].1, effect)),
                _ => {
                    row.exact.push((read, effect));
                    None
                }
            },
        };
        if earlier.is_some_and(|earlier| earlier != effect) {
            warnings
                .add(line, format!("this replaces an earlier rule for {} and {}", shown(fields[0]), shown(fields[1])));
        }
    }
    let first_line = first_line.ok_or_else(|| Error::at(1, "the file has no rules, such as `0 _ 1 r halt`"))?;
    if rows.iter().take(1).flatten().chain([&any_state]).all(|row| row.exact.is_empty() && row.any.is_none()) {
        warnings.add(first_line, "the machine starts in state `0`, which has no rules");
    }
    let mut allowance = Allowance::default();
    for (from, Row { mut exact, any }) in (0..).zip(rows).filter_map(|(from, row)| Some((from, row?))) {
        if any.is_none() {
            allowance.spend(2 * any_state.exact.len()).map_err(|error| error.on(first_line))?;
            exact.extend(any_state.exact.iter().filter(|rule| !places.contains_key(&(Some(from), rule.0))));
        }
        let rest = any.or(any_state.any).unwrap_or_else(|| (Write::Same, Move::Stay, Some(builder.state("halt"))));
        let rest = (Read::Except(exact.iter().map(|rule| rule.0).collect()), rest);
        for (read, (write, movement, to)) in exact.into_iter().map(|(read, it)| (Read::Symbol(read), it)).chain([rest])
        {
            builder.transition(from, vec![Action { read, write, movement }], to.unwrap_or(from));
        }
    }
    let input = input.filter(|input| !input.is_empty());
    Ok(Document { input, ..Document::new(Model::Machine(builder.build(start)), Format::Morphett, warnings) })
}

pub fn write(model: &Model, extras: Extras, sink: &mut Sink) -> Result<Vec<String>> {
    let mut export = Export::new(model, extras, Format::Morphett, 1)?;
    let machine = export.machine;
    export.accept_on_entry()?;
    export.rename_symbols(Some('_'), |c| !c.is_whitespace() && !";*".contains(c))?;
    let mut start = machine.start() as usize;
    if export.rules[start].is_empty() {
        let idle = export.gaps(start)?.into_iter().map(|actions| (actions, machine.start())).collect();
        start = export.add_state("0".into(), false) as usize;
        export.rules[start] = idle;
        export.caveat("never start in a halting state, so the machine takes one step");
    }
    let judges = machine.acceptance() != Acceptance::Never;
    for (state, name) in export.names.iter_mut().enumerate() {
        let rejects = judges && (state >= machine.states().len() || machine.role(state as StateId) != Role::Accept);
        *name = match export.rules[state].is_empty() {
            _ if state == start => "0".into(),
            true if export.is_accepting[state] => "halt-accept".into(),
            true if rejects => "halt-reject".into(),
            true if !halts(name) => format!("halt-{name}"),
            false if halts(name) || matches!(&**name, "0" | "*") => format!("q_{name}"),
            _ => continue,
        };
    }
    export.rename_states(|c| !c.is_whitespace() && c != ';');
    if judges {
        export.caveat("neither accept nor reject, so the verdict is the last state's name: halt-accept or another");
    }

    let input = export.input(Some("*"));
    sink.line("; state, read, write, move, next state");
    input.inspect(|input| sink.line(&format!("; {DEFAULT_INPUT}: {input}")));
    let mut has_gaps = false;
    for (from, cases) in export.rules.iter().enumerate().filter(|(_, cases)| !cases.is_empty()) {
        let (name, symbol) = (&export.names[from], |symbol: Symbol| &*export.symbols[symbol as usize]);
        let named = cases.iter().filter_map(|case| if let Read::Symbol(it) = case.0[0].read { Some(it) } else { None });
        let named: FxHashSet<Symbol> = named.collect();
        has_gaps |= named.len() == cases.len() && named.len() < export.symbols.len();
        sink.end_line();
        for (actions, to) in cases {
            let (Action { read, write, movement }, to) = (&actions[0], &export.names[*to as usize]);
            let write = if let Write::Symbol(written) = *write { symbol(written) } else { "*" };
            let movement = crate::text::move_letter(*movement).to_lowercase().replace('s', "*");
            match read {
                Read::Symbol(read) => sink.line(&format!("{name} {} {write} {movement} {to}", symbol(*read))),
                // This is what the simulator does by itself.
                Read::Except(_) if [write, &movement, to] == ["*", "*", "halt"] && cases.len() > 1 => {}
                Read::Except(others) => {
                    for &other in others.iter().filter(|other| !named.contains(other)) {
                        sink.line(&format!("{name} {} * * halt", symbol(other)));
                        has_gaps = true;
                    }
                    sink.line(&format!("{name} * {write} {movement} {to}"));
                }
            }
        }
    }
    if has_gaps {
        export.caveat("take one more step, into `halt`, where no rule applies");
    }
    Ok(export.caveats)
}
