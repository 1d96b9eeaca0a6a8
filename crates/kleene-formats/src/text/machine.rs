//! Reads Turing machines: `δ(q, a) = (p, b, R)`, `q a -> p b R`, `q a/b,R -> p`, and tables.

use kleene_automata::StateId;
use kleene_tm::{Acceptance, Action, Extent, Machine, MachineBuilder, Move, Read, Role, Symbol, Write};
use rustc_hash::FxHashMap;

use super::header::{Closed, Header, Keys};
use super::machine_rules::{Rule, Rules};
use super::piece::{Piece, lines};
use crate::error::{Error, Result, Warnings, fail, shown};
use crate::format::Family;
use crate::machines::cases::{Allowance, by_precedence};
use crate::{Document, Format, MOST_TAPES, Model};

const KEYS: Keys = &[
    ("tapes", &[]),
    ("blank", &["blank symbol"]),
    ("symbols", &["tape alphabet", "tape symbols", "gamma", "γ"]),
    ("tape", &["extent"]),
    ("left marker", &["left end", "left endmarker"]),
    ("right marker", &["right end", "right endmarker"]),
    ("reject", &["rejecting"]),
    ("halt", &["halting"]),
    ("print", &["printing"]),
    ("input", &[]),
];
pub const ROLES: [(&str, Role); 3] = [("accept", Role::Accept), ("reject", Role::Reject), ("print", Role::Print)];
pub const ACCEPTANCES: &[(&str, Acceptance)] =
    &[("on entry", Acceptance::OnEntry), ("on halt", Acceptance::OnHalt), ("none", Acceptance::Never)];
pub const EXTENTS: &[(&str, Extent)] =
    &[("two-way", Extent::TwoWay), ("one-way", Extent::OneWay), ("bounded", Extent::Bounded)];
/// All of these are the blank, unless one is declared.
const BLANKS: &[&str] = &["_", "⊔", "□", "␣", "☐", "◻", "blank"];

pub fn movement(name: &str) -> Option<Move> {
    match name {
        "L" | "l" | "<" | "←" | "left" | "Left" | "-1" => Some(Move::Left),
        "R" | "r" | ">" | "→" | "right" | "Right" | "+1" => Some(Move::Right),
        "S" | "s" | "N" | "-" | "stay" | "Stay" => Some(Move::Stay),
        _ => None,
    }
}

