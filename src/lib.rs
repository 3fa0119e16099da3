//! A deterministic simulator of parallel branch-and-bound on the MEIKO Computing Surface.
//!
//! It runs a real solver on a modelled machine, and charges simulated time for the work and for every message. Four
//! things meet in a run: a problem, an order of search, a scheme for sharing the work, and a machine. We bundle some of
//! each, and you may bring any of them. This guide follows the four programs in the package's `examples` folder.
//!
//! # A first run
//!
//! Open an [`Instance`], describe the run in a [`Spec`], and [`run()`] it:
//!
//! ```
//! use meiko::search::Strategy;
//! use meiko::{Instance, Spec, Status};
//! use std::time::Duration;
//!
//! let nug10 = Instance::open("nug10")?;
//! let spec = Spec::default().with_strategy(Strategy::EagerBefs).with_latency(Duration::from_millis(1));
//! let one = meiko::run(&nug10, &spec.clone().with_processors(1))?;
//! let sixteen = meiko::run(&nug10, &spec)?;
//!
//! assert_eq!((sixteen.status, sixteen.best_value), (Status::Optimal, Some(354)));
//! println!("speedup {:.1}", one.simulated_seconds / sixteen.simulated_seconds);
//! # Ok::<(), meiko::Error>(())
//! ```
//!
//! An [`Outcome`] is a pure function of the instance and the specification: it is the same on every host, in every
//! build, and under its [`Model`] in every later release. [`Spec::on_machine`] takes another machine, or your own file.
//!
//! # Your problem: `knapsack.rs`
//!
//! Implement [`Problem`], and wrap it with [`Instance::new`]. The example's node says which items are decided. Its
//! [`bound`](Problem::bound) packs the rest greedily, and its [`branch`](Problem::branch) leaves or takes the next item.
//! It reports its work to a [`Context`], and the machine prices that work; this computer's clock never enters a result.
//! A [`ValueScale`] has results show its profits, which the search minimises as negative costs.
//! The example then asks [`explain`](explain::explain) why eight processors are not eight times as fast.
//!
//! # Your order: `plunge.rs`
//!
//! An [`Order`](search::Order) says which of a pool's nodes is next. It sees only ids, keys and depths, so it serves any
//! problem. The example keeps the best child of each node aside and leaves the others to the bundled
//! [`BestFirst`](search::BestFirst), so it dives to a solution before it returns to the heap.
//! [`Spec::with_own_order`] gives it a name. The [`search`] module has a whole order in 15 lines.
//!
//! # Your scheme: `lifelines.rs`
//!
//! A [`Program`](scheme::Program) is what one processor does: iterate, send, and read messages. Most schemes need only a
//! [`Sharing`](scheme::Sharing), which says who asks whom for work; [`Peer`](scheme::Peer) adds the first split, the news
//! of better solutions and the test for the end. The example steals at random, and falls back on standing requests
//! along a hypercube. [`Spec::with_own_scheme`] gives it a name, and a [`Sweep`] compares it with the ring and with plain
//! stealing. The [`scheme`] module has a whole scheme in 15 lines.
//!
//! A scheme that loses a node or deadlocks fails with an [`Error::Check`] that names the processor and the time. Step a
//! [`Simulation`] to watch it get there.
//!
//! # Your settings and your command: `own_command.rs`
//!
//! Any of these parts may declare [settings](setting) and kinds of work. A [`Registry`](registry::Registry) of them is a
//! whole `meiko` command, with every option, plot and report.
//!
//! # For any mix of these
//!
//! | to | call |
//! |---|---|
//! | make one run | [`run()`], or [`Simulation`] for one event at a time |
//! | see its events in Perfetto | [`trace()`] |
//! | learn why its speedup is what it is, and what would help | [`explain::explain`] |
//! | find the value of a setting at which it stops finishing, or paying | [`threshold::Finder`] |
//! | run every combination of some settings | [`Sweep`] |
//! | run the same programs on real threads | [`solve`] |
//! | cancel any of these, or cap its memory | [`Control`] |
//!
//! # Features
//!
//! `pictures` draws plots and pages, `cli` is the `meiko` command, and `server` its explorer. All are on by default, and
//! of the above only your own command needs any.

// Much of the inside serves only the commands, and the compiler drops it without them.
#![cfg_attr(not(feature = "server"), allow(dead_code, unused_imports))]

mod blame;
mod catalog;
#[cfg(feature = "pictures")]
mod chart;
#[cfg(feature = "cli")]
mod cli;
mod control;
mod error;
mod footprint;
mod format;
mod input;
mod machine;
mod names;
mod native;
mod output;
mod prefetch;
mod problem;
mod random;
pub mod registry;
mod released;
mod report;
mod run;
pub mod scheme;
pub mod search;
#[cfg(feature = "server")]
mod serve;
pub mod setting;
#[cfg(feature = "cli")]
mod signals;
mod sim;
mod solvers;
mod study;
mod trace;
mod units;
#[cfg(feature = "unstable")]
#[doc(hidden)]
pub mod unstable;
mod value_scale;
mod work;

#[doc(hidden)]
#[cfg(feature = "cli")]
pub use cli::main;
pub use control::Control;
pub use error::{Error, Result};
pub use machine::Wiring;
pub use problem::{Bound, Context, Cost, Problem, Tests};
pub use released::{BranchOn, Symmetry, WorkKind};
pub use run::{
    Instance, Limit, Outcome, ProcessorOutcome, ProcessorView, Simulation, Solved, Spec, Start, Status, Times, Verdict,
    run, run_with, solve,
};
pub use setting::model::Model;
pub use sim::BusiestLink;
pub use study::sweep::{Sweep, SweepResults, SweepRow};
pub use study::{explain, threshold};
pub use trace::trace;
pub use units::{Bytes, Factor};
pub use value_scale::ValueScale;
pub use work::Rounding;
