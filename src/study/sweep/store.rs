//! Finished runs on disk: a file each, written whole or not at all, so that any number of sweeps may share them.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::hex;
use crate::output;
use crate::problem::Cost;
use crate::run::{Limit, Outcome, RunName, Status};
use crate::sim::Activity;
use crate::units::Fixed;
use crate::value_scale::ValueScale;

/// Format 1 has no `details`, and format 2 no `traffic`. Both are still read.
const FORMAT: u32 = 3;
/// A disk takes longer to sync a file than a core to make a small run, but it syncs many files together.
const MOST_WRITERS: usize = 16;

/// The part of an [`Outcome`] that a sweep keeps. Its size does not grow with the number of processors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measures {
    pub status: Status,
    pub limit: Option<Limit>,
    pub best_value: Option<Cost>,
    pub lower_bound: Option<Cost>,
    pub simulated_seconds: f64,
    pub nodes_bounded: u64,
    pub critical_nodes: Option<u64>,
    pub messages: u64,
    pub peak_memory_bytes: u64,
    pub fingerprint: String,
    /// Left out where there are none, so that the checksums of format 1 hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub details: Option<Details>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub traffic: Option<Traffic>,
    #[serde(default, skip_serializing_if = "crate::run::is_zero")]
    pub value_scale: ValueScale,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Traffic {
    pub hops: u64,
    pub bytes: u64,
    /// The share of the run for which the busiest link was in use.
    pub busiest_link: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Details {
    pub rounds: Option<u64>,
    pub starting_value: Option<Cost>,
    /// All processors' time, in the order of [`Activity::ALL`], but for the last.
    nanoseconds: [u128; 7],
    #[serde(default, skip_serializing_if = "crate::run::is_zero")]
    paused: u128,
}

impl Details {
    /// The share of all processors' time that went to `activity`. `None` if the run took no time.
    pub fn share(&self, activity: Activity) -> Option<f64> {
        self.of_whole(self.nanoseconds.get(activity as usize).copied().unwrap_or(self.paused))
    }

    pub fn utilisation(&self) -> Option<f64> {
        self.of_whole(self.work())
    }

    /// The nanoseconds that all processors spent bounding and on pools.
    pub fn work(&self) -> u128 {
        self.nanoseconds[Activity::Bounding as usize] + self.nanoseconds[Activity::Pool as usize]
    }

    fn of_whole(&self, part: u128) -> Option<f64> {
        let whole = self.nanoseconds.iter().sum::<u128>() + self.paused;
        (whole > 0).then(|| part as f64 / whole as f64)
    }
}

impl Measures {
    pub fn of(outcome: &Outcome) -> Self {
        let total = |activity| outcome.per_processor.iter().map(|one| u128::from(one.nanoseconds.of(activity))).sum();
        let Outcome { rounds, starting_value, .. } = *outcome;
        let [nanoseconds @ .., paused] = Activity::ALL.map(total);
        let busiest_link = outcome.busiest_link.map_or(0.0, |link| link.share);
        Self {
            status: outcome.status,
            limit: outcome.limit,
            best_value: outcome.best_value,
            lower_bound: outcome.lower_bound,
            simulated_seconds: outcome.simulated_seconds,
            nodes_bounded: outcome.nodes_bounded,
            critical_nodes: outcome.critical_nodes,
            messages: outcome.messages,
            peak_memory_bytes: outcome.peak_memory_bytes,
            fingerprint: outcome.fingerprint.clone(),
            details: Some(Details { rounds, starting_value, nanoseconds, paused }),
            traffic: Some(Traffic { hops: outcome.message_hops, bytes: outcome.message_bytes, busiest_link }),
            value_scale: outcome.value_scale,
        }
    }

    pub fn shown_best(&self) -> Option<Fixed> {
        Some(self.value_scale.shown(self.best_value?))
    }

    pub fn shown_start(&self) -> Option<Fixed> {
        Some(self.value_scale.shown(self.details?.starting_value?))
    }

    /// The bound that was proved, if the problem minimises.
    pub fn shown_lower_bound(&self) -> Option<Fixed> {
        Some(self.value_scale.shown(self.lower_bound?)).filter(|_| !self.value_scale.maximises())
    }

    /// The same, if it maximises.
    pub fn shown_upper_bound(&self) -> Option<Fixed> {
        Some(self.value_scale.shown(self.lower_bound?)).filter(|_| self.value_scale.maximises())
    }

    /// Whether the search ran to its end.
    pub fn finished(&self) -> bool {
        self.status.is_finished()
    }
}

#[derive(Serialize, Deserialize)]
struct StoredRun {
    format: u32,
    /// For people who look into the folder.
    run: String,
    measures: Measures,
    /// Ties the measures to the file's name, so that neither a damaged nor a misplaced file is believed.
    check: String,
}

/// What the store has under a name.
#[expect(clippy::large_enum_variant, reason = "most are runs, and each is taken apart at once")]
pub enum Stored {
    Nothing,
    Damaged,
    /// There may be a good run, but the system will not give it.
    Unreadable(Error),
    Run(Measures),
}

pub struct Store {
    /// Holds a folder for each version of the model.
    runs: PathBuf,
    /// The versions that the sweep at hand uses.
    models: BTreeSet<u32>,
}

/// A run to be stored: its name, its description and its measures.
pub type RunToStore = (RunName, String, Measures);

/// Runs that the sweep at hand cannot use.
pub struct OtherModel {
    pub folder: PathBuf,
    /// `None` if the folder's name gives none.
    pub version: Option<u32>,
    pub runs: usize,
}

impl Store {
    /// The runs of these `models` that sweeps keep in `folder`. Nothing is made until a run is stored.
    pub fn new(folder: &Path, models: BTreeSet<u32>) -> Self {
        Self { runs: folder.join("runs"), models }
    }

    fn folder_of(&self, model: u32) -> PathBuf {
        self.runs.join(format!("model-{model}"))
    }

    pub fn folders(&self) -> impl Iterator<Item = PathBuf> {
        self.models.iter().map(|&model| self.folder_of(model))
    }

    fn path(&self, name: &RunName) -> PathBuf {
        self.folder_of(name.model).join(format!("{name}.json"))
    }

    pub fn get(&self, name: &RunName) -> Stored {
        let path = self.path(name);
        let bytes = match std::fs::read(&path) {
            Ok(bytes) => bytes,
            Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Stored::Nothing;
            }
            Err(cause) => return Stored::Unreadable(Error::io(&path, cause)),
        };
        match serde_json::from_slice::<StoredRun>(&bytes) {
            Ok(record) if (1..=FORMAT).contains(&record.format) && record.check == check(name, &record.measures) => {
                Stored::Run(record.measures)
            }
            _ => Stored::Damaged,
        }
    }

    fn put(&self, (name, run, measures): RunToStore) -> Result<()> {
        let record = StoredRun { format: FORMAT, run, check: check(&name, &measures), measures };
        output::write(&self.path(&name), serde_json::to_string(&record).expect("a record is plain data") + "\n")
    }

    /// Stores what `work` hands over, while it goes on. There is no queue for a finished run to be killed in: it gets a
    /// thread at once, or `work` waits. The first failure cancels `control`.
    pub fn writing<T>(
        &self,
        control: &Control,
        work: impl FnOnce(&(dyn Fn(RunToStore) + Sync)) -> Result<T>,
    ) -> Result<T> {
        self.prepare()?;
        let failure = OnceLock::new();
        let write = |entry| {
            if let Err(error) = self.put(entry) {
                _ = failure.set(error);
                control.cancel();
            }
        };
        let done = crate::run::handing_over(MOST_WRITERS, write, work);
        self.folders().for_each(|folder| output::sync_folder(&folder));
        let stopped = |error| Error::Failed(format!("{error}\nThe stored runs are safe; the same command resumes."));
        failure.into_inner().map(stopped).map_or(done, Err)
    }

    /// Makes the folders, so that one that cannot be made costs no run, and clears away what killed sweeps left.
    pub fn prepare(&self) -> Result<()> {
        self.folders().try_for_each(|path| std::fs::create_dir_all(&path).map_err(|cause| Error::io(&path, cause)))?;
        self.folders()
            .chain(self.runs.parent().map(Path::to_owned))
            .for_each(|folder| output::clear_abandoned(&folder));
        Ok(())
    }

    /// How many runs of its models are stored, by any sweep.
    pub fn count(&self) -> usize {
        self.folders().map(|folder| count_in(&folder)).sum()
    }

    /// Opens the folders, which makes NFS ask its server again about files that it took to be absent.
    pub fn refresh(&self) {
        self.folders().for_each(|folder| drop(entries(&folder).next()));
    }

    pub fn other_models(&self) -> Vec<OtherModel> {
        let other = |folder: PathBuf| {
            let version = folder.file_name().and_then(|name| name.to_str()?.strip_prefix("model-")?.parse().ok());
            OtherModel { runs: count_in(&folder), version, folder }
        };
        let mut folders: Vec<_> = entries(&self.runs).map(|entry| entry.path()).collect();
        folders.retain(|folder| self.folders().all(|ours| ours != *folder));
        folders.sort();
        folders.into_iter().map(other).filter(|other| other.runs > 0).collect()
    }

    /// Waits for any other sweep that is writing its report here, so that the files of two are not mixed.
    /// Some cluster file systems have no locks; a report is then written without.
    pub fn take_turn(&self) -> Option<File> {
        File::create(self.runs.join("report.lock")).ok().filter(|file| file.lock().is_ok())
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = std::fs::DirEntry> + use<> {
    folder.read_dir().into_iter().flatten().flatten()
}

fn count_in(folder: &Path) -> usize {
    entries(folder).filter(|entry| !output::is_unfinished(entry)).count()
}

fn check(name: &RunName, measures: &Measures) -> String {
    let text = serde_json::to_vec(measures).expect("measures are plain data");
    hex(&Sha256::new().chain_update(name.hash).chain_update(text).finalize()[..8])
}
