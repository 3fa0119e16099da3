//! The fit of model 3 to the paper's Table 2: `launch_time`, `poll_overhead`, and what a stack and a heap give away.
//!
//! The table is run at each point of a grid. For each choice of nodes the two costs are fitted, and the choice is then
//! scored by leaving out one instance at a time. The whole procedure is scored in the same way.

use std::collections::{BTreeMap, BTreeSet};

use meiko::unstable::study::{PaperRun, paper_runs};
use meiko::{Instance, Result, Spec, Sweep};

const GIVES: [&str; 3] = ["next", "alternate", "last"];

/// What a stack gives away, and what a heap does.
type Choice = (&'static str, &'static str);

#[derive(Clone, Copy)]
struct Point {
    choice: Choice,
    launch_ms: u32,
    poll_us: u32,
}

/// What the costs are fitted to. The time a node leaves out the luck of a tree's size, which no cost explains.
#[derive(Clone, Copy, Debug)]
enum Aim {
    TimeForANode,
    Time,
}

/// A run of the paper, with our seconds and nodes for each choice of nodes and cost of a look, and no launch.
struct Row {
    paper: &'static PaperRun,
    is_of_stack: bool,
    ours: BTreeMap<(&'static str, u32), (f64, u64)>,
}

impl Row {
    fn new(paper: &'static PaperRun) -> Result<Self> {
        let spec = paper.spec(&Spec::for_model(3)?).with("launch_time", 0)?;
        let sweep = Sweep::new([Instance::open(&paper.instance)?]).base(spec).without_baselines();
        let sweep = sweep.values("give", GIVES)?.values("poll_overhead", polls().map(|us| format!("{us}us")))?;
        let points = GIVES.into_iter().flat_map(|give| polls().map(move |poll_us| (give, poll_us)));
        let results = sweep.run()?;
        let figures = results.rows().map(|row| match row.status().is_finished() {
            true => (row.simulated_seconds(), row.nodes_bounded()),
            false => (f64::INFINITY, 1),
        });
        Ok(Self { paper, is_of_stack: paper.name().ends_with("dfs"), ours: points.zip(figures).collect() })
    }

    /// The logarithm of ours over the paper's. A launch delays all processors alike, so it just adds to the time.
    fn error(&self, point: Point, aim: Aim) -> f64 {
        let (searching, nodes) =
            self.ours[&(if self.is_of_stack { point.choice.0 } else { point.choice.1 }, point.poll_us)];
        let printed = self.paper.printed;
        let time = (searching + f64::from(point.launch_ms) / 1e3) / printed.seconds.unwrap_or(f64::NAN);
        match aim {
            Aim::TimeForANode => (time * printed.nodes.unwrap_or(0) as f64 / nodes as f64).ln(),
            Aim::Time => time.ln(),
        }
    }
}

fn polls() -> impl Iterator<Item = u32> {
    (0..=300).step_by(25)
}

fn choices() -> impl Iterator<Item = Choice> {
    GIVES.into_iter().flat_map(|stack| GIVES.map(|heap| (stack, heap)))
}

fn mean_factor(errors: impl Iterator<Item = f64>) -> f64 {
    let sizes = Vec::from_iter(errors.map(f64::abs));
    (sizes.iter().sum::<f64>() / sizes.len() as f64).exp()
}

fn least<T>(scored: impl Iterator<Item = (f64, T)>) -> T {
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is something to choose from").1
}

fn costs(rows: &[&Row], choice: Choice, aim: Aim) -> Point {
    let launches = (0..=60).step_by(5);
    let grid = launches.flat_map(|launch_ms| polls().map(move |poll_us| Point { choice, launch_ms, poll_us }));
    least(grid.map(|point| (mean_factor(rows.iter().map(|row| row.error(point, aim))), point)))
}

/// The mean factor in time, with each instance at the point that `fit` finds without it.
fn left_out(rows: &[&Row], fit: impl Fn(&[&Row]) -> Point) -> f64 {
    let mut errors = Vec::new();
    for instance in BTreeSet::from_iter(rows.iter().map(|row| &row.paper.instance)) {
        let (own, others): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.paper.instance == *instance);
        let point = fit(&others);
        errors.extend(own.iter().map(|row| row.error(point, Aim::Time)));
    }
    mean_factor(errors.into_iter())
}

fn chosen(rows: &[&Row], aim: Aim) -> Point {
    let choice = least(choices().map(|choice| (left_out(rows, |others| costs(others, choice, aim)), choice)));
    costs(rows, choice, aim)
}

fn main() -> Result<()> {
    let runs = paper_runs().iter().filter(|run| run.table == 2 && run.printed.seconds.is_some());
    let rows: Vec<Row> = runs.map(Row::new).collect::<Result<_>>()?;
    let rows = Vec::from_iter(&rows);
    let show = |point: Point, unseen: f64| {
        let Point { choice: (stack, heap), launch_ms, poll_us } = point;
        let fitted = mean_factor(rows.iter().map(|row| row.error(point, Aim::Time)));
        println!("  {fitted:.4}  {unseen:.4}  stack {stack}, heap {heap}, launch {launch_ms} ms, look {poll_us} us");
    };
    for aim in [Aim::TimeForANode, Aim::Time] {
        println!("costs fitted to {aim:?}: the mean factor in time, and that with each instance left out");
        for choice in choices() {
            show(costs(&rows, choice, aim), left_out(&rows, |others| costs(others, choice, aim)));
        }
        println!("chosen, and with each instance left out of that choice too");
        show(chosen(&rows, aim), left_out(&rows, |others| chosen(others, aim)));
    }
    Ok(())
}
