//! The name of a run, which says all about it. Stored runs are found by it, so it never changes within a model.

use std::fmt;

use sha2::{Digest, Sha256};

/// The settings of links, which cannot touch a lone processor. One run serves for all their values.
pub(super) const LINK_SETTINGS: [&str; 11] = [
    "latency",
    "bandwidth",
    "hop_latency",
    "send_overhead",
    "receive_overhead",
    "wiring",
    "channels",
    "local_latency",
    "local_bandwidth",
    "local_overhead",
    "cores_per_node",
];

/// Runs of model 2 were stored without these settings, so their defaults are no part of a name.
const UNSAID: [(&str, &str); 2] = [("branch_on", "first"), ("symmetry", "off")];

/// It is shown as its hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RunName {
    /// The start of a hash of the model's version, the instance's numbers and the resolved settings.
    pub hash: [u8; 16],
    pub model: u32,
}

impl RunName {
    /// The name of a run with these settings, on one processor if `alone`.
    pub(super) fn new(model: u32, instance: &str, settings: &[(&str, String)], alone: bool) -> Self {
        let mut hash = Sha256::new();
        let mut add = |text: &str| {
            hash.update((text.len() as u64).to_le_bytes());
            hash.update(text);
        };
        add(&model.to_string());
        add(instance);
        let counts =
            |key: &str, value: &str| !(alone && LINK_SETTINGS.contains(&key) || UNSAID.contains(&(key, value)));
        for (key, value) in settings.iter().filter(|(key, value)| counts(key, value)) {
            add(key);
            add(if alone && *key == "processors" { "1" } else { value });
        }
        Self { hash: *hash.finalize().first_chunk().expect("a hash is longer than a name"), model }
    }
}

impl fmt::Display for RunName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:032x}", u128::from_be_bytes(self.hash))
    }
}

/// Whether all values of the setting `key` lead to the same baseline.
pub(super) fn is_same_for_baselines(key: &str) -> bool {
    key == "processors" || LINK_SETTINGS.contains(&key)
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
