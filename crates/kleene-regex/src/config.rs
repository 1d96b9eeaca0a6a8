//! What a caller can choose.

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How a [`Searcher`](crate::Searcher) is built.
#[derive(Clone, Debug)]
pub struct Config {
    /// How the patterns are read.
    pub syntax: kleene_syntax::Options,
    /// Which searches a forced engine prepares for.
    pub purpose: Purpose,
    /// What runs the search.
    pub engine: Engine,
    /// The kernel that generated code must use, if it is not to be chosen.
    pub kernel: Option<Kernel>,
    /// Where [`Engine::Auto`] builds its faster engines.
    pub tiering: Tiering,
    /// Whether vector scans for literals and runs may pass over text before the engine sees it.
    pub prefilter: bool,
    /// The most bytes that the NFA may take.
    pub size_limit: usize,
    /// The most bytes that each lazy DFA may keep, for each search that is running.
    pub dfa_size_limit: usize,
    /// The most bytes that full DFA tables and generated code may take: all together, or with a forced engine each.
    pub native_size_limit: usize,
    /// For tests: has [`Engine::Auto`] build every tier once it has scanned this many bytes, instead of when that should
    /// pay. The search waits for it, so that the same calls always take the same course.
    pub native_after: Option<usize>,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            syntax: kleene_syntax::Options::default(),
            purpose: Purpose::Find,
            engine: Engine::Auto,
            kernel: None,
            tiering: Tiering::default(),
            prefilter: true,
            size_limit: 10 << 20,
            dfa_size_limit: 8 << 20,
            native_size_limit: 32 << 20,
            native_after: None,
        }
    }
}

/// Which searches a forced engine builds its automata for at once. It may only refuse the first that is named here, and
/// with `per_line` the search for lines. Any other search builds what it needs when it is first made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Finding matches.
    #[default]
    Find,
    /// Finding matches and their groups, and telling whether there is one.
    Regex,
    /// As `Regex`, and finding the match at a given place.
    Lexer,
    /// Telling which patterns match, and whether any does.
    Set,
}

/// Where [`Engine::Auto`] builds a faster engine, once searches have run for long enough to repay it.
///
/// Whatever is built in well under a millisecond, such as the table of a small DFA, is always built by the search
/// itself. This says what happens to the rest: large tables, and all native code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tiering {
    /// On a thread that is started for it and ends with it, while searches go on. A process has at most one such
    /// thread at a time.
    Background,
    /// Nowhere. No thread is started and no search is held up, but no native code is generated either.
    Brief,
    /// In the search that has earned it. No thread is started, and that one search takes milliseconds longer, or a
    /// fraction of a second for a very large DFA, and needs up to 256 KiB of stack.
    Inline,
}

/// The index in `Tiering::ALL` of the default.
static DEFAULT_TIERING: AtomicUsize = AtomicUsize::new(0);

impl Tiering {
    /// Makes this the default of every regex that is configured from now on, in the whole process. That reaches the
    /// regexes of other libraries too.
    pub fn make_default(self) {
        let index = Tiering::ALL.iter().position(|&tiering| tiering == self).expect("every variant is listed");
        DEFAULT_TIERING.store(index, Ordering::Relaxed);
    }
}

/// [`Tiering::Background`], unless [`make_default`](Tiering::make_default) has been called.
impl Default for Tiering {
    fn default() -> Tiering {
        Tiering::ALL[DEFAULT_TIERING.load(Ordering::Relaxed)]
    }
}

/// What runs a search. All engines give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts on the lazy DFA, and builds the table and then native code once that should pay.
    #[default]
    Auto,
    /// Native code for the minimal DFA.
    Jit,
    /// An interpreter for the table of the minimal DFA.
    Dfa,
    /// A DFA whose states are made when first needed, in a bounded cache.
    Lazy,
    /// A simulation of the NFA.
    Nfa,
}

/// A form of generated code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// A block of code for each state, with vector loops for states that loop.
    Branch,
    /// A table loop, with vector loops for states that mostly loop.
    Skip,
    /// Eight stretches of the text at once, with no branch on the text.
    Lanes,
}

/// A form in which generated code can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// Cranelift's intermediate representation.
    Clif,
    /// The machine's instructions.
    Asm,
}

/// A name that is no [`Engine`], [`Kernel`] or [`Tiering`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName(String);

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for UnknownName {}

macro_rules! named {
    ($type:ident, $what:literal, $($variant:ident $name:literal),+) => {
        impl $type {
            #[doc = concat!("Every ", $what, ".")]
            pub const ALL: &[$type] = &[$($type::$variant),+];
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $($type::$variant => $name),+ })
            }
        }

        impl FromStr for $type {
            type Err = UnknownName;

            fn from_str(name: &str) -> Result<$type, UnknownName> {
                match name {
                    $($name => Ok($type::$variant),)+
                    _ => Err(UnknownName(format!("unknown {} {name:?}; use one of {}", $what, [$($name),+].join(", ")))),
                }
            }
        }
    };
}

named!(Engine, "engine", Auto "auto", Jit "jit", Dfa "dfa", Lazy "lazy", Nfa "nfa");
named!(Kernel, "kernel", Branch "branch", Skip "skip", Lanes "lanes");
named!(Tiering, "way of tiering", Background "background", Brief "brief", Inline "inline");
