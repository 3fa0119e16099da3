//! A result's costs as its JSON has them: with the user's sign and units.

use serde_json::{Map, Value as Json, json};

use crate::units::Fixed;
use crate::value_scale::ValueScale;

const VALUES: [&str; 3] = ["best_value", "starting_value", "lower_bound"];

/// Turns the costs among `fields` into values, and says how. What bounds a maximum is `upper_bound`.
pub fn with_values(fields: Map<String, Json>, scale: ValueScale) -> Map<String, Json> {
    let mut shown = Map::new();
    for (name, field) in fields {
        let value = json!(field.as_i64().map(|cost| scale.shown(cost)));
        match name.as_str() {
            "lower_bound" if scale.maximises() => shown.extend([(name, Json::Null), ("upper_bound".to_owned(), value)]),
            "gap" => shown.extend([
                (name, json!(field.as_i64().map(|gap| scale.distance(gap)))),
                ("sense".to_owned(), json!(scale.sense())),
                ("tolerance".to_owned(), json!(scale.tolerance())),
            ]),
            other if VALUES.contains(&other) => shown.extend([(name, value)]),
            _ => shown.extend([(name, field)]),
        }
    }
    shown
}

/// Undoes that, and gives the scale. `None` if a value does not fit it.
pub fn restore_costs(fields: &mut Map<String, Json>) -> Option<ValueScale> {
    let Some(sense) = fields.get("sense") else { return Some(ValueScale::default()) };
    let scale = ValueScale::within(fields.get("tolerance")?.as_f64()?, sense == "maximise")?;
    if let Some(bound) = fields.remove("upper_bound") {
        fields.insert("lower_bound".to_owned(), bound);
    }
    let of_gap = ("gap", ValueScale::minimising(scale.decimals()));
    for (name, scale) in VALUES.map(|name| (name, scale)).into_iter().chain([of_gap]) {
        if let Some(field) = fields.get_mut(name).filter(|field| !field.is_null()) {
            *field = scale.cost_of(field.to_string().parse::<Fixed>().ok()?)?.into();
        }
    }
    Some(scale)
}

/// Serialises a result that derives `Serialize` with `remote = "Self"`, and has a `value_scale`.
macro_rules! serialize_with_values {
    ($result:ty) => {
        impl serde::Serialize for $result {
            fn serialize<S: serde::Serializer>(&self, writer: S) -> std::result::Result<S::Ok, S::Error> {
                if self.value_scale == $crate::value_scale::ValueScale::default() {
                    return Self::serialize(self, writer);
                }
                let fields = Self::serialize(self, serde_json::value::Serializer).and_then(serde_json::from_value);
                let fields = fields.map_err(serde::ser::Error::custom)?;
                serde::Serialize::serialize(&$crate::run::values_json::with_values(fields, self.value_scale), writer)
            }
        }
    };
}
pub(super) use serialize_with_values;
