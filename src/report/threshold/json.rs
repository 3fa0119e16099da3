//! Thresholds as `meiko threshold --json` prints them.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json, json};

use super::text::{bracket, sentence};
use crate::study::sweep::Measures;
use crate::study::threshold::{Crossing, Probe, Question, Scan, Threshold, Thresholds};

const FORMAT: u32 = 1;

impl Serialize for Thresholds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let question = &self.question;
        let thresholds =
            |scan: &Scan| Vec::from_iter(scan.crossings().into_iter().map(|it| threshold(question, scan, it)));
        let ensemble = self.drawn.as_ref().map(|(draws, varied)| {
            let varied: Map<_, _> = varied.values().map(|(key, values)| (key.to_owned(), values.into())).collect();
            json!({ "draws": draws, "varied": varied })
        });
        let all = json!({
            "format": FORMAT,
            "instance": question.instance.name(),
            "vary": question.scale.key.name,
            "keep": question.keep,
            "against": question.against,
            "thresholds": self.scans.iter().flat_map(thresholds).collect::<Json>(),
            "time_source": question.instance.time_source(),
            "runs": self.runs,
            "interrupted": self.interrupted,
            "ensemble": ensemble,
            "scans": self.scans.iter().map(|it| scan(question, it)).collect::<Json>(),
        });
        all.serialize(serializer)
    }
}

fn set(question: &Question, scan: &Scan) -> Map<String, Json> {
    question.second.iter().zip(&scan.value).map(|(key, value)| (key.name.to_owned(), value.as_str().into())).collect()
}

fn threshold(question: &Question, scan: &Scan, crossing: Crossing) -> Json {
    let Threshold { holds_at, fails_at, holds_below, band, .. } = scan.threshold(crossing, question);
    let [holds_command, fails_command] = bracket(question, scan, crossing).map_or([None, None], |both| both.map(Some));
    let draws: Vec<_> =
        scan.drawn(crossing).into_iter().map(|it| it.map(|amount| question.scale.text(amount))).collect();
    json!({
        "holds_at": holds_at,
        "fails_at": fails_at,
        "holds_below": holds_below,
        "set": set(question, scan),
        "holds_command": holds_command,
        "fails_command": fails_command,
        "band": band.map(|band| json!({ "low": band.start(), "high": band.end(), "draws": draws })),
    })
}

fn scan(question: &Question, scan: &Scan) -> Json {
    let run = |Measures { status, simulated_seconds, fingerprint, .. }: &Measures| json!({ "status": status, "simulated_seconds": simulated_seconds, "fingerprint": fingerprint });
    let tried = |(&amount, probe): (&u64, &Probe)| {
        json!({
            "at": question.scale.text(amount),
            "holds": probe.holds,
            "figure": probe.figure,
            "run": run(&probe.run),
            "other": probe.other.as_ref().map(run),
        })
    };
    json!({
        "set": set(question, scan),
        "sentence": sentence(question, scan),
        "model_version": scan.spec.model(),
        "spec": scan.spec.resolved(&question.instance).to_json(&question.instance),
        "tried": scan.probes.iter().map(tried).collect::<Json>(),
    })
}
