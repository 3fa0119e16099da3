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
use crate::format::{Unit, significant};
use crate::report::explain::identity;
use crate::report::explain::tables::{self, TextTable};
use crate::run::{Outcome, Spec};
use crate::study::Anomaly;
use crate::study::explain::{Explanation, Recording, Remedy};

/// The parts of a request that are not settings of a [`Spec`].
const OTHER_CONTROLS: [&str; 5] = ["instance", "file", "pick", "format", "machine"];

/// In the order in which they come. `Progress` comes at any time, and the last is `Done` or `Error`.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Event {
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
        anomaly: Option<Anomaly>,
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
    },
}

/// An explanation as far as it has come.
#[derive(Serialize)]
pub struct Wording {
    sentences: Vec<String>,
    identity: Option<String>,
    tables: Vec<TextTable>,
    remedies: Vec<Offer>,
}

/// A remedy that a click applies.
#[derive(Serialize)]
struct Offer {
    set: Vec<(&'static str, String)>,
    effect: String,
}

impl From<&Remedy> for Offer {
    fn from(remedy: &Remedy) -> Self {
        let speedup = remedy.speedup.map(|speedup| format!(", speedup {}", significant(speedup))).unwrap_or_default();
        let luck = match remedy.within_luck {
            Some(true) => "within luck",
            Some(false) => "beyond luck",
            None => "not tried against luck",
        };
        let effect = format!("{}{speedup}; {luck}", Unit::Seconds.show(remedy.simulated_seconds));
        Self { set: remedy.set.clone(), effect }
    }
}

impl From<&Explanation> for Wording {
    fn from(explanation: &Explanation) -> Self {
        let tables =
            [tables::remedies(explanation), Some(tables::account(explanation)), tables::counterfactuals(explanation)];
        Self {
            sentences: explanation.sentences(),
            identity: identity(explanation),
            tables: tables.into_iter().flatten().collect(),
            remedies: explanation.remedies.iter().map(Offer::from).collect(),
        }
    }
}

impl From<Error> for Event {
    fn from(error: Error) -> Self {
        if let Error::Input { place, cause } = &error
            && (OTHER_CONTROLS.contains(&&**place) || Spec::default().key(place).is_ok())
        {
            return Self::Error { control: Some(place.clone()), message: cause.clone() };
        }
        Self::Error { control: None, message: error.to_string() }
    }
}

/// A request on which no work began. Its body is an [`Event::Error`].
pub struct Refusal(pub StatusCode, pub String);

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let Self(status, message) = self;
        let control = (status == StatusCode::PAYLOAD_TOO_LARGE).then(|| "file".to_owned());
        (status, Json(Event::Error { control, message })).into_response()
    }
}
