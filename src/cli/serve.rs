//! `meiko serve`: the explorer page.

use std::str::FromStr;

use super::resources::default_cap;
use super::solver::{Remembering, SolverOptions};
use super::terminal::{note, print};
use crate::error::Result;
use crate::serve::{AllowedHost, Caps, Server};
use crate::units::{Bytes, Duration, parse_count};

const DEFAULT_CAP: u64 = 1 << 30;

#[derive(clap::Args)]
pub struct Arguments {
    /// The port on 127.0.0.1; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 8860)]
    port: u16,
    /// Also answer under this name, which a reverse proxy on this computer has; may be repeated
    #[arg(long, value_name = "NAME", value_parser = AllowedHost::from_str)]
    allow_host: Vec<AllowedHost>,
    /// Stop a request once it has bounded this many nodes
    #[arg(long, value_name = "N", default_value = "300000000", value_parser = parse_count, help_heading = "Caps")]
    host_nodes: u64,
    /// Stop a request after this much of this computer's time
    #[arg(long, value_name = "TIME", default_value = "180s", value_parser = Duration::from_str, help_heading = "Caps")]
    host_time: Duration,
    /// Stop a request that takes this much of this computer's memory [default: 1GiB, or half of what is free if less]
    #[arg(long, value_name = "SIZE", value_parser = Bytes::from_str, help_heading = "Caps")]
    host_memory: Option<Bytes>,
    #[command(flatten)]
    solver: SolverOptions,
    /// Files for the solver to read, which the page then offers
    #[arg(value_name = "INSTANCE", requires = "solver", value_parser = super::options::file_name())]
    files: Vec<String>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let memory = arguments.host_memory.unwrap_or_else(|| default_cap(DEFAULT_CAP));
    let solver = arguments.solver.start(&arguments.files, Remembering::Within(Some(memory.0)))?;
    let memory = Bytes(memory.0 - solver.as_ref().map_or(0, |solver| solver.reserved_bytes));
    let subjects = solver.as_ref().map_or_else(Vec::new, |solver| solver.subjects.clone());
    subjects.iter().for_each(|subject| super::instance::announce(&subject.instance));
    let caps = Caps { nodes: arguments.host_nodes, time: arguments.host_time, memory };
    let server = Server::bind(arguments.port, caps)?.allowing(arguments.allow_host.clone()).offering(subjects)?;
    print(format_args!("http://{}/", server.address()))?;
    note("Open this address in a browser. Ctrl-C stops the explorer.");
    server.run()
}
