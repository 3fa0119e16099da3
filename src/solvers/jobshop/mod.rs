//! Job-shop scheduling: the shortest makespan.

pub mod bottleneck;
mod bundle;
mod instance;
mod layouts;
pub mod one_machine;
#[cfg(feature = "unstable")]
mod plain;
mod rounds;
pub mod shop;
mod solution;
mod solver;
mod tuned;
pub mod verify;
pub mod work;

pub use bundle::family;
pub use instance::{Operation, ShopInstance};
#[cfg(feature = "unstable")]
pub use plain::PlainShop;
pub use solver::JobShop;
