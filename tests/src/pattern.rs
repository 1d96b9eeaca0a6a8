//! Random patterns.
//!
//! A pattern is either a free tree over all the syntax, or one of the shapes that people write and that planners look
//! for. Letters come from a small alphabet, so that parts of a pattern overlap and compete.

use crate::Choices;

/// Letters of each encoded length, and some whose cases differ in length (`k` and the Kelvin sign, `s` and `ſ`).
const LETTERS: &[&str] = &[
    "a",
    "b",
    "c",
    "a",
    "b",
    "x",
    "k",
    "s",
    "A",
    "Z",
    "0",
    "7",
    "_",
    r"\x20",
    "-",
    r"\.",
    "@",
    "é",
    "ß",
    "я",
    "Σ",
    "ſ",
    "中",
    r"\u{212A}",
    "😀",
    r"\n",
    r"\r",
    r"\t",
    r"\x00",
];
const ASCII_CLASSES: &[&str] = &[
    "[ab]",
    "[a-c]",
    "[a-z]",
    "[A-Z]",
    "[0-9]",
    "[A-Za-z]",
    "[a-f0-9]",
    r"[\x20\t]",
    "[[:alpha:]]",
    "[[:punct:]]",
    r"(?-u:\w)",
    r"(?-u:\d)",
    r"(?-u:\s)",
    "[a-z&&[^b]]",
    "[a-x--c-k]",
    "[a-c~~b-x]",
    r"[\x00-\x7F]",
];
/// Classes that follow the `u` flag.
const OPEN_CLASSES: &[&str] =
    &[".", r"\w", r"\d", r"\s", r"\W", r"\D", r"\S", "[^a]", "[^a-z]", r"[^\n]", r"[^\s@]", "(?s:.)", "[a&&b]"];
const UNICODE_CLASSES: &[&str] = &[
    "[а-я]",
    "[aé中😀]",
    "[^é]",
    r"\pL",
    r"\p{Lu}",
    r"\p{Greek}",
    r"\P{Cyrillic}",
    r"\p{Han}",
    r"\pN",
    r"[\x7F-\u{800}]",
    r"[\u{D7FF}-\u{E000}]",
    r"[\u{FFFF}-\u{10FFFF}]",
];
/// Atoms that can match a part of a character, or no UTF-8 at all.
const BYTE_ATOMS: &[&str] = &[
    r"(?-u:\xFF)",
    r"(?-u:\xC3)",
    r"(?-u:\xA9)",
    r"(?-u:[\x80-\xFF])",
    r"(?-u:[\x80-\xBF])",
    "(?-u:.)",
    "(?s-u:.)",
    "(?-u:[^a])",
    r"(?-u:\W)",
];
const ASSERTIONS: &[&str] = &[
    "^",
    "$",
    r"\b",
    r"\B",
    r"\A",
    r"\z",
    "(?m:^)",
    "(?m:$)",
    "(?mR:^)",
    "(?mR:$)",
    r"\<",
    r"\>",
    r"\b{start-half}",
    r"\b{end-half}",
    r"(?-u:\b)",
    r"(?-u:\B)",
    r"(?-u:\b{start})",
    r"(?-u:\b{end})",
    r"(?-u:\b{start-half})",
    r"(?-u:\b{end-half})",
];
const FLAGS: &[&str] = &["i", "m", "s", "U", "R", "x", "-i", "u", "im-s"];

/// Writes patterns. Group names stay distinct within one writer.
pub(crate) struct Patterns<'c, C> {
    choices: &'c mut C,
    /// Whether a pattern may match bytes that are not UTF-8.
    bytes: bool,
    /// Whether to keep to ASCII letters and classes, whose small DFAs suit every kernel.
    plain: bool,
    names: usize,
}

impl<'c, C: Choices> Patterns<'c, C> {
    pub(crate) fn new(choices: &'c mut C, bytes: bool) -> Self {
        Patterns { plain: !choices.one_in(2), choices, bytes, names: 0 }
    }

