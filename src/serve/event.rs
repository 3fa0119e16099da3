//! What the server tells the page. `page/api.js` holds the same types.

use std::collections::BTreeMap;

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use super::controls::ControlStates;
use super::figures::Figure;
use super::picture::{Narrower, Picture};
use crate::error::Error;
use crate::report::explain::tables::{self, TextTable};
use crate::report::explain::{answer, identity};
use crate::run::{Outcome, Spec};
use crate::study::Anomaly;
use crate::study::explain::{Explanation, Recording, Rerun, RerunEvidence};

/// The parts of a request that are not settings of a [`Spec`].
const OTHER_CONTROLS: [&str; 6] = ["instance", "file", "pick", "format", "machine", "against"];

/// In the order in which they come. `Progress` comes at any time, and the last is `Done` or `Error`.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Event {
    /// A dropped file can be used. Of a collection, `pick` is the first instance that can.
    Checked {
        is_machine: bool,
        pick: Option<usize>,
    },
    /// The instances of an uploaded collection.
    Members {
        names: Vec<String>,
    },
    Accepted {
        title: String,
        command: String,
        settings: ControlStates,
        /// For each setting that was given and cannot act, by its name.
        warnings: BTreeMap<&'static str, String>,
        /// What an uploaded file was read as.
        taken_for: Option<String>,
    },
    Progress {
        nodes: String,
        seconds: u64,
        reruns: usize,
    },
    /// With `capped`, the figures are not those of the command.
    Result {
        ending: String,
        capped: Option<String>,
        paper: Option<String>,
        /// How the result contradicts what the file states.
        contradiction: Option<String>,
        figures: Vec<Figure>,
        outcome: Box<Outcome>,
        /// The outcome as `--json` prints it. JavaScript rounds numbers above 2^53, so the page reads only text.
        json: String,
        /// The outcome's `spec`, each value as text.
        spec: BTreeMap<String, String>,
    },
    Comparison {
        figures: Vec<Figure>,
        /// In time.
        anomaly: Option<Anomaly>,
        /// The speedup and its label, where the explanation is in rounds.
        in_rounds: Option<(String, Anomaly)>,
        timeline: String,
        narrower: Vec<Narrower>,
        /// What `/api/timelines` knows this run by.
        key: String,
        tree: Picture,
        tree_caption: String,
        machine: Picture,
        machine_caption: String,
        /// The processor of each rank, unless the placement is the identity.
        placement: Vec<usize>,
        recording: Box<Recording>,
        /// The recording's moments, in words.
        times: Vec<String>,
        /// What can be said before any rerun.
        account: Box<Wording>,
    },
    Explanation(Wording),
    /// Comes again as the curve grows.
    Curve {
        #[serde(flatten)]
        picture: Picture,
        /// What the bands stand for, if there are any.
        caption: Option<String>,
        csv: String,
        runs_done: usize,
        runs: usize,
    },
    /// The ranges over the ensemble's draws, in words, by the key of their figure.
    Band {
        ranges: BTreeMap<&'static str, String>,
        caption: String,
    },
    Timelines(Picture),
    Threshold {
        sentence: String,
        /// For each threshold, the value at which the condition holds, and then the one at which it fails.
        brackets: Vec<[Side; 2]>,
        picture: Picture,
    },
    Trace {
        text: String,
        note: Option<String>,
    },
    /// With `capped`, something above is missing or unfinished.
    Done {
        capped: Option<String>,
    },
    /// `control` is the one beside which the message belongs.
    Error {
        control: Option<String>,
        message: String,
        /// Where the controls stand, as far as the request could be read.
        settings: Option<ControlStates>,
    },
}

#[derive(Serialize)]
pub struct Side {
    pub value: String,
    pub command: String,
}

/// An explanation as far as it has come.
#[derive(Serialize)]
pub struct Wording {
    /// What `meiko explain` says before its remedies.
    findings: Vec<String>,
    sentences: Vec<String>,
    identity: Option<String>,
    tables: Vec<TextTable>,
    /// The leading ones first.
    remedies: Vec<Offer>,
    leading: usize,
}

/// A remedy that a click applies.
#[derive(Serialize)]
struct Offer {
    set: Vec<(&'static str, String)>,
    effect: String,
}

fn offers(evidence: RerunEvidence<'_>) -> Vec<Offer> {
    let leading = evidence.leading_remedies();
    let others =
        evidence.remedies().into_iter().filter(|it| leading.iter().all(|other| other.change.set != it.change.set));
    let offer = |rerun: &Rerun| Offer { set: rerun.change.set.clone(), effect: answer::effect(evidence, rerun) };
    leading.iter().copied().chain(others).map(offer).collect()
}

impl From<&Explanation> for Wording {
    fn from(explanation: &Explanation) -> Self {
        let tables =
            [tables::remedies(explanation), Some(tables::account(explanation)), tables::counterfactuals(explanation)];
        let evidence = RerunEvidence::of(explanation);
        let leading = evidence.map_or(0, |evidence| evidence.leading_remedies().len());
        let mut findings = answer::findings(explanation);
        if leading == 0 {
            findings.extend(answer::remedies(explanation).into_iter().map(|(sentence, _)| sentence));
        }
        Self {
            findings,
            leading,
            sentences: explanation.sentences(),
            identity: identity(explanation),
            tables: tables.into_iter().flatten().collect(),
            remedies: evidence.map(offers).unwrap_or_default(),
        }
    }
}

impl Event {
    pub fn failure(error: Error, settings: Option<ControlStates>) -> Self {
        if let Error::Input { place, cause } = &error
            && (OTHER_CONTROLS.contains(&&**place) || Spec::default().key(place).is_ok())
        {
            return Self::Error { control: Some(place.clone()), message: cause.clone(), settings };
        }
        Self::Error { control: None, message: error.to_string(), settings }
    }
}

/// A request on which no work began. Its body is an [`Event::Error`].
pub struct Refusal(pub StatusCode, pub String);

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let Self(status, message) = self;
        let control = (status == StatusCode::PAYLOAD_TOO_LARGE).then(|| "file".to_owned());
        (status, Json(Event::Error { control, message, settings: None })).into_response()
    }
}
