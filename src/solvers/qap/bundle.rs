//! The quadratic assignment problem as the catalog sees it.

use super::mirrors::{Symmetries, WithoutMirrors};
use super::settings::{BRANCH_ON, BranchOn, KEYS, SYMMETRY, Symmetry};
use super::{Qap, QapInstance, layouts};
use crate::error::Result;
use crate::input::Document;
use crate::problem::Cost;
use crate::search::AnyProblem;
use crate::setting::Values;
use crate::solvers::family::bundled;
use crate::solvers::interface::{at_most, json_bytes, range};
use crate::solvers::{Evaluation, Facts, Family, InstanceData, permutation};
use crate::units::Factor;

const NUGENT: &str = "Nugent, Vollmann and Ruml; QAPLIB";
const TWO_PER_CENT: Option<Factor> = Some(Factor(Factor::ONE.0 / 50));

pub fn family() -> Family {
    let instances = [
        bundled!("nug10", "dat", "10", Some(354), "derived from nug12"),
        bundled!("nug12", "dat", "12", Some(578), NUGENT),
        bundled!("nug14", "dat", "14", Some(1014), NUGENT),
        bundled!("nug15", "dat", "15", Some(1150), NUGENT),
        bundled!("nug16b", "dat", "16", Some(1240), NUGENT),
    ];
    let family = Family::new("qap", "Quadratic assignment").settings(KEYS).reader(layouts::QAPLIB);
    let family = family.instances(instances.map(|instance| instance.in_paper(TWO_PER_CENT)));
    let family = family
        .timed("nug12", "tests=full,pure strategy=lazy-dfs,eager-dfs,lazy-befs,eager-befs")
        .timed("nug16b", "tests=full,pure strategy=lazy-dfs,eager-dfs,lazy-befs,eager-befs")
        .predicted("nug14", "strategy=lazy-dfs,eager-befs")
        .predicted("nug15", "strategy=lazy-dfs,eager-befs");
    Family { stored_as: "Qap", claim: layouts::claim, neighbour: layouts::neighbour, ..family }
}

impl InstanceData for QapInstance {
    fn problem(&self, settings: &Values) -> AnyProblem {
        let is_exchanged = settings.get(&BRANCH_ON) == BranchOn::Second;
        let solver = if is_exchanged { Qap::exchanged(self.clone()) } else { Qap::new(self.clone()) };
        let skips_mirrors = settings.get(&SYMMETRY) == Symmetry::On;
        match skips_mirrors.then(|| Symmetries::of(solver.instance())).flatten() {
            Some(symmetries) => AnyProblem::new(WithoutMirrors::new(solver, symmetries)),
            None => AnyProblem::new(solver),
        }
    }

    fn digest(&self) -> Vec<u8> {
        json_bytes(self)
    }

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
        permutation::evaluate(solution, self.n, &["permutation", "perm", "assignment", "p", "col"], |direct| {
            let mut inverse = Vec::from_iter(0..self.n);
            inverse.sort_by_key(|&place| direct[place]);
            Evaluation { inverse: Some(self.cost(&inverse)), ..Evaluation::of(self.cost(direct), None) }
        })
    }

    /// The heuristic is at or near the optimum.
    fn is_predictable(&self) -> bool {
        true
    }

    fn check_quick_steps(&self) -> Result<(), String> {
        at_most(self.n, 50, "facilities")
    }
}
