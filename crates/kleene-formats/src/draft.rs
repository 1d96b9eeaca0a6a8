//! A machine as a reader collects it, and its conversion to the core's types.

use kleene_automata::finite::{Automaton, EPSILON, Gnfa, Letters, Transducer};
use kleene_automata::{Budget, StateId, Symbol};
use kleene_syntax::{Letter, Term};
use rustc_hash::FxHashMap;

use crate::error::{Error, Result, Warnings, shown};
use crate::states::{Key, Numbering, States};

/// An index into the letters in the order they were met, or [`EPSILON`].
pub type Label = u32;

/// Whether this is one of the usual spellings of the empty word.
pub fn is_epsilon(name: &str) -> bool {
    let word = name.strip_prefix('\\').unwrap_or(name);
    matches!(name, "ε" | "ϵ" | "ɛ" | "𝜀" | "𝜖" | "λ" | "Λ" | "\\e" | "<eps>" | "<epsilon>")
        || ["eps", "epsilon", "varepsilon", "lambda"].iter().any(|spelling| word.eq_ignore_ascii_case(spelling))
}

pub struct Draft {
    pub states: States,
    pub starts: Vec<Key>,
    pub accepting: Vec<Key>,
    pub edges: Vec<(Key, Label, Key)>,
    /// The line of each edge added by [`Draft::edge`], by its index.
    lines: Vec<(u32, u32)>,
    /// Each letter with the line where it first stood.
    pub letters: Vec<(Letter, usize)>,
    by_name: FxHashMap<Box<str>, Label>,
    by_class: FxHashMap<Letter, Label>,
    by_byte: [Option<Label>; 128],
    /// The declared alphabet, if there is one. Edges may use no other letters.
    pub alphabet: Option<Vec<Label>>,
    /// A Mealy machine's outputs, one for each edge.
    pub edge_outputs: Vec<String>,
    /// A Moore machine's outputs.
    pub state_outputs: FxHashMap<Key, String>,
    /// A GNFA's edges.
    pub terms: Vec<(Key, Term, Key)>,
    pub warnings: Warnings,
}

/// What to do when a Moore or Mealy machine has two moves for one state and letter.
#[derive(Clone, Copy, PartialEq)]
pub enum Clash {
    Refuse,
    KeepFirst,
}

impl Draft {
    pub fn new(file_size: usize) -> Draft {
        Draft {
            states: States::new(file_size),
            starts: Vec::new(),
            accepting: Vec::new(),
            edges: Vec::new(),
            lines: Vec::new(),
            letters: Vec::new(),
            by_name: FxHashMap::default(),
            by_class: FxHashMap::default(),
            by_byte: [None; 128],
            alphabet: None,
            edge_outputs: Vec::new(),
            state_outputs: FxHashMap::default(),
            terms: Vec::new(),
            warnings: Warnings::default(),
        }
    }

    /// The label of the character or token with this name, which is not empty.
    pub fn named(&mut self, name: &str, line: usize) -> Label {
        if let Some(label) = self.find(name) {
            return label;
        }
        let label = self.letters.len() as Label;
        self.letters.push((Letter::named(name), line));
        if name.chars().nth(1).is_some() && name.chars().skip(1).all(|c| ('\u{300}'..='\u{36F}').contains(&c)) {
            let doubt = "has a combining accent, so it differs from the single character that looks the same";
            self.warnings.add(line, format!("the letter {} {doubt}", shown(name)));
        }
        match *name.as_bytes() {
            [byte] => self.by_byte[usize::from(byte)] = Some(label),
            _ => _ = self.by_name.insert(name.into(), label),
        }
        label
    }

    pub fn find(&self, name: &str) -> Option<Label> {
        match *name.as_bytes() {
            [byte] => self.find_byte(byte),
            _ => self.by_name.get(name).copied(),
        }
    }

    #[inline]
    pub fn find_byte(&self, byte: u8) -> Option<Label> {
        *self.by_byte.get(usize::from(byte))?
    }

    pub fn letter(&mut self, letter: Letter, line: usize) -> Label {
        match letter {
            Letter::Class(_) => *self.by_class.entry(letter).or_insert_with_key(|letter| {
                self.letters.push((letter.clone(), line));
                self.letters.len() as Label - 1
            }),
            _ => self.named(&letter.to_string(), line),
        }
    }

    /// The label of a class in Rust syntax.
    pub fn class(&mut self, text: &str, line: usize) -> Result<Label> {
        let letter = Letter::parse_class(text).map_err(|error| crate::error::bad_expression(text, &error))?;
        Ok(self.letter(letter, line))
    }

    /// Adds an edge and remembers its line. Readers of large plain automata push to `edges` instead.
    pub fn edge(&mut self, from: Key, label: Label, to: Key, line: usize) {
        self.lines.push((self.edges.len() as u32, line as u32));
        self.edges.push((from, label, to));
    }

    fn line_of_edge(&self, index: usize) -> usize {
        let after = self.lines.partition_point(|&(edge, _)| edge as usize <= index);
        self.lines[..after].last().map_or(1, |&(_, line)| line as usize)
    }

