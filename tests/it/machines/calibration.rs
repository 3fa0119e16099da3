//! `meiko calibrate`.

use std::path::Path;

use meiko::{Instance, Spec};
use serde_json::Value;

use crate::support::{STRATEGIES, command, in_repository, printed, refusal, run};

fn machine(path: &Path) -> Spec {
    Spec::on_machine(path.to_str().unwrap()).unwrap()
}

/// What calibrating on `csv` prints, results and then warnings, and the machine that it gives.
fn calibrate(csv: &str, options: &str) -> (String, Spec) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("runs.csv"), csv).unwrap();
    let output = command(folder.path(), &format!("calibrate runs.csv {options}")).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{text}");
    (text, machine(&folder.path().join("calibrated.ron")))
}

fn seconds(instance: &Instance, machine: &Spec, strategy: &str) -> f64 {
    meiko::run(instance, &machine.clone().with_processors(1).with("strategy", strategy).unwrap())
        .unwrap()
        .simulated_seconds
}

/// The words of the line that starts with `start`.
fn line<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    text.lines().find(|line| line.starts_with(start)).unwrap_or_else(|| panic!("{text}")).split_whitespace().collect()
}

#[test]
fn the_shipped_costs_are_those_that_calibrate_fits() {
    let folder = tempfile::tempdir().unwrap();
    printed(folder.path(), "calibrate");
    let (fitted, shipped) = (machine(&folder.path().join("calibrated.ron")), Spec::default());
    for key in run("nug10", "").spec.keys() {
        assert_eq!(fitted.get(key), shipped.get(key), "{key}");
    }
}

#[test]
fn calibration_recovers_the_costs_that_made_the_times() {
    let costs = "costs.pool_store=3us costs.heap_level=11us costs.qap_bound=70us costs.qap_cell=9us costs.qap_term=0ns \
        costs.qap_test=2us";
    let mut csv = "instance,tests,strategy,processors,status,seconds\nnug10,full,lazy-dfs,16,optimal,9\n".to_owned();
    for (instance, tests) in [("nug10", "full"), ("nug10", "pure"), ("nug12", "full")] {
        for strategy in STRATEGIES {
            let seconds =
                run(instance, &format!("processors=1 tests={tests} strategy={strategy} {costs}")).simulated_seconds;
            csv += &format!("{instance},{tests},{strategy},1,optimal,{seconds}\n");
        }
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("runs.csv"), csv).unwrap();
    assert!(
        printed(folder.path(), "calibrate runs.csv")
            .contains("Fitted to 12 runs, with a root-mean-square residual of 0.0%")
    );
    let fitted = machine(&folder.path().join("calibrated.ron"));
    for (key, value) in costs.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        assert_eq!(fitted.get(key).unwrap(), value, "{key}");
    }

    std::fs::write(folder.path().join("runs.csv"), "instance,seconds\nnug10,1\nnug10,-1\n").unwrap();
    assert!(refusal(folder.path(), "calibrate runs.csv").contains("runs.csv:3: `seconds` must be"));
}

#[test]
fn calibration_finds_the_least_residual() {
    let csv = std::fs::read_to_string(in_repository("tests/samples/calibration.csv")).unwrap();
    let [(near, near_machine), (least, least_machine)] =
        ["", "--least-residual"].map(|options| calibrate(&csv, options));
    assert!(near.contains("root-mean-square residual of 1.3%") && least.contains("root-mean-square residual of 1.3%"));
    // SciPy's `nnls` gives 1.272%, with nothing for storing a node.
    assert!(near.contains("The least possible is 1.27%"), "{near}");
    assert_eq!(least_machine.get("costs.pool_store").unwrap(), "0ns");
    assert_ne!(near_machine.get("costs.pool_store").unwrap(), "0ns");
}

#[test]
fn three_times_from_a_faster_machine_predict_every_strategy() {
    let instances = ["nug10", "nug12", "la17", "tree-slow"].map(|name| Instance::open(name).unwrap());
    let truth = |speed: u32, instance: &Instance, strategy: &str| {
        seconds(instance, &Spec::default().with("speed", speed).unwrap(), strategy)
    };
    let same_strategy = [(0, "lazy-dfs"), (1, "lazy-dfs"), (2, "lazy-dfs")];
    let same_instance = [(0, "lazy-dfs"), (0, "eager-dfs"), (0, "lazy-befs")];
    for (speed, rows, noise) in [
        (50, same_strategy, [1.0; 3]),
        (50, same_instance, [1.0; 3]),
        (50, same_instance, [1.02, 0.98, 1.01]),
        (20_000, same_strategy, [0.98, 1.02, 1.0]),
    ] {
        let mut csv = "instance,strategy,seconds\n".to_owned();
        for ((at, strategy), noise) in rows.into_iter().zip(noise) {
            csv += &format!(
                "{},{strategy},{:.2e}\n",
                instances[at].name(),
                noise * truth(speed, &instances[at], strategy)
            );
        }
        let (text, fitted) = calibrate(&csv, "");
        assert!(text.contains("The runs determine no single cost"), "{text}");
        for (instance, strategy) in instances.iter().flat_map(|instance| STRATEGIES.map(|it| (instance, it))) {
            let ratio = seconds(instance, &fitted, strategy) / truth(speed, instance, strategy);
            assert!((ratio - 1.0).abs() < 0.05, "{instance:?} {strategy}: {ratio}\n{text}");
        }
    }
}