pub fn read(text: &str) -> Result<Document> {
    let lines = lines(text).collect::<Result<Vec<_>>>()?;
    let header = Header::of(&lines, Family::Machine, KEYS)?;
    let Rules { rules, marks } = Rules::of(&header.body)?;
    let tapes = header.value("tapes", |count| Ok(count.text.parse().unwrap_or(0)))?;
    let tapes = tapes.unwrap_or(rules.first().map_or(1, |rule| rule.reads.len()));
    if !(1..=MOST_TAPES).contains(&tapes) {
        return Err(Error::at(header.first_line, format!("a machine has from 1 to {MOST_TAPES} tapes")));
    }
    let mut warnings = Warnings::default();
    let declared_blank = header.value("blank", Piece::name)?.filter(|name| !name.is_empty());
    let blank = declared_blank.clone().unwrap_or_else(|| usual_blank(&rules, &mut warnings).into());
    let stars = [header.list("alphabet", Ok)?, header.list("symbols", Ok)?];
    let mut reader = Reader {
        builder: MachineBuilder::new(tapes, &blank),
        states: header.closed("states")?,
        symbols: header.closed("symbols")?,
        blanks: if declared_blank.is_some() { &[] } else { BLANKS },
        blank: &blank,
        has_wildcard: blank != "*" || header.value("blank", |it| Ok(it.is_quoted()))? == Some(true),
        names: Vec::new(),
        warnings,
    };
    reader.has_wildcard &= stars.iter().flatten().all(|symbol| symbol.mask != "*");

    header.list("states", |state| reader.state(state))?;
    header.list("symbols", |symbol| reader.symbol(symbol))?;
    if header.has("alphabet") {
        let alphabet = header.list("alphabet", |symbol| reader.symbol(symbol))?;
        reader.builder.input_symbols(alphabet);
    }
    let mut marker = |key| header.value(key, |symbol| reader.symbol(symbol));
    let (left, right) = (marker("left marker")?, marker("right marker")?);
    let is_bounded = header.value("kind", |kind| Ok(kind.text.eq_ignore_ascii_case("lba")))? == Some(true);
    let usual = if is_bounded { Extent::Bounded } else { Extent::TwoWay };
    reader.builder.extent(header.choice("tape", EXTENTS)?.unwrap_or(usual), left, right);

    let (mut start, mut roles) = (header.value("start", |state| reader.state(state))?, FxHashMap::default());
    for (state, is_start, line) in marks {
        let state = reader.state(state).map_err(|error| error.on(line))?;
        if !is_start {
            roles.insert(state, Role::Accept);
        } else if *start.get_or_insert(state) != state {
            return Err(Error::at(line, "a Turing machine has one start state, and this is a second"));
        }
    }
    let start = start.ok_or_else(|| header.no_start())?;
    reader.add_rules(&rules, tapes)?;
    header.list("halt", |state| reader.state(state))?;
    for (key, role) in ROLES {
        header.list(key, |name| match *roles.entry(reader.state(name)?).or_insert(role) == role {
            true => Ok(()),
            false => fail!("{} can be only one of accepting, rejecting and printing", shown(name.text)),
        })?;
    }
    let acceptance = header.choice("acceptance", ACCEPTANCES)?;
    let is_declared = header.has("accept") || header.has("reject");
    if !is_declared && acceptance.is_none() {
        for (state, name) in (0..).zip(&reader.names) {
            role_by_name(name).inspect(|&role| _ = roles.entry(state).or_insert(role));
        }
    }
    let judges = is_declared || roles.values().any(|&role| role != Role::Print);
    reader.builder.acceptance(acceptance.unwrap_or(if judges { Acceptance::OnEntry } else { Acceptance::Never }));
    roles.into_iter().for_each(|(state, role)| reader.builder.role(state, role));
    let input =
        header.value("input", |input| Ok(if input.is_quoted() { input.name()?.into() } else { input.text.into() }))?;
    let model = Model::Machine(reader.builder.build(start));
    Ok(Document { input, ..Document::new(model, Format::Text, reader.warnings) })
}

/// The first usual spelling of the blank that the rules have, or else a `B` that they read.
fn usual_blank(rules: &[Rule], warnings: &mut Warnings) -> &'static str {
    let symbols = rules.iter().flat_map(|rule| rule.reads.iter().chain(&rule.writes));
    let mut symbols = symbols.flat_map(|symbol| symbol.mask.split('|'));
    if let Some(blank) = symbols.find_map(|symbol| BLANKS.iter().find(|&&blank| blank == symbol)) {
        return blank;
    }
    let Some(rule) = rules.iter().find(|rule| rule.reads.iter().any(|read| read.mask == "B")) else { return BLANKS[0] };
    warnings.add(rule.line, "`B` is taken for the blank; write `blank: B` if it is, or `blank: _` if not");
    "B"
}

/// What a state such as `q_accept` is, in a file that declares no such states.
fn role_by_name(name: &str) -> Option<Role> {
    let name = name.to_lowercase();
    match name.strip_prefix('q').unwrap_or(&name).trim_start_matches(['_', '-']) {
        "accept" | "acc" => Some(Role::Accept),
        "reject" | "rej" => Some(Role::Reject),
        _ => None,
    }
}

struct Reader<'l> {
    builder: MachineBuilder,
    states: Closed<'l>,
    symbols: Closed<'l>,
    blank: &'l str,
    /// The other spellings of the blank.
    blanks: &'static [&'static str],
    /// Whether a bare `*` is the wildcard, and not a declared symbol.
    has_wildcard: bool,
    names: Vec<String>,
    warnings: Warnings,
}

