//! Replacing matches.

use std::borrow::Cow;

use super::{Buffer, Captures, Match, Regex, Text, append, raw};

/// Replacing. Each method borrows the haystack back unchanged if nothing matches.
impl Regex {
    /// Replaces the first match.
    ///
    /// `rep` is a template (see [`Captures::expand`]), a [`NoExpand`] text, or a function of the match's [`Captures`].
    #[doc = example!(r#"
assert_eq!(Regex::new(r"(\w+)\.jpeg")?.replace("a.jpeg b.jpeg", "$1.jpg"), "a.jpg b.jpeg");
"#, r#"
assert_eq!(*Regex::new(r"(?-u)\xFF(.)")?.replace(b"a\xFFb", b"<$1>"), *b"a<b>");
"#)]
    #[inline]
    pub fn replace<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 1, rep)
    }

    /// Replaces every match of [`find_iter`](Self::find_iter).
    #[doc = example!(r#"
let camel = Regex::new("_([a-z])")?.replace_all("max_line_width", |groups: &Captures| groups[1].to_uppercase());
assert_eq!(camel, "maxLineWidth");
"#)]
    #[inline]
    pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 0, rep)
    }

    /// Replaces the first `limit` matches, or all of them if `limit` is 0.
    #[doc = example!(r#"
assert_eq!(Regex::new(r"\d")?.replacen("4921 7730", 4, "*"), "**** 7730");
"#)]
    pub fn replacen<'h, R: Replacer>(&self, haystack: &'h Text, limit: usize, mut rep: R) -> Cow<'h, Text> {
        let mut output = Output { haystack, copied: 0, buffer: None };
        // A single match is found directly, as an iterator may search ahead of what it has given out.
        if let Some(text) = rep.no_expansion() {
            let put = |found| append(output.skip(found), &text);
            match limit {
                0 => self.find_iter(haystack).for_each(put),
                1 => self.find(haystack).into_iter().for_each(put),
                _ => self.find_iter(haystack).take(limit).for_each(put),
            }
        } else if limit == 1 {
            if let Some(captures) = self.captures(haystack) {
                rep.replace_append(&captures, output.skip(captures.get_match()));
            }
        } else {
            let mut matches = self.find_iter(haystack);
            let mut captures = self.captures_of(haystack, self.new_slots());
            for _ in 0..if limit == 0 { usize::MAX } else { limit } {
                let Some(found) = matches.next_into(&mut captures.slots) else { break };
                rep.replace_append(&captures, output.skip(found));
            }
        }
        output.finish()
    }
}

/// The text between two matches is copied in one fixed piece if it is no longer than this.
const SHORT_GAP_BYTES: usize = 32;

/// A copy of a haystack in the making, which is allocated at the first match.
struct Output<'h> {
    haystack: &'h Text,
    copied: usize,
    buffer: Option<Buffer>,
}

impl<'h> Output<'h> {
    /// Copies the text up to `found` and passes over it. The replacement goes on the end of the buffer returned.
    #[inline]
    fn skip(&mut self, found: Match<'_>) -> &mut Buffer {
        let buffer = self.buffer.get_or_insert_with(|| Buffer::with_capacity(self.haystack.len() + SHORT_GAP_BYTES));
        let (kept, gap) = (buffer.len(), found.start - self.copied);
        // Copying too much and cutting it off takes neither a call nor a branch on the length, which would mispredict.
        match self.haystack.get(self.copied..self.copied + SHORT_GAP_BYTES) {
            Some(more) if gap <= SHORT_GAP_BYTES => {
                append(buffer, more);
                buffer.truncate(kept + gap);
            }
            _ => append(buffer, &self.haystack[self.copied..found.start]),
        }
        self.copied = found.end;
        buffer
    }

    #[inline]
    fn finish(self) -> Cow<'h, Text> {
        let Some(mut buffer) = self.buffer else { return Cow::Borrowed(self.haystack) };
        append(&mut buffer, &self.haystack[self.copied..]);
        Cow::Owned(buffer)
    }
}

/// What [`Regex::replace`] puts in place of a match: a template, a [`NoExpand`] text, a closure, or a type of yours.
#[doc = example!(r#"
struct Numbered(u32);

impl Replacer for Numbered {
    fn replace_append(&mut self, _: &Captures<'_>, dst: &mut String) {
        self.0 += 1;
        dst.push_str(&format!("[{}]", self.0));
    }
}

let (mark, mut notes) = (Regex::new(r"\*")?, Numbered(0));
assert_eq!(mark.replace_all("this* and that*", notes.by_ref()), "this[1] and that[2]");
assert_eq!(mark.replace_all("more*", notes), "more[3]");
"#)]
pub trait Replacer {
    /// Appends the replacement for the match `caps` to `dst`.
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Buffer);

    /// The replacement, if it is the same for every match. The search then spares itself finding the groups.
    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        None
    }

    /// Lends this replacer to one call, so that it can be used again afterwards.
    fn by_ref(&mut self) -> ReplacerRef<'_, Self> {
        ReplacerRef(self)
    }
}

/// The methods of a [`Replacer`] that is a template: any type that can be sliced to `Text`.
macro_rules! template_methods {
    () => {
        #[inline]
        fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Buffer) {
            caps.expand(&self[..], dst);
        }

        #[inline]
        fn no_expansion(&mut self) -> Option<std::borrow::Cow<'_, Text>> {
            memchr::memchr(b'$', raw(&self[..])).is_none().then(|| self[..].into())
        }
    };
}
pub(crate) use template_methods;

impl Replacer for &Text {
    template_methods!();
}

impl Replacer for Buffer {
    template_methods!();
}

impl Replacer for &Buffer {
    template_methods!();
}

impl Replacer for Cow<'_, Text> {
    template_methods!();
}

impl Replacer for &Cow<'_, Text> {
    template_methods!();
}

impl<F, T> Replacer for F
where
    F: FnMut(&Captures<'_>) -> T,
    T: AsRef<Text>,
{
    #[inline]
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Buffer) {
        append(dst, self(caps).as_ref());
    }
}

/// A borrowed [`Replacer`], from [`Replacer::by_ref`].
#[derive(Debug)]
pub struct ReplacerRef<'a, R: ?Sized>(&'a mut R);

impl<R: Replacer + ?Sized> Replacer for ReplacerRef<'_, R> {
    #[inline]
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Buffer) {
        R::replace_append(self.0, caps, dst);
    }

    #[inline]
    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        R::no_expansion(self.0)
    }
}

/// A replacement that is inserted as it stands, with no meaning given to `$`.
#[doc = example!(r#"
assert_eq!(Regex::new("~")?.replace("~/bin", NoExpand("$HOME")), "$HOME/bin");
"#)]
#[derive(Clone, Debug)]
pub struct NoExpand<'s>(pub &'s Text);

impl Replacer for NoExpand<'_> {
    #[inline]
    fn replace_append(&mut self, _: &Captures<'_>, dst: &mut Buffer) {
        append(dst, self.0);
    }

    #[inline]
    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        Some(self.0.into())
    }
}
