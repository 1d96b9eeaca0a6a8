//! One kernel with nothing around it, so that a test knows what it has run.

use kleene_automata::search::Cursor;

use super::Native;
use super::trace::Window;
use crate::Kernel;
use crate::engines::{Dense, Stretch};
use crate::plan::Plan;

pub(crate) struct Alone {
    native: Native,
    /// Only for the lanes.
    window: Option<Box<Window>>,
}

impl Alone {
    /// Compiles `dense` as a search that forces `kernel` would, or says why that cannot be done.
    pub fn build(plan: &Plan, dense: &Dense, kernel: Kernel) -> Result<Alone, String> {
        let mut plan = plan.fresh();
        plan.config.kernel = Some(kernel);
        let native = Native::build(&plan, dense)?;
        Ok(Alone { native, window: (kernel == Kernel::Lanes).then(Window::new) })
    }

    /// Calls the kernel once. The cursor stays where it is if the kernel cannot go on from there.
    pub fn advance(&mut self, cursor: &mut Cursor, Stretch { text, limit, mask, hits, want }: Stretch) {
        match (&mut self.window, self.native.lanes.get()) {
            (None, _) => self.native.scan.run(cursor, &text[..limit], mask, hits, want),
            (Some(window), Some(Ok(lanes))) => drop(window.run(lanes, cursor, text, limit, hits)),
            (Some(_), _) => {}
        }
    }
}