    /// A pattern with up to `depth` levels of operators. Now and then it is invalid.
    pub(crate) fn pattern(&mut self, depth: usize) -> String {
        let body = match self.choices.below(16) {
            0..=5 => self.tree(depth),
            6 => self.word(),
            7 => self.words(),
            8 => self.several(1, 3, "", Self::run),
            9 => self.word() + &self.tree(1),
            10 => self.run() + &self.word(),
            11 => format!("({}){}({})", self.run(), self.word(), self.run()),
            12 => format!("(?:{}){}", self.words(), self.run()),
            13 => self.bounded_run(),
            14 => self.overshooting(),
            _ => self.several(2, 4, "", |this| format!("({}){}", this.run(), this.letter())),
        };
        match self.choices.below(100) {
            0..80 => body,
            80..88 => format!("{}(?:{body}){}", self.choices.pick(ASSERTIONS), self.choices.pick(ASSERTIONS)),
            88..91 => format!(r"\b(?:{body})\b"),
            91..94 => format!("^(?:{body})"),
            94..96 => format!("(?:{body})$"),
            96..99 => format!("(?{}){body}", self.choices.pick(FLAGS)),
            _ => {
                body + self.choices.pick(&["(", ")", "[", r"\", "{2,1}", r"\141", r"\p{Nope}", "(?=a)", r"(?-u:\xFF)"])
            }
        }
    }

    fn tree(&mut self, depth: usize) -> String {
        let Some(below) = depth.checked_sub(1) else { return self.atom() };
        match self.choices.below(16) {
            0 => self.atom(),
            1..=5 => self.several(2, 4, "", |this| this.tree(below)),
            6..=8 => format!("(?:{})", self.several(2, 3, "|", |this| this.tree(below))),
            9..=11 => self.group(below) + &self.repetition(),
            12 => self.group(below),
            13 => self.run(),
            14 => format!("(?{}:{})", self.choices.pick(FLAGS), self.tree(below)),
            _ => self.nullable_loop(below),
        }
    }

    fn atom(&mut self) -> String {
        match self.choices.below(16) {
            0..=5 => self.letter().to_owned(),
            6..=9 => self.class().to_owned(),
            10 | 11 => self.word(),
            12 => self.run(),
            13 | 14 => self.choices.pick(ASSERTIONS).to_owned(),
            _ => self.choices.pick(&["(?:)", "()", "(?: )"]).to_owned(),
        }
    }

    fn group(&mut self, depth: usize) -> String {
        self.names += 1;
        let open = match self.choices.below(6) {
            0 | 1 => "(?:".to_owned(),
            2..=4 => "(".to_owned(),
            _ => format!("(?{}<n{}>", self.choices.pick(&["", "P"]), self.names),
        };
        format!("{open}{})", self.tree(depth))
    }

    /// A loop whose body can match nothing, where the order of preference is hardest to keep.
    fn nullable_loop(&mut self, depth: usize) -> String {
        let inner = self.group(depth);
        let body = match self.choices.below(5) {
            0 => format!("{inner}*"),
            1 => format!("|{inner}"),
            2 => format!("{inner}|"),
            3 => format!("{inner}*?{}?", self.letter()),
            _ => format!("{}|{inner}", self.choices.pick(ASSERTIONS)),
        };
        format!("({body}){}", self.repetition())
    }

    fn repetition(&mut self) -> String {
        let low = self.choices.below(4);
        let operator = match self.choices.below(9) {
            0 | 1 => "+".to_owned(),
            2 | 3 => "*".to_owned(),
            4 | 5 => "?".to_owned(),
            6 => format!("{{{low}}}"),
            7 => format!("{{{low},}}"),
            _ => format!("{{{low},{}}}", low + self.choices.below(3)),
        };
        if self.choices.one_in(4) { operator + "?" } else { operator }
    }

    /// A class that repeats at least once, perhaps as a whole word or the start or end of one.
    fn bounded_run(&mut self) -> String {
        let (class, low) = (self.class(), self.choices.pick(&[1, 1, 1, 2, 3, 5, 31, 33, 70]));
        let high = self.choices.pick(&[None, None, Some(0), Some(1), Some(4)]).map(|more| (low + more).to_string());
        let before = self.choices.pick(&["", "", "", r"\b", r"(?-u:\b)", r"\<", r"\b{start-half}"]);
        let after = self.choices.pick(&["", "", "", r"\b", r"(?-u:\b)", r"\>", r"\b{end-half}"]);
        format!("{before}{class}{{{low},{}}}{after}", high.unwrap_or_default())
    }

    /// A first choice that can read far before it fails, and a second that then matches at once.
    fn overshooting(&mut self) -> String {
        let class = self.class();
        let second = if self.choices.one_in(2) { class.to_owned() } else { self.atom() };
        format!("{}{class}*{}|{second}", self.choices.pick(&["", "", "a"]), self.word())
    }

    /// A repeated class.
    fn run(&mut self) -> String {
        if self.choices.one_in(6) {
            let low = self.choices.pick(&[3, 4, 8, 15, 17]);
            return format!("{}{{{low},{}}}", self.choices.pick(ASCII_CLASSES), low + self.choices.below(6));
        }
        self.class().to_owned() + &self.repetition()
    }

    fn class(&mut self) -> &'static str {
        match self.choices.below(if self.plain { 5 } else { 12 }) {
            0..=3 => self.choices.pick(ASCII_CLASSES),
            4 if self.plain => self.choices.pick(&[".", "[^a]", r"[^\n]", r"\s"]),
            8 | 9 => self.choices.pick(UNICODE_CLASSES),
            10 | 11 if self.bytes => self.choices.pick(BYTE_ATOMS),
            _ => self.choices.pick(OPEN_CLASSES),
        }
    }

    fn letter(&mut self) -> &'static str {
        let reach = self.choices.pick(&[5, 17, if self.plain { 17 } else { LETTERS.len() }]);
        self.choices.pick(&LETTERS[..reach])
    }

    fn word(&mut self) -> String {
        let longest = self.choices.pick(&[3, 3, 5, 5, 9, 9, 9, 36]);
        self.several(1, longest, "", |this| this.letter().to_owned())
    }

    /// An alternation of literals, sometimes of more than a vector prefilter takes.
    fn words(&mut self) -> String {
        let most = self.choices.pick(&[3, 3, 3, 6, 6, 12, 12, 90]);
        self.several(2, most, "|", |this| {
            this.several(1 + usize::from(most > 3), 6, "", |this| this.letter().to_owned())
        })
    }

    fn several(&mut self, low: usize, high: usize, between: &str, mut part: impl FnMut(&mut Self) -> String) -> String {
        (0..self.choices.between(low, high)).map(|_| part(self)).collect::<Vec<_>>().join(between)
    }
}
