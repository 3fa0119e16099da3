//! The reference of settings, as a page of Markdown. All of it comes from their declarations.

use std::fmt::Write as _;

use crate::catalog::families;
use crate::names::listed;
use crate::run::Spec;
use crate::setting::{Key, Kind, Model, Role};

const INTRODUCTION: &str = "# Settings

`meiko list settings --markdown` writes this page. Give any setting as `--set NAME=VALUE`, or in a study file. Those of
processors, links and costs also go in a [machine file](machine-file.md). Times, sizes and rates have
[units](command-line.md#units). ";

const GROUPS: [(Role, &str); 8] = [
    (Role::Run, "The run"),
    (Role::Tree, "The tree"),
    (Role::Order, "The order of search"),
    (Role::Protocol, "Sharing the work"),
    (Role::Hardware, "Processors"),
    (Role::Link, "Links"),
    (Role::Cost, "Costs"),
    (Role::Limit, "Limits"),
];

/// The defaults are those of `spec`'s machine.
pub fn page(spec: &Spec) -> String {
    let mut page = format!("{INTRODUCTION}The defaults here are those of `{}`.\n", spec.machine.name);
    for (role, title) in GROUPS {
        _ = write!(page, "\n## {title}\n\n| setting | default | values | meaning |\n|---|---|---|---|\n");
        for key in spec.keys().filter(|key| key.role == role) {
            let cells = [name(key), defaults(spec, key), values(spec, key), meaning(spec, key)];
            _ = writeln!(page, "| {} |", cells.map(|cell| cell.replace('|', "\\|")).join(" | "));
        }
    }
    page.trim_end().to_owned()
}

fn name(key: &Key) -> String {
    match key.flag {
        Some(_) => format!("`{}`, `{}`", key.name, key.arguments("")[0]),
        None => format!("`{}`", key.name),
    }
}

fn defaults(spec: &Spec, key: &Key) -> String {
    let mut later = spec.values.default_under(Model::default(), key);
    let mut defaults = format!("`{later}`");
    for model in Model::ALL.into_iter().rev() {
        let default = spec.values.default_under(model, key);
        if default != later {
            _ = write!(defaults, "; until model {}, `{default}`", model as u32);
        }
        later = default;
    }
    if let Some(default) = key.on_threads {
        _ = write!(defaults, "; in `solve`, `{default}`");
    }
    defaults
}

fn values(spec: &Spec, key: &Key) -> String {
    match (key.kind, key.range) {
        (Kind::Choice(_), _) => Vec::from_iter(spec.choices(key).iter().map(|it| format!("`{it}`"))).join(", "),
        (Kind::Count, (0, u64::MAX)) => "a count".to_owned(),
        (Kind::Count, (least, u64::MAX)) => format!("a count from {least}"),
        (Kind::Count, (least, most)) => format!("a count from {least} to {most}"),
        (Kind::Duration, _) => "a time".to_owned(),
        (Kind::Bytes, _) => "a size".to_owned(),
        (Kind::Rate, _) => "a rate".to_owned(),
        (Kind::Factor, _) => "a number or a percentage".to_owned(),
        (Kind::Text, _) => "see its meaning".to_owned(),
    }
}

fn meaning(spec: &Spec, key: &Key) -> String {
    let problems = families().filter(|family| family.keys.iter().any(|own| own.name == key.name));
    let owners = problems.map(|family| family.name).chain(spec.parts_with(key.name));
    let owners = Vec::from_iter(owners.map(|owner| format!("`{owner}`")));
    if owners.is_empty() { key.help.to_owned() } else { format!("{}; for {}", key.help, listed(&owners)) }
}
