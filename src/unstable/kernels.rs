//! Each solver's folder, with its choice of kernels.

use crate::Problem;
use crate::solvers::qap::{Qap, QapInstance};
pub use crate::solvers::*;

/// The QAP solver on `instructions`, or with none on the plain kernel, and the bits in each number that it works in.
pub fn solver(instance: QapInstance, instructions: Option<Instructions>) -> (impl Problem, u32) {
    let solver = Qap::with_kernel(instance, instructions);
    let bits = solver.lane_bits();
    (solver, bits)
}
