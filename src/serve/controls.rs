//! What the page's controls offer, and where they stand.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value as Json, json};

use super::caps::MOST_UPLOAD_BYTES;
use super::request::DEFAULT_INSTANCE;
use crate::catalog::{Format, bundled};
use crate::chart::Colour;
use crate::machine::{self, bundled_machines};
use crate::report::explain::charts::colour;
use crate::run::{Instance, MODEL_VERSION, Spec};
use crate::setting::{Key, Kind};
use crate::sim::Activity;
use crate::study::sweep::Axis;

/// The settings that have a slider, and its stops in rising order. Any other value can be typed.
const SLIDERS: [(&str, &str); 5] = [
    ("processors", "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 20 24 32 48 64 96 128 192 256 480 512 1024 2048 4096"),
    (
        "latency",
        "0ns 100ns 200ns 500ns 1us 2us 5us 10us 20us 50us 100us 200us 500us 1ms 2ms 5ms 10ms 20ms 50ms 100ms 200ms 500ms 1s",
    ),
    (
        "bandwidth",
        "1kB/s 3kB/s 10kB/s 30kB/s 100kB/s 300kB/s 1MB/s 1.4MB/s 3MB/s 10MB/s 30MB/s 100MB/s 1GB/s 10GB/s 100GB/s unlimited",
    ),
    (
        "memory",
        "1KiB 2KiB 4KiB 8KiB 16KiB 32KiB 64KiB 128KiB 256KiB 512KiB 1MiB 2MiB 4MiB 8MiB 16MiB 32MiB 64MiB 256MiB 1GiB 4GiB unlimited",
    ),
    ("exchange_period", "1 2 4 8 16 32 64 128 256 512 1024 2048 4096"),
];

/// Each setting, by its name.
pub type Settings = BTreeMap<&'static str, Position>;

#[derive(Serialize)]
pub struct Position {
    value: String,
    /// The slider's first stop that is not below the value.
    stop: Option<usize>,
}

pub fn settings(spec: &Spec) -> Settings {
    let position = |key: &Key, value: String| {
        let axis = Axis { key: key.name, kind: key.kind, values: stops(key) };
        let stop = axis
            .quantities()
            .zip(axis.quantity(&value))
            .and_then(|(stops, value)| stops.iter().position(|&stop| stop >= value).or(stops.len().checked_sub(1)));
        Position { value, stop }
    };
    Spec::keys().filter_map(|key| Some((key.name, position(key, spec.get(key.name)?)))).collect()
}

/// Why each setting that was given cannot act, if it cannot.
pub fn warnings(spec: &Spec, instance: &Instance) -> BTreeMap<&'static str, String> {
    let given = Spec::keys().map(|key| key.name).filter(|name| spec.was_set(name));
    given.filter_map(|name| Some((name, spec.idle_warning(Some(instance), name)?))).collect()
}

fn stops(key: &Key) -> Vec<String> {
    let slider = SLIDERS.iter().filter(|(name, _)| *name == key.name);
    slider.flat_map(|(_, stops)| stops.split(' ')).map(str::to_owned).collect()
}

/// All that the page needs to build its controls.
pub fn catalog() -> Json {
    let key = |key: &Key| {
        json!({
            "name": key.name,
            "help": key.help,
            "choices": if let Kind::Choice(names) = key.kind { names } else { &[] },
            "stops": stops(key),
            "of_machine": machine::SETTINGS.iter().any(|setting| setting.key.name == key.name),
        })
    };
    let activity = |activity: Activity| {
        let Colour(red, green, blue) = colour(activity);
        json!({ "name": activity.name(), "colour": format!("#{red:02x}{green:02x}{blue:02x}") })
    };
    let instances = bundled().iter().map(|one| json!({ "name": one.name, "problem": one.problem, "size": one.size }));
    let machines = bundled_machines().iter().map(|one| json!({ "name": one.name, "description": one.description }));
    let models = (1..=MODEL_VERSION).filter_map(|model| Some((model, settings(&Spec::for_model(model).ok()?))));
    json!({
        "instances": instances.collect::<Json>(),
        "default_instance": DEFAULT_INSTANCE,
        "machines": machines.collect::<Json>(),
        "formats": Format::ALL.map(|format| format.to_string()),
        "keys": Spec::keys().map(key).collect::<Json>(),
        "defaults": settings(&Spec::default()),
        "models": models.collect::<BTreeMap<_, _>>(),
        "activities": Activity::ALL.map(activity),
        "most_upload_bytes": MOST_UPLOAD_BYTES,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slider_stays_at_the_stop_that_it_was_moved_to() {
        for (key, stops) in SLIDERS {
            for (index, stop) in stops.split(' ').enumerate() {
                let spec = Spec::default().with(key, stop).unwrap();
                spec.validate().unwrap();
                let position = &settings(&spec)[key];
                assert_eq!((position.value.as_str(), position.stop), (stop, Some(index)), "{key}");
            }
        }
    }
}
