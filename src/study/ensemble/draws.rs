//! An ensemble, and the specifications that are drawn from it.

use std::path::Path;

use sha2::{Digest, Sha256};

use super::file::{self, Unknown};
use crate::error::{Error, Result};
use crate::input::read_text;
use crate::run::{Instance, Spec};

pub const MOST_DRAWS: usize = 1000;

/// The values that unknown settings may have.
#[derive(Clone, Debug)]
pub struct Ensemble {
    text: String,
    seed: u64,
    unknowns: Vec<Unknown>,
}

/// One run's part of a draw.
#[derive(Clone, Debug)]
pub struct Draw {
    pub spec: Spec,
    /// What was drawn, and can act on this run. Without any, `spec` is the one that was drawn for.
    pub settings: Vec<(&'static str, String)>,
}

impl Ensemble {
    /// What the paper leaves unknown.
    pub fn bundled() -> Self {
        Self::parse("the bundled ensemble", include_str!("bundled.ron")).expect("the bundled ensemble is tested")
    }

    pub fn open(path: &Path) -> Result<Self> {
        Self::parse(&path.display().to_string(), &read_text(path)?)
    }

    pub fn parse(name: &str, text: &str) -> Result<Self> {
        file::parse(name, text).map(|(seed, unknowns)| Self { text: text.to_owned(), seed, unknowns })
    }

    /// Its file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each setting that it may draw, and where its file says so.
    pub fn settings(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.unknowns.iter().flat_map(|unknown| unknown.lists.iter().map(|(key, _)| (key.name, &*unknown.place)))
    }

    /// Fails unless this many of its draws can make a band around a speedup.
    pub fn check_for_bands(&self, draws: usize) -> Result<()> {
        if !(1..=MOST_DRAWS).contains(&draws) {
            return Err(Error::input("ensemble", format!("{draws} is not between 1 and {MOST_DRAWS} draws")));
        }
        self.settings().find(|(key, _)| ["processors", "model"].contains(key)).map_or(Ok(()), |(key, place)| {
            Err(Error::input(place, format!("a band belongs to one value of `{key}`, so that cannot be drawn")))
        })
    }

    /// Draw `number` for a run of `instance` under `spec`.
    ///
    /// A setting has one value in all runs of a draw, or of a draw and an instance, so that they can be compared.
    /// What `spec` was given stays, and stays in effect. Of two unknowns that name a setting, the first counts.
    pub fn draw(&self, number: usize, instance: &Instance, spec: &Spec) -> Result<Draw> {
        let given = spec.keys().map(|key| key.name).filter(|key| spec.values.was_given(key) && spec.acts(key));
        let given: Vec<_> = given.collect();
        let mut with_all = spec.clone();
        let mut settings = Vec::new();
        for unknown in self.unknowns.iter().filter(|unknown| unknown.applies_to(instance, spec)) {
            let blame = |cause: Error| Error::input(&unknown.place, format!("in draw {number}, {cause}"));
            let owner = if unknown.each_instance { instance.name() } else { "" };
            for (key, list) in &unknown.lists {
                if with_all.values.was_given(key.name) {
                    continue;
                }
                let index = self.hash(number, key.name, owner) % list.count();
                let value = list.get(index).expect("the index is below the count");
                let with_this = with_all.clone().with(key.name, &value).map_err(blame)?;
                if given.iter().all(|key| with_this.acts(key)) {
                    with_all = with_this;
                    settings.push((key.name, value));
                }
            }
            with_all.validate().map_err(blame)?;
        }
        settings.retain(|(key, _)| with_all.acts(key));
        let spec = settings.iter().try_fold(spec.clone(), |spec, (key, value)| spec.with(key, value))?;
        Ok(Draw { spec, settings })
    }

    /// No value depends on which other settings, runs or draws there are. This is part of the file's format.
    fn hash(&self, number: usize, key: &str, owner: &str) -> u128 {
        let digest = Sha256::digest(format!("{} {number} {key} {owner}", self.seed));
        digest[..16].iter().fold(0, |hash, &byte| hash << 8 | u128::from(byte))
    }
}
