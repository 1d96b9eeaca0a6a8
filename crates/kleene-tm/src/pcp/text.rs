//! A list of tiles as text.

use std::fmt;
use std::str::FromStr;

use super::Problem;

/// Why a text is not a list of tiles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseError {
    /// The line, from 1.
    pub line: usize,
    /// What is wrong there.
    pub cause: String,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for ParseError {}

#[derive(Clone, PartialEq)]
enum Piece {
    Bare(String),
    Quoted(String),
    Slash,
    Space,
}

fn pieces(line: &str) -> Result<Vec<Piece>, &'static str> {
    let (mut pieces, mut characters) = (Vec::new(), line.chars());
    while let Some(c) = characters.next() {
        match (c, pieces.last_mut()) {
            ('/', _) => pieces.push(Piece::Slash),
            ('"', _) => {
                let (mut name, mut next) = (String::new(), || characters.next().ok_or("a \" is never closed"));
                loop {
                    name.push(match next()? {
                        '"' => break,
                        '\\' => next().map(|c| if c == 'n' { '\n' } else { c })?,
                        c => c,
                    });
                }
                pieces.push(Piece::Quoted(name));
            }
            (_, Some(Piece::Space)) if c.is_whitespace() => {}
            _ if c.is_whitespace() => pieces.push(Piece::Space),
            (_, Some(Piece::Bare(word))) => word.push(c),
            _ => pieces.push(Piece::Bare(c.into())),
        }
    }
    Ok(pieces)
}

/// The top and bottom of each tile on a line, without spaces at their ends.
fn tiles(line: &str) -> Result<Vec<[Vec<Piece>; 2]>, &'static str> {
    let tile = |pieces: &[Piece]| {
        let sides = pieces.split(|piece| *piece == Piece::Slash).map(|side| {
            let side = side.strip_prefix(&[Piece::Space]).unwrap_or(side);
            side.strip_suffix(&[Piece::Space]).unwrap_or(side).to_vec()
        });
        <[_; 2]>::try_from(sides.collect::<Vec<_>>()).ok()
    };
    let pieces = pieces(line)?;
    let several = || pieces.split(|piece| *piece == Piece::Space).map(tile).collect();
    tile(&pieces).map(|tile| vec![tile]).or_else(several).ok_or("a tile is TOP/BOTTOM, with one /")
}

/// Also skips blank lines and comments, which start with `#` and hold no `/`, and takes several tiles on a line.
impl FromStr for Problem {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Problem, ParseError> {
        let (mut all, mut first) = (Vec::new(), None);
        for (line, text) in (1..).zip(text.lines().map(str::trim)) {
            let error = |cause: &str| ParseError { line, cause: cause.into() };
            match text.strip_prefix("first:").filter(|_| !text.contains('/')) {
                Some(_) if first.is_some() => return Err(error("the first tile is given twice")),
                Some(number) => {
                    first = Some((line, number.trim().parse().map_err(|_| error("first: takes a tile's number"))?));
                }
                None if text.is_empty() || text.starts_with('#') && !text.contains('/') => {}
                None => all.extend(tiles(text).map_err(error)?),
            }
        }
        let is_spaced = all.iter().flatten().any(|side| side.contains(&Piece::Space));
        let symbols = |side: Vec<Piece>| -> Vec<String> {
            let symbols = |piece| match piece {
                Piece::Bare(word) if word == "ε" => vec![],
                Piece::Bare(word) if !is_spaced => word.chars().map(String::from).collect(),
                Piece::Bare(name) | Piece::Quoted(name) => vec![name],
                Piece::Slash | Piece::Space => vec![],
            };
            side.into_iter().flat_map(symbols).collect()
        };
        let problem = Problem::new(all.into_iter().map(|tile| tile.map(symbols).into()));
        let Some((line, first)) = first else { return Ok(problem) };
        let cause = format!("there is no tile {first}; the {} tiles are counted from 0", problem.len());
        problem.with_first(first).ok_or(ParseError { line, cause })
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_long = |name: &str| name.chars().nth(1).is_some();
        let is_spaced =
            self.symbols.iter().any(|name| is_long(name)) && self.tiles.iter().flatten().any(|side| side.len() > 1);
        let spell = |name: &str| {
            let is_odd =
                name.is_empty() || name == "ε" || name.contains(|c: char| "/\"".contains(c) || c.is_whitespace());
            match is_odd || is_long(name) && !is_spaced {
                true => format!("\"{}\"", name.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n")),
                false => name.to_owned(),
            }
        };
        let space = if is_spaced { " " } else { "" };
        let side = |names: Vec<&str>| match names.is_empty() {
            true => "ε".into(),
            false => names.into_iter().map(spell).collect::<Vec<_>>().join(space),
        };
        self.first.map_or(Ok(()), |first| writeln!(f, "first: {first}"))?;
        let mut tiles = (0..self.len()).map(|tile| self.tile(tile));
        tiles.try_for_each(|(top, bottom)| writeln!(f, "{}{space}/{space}{}", side(top), side(bottom)))
    }
}
