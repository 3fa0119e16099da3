//! How much of this computer a command may use, and Ctrl-C to take it back.

use std::num::NonZero;
use std::path::Path;

use super::solver::{Remembering, Solver};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{all_cores, mappable_bytes};
use crate::setting::Value;
use crate::signals::cancel_on_signals;
use crate::units::Bytes;

const DEFAULT_CAP: u64 = 4 << 30;

#[derive(clap::Args)]
pub struct HostOptions {
    /// Stop when nodes and messages take this much of this computer's memory [default: 4GiB, or half of what is free if less]
    #[arg(long, value_name = "SIZE|unlimited", help_heading = "Limits")]
    pub host_memory: Option<String>,
}

/// The options of a command that makes many runs.
#[derive(clap::Args)]
pub struct Cores {
    /// How many runs to simulate at once; no result depends on it [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<u16>>,
    #[command(flatten)]
    pub host: HostOptions,
}

impl Cores {
    pub fn jobs(&self) -> usize {
        self.jobs.map_or_else(all_cores, |jobs| jobs.get().into())
    }
}

impl HostOptions {
    /// A control with the cap, which the first Ctrl-C cancels. The second ends the program.
    pub fn control(&self) -> Result<Control> {
        self.control_beside(None)
    }

    /// The same, with what the answers of a `solver` leave of the cap.
    pub fn control_beside(&self, solver: Option<&Solver>) -> Result<Control> {
        let cap = self.cap()?.map(|cap| cap.saturating_sub(solver.map_or(0, |solver| solver.reserved_bytes)));
        let control = cap.map_or_else(Control::default, |cap| Control::default().with_host_memory(cap));
        cancel_on_signals(&control);
        Ok(control)
    }

    pub fn remembering(&self) -> Result<Remembering> {
        self.cap().map(Remembering::Within)
    }

    fn cap(&self) -> Result<Option<u64>> {
        let cap = match &self.host_memory {
            Some(text) => Option::<Bytes>::parse(text).map_err(|cause| Error::input("--host-memory", cause))?,
            None => Some(default_cap(DEFAULT_CAP)),
        };
        Ok(cap.map(|cap| cap.0))
    }
}

/// Half of what is free, up to `most`. The other half is for set-up, and for the spare room of lists.
pub fn default_cap(most: u64) -> Bytes {
    let allowed =
        least_limit(|path| std::fs::read_to_string(path).unwrap_or_default(), |name| std::env::var(name).ok());
    Bytes(allowed.into_iter().chain(mappable_bytes()).map(|free| free / 2).fold(most, u64::min))
}

/// The least of what Linux has free and what a container or a batch job allows.
pub fn least_limit(read: impl Fn(&str) -> String, variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |path: &str, label: &str| -> Option<u64> {
        read(path).lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse().ok())
    };
    // A limit may stand on the process's control group, or on any above it.
    let groups = read("/proc/self/cgroup");
    let of_groups = |controller: &str, mount: &str, file: &str| {
        let mut groups = groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        let group = groups.find(|(controllers, _)| controllers.split(',').any(|name| name == controller));
        let limit = |group: &Path| number(&format!("{mount}{}", group.join(file).display()), "");
        Path::new(group.map_or("/", |(_, group)| group)).ancestors().filter_map(limit).min()
    };
    // Slurm counts in mebibytes, and 0 is all of the node's memory.
    let granted = |name: &str| variable(name)?.parse::<u64>().ok().filter(|&amount| amount > 0);
    let cpus = granted("SLURM_CPUS_ON_NODE").or_else(|| granted("SLURM_CPUS_PER_TASK")).unwrap_or(1);
    let of_job = granted("SLURM_MEM_PER_NODE").or_else(|| Some(granted("SLURM_MEM_PER_CPU")?.saturating_mul(cpus)));
    let limits = [
        number("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes << 10),
        of_groups("", "/sys/fs/cgroup", "memory.max"),
        of_groups("", "/sys/fs/cgroup", "memory.high"),
        of_groups("memory", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
        of_job.map(|mebibytes| mebibytes.saturating_mul(1 << 20)),
    ];
    limits.into_iter().flatten().min()
}
