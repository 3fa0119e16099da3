//! `meiko check`: what a file was read as, and what a solution is worth.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::options::{changed, key_and_value};
use super::solver::{Remembering, Solver, SolverOptions};
use super::terminal::{print, row, table};
use crate::catalog::{Contents, Data, Format, NamedInstance, Reading, Source, evaluate, named};
use crate::error::{Error, Result};
use crate::input;
use crate::machine::MachineFile;
use crate::run::{Spec, bundled_machines, parse_machine};
use crate::setting::Key;
use crate::solvers::external::try_out;
use crate::solvers::{Evaluation, Facts};
use crate::study::ensemble::Ensemble;
use crate::study::sweep::StudyFile;

#[derive(clap::Args)]
#[command(mut_arg("timings", SolverOptions::without_timings))]
pub struct Arguments {
    /// An instance, a collection, a machine, a study or an ensemble; FILE:NAME or FILE:3 picks one instance of many
    #[arg(value_parser = super::options::file_name(), required_unless_present = "solver")]
    file: Option<String>,
    #[arg(long, help = format_help(), conflicts_with = "solver")]
    format: Option<Format>,
    /// A solution to evaluate: a .sln file, rows or a table of start times, or the output of `run --json`
    #[arg(long, value_name = "FILE", conflicts_with = "solver")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    solver: SolverOptions,
    /// A setting that the solver declares; may be repeated
    #[arg(long, value_name = "KEY=VALUE", requires = "solver")]
    set: Vec<String>,
}

fn format_help() -> String {
    let formats: Vec<_> = Format::all().map(|format| format.to_string()).collect();
    format!("The layout, where the content leaves doubt: {}", formats.join(", "))
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    if let Some(solver) = arguments.solver.start(arguments.file.as_slice(), Remembering::Never)? {
        return show_solver(&solver, &arguments.set);
    }
    let file = arguments.file.as_deref().unwrap_or_default();
    let wants_instance = arguments.format.is_some() || arguments.solution.is_some();
    if !wants_instance && bundled_machines().iter().any(|machine| machine.name == file) {
        return show_machine(&Spec::on_machine(file)?.changed_machine());
    } else if let Some(entry) = named(file)? {
        return show_instance(entry.name.to_owned(), &entry.read(arguments.format)?, arguments);
    }
    let source = Source::open(file)?;
    let contents = Contents::of(source.name, &source.text)?;
    if !wants_instance && contents.is_other_ron() {
        if let Some(study) = StudyFile::read_if_study(Path::new(source.name))? {
            return show_study(&study.with_instances(source.name)?);
        }
        if input::ron_keys(&source.text).any(|key| key.depth == 1 && key.name == "unknowns") {
            return show_ensemble(&Ensemble::parse(source.name, &source.text)?);
        }
        return show_machine(&parse_machine(source.name, &source.text)?);
    }
    if contents.count() > 1 && source.pick.is_none() && arguments.solution.is_none() {
        return show_collection(source.name, &contents, arguments.format);
    }
    let index = contents.choose(source.pick, arguments.format)?;
    show_instance(contents.name(index), &contents.read(index, arguments.format)?, arguments)
}

fn show_instance(name: String, reading: &Reading, arguments: &Arguments) -> Result<()> {
    show(instance_facts(name, reading))?;
    arguments.solution.as_ref().map_or(Ok(()), |path| show_solution(&reading.data, path))
}

fn show(facts: Facts) -> Result<()> {
    print(table(facts.iter().map(|(label, words)| row([&format!("{label:<9}"), words])), usize::MAX))
}

fn show_solver(Solver { programs, subjects, .. }: &Solver, set: &[String]) -> Result<()> {
    let given = set.iter().map(|pair| key_and_value(pair)).collect::<Result<Vec<_>>>()?;
    let spec = changed(Spec::default(), &given)?;
    let mut facts = vec![("instance", programs[0].name().to_owned())];
    facts.extend(programs[0].facts());
    let setting = |key: &Key| ("setting", format!("{}={}: {}", key.name, spec.values.text_of(key), key.help));
    facts.extend(subjects[0].instance.keys().iter().map(setting));
    show(facts)?;
    show(try_out(&programs[0], &spec.values)?)
}

