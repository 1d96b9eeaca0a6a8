//! One kernel with nothing around it, so that a test knows what it has run.

use kleene_automata::search::Cursor;
use kleene_jit::Lanes;

use super::kernels::Native;
use super::window::Window;
use crate::engine::automaton::Stretch;

pub(crate) enum Alone {
    Scan(Box<Native>),
    Lanes(Window, Box<Lanes>),
}

impl Alone {
    /// The `lanes` if there are any, and else the scan kernel.
    pub fn new(native: Native, lanes: Option<Lanes>) -> Alone {
        lanes.map_or_else(|| Alone::Scan(native.into()), |lanes| Alone::Lanes(Window::new(&lanes), lanes.into()))
    }

    /// Calls the kernel once. The cursor stays where it is if the kernel cannot go on from there.
    pub fn advance(&mut self, cursor: &mut Cursor, Stretch { text, limit, mask, hits, want }: Stretch) {
        match self {
            Alone::Scan(native) => native.scan.run(cursor, &text[..limit], mask, hits, want),
            Alone::Lanes(window, lanes) => drop(window.run(lanes, cursor, text, limit, hits)),
        }
    }
}
