//! A solver in another program, which answers lines of JSON. docs/solver-protocol.md specifies them.

mod answer;
mod declarations;
mod memory;
mod problem;
#[cfg_attr(not(unix), path = "no_process.rs")]
mod process;
mod processes;
mod program;
mod protocol;
#[cfg(unix)]
mod spinner;
mod timings;
mod trial;

pub use memory::Budget;
pub use program::{Program, SolverCommand};
pub use timings::Timings;
pub use trial::try_out;

/// Why a call has no answer.
#[derive(Clone, Debug)]
pub enum Fault {
    Cancelled,
    Failed(String),
}

impl std::fmt::Display for Fault {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Cancelled => out.write_str("interrupted"),
            Self::Failed(cause) => out.write_str(cause),
        }
    }
}

/// Says whether the caller has stopped waiting.
type IsCancelled<'a> = &'a dyn Fn() -> bool;

/// What these locks guard stays whole if their holder panics.
fn locked<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

fn cores() -> usize {
    static CORES: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}
