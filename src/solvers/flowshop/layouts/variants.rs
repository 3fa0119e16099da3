//! Shops with other rules, known by their words or by the numbers that stand beside their times.

use std::ops::Range;

use super::table::{Row, Size, Table};
use crate::error::Result;
use crate::input::{Document, Name, Value};
use crate::problem::Cost;
use crate::solvers::evidence::is_permutation;
use crate::solvers::unused_values::Vocabulary;
use crate::solvers::{Evidence, Stated};

pub(super) const FACTORIES: &str =
    "as the number of factories does in a distributed flow shop, which meiko does not solve";
/// A row of larger numbers is not taken for the machines of each stage.
const MOST_PARALLEL_MACHINES: Cost = 10;

/// The phrases are such as `due date`, since one word may be innocent: "due to Taillard", "uniformly distributed".
const VARIANTS: &[(&[&str], &str)] = &[
    (
        &["distributed flow", "distributed permutation", "distributed pfsp", "dpfsp", "factories"],
        "several factories, as a distributed flow shop has",
    ),
    (
        &[
            "hybrid flow",
            "hybrid shop",
            "flexible flow",
            "flexible job",
            "parallel machines",
            "machines per stage",
            "hfs",
            "hfsp",
        ],
        "several machines at a stage, as a hybrid flow shop has",
    ),
    (&["no wait", "nowait", "zero wait"], "the no-wait rule"),
    (&["no idle", "noidle"], "the no-idle rule"),
    (&["blocking", "limited buffer", "buffer size"], "limited buffers or blocking"),
    (&["due date", "duedate", "due time", "deadline", "tardiness", "reldue"], "due dates"),
    (&["setup", "set up time", "set ups", "changeover", "sdst", "ssd"], "setup times"),
    (&["release date", "release time", "ready time", "arrival time"], "release dates"),
    (&["transport time", "transportation time", "time lag"], "lags or transport times"),
    (&["preempt", "pre empt"], "preemption"),
    (&["non permutation", "nonpermutation"], "jobs that may overtake each other, as a job shop has"),
    (&["open shop", "openshop", "ossp"], "no order of the machines, as an open shop has"),
];

fn spoken_of(name: &Name) -> Option<(&'static str, &'static str)> {
    let found = VARIANTS.iter().find_map(|&(phrases, what)| Some((name.says(phrases)?, what)));
    found.filter(|_| !name.has(&["without", "ignoring", "ignore"]))
}

pub(super) fn refuse_spoken(document: &Document) -> Result<()> {
    let spoken = document.remarks.iter().find_map(|(line, remark)| Some((*line, spoken_of(remark)?)));
    let Some((line, (phrase, what))) = spoken else { return Ok(()) };
    let cause = format!(
        "this shop has {what}, which meiko does not model here: it speaks of `{phrase}`; take that out to solve it without"
    );
    Err(document.error(line, cause))
}

/// `counts` are those of the jobs and the machines.
pub(super) fn vocabulary(counts: &[usize]) -> Vocabulary<'_> {
    let parts =
        "job jobs n nj machine machines m nm stages size instance shop flow flowshop permutation pfsp fsp problem";
    Vocabulary { problem: "shop", variant, is_our_goal, parts, counts }
}

fn variant(name: &Name, value: &Value) -> Option<&'static str> {
    let is_in_order = |route: &Value| route.parts().map(|machine| machine.whole().ok()).is_sorted();
    if !value.is_set() {
        None
    } else if name.has(&["machine", "machines", "route", "routes", "routing"]) && !value.parts().all(is_in_order) {
        Some("a route for each job, as a job shop has")
    } else if name.has(&["due", "dd"]) {
        Some("due dates")
    } else if name.has(&["release", "ready", "arrival"]) {
        Some("release dates")
    } else {
        spoken_of(name).map(|(_, what)| what)
    }
}

