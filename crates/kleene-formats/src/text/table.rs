//! Transition tables: a header of letters, then a row for each state.
//!
//! Rows are collected until the table ends, because what a set means depends on all of them: where a row is headed
//! by a set, as after the subset construction, every set is the name of one state.

use kleene_automata::finite::EPSILON;
use rustc_hash::FxHashSet;

use super::lex::{Sort, Token};
use super::read::Reader;
use super::rule::check_product;
use crate::draft::Label;
use crate::error::{Error, Result, fail, shown};

pub struct Table<'t> {
    line: usize,
    header: String,
    /// The letters of each column, or `None` for a Moore machine's outputs.
    columns: Vec<Option<Vec<Label>>>,
    rows: Vec<Row<'t>>,
}

struct Row<'t> {
    line: usize,
    marks: Vec<Token<'t>>,
    head: Cell<'t>,
    cells: Vec<Cell<'t>>,
}

#[derive(Default)]
struct Cell<'t> {
    items: Vec<Token<'t>>,
    braced: bool,
    output: Option<Token<'t>>,
    /// Nothing but the space between two bars.
    blank: bool,
}

impl Cell<'_> {
    /// The cell as one state's name, the same however its members are ordered.
    fn set_name(&self) -> String {
        let mut names: Vec<&str> =
            self.items.iter().filter(|item| !item.is_nothing()).map(|item| &*item.text).collect();
        names.sort_by_key(|name| (name.len(), *name));
        match names[..] {
            [] => "∅".into(),
            [name] if !self.braced => name.into(),
            _ => format!("{{{}}}", names.join(",")),
        }
    }
}

pub fn is_output_column(name: &str) -> bool {
    name.eq_ignore_ascii_case("output") || name.eq_ignore_ascii_case("out")
}

fn cells<'t>(mut tokens: &[Token<'t>]) -> Result<Vec<Cell<'t>>> {
    let mut cells = Vec::new();
    while let [first, rest @ ..] = tokens {
        let mut cell = Cell::default();
        tokens = rest;
        if first.is('|') || first.is(':') {
            if rest.first().is_some_and(|next| next.is('|')) {
                cells.push(Cell { blank: true, ..cell });
            }
            continue;
        } else if first.is('{') {
            let Some(close) = rest.iter().position(|token| token.is('}')) else { fail!("a `{{` is never closed") };
            cell.items = rest[..close].iter().filter(|token| !token.is(',')).cloned().collect();
            (cell.braced, tokens) = (true, &rest[close + 1..]);
        } else {
            cell.items.push(first.clone());
            while let [comma, item, rest @ ..] = tokens
                && comma.is(',')
            {
                cell.items.push(item.clone());
                tokens = rest;
            }
        }
        if let [slash, output, rest @ ..] = tokens
            && slash.is('/')
        {
            (cell.output, tokens) = (Some(output.clone()), rest);
        }
        cells.push(cell);
    }
    Ok(cells)
}

