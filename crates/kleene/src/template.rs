//! Reads a replacement template such as `$1-${name}`. Every text is a valid template.

use std::ops::Range;

/// A stretch of a template.
pub(crate) enum Piece<'t> {
    /// Bytes of the template to copy. Pieces are cut beside ASCII only, so never inside a character.
    Literal(Range<usize>),
    Index(usize),
    Name(&'t str),
}

pub(crate) fn pieces(template: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at;
        let (piece, len) = match &template[start..] {
            [] => return None,
            [b'$', b'$', ..] => (Piece::Literal(start..start + 1), 2),
            [b'$', rest @ ..] => match reference(rest) {
                Some((name, len)) => (name.parse().map_or(Piece::Name(name), Piece::Index), 1 + len),
                None => (Piece::Literal(start..start + 1), 1),
            },
            text => {
                let len = text.iter().position(|&byte| byte == b'$').unwrap_or(text.len());
                (Piece::Literal(start..start + len), len)
            }
        };
        at += len;
        Some(piece)
    })
}

/// The group named by the text after a `$`, and how many bytes name it.
fn reference(text: &[u8]) -> Option<(&str, usize)> {
    if let [b'{', inner @ ..] = text {
        let len = memchr::memchr(b'}', inner)?;
        return Some((str::from_utf8(&inner[..len]).ok()?, len + 2));
    }
    let len = text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    (len > 0).then_some((str::from_utf8(&text[..len]).ok()?, len))
}
