//! Panics as failures like any other, so that a check may use assertions.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

/// Where the last panic was, if [`silence_panics`] is in force. It may have been on another thread.
static PLACE: Mutex<Option<String>> = Mutex::new(None);

/// Runs `assertions` on a case that `subject` describes. The error is that description and the panic.
pub(crate) fn on_case<T>(subject: impl Fn() -> String, assertions: impl FnOnce() -> T) -> Result<T, String> {
    crate::fuzz::announce(&subject);
    caught(assertions).map_err(|panic| format!("{}\n{panic}", subject()))
}

/// The result of `work`, or the message of its panic.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        let place = PLACE.lock().ok().and_then(|mut place| place.take()).unwrap_or_default();
        format!("panic{place}: {}", message.unwrap_or("no message"))
    })
}

/// Has panics note their place for the report, and neither print nor abort: shrinking a case repeats its panic
/// thousands of times.
pub fn silence_panics() {
    panic::set_hook(Box::new(|info| {
        if let Ok(mut place) = PLACE.lock() {
            *place = info.location().map(|location| format!(" at {location}"));
        }
    }));
}
