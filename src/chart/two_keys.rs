//! Series that stand for pairs of values of two settings, so that the legend names each value once.

use serde::{Deserialize, Serialize};

use super::legend::Sample;
use super::style::Style;

/// The first setting gives the colour with the marker or the hatching, and the second the dash or the tint.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TwoKeys {
    headings: [String; 2],
    names: [Vec<String>; 2],
    /// For each series, its places among the names.
    places: Vec<[usize; 2]>,
}

impl TwoKeys {
    /// Each series has a value of each setting: its rank, and its name.
    pub fn new(headings: [String; 2], series: &[[(usize, String); 2]]) -> Self {
        let values = [0, 1].map(|key| {
            let mut values: Vec<_> = series.iter().map(|pair| &pair[key]).collect();
            values.sort();
            values.dedup();
            values
        });
        let places = |pair: &[(usize, String); 2]| [0, 1].map(|key| values[key].partition_point(|&it| it < &pair[key]));
        Self {
            headings,
            places: series.iter().map(places).collect(),
            names: values.map(|values| values.into_iter().map(|(_, name)| name.clone()).collect()),
        }
    }

    fn numbers(&self) -> Vec<usize> {
        let styles = Style::of_all(self.names[0].iter().map(String::as_str).zip(0..));
        styles.into_iter().map(|style| style.number).collect()
    }

    fn variants(&self) -> Vec<usize> {
        let of_schemes: Option<Vec<usize>> = self.names[1].iter().map(|name| Style::variant_of_scheme(name)).collect();
        of_schemes.unwrap_or_else(|| (0..self.names[1].len()).collect())
    }

    /// Of each series.
    pub(super) fn styles(&self) -> Vec<Style> {
        let numbers = self.numbers();
        let variants = self.variants();
        self.places.iter().map(|&[first, second]| Style { number: numbers[first], variant: variants[second] }).collect()
    }

    /// The two keys, given the sample of a style's number and that of its variant.
    pub(super) fn legend(&self, samples: [fn(usize) -> Sample; 2]) -> Vec<(String, Sample)> {
        let mut entries = Vec::new();
        for (key, looks) in [self.numbers(), self.variants()].into_iter().enumerate() {
            entries.push((format!("{}:", self.headings[key]), Sample::Heading));
            entries.extend(self.names[key].iter().cloned().zip(looks.into_iter().map(samples[key])));
        }
        entries.push((String::new(), Sample::Heading));
        entries
    }
}
