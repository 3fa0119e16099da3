//! `meiko threshold`, against plain runs.

use std::cell::Cell;
use std::path::Path;

use meiko::threshold::Finder;
use meiko::{Control, Instance, Outcome, Spec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value as Json, json};

use crate::support::{STRATEGIES, printed, refusal, spec};

fn found(options: &str) -> Json {
    serde_json::from_str(&printed(Path::new("."), &format!("threshold {options} --json"))).unwrap()
}

fn thresholds(found: &Json) -> &[Json] {
    found["thresholds"].as_array().unwrap()
}

/// A value in its least unit.
fn amount(value: &str) -> f64 {
    let (number, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
    let sizes =
        [("us", 1e3), ("ms", 1e6), ("s", 1e9), ("KiB", 1024.0), ("MiB", 1_048_576.0), ("kB/s", 1e3), ("MB/s", 1e6)];
    assert!(["", "ns", "B", "B/s"].contains(&unit) || sizes.iter().any(|size| size.0 == unit), "{value}");
    (number.parse::<f64>().unwrap() * sizes.iter().find(|size| size.0 == unit).map_or(1.0, |size| size.1)).round()
}

fn assert_close(one: &str, other: &str) {
    let [one, other] = [one, other].map(amount);
    let gap = (one - other).abs();
    assert!(gap > 0.0 && (gap <= 1.0 || gap * 100.0 <= one.min(other)), "{one} and {other}");
}

/// Whether `keep` holds, by runs that know nothing of thresholds.
fn holds(instance: &Instance, spec: &Spec, keep: &str) -> bool {
    let seconds = |spec: Spec| {
        Some(meiko::run(instance, &spec).unwrap())
            .filter(|it| it.status.is_finished())
            .map(|it: Outcome| it.simulated_seconds)
    };
    let Some(own) = seconds(spec.clone()) else { return false };
    let speedup = || seconds(spec.clone().with_processors(1)).map_or(0.0, |alone| alone / own);
    match keep {
        "finishes" => true,
        "speedup>=2" => speedup() >= 2.0,
        "speedup>=8" => speedup() >= 8.0,
        "efficiency>=0.3" => speedup() / spec.get("processors").unwrap().parse::<f64>().unwrap() >= 0.3,
        "time<=300ms" => own <= 0.3,
        "faster than processors=2" => seconds(spec.clone().with_processors(2)).is_none_or(|rival| own < rival),
        other => panic!("{other}"),
    }
}

#[test]
fn plain_runs_confirm_each_threshold_of_seeded_cases() {
    let mut runner = TestRunner::deterministic();
    let instance = Instance::open("nug10").unwrap();
    let of_links = ["speedup>=2", "efficiency>=0.3", "time<=300ms", "faster than processors=2"];
    for (vary, conditions) in [
        ("latency", &of_links[..]),
        ("bandwidth", &of_links),
        ("memory", &["finishes", "speedup>=2"]),
        ("processors", &of_links[..3]),
    ] {
        let mut confirmed = 0;
        for &keep in conditions.iter().cycle().take(8) {
            let draw = (select(&STRATEGIES[..]), select(&["ring", "stealing"][..]), 4..9u32, 0..100u32);
            let (strategy, scheme, processors, seed) = draw.new_tree(&mut runner).unwrap().current();
            let words = format!("strategy={strategy} scheme={scheme} processors={processors} noise=3% seed={seed}");
            let mut finder = Finder::new(&instance, &spec(&words), vary, keep).unwrap().jobs(1);
            if vary == "processors" {
                finder = finder.range("1..300").unwrap();
            }
            let all = finder.find().unwrap().thresholds;
            for one in &all {
                let at = |value: &str| holds(&instance, &spec(&words).with(vary, value).unwrap(), keep);
                assert!(at(&one.holds_at) && !at(&one.fails_at), "{words}, {keep}: {one:?}");
                assert_close(&one.holds_at, &one.fails_at);
                assert_eq!(one.holds_below, amount(&one.holds_at) < amount(&one.fails_at));
                assert!(vary != "processors" || (amount(&one.holds_at) - amount(&one.fails_at)).abs() == 1.0);
            }
            assert!(all.is_sorted_by_key(|one| amount(&one.holds_at) as u64), "{all:?}");
            assert!(all.windows(2).all(|pair| pair[0].holds_below != pair[1].holds_below), "{all:?}");
            confirmed += usize::from(!all.is_empty());
        }
        assert!(confirmed >= 6, "only {confirmed} cases of {vary} have a threshold");
    }
}

#[test]
fn it_takes_at_most_forty_runs_for_each_crossing_whatever_the_jobs() {
    let question = "nug12 --vary latency --keep 'speedup>=8'";
    let [one, many] = [1, 7].map(|jobs| found(&format!("{question} --jobs {jobs}")));
    assert_eq!(one, many);
    let nug12 = Instance::open("nug12").unwrap();
    let made = Cell::new(0);
    let finder = Finder::new(&nug12, &spec(""), "latency", "speedup>=8").unwrap();
    let crossings = finder.progress(|_| made.set(made.get() + 1)).find().unwrap().thresholds.len();
    assert!(made.get() <= 40 * crossings && one["runs"] == made.get() && thresholds(&one).len() == crossings);

    let text = printed(Path::new("."), &format!("threshold {question}"));
    let [sentence, holding, failing] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
    for (line, side, truth) in [(holding, "holds_at", true), (failing, "fails_at", false)] {
        let value = thresholds(&one)[0][side].as_str().unwrap();
        assert!(sentence.contains(value) && line.ends_with(&format!("meiko run nug12 --latency {value}")), "{text}");
        assert_eq!(holds(&nug12, &spec(&format!("latency={value}")), "speedup>=8"), truth);
    }
}

#[test]
fn the_least_memory_of_one_processor_is_its_peak() {
    let peak = crate::support::run("nug12", "strategy=lazy-befs processors=1").peak_memory_bytes as f64;
    let it = found("nug12 -p 1 --strategy lazy-befs --vary memory --keep finishes");
    let [only] = thresholds(&it) else { panic!("{it}") };
    let [holds_at, fails_at] = ["holds_at", "fails_at"].map(|side| amount(only[side].as_str().unwrap()));
    assert!(fails_at < peak && peak <= holds_at && holds_at <= 1.01 * peak, "{only}");
}

#[test]
fn several_thresholds_and_none_are_said_to_be_so() {
    // Every count is tried by plain runs, and the scan may miss only changes that lie close together.
    let nug10 = Instance::open("nug10").unwrap();
    let is_fast =
        |processors: u32| holds(&nug10, &spec(&format!("first_split=deal processors={processors}")), "speedup>=2");
    let line = "nug10 --set first_split=deal --vary processors --range 1..512 --keep 'speedup>=2'";
    let it = found(line);
    assert!(!is_fast(1) && is_fast(8) && !is_fast(512) && thresholds(&it).len() >= 2, "{it}");
    assert!(
        printed(Path::new("."), &format!("threshold {line}"))
            .contains(&format!("there are {} thresholds", thresholds(&it).len()))
    );

    for (keep, words) in [("speedup>=100", "at none of"), ("finishes", "at all")] {
        let line = format!("nug10 --vary latency --keep '{keep}'");
        let text = printed(Path::new("."), &format!("threshold {line}"));
        assert!(text.contains("no threshold") && text.contains(words) && text.lines().count() == 1, "{text}");
        assert_eq!(found(&line)["thresholds"], json!([]));
    }
}

#[test]
fn a_scan_widens_until_it_meets_a_threshold_unless_it_has_a_range() {
    let far = found("nug10 --vary latency --keep 'time<=100000s'");
    assert!(amount(thresholds(&far)[0]["holds_at"].as_str().unwrap()) > 100e9, "{far}");
    for range in ["--range 2ms..3ms", "--latency 2ms..3ms"] {
        let it = found(&format!("nug10 --vary latency --keep 'time<=100000s' {range}"));
        let tried = it["scans"][0]["tried"].as_array().unwrap();
        assert_eq!(
            [&tried[0]["at"], &tried.last().unwrap()["at"], &it["thresholds"]],
            [&json!("2ms"), &json!("3ms"), &json!([])]
        );
    }
}

#[test]
fn values_that_the_machine_cannot_have_are_passed_over() {
    // Eight channels join at most nine processors.
    let it = found("nug10 --set wiring=complete -p 4 --vary processors --keep 'speedup>=2'");
    let tried = it["scans"][0]["tried"].as_array().unwrap();
    assert!(tried.iter().all(|one| amount(one["at"].as_str().unwrap()) <= 9.0) && !thresholds(&it).is_empty(), "{it}");
}

#[test]
fn costs_factors_and_starts_have_thresholds_too() {
    for (vary, keep) in [
        ("costs.qap_cell", "time<=300ms"),
        ("speed", "time<=300ms"),
        ("incumbent", "nodes<=800"),
        ("max_nodes", "finishes"),
    ] {
        let it = found(&format!("nug10 -p 2 --vary {vary} --keep '{keep}'"));
        for (side, truth) in [("holds_command", true), ("fails_command", false)] {
            let line = thresholds(&it)[0][side].as_str().unwrap().strip_prefix("meiko ").unwrap();
            let run: Outcome = serde_json::from_str(&printed(Path::new("."), &format!("{line} --json"))).unwrap();
            let is_kept = match vary {
                "incumbent" => run.nodes_bounded <= 800,
                "max_nodes" => run.status.is_finished(),
                _ => run.simulated_seconds <= 0.3,
            };
            assert_eq!(is_kept, truth, "{line}");
        }
    }
}

#[test]
fn a_list_gives_a_curve_whose_points_are_the_single_answers() {
    let folder = tempfile::tempdir().unwrap();
    let question = "nug10 --vary latency --keep 'efficiency>=0.5'";
    let curve = found(&format!("{question} -p 2,4 --out '{}'", folder.path().display()));
    let values = |all: &[Json]| Vec::from_iter(all.iter().map(|one| one["holds_at"].clone()));
    let singly = [2, 4].map(|processors| values(thresholds(&found(&format!("{question} -p {processors}")))));
    assert_eq!(values(thresholds(&curve)), singly.concat());
    assert_eq!(thresholds(&curve).last().unwrap()["set"], json!({"processors": "4"}));
    assert!(std::fs::read_to_string(folder.path().join("thresholds.svg")).unwrap().contains("Processors"));
    printed(folder.path(), "threshold --redraw --out . --pdf --width 85mm");
    assert!(folder.path().join("thresholds.pdf").exists() && folder.path().join("scan-4.pdf").exists());
}

#[test]
fn a_band_is_of_the_thresholds_of_the_draws() {
    let folder = tempfile::tempdir().unwrap();
    let ensemble =
        r#"Ensemble(format: 1, seed: 1, unknowns: [(about: "", draw: { "speed": ["1", "2"], "latency": "1ms" })])"#;
    let file = folder.path().join("speeds.ron");
    std::fs::write(&file, ensemble).unwrap();
    let question = "nug10 -p 4 --vary latency --keep 'time<=300ms'";
    let it = found(&format!("{question} --ensemble 12 --ensemble-file '{}'", file.display()));
    let band = &thresholds(&it)[0]["band"];
    let plain = [1, 2].map(|speed| found(&format!("{question} --set speed={speed}")));
    let of_speed = |speed: &Json, drawn: &Json| thresholds(speed).iter().any(|one| one["holds_at"] == *drawn);
    let draws = band["draws"].as_array().unwrap();
    assert!(draws.len() == 12 && draws.iter().all(|drawn| plain.iter().any(|speed| of_speed(speed, drawn))), "{band}");
    assert!(of_speed(&plain[0], &band["low"]) && of_speed(&plain[1], &band["high"]), "{band}");
    // What is varied is never drawn.
    assert_eq!(it["ensemble"]["varied"], json!({"speed": "1, 2"}));
}

#[test]
fn a_cancelled_search_says_so_and_keeps_what_it_has() {
    let control = Control::default();
    let finder =
        Finder::new(&Instance::open("nug10").unwrap(), &spec("processors=4"), "latency", "speedup>=2").unwrap();
    let cancel = |runs| {
        if runs == 22 {
            control.cancel();
        }
    };
    let it = finder.jobs(1).control(&control).progress(cancel).find().unwrap();
    assert!(it.interrupted && !it.thresholds.is_empty() && it.to_string().contains("interrupted"), "{it}");
}

#[test]
fn a_bad_question_is_refused_with_its_cause() {
    for (options, words) in [
        ("--vary scheme --keep finishes", "no number"),
        ("--vary latncy --keep finishes", "did you mean `latency`"),
        ("--vary latency --keep speedup", "in quotes"),
        ("--vary latency --keep 'spedup>=8'", "did you mean `speedup`"),
        ("--vary latency --keep 'time<=2'", "no unit"),
        ("--vary latency --keep 'speedup=8'", "write it like"),
        ("--vary latency --keep 'faster than stealing'", "KEY=VALUE"),
        ("--vary latency --keep 'faster than scheme=ring'", "race itself"),
        ("--vary latency --keep 'faster than latency=1ms'", "varied in both"),
        ("--vary latency --keep finishes --range 1s..1ms", "does not rise"),
        ("--vary latency --keep finishes --latency 1ms,2ms", "FROM..TO"),
        ("--vary processors --keep finishes --range 1..100000", "65536"),
        ("--vary latency --keep finishes -p 2,4 --seed 1..3", "one setting may have a list"),
        ("--vary latency --keep 'speedup>=2' --against 17", "against"),
    ] {
        let message = refusal(Path::new("."), &format!("threshold nug10 {options}"));
        assert!(message.contains(words), "{options}: {message}");
    }
}
