//! What a calibration prints.

use crate::cli::terminal::{row, table};
use crate::format::{Unit, count, fixed, significant};
use crate::machine::Machine;
use crate::names::counted;
use crate::study::calibrate::host::{Check, HAS_PROCESSOR_CLOCK, Survey};
use crate::study::calibrate::{Aim, Calibration, Residual, Standing, Timed};
use crate::study::ensemble::median;

/// Searches that took this many times their processor time had to wait for a core.
const NOTABLE_LOAD: f64 = 1.1;
/// A root-mean-square residual that is far beyond the usual noise of a timing.
const POOR_FIT: f64 = 0.25;

/// A cost's comment in the machine file.
pub fn mark(standing: Standing, base: &str) -> String {
    match standing {
        Standing::Determined(error) => format!("fitted: determined, to a standard error of {}", nanoseconds(error)),
        Standing::Undetermined => "fitted: not determined, since other costs could stand in for it".to_owned(),
        Standing::Unused => format!("assumed: no run does this work, so it keeps its proportion in {base}"),
    }
}

pub fn of_rows(calibration: &Calibration, base: &str, aim: Aim) -> String {
    let mut residuals: Vec<&Residual> = calibration.residuals.iter().collect();
    let size = |residual: &Residual| residual.error_left_out.unwrap_or(residual.error).abs();
    residuals.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let runs = residuals.iter().map(|&&Residual { ref run, error, error_left_out, .. }| {
        let Timed { instance, spec, seconds, is_fitted, .. } = run;
        let [measured, model] = [*seconds, seconds * (1.0 + error)].map(|seconds| Unit::Seconds.show(seconds));
        let [residual, left_out] =
            [is_fitted.then_some(error), error_left_out].map(|it| it.map_or("-".to_owned(), signed));
        row([
            instance.name(),
            &spec.get("tests").unwrap_or_default(),
            &spec.strategy().to_string(),
            &measured,
            &model,
            &residual,
            &left_out,
        ])
    });
    let heading = row(["instance", "tests", "strategy", "measured", "fitted", "residual", "if left out"]);
    let speed = significant(1.0 / calibration.factor);
    format!(
        "{}\n\n{}\n\nTaken as a whole, the machine is {speed} times as fast as {base}.\n{}",
        table([heading].into_iter().chain(runs), 3),
        costs(calibration),
        quality(calibration, base, aim)
    )
}

pub fn unused_rows(parallel: usize, unfinished: usize, others: usize) -> String {
    let others = if others > 0 {
        format!(", {others} of other instances, which `meiko replay` predicts")
    } else {
        String::new()
    };
    format!("Rows not used: {parallel} on several processors, {unfinished} unfinished{others}.")
}

pub fn of_survey(survey: &Survey) -> String {
    let Survey { calibration, rounds, slowdown, checks, .. } = survey;
    let machine = Machine::of(&calibration.machine.values);
    let clock = if HAS_PROCESSOR_CLOCK { "processor time" } else { "elapsed time" };
    let mut text = format!(
        "{}\n\n{}\nEach time is the median {clock} of {}.\n\
         A message takes each end {}, and {} more to reach a waiting thread.\n",
        costs(calibration),
        quality(calibration, Survey::BASE, Aim::Proportions),
        counted(*rounds, "round"),
        nanoseconds(machine.local_overhead.0 as f64),
        nanoseconds(machine.local_latency.0 as f64),
    );
    if machine.processors > 1 {
        text +=
            &format!("When all {} cores work, each takes {} times as long.\n", machine.processors, fixed(*slowdown, 2));
    }
    text += &format!("\n`meiko solve` on instances that were not timed for the fit:\n\n{}\n\n", predictions(checks));
    for group in checks.chunk_by(|a, b| a.threads == b.threads) {
        let errors = || group.iter().map(|check| check.error);
        let threads = counted(group[0].threads, "thread");
        text += &format!(
            "On {threads} the median size of the error is {}; errors run from {} to {}.\n",
            percent(median(errors().map(f64::abs))),
            signed(errors().fold(f64::INFINITY, f64::min)),
            signed(errors().fold(f64::NEG_INFINITY, f64::max)),
        );
    }
    text + "A positive error is a prediction that is too slow."
}