impl<'t> Reader<'t> {
    pub fn header(&mut self, text: &str, tokens: &[Token<'t>]) -> Result<()> {
        let mut cells = cells(tokens)?;
        cells.retain(|cell| !cell.blank);
        let corner = ["δ", "Δ", "delta", "state", "states", "Q\\Σ", "state\\input"];
        let is_corner = |token: &Token| token.is_word(&corner) || token.sort == Sort::Bare && token.text == "Q";
        let skipped = usize::from(cells.first().and_then(|cell| cell.items.first()).is_some_and(is_corner));
        let mut columns = Vec::new();
        for cell in &cells[skipped..] {
            columns.push(match &cell.items[..] {
                _ if cell.output.is_some() => fail!("a header lists letters; put a `/` that is one in quotes"),
                [word] if word.sort == Sort::Bare && is_output_column(&word.text) => None,
                items => Some(items.iter().map(|item| self.label(item)).collect::<Result<_>>()?),
            });
        }
        self.table = Some(Table { line: self.line, header: shown(text.trim()), columns, rows: Vec::new() });
        Ok(())
    }

    pub fn row(&mut self, tokens: &[Token<'t>]) -> Result<()> {
        let table = self.table.as_mut().expect("a row follows a header");
        let is_mark =
            |token: &&Token| token.sort == Sort::Arrow || token.is('*') || token.is('|') || token.is_word(&[">"]);
        let mut marks: Vec<_> = tokens.iter().take_while(is_mark).cloned().collect();
        let mut tokens = tokens[marks.len()..].to_vec();
        if tokens.get(1).is_some_and(|star| star.is('*') && star.span.start == tokens[0].span.end) {
            marks.push(tokens.remove(1));
        }
        let mut cells = cells(&tokens)?;
        if cells.is_empty() {
            fail!("expected a state after the mark");
        }
        let head = cells.remove(0);
        if cells.iter().filter(|cell| !cell.blank).count() == table.columns.len() {
            cells.retain(|cell| !cell.blank);
        }
        if cells.len() != table.columns.len() {
            fail!(
                "this row has {} cells after its state, but the header on line {}, {}, has {}; write `-` for no move",
                cells.len(),
                table.line,
                table.header,
                table.columns.len()
            );
        }
        table.rows.push(Row { line: self.line, marks, head, cells });
        Ok(())
    }

    pub fn end_table(&mut self) -> Result<()> {
        let Some(table) = self.table.take() else { return Ok(()) };
        let no_rule = || {
            format!(
                "{} is not a declaration, a rule like `q0 a -> q1` or a table's header with rows under it",
                table.header
            )
        };
        if table.rows.is_empty() {
            return Err(Error::at(table.line, no_rule()));
        }
        let mut seen = FxHashSet::default();
        if let Some(&label) = table.columns.iter().flatten().flatten().find(|&&label| !seen.insert(label)) {
            let letter = if label == EPSILON { shown("ε") } else { shown(&self.draft.letters[label as usize].0) };
            return Err(Error::at(
                table.line,
                format!("{letter} heads two columns; a rule needs an arrow, as in `q0 a -> q1`"),
            ));
        }
        let sets_are_names = table.rows.iter().any(|row| row.head.braced);
        let has_dead_row = table.rows.iter().any(|row| row.head.items.iter().all(Token::is_nothing));
        let (resume, mut heads) = (self.line, FxHashSet::default());
        for row in &table.rows {
            self.line = row.line;
            if !heads.insert(row.head.set_name() + if row.head.items.iter().all(Token::is_nothing) { "" } else { " " })
            {
                return Err(Error::at(row.line, format!("{} has a second row", shown(row.head.set_name()))));
            }
            self.add_row(&table, row, sets_are_names, has_dead_row).map_err(|error| error.on(row.line))?;
        }
        (self.line, self.has_rows) = (resume, true);
        Ok(())
    }

    fn add_row(&mut self, table: &Table, row: &Row, sets_are_names: bool, has_dead_row: bool) -> Result<()> {
        let names = |cell: &Cell| match cell.items.iter().find(|item| !item.is_name()) {
            Some(item) => fail!("expected a state, found {}; put a name with punctuation in quotes", shown(&item.text)),
            None => Ok(()),
        };
        names(&row.head)?;
        if row.head.items.len() > 1 && !row.head.braced {
            fail!("a row is headed by one state; part the cells by spaces or `|`");
        }
        let from = self.draft.states.declare(&row.head.set_name());
        self.apply_marks(&row.marks, from);
        if let Some(output) = &row.head.output {
            self.state_output(from, output)?;
        }
        for (column, cell) in table.columns.iter().zip(&row.cells) {
            let Some(labels) = column else {
                let [output] = &cell.items[..] else { fail!("a state has one output; write `ε` for none") };
                self.state_output(from, output)?;
                continue;
            };
            names(cell)?;
            let members = cell.items.iter().filter(|item| !item.is_nothing());
            let is_dash = cell.blank || cell.items.iter().any(|item| item.is_word(&["-", "--", "–", "—"]));
            let targets: Vec<_> = match members.clone().count() {
                0 if has_dead_row && !is_dash => vec![self.draft.states.key("∅")],
                1.. if sets_are_names => vec![self.draft.states.key(&cell.set_name())],
                _ => members.map(|item| self.draft.states.key(&item.text)).collect(),
            };
            check_product(labels.len(), targets.len())?;
            for &label in labels {
                targets.iter().try_for_each(|&to| self.edge(from, label, to, cell.output.as_ref()))?;
            }
        }
        Ok(())
    }
}