impl<'l> Reader<'l> {
    fn state(&mut self, piece: Piece<'l>) -> Result<StateId> {
        let name = self.states.name(piece)?;
        let state = self.builder.state(&name);
        if state as usize == self.names.len() {
            self.names.push(name.into());
        }
        Ok(state)
    }

    fn symbol(&mut self, piece: Piece<'l>) -> Result<Symbol> {
        match piece.name()? {
            name if name.is_empty() || name == self.blank || self.blanks.contains(&piece.mask) => Ok(Machine::BLANK),
            name => Ok(self.builder.symbol(&self.symbols.check(name)?)),
        }
    }

    fn is_wildcard(&self, piece: Piece) -> bool {
        self.has_wildcard && piece.mask == "*"
    }

    /// The choices of `a`, `a|b`, `[^a b]` or `*`.
    fn reads(&mut self, piece: Piece<'l>) -> Result<Vec<Read>> {
        if let Some(others) = piece.inside('[', ']').filter(|inner| inner.mask.starts_with('^')) {
            let others = others.after(1).split(|c| c == '\0').into_iter().filter(|other| !other.is_empty());
            return Ok(vec![Read::Except(others.map(|other| self.symbol(other)).collect::<Result<_>>()?)]);
        }
        if self.is_wildcard(piece) {
            return Ok(vec![Read::Except(Vec::new())]);
        }
        let choices = if piece.mask == "|" { vec![piece] } else { piece.split(|c| c == '|') };
        choices.into_iter().map(|choice| self.symbol(choice).map(Read::Symbol)).collect()
    }

    /// The actions of each transition that the rule stands for.
    fn actions(&mut self, rule: &Rule<'l>, allowance: &mut Allowance) -> Result<Vec<Vec<Action>>> {
        let mut all = vec![Vec::new()];
        for (tape, &movement) in rule.moves.iter().enumerate() {
            let reads = self.reads(rule.reads[tape])?;
            let write = match rule.writes.get(tape) {
                Some(&symbol) if !self.is_wildcard(symbol) => Write::Symbol(self.symbol(symbol)?),
                Some(_) if matches!(reads[..], [Read::Symbol(_)]) && rule.reads.len() == 1 => {
                    let doubt = "`*` writes back what was read; if it is a symbol, quote it or list it in `symbols:`";
                    self.warnings.add(rule.line, doubt);
                    Write::Same
                }
                _ => Write::Same,
            };
            all = allowance
                .product(all, &reads.into_iter().map(|read| Action { read, write, movement }).collect::<Vec<_>>())?;
        }
        Ok(all)
    }

    fn add_rules(&mut self, rules: &[Rule<'l>], tapes: usize) -> Result<()> {
        let mut allowance = Allowance::default();
        // By state, each transition's rank, which is its number of `*`, and its actions; and beside it, its place.
        let (mut by_state, mut transitions) = (Vec::<Vec<_>>::new(), Vec::new());
        for (place, rule) in rules.iter().enumerate() {
            let mut add = || {
                if rule.reads.len() != tapes {
                    fail!("this rule reads {} symbols, but the number of tapes is {tapes}", rule.reads.len());
                }
                let (from, to) = (self.state(rule.from)?, self.state(rule.to)?);
                let rank = rule.reads.iter().filter(|&&read| self.is_wildcard(read)).count();
                by_state.resize(self.names.len(), Vec::new());
                let actions = self.actions(rule, &mut allowance)?;
                by_state[from as usize].extend(actions.into_iter().map(|actions| (rank, actions, (place, to))));
                Ok(())
            };
            add().map_err(|error| error.on(rule.line))?;
        }
        for (from, cases) in (0..).zip(by_state) {
            let line = cases.first().map_or(1, |case| rules[case.2.0].line);
            let cases = by_precedence(cases, &mut allowance).map_err(|error| error.on(line))?;
            transitions.extend(cases.into_iter().map(|(actions, (place, to))| (place, from, actions, to)));
        }
        transitions.sort_by_key(|transition| transition.0);
        transitions.into_iter().for_each(|(_, from, actions, to)| self.builder.transition(from, actions, to));
        Ok(())
    }
}
