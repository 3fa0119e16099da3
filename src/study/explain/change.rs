//! What a rerun changes.

use serde::{Serialize, Serializer};

use super::cause::Cause;
use crate::error::Result;
use crate::run::Spec;
use crate::setting::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ChangeKind {
    FreeMessages,
    /// The starting value is the optimum's, so that only the proof remains.
    OptimumKnown,
    /// Free messages and the optimum known.
    Both,
    /// Every processor is as fast as the fastest.
    EvenSpeeds,
    /// The disturbances, or the time of the launch, are taken away.
    Without,
    /// The idealised scheme, which no machine with links can run.
    SharedPool,
    /// A setting goes back to its default.
    Default,
    /// A setting takes some other value.
    Setting,
    /// Several changes at once.
    Together,
}

impl ChangeKind {
    /// Whether it is one of the three that every explanation begins with.
    pub fn is_counterfactual(self) -> bool {
        matches!(self, Self::FreeMessages | Self::OptimumKnown | Self::Both)
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Change {
    #[serde(rename = "change")]
    pub kind: ChangeKind,
    /// Only settings that differ from the run's, and that act on it.
    #[serde(serialize_with = "as_map")]
    pub set: Vec<(&'static str, String)>,
    #[serde(skip)]
    is_of_links: bool,
}

pub fn as_map<S: Serializer>(pairs: &[(&'static str, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

impl Change {
    /// `None` if `spec` does not allow these values.
    pub fn new(kind: ChangeKind, spec: &Spec, set: &[(&'static str, &str)]) -> Option<Self> {
        let mut changed = spec.clone();
        let mut differing = Vec::new();
        for &(key, value) in set.iter().filter(|(key, _)| spec.acts(key)) {
            changed.set(key, value).ok()?;
            differing.extend(changed.get(key).filter(|now| spec.get(key).as_ref() != Some(now)).map(|now| (key, now)));
        }
        let is_of_links = differing.iter().all(|(name, _)| spec.key(name).is_ok_and(|key| key.role == Role::Link));
        changed.validate().ok().map(|()| Self { kind, set: differing, is_of_links })
    }

    pub fn together<'a>(parts: impl Iterator<Item = &'a Self>) -> Self {
        Self { kind: ChangeKind::Together, set: parts.flat_map(|part| part.set.clone()).collect(), is_of_links: false }
    }

    /// The settings that cannot act on `spec` are left alone, so that a baseline is not run again for nothing.
    pub fn apply(&self, spec: &Spec) -> Result<Spec> {
        let mut acting = self.set.iter().filter(|(key, _)| spec.acts(key));
        acting.try_fold(spec.clone(), |spec, (key, value)| spec.with(key, value))
    }

    pub fn sets(&self, key: &str) -> bool {
        self.set.iter().any(|(own, _)| *own == key)
    }

    /// Whether a user could make it on a real machine.
    pub fn is_remedy(&self) -> bool {
        matches!(self.kind, ChangeKind::Default | ChangeKind::Setting)
    }

    /// The one thing that it takes away. Some changes take away several.
    pub fn cause(&self) -> Option<Cause> {
        if matches!(self.kind, ChangeKind::Both | ChangeKind::SharedPool | ChangeKind::Together) {
            return None;
        }
        Some(match self.set.first()?.0 {
            "incumbent" | "ties" => Cause::SearchOrder,
            "uneven" => Cause::NodeCost,
            key @ "launch_time" => Cause::Setting(key),
            _ if self.is_of_links => Cause::Messages,
            key => Cause::Setting(key),
        })
    }
}
