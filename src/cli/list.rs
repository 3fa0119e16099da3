//! `meiko list`: what is bundled, and what can be set.

use super::terminal::{print, row, table};
use crate::catalog::named_instances;
use crate::chart::FONT_LICENCE;
use crate::error::Result;
use crate::run::{Spec, bundled_machines};

#[derive(clap::Args)]
pub struct Arguments {
    /// One list alone [default: instances and machines]
    what: Option<What>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    Instances,
    Machines,
    Settings,
    /// Of meiko, and of the font that it embeds
    #[value(alias = "licenses")]
    Licences,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    print(match arguments.what {
        Some(What::Instances) => instances(),
        Some(What::Machines) => machines(),
        Some(What::Settings) => settings(),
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

fn settings() -> String {
    let spec = Spec::default();
    let rows = spec.keys().filter(|key| key.name != "model").map(|key| {
        let choices = spec.choices(key).join(", ");
        let meaning = if choices.is_empty() { key.help.to_owned() } else { format!("{}: {choices}", key.help) };
        row([key.name, spec.values.text_of(key), &meaning])
    });
    columns(row(["setting", "default", "meaning"]), rows)
}

fn licences() -> String {
    let own = include_str!("../../LICENSE");
    format!("meiko\n\n{own}\nDejaVu Sans, which is embedded in meiko and in its PDFs\n\n{}", FONT_LICENCE.trim_end())
}

fn columns(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    table(std::iter::once(header).chain(rows), usize::MAX)
}
