//! A run as the writers see it: which nodes and edges of a [`crate::graph::Graph`] are lit, and when.

/// What a still picture shows of a run.
#[derive(Debug)]
pub struct Trail {
    pub lit: Lit,
    /// The nodes at which it ends.
    pub ends: Vec<usize>,
    /// The input and the verdict in one line.
    pub caption: String,
    /// Which run it is, or that it is cut short.
    pub note: Option<String>,
}

/// A whole run of a finite machine.
#[derive(Debug)]
pub struct Playback {
    /// The rows of cells under the diagram, such as the input and the output.
    pub strips: Vec<Strip>,
    /// At least one.
    pub frames: Vec<Frame>,
    pub trail: Trail,
    /// Whether the run succeeded.
    pub success: bool,
    /// How it ended, in a few words.
    pub verdict: String,
}

#[derive(Debug)]
pub struct Strip {
    pub name: &'static str,
    pub cells: Vec<String>,
    /// Whether the cells are being written, so that those from the head on are not there yet.
    pub written: bool,
}

/// One moment of a run.
#[derive(Debug)]
pub struct Frame {
    /// The current nodes and the edges just taken.
    pub lit: Lit,
    /// For each strip, how many cells lie behind its head.
    pub heads: Vec<usize>,
}

/// Indices of nodes and edges, each list sorted and free of repeats.
#[derive(Debug, Default)]
pub struct Lit {
    pub nodes: Vec<usize>,
    pub edges: Vec<usize>,
}

impl Lit {
    pub fn new(nodes: impl IntoIterator<Item = usize>, edges: impl IntoIterator<Item = usize>) -> Lit {
        let set = |mut list: Vec<usize>| {
            list.sort_unstable();
            list.dedup();
            list
        };
        Lit { nodes: set(nodes.into_iter().collect()), edges: set(edges.into_iter().collect()) }
    }

    /// Everything that is lit at some time.
    pub fn ever(frames: &[Frame]) -> Lit {
        let lit = || frames.iter().map(|frame| &frame.lit);
        Lit::new(lit().flat_map(|lit| &lit.nodes).copied(), lit().flat_map(|lit| &lit.edges).copied())
    }
}
