//! The quadratic assignment problem as the catalog sees it.

use super::mirrors::{Symmetries, WithoutMirrors};
use super::{Qap, QapInstance, layouts, solution, work};
use crate::error::Result;
use crate::input::Document;
use crate::problem::Cost;
use crate::solvers::interface::{at_most, bundled, range};
use crate::solvers::{
    Bundled, BundledProblem, Evaluation, Facts, Finding, InstanceData, Neighbour, ProblemUser, Reader, TreeShape,
};
use crate::units::Factor;
use crate::work::WorkCost;

const NUGENT: &str = "Nugent, Vollmann and Ruml; QAPLIB";
const TWO_PER_CENT: Option<Factor> = Some(Factor(Factor::ONE.0 / 50));

impl BundledProblem for QapInstance {
    const NAME: &str = "qap";
    const INSTANCES: &[Bundled] = &[
        bundled!("nug10", "dat", "10", Some(354), "derived from nug12", in_paper: true, paper_start: TWO_PER_CENT),
        bundled!("nug12", "dat", "12", Some(578), NUGENT, in_paper: true, paper_start: TWO_PER_CENT),
        bundled!("nug14", "dat", "14", Some(1014), NUGENT, in_paper: true, paper_start: TWO_PER_CENT),
        bundled!("nug15", "dat", "15", Some(1150), NUGENT, in_paper: true, paper_start: TWO_PER_CENT),
        bundled!("nug16b", "dat", "16", Some(1240), NUGENT, in_paper: true, paper_start: TWO_PER_CENT),
    ];
    const COSTS: &[WorkCost] = work::COSTS;
    const READERS: &[Reader<Self>] = &[layouts::QAPLIB];

    fn with_problem<U: ProblemUser>(self, shape: TreeShape, user: U) -> U::Output {
        let solver = if shape.is_exchanged { Qap::exchanged(self) } else { Qap::new(self) };
        match shape.skips_mirrors.then(|| Symmetries::of(solver.instance())).flatten() {
            Some(symmetries) => user.take(WithoutMirrors::new(solver, symmetries)),
            None => user.take(solver),
        }
    }

    fn claim(document: &Document) -> Option<Finding> {
        layouts::claim(document)
    }

    fn neighbour(document: &Document) -> Option<Neighbour> {
        layouts::neighbour(document)
    }
}

impl InstanceData for QapInstance {
    fn size(&self) -> String {
        format!("n = {}", self.n)
    }

    fn facts(&self) -> Facts {
        let describe = |matrix: &[Cost]| {
            let symmetry = if self.is_symmetric(matrix) { "symmetric" } else { "asymmetric" };
            let diagonal = if self.has_zero_diagonal(matrix) { "zero" } else { "non-zero" };
            format!("{}, {symmetry}, {diagonal} diagonal", range(matrix.iter().copied()))
        };
        let linear = self.linear.as_ref().map_or_else(|| "none".to_owned(), |matrix| range(matrix.iter().copied()));
        vec![("matrix 1", describe(&self.distance)), ("matrix 2", describe(&self.flow)), ("linear", linear)]
    }

    fn evaluate(&self, solution: &Document) -> Result<Evaluation> {
        solution::evaluate(self, solution)
    }

    fn has_shapes(&self) -> bool {
        true
    }

    /// The heuristic is at or near the optimum.
    fn is_predictable(&self) -> bool {
        true
    }

    fn check_quick_steps(&self) -> Result<(), String> {
        at_most(self.n, 50, "facilities")
    }
}
