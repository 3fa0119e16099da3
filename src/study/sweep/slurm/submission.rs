//! The files of one job array, from which a later command learns what is still under way.

use std::collections::HashSet;
use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::queue::SlurmJob;
use crate::error::{Error, Result};

/// The first line of a list of runs. Each further line is a run's name.
const RUNS_HEADER: &str = "meiko runs, format 1";

/// The files `STEM.sh`, `STEM.ron` and `STEM.runs`; and `STEM.job` for as long as the array may be with Slurm.
pub struct Submission {
    pub(super) stem: String,
}

/// The open `STEM.job`. Its lock says that a command is waiting for the array, whether or not Slurm lists it yet.
pub(super) struct JobFile(File, PathBuf);

impl Submission {
    /// Those in `folder`, an absolute path, that were not seen to end.
    pub fn unsettled(folder: &Path) -> Vec<Self> {
        let paths = folder.join("slurm").read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut stems: Vec<_> =
            paths.filter_map(|path| Some(path.to_str()?.strip_suffix(".job")?.to_owned())).collect();
        stems.sort();
        stems.into_iter().map(|stem| Self { stem }).collect()
    }

    pub(super) fn path(&self, ending: &str) -> String {
        format!("{}.{ending}", self.stem)
    }

    /// The names of the runs that the array is to make.
    pub fn runs(&self) -> Result<HashSet<String>> {
        read_runs(Path::new(&self.path("runs")))
    }

    /// The job, unless it is over.
    pub fn live_job(&self) -> Result<Option<SlurmJob>> {
        let path = self.path("job");
        let Ok(file) = File::open(&path) else { return Ok(None) };
        let mut job = SlurmJob::default();
        std::io::read_to_string(&file).unwrap_or_default().lines().for_each(|line| job.learn(line));
        if matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)) {
            return Ok(Some(job));
        }
        let live = job.in_queue(&self.path("sh")).map_err(|cause| {
            Error::Failed(format!(
                "{cause}\nSo {job} of an earlier command may still be making these runs, and nothing was submitted. \
                 If it is over, remove {path}."
            ))
        })?;
        if live.is_none() {
            // If it stays, Slurm is only asked again.
            _ = std::fs::remove_file(&path);
        }
        Ok(live)
    }

    /// The state, such as `CANCELLED`, of any task of the ended `job` that was called off.
    pub fn called_off(&self, job: &SlurmJob) -> Option<&'static str> {
        job.called_off(&self.path("sh"))
    }

    /// Notes the job before it is submitted, so that no way of ending this command can lose it.
    pub(super) fn begin(&self, job: &SlurmJob) -> Result<JobFile> {
        let path = PathBuf::from(self.path("job"));
        let file = File::options().create(true).append(true).open(&path).map_err(|cause| Error::io(&path, cause))?;
        // Some cluster file systems have no locks; Slurm's queue then decides alone.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(Error::Failed(
                "another command is submitting these runs; give this one again to wait for them".into(),
            ));
        }
        file.set_len(0).map_err(|cause| Error::io(&path, cause))?;
        let file = JobFile(file, path);
        file.note(job).map(|()| file)
    }
}

impl JobFile {
    pub fn note(&self, job: &SlurmJob) -> Result<()> {
        let Self(file, path) = self;
        (&*file)
            .write_all(job.line().as_bytes())
            .and_then(|()| file.sync_data())
            .map_err(|cause| Error::io(path, cause))
    }

    /// The array is over, or never began.
    pub fn settle(self) {
        _ = std::fs::remove_file(&self.1);
    }
}

pub(super) fn runs_text(names: &[String]) -> String {
    format!("{RUNS_HEADER}\n{}\n", names.join("\n"))
}

pub fn read_runs(path: &Path) -> Result<HashSet<String>> {
    let text = std::fs::read_to_string(path).map_err(|cause| Error::input(path.display(), cause))?;
    let mut lines = text.lines();
    if lines.next() != Some(RUNS_HEADER) {
        return Err(Error::input(path.display(), format!("a list of runs begins with the line `{RUNS_HEADER}`")));
    }
    Ok(lines.map(str::to_owned).collect())
}
