//! What a rerun changes.

use serde::{Serialize, Serializer};

use super::cause::Cause;
use crate::error::Result;
use crate::run::Spec;
use crate::setting::{MessageCost, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ChangeKind {
    FreeMessages,
    /// The starting value is the optimum's, so that only the proof remains.
    OptimumKnown,
    /// Free messages and the optimum known.
    Both,
    NoLatency,
    UnlimitedBandwidth,
    NoOverheads,
    UnlimitedMemory,
    /// The busiest link has no limit on its rate.
    UnlimitedLink,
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

    /// Those that each take away a part of what free messages do.
    pub const PARTS: [(Self, MessageCost); 3] = [
        (Self::NoLatency, MessageCost::Latency),
        (Self::UnlimitedBandwidth, MessageCost::Bandwidth),
        (Self::NoOverheads, MessageCost::Overhead),
    ];

    pub fn is_part(self) -> bool {
        Self::PARTS.iter().any(|&(part, _)| part == self)
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Change {
    #[serde(rename = "change")]
    pub kind: ChangeKind,
    /// Only settings that differ from the run's, and that act on it.
    #[serde(serialize_with = "as_map")]
    pub set: Vec<(&'static str, String)>,
    /// The one thing that it takes away. Some changes take away several.
    #[serde(skip)]
    pub cause: Option<Cause>,
    /// Whether it undoes what the user changed, by an option or in a machine file.
    #[serde(skip)]
    pub undoes: bool,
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
        let undoes = match &differing[..] {
            [("processors", _)] => false,
            [(name, value)] => {
                kind == ChangeKind::Default || spec.key(name).is_ok_and(|key| spec.is_default(&key, value))
            }
            _ => false,
        };
        changed.validate().ok().map(|()| Self { kind, cause: cause(kind, spec, &differing), undoes, set: differing })
    }

    pub fn together<'a>(parts: impl Iterator<Item = &'a Self>) -> Self {
        Self {
            kind: ChangeKind::Together,
            set: parts.flat_map(|part| part.set.clone()).collect(),
            cause: None,
            undoes: false,
        }
    }

    /// The settings that cannot act on `spec` are left alone, so that a baseline is not run again for nothing.
    pub fn apply(&self, spec: &Spec) -> Result<Spec> {
        let mut acting = self.set.iter().filter(|(key, _)| spec.acts(key));
        acting.try_fold(spec.clone(), |spec, (key, value)| spec.with(key, value))
    }

    /// The same for a `baseline`, which keeps its processors.
    pub fn apply_to_baseline(&self, baseline: &Spec) -> Result<Spec> {
        Ok(self.apply(baseline)?.with_processors(baseline.processors()))
    }

    pub fn sets(&self, key: &str) -> bool {
        self.set.iter().any(|(own, _)| *own == key)
    }

    /// Whether a user could make it on a real machine.
    pub fn is_remedy(&self) -> bool {
        matches!(self.kind, ChangeKind::Default | ChangeKind::Setting)
    }
}

fn cause(kind: ChangeKind, spec: &Spec, set: &[(&'static str, String)]) -> Option<Cause> {
    let is_of_links = set.iter().all(|(name, _)| spec.key(name).is_ok_and(|key| key.role == Role::Link));
    Some(match (kind, set.first()?.0) {
        (ChangeKind::Both | ChangeKind::SharedPool, _) => return None,
        _ if kind.is_part() => return None,
        (ChangeKind::FreeMessages, _) => Cause::Messages,
        (ChangeKind::UnlimitedLink, _) => Cause::BusiestLink,
        (_, "incumbent" | "ties") => Cause::SearchOrder,
        (_, "uneven") => Cause::NodeCost,
        (_, key @ ("launch_time" | "placement" | "wiring")) => Cause::Setting(key),
        _ if is_of_links => Cause::Messages,
        (_, key) => Cause::Setting(key),
    })
}
