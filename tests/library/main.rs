//! The library as its users see it. These tests need none of the crate's features.

mod checkers;
mod disturbances;
mod doors;
mod faults;
mod fingerprints;
mod flowshop;
mod gap;
mod host_memory;
mod links;
mod own_parts;
mod paths;
mod placement;
mod properties;
mod ring;
mod scripts;
mod settings;
mod stealing;
#[path = "../it/specs.rs"]
mod support;
mod transport;
mod waves;

// Each example has a `main`, and its own test runs that here too.
#[path = "../../examples/lifelines.rs"]
mod lifelines;
#[path = "../../examples/plunge.rs"]
mod plunge;
/// The example of the first release, which must work unchanged in every later one.
#[path = "../samples/knapsack-v1.rs"]
mod released_knapsack;
