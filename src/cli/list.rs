//! `meiko list`: what is bundled, and what can be set.

use super::options::{MachineOptions, changed};
use super::reference;
use super::terminal::{print, row, table};
use crate::catalog::named_instances;
use crate::chart::FONT_LICENCE;
use crate::error::{Error, Result};
use crate::format::count;
use crate::run::{Spec, bundled_machines};
use crate::setting::InvalidSetting;

const MOST_LINKS: usize = 4_000_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// One list alone [default: instances and machines]
    what: Option<What>,
    /// Write the settings as a page of Markdown, with their options, ranges and earlier defaults
    #[arg(long)]
    markdown: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    Instances,
    Machines,
    Settings,
    /// Those of the machine's wiring, as the setting `wiring` takes them
    Links,
    /// The processor of each rank, as the setting `placement` takes them
    Placement,
    /// Of meiko, and of the font that it embeds
    #[value(alias = "licenses")]
    Licences,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let given = arguments.machine.given()?;
    let is_of_a_machine = matches!(arguments.what, Some(What::Settings | What::Links | What::Placement));
    if !is_of_a_machine && (arguments.machine.machine.is_some() || !given.is_empty()) {
        return Err(Error::input("list", "only `settings`, `links` and `placement` take a machine or settings"));
    }
    if arguments.markdown && (!matches!(arguments.what, Some(What::Settings)) || !given.is_empty()) {
        return Err(Error::input("--markdown", "it is for `list settings`, and shows only their defaults"));
    }
    let spec = changed(arguments.machine.base()?, &given)?;
    print(match arguments.what {
        Some(What::Instances) => instances(),
        Some(What::Machines) => machines(),
        Some(What::Settings) if arguments.markdown => reference::page(&spec),
        Some(What::Settings) => settings(&spec),
        Some(What::Links) => links(&spec)?,
        Some(What::Placement) => placement(&spec)?,
        Some(What::Licences) => licences(),
        None => format!("{}\n\n{}\n\n`meiko list settings` shows what --set can change.", instances(), machines()),
    })
}

fn instances() -> String {
    let rows = named_instances().map(|one| {
        let optimum = match one.published.map(|known| known.optimum) {
            Some(Some(value)) => value.to_string(),
            Some(None) => "no solution".to_owned(),
            None => "unknown".to_owned(),
        };
        row([one.name, one.problem, &one.size, &optimum, one.credit])
    });
    columns(row(["instance", "problem", "size", "optimum", "credit"]), rows)
}

fn machines() -> String {
    columns(row(["machine", "what it is"]), bundled_machines().iter().map(|one| row([&one.name, &one.description])))
}

fn settings(spec: &Spec) -> String {
    let rows = spec.keys().filter(|key| key.name != "model").map(|key| {
        let choices = spec.choices(key).join(", ");
        let meaning = if choices.is_empty() { key.help.to_owned() } else { format!("{}: {choices}", key.help) };
        row([key.name, spec.values.text_of(key), &meaning])
    });
    columns(row(["setting", "default", "meaning"]), rows)
}

fn links(spec: &Spec) -> Result<String> {
    let machine = spec.hardware();
    let routes = machine.routes().map_err(InvalidSetting::into_error)?;
    let links = Vec::from_iter(routes.links().take(MOST_LINKS + 1));
    if links.len() > MOST_LINKS {
        return Err(Error::input(
            "wiring",
            format!("it has over {} links, too many to list", count(MOST_LINKS as u64)),
        ));
    }
    Ok(Vec::from_iter(links.into_iter().map(|ends| machine.cabling.word(ends))).join(" "))
}

fn placement(spec: &Spec) -> Result<String> {
    let machine = spec.hardware();
    let places = spec.places(&machine, &machine.routes().map_err(InvalidSetting::into_error)?);
    Ok(Vec::from_iter((0..spec.processors()).map(|rank| places.processor_of(rank).to_string())).join(" "))
}

fn licences() -> String {
    let own = include_str!("../../LICENSE");
    format!("meiko\n\n{own}\nDejaVu Sans, which is embedded in meiko and in its PDFs\n\n{}", FONT_LICENCE.trim_end())
}

fn columns(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    table(std::iter::once(header).chain(rows), usize::MAX)
}
