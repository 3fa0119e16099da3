//! Which settings can act on a run, and warnings for those that were set in vain.

use super::instance::Instance;
use super::spec::Spec;
use crate::machine::Wiring;
use crate::scheme::{Exchange, FirstSplit, Scheme, WARM_UP_HANDS};
use crate::search::{Strategy, Ties};
use crate::solvers::TreeShape;

impl Spec {
    /// Whether another value of the setting `key` could give another run.
    pub(crate) fn acts(&self, key: &str) -> bool {
        self.obstacle(key).is_none()
    }

    /// A warning for each setting that was given, and cannot act on this run.
    pub fn idle_settings(&self) -> Vec<String> {
        Self::keys().filter(|key| self.was_set(key.name)).filter_map(|key| self.idle_warning(None, key.name)).collect()
    }

    /// The warning for `key` if it cannot act. Knowing the instance, that includes the settings of other problems.
    pub(crate) fn idle_warning(&self, instance: Option<&Instance>, key: &str) -> Option<String> {
        let is_foreign = |instance: &Instance| match key {
            _ if key.starts_with("costs.") => instance.costs().all(|(_, cost)| cost.key != key),
            _ => TreeShape::KEYS.contains(&key) && !instance.has_shapes(),
        };
        let foreign = instance.is_some_and(is_foreign).then(|| "on this kind of problem".to_owned());
        foreign.or_else(|| self.obstacle(key)).map(|obstacle| format!("the setting `{key}` has no effect {obstacle}"))
    }

    /// Whether another seed could give another run.
    pub(crate) fn seed_matters(&self) -> bool {
        self.machine.noise.0 > 0
            || matches!(self.strategy, Strategy::Lazy(_) | Strategy::Eager(_))
            || matches!(self.protocol.scheme, Scheme::Own(_))
            || (self.strategy.is_best_first() && self.ties == Ties::Seeded)
            || (self.protocol.scheme == Scheme::Stealing && self.processors() > 2)
    }

    /// What keeps `key` from acting, in words that follow "has no effect".
    fn obstacle(&self, key: &str) -> Option<String> {
        let (protocol, processors) = (&self.protocol, self.processors());
        let unless = |acts: bool, obstacle: &str| (!acts).then(|| obstacle.to_owned());
        let under = |acts: bool, setting: &str| {
            (!acts).then(|| format!("with {setting}={}", self.get(setting).unwrap_or_default()))
        };
        let parallel = |acts: bool| unless(processors > 1, "on one processor").or_else(|| under(acts, "scheme"));
        let messages = || parallel(protocol.scheme != Scheme::SharedPool);
        let links = || messages().or_else(|| unless(self.machine.nodes() > 1, "within one node"));
        let local = || messages().or_else(|| under(self.machine.cores_per_node > 1, "cores_per_node"));
        let peers = || parallel(!matches!(protocol.scheme, Scheme::MasterSlave | Scheme::SharedPool));
        let ring = || parallel(protocol.scheme == Scheme::Ring);
        let best_first = || under(!self.strategy.is_depth_first(), "strategy");
        let is_pairwise = protocol.exchange == Exchange::Pairwise;
        let is_of_search = ["ties", "when_full", "costs.heap_level"].contains(&key);
        let splits = match protocol.first_split {
            FirstSplit::Deal | FirstSplit::Halving => true,
            FirstSplit::WarmUp => processors > WARM_UP_HANDS,
            FirstSplit::Root => false,
        };
        match key {
            // A user's scheme may read any setting.
            _ if matches!(protocol.scheme, Scheme::Own(_)) && processors > 1 && !is_of_search => None,
            "ties" | "costs.heap_level" => best_first(),
            "when_full" => best_first().or_else(|| under(self.machine.memory.is_some(), "memory")),
            "seed" => unless(self.seed_matters(), "without seeded best-first ties, noise or victims to choose from"),
            "scheme" => parallel(true).filter(|_| protocol.scheme != Scheme::SharedPool),
            "exchange_period" | "exchange" | "give" | "poll" => ring(),
            "idle" => ring().or_else(|| under(!is_pairwise, "exchange")),
            "levelling" | "period_restart" => ring().or_else(|| under(is_pairwise, "exchange")),
            "ask_first" => ring().or_else(|| under(is_pairwise, "exchange")).or(under(processors > 2, "processors")),
            "first_split" | "incumbents" | "termination" => peers(),
            "split_nodes" => peers().or_else(|| under(splits, "first_split")),
            "warmup_iterations" | "warmup_nodes" => {
                peers().or_else(|| under(protocol.first_split == FirstSplit::WarmUp, "first_split"))
            }
            "steal_attempts" => parallel(protocol.scheme == Scheme::Stealing),
            "last_round" => {
                parallel(protocol.scheme == Scheme::SharedPool).or_else(|| under(self.max_nodes.is_some(), "max_nodes"))
            }
            "sends" | "cores_per_node" => messages(),
            "local_latency" | "local_bandwidth" | "local_overhead" => local(),
            "victims" => parallel(protocol.scheme == Scheme::Stealing).or_else(links).or_else(local),
            "latency" | "bandwidth" | "send_overhead" | "receive_overhead" | "wiring" | "channels" => links(),
            "hop_latency" => {
                links().or_else(|| under(!matches!(self.machine.wiring, Wiring::Complete | Wiring::Switch), "wiring"))
            }
            // The rest act on any run.
            _ => None,
        }
    }
}
