//! Directed graphs, given as the successors of each vertex.

/// Which vertices can be reached from `starts`.
pub fn reach(successors: &[Vec<u32>], starts: impl IntoIterator<Item = u32>) -> Vec<bool> {
    let (mut seen, mut stack) = (vec![false; successors.len()], Vec::from_iter(starts));
    while let Some(vertex) = stack.pop() {
        if !std::mem::replace(&mut seen[vertex as usize], true) {
            stack.extend(&successors[vertex as usize]);
        }
    }
    seen
}

/// The strongly connected components, each after all that it leads to.
pub struct Components {
    /// The vertices of each component, in order.
    pub members: Vec<Vec<u32>>,
    /// The component of each vertex.
    pub of: Vec<usize>,
    /// The place of each vertex among the members.
    pub place: Vec<usize>,
}

impl Components {
    /// Those of the graph with these successors.
    pub fn new(successors: &[Vec<u32>]) -> Components {
        Components::by(successors.len(), |vertex, index| successors[vertex].get(index).copied())
    }

    /// Tarjan's algorithm on `count` vertices, given the `successor` of a vertex that has some number of others before it.
    pub fn by(count: usize, successor: impl Fn(usize, usize) -> Option<u32>) -> Components {
        const OPEN: usize = usize::MAX;
        let mut found = Components { members: Vec::new(), of: vec![OPEN; count], place: vec![0; count] };
        // The lowest place in `open` that each vertex is known to lead to.
        let (mut low, mut open, mut path) = (vec![OPEN; count], Vec::new(), Vec::new());
        for root in 0..count {
            path.extend((low[root] == OPEN).then_some((root, 0, 0)));
            while let Some((vertex, own, next)) = path.last_mut() {
                let vertex = *vertex;
                if low[vertex] == OPEN {
                    (low[vertex], *own) = (open.len(), open.len());
                    open.push(vertex as u32);
                }
                match successor(vertex, *next).map(|target| target as usize) {
                    Some(target) if low[target] == OPEN => path.push((target, 0, 0)),
                    Some(target) => {
                        *next += 1;
                        if found.of[target] == OPEN {
                            low[vertex] = low[vertex].min(low[target]);
                        }
                    }
                    None => {
                        if low[vertex] == *own {
                            found.add(open.split_off(*own));
                        }
                        path.pop();
                    }
                }
            }
        }
        found
    }

    fn add(&mut self, mut members: Vec<u32>) {
        members.sort_unstable();
        for (place, &member) in members.iter().enumerate() {
            (self.of[member as usize], self.place[member as usize]) = (self.members.len(), place);
        }
        self.members.push(members);
    }

    /// Whether each of two vertices leads to the other.
    pub fn together(&self, a: u32, b: u32) -> bool {
        self.of[a as usize] == self.of[b as usize]
    }
}
