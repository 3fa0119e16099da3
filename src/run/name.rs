//! The name of a run, which says all about it. Stored runs are found by it, so it never changes within a model.

use std::fmt;

use sha2::{Digest, Sha256};

use super::instance::Instance;
use super::spec::Spec;
use crate::format::hex;
use crate::setting::Role;

/// It is shown as its hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RunName {
    /// The start of a hash of the model's version, the instance's numbers and the resolved settings.
    pub hash: [u8; 16],
    pub model: u32,
}

impl RunName {
    /// The name of a run of `spec`. `identity` stands for the instance's numbers.
    pub fn new(instance: &Instance, identity: &str, spec: &Spec) -> Self {
        let spec = spec.resolved(instance);
        let is_alone = spec.processors() == 1;
        let mut hash = Sha256::new();
        let mut add = |text: &str| {
            hash.update((text.len() as u64).to_le_bytes());
            hash.update(text);
        };
        add(&spec.model().to_string());
        add(identity);
        for (key, value) in spec.settings(Some(instance)) {
            // Links cannot touch a lone processor, so one run serves for all their values.
            let is_idle = is_alone && key.role == Role::Link;
            let is_unsaid = key.is_late && !key.is_own && spec.is_default(key, value);
            if !is_idle && !is_unsaid {
                add(key.name);
                add(value);
            }
        }
        Self { hash: *hash.finalize().first_chunk().expect("a hash is longer than a name"), model: spec.model() }
    }

    pub fn of(instance: &Instance, spec: &Spec) -> Self {
        Self::new(instance, instance.digest(), spec)
    }
}

impl fmt::Display for RunName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&hex(&self.hash))
    }
}