fn show_machine(machine: &MachineFile) -> Result<()> {
    let mut facts = vec![("machine", machine.name.clone()), ("read as", "a machine".to_owned())];
    facts.extend(machine.settings().map(|(key, value)| (key.name, value.to_owned())));
    facts.retain(|(_, words)| !words.is_empty());
    show(facts)
}

fn show_ensemble(ensemble: &Ensemble) -> Result<()> {
    let drawn = BTreeSet::from_iter(ensemble.settings().map(|(name, _)| name));
    show(vec![("read as", "an ensemble".to_owned()), ("draws", Vec::from_iter(drawn).join(", "))])
}

/// Opens what the study names, and checks every combination of its settings.
fn show_study(study: &StudyFile) -> Result<()> {
    let runs = study.open()?.count_runs()?;
    let mut facts = vec![("read as", "a study".to_owned()), ("instances", study.instances.join(", "))];
    facts.push(("runs", format!("{runs}; `meiko sweep --dry-run` lists them")));
    show(facts)
}

/// Lists every instance, and fails with the first that is faulty.
fn show_collection(file: &str, contents: &Contents, format: Option<Format>) -> Result<()> {
    let mut rows = vec![row(["number", "instance", "size", "read as"])];
    let mut first_fault = None;
    for index in 0..contents.count() {
        let (size, verdict) = match contents.read(index, format) {
            Ok(reading) => (reading.data.size(), reading.meaning.to_owned()),
            Err(fault) => {
                let words = fault.to_string();
                first_fault.get_or_insert(fault);
                ("faulty".to_owned(), words)
            }
        };
        rows.push(row([&(index + 1).to_string(), &contents.name(index), &size, &verdict]));
    }
    let count = contents.count();
    let file = crate::format::printable(file);
    print(format_args!("{}\n\nA collection of {count} instances. Pick one, as in {file}:1.", table(rows, usize::MAX)))?;
    first_fault.map_or(Ok(()), Err)
}

fn instance_facts(name: String, Reading { data, meaning, notes, .. }: &Reading) -> Facts {
    let mut facts = vec![("instance", name), ("read as", (*meaning).to_owned()), ("size", data.size())];
    facts.extend(data.facts());
    facts.extend(notes.iter().map(|note| ("note", note.clone())));
    facts.extend(NamedInstance::of(data).map(|entry| {
        let Some(known) = entry.published else { return ("known as", entry.name.to_owned()) };
        let paper = if known.in_paper { ", one of the paper's" } else { "" };
        let optimum = known.optimum.map_or_else(|| "it has no solution".to_owned(), |value| format!("optimum {value}"));
        ("known as", format!("{}{paper}; {optimum}", entry.name))
    }));
    facts
}

fn show_solution(data: &Data, path: &Path) -> Result<()> {
    let name = path.display().to_string();
    let found = evaluate(&**data, &name, &input::read_text(path)?)?;
    let verdict = verdict(&found);
    let mut facts = vec![("solution", verdict.clone().unwrap_or_else(|wrong| wrong))];
    facts.extend(found.notes().map(|note| ("note", note)));
    if let (Some(optimum), Ok(_)) = (NamedInstance::of(data).and_then(|entry| entry.published?.optimum), &verdict) {
        facts.push(match found.stated.unwrap_or(found.value) - optimum {
            0 => ("quality", "optimal".to_owned()),
            excess => ("quality", format!("{excess} above the optimum")),
        });
    }
    show(facts)?;
    verdict.map(drop).map_err(|_| Error::input(name, "the value that it states is wrong"))
}

/// Whether the value that the file states is true, in words.
fn verdict(&Evaluation { value, stated, inverse, .. }: &Evaluation) -> Result<String, String> {
    let aside = inverse.filter(|&inverse| inverse != value);
    let aside = aside.map(|inverse| format!(" ({inverse} the other way round)")).unwrap_or_default();
    match stated {
        None => Ok(format!("feasible, with value {value}{aside}; the file states no value")),
        Some(stated) if stated == value => Ok(format!("confirmed: its value is {value}, as stated")),
        Some(stated) if Some(stated) == inverse => Ok(format!(
            "fits only as the inverse permutation, which has the stated value {stated}; as written it has {value}"
        )),
        Some(stated) => Err(format!("wrong: the file states {stated}, but its value is {value}{aside}")),
    }
}
