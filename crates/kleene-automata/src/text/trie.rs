//! A class of characters as an acyclic automaton over UTF-8 bytes.

use kleene_syntax::{ByteSet, Class, ClassBytes};
use rustc_hash::FxHashMap;

/// The ways out of a node: bytes, and the node they lead to.
type Edges = Vec<(ByteSet, usize)>;

/// The minimal automaton of a class. Node 0 is the end of the character, the last node is its start, and every edge
/// leads to an earlier node.
#[derive(Default)]
pub(crate) struct Utf8Trie {
    nodes: Vec<Edges>,
    numbers: FxHashMap<Edges, usize>,
}

impl Utf8Trie {
    pub fn new(class: &Class) -> Utf8Trie {
        let mut sequences = Vec::new();
        class.for_each_utf8(|sequence| sequences.push(sequence.to_vec()));
        let mut trie = Utf8Trie::default();
        trie.node(&sequences, 0);
        trie
    }

    /// The edges of nodes 1, 2, and so on.
    pub fn nodes(&self) -> &[Edges] {
        &self.nodes
    }

    /// The node for what is left of `sequences`, which agree on their first `depth` ranges.
    fn node(&mut self, sequences: &[Vec<(u8, u8)>], depth: usize) -> usize {
        if sequences.first().is_some_and(|sequence| sequence.len() == depth) {
            return 0;
        }
        let mut edges = Edges::new();
        for group in sequences.chunk_by(|a, b| a[depth] == b[depth]) {
            let (first, last) = group[0][depth];
            let (bytes, target) = (ByteSet::range(first, last), self.node(group, depth + 1));
            match edges.iter_mut().find(|edge| edge.1 == target) {
                Some(edge) => edge.0 |= bytes,
                None => edges.push((bytes, target)),
            }
        }
        *self.numbers.entry(edges).or_insert_with_key(|edges| {
            self.nodes.push(edges.clone());
            self.nodes.len()
        })
    }
}
