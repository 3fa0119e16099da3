//! The script, the files and the options of a job array.

use std::path::Path;

use sha2::{Digest, Sha256};

use super::queue::{SlurmJob, clusters_in};
use super::sbatch::{Ending, submit_and_wait};
use super::submission::{Submission, runs_text};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::hex;
use crate::input;
use crate::output;
use crate::study::sweep::file::StudyFile;

/// A job array, ready to be submitted.
pub struct Array {
    pub shards: usize,
    pub script: String,
    /// All that follows `sbatch` on its command line.
    pub arguments: Vec<String>,
    study: String,
    runs: String,
    pub submission: Submission,
}

/// What is wanted of the array.
pub struct ArrayRequest<'a> {
    pub study: &'a StudyFile,
    pub folder: &'a Path,
    /// The names of the runs to make. Tasks start at different times, so they cannot agree on what is missing.
    pub runs: Vec<String>,
    pub shards: usize,
    /// The most shards that may run at one time.
    pub at_once: Option<usize>,
    /// Further options of each shard's `meiko sweep`.
    pub shard_options: Vec<String>,
    /// The threads of each shard, if not as many as Slurm gives it CPUs.
    pub jobs: Option<usize>,
    pub sbatch_options: &'a [String],
}

impl Array {
    pub fn new(request: ArrayRequest) -> Result<Self> {
        let shards = request.shards;
        let program = std::env::current_exe().map_err(|cause| Error::Failed(format!("where is meiko? {cause}")))?;
        let folder = absolute(request.folder)?;
        // Named after their contents, so that neither an edit nor another sweep changes a job in the queue.
        let study = request.study.to_portable_text()?;
        let runs = runs_text(&request.runs);
        let contents = format!("{study}{runs}{program:?} {shards} {:?} {:?}", request.jobs, request.shard_options);
        let submission = Submission { stem: format!("{folder}/slurm/{}", hex(&Sha256::digest(contents)[..6])) };
        let program = absolute(&program)?;
        let study_path = submission.path("ron");
        let runs_path = submission.path("runs");
        let command = [&program, "sweep", &study_path, "--out", &folder, "--only", &runs_path];
        let command = shlex::try_join(command.into_iter().chain(request.shard_options.iter().map(String::as_str)))
            .map_err(|cause| Error::input("--out", cause))?;
        // The first is set only with --cpus-per-task.
        let cpus = "\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"";
        let jobs = request.jobs.map_or(cpus.to_owned(), |jobs| jobs.to_string());
        let script = format!(
            "#!/bin/sh\n\
             # One shard of a sweep. A requeued task starts here again, and skips the runs that are stored.\n\
             exec {command} \\\n  --jobs {jobs} --shard \"$((SLURM_ARRAY_TASK_ID + 1))/{shards}\"\n"
        );
        let throttle = request.at_once.map_or(String::new(), |most| format!("%{most}"));
        let mut arguments = ["--parsable", "--wait", "--job-name=meiko-sweep", "--requeue", "--open-mode=append"]
            .map(String::from)
            .to_vec();
        arguments.push(format!("--array=0-{}{throttle}", shards - 1));
        arguments.push(format!("--output={}", log_pattern(&folder)));
        // After ours, since the later of two options wins.
        arguments.extend_from_slice(request.sbatch_options);
        arguments.push(submission.path("sh"));
        Ok(Self { shards, script, arguments, study, runs, submission })
    }

    /// Submits the array and waits for it. `waiting` is called now and then with what is known of the job, and any
    /// line that sbatch has just written to standard error.
    pub fn run(&self, control: &Control, waiting: impl FnMut(&SlurmJob, Option<&str>)) -> Result<Ending> {
        for (ending, text) in [("ron", &self.study), ("runs", &self.runs), ("sh", &self.script)] {
            output::write(Path::new(&self.submission.path(ending)), text.as_str())?;
        }
        let job = SlurmJob { number: None, clusters: clusters_in(&self.arguments) };
        submit_and_wait(&self.arguments, &self.submission, job, control, waiting)
    }
}

/// `path` as the cluster's nodes will need it.
fn absolute(path: &Path) -> Result<String> {
    let whole = std::path::absolute(path).map_err(|cause| Error::input(path.display(), cause))?;
    let cause = "this path is not UTF-8, which --slurm needs of the folder --out and of the program itself";
    whole.into_os_string().into_string().map_err(|whole| Error::input(input::name_of(whole), cause))
}

/// Slurm replaces `%` and a letter in the name of a log, unless the name has a backslash: then it replaces none.
pub fn log_pattern(folder: &str) -> String {
    if folder.contains('\\') {
        format!("{}/slurm/shards.log", folder.replace('\\', "\\\\"))
    } else {
        format!("{}/slurm/%A_%a.log", folder.replace('%', "%%"))
    }
}

/// Fails if any of the user's `options` for sbatch would undo ours.
pub fn refuse_clashes(options: &[String]) -> Result<()> {
    // sbatch takes any unambiguous start of a long option.
    let clashes = |option: &&String| ["-a", "--ar", "--wr"].iter().any(|start| option.starts_with(start));
    options.iter().find(clashes).map_or(Ok(()), |option| {
        Err(Error::input(option, "the sweep sets the array and its script itself; use --shards and --at-once"))
    })
}
