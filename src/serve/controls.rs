//! What the page's controls offer, and where they stand.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value as Json, json};

use super::caps::{MOST_PROCESSORS, MOST_UPLOAD_BYTES};
use super::request::default_instance;
use crate::catalog::{Format, families, named_instances};
use crate::chart::Colour;
use crate::format::count;
use crate::machine::hardware::MAX_PROCESSORS;
use crate::report::explain::charts::colour;
use crate::run::{Instance, Spec, bundled_machines};
use crate::setting::{Key, MODEL_VERSION};
use crate::sim::Activity;
use crate::study::THEOREMS;
use crate::study::list::Grain;
use crate::study::sweep::{GridAxis, Subject};

/// The bundled trees that were made for an anomaly: which, on how many processors, and against how many.
const EXAMPLES: [(&str, &str, usize, usize); 3] = [
    ("tree-slow", "a detrimental anomaly", 3, 2),
    ("tree-fast", "an acceleration anomaly", 3, 2),
    ("tree-uneven", "a detrimental anomaly without ties", 5, 4),
];

/// Each setting, by its name.
pub type ControlStates = BTreeMap<&'static str, ControlState>;

#[derive(Clone, Serialize)]
pub struct ControlState {
    pub value: String,
    /// The slider's first stop that is not below the value.
    pub stop: Option<usize>,
}

pub fn settings(spec: &Spec) -> ControlStates {
    let position = |key: &Key, value: String| {
        let axis = GridAxis::new(key.name, key.kind, stops(key));
        let stop = axis
            .quantities()
            .zip(axis.quantity(&value))
            .and_then(|(stops, value)| stops.iter().position(|&stop| stop >= value).or(stops.len().checked_sub(1)));
        ControlState { value, stop }
    };
    spec.keys().filter_map(|key| Some((key.name, position(key, spec.get(key.name)?)))).collect()
}

/// Why each setting that was given cannot act, if it cannot.
pub fn warnings(spec: &Spec, instance: &Instance) -> BTreeMap<&'static str, String> {
    let given = spec.keys().map(|key| key.name).filter(|name| spec.values.was_given(name));
    given.filter_map(|name| Some((name, spec.idle_warning(Some(instance), name)?))).collect()
}

pub fn stops(key: &Key) -> Vec<String> {
    key.stops.split_whitespace().map(str::to_owned).collect()
}

fn example((instance, anomaly, processors, against): (&str, &str, usize, usize)) -> Json {
    let sizes = [("processors", processors), ("against", against)].map(|(key, size)| json!([key, size.to_string()]));
    let runs = format!("{processors} processors against {against}, on an ideal shared pool");
    json!({
        "instance": instance,
        "text": format!("{instance} was made to show {anomaly}: {runs}."),
        "set": THEOREMS.map(|pair| json!(pair)).into_iter().chain(sizes).collect::<Json>(),
    })
}

/// All that the page needs to build its controls.
pub fn catalog(offered: &[Subject]) -> Json {
    let spec = Spec::default();
    let key = |key: &Key| {
        json!({
            "name": key.name,
            "help": key.help.replace(&count(MAX_PROCESSORS), &count(MOST_PROCESSORS as u64)),
            "is_numeric": Grain::of(key, "").is_some(),
            "choices": spec.choices(key),
            "stops": stops(key),
            "of_machine": key.is_of_machine(),
            "in_view": key.is_in_view.then_some(key.flag.map_or(u8::MAX, |flag| flag.rank)),
        })
    };
    let activity = |activity: Activity| {
        let Colour(red, green, blue) = colour(activity);
        json!({ "name": activity.name(), "colour": format!("#{red:02x}{green:02x}{blue:02x}") })
    };
    let own = || offered.iter().filter_map(|subject| Some((subject.instance.name(), subject.instance.data()?)));
    let bundled = named_instances().filter(|one| own().all(|(name, _)| name != one.name));
    let instances = own()
        .map(|(name, data)| json!({ "name": name, "problem": data.family.name, "size": data.size() }))
        .chain(bundled.map(|one| json!({ "name": one.name, "problem": one.problem, "size": one.size })));
    let families = families().chain(own().map(|(_, data)| data.family));
    let machines = bundled_machines().iter().map(|one| json!({ "name": one.name, "description": one.description }));
    let models = (1..=MODEL_VERSION).filter_map(|model| Some((model, settings(&Spec::for_model(model).ok()?))));
    json!({
        "instances": instances.collect::<Json>(),
        "problems": families.map(|family| (family.name, family.title)).collect::<BTreeMap<_, _>>(),
        "default_instance": default_instance(offered),
        "machines": machines.collect::<Json>(),
        "formats": Format::all().map(|format| format.to_string()).collect::<Json>(),
        "keys": spec.keys().map(key).collect::<Json>(),
        "defaults": settings(&spec),
        "models": models.collect::<BTreeMap<_, _>>(),
        "examples": EXAMPLES.map(example),
        "activities": Activity::ALL.map(activity),
        "most_upload_bytes": MOST_UPLOAD_BYTES,
    })
}
