//! The solvers, with a choice of kernel.

use crate::Problem;
pub use crate::solvers::Instructions;
pub use crate::solvers::jobshop::PlainShop;
use crate::solvers::qap::{Qap, QapInstance};

/// The QAP solver on `instructions`, or with none on the plain kernel, and the bits in each number that it works in.
pub fn solver(instance: QapInstance, instructions: Option<Instructions>) -> (impl Problem, u32) {
    let solver = Qap::with_kernel(instance, instructions);
    let bits = solver.lane_bits();
    (solver, bits)
}
