//! Slurm's jobs, and what it says when asked about them.

use std::fmt;
use std::process::{Command, Stdio};

use crate::format::shell_line;

/// Slurm's own default for `MaxArraySize`.
const USUAL_ARRAY_LIMIT: usize = 1001;

/// The states in which Slurm may end a task that never started. `sbatch --wait` takes such a task for a success.
const CALLED_OFF: [&str; 4] = ["CANCELLED", "DEADLINE", "BOOT_FAIL", "REVOKED"];

/// As much as is known of where a job is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SlurmJob {
    pub number: Option<u64>,
    /// Its cluster, or those among which Slurm may choose. `None` is the local one.
    pub clusters: Option<String>,
}

impl SlurmJob {
    /// Takes in a line `NUMBER` or `NUMBER;CLUSTER`, as `sbatch --parsable` prints, or `;CLUSTERS`. A site's wrapper
    /// may print other lines too, and the first number stands.
    pub fn learn(&mut self, line: &str) {
        let (number, clusters) = line.trim().split_once(';').unwrap_or((line.trim(), ""));
        if self.number.is_none() && (number.is_empty() || number.parse::<u64>().is_ok()) {
            self.number = number.parse().ok();
            self.clusters = (!clusters.is_empty()).then(|| clusters.to_owned()).or(self.clusters.take());
        }
    }

    /// The line from which it is [learnt](Self::learn) again.
    pub fn line(&self) -> String {
        let number = self.number.map(|number| number.to_string()).unwrap_or_default();
        format!("{number};{}\n", self.clusters.as_deref().unwrap_or_default())
    }

    /// One of Slurm's commands, addressed to the job's cluster.
    fn words(&self, program: &str, arguments: &[&str]) -> Vec<String> {
        let clusters = self.clusters.iter().flat_map(|clusters| ["-M", clusters]);
        [program].into_iter().chain(clusters).chain(arguments.iter().copied()).map(str::to_owned).collect()
    }

    /// How the user can stop it.
    pub fn advice(&self) -> String {
        match self.number {
            Some(number) => format!("`{}` stops it", shell_line(&self.words("scancel", &[&number.to_string()]))),
            None => format!("`{}` shows it", shell_line(&self.words("squeue", &["--me"]))),
        }
    }

    /// This job with its number, if it is waiting or running. Without a number it is known by its `script`.
    pub(super) fn in_queue(&self, script: &str) -> Result<Option<Self>, String> {
        // Not --jobs, which fails on a job that Slurm has forgotten.
        let queue = ask(&self.words("squeue", &["--me", "--all", "--noheader", "--format=%F %o"]))?;
        let mut jobs = queue.lines().filter_map(|line| {
            let (number, command) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
            Some((number.parse::<u64>().ok()?, command))
        });
        let found = jobs.find(|&(number, command)| self.number.map_or(command == script, |ours| ours == number));
        Ok(found.map(|(number, _)| Self { number: Some(number), ..self.clone() }))
    }

    /// The state of a task that was called off, if Slurm still remembers one. Without a number, the job is the last that
    /// had this `script`.
    pub(super) fn called_off(&self, script: &str) -> Option<&'static str> {
        let options = ["--me", "--all", "--noheader", "--states=all", "--format=%F %T %o"];
        let queue = ask(&self.words("squeue", &options)).ok()?;
        let mut tasks = queue.lines().filter_map(|line| {
            let (number, rest) = line.trim().split_once(' ')?;
            let (state, command) = rest.split_once(' ')?;
            Some((number.parse::<u64>().ok()?, state, command))
        });
        let of_script = tasks.clone().filter(|&(.., command)| command == script).map(|(number, ..)| number);
        let ours = self.number.or_else(|| of_script.max())?;
        tasks.find_map(|(number, state, _)| CALLED_OFF.into_iter().find(|&known| number == ours && known == state))
    }
}

impl fmt::Display for SlurmJob {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.number, &self.clusters) {
            (Some(number), Some(clusters)) => write!(out, "job {number} on {clusters}"),
            (Some(number), None) => write!(out, "job {number}"),
            (None, _) => out.write_str("the job"),
        }
    }
}

fn ask(words: &[String]) -> Result<String, String> {
    let mut command = Command::new(&words[0]);
    // A user's defaults for squeue could hide a job.
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_")) {
        command.env_remove(name);
    }
    let output = command.args(&words[1..]).stdin(Stdio::null()).output();
    let output = output.map_err(|cause| format!("{} could not be run: {cause}", words[0]))?;
    if !output.status.success() {
        return Err(format!(
            "{} failed ({}): {}",
            words[0],
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The clusters that sbatch would choose among, given the user's `options`.
pub fn clusters_in(options: &[String]) -> Option<String> {
    let named = |(at, option): (usize, &String)| match option.split_once('=') {
        Some(("--clusters" | "--cluster", clusters)) => Some(clusters.to_owned()),
        _ if ["-M", "--clusters", "--cluster"].contains(&option.as_str()) => options.get(at + 1).cloned(),
        _ => option.strip_prefix("-M").map(str::to_owned),
    };
    let by_default = || ["SLURM_CLUSTERS", "SBATCH_CLUSTERS"].into_iter().find_map(|name| std::env::var(name).ok());
    options.iter().enumerate().rev().find_map(named).or_else(by_default)
}

/// The most tasks that each of `clusters`, or else the local one, allows in one array.
pub fn array_limit(clusters: Option<&str>) -> usize {
    let limit = |cluster: Option<&str>| {
        let job = SlurmJob { number: None, clusters: cluster.map(str::to_owned) };
        limit_in(&ask(&job.words("scontrol", &["show", "config"])).unwrap_or_default())
    };
    clusters.and_then(|clusters| clusters.split(',').map(Some).map(limit).min()).unwrap_or_else(|| limit(None))
}

pub fn limit_in(config: &str) -> usize {
    let number_after = |name: &str| {
        let rest = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    let size = number_after("MaxArraySize").unwrap_or(USUAL_ARRAY_LIMIT);
    size.min(number_after("max_array_tasks").unwrap_or(size))
}
