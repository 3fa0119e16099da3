use std::collections::BTreeMap;

use meiko::unstable::chart::{Axis, Chart, Plot, Series};
use meiko::unstable::report::{Report, sweep_document};
use meiko::{Instance, Sweep};
use proptest::prelude::*;
use proptest::sample::select;

fn assert_all_differ(plot: &Plot, what: &str) {
    let looks = plot.looks();
    for (at, (name, _, in_grey)) in looks.iter().enumerate() {
        let twin = looks[..at].iter().find(|(_, _, other)| other == in_grey);
        assert!(twin.is_none(), "{what}: `{name}` has the marker and the dash of {twin:?}");
    }
}

fn plots(report: &Report) -> impl Iterator<Item = (&String, &Plot)> {
    report
        .charts
        .iter()
        .filter_map(|(name, chart)| if let Chart::Plot(plot) = chart { Some((name, plot)) } else { None })
}

fn report(axes: &[(&str, &str)], lines: &[&str]) -> Report {
    let sweep = Sweep::new([Instance::open("tree-fast").unwrap()]);
    let sweep = axes.iter().fold(sweep, |sweep, (key, values)| sweep.axis(key, values).unwrap());
    sweep_document(&lines.iter().fold(sweep, |sweep, key| sweep.on_lines(key)).run().unwrap())
}

const PROCESSORS: (&str, &str) = ("processors", "1,2,4");
const LATENCY: (&str, &str) = ("latency", "10us,1ms,100ms");
const STRATEGY: (&str, &str) = ("strategy", "lazy-dfs,eager-befs");
const SCHEME: (&str, &str) = ("scheme", "ring,stealing,master-slave,shared-pool");
const GIVE: (&str, &str) = ("give", "next,last");

proptest! {
    #[test]
    fn any_series_differ_without_their_colours(
        series in prop::collection::vec((select(&["lazy-dfs", "lazy-dfs, ring", "ring", "stealing", "mine", "x"][..]), 0..3, 0..20usize), 1..=8)
    ) {
        let add = |plot: Plot, (at, (name, joint, style)): (usize, (&str, i32, usize))| {
            let make = [Series::line, Series::scatter, Series::steps][joint as usize];
            plot.series(make(format!("{name}, {at}"), [(1.0, 1.0)]).style(style))
        };
        assert_all_differ(&series.into_iter().enumerate().fold(Plot::new(Axis::linear(""), Axis::linear("")), add), "");
    }
}

#[test]
fn no_two_series_of_a_sweeps_figure_look_alike() {
    let mut most = 0;
    for (axes, lines) in [
        (&[PROCESSORS, LATENCY, STRATEGY][..], &[][..]),
        (&[PROCESSORS, STRATEGY, SCHEME], &[]),
        (&[PROCESSORS, SCHEME, GIVE], &[]),
        (&[PROCESSORS, LATENCY, GIVE], &[]),
        (&[PROCESSORS, ("latency", "1us..128us:x2")], &[]),
        (&[PROCESSORS, ("latency", "1us..128us:x2"), STRATEGY], &["latency", "strategy"]),
        (&[PROCESSORS, STRATEGY, GIVE, ("tests", "full,pure")], &["strategy", "give", "tests"]),
    ] {
        for (name, plot) in plots(&report(axes, lines)) {
            assert_all_differ(plot, &format!("{name} of {axes:?}"));
            most = most.max(plot.looks().len());
        }
    }
    assert_eq!(most, 8);
}

#[test]
fn nor_do_those_of_the_other_reports() {
    for line in [
        "replay --tables 1,2 --instances nug10",
        "explain nug10 -p 4 --incumbent none --budget 0",
        "threshold nug10 -p 3,4 --vary latency --keep faster-than:processors=2",
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_meiko"));
        assert!(command.args(line.split(' ')).arg("--out").arg(folder.path()).output().unwrap().status.success());
        let report = Report::stored(folder.path()).unwrap();
        plots(&report).for_each(|(name, plot)| assert_all_differ(plot, name));
        assert!(plots(&report).any(|(_, plot)| plot.looks().len() > 1), "{line}");
    }
}

#[test]
fn two_settings_get_a_marker_and_a_dash_each_and_two_short_keys() {
    let report = report(&[PROCESSORS, LATENCY, STRATEGY], &[]);
    let mut dashes = BTreeMap::new();
    for name in ["speedup-processors", "efficiency-processors"] {
        let Chart::Plot(plot) = &report.charts[name] else { panic!() };
        assert_eq!(plot.looks().len(), 6);
        for (label, _, (_, dash)) in plot.looks() {
            let latency = label.split(", ").find(|part| part.starts_with("latency")).unwrap().to_owned();
            assert_eq!(*dashes.entry(latency).or_insert(dash), dash, "{label}");
        }
    }
    assert_eq!(dashes.len(), 3);
    let svg = report.charts["speedup-processors"].to_svg();
    for word in ["strategy:", "lazy-dfs", "eager-befs", "latency:", "10 µs", "1 ms", "100 ms"] {
        assert_eq!(svg.lines().filter(|line| line.contains(word) && !line.starts_with('<')).count(), 1, "{word}");
    }
}
