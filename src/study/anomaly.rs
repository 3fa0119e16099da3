//! The labels of Lai and Sahni's speedup anomalies.

use serde::{Deserialize, Serialize};

use crate::run::Spec;
use crate::setting::named;

/// Whether a speedup lies outside what more processors should give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Anomaly {
    /// More processors took longer.
    Detrimental,
    /// The speedup passed the ratio of the processors' speeds added up: if all are alike, the ratio of their numbers.
    Acceleration,
    /// Neither.
    None,
}
named!(Anomaly, "anomaly", Detrimental = "detrimental", Acceleration = "acceleration", None = "none");

/// The idealised setting of the classic results.
pub const THEOREMS: [(&str, &str); 4] =
    [("scheme", "shared-pool"), ("strategy", "eager-befs"), ("incumbent", "none"), ("ties", "newest")];

impl Anomaly {
    /// The speedup of `spec` over its first `against` processors if both did the same work and never waited.
    pub(crate) fn ideal_speedup(spec: &Spec, against: usize) -> f64 {
        let machine = spec.hardware();
        let speed = |processors| (0..processors).map(|id| u128::from(machine.speed_of(id))).sum::<u128>();
        let all = speed(spec.processors());
        let few = speed(against);
        // In two parts, so that a whole ratio is exact.
        (all / few) as f64 + (all % few) as f64 / few as f64
    }

    /// The label of a `speedup`, given the [ideal](Self::ideal_speedup) one.
    pub(crate) fn of(speedup: f64, ideal: f64) -> Self {
        if speedup < 1.0 {
            Self::Detrimental
        } else if speedup > ideal {
            Self::Acceleration
        } else {
            Self::None
        }
    }
}
