//! The readers of users' files.

pub use crate::catalog::{Data, Format, Loaded, evaluate, load, named_instances, parse};
pub use crate::input::{CsvRow, decode, parse_csv};
pub use crate::run::parse_machine;
use crate::solvers::InstanceData;
pub use crate::solvers::jobshop::{Operation, ShopInstance};
pub use crate::solvers::qap::QapInstance;
pub use crate::study::calibrate::pingpong::{PingPong, PingPongFit};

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
        evaluate(numbers, name, text)
    }
}

impl Loaded {
    pub fn numbers(&self) -> Typed {
        let numbers: &dyn std::any::Any = &*self.data;
        let known = numbers.downcast_ref().cloned().map(Typed::Qap);
        let known = known.or_else(|| numbers.downcast_ref().cloned().map(Typed::JobShop));
        known.unwrap_or_else(|| Typed::Other(self.data.clone()))
    }
}

pub fn instance(loaded: Loaded) -> crate::Instance {
    crate::Instance::from_loaded(loaded)
}

/// Reads a study file, and opens nothing that it names.
pub fn parse_study(name: &str, text: &str) -> crate::Result<()> {
    crate::study::sweep::StudyFile::parse(name, text).map(drop)
}
