//! Runs from a few words, for both test binaries.

use meiko::{Instance, Outcome, Spec};

pub const STRATEGIES: [&str; 4] = ["lazy-dfs", "eager-dfs", "lazy-befs", "eager-befs"];

/// The default specification, changed by words such as `processors=4`. In a value, `_` stands for a space.
pub fn spec(settings: &str) -> Spec {
    let pairs = settings.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    pairs.fold(Spec::default(), |spec, (key, value)| spec.with(key, value.replace('_', " ")).unwrap())
}

pub fn run(instance: &str, settings: &str) -> Outcome {
    meiko::run(&Instance::open(instance).unwrap(), &spec(settings)).unwrap()
}
