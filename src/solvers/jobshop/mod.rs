//! Job-shop scheduling: the shortest makespan.

mod bottleneck;
mod bundle;
mod instance;
mod layouts;
mod one_machine;
mod plain;
mod rounds;
mod shop;
mod solution;
mod solver;
#[cfg(test)]
mod tests;
mod tuned;
mod verify;
pub mod work;

pub use bundle::family;
pub use instance::{Operation, ShopInstance};
pub use plain::PlainShop;
pub use solver::JobShop;
