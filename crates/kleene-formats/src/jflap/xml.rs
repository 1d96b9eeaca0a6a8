//! XML as a tree of elements with their lines. Only the five built-in entities exist: a DOCTYPE defines none.

use quick_xml::escape::EscapeError;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result, fail, shown};

const MOST_DEPTH: usize = 100;

#[derive(Default)]
pub struct Element {
    pub name: String,
    pub line: usize,
    pub text: String,
    pub children: Vec<Element>,
    attributes: Vec<(String, String)>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn all<'e>(&'e self, name: &str) -> impl Iterator<Item = &'e Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.all(name).next()
    }

    pub fn need(&self, name: &str) -> Result<&Element> {
        self.child(name).ok_or_else(|| self.error(format!("<{}> has no <{name}>", self.name)))
    }

    pub fn text_of(&self, name: &str) -> Option<&str> {
        self.child(name).map(|child| child.text.as_str())
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::at(self.line, message)
    }
}

pub fn parse(text: &str) -> Result<Element> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    // The first entry stands for the document, and collects the root.
    let mut open = vec![Element::default()];
    let (mut counted, mut line) = (0, 1);
    loop {
        let at = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..at].iter().filter(|&&byte| byte == b'\n').count();
        counted = at;
        match reader.read_event().map_err(|error| malformed(error).on(line))? {
            Event::Eof => break,
            event => take(event, &mut open, line).map_err(|error| error.on(line))?,
        }
    }
    let mut last = open.pop().expect("the document is never closed");
    match &last.children[..] {
        _ if !open.is_empty() => Err(last.error(format!("the file ends before {} is closed", shown(&last.name)))),
        [] => Err(Error::at(line, "the file has no XML element")),
        [_] => Ok(last.children.remove(0)),
        [_, second, ..] => Err(second.error("a second document begins here; put each in a file of its own")),
    }
}

fn malformed(error: impl ToString) -> Error {
    let cause: String = error.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    Error::new(format!("this is not valid XML: {cause}"))
}

fn unknown_entity(name: &str) -> Error {
    Error::new(format!("the entity {} is not built into XML, and no others are expanded", shown(name)))
}

fn take(event: Event, open: &mut Vec<Element>, line: usize) -> Result<()> {
    let depth = open.len();
    let text = &mut open[depth - 1].text;
    match event {
        Event::Start(_) if depth > MOST_DEPTH => fail!("elements are nested more than {MOST_DEPTH} deep"),
        Event::Start(tag) => open.push(element(&tag, line)?),
        Event::End(_) if depth > 1 => {
            let closed = open.remove(depth - 1);
            open[depth - 2].children.push(closed);
        }
        Event::Text(piece) => text.push_str(&piece),
        Event::CData(piece) => text.push_str(&piece),
        Event::GeneralRef(name) => match name.resolve_char_ref().map_err(malformed)? {
            Some(c) => text.push(c),
            None => match quick_xml::escape::resolve_xml_entity(&name) {
                Some(piece) => text.push_str(piece),
                None => return Err(unknown_entity(&name)),
            },
        },
        _ => {}
    }
    Ok(())
}

fn element(tag: &BytesStart, line: usize) -> Result<Element> {
    let mut element = Element { name: tag.name().0.into(), line, ..Element::default() };
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(malformed)?;
        if element.attributes.len() == 100 {
            fail!("an element has more than 100 attributes");
        }
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| match error {
            quick_xml::Error::Escape(EscapeError::UnrecognizedEntity(_, name)) => unknown_entity(&name),
            other => malformed(other),
        })?;
        element.attributes.push((attribute.key.0.into(), value.into()));
    }
    Ok(element)
}