    /// The declared alphabet.
    pub fn declared_letters(&self) -> Option<Letters> {
        Some(Letters::new(self.alphabet.as_ref()?.iter().map(|&label| self.letters[label as usize].0.clone())))
    }

    /// Σ, and the symbols that each label stands for: several if it is a class that other letters cut up.
    fn symbols(&self, budget: Budget) -> Result<(Letters, Vec<Vec<Symbol>>)> {
        let letters = Letters::new(self.letters.iter().map(|(letter, _)| letter.clone()));
        let (mut symbols, mut total) = (Vec::new(), 0);
        for (letter, line) in &self.letters {
            let of_label = letters.symbols(letter);
            total += of_label.len();
            budget.check(total * size_of::<Symbol>(), 0).map_err(|limit| Error::from(limit).on(*line))?;
            symbols.push(of_label);
        }
        if let Some(alphabet) = &self.alphabet {
            let mut declared = vec![false; letters.len()];
            alphabet.iter().flat_map(|&label| &symbols[label as usize]).for_each(|&s| declared[s as usize] = true);
            if let Some(label) = symbols.iter().position(|of_label| of_label.iter().any(|&s| !declared[s as usize])) {
                let (letter, line) = &self.letters[label];
                return Err(Error::at(*line, format!("{} is not in the declared alphabet", shown(letter))));
            }
        }
        Ok((letters, symbols))
    }

    /// Checks that the edges fit once each has been repeated for every symbol of its label.
    fn check_size(&self, symbols: &[Vec<Symbol>], bytes_each: usize, budget: Budget) -> Result<()> {
        let count = |label: Label| symbols.get(label as usize).map_or(1, Vec::len);
        let edges = match symbols.iter().all(|of_label| of_label.len() == 1) {
            true => self.edges.len(),
            false => self.edges.iter().map(|edge| count(edge.1)).sum(),
        };
        budget.check(edges.saturating_mul(bytes_each), 0).map_err(|limit| Error::from(limit).on(1))
    }

    fn starts_and_accepting(&self, numbering: &Numbering) -> (Vec<StateId>, Vec<bool>) {
        let mut accepting = vec![false; numbering.len];
        self.accepting.iter().for_each(|&key| accepting[numbering.id(key) as usize] = true);
        let mut starts: Vec<_> = self.starts.iter().map(|&key| numbering.id(key)).collect();
        starts.sort_unstable();
        starts.dedup();
        (starts, accepting)
    }

    fn assemble(&self, letters: Letters, numbering: Numbering, edges: Vec<(StateId, Symbol, StateId)>) -> Automaton {
        let (starts, accepting) = self.starts_and_accepting(&numbering);
        let automaton = Automaton::new(letters, accepting, starts, edges);
        match numbering.names {
            Some(names) => automaton.with_names(names),
            None => automaton,
        }
    }

    pub fn automaton(&mut self, budget: Budget) -> Result<Automaton> {
        let (letters, symbols) = self.symbols(budget)?;
        self.check_size(&symbols, size_of::<(Key, Label, Key)>(), budget)?;
        let numbering = self.states.numbering();
        let mut edges = std::mem::take(&mut self.edges);
        if numbering.keeps_keys() && (0..).zip(&symbols).all(|(label, of_label)| *of_label == [label]) {
            return Ok(self.assemble(letters, numbering, edges));
        }
        let mut more = Vec::new();
        for edge in &mut edges {
            let (from, to) = (numbering.id(edge.0), numbering.id(edge.2));
            let of_label = symbols.get(edge.1 as usize).map_or(&[EPSILON][..], Vec::as_slice);
            *edge = (from, of_label[0], to);
            if of_label.len() > 1 {
                more.extend(of_label[1..].iter().map(|&symbol| (from, symbol, to)));
            }
        }
        edges.append(&mut more);
        Ok(self.assemble(letters, numbering, edges))
    }

    pub fn gnfa(&mut self) -> Gnfa {
        let numbering = self.states.numbering();
        let (starts, accepting) = self.starts_and_accepting(&numbering);
        let edges = self.terms.drain(..).map(|(from, term, to)| (numbering.id(from), term, numbering.id(to))).collect();
        let names = numbering.names.unwrap_or_else(|| (0..numbering.len).map(|id| format!("q{id}")).collect());
        Gnfa::new(names, starts, accepting, edges)
    }