fn is_our_goal(words: &Name) -> Option<bool> {
    let others = ["tard", "lateness", "flowtime", "flow time", "total completion", "weighted", "sum", "maximi"];
    let is_ours = words.is_only("min minimize minimise minimum makespan cmax c max");
    if words.says(&others).is_some() { Some(false) } else { is_ours.then_some(true) }
}

/// Accounts for the rows of `table` outside `times`. A makespan and an order of the jobs are harmless.
pub(super) fn account_for_surplus(
    document: &Document,
    table: &Table,
    times: Range<usize>,
    size: Size,
    evidence: &mut Evidence,
) -> Result<()> {
    let (above, below) = (&table.rows[..times.start], &table.rows[times.end..]);
    let longest_time = table.rows[times.clone()].iter().flat_map(|row| &row.cells).max().copied().unwrap_or(0);
    let is_makespan = |row: &Row| matches!(row.cells[..], [value] if value > longest_time.max(size.jobs as Cost));
    let is_order = |row: &Row| size.jobs > 2 && is_permutation(row.cells.iter().copied(), size.jobs);
    // An order that is as long as the rows might be one of them.
    let has_rows_of_jobs = table.rows[times.start].cells.len() == size.jobs;
    let has_answer = below.len() <= 2 && (below.iter().any(is_makespan) || !has_rows_of_jobs);
    let is_answer = |row: &Row| is_makespan(row) || has_answer && is_order(row);
    let odd = above.iter().find(|row| !is_makespan(row)).or_else(|| below.iter().find(|row| !is_answer(row)));
    if let Some(row) = odd {
        // A first row of stages has passed for the first job, and left the last job over.
        let row = if are_stages(&table.rows[0], size) { &table.rows[0] } else { row };
        return Err(document.error(row.line, surplus(&table.rows, times, size)));
    }
    for row in above.iter().chain(below) {
        match row.cells[..] {
            [value] if above.is_empty() && evidence.stated == Stated::default() => evidence.stated.upper = Some(value),
            [value] if evidence.stated.upper == Some(value) => {}
            _ => evidence.note(format!("not used: the numbers on line {}", row.line)),
        }
    }
    Ok(())
}

fn are_stages(row: &Row, size: Size) -> bool {
    row.cells.len() == size.machines && row.cells.iter().all(|count| (1..=MOST_PARALLEL_MACHINES).contains(count))
}

/// What the `rows` outside `times` look like.
fn surplus(rows: &[Row], times: Range<usize>, size: Size) -> String {
    let Size { jobs, machines } = size;
    let extra = Vec::from_iter(rows[..times.start].iter().chain(&rows[times.end..]));
    let count: usize = extra.iter().map(|row| row.cells.len()).sum();
    let has_stages = extra.len() == 1 && [&rows[0], &rows[rows.len() - 1]].into_iter().any(|row| are_stages(row, size));
    let are_routes = extra.len() == jobs && extra.iter().all(|row| is_permutation(row.cells.iter().copied(), machines));
    let one_per_pair = [jobs * jobs, jobs * (jobs + 1), (jobs + 1) * (jobs + 1)];
    let are_setups = count == jobs * machines || one_per_pair.iter().any(|&it| count == it || count == it * machines);
    let are_dates = count == jobs || extra.len() == jobs || extra.iter().all(|row| row.cells.len() == jobs);
    let beside = format!("too many numbers: {count} more stand beside the times of {size}");
    if count == 1 {
        format!("too many numbers: {} stands beside the times, {FACTORIES}", extra[0].cells[0])
    } else if has_stages {
        format!("{beside}, as the machines of each stage do in a hybrid flow shop, which meiko does not solve")
    } else if are_routes {
        format!("{beside}, as the routes do in a job shop; if all jobs take one route, take them out")
    } else if are_setups {
        format!("{beside}, as setup times do, which meiko does not model")
    } else if are_dates {
        format!("{beside}, as due dates or weights do, which meiko does not model")
    } else {
        format!("{beside}; meiko reads no setup times, due dates or other numbers that follow")
    }
}
