//! The words on one side of the tiles, as a trie. A look-up costs their length, however many tiles there are.

use std::ops::Range;

#[derive(Default)]
struct Node {
    /// In order.
    children: Vec<(u8, u32)>,
    /// The tiles whose words begin with this node's. The first `exact` of them have no more.
    tiles: Range<usize>,
    exact: usize,
}

pub(super) struct Trie {
    /// The root is first.
    nodes: Vec<Node>,
    /// In the order of their words.
    tiles: Vec<u32>,
    is_reached: Vec<bool>,
}

impl Trie {
    /// The trie of these words, each with its tile.
    pub fn new(mut words: Vec<(&[u8], u32)>) -> Trie {
        words.sort_unstable();
        let mut nodes = vec![Node { tiles: 0..words.len(), ..Node::default() }];
        for (place, &(word, _)) in words.iter().enumerate() {
            let mut at = 0;
            for &byte in word {
                if nodes[at].children.last().is_none_or(|last| last.0 != byte) {
                    let new = nodes.len() as u32;
                    nodes[at].children.push((byte, new));
                    nodes.push(Node { tiles: place..place, ..Node::default() });
                }
                at = nodes[at].children[nodes[at].children.len() - 1].1 as usize;
                nodes[at].tiles.end = place + 1;
            }
            nodes[at].exact += 1;
        }
        Trie { nodes, tiles: words.iter().map(|word| word.1).collect(), is_reached: Vec::new() }
    }

    fn child(&self, node: &Node, byte: u8) -> Option<&Node> {
        let place = node.children.binary_search_by_key(&byte, |child| child.0).ok()?;
        Some(&self.nodes[node.children[place].1 as usize])
    }

    /// Puts in `tiles` those whose word begins `text` or begins with it.
    pub fn comparable_with(&self, text: &[u8], tiles: &mut Vec<u32>) {
        tiles.clear();
        let end = text.iter().try_fold(&self.nodes[0], |node, &byte| {
            tiles.extend_from_slice(&self.tiles[node.tiles.start..][..node.exact]);
            self.child(node, byte)
        });
        tiles.extend_from_slice(end.map_or(&[], |node| &self.tiles[node.tiles.clone()]));
    }

    /// Whether some concatenation of the words begins with `text`.
    pub fn can_begin_with(&mut self, text: &[u8], work: &mut u64) -> bool {
        let mut is_reached = std::mem::take(&mut self.is_reached);
        is_reached.clear();
        is_reached.resize(text.len() + 1, false);
        is_reached[0] = true;
        let can = (0..=text.len()).any(|start| {
            let is_start = is_reached[start];
            let follow = |node, at: usize| {
                *work += 6;
                self.child(node, text[at]).inspect(|child| is_reached[at + 1] |= child.exact > 0)
            };
            is_start && (start..text.len()).try_fold(&self.nodes[0], follow).is_some()
        });
        self.is_reached = is_reached;
        can
    }
}