#[test]
fn a_row_left_out_shows_the_error_that_its_residual_hides() {
    // The job shop took twice its share. Alone each row gives a machine that misses the other by that factor.
    let [qap, shop] = ["nug10", "la17"].map(|name| run(name, "processors=1").simulated_seconds);
    let csv = format!("instance,seconds\nnug10,{qap}\nla17,{}\nabsent.dat,1\n", 2.0 * shop);
    let (both, _) = calibrate(&csv, "--fit nug10,la17");
    assert_eq!([line(&both, "nug10").pop(), line(&both, "la17").pop()], [Some("+100.0%"), Some("-50.0%")], "{both}");
    assert!(both.contains("in turn, runs are off by 79.1% (root mean square), and by +100.0% at worst"), "{both}");
    assert!(both.contains("the rows of `absent.dat` are not predicted"), "{both}");

    let (one, _) = calibrate(&csv, "--fit nug10");
    assert!(one.contains("outside --fit, runs are off by 50.0%") && one.contains("nothing tests the fit"), "{one}");
}

#[test]
fn a_column_is_used_or_named() {
    let (_, alone) = calibrate("instance,seconds\nnug10,0.01\n", "");
    for column in ["processors", "Threads", "cores", "np"] {
        let (text, fitted) = calibrate(&format!("instance,{column},seconds\nnug10,1,0.01\nnug10,8,0.002\n"), "");
        assert!(text.contains("1 on several processors") && !text.contains("warning"), "{text}");
        assert_eq!(fitted.get("costs.qap_cell"), alone.get("costs.qap_cell"));
    }
    let (text, _) = calibrate("instance,stratgy,compiler,seconds\nnug10,eager-dfs,gcc,0.01\n", "");
    assert!(text.contains("not used: `stratgy` (is it `strategy`?), `compiler`."), "{text}");
}

#[test]
fn a_poor_fit_is_not_put_down_to_noise() {
    let (poor, _) = calibrate("instance,seconds\nnug10,4\nnug10,113\n", "");
    let (good, _) = calibrate("instance,seconds\nnug10,4\nnug10,4.2\n", "");
    assert!(poor.contains("No costs come near these times") && !poor.contains("noise"), "{poor}");
    assert!(!good.contains("No costs come near"), "{good}");
}

/// No time is judged here, only what is done with the times.
#[test]
fn this_computers_predictions_are_runs_on_the_file_that_it_writes() {
    let folder = tempfile::tempdir().unwrap();
    let survey: Value =
        serde_json::from_str(&printed(folder.path(), "calibrate --this-computer --seconds 1 --json")).unwrap();
    let options: Vec<&str> =
        survey["run_options"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
    let checks = survey["checks"].as_array().unwrap();
    let cores = machine(&folder.path().join("this-computer.ron")).get("processors").unwrap();
    assert_eq!([checks[0]["threads"].to_string(), checks[checks.len() - 1]["threads"].to_string()], ["1", &cores]);
    for check in checks.iter().filter(|check| check["instance"] == "nug14") {
        let limit = check["max_nodes"].as_u64().map_or(String::new(), |nodes| format!("--max-nodes {nodes}"));
        let (strategy, threads) = (check["strategy"].as_str().unwrap(), &check["threads"]);
        let line = format!("run nug14 --json --strategy {strategy} -p {threads} {limit} {}", options.join(" "));
        let outcome: Value = serde_json::from_str(&printed(folder.path(), &line)).unwrap();
        assert_eq!(outcome["simulated_seconds"], check["predicted_seconds"], "{line}");
        assert!(*threads != 1 || check["predicted_nodes"] == check["measured_nodes"], "{check}");
    }

    let file = std::fs::read_to_string(folder.path().join("this-computer.ron")).unwrap();
    let values =
        file.lines().skip_while(|line| !line.contains("processors:")).filter(|line| !line.contains(['(', ')']));
    for value in values {
        assert!(["// measured: ", "// fitted: ", "// assumed: "].iter().any(|mark| value.contains(mark)), "{value}");
    }
    assert!(!file.contains("no run does this work"), "{file}");
    assert!(refusal(folder.path(), "calibrate --this-computer").contains("it holds another machine"));
    assert!(refusal(folder.path(), "calibrate --this-computer runs.csv").contains("cannot be used with"));
}
