//! The settings and the kinds of work that a solver declares, as any problem's are declared.

use serde_json::{Map, Value as Json};

use super::protocol::{Description, Opaque, SettingLine};
use crate::names::quoted;
use crate::setting::{Key, Setting, Value, Values};
use crate::units::{Factor, Fixed, Price};
use crate::work::{OPERATION, Work};

pub const ASSUMED: Work =
    Work::new("costs.solver_bound", "1ms", "a bound of a solver that neither counts nor is timed");
pub const TIMED: Work = Work::new("costs.solver_time", "1ns", "a nanosecond in the solver's file of timings");

/// Turns a setting's text into what the solver is sent.
type ToJson = fn(&str) -> Option<Json>;

pub struct Declarations {
    settings: Vec<(Key, ToJson)>,
    /// These two go together.
    pub kind_names: Vec<&'static str>,
    pub kinds: Vec<Work>,
}

impl Declarations {
    /// An error is words that follow "the solver".
    pub fn of(description: &Description) -> Result<Self, String> {
        let fault = |name: &str, cause: String| format!("declares {}, but {cause}", quoted(name));
        let settings =
            description.settings.iter().map(|(name, line)| setting(name, line).map_err(|cause| fault(name, cause)));
        let work = || description.work.iter().flatten();
        let kinds = work().map(|(name, price)| kind(name, price.as_deref()).map_err(|cause| fault(name, cause)));
        Ok(Self {
            settings: settings.collect::<Result<_, _>>()?,
            kind_names: work().map(|(name, _)| lasting(name)).collect(),
            kinds: kinds.collect::<Result<_, _>>()?,
        })
    }

    pub fn setting_keys(&self) -> impl Iterator<Item = Key> {
        self.settings.iter().map(|(key, _)| *key)
    }

    /// What each call is sent, if there are any settings.
    pub fn settings(&self, values: &Values) -> Option<Opaque> {
        let field = |(key, to_json): &(Key, ToJson)| (key.name.to_owned(), to_json(values.text_of(key)).into());
        let fields = Some(Map::from_iter(self.settings.iter().map(field))).filter(|fields| !fields.is_empty())?;
        serde_json::from_str(&Json::Object(fields).to_string()).ok()
    }
}

/// Declarations last as long as the program, and a solver's are made once.
fn lasting(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn kind(name: &str, price: Option<&str>) -> Result<Work, String> {
    match (name, price) {
        ("operation", None) => Ok(OPERATION),
        ("operation", Some(_)) => Err("the machine prices that kind; give it no price, or another name".to_owned()),
        (_, None) => Err("gives no price, such as \"5us\"".to_owned()),
        (_, Some(price)) => {
            let price = lasting(&price.parse::<Price>()?.to_string());
            Ok(Work::new(lasting(&format!("costs.{name}")), price, "a kind of work that the solver counts"))
        }
    }
}

/// Its type is that of its default.
fn setting(name: &str, line: &SettingLine) -> Result<(Key, ToJson), String> {
    let as_written: ToJson = |text| serde_json::from_str(text).ok();
    let is_factor = |text: &str| text.parse::<Fixed>().is_ok_and(|it| it.digits >= 0 && it.with_decimals(6).1);
    let text = line.default.to_string();
    let (key, to_json): (_, ToJson) = match &line.default {
        Json::String(default) => {
            let setting = declared::<String>(name, default, line)?;
            let choices = Vec::from_iter(line.choices.iter().map(|choice| lasting(choice)));
            let setting = if choices.is_empty() { setting } else { setting.one_of(choices.leak()) };
            (setting.key(), |text| Some(text.into()))
        }
        _ if !line.choices.is_empty() => return Err("only a setting whose default is text has choices".to_owned()),
        Json::Bool(_) => (declared::<String>(name, &text, line)?.one_of(&["false", "true"]).key(), as_written),
        Json::Number(number) if number.is_u64() => (declared::<u64>(name, &text, line)?.key(), as_written),
        Json::Number(_) if is_factor(&text) => {
            (declared::<Factor>(name, &text, line)?.key(), |text| Some(text.parse::<f64>().ok()?.into()))
        }
        Json::Number(_) => (declared::<Fixed>(name, &text, line)?.key(), as_written),
        _ => return Err("its default is not text, a number, true or false".to_owned()),
    };
    Ok((key, to_json))
}

fn declared<T: Value>(name: &str, default: &str, line: &SettingLine) -> Result<Setting<T>, String> {
    let help = line.help.as_deref().map_or("a setting of the solver", lasting);
    let setting = Setting::<T>::new(lasting(name), lasting(&T::parse(default)?.show()), help).in_view();
    Ok(if line.keeps_solutions { setting.keeps_solutions() } else { setting })
}
