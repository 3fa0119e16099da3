//! Submitting an array with `sbatch --wait`, and reading what it says.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use crossbeam_channel::Sender;

use super::queue::SlurmJob;
use super::submission::Submission;
use crate::control::Control;
use crate::error::{Error, Result};

/// What a task takes its share of the node from. Slurm sets only those that the job asked for, and passes on the others
/// from any job within which it was submitted.
const GRANTS: [&str; 4] = ["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"];

/// How the wait for an array ended.
pub enum Ending {
    /// The status is the highest of its tasks', 1 for a task that was killed, and 0 for one that never started.
    Ended { job: SlurmJob, status: ExitStatus },
    /// The user stopped waiting, or sbatch was killed. The job may still be with Slurm.
    Left { job: SlurmJob },
}

enum SbatchLine {
    Output(String),
    Diagnostic(String),
}

/// `job` has the clusters that were asked for. `waiting` is called now and then with what is known of the job, and any
/// line that sbatch has just written to standard error.
pub(super) fn submit_and_wait(
    arguments: &[String],
    submission: &Submission,
    mut job: SlurmJob,
    control: &Control,
    mut waiting: impl FnMut(&SlurmJob, Option<&str>),
) -> Result<Ending> {
    let job_file = submission.begin(&job)?;
    let failed = |cause| Error::Failed(format!("sbatch could not be run: {cause}"));
    let mut command = Command::new("sbatch");
    for name in GRANTS {
        command.env_remove(name);
    }
    let mut sbatch =
        match command.args(arguments).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn() {
            Ok(sbatch) => sbatch,
            Err(cause) => {
                job_file.settle();
                return Err(failed(cause));
            }
        };
    let (sender, lines) = crossbeam_channel::unbounded();
    forward(sbatch.stdout.take().expect("its output is piped"), SbatchLine::Output, sender.clone());
    forward(sbatch.stderr.take().expect("its errors are piped"), SbatchLine::Diagnostic, sender);
    let mut diagnostics = String::new();
    while !control.is_cancelled() {
        match lines.recv_timeout(Duration::from_millis(100)) {
            Ok(SbatchLine::Output(line)) => {
                job.learn(&line);
                // Without its number, the job is still found by its script.
                _ = job_file.note(&job);
                waiting(&job, None);
            }
            Ok(SbatchLine::Diagnostic(line)) => {
                waiting(&job, Some(&line));
                diagnostics += &(line + "\n");
            }
            Err(error) if error.is_disconnected() => break,
            Err(_) => waiting(&job, None),
        }
    }
    if control.is_cancelled() {
        // It may have had the same signal and be gone already.
        sbatch.kill().ok();
    }
    let status = sbatch.wait().map_err(failed)?;
    // With --quiet there is no number even for a job that ran, so only an error tells a refusal from a failed task.
    let has_error = !status.success() && diagnostics.to_lowercase().contains("error");
    if control.is_cancelled() || status.code().is_none() {
        let found = job.number.is_none().then(|| job.in_queue(&submission.path("sh")));
        return Ok(Ending::Left { job: found.and_then(Result::ok).flatten().unwrap_or(job) });
    } else if has_error && matches!(job.in_queue(&submission.path("sh")), Ok(Some(_))) {
        // It lost touch with the controller, and the job goes on.
        return Ok(Ending::Left { job });
    }
    job_file.settle();
    if job.number.is_none() && (has_error || !advice(&diagnostics).is_empty()) {
        return Err(Error::Failed(format!("sbatch submitted no job ({status}){}", advice(&diagnostics))));
    }
    if let Some(option) = arguments.iter().find(|option| job.number.is_none() && only_asks(option)) {
        return Err(Error::Failed(format!("sbatch submitted no job, since it was given {option}")));
    }
    Ok(Ending::Ended { job, status })
}

/// Whether sbatch succeeds with this option, and submits nothing. It takes any unambiguous start of a long one.
fn only_asks(option: &str) -> bool {
    matches!(option, "-h" | "-V") || ["--te", "--hel", "--usa", "--vers"].iter().any(|start| option.starts_with(start))
}

fn forward(stream: impl Read + Send + 'static, wrap: fn(String) -> SbatchLine, sender: Sender<SbatchLine>) {
    let lines = BufReader::new(stream).split(b'\n').map_while(Result::ok);
    std::thread::spawn(move || {
        lines.map(|line| wrap(String::from_utf8_lossy(&line).into_owned())).try_for_each(|line| sender.send(line))
    });
}

/// Slurm names each such limit with `SubmitJob`, as in `AssocMaxSubmitJobLimit`. Older releases only hint at it.
fn advice(diagnostics: &str) -> &'static str {
    let is_limit = |word: &str| ["QOS", "Assoc", "Max"].iter().any(|start| word.starts_with(start));
    let is_unnamed = diagnostics.contains("job submit limit") && !diagnostics.split_whitespace().any(is_limit);
    if diagnostics.contains("SubmitJob") || is_unnamed {
        "\nEach shard counts as a job against any limit of MaxSubmitJobs, even while it waits, so --at-once does not \
         help. Give fewer --shards, or wait for your other jobs; `sacctmgr show qos` and `sacctmgr show assoc` give \
         the limits."
    } else {
        ""
    }
}
