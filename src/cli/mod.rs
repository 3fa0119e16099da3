//! The command line. Results go to standard output, and progress and errors to standard error.

mod advice;
mod calibrate;
mod check;
mod explain;
mod figures;
mod find_anomaly;
pub mod forecast;
mod gantt;
mod instance;
mod list;
mod options;
mod progress;
mod reference;
mod replay;
pub mod resources;
mod run;
#[cfg(feature = "server")]
mod serve;
mod solve;
mod solver;
mod summary;
mod sweep;
mod terminal;
mod threshold;
mod trace;
mod validate;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::names::PROGRAM;
use crate::registry::Registry;

/// Parallel branch-and-bound on a simulated MEIKO Computing Surface
#[derive(Parser)]
#[command(name = "meiko", version, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve an instance on the simulated machine
    Run(run::Arguments),
    /// Run the paper's experiments, and report them beside its figures
    Replay(replay::Arguments),
    /// Check the simulator against other people's results
    Validate(validate::Arguments),
    /// Fit a machine to measured runs, or to a ping-pong benchmark
    Calibrate(calibrate::Arguments),
    /// Account for a speedup, and find by reruns what caused it and what would help
    Explain(explain::Arguments),
    /// Find the value of a setting at which a run stops finishing, scaling or winning
    Threshold(threshold::Arguments),
    /// Find a small tree on which more processors are slower, or faster than their number allows
    FindAnomaly(find_anomaly::Arguments),
    /// Run every combination of some settings, and plot the results
    Sweep(Box<sweep::Arguments>),
    /// Solve an instance on this computer's threads, with no simulation
    Solve(solve::Arguments),
    /// Open the explorer: a page on which to move a slider and watch the machine
    #[cfg(feature = "server")]
    Serve(serve::Arguments),
    /// Show the bundled instances and machines, the settings, or a machine's links
    List(list::Arguments),
    /// Say what a file is read as, evaluate a solution, or try a solver's bounds and purity
    Check(check::Arguments),
    /// Print a script that completes meiko's arguments in your shell
    Completions { shell: clap_complete::Shell },
}

/// The `meiko` binary, and no part of the library's interface.
pub fn main() -> ExitCode {
    main_with(Registry::new(), "meiko".to_owned())
}

fn parse() -> Result<Cli> {
    let mut definition = Cli::command();
    let parsed = definition.try_get_matches_from_mut(std::env::args_os()).and_then(|matches| {
        if let Some((name, given)) = matches.subcommand() {
            definition.find_subcommand(name).inspect(|command| figures::warn_of_idle_in_redraw(command, given));
        }
        Cli::from_arg_matches(&matches)
    });
    parsed.map_err(|refusal| {
        let words: Vec<_> = std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
        advice::for_unknown_option(&refusal, &words).unwrap_or_else(|| refusal.exit())
    })
}

/// `program` starts each command that it prints.
pub fn main_with(registry: Registry, program: String) -> ExitCode {
    PROGRAM.get_or_init(|| program);
    crate::output::protect_inputs();
    match registry.install().and_then(|()| parse()).and_then(|cli| execute(cli.command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::note(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Input { .. }) { 2 } else { 1 })
        }
    }
}

fn execute(command: Command) -> Result<()> {
    match command {
        Command::Run(arguments) => run::execute(&arguments),
        Command::Replay(arguments) => replay::execute(&arguments),
        Command::Validate(arguments) => validate::execute(&arguments),
        Command::Calibrate(arguments) => calibrate::execute(&arguments),
        Command::Explain(arguments) => explain::execute(&arguments),
        Command::Threshold(arguments) => threshold::execute(&arguments),
        Command::FindAnomaly(arguments) => find_anomaly::execute(arguments),
        Command::Sweep(arguments) => sweep::execute(&arguments),
        Command::Solve(arguments) => solve::execute(&arguments),
        #[cfg(feature = "server")]
        Command::Serve(arguments) => serve::execute(&arguments),
        Command::List(arguments) => list::execute(&arguments),
        Command::Check(arguments) => check::execute(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), PROGRAM.wait(), &mut script);
            terminal::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
