//! Every expression up to a size, by number.
//!
//! A shape is a tree of four kinds of leaf, three unary operators and two binary ones, and its size is its number of
//! nodes. Each is read in two ways, so that both notations get the operators that only they have.

use kleene::automata::Term;

/// What the two readings are made of, for people.
pub const TEXTBOOK: &str = "a b ε ∅ * ⁺ ¬ concatenation union";
pub const RUST: &str = r"a b (?:) (?-u:\b) * + *? concatenation |";

const LEAVES: u64 = 4;
const UNARY: u64 = 3;
const BINARY: u64 = 2;

pub enum Shape {
    Leaf(usize),
    Unary(usize, Box<Shape>),
    Binary(usize, Box<Shape>, Box<Shape>),
}

/// The shapes of up to some size, the smaller first.
pub struct Shapes {
    /// How many there are of each size.
    counts: Vec<u64>,
}

impl Shapes {
    pub fn up_to(size: usize) -> Shapes {
        let mut counts = vec![0, LEAVES];
        for size in 2..=size {
            let pairs: u64 = (1..size - 1).map(|left| counts[left] * counts[size - 1 - left]).sum();
            counts.push(UNARY * counts[size - 1] + BINARY * pairs);
        }
        Shapes { counts }
    }

    pub fn count(&self) -> u64 {
        self.counts.iter().sum()
    }

    pub fn get(&self, mut number: u64) -> Shape {
        let size = place(&mut number, self.counts.iter().copied());
        self.of_size(size, number)
    }

    fn of_size(&self, size: usize, mut number: u64) -> Shape {
        if size == 1 {
            return Shape::Leaf(number as usize);
        }
        let pairs = (1..size - 1).map(|left| BINARY * self.counts[left] * self.counts[size - 1 - left]);
        let part = |size, number| Box::new(self.of_size(size, number));
        match place(&mut number, [UNARY * self.counts[size - 1]].into_iter().chain(pairs)) {
            0 => Shape::Unary((number % UNARY) as usize, part(size - 1, number / UNARY)),
            left => {
                let (operator, pair, lefts) = ((number % BINARY) as usize, number / BINARY, self.counts[left]);
                Shape::Binary(operator, part(left, pair % lefts), part(size - 1 - left, pair / lefts))
            }
        }
    }
}

/// Which of some runs of these `lengths` holds `number`, which becomes its place in that run.
fn place(number: &mut u64, mut lengths: impl Iterator<Item = u64>) -> usize {
    let holds = |length| number.checked_sub(length).map(|later| *number = later).is_none();
    lengths.position(holds).expect("the number is that of a shape")
}

impl Shape {
    pub fn textbook(&self) -> Term {
        match self {
            Shape::Leaf(0) => Term::Letter('a'.into()),
            Shape::Leaf(1) => Term::Letter('b'.into()),
            Shape::Leaf(2) => Term::Epsilon,
            Shape::Leaf(_) => Term::Nothing,
            Shape::Unary(operator, sub) => [Term::Star, Term::Plus, Term::Complement][*operator](sub.textbook().into()),
            Shape::Binary(operator, left, right) => {
                [Term::Concat, Term::Union][*operator](vec![left.textbook(), right.textbook()])
            }
        }
    }

    /// Its parentheses are groups, which keeps the parser from simplifying through them.
    pub fn rust(&self) -> String {
        let within = |sub: &Shape, loosest: usize| {
            let binding = match sub {
                Shape::Leaf(_) => 0,
                Shape::Unary(..) => 1,
                Shape::Binary(operator, ..) => 2 + operator,
            };
            if binding > loosest { format!("({})", sub.rust()) } else { sub.rust() }
        };
        match self {
            Shape::Leaf(leaf) => ["a", "b", "(?:)", r"(?-u:\b)"][*leaf].into(),
            Shape::Unary(operator, sub) => within(sub, 0) + ["*", "+", "*?"][*operator],
            Shape::Binary(operator, left, right) => {
                within(left, 2 + operator) + ["", "|"][*operator] + &within(right, 1 + operator)
            }
        }
    }
}

#[test]
fn no_expression_comes_twice() {
    use std::collections::HashSet;

    let shapes = Shapes::up_to(5);
    let all = || (0..shapes.count()).map(|number| shapes.get(number));
    assert_eq!(all().map(|shape| shape.rust()).collect::<HashSet<_>>().len(), 4 + 12 + 68 + 396 + 2564);
    assert_eq!(all().map(|shape| shape.textbook()).collect::<HashSet<_>>().len() as u64, shapes.count());
    assert!(all().map(|shape| shape.textbook().size()).is_sorted());
    assert_eq!(Shapes::up_to(8).count(), 1_012_416);
}
