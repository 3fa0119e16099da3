//! Which part of a run a panic came from. Calling a part costs nothing more until it does panic.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Culprit {
    Problem,
    Order,
    Scheme,
}

/// What a part did, in words that follow its name.
#[derive(Debug)]
pub struct PartFault {
    pub culprit: Culprit,
    pub words: String,
}

thread_local! {
    /// The innermost part that the panic under way has left.
    static UNWOUND: Cell<Option<Culprit>> = const { Cell::new(None) };
}

/// A part that is being called. It is blamed if this is dropped before it is cleared.
pub struct Suspect(pub Culprit);

impl Suspect {
    #[inline(always)]
    pub fn clear(self) {
        std::mem::forget(self);
    }
}

impl Drop for Suspect {
    #[cold]
    fn drop(&mut self) {
        UNWOUND.set(UNWOUND.get().or(Some(self.0)));
    }
}

#[inline(always)]
pub fn calling<T>(part: Culprit, call: impl FnOnce() -> T) -> T {
    let suspect = Suspect(part);
    let result = call();
    suspect.clear();
    result
}

/// Does `work`. A panic that left no other part is the problem's.
#[inline(always)]
pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T, PartFault> {
    catch_unwind(AssertUnwindSafe(work)).map_err(PartFault::of)
}

impl PartFault {
    #[cold]
    fn of(panic: Box<dyn Any + Send>) -> Self {
        let culprit = UNWOUND.take().unwrap_or(Culprit::Problem);
        let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        let words = text.map_or_else(|| "panicked".to_owned(), |text| format!("panicked: {text}"));
        panic.downcast().map_or(Self { culprit, words }, |raised| *raised)
    }

    /// Leaves a part that would never return, or hands a fault on from another thread.
    #[cold]
    pub fn raise(self) -> ! {
        resume_unwind(Box::new(self))
    }
}
