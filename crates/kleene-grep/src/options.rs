//! How inputs are read and what is printed about them.

/// Everything about a search but its patterns and its paths.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// What is printed for each file.
    pub mode: Mode,
    /// Print nothing and stop at the first success. [`Mode::Json`] still prints its summary.
    pub quiet: bool,
    /// Stop each file after this many selected lines.
    pub max_count: Option<u64>,
    /// The unselected lines to print.
    pub context: Context,
    /// What a NUL byte means.
    pub binary: Binary,
    /// How bytes become UTF-8.
    pub decoding: Decoding,
    /// Whether large files are mapped into memory.
    pub mapping: Mapping,
    /// When results are written.
    pub buffering: Buffering,
    /// The most threads to use; 0 means one for each core.
    pub threads: usize,
    /// The look of the results.
    pub style: Style,
}

/// What is printed for each file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// The selected lines.
    #[default]
    Lines,
    /// The selected lines as JSON objects.
    Json,
    /// The number of selected lines.
    Count,
    /// The number of matches.
    CountMatches,
    /// Its path, if a line is selected.
    FilesWithMatches,
    /// Its path, if no line is selected.
    FilesWithoutMatch,
}

/// The unselected lines to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    /// Those near a selected line.
    Around {
        /// How many before it.
        before: usize,
        /// How many after it.
        after: usize,
    },
    /// All of them.
    All,
}

impl Context {
    pub(crate) const NONE: Context = Context::Around { before: 0, after: 0 };

    /// Whether printed lines come in groups with a separator between them.
    pub(crate) fn has_groups(self) -> bool {
        self != Context::NONE && self != Context::All
    }
}

impl Default for Context {
    fn default() -> Context {
        Context::NONE
    }
}

/// What a NUL byte means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Binary {
    /// It ends the search of a file found in a directory. Named files are as in [`Binary::Search`].
    #[default]
    Skip,
    /// The file is searched, but a notice stands for its lines.
    Search,
    /// Nothing: it is text.
    Text,
}

/// How bytes become UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decoding {
    /// By the byte-order mark; without one they are searched as they are.
    #[default]
    Auto,
    /// Not at all: even a byte-order mark is searched.
    Raw,
    /// From this encoding, unless a UTF-16 byte-order mark says otherwise.
    From(&'static encoding_rs::Encoding),
}

/// Whether large files are mapped into memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mapping {
    /// Where a short trial shows it to be cheaper than reading.
    #[default]
    Auto,
    /// Wherever possible.
    Always,
    /// Never.
    Never,
}

/// When results are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Buffering {
    /// In large pieces, and whenever the input may keep the search waiting.
    #[default]
    Auto,
    /// As soon as they are known.
    Line,
    /// In large pieces only.
    Block,
}

/// The look of the results.
#[derive(Clone, Debug)]
pub struct Style {
    /// Show the path of the file.
    pub path: bool,
    /// Show the path once above a file's lines, not on each.
    pub heading: bool,
    /// End paths with a NUL byte.
    pub null: bool,
    /// Show line numbers, from 1.
    pub line_number: bool,
    /// Show the byte column of the first match, from 1.
    pub column: bool,
    /// Show the offset in the file, from 0.
    pub byte_offset: bool,
    /// Use ANSI colours.
    pub color: bool,
    /// Print each match on its own, without the rest of its line.
    pub only_matching: bool,
    /// Print a line once for each of its matches.
    pub per_match: bool,
    /// Drop the blanks that start a line.
    pub trim: bool,
    /// Print counts of zero too.
    pub include_zero: bool,
    /// Print a notice for a line of more bytes than this.
    pub max_columns: Option<usize>,
    /// Print this for each match, with `$1` and `${name}` standing for groups.
    pub replacement: Option<Vec<u8>>,
    /// The line between groups of context.
    pub context_separator: Option<Vec<u8>>,
    /// What follows the path and each number on a selected line.
    pub match_field_separator: Vec<u8>,
    /// What follows the path and each number on a context line.
    pub context_field_separator: Vec<u8>,
}

impl Default for Style {
    fn default() -> Style {
        Style {
            path: false,
            heading: false,
            null: false,
            line_number: false,
            column: false,
            byte_offset: false,
            color: false,
            only_matching: false,
            per_match: false,
            trim: false,
            include_zero: false,
            max_columns: None,
            replacement: None,
            context_separator: Some(b"--".to_vec()),
            match_field_separator: b":".to_vec(),
            context_field_separator: b"-".to_vec(),
        }
    }
}

impl Options {
    /// Whether lines are printed, as text or as JSON.
    pub(crate) fn prints_lines(&self) -> bool {
        !self.quiet && matches!(self.mode, Mode::Lines | Mode::Json)
    }

    /// Whether lines are printed as text.
    pub(crate) fn prints_text(&self) -> bool {
        !self.quiet && self.mode == Mode::Lines
    }

    /// Whether the numbers of lines must be known.
    pub(crate) fn numbers_lines(&self) -> bool {
        self.prints_lines() && self.style.line_number
    }
}
