//! UTS on ITO-A as tables, a plot and CSV.

use crate::chart::{Axis, Plot, Series};
use crate::format::{Unit, count};
use crate::report::csv::Csv;
use crate::report::document::{Report, Table, Text};
use crate::report::replay::summary::signed;
use crate::study::outside::ito::{BLIND_OPTIONS, MACHINE, ONE_PROCESS_SECONDS, Predicted, SETTINGS, TREE};

pub const COLUMNS: [&str; 7] = ["Processes", "Measured", "Ours", "Error", "Perfect speedup", "Its error", "Messages"];
const BLIND_COLUMNS: [&str; 6] = ["Processes", "Measured", "In all", "Error", "To the last node", "Error"];

pub fn row(case: &Predicted) -> [String; 7] {
    let [measured, ours, ideal] =
        [case.measured.seconds, case.outcome.simulated_seconds, case.ideal_seconds()].map(milliseconds);
    let of_ideal = signed(case.ideal_seconds() / case.measured.seconds);
    [
        count(case.measured.processes),
        measured,
        ours,
        signed(case.ratio()),
        ideal,
        of_ideal,
        count(case.outcome.messages),
    ]
}

fn blind_row(Predicted { measured, .. }: &Predicted) -> [String; 6] {
    let [last_node, all] = measured.blind_seconds;
    let error = |seconds: f64| signed(seconds / measured.seconds);
    let theirs = milliseconds(measured.seconds);
    [count(measured.processes), theirs, milliseconds(all), error(all), milliseconds(last_node), error(last_node)]
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.2} ms", 1e3 * seconds)
}

pub fn add_to(page: &mut Report, cases: &[Predicted]) {
    page.heading("A real supercomputer, worst first").paragraph(format!(
        "Shiina and Taura (IEEE Cluster 2022) searched the UTS tree T1L on ITO-A at Kyushu University, with a process \
         on each core and 36 cores to a node. Their runtime, MassiveThreads/DM, steals from random victims until the \
         end. Each measured time is the mean of 100 runs, from the logs at \
         github.com/s417-lama/cluster22-contsteal-artifact (commit 21119c2). Our machine is given the time of one \
         process, {ONE_PROCESS_SECONDS} s, and the times of a failed and a successful steal in another benchmark. \
         Nothing is fitted to the times below. A negative error is a prediction that is too fast."
    ));
    let settings = SETTINGS.map(|(key, value)| format!("--set {key}={value}")).join(" ");
    let command = format!("meiko run {TREE} --machine {MACHINE} -p P {settings}");
    page.subheading("This model, which is not blind").paragraph(
        Text::from("Its authors had seen the measured times. Ours is the whole of one run of ")
            .code(command)
            .plain(". A perfect speedup is the time of one process, divided by P."),
    );
    page.table(Table::default().right(COLUMNS).rows(cases.iter().map(row)));
    page.figure("ito-a", plot(cases), "Predicted against measured times, from 9,216 processes at the left to 36.");
    page.subheading("The blind prediction").paragraph(
        Text::from(
            "Both columns were written down before the measured times were looked at, and are quoted here and not \
             run again. That the time to the last node is the fairer was decided afterwards: a thief counted as idle \
             only once its 1,000 attempts were spent. A low bandwidth stood in for the cost of a successful steal. \
             The options were ",
        )
        .code(BLIND_OPTIONS)
        .plain(", with 1150ns and 48MB/s on 36 processes."),
    );
    page.table(Table::default().right(BLIND_COLUMNS).rows(cases.iter().map(blind_row)));
}

fn plot(cases: &[Predicted]) -> Plot {
    let axis = |title: &str| Axis::log10(title).unit(Unit::Seconds);
    let series = |name: &str, seconds: fn(&Predicted) -> f64| {
        Series::scatter(name, cases.iter().map(|case| (case.measured.seconds, seconds(case))))
    };
    Plot::new(axis("Measured time"), axis("Predicted time"))
        .series(series("this model, not blind", |case| case.outcome.simulated_seconds))
        .series(series("blind, in all", |case| case.measured.blind_seconds[1]))
        .series(series("blind, to the last node", |case| case.measured.blind_seconds[0]))
        .proportional("ideal: equal", 1.0)
}

/// `ito-a.csv`: a row for each run.
pub fn csv(cases: &[Predicted]) -> String {
    let ours = ["processes", "seconds", "fingerprint", "nodes", "messages"];
    let others = ["measured_seconds", "blind_seconds_to_last_node", "blind_seconds"];
    let mut file = Csv::new(ours.into_iter().chain(others));
    for Predicted { measured, outcome } in cases {
        let run = [measured.processes.to_string(), outcome.simulated_seconds.to_string(), outcome.fingerprint.clone()];
        let counts = [outcome.nodes_bounded, outcome.messages].map(|count| count.to_string());
        let times = [measured.seconds].into_iter().chain(measured.blind_seconds).map(|time| time.to_string());
        file.row(run.into_iter().chain(counts).chain(times));
    }
    file.finish()
}
