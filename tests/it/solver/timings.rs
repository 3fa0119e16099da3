//! `--timings`: each distinct call is timed once, and the file then repeats its runs.

use std::process::Stdio;

use super::{SOLVER, Workplace, solver_that};
use crate::support::{command, csv_rows, refusal};

const RELEASED: &str = include_str!("../../samples/timings-v1.txt");

#[test]
fn one_processor_takes_the_sum_of_the_times() {
    let place = Workplace::new();
    let solver = solver_that("bound='29,\"seconds\":7'");
    let run = format!("run {solver} --timings times.txt -p 1 --set costs.pool_store=0");
    let outcome = place.json(&run);
    let file = place.read("times.txt");
    let times =
        Vec::from_iter(file.lines().skip(1).map(|line| line.split(' ').next().unwrap().parse::<u64>().unwrap()));
    assert!(times.len() == 63 + 31 && times.contains(&7_000_000_000));
    assert_eq!(outcome["simulated_nanoseconds"], times.iter().sum::<u64>());
    assert_eq!(outcome["time_source"], format!("timings {}", file.lines().next().unwrap().rsplit(' ').next().unwrap()));
    assert_eq!(place.json(&format!("{run} --set speed=0.5"))["simulated_nanoseconds"], 2 * times.iter().sum::<u64>());
}

#[test]
fn a_released_file_repeats_its_result_to_the_byte_however_it_was_saved() {
    let saved = [
        RELEASED.to_owned(),
        format!("\u{feff}{}", RELEASED.replace('\n', "\r\n")),
        RELEASED.trim_end().to_owned(),
        format!("{RELEASED}12 0123"),
    ];
    for text in saved {
        let place = Workplace::new().with("times.txt", &text);
        let result = place.printed(&format!("run {SOLVER} --timings times.txt -p 2 --model 3 --gap 6 --json"));
        assert_eq!(result, include_str!("../../samples/result-v1-values.json"));
        // It is still whole once it has grown.
        let other = format!("run {} --timings times.txt --json", solver_that("bound=28"));
        assert_eq!(place.printed(&other), place.printed(&other));
        assert_eq!(place.read("times.txt").lines().count(), RELEASED.lines().count() + 1);
    }
}

#[test]
fn commands_that_share_a_new_file_agree() {
    let place = Workplace::new();
    let start = |out: &str| {
        let line = format!("sweep {SOLVER} --timings times.txt -p 1..4 --out {out}");
        command(place.0.path(), &line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    assert!(["a", "b", "c"].map(start).iter_mut().all(|child| child.wait().unwrap().success()));
    let [a, b, c] = ["a", "b", "c"].map(|out| csv_rows(&place.0.path().join(out).join("results.csv")));
    assert!(a == b && a == c && place.read("times.txt").lines().count() == 1 + 63 + 31);
    // Another file has other times, so the stored runs are not its own.
    assert!(place.calls("bound", &format!("sweep {SOLVER} --timings new.txt -p 1..4 --out a")) >= 63);
}

#[test]
fn another_file_is_refused_and_left_alone() {
    let damaged = RELEASED.replacen('\n', "\n<<<<<<<\n", 1);
    let later = RELEASED.replace("format 1", "format 2");
    for (text, words) in [("my notes", "times.txt:1: this is no file"), (&damaged, "times.txt:2"), (&later, "format 2")]
    {
        let place = Workplace::new().with("times.txt", text);
        assert!(refusal(place.0.path(), &format!("run {SOLVER} --timings times.txt")).contains(words));
        assert_eq!(place.read("times.txt"), text);
    }
    assert!(refusal(Workplace::new().0.path(), &format!("solve {SOLVER} --timings t")).contains("no simulated time"));
}
