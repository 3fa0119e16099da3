//! The readers of users' files.

pub use crate::catalog::{Data, Format, Loaded, load, named_instances, parse};
pub use crate::input::{CsvRow, decode, parse_csv};
pub use crate::run::parse_machine;
use crate::solvers::InstanceData;
pub use crate::solvers::jobshop::{Operation, ShopInstance};
pub use crate::solvers::qap::QapInstance;

/// An instance's numbers, to be looked into.
#[derive(Clone, Debug, PartialEq)]
pub enum Typed {
    Qap(QapInstance),
    JobShop(ShopInstance),
    Other(Data),
}

impl Typed {
    /// What the solution file `name` is worth.
    pub fn evaluate(&self, name: &str, text: &str) -> crate::Result<crate::registry::Evaluation> {
        let numbers: &dyn InstanceData = match self {
            Self::Qap(numbers) => numbers,
            Self::JobShop(numbers) => numbers,
            Self::Other(data) => &**data,
        };
        crate::catalog::evaluate(numbers, name, text)
    }
}

impl Loaded {
    pub fn numbers(&self) -> Typed {
        let known = self.data.of_type().cloned().map(Typed::Qap);
        let known = known.or_else(|| self.data.of_type().cloned().map(Typed::JobShop));
        known.unwrap_or_else(|| Typed::Other(self.data.clone()))
    }
}

/// An instance that can be run, and the hash on which sweeps key its results.
pub fn instance(loaded: Loaded) -> (crate::Instance, String) {
    let instance = crate::Instance::from_loaded(loaded);
    let digest = instance.digest().to_owned();
    (instance, digest)
}

/// Reads a study file, and opens nothing that it names.
pub fn parse_study(name: &str, text: &str) -> crate::Result<()> {
    crate::study::sweep::StudyFile::parse(name, text).map(drop)
}
