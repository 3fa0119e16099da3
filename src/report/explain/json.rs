//! An explanation as `meiko explain --json` prints it.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::answer::{findings, remedies};
use crate::study::Anomaly;
use crate::study::ensemble::{Band, Range, Timing};
use crate::study::explain::{
    Attribution, Bands, Budget, Cause, Change, ChangeKind, Explanation, Factors, Gist, Remedy, Rerun, RerunEvidence,
    Reruns, Run,
};
use crate::units::Fixed;

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Fields<'a> {
    answer: Vec<String>,
    sentences: Vec<String>,
    format: u32,
    #[serde(flatten)]
    factors: Factors,
    rounds: Option<Rounds>,
    cause: Option<Cause>,
    causes: Vec<Cause>,
    cause_settings: Vec<&'static str>,
    speedup_over_fastest: Option<f64>,
    remedies: &'a [Remedy],
    optimum: Option<Fixed>,
    counterfactuals: Vec<Judged<'a>>,
    reruns: Vec<Judged<'a>>,
    with_noise: &'a [Gist],
    untried: &'a [Change],
    budget: Option<Spending>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ensemble: Option<Drawn<'a>>,
    run: &'a Run,
    baseline: &'a Run,
}

#[derive(Serialize)]
struct Rounds {
    run: Option<u64>,
    baseline: Option<u64>,
    speedup: Option<f64>,
    anomaly: Option<Anomaly>,
}

#[derive(Serialize)]
struct Judged<'a> {
    #[serde(flatten)]
    rerun: &'a Rerun,
    removes: Option<f64>,
    too_small: bool,
}

#[derive(Serialize)]
struct Drawn<'a> {
    #[serde(flatten)]
    own: Banded<'a>,
    remedies: Vec<Banded<'a>>,
}

#[derive(Serialize)]
struct Banded<'a> {
    set: SettingsJson<'a>,
    speedup: Option<Range>,
    simulated_seconds: Option<Range>,
    varied: BTreeMap<&'static str, String>,
    draws: Vec<DrawJson<'a>>,
}

#[derive(Serialize)]
struct DrawJson<'a> {
    draw: usize,
    set: SettingsJson<'a>,
    speedup: Option<f64>,
    run: &'a Timing,
    baseline: &'a Timing,
}

type SettingsJson<'a> = BTreeMap<&'static str, &'a str>;

fn drawn(Bands { own, remedies, .. }: &Bands) -> Drawn<'_> {
    fn settings<'a>(set: &'a [(&'static str, String)]) -> SettingsJson<'a> {
        set.iter().map(|(key, value)| (*key, value.as_str())).collect()
    }
    fn banded<'a>(set: SettingsJson<'a>, band: &'a Band) -> Banded<'a> {
        let draws = band.pairs.iter().map(|pair| DrawJson {
            draw: pair.draw,
            set: settings(&pair.settings),
            speedup: pair.speedup(),
            run: &pair.run,
            baseline: &pair.baseline,
        });
        let (speedup, simulated_seconds) = (band.speedup(), band.seconds());
        Banded { set, speedup, simulated_seconds, varied: band.varied.values().collect(), draws: draws.collect() }
    }
    let remedies = remedies.iter().map(|(change, band)| banded(settings(&change.set), band)).collect();
    Drawn { own: banded(SettingsJson::new(), own), remedies }
}

#[derive(Serialize)]
struct Spending {
    times: Option<u64>,
    steps: Option<u64>,
    spent: u64,
}

impl Serialize for Explanation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let evidence = RerunEvidence::of(self);
        let none = Reruns::default();
        let reruns = self.reruns.as_ref().unwrap_or(&none);
        let (counterfactuals, others) = judged(RerunEvidence { explanation: self, reruns })
            .partition(|judged| judged.rerun.change.kind.is_counterfactual());
        let rounds = self.is_in_rounds().then(|| Rounds {
            run: self.run.outcome.rounds,
            baseline: self.baseline.outcome.rounds,
            speedup: self.speedup(),
            anomaly: self.label(self.speedup()),
        });
        let times = match reruns.budget {
            Budget::Times(times) => Some(times),
            Budget::Unlimited => None,
        };
        let fields = Fields {
            answer: findings(self).into_iter().chain(remedies(self).into_iter().map(|(said, _)| said)).collect(),
            sentences: self.sentences(),
            format: FORMAT,
            factors: self.factors,
            rounds,
            cause: self.cause,
            causes: evidence
                .iter()
                .flat_map(|it| [it.verdict(), it.verdict_besides()])
                .flatten()
                .flat_map(causes)
                .collect(),
            cause_settings: evidence.map(cause_settings).unwrap_or_default(),
            speedup_over_fastest: evidence.and_then(RerunEvidence::speedup_over_fastest),
            remedies: &self.remedies,
            optimum: self.shown_optimum(),
            counterfactuals,
            reruns: others,
            with_noise: &reruns.with_noise,
            untried: &reruns.untried,
            budget: evidence.map(|_| Spending { times, steps: reruns.steps_allowed, spent: reruns.steps_spent }),
            ensemble: self.bands.as_ref().map(drawn),
            run: &self.run,
            baseline: &self.baseline,
        };
        fields.serialize(serializer)
    }
}

fn judged(evidence: RerunEvidence<'_>) -> impl Iterator<Item = Judged<'_>> {
    let judge =
        move |rerun| Judged { rerun, removes: evidence.removed(rerun), too_small: evidence.is_too_small(rerun) };
    evidence.reruns.made.iter().map(judge)
}

fn causes(verdict: Attribution<'_>) -> Vec<Cause> {
    let of = |reruns: &[&Rerun]| reruns.iter().filter_map(|rerun| rerun.change.cause).collect::<Vec<_>>();
    match &verdict {
        Attribution::One { rerun, others } => [of(&[rerun]), of(others)].concat(),
        Attribution::Shared { parts, .. } => of(parts),
        _ => verdict.cause().into_iter().collect(),
    }
}

/// Those that the blamed rerun changed. Of free messages, only those of the cost that matters most.
fn cause_settings(evidence: RerunEvidence<'_>) -> Vec<&'static str> {
    let part = evidence.parts_of_messages().into_iter().next();
    let blamed =
        evidence.blamed().map(|rerun| part.filter(|_| rerun.change.kind == ChangeKind::FreeMessages).unwrap_or(rerun));
    blamed.iter().flat_map(|rerun| &rerun.change.set).map(|(key, _)| *key).collect()
}