    /// A Moore machine, in which every state has an output, or a Mealy machine, in which every edge has one.
    /// `line` is blamed for what is wrong with the machine as a whole.
    pub fn transducer(&mut self, moore: bool, clash: Clash, line: usize, budget: Budget) -> Result<Transducer> {
        let (letters, symbols) = self.symbols(budget)?;
        let longest = self.edge_outputs.iter().map(String::len).max().unwrap_or(0);
        self.check_size(&symbols, 64 + longest, budget)?;
        let numbering = self.states.numbering();
        let mut moves = Vec::new();
        for (index, &(from, label, to)) in self.edges.iter().enumerate() {
            let Some(of_label) = symbols.get(label as usize) else {
                return Err(Error::at(self.line_of_edge(index), "a Moore or Mealy machine cannot have an ε-move"));
            };
            moves.extend(of_label.iter().map(|&symbol| (numbering.id(from), symbol, index, numbering.id(to))));
        }
        moves.sort_unstable();
        let (mut edges, mut outputs) = (Vec::new(), Vec::new());
        for rivals in moves.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (from, symbol, first, to) = rivals[0];
            let output = self.edge_outputs.get(first);
            if let Some(rival) = rivals.iter().find(|rival| rival.3 != to || self.edge_outputs.get(rival.2) != output) {
                let (state, letter) = (shown(self.states.name(self.edges[first].0)), shown(letters.get(symbol)));
                let (cause, line) = (format!("{state} has a second move on {letter}"), self.line_of_edge(rival.2));
                if clash == Clash::Refuse {
                    return Err(Error::at(line, format!("{cause}, but a Moore or Mealy machine is deterministic")));
                }
                self.warnings.add(line, format!("{cause}; only the first is taken"));
            }
            edges.push((from, symbol, to));
            outputs.extend(output.cloned());
        }
        if moore {
            outputs = vec![String::new(); numbering.len];
            for key in self.states.keys() {
                let missing = || Error::at(line, format!("the state {} has no output", shown(self.states.name(key))));
                outputs[numbering.id(key) as usize] = self.state_outputs.get(&key).ok_or_else(missing)?.clone();
            }
        }
        let machine = self.assemble(letters, numbering, edges);
        if machine.starts().len() != 1 {
            return Err(Error::at(line, "a Moore or Mealy machine has exactly one start state"));
        }
        let made = if moore { Transducer::moore(machine, outputs) } else { Transducer::mealy(machine, outputs) };
        made.map_err(|error| Error::at(line, error.to_string()))
    }
}

/// The kinds of machine that Kleene's own formats name.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Dfa,
    Nfa,
    Gnfa,
    Moore,
    Mealy,
    Regex,
}

impl Kind {
    /// `None` if the word names no kind at all; an error if it names one that is not read.
    pub fn parse(word: &str) -> Option<Result<Kind>> {
        Some(match word.to_lowercase().as_str() {
            "dfa" => Ok(Kind::Dfa),
            "nfa" | "epsilon-nfa" | "ε-nfa" | "λ-nfa" | "enfa" | "fa" | "automaton" => Ok(Kind::Nfa),
            "gnfa" => Ok(Kind::Gnfa),
            "moore" => Ok(Kind::Moore),
            "mealy" => Ok(Kind::Mealy),
            "regex" => Ok(Kind::Regex),
            name if crate::format::Family::named(name).is_some() => {
                Err(Error::new("this kind does not fit the rest of the file; state it on the first line"))
            }
            _ => return None,
        })
    }

    pub fn named(word: &str) -> Result<Kind> {
        let unknown = || {
            format!("there is no kind {}; write dfa, nfa, gnfa, moore, mealy, regex, grammar, pda or tm", shown(word))
        };
        Kind::parse(word).unwrap_or_else(|| Err(Error::new(unknown())))
    }

    /// Builds the machine of this kind, which was declared or first seen on `line`.
    pub fn build(self, draft: &mut Draft, line: usize, budget: Budget) -> Result<crate::Model> {
        Ok(match self {
            Kind::Regex => return Err(Error::at(line, "the kind is `regex`, but there is no `re` or `math`")),
            Kind::Gnfa => crate::Model::Gnfa(draft.gnfa()),
            Kind::Moore | Kind::Mealy => {
                crate::Model::Transducer(draft.transducer(self == Kind::Moore, Clash::Refuse, line, budget)?)
            }
            Kind::Dfa | Kind::Nfa => {
                let automaton = draft.automaton(budget)?;
                if self == Kind::Dfa && automaton.kind() != kleene_automata::finite::Kind::Dfa {
                    let cause = why_not_deterministic(&automaton);
                    draft.warnings.add(line, format!("this is called a DFA, but {cause}; it is read as an NFA"));
                }
                crate::Model::Automaton(automaton)
            }
        })
    }
}

fn why_not_deterministic(automaton: &Automaton) -> String {
    for state in automaton.states() {
        let edges = automaton.edges_from(state);
        if edges.last().is_some_and(|edge| edge.0 == EPSILON) {
            return format!("{} has an ε-move", shown(automaton.name(state)));
        }
        if let Some(pair) = edges.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let letter = shown(automaton.letters().get(pair[0].0));
            return format!("{} has two moves on {letter}", shown(automaton.name(state)));
        }
    }
    format!("it has {} start states", automaton.starts().len())
}

/// Reads an expression in textbook notation.
pub fn term(text: &str) -> Result<Term> {
    Term::parse(text).map_err(|error| crate::error::bad_expression(text, &error))
}

/// Checks a pattern in Rust syntax, so that its error gets a line.
pub fn pattern(text: &str) -> Result<crate::Model> {
    match kleene_syntax::parse(&[text], &kleene_syntax::Options::default()) {
        Ok(_) => Ok(crate::Model::Regex(text.into())),
        Err(error) => Err(crate::error::bad_expression(text, &error)),
    }
}
