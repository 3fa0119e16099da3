//! What the parts of a shop are called.

use crate::input::{Columns, Document, Name, Numbers};
use crate::problem::Cost;
use crate::solvers::evidence::{Finding, named_parts};

const MACHINES: &[&str] = &[
    "machine",
    "machines",
    "mach",
    "machs",
    "mch",
    "mchs",
    "mc",
    "resource",
    "resources",
    "station",
    "stations",
    "workstation",
    "workcenter",
    "workcentre",
    "center",
    "centre",
    "equipment",
    "processor",
];
const DURATIONS: &[&str] = &[
    "duration",
    "durations",
    "dur",
    "durs",
    "time",
    "times",
    "pt",
    "ptime",
    "proc",
    "processing",
    "length",
    "minutes",
    "hours",
];
/// Times that are not durations.
const OTHER_TIMES: &[&str] = &["start", "end", "finish", "completion", "seed", "limit", "unit", "due", "total", "max"];
const STEPS: &[&str] = &["operation", "operations", "op", "ops", "task", "tasks", "activity"];
const PLACES: &[&str] = &["step", "steps", "sequence", "seq", "position", "pos", "order", "stage", "rank"];

/// What we do not model, and would silently drop.
const CONSTRAINTS: &[(&[&str], &str)] = &[
    (&["release", "arrival", "ready", "earliest"], "release dates"),
    (&["setup", "setups", "changeover"], "setup times"),
    (&["deadline", "deadlines"], "deadlines"),
    (
        &["transport", "transportation", "travel", "lag", "lags", "delay", "delays"],
        "lags or transport times between operations",
    ),
    (&["predecessor", "predecessors", "successor", "successors", "precedence", "precedences"], "its own precedences"),
    (&["breakdown", "breakdowns", "maintenance", "downtime", "unavailable"], "machines that are down at times"),
];

pub(super) fn constraint(name: &Name) -> Option<&'static str> {
    CONSTRAINTS.iter().find(|(words, _)| name.has(words)).map(|(_, what)| *what)
}

/// What else words around rows of numbers may announce.
const VARIANTS: &[(&[&str], &str)] = &[
    (&["due", "tardiness"], "due dates"),
    (&["no wait", "nowait"], "jobs that may not wait"),
    (&["blocking", "buffer"], "limited buffers"),
    (&["preempt", "pre empt"], "preemption"),
];

/// What `name` speaks of, and does not deny, that we do not model.
pub(super) fn unmodelled(name: &Name) -> Option<&'static str> {
    CONSTRAINTS.iter().chain(VARIANTS).find(|(words, _)| name.says(words).is_some()).map(|(_, what)| *what)
}

/// The first line that does so.
pub(super) fn speaks_of_unmodelled(document: &Document) -> Option<(usize, &'static str)> {
    document.remarks.iter().find_map(|(line, remark)| Some((*line, unmodelled(remark)?)))
}

pub(super) fn is_duration(name: &Name) -> bool {
    (name.has(DURATIONS) || name.is(&["p", "d", "t"])) && !name.has(OTHER_TIMES) && constraint(name).is_none()
}

/// Whether these are durations by machine, and not by step.
pub(super) fn goes_by_machine(name: &Name) -> bool {
    is_duration(name) && name.says(&["by machine", "per machine", "on machine", "each machine"]).is_some()
}

pub(super) fn is_machine(name: &Name) -> bool {
    let is_count = name.words().next().is_some_and(|word| ["n", "nb", "num", "number", "no"].contains(&word));
    let is_other = is_count || name.has(&["seed", "count", "capacity"]) || constraint(name).is_some();
    (name.has(MACHINES) || name.is(&["m"])) && !is_duration(name) && !is_other
}

/// A table of machines may also be named for the order that it gives.
pub(super) fn is_routing(name: &Name) -> bool {
    is_machine(name)
        || name.has(&["route", "routes", "routing", "routings", "sequence", "sequences", "order", "orders"])
            && !is_duration(name)
}

