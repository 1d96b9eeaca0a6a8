//! What a caller can choose.

use std::fmt;
use std::str::FromStr;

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
    /// Whether vector scans for literals and runs may pass over text before the engine sees it.
    pub prefilter: bool,
    /// The most bytes that the NFA may take.
    pub size_limit: usize,
    /// The most bytes that each lazy DFA may keep, for each thread.
    pub dfa_size_limit: usize,
    /// The most bytes that full DFA tables and generated code may take: all together, or with a forced engine each.
    pub native_size_limit: usize,
    /// Has [`Engine::Auto`] go native after scanning this many bytes, instead of when that should pay.
    pub native_after: Option<usize>,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            syntax: kleene_syntax::Options::default(),
            purpose: Purpose::Find,
            engine: Engine::Auto,
            kernel: None,
            prefilter: true,
            size_limit: 10 << 20,
            dfa_size_limit: 8 << 20,
            native_size_limit: 32 << 20,
            native_after: None,
        }
    }
}

/// Which searches a forced engine builds its automaton for at once, and so may refuse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Finding matches, and with `per_line` also matching lines.
    #[default]
    Find,
    /// Telling which patterns match.
    Set,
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

/// A name that is no [`Engine`] or [`Kernel`].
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
