//! A JFLAP Turing machine as its file has it: diagrams, some of whose states are building blocks with diagrams inside.

use kleene_tm::Move;
use rustc_hash::FxHashMap;

use super::diagram::{Diagram, states};
use super::xml::Element;
use crate::error::{Result, Warnings, shown};

/// The most states that copies of blocks may add, and the deepest that blocks may be nested.
const MOST_COPIES: usize = 100_000;
const MOST_DEPTH: usize = 50;

pub const BLANK: char = '□';

/// What a transition reads on one tape.
#[derive(Clone)]
pub enum Pattern {
    Symbol(char),
    /// `~`
    Any,
    /// `!x`
    Not(char),
    /// `a,b}w`
    Bind(Vec<char>, char),
}

pub struct Edge {
    /// For each tape: the pattern, the symbol or variable to write, which is `None` for `~`, and the move.
    pub actions: Vec<(Pattern, Option<char>, Move)>,
    pub to: usize,
    pub line: usize,
}

pub struct Block<'x> {
    pub diagram: Diagram<'x>,
    /// By state: the transitions that leave it, and the block that it stands for.
    pub edges: Vec<Vec<Edge>>,
    pub inner: Vec<Option<usize>>,
    /// Its states and its depth, with every inner block copied out.
    size: usize,
    depth: usize,
}

/// The elements inside a diagram's, by name, and the scope around it.
type Scope<'x> = (FxHashMap<&'x str, &'x Element>, Option<usize>);

pub struct Blocks<'x, 'w> {
    /// Inner blocks come before those that use them, so the last is the machine.
    list: Vec<Block<'x>>,
    /// By address, each element that has been met, and its block unless that is still being read.
    known: FxHashMap<*const Element, Option<usize>>,
    scopes: Vec<Scope<'x>>,
    tapes: usize,
    warnings: &'w mut Warnings,
}

impl<'x, 'w> Blocks<'x, 'w> {
    pub fn read(body: &'x Element, tapes: usize, warnings: &'w mut Warnings) -> Result<Vec<Block<'x>>> {
        let mut blocks = Blocks { list: Vec::new(), known: FxHashMap::default(), scopes: Vec::new(), tapes, warnings };
        blocks.block(body, None, 0)?;
        Ok(blocks.list)
    }

    fn block(&mut self, body: &'x Element, outer: Option<usize>, level: usize) -> Result<usize> {
        let too_deep = || body.error(format!("building blocks are nested more than {MOST_DEPTH} deep"));
        match self.known.get(&std::ptr::from_ref(body)) {
            Some(&Some(block)) => return Ok(block),
            Some(None) => return Err(body.error(format!("the building block {} contains itself", shown(&body.name)))),
            None if level > MOST_DEPTH => return Err(too_deep()),
            None => self.known.insert(body, None),
        };
        let scope = self.scopes.len();
        self.scopes.push((body.children.iter().map(|child| (&*child.name, child)).collect(), outer));
        let diagram = Diagram::read(body.child("automaton").unwrap_or(body), self.warnings)?;
        let (mut inner, mut size, mut depth) = (Vec::new(), diagram.states.len(), 0);
        for state in &diagram.states {
            let tag = state.element.text_of("tag").map(str::trim);
            let mut scopes = std::iter::successors(Some(scope), |&scope| self.scopes[scope].1);
            let found = tag.and_then(|tag| scopes.find_map(|scope| Some((*self.scopes[scope].0.get(tag)?, scope))));
            let found =
                found.filter(|(element, _)| states(element.child("automaton").unwrap_or(element)).next().is_some());
            let block = found.map(|(element, scope)| self.block(element, Some(scope), level + 1)).transpose()?;
            if let Some(block) = block.map(|block| &self.list[block]) {
                (size, depth) = (size + block.size, depth.max(block.depth + 1));
            }
            if size > diagram.states.len() + MOST_COPIES {
                return Err(state.element.error(format!("the building blocks come to more than {MOST_COPIES} states")));
            }
            inner.push(block);
        }
        if depth > MOST_DEPTH {
            return Err(too_deep());
        }
        let mut edges: Vec<_> = diagram.states.iter().map(|_| Vec::new()).collect();
        for &(from, element, to) in &diagram.transitions {
            edges[from].push(Edge { actions: self.actions(element)?, to, line: element.line });
        }
        self.list.push(Block { diagram, edges, inner, size, depth });
        self.known.insert(body, Some(self.list.len() - 1));
        Ok(self.list.len() - 1)
    }

    fn actions(&mut self, transition: &Element) -> Result<Vec<(Pattern, Option<char>, Move)>> {
        let only_reads = transition.attribute("block") == Some("true");
        let mut actions =
            vec![
                (Pattern::Symbol(BLANK), (!only_reads).then_some(BLANK), only_reads.then_some(Move::Stay));
                self.tapes
            ];
        for child in transition.children.iter().filter(|child| matches!(&*child.name, "read" | "write" | "move")) {
            let tape = child.attribute("tape").unwrap_or("1");
            let action = tape.trim().parse().ok().and_then(|tape: usize| actions.get_mut(tape.checked_sub(1)?));
            let action = action.ok_or_else(|| child.error(format!("there is no tape {}", shown(tape))))?;
            match &*child.name {
                "read" => action.0 = self.pattern(child)?,
                _ if only_reads => {}
                "write" => action.1 = Some(self.symbol(&child.text, child)).filter(|&symbol| symbol != '~'),
                _ => action.2 = crate::text::movement(child.text.trim()),
            }
        }
        let complete = actions.into_iter().map(|(read, write, movement)| Some((read, write, movement?)));
        complete
            .collect::<Option<_>>()
            .ok_or_else(|| transition.error("this transition needs a move L, R or S for each tape"))
    }

    fn symbol(&mut self, text: &str, element: &Element) -> char {
        let symbol = text.chars().next().unwrap_or(BLANK);
        if text.chars().nth(1).is_some() {
            self.warnings.add(element.line, format!("{} is read as {}, as JFLAP does", shown(text), shown(symbol)));
        }
        symbol
    }

    fn pattern(&mut self, element: &Element) -> Result<Pattern> {
        let text = &*element.text;
        Ok(match text.rsplit_once('}').filter(|(list, variable)| !list.is_empty() && !variable.is_empty()) {
            _ if text == "~" => Pattern::Any,
            Some(_) if self.tapes > 1 || text.starts_with('!') => {
                return Err(element.error(format!(
                    "JFLAP binds a variable only on one tape and without `!`, unlike {}",
                    shown(text)
                )));
            }
            Some((list, variable)) => Pattern::Bind(
                list.split(',').map(|item| self.symbol(item, element)).collect(),
                self.symbol(variable, element),
            ),
            None if self.tapes == 1 && text.len() > 1 && text.starts_with('!') => {
                Pattern::Not(self.symbol(&text[1..], element))
            }
            None => Pattern::Symbol(self.symbol(text, element)),
        })
    }
}
