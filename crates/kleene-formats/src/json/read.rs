//! Reads an `automaton` object, a Moore or Mealy machine, a GNFA or an expression.

use kleene_automata::Budget;
use kleene_automata::finite::EPSILON;
use kleene_syntax::Term;

use super::node::Node;
use super::object::Object;
use crate::draft::{self, Draft, Kind, Label, is_epsilon};
use crate::error::{Error, Result, shown};
use crate::format::Family;
use crate::states::Key;
use crate::{Document, Format, Model};

const KEYS: &[&str] = &["alphabet", "states", "start", "accept", "transitions", "outputs", "re", "math"];

pub fn read(text: &str, budget: Budget) -> Result<Document> {
    let (mut object, mut wrapped) = (Object::of(Node::root(text)?)?, "");
    for wrapper in ["input", "automaton", "grammar", "pda", "machine"] {
        if let Some(inner) = object.get(wrapper).filter(|inner| inner.is_object()) {
            (object, wrapped) = (Object::of(inner)?, wrapper);
        }
    }
    let has = |keys: &[&str]| keys.iter().any(|key| object.get(key).is_some());
    let columns = || object.get("transitions")?.array("").ok()?.first()?.array("").ok();
    let stated = object.get("kind").map(|node| node.text("a kind")).transpose()?;
    let family = match stated.as_deref().map(Family::named).unwrap_or(Family::named(wrapped)) {
        None if stated.is_some() => None,
        None if has(&["rules", "nonterminals"]) => Some(Family::Grammar),
        None if has(&["initial_stack", "stack_alphabet"]) => Some(Family::Pda),
        None if has(&["tapes", "blank"]) => Some(Family::Machine),
        None => columns()
            .filter(|parts| parts.len() == 5)
            .map(|parts| if parts[3].is_array() { Family::Machine } else { Family::Pda }),
        family => family,
    };
    match family {
        Some(Family::Grammar) => return super::grammar::read(&object, budget),
        Some(Family::Pda) => return super::pda::read(&object, budget),
        Some(Family::Machine) => return super::machine::read(&object),
        None => {}
    }
    let mut reader = Reader { draft: Draft::new(text.len()), closed: false };
    reader.draft.warnings = object.unknown_keys(KEYS);
    if let Some(alphabet) = object.get("alphabet") {
        let letters = alphabet.array("a list of letters")?.into_iter().map(|letter| reader.label(letter, true));
        reader.draft.alphabet = Some(letters.collect::<Result<_>>()?);
    }
    let kind = object.get("kind").map(|node| Kind::named(&node.text("a kind")?).map_err(|error| error.on(node.line)));
    let kind = kind.transpose()?;
    let model = match (object.get("re"), object.get("math")) {
        (None, None) => reader.machine(&object, kind, budget)?,
        (Some(node), None) | (None, Some(node)) if object.get("transitions").is_none() => {
            let text = node.text("a string")?;
            let model =
                if object.get("re").is_some() { draft::pattern(&text) } else { draft::term(&text).map(Model::Term) };
            model.map_err(|error| error.on(node.line))?
        }
        _ => return Err(Error::at(object.line, "write only one of `re`, `math` and `transitions`")),
    };
    let holds_its_own = matches!(model, Model::Automaton(_) | Model::Transducer(_));
    let alphabet = reader.draft.declared_letters().filter(|_| !holds_its_own);
    Ok(Document { alphabet, ..Document::new(model, Format::Json, reader.draft.warnings) })
}

struct Reader {
    draft: Draft,
    /// Whether the states were listed, so that any other name is a slip.
    closed: bool,
}

impl Reader {
    fn machine(&mut self, object: &Object, kind: Option<Kind>, budget: Budget) -> Result<Model> {
        let transitions = object.need("transitions")?.array("a list of transitions")?;
        let kind = match kind {
            Some(kind) => kind,
            None if object.get("outputs").is_some() => Kind::Moore,
            None if transitions.first().is_some_and(|first| first.array("").is_ok_and(|parts| parts.len() == 4)) => {
                Kind::Mealy
            }
            None => Kind::Nfa,
        };
        if let Some(states) = object.get("states") {
            for state in states.array("a list of states")? {
                self.draft.states.declare(&state.text("a state's name")?);
            }
            self.closed = true;
        }
        self.draft.starts = self.states(object.need("start")?)?;
        if object.get("accept").is_some() || !matches!(kind, Kind::Moore | Kind::Mealy) {
            self.draft.accepting = self.states(object.need("accept")?)?;
        }
        if kind == Kind::Moore {
            for (name, output) in object.need("outputs")?.object("an object from states to outputs")? {
                let state = self.state_named(&name, output.line)?;
                self.draft.state_outputs.insert(state, output.text("an output")?.into());
            }
        } else if let Some(outputs) = object.get("outputs") {
            return Err(Error::at(outputs.line, "only a Moore machine has `outputs`"));
        }
        for transition in transitions {
            self.transition(transition, kind).map_err(|error| error.on(transition.line))?;
        }
        kind.build(&mut self.draft, object.get("kind").map_or(object.line, |node| node.line), budget)
    }

    fn transition(&mut self, node: Node, kind: Kind) -> Result<()> {
        let (shape, length) =
            if kind == Kind::Mealy { ("[from, letter, to, output]", 4) } else { ("[from, letter, to]", 3) };
        let parts = node.array(shape)?;
        if parts.len() != length {
            return Err(node.expected(shape));
        }
        let (from, to) = (self.state(parts[0])?, self.state(parts[2])?);
        if kind == Kind::Gnfa {
            let text = parts[1].text("an expression")?;
            self.draft.terms.push((from, if text.is_empty() { Term::Epsilon } else { draft::term(&text)? }, to));
            return Ok(());
        }
        let label = self.label(parts[1], false)?;
        self.draft.edge(from, label, to, node.line);
        if let Some(output) = parts.get(3) {
            self.draft.edge_outputs.push(output.text("an output")?.into());
        }
        Ok(())
    }

    /// One state or a list of them.
    fn states(&mut self, node: Node) -> Result<Vec<Key>> {
        let nodes = if node.is_array() { node.array("a list of states")? } else { vec![node] };
        nodes.into_iter().map(|node| self.state(node)).collect()
    }

    fn state(&mut self, node: Node) -> Result<Key> {
        self.state_named(&node.text("a state's name")?, node.line)
    }

    fn state_named(&mut self, name: &str, line: usize) -> Result<Key> {
        if self.closed && !self.draft.states.contains(name) {
            return Err(Error::at(line, format!("{} is not among the declared states", shown(name))));
        }
        Ok(self.draft.states.key(name))
    }

    /// A spelling of ε is a letter only if the alphabet says so.
    fn label(&mut self, node: Node, in_alphabet: bool) -> Result<Label> {
        const LETTER: &str = "a letter, such as \"a\" or {\"class\": \"[a-z]\"}";
        if node.is_object() {
            return match &node.object(LETTER)?[..] {
                [(key, class)] if key == "class" => {
                    self.draft.class(&class.text(LETTER)?, node.line).map_err(|error| error.on(node.line))
                }
                _ => Err(node.expected(LETTER)),
            };
        }
        match &*node.text(LETTER)? {
            "" if in_alphabet => Err(Error::at(node.line, "\"\" is the empty word, which is not a letter")),
            "" => Ok(EPSILON),
            name if !in_alphabet && is_epsilon(name) && self.draft.find(name).is_none() => Ok(EPSILON),
            name => Ok(self.draft.named(name, node.line)),
        }
    }
}
