//! Which settings some draws gave values to, so that a band can say what it stands for.

use std::collections::{BTreeMap, BTreeSet};

use crate::names::{counted, listed};
use crate::run::Spec;
use crate::setting::{Key, Values};
use crate::study::list::quantity;

/// The values that were drawn for each setting.
#[derive(Clone, Debug)]
pub struct Varied {
    drawn: BTreeMap<&'static str, BTreeSet<String>>,
    /// It gives the settings their order.
    settings: Values,
}

impl Varied {
    /// None of the settings of `spec` so far.
    pub fn new(spec: &Spec) -> Self {
        Self { drawn: BTreeMap::new(), settings: spec.values.clone() }
    }

    pub fn add(&mut self, settings: &[(&'static str, String)]) {
        for (key, value) in settings {
            self.drawn.entry(key).or_default().insert(value.clone());
        }
    }

    /// Each setting that was drawn, with its values: `both, asker` or `110us to 390us`.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.settings.keys().iter().filter_map(|key| {
            let mut values: Vec<&str> = self.drawn.get(key.name)?.iter().map(String::as_str).collect();
            let amount = |value: &str| quantity(key.kind, value).unwrap_or(f64::NAN);
            let are_numbers = values.iter().all(|value| !amount(value).is_nan());
            values.sort_by(|a, b| amount(a).total_cmp(&amount(b)));
            Some(match values[..] {
                [least, _, .., most] if are_numbers => (key.name, format!("{least} to {most}")),
                _ => (key.name, values.join(", ")),
            })
        })
    }

    /// The numbers of the machine of `spec` that lie at or beyond an end of what was drawn, each with its value.
    pub fn at_an_end(&self, spec: &Spec) -> Vec<String> {
        let at_an_end = |key: &Key| {
            let text = spec.values.text_of(key);
            let own = quantity(key.kind, text)?;
            let drawn: Vec<f64> = self.drawn.get(key.name)?.iter().filter_map(|it| quantity(key.kind, it)).collect();
            let is_one_sided = drawn.iter().any(|&it| it < own) != drawn.iter().any(|&it| it > own);
            is_one_sided.then(|| format!("{}={text}", key.name))
        };
        self.settings.keys().iter().filter(|key| key.is_of_machine()).filter_map(at_an_end).collect()
    }

    /// What a band is, to follow "runs": over `draws` draws of those settings that `counts`.
    pub fn band(&self, draws: usize, counts: impl Fn(&str) -> bool) -> String {
        let drawn =
            self.settings.keys().iter().map(|key| key.name).filter(|key| self.drawn.contains_key(key) && counts(key));
        let (varied, fixed): (Vec<_>, Vec<_>) = drawn.partition(|key| self.drawn[key].len() > 1);
        let what = match (&varied[..], &fixed[..]) {
            ([], []) => "varied nothing, since what the ensemble holds was given or cannot act here".to_owned(),
            ([], _) => format!("gave one value to {}", listed(&fixed)),
            _ => format!("varied {}", listed(&varied)),
        };
        format!("from the 5th to the 95th percentile of {}, which {what}", counted(draws, "draw"))
    }
}