pub(super) fn is_job(name: &Name) -> bool {
    let is_other = is_machine(name) || is_duration(name) || name.has(STEPS) || name.has(&["step", "seq", "sequence"]);
    (name.has(&["job", "jobs", "part", "product", "lot"]) || name.is(&["j"])) && !is_other && constraint(name).is_none()
}

/// How surely a column gives an operation's place in its job, if it may at all.
pub(super) fn step_rank(name: &Name) -> Option<u8> {
    let rank = if name.has(PLACES) { 2 } else { u8::from(name.has(STEPS) || name.is(&["o"])) };
    Some(rank).filter(|&rank| rank > 0 && !is_machine(name) && !is_duration(name))
}

pub(super) fn offers_choices(name: &Name) -> bool {
    name.has(&["alternative", "alternatives", "modes", "eligible", "candidates", "optt", "optts"])
}

/// The rows of numbers, unless they stand under the names of our columns.
pub(super) fn bare_rows<'a, 'd>(document: &'a Document<'d>) -> Option<&'a Numbers<'d>> {
    document.rows.as_ref().filter(|_| !document.columns.as_ref().is_some_and(are_ours))
}

/// Whether the columns are those of operations or of whole jobs.
pub(super) fn are_ours(columns: &Columns) -> bool {
    let count = |has_role: fn(&Name) -> bool| columns.names.iter().filter(|name| has_role(name)).count();
    let (machines, durations) = (count(is_machine), count(is_duration));
    let has_job = count(is_job) > 0 || count(|name| name.is(&["order"])) > 0;
    // A sentence may have as many words as the line below it has numbers.
    let is_sentence = columns.are_spaced() && 2 * (machines + durations + 2) < columns.names.len() + 1;
    machines > 0
        && durations > 0
        && (has_job || machines == durations && (machines > 1 || !columns.are_spaced()))
        && !is_sentence
}

/// The line and the number, if the file says how many jobs it has.
pub(super) fn stated_jobs(document: &Document) -> Option<(usize, Cost)> {
    let named = document.fact(|name| name.counts(&["jobs", "nj", "njobs", "numjobs", "nbjobs", "njob"], &["job"]));
    named.or_else(|| by_letter(document, 0))
}

pub(super) fn stated_machines(document: &Document) -> Option<(usize, Cost)> {
    let plurals = ["machines", "mchs", "machs", "resources", "nm", "nmachines", "nummachines", "nbmachines", "nmach"];
    document.fact(|name| name.counts(&plurals, &["machine", "mach", "mch", "res"])).or_else(|| by_letter(document, 1))
}

/// From `n` and `m`, which mean jobs and machines only together, or from a line of two numbers above the tables.
fn by_letter(document: &Document, place: usize) -> Option<(usize, Cost)> {
    if let [Some(jobs), Some(machines)] = ["n", "m"].map(|letter| document.fact(|name| name.is(&[letter]))) {
        return Some([jobs, machines][place]);
    }
    let size = document.fields().into_iter().find(|field| field.name.is(&["size"]))?.value.list()?;
    Some((size.first()?.line, size.get(place)?.whole().ok()?)).filter(|_| size.len() == 2)
}

/// Where the file calls itself a job shop.
pub(super) fn says_job_shop(document: &Document) -> Option<(usize, &'static str)> {
    // Taillard's job shops have the last of these, and his other shops spell it out.
    document.says(&["job shop", "jobshop", "jssp", "jsp", "nb of jobs"])
}

/// Words that say that the file holds a shop.
pub fn claim(document: &Document) -> Option<Finding> {
    let is_jobs = |name: &Name| name.has(&["job", "jobs", "nj"]);
    let is_machines = |name: &Name| name.has(MACHINES) || name.is(&["m", "nm"]);
    named_parts(document, &[is_machines, is_duration, is_jobs]).or_else(|| {
        let (line, phrase) = says_job_shop(document).or_else(|| document.says(&["flow shop", "flowshop"]))?;
        Some(Finding::new(line, format!("it speaks of `{phrase}`")))
    })
}