pub fn load_warning(load: f64) -> Option<String> {
    (load > NOTABLE_LOAD).then(|| {
        format!(
            "warning: other programs were running, so `solve` took {} times its processor time. The costs leave that \
             waiting out, but the measured times and local_latency do not; repeat this on a quiet computer",
            fixed(load, 1)
        )
    })
}

fn predictions(checks: &[Check]) -> String {
    let rows = checks.iter().map(|check| {
        let Check { instance, strategy, threads, measured_range: [least, most], .. } = check;
        let cut = check.max_nodes.map_or(String::new(), |nodes| format!(" (first {} nodes)", count(nodes)));
        let [predicted, measured, least, most] =
            [check.predicted_seconds, check.measured_seconds, *least, *most].map(|seconds| Unit::Seconds.show(seconds));
        let nodes = signed(check.predicted_nodes as f64 / check.measured_nodes.max(1) as f64 - 1.0);
        let instance = format!("{instance}{cut}");
        let range = format!("{least} to {most}");
        row([&instance, strategy, &threads.to_string(), &predicted, &measured, &signed(check.error), &range, &nodes])
    });
    let heading = ["instance", "strategy", "threads", "predicted", "measured", "error", "rounds", "error in nodes"];
    table([row(heading)].into_iter().chain(rows), 2)
}

fn costs(calibration: &Calibration) -> String {
    let rows = calibration.costs.iter().map(|(cost, price, standing)| {
        let standing = match *standing {
            Standing::Determined(error) => format!("determined, ± {}", nanoseconds(error)),
            Standing::Undetermined => "not determined".to_owned(),
            Standing::Unused => "no run does this work".to_owned(),
        };
        row([cost.cost_name().unwrap_or_default(), &price.to_string(), &standing])
    });
    table(rows, usize::MAX)
}

/// Sentences on the errors, and on which costs to believe.
fn quality(calibration: &Calibration, base: &str, aim: Aim) -> String {
    let of = |is_fitted: bool| calibration.residuals.iter().filter(move |residual| residual.run.is_fitted == is_fitted);
    let residuals: Vec<f64> = of(true).map(|residual| residual.error).collect();
    let runs = counted(residuals.len(), "run");
    let typical = root_mean_square(&residuals);
    let mut lines = vec![format!("Fitted to {runs}, with a root-mean-square residual of {}.", percent(typical))];
    if aim == Aim::Proportions && typical - calibration.least_residual > 1e-4 {
        let least = fixed(100.0 * calibration.least_residual, 2);
        lines.push(format!("The least possible is {least}%, which --least-residual gives."));
    }
    if calibration.least_residual > POOR_FIT {
        lines.push("No costs come near these times. Check each run's unit, processors and settings.".to_owned());
    }
    for (is_fitted, label) in [(true, "Each left out of the fit in turn"), (false, "On the instances outside --fit")] {
        let errors: Vec<f64> = of(is_fitted).filter_map(|residual| residual.error_left_out).collect();
        if let Some(&worst) = errors.iter().max_by(|a, b| a.abs().total_cmp(&b.abs())) {
            let typical = percent(root_mean_square(&errors));
            lines.push(format!(
                "{label}, runs are off by {typical} (root mean square), and by {} at worst.",
                signed(worst)
            ));
        } else if is_fitted {
            lines.push("With one run there is none to leave out, so nothing tests the fit.".to_owned());
        }
    }
    let determined = calibration.costs.iter().filter(|(.., standing)| matches!(standing, Standing::Determined(_)));
    let names: Vec<_> = determined.filter_map(|(cost, ..)| cost.cost_name()).collect();
    let determined = if names.is_empty() { "no single cost".to_owned() } else { names.join(", ") };
    lines.push(format!("The runs determine {determined}."));
    if names.len() < calibration.costs.len() {
        lines.push(match aim {
            Aim::Proportions => {
                format!("Where they cannot tell costs apart, the fit leans to the proportions of {base}.")
            }
            Aim::LeastResidual => "Trust the fitted times more than the other costs.".to_owned(),
        });
    }
    lines.join("\n")
}

fn root_mean_square(errors: &[f64]) -> f64 {
    (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt()
}

fn nanoseconds(time: f64) -> String {
    Unit::Seconds.show(time * 1e-9)
}

pub fn percent(share: f64) -> String {
    format!("{}%", fixed(100.0 * share, 1))
}

pub fn signed(share: f64) -> String {
    let text = percent(share);
    if text.starts_with('-') || text == "0.0%" { text } else { format!("+{text}") }
}
