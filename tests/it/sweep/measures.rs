//! What a sweep's plots show: `--y`, the units of an axis, and the pointer to thresholds.

use super::folder::{Folder, answer, assert_says, number};

#[test]
fn y_draws_the_speedup_against_latency() {
    let folder = Folder::new();
    folder.sweep("nug10 -p 16 --latency 100us..100ms:x10 --y speedup,peak-memory");
    assert_says(&folder.read("sweep/speedup-latency.svg"), "Speedup");
    assert_says(&folder.read("sweep/peak-memory-latency.svg"), "Peak memory");
    assert!(!folder.path("sweep/time-latency.svg").exists());

    std::fs::write(
        folder.path("study.ron"),
        r#"Study(instances: ["nug10"], settings: {"seed": "1..3"}, y: ["nodes"])"#,
    )
    .unwrap();
    folder.sweep("study.ron --out seeds");
    assert_says(&folder.read("seeds/nodes-bounded-seed.svg"), "Nodes bounded");
}

#[test]
fn every_column_of_numbers_can_be_drawn_with_its_own_values() {
    let folder = Folder::new();
    let options = "nug10 -p 4 --set give=next,last";
    folder.sweep(options);
    let row = folder.rows("sweep").swap_remove(0);
    let is_number = |column: &&String| row[*column].parse::<f64>().is_ok_and(f64::is_finite);
    // These name or tell runs apart, though they may be spelt in digits.
    let names = ["fingerprint", "run", "draw", "model_version", "uneven", "channels_count", "transputers_count"];
    let columns: Vec<&str> =
        row.keys().filter(is_number).map(String::as_str).filter(|it| !names.contains(it)).collect();
    assert!(columns.len() > 40, "{columns:?}");
    folder.sweep(&format!("{options} --y {}", columns.join(",")));
    let report = folder.read("sweep/report.md");
    let files: Vec<&str> =
        report.lines().filter_map(|line| line.strip_prefix("![")?.split(['(', ')']).nth(1)).collect();
    assert_eq!(files.len(), columns.len());
    for (column, file) in columns.iter().zip(files) {
        // The bar's figure has three digits, in any multiple of its unit.
        let svg = folder.read(&format!("sweep/{file}"));
        let shown = svg.lines().filter_map(|line| line.split([' ', '%']).next()?.replace(',', "").parse::<f64>().ok());
        let value = number(&row, column);
        let multiples = [1.0, 1e-2, 1e-3, 1e-6, 1e-9, 1e3, 1e6, 1024.0, 1_048_576.0];
        let is_it = |shown: f64| multiples.iter().any(|size| (shown * size - value).abs() <= 0.005 * value);
        assert!(shown.into_iter().any(is_it), "{column} is {value}, which {file} does not show");
    }
}

#[test]
fn a_bad_y_is_refused_before_any_run() {
    let folder = Folder::new();
    for (options, words) in [
        ("--y spedup", "did you mean `speedup`"),
        ("--y scheme", "no number"),
        ("--y speedup --no-baselines", "baselines"),
    ] {
        assert_says(&folder.attempt(&format!("nug10 -p 2,4 {options}")).err, words);
        assert!(!folder.path("sweep/runs").exists());
    }
}

#[test]
fn an_axis_of_sizes_has_one_kind_of_unit() {
    let folder = Folder::new();
    for (sizes, kept, shunned) in [("19KiB..21KiB:512B", "19.5 KiB", " kB"), ("126kB..130kB:1kB", "128 kB", "125 KiB")]
    {
        let printed = folder.sweep(&format!("nug10 --memory {sizes} --set give=next,last --no-baselines")).out;
        for text in [printed, folder.read("sweep/report.md"), folder.read("sweep/map.svg")] {
            assert!(text.contains(kept) && !text.contains(shunned), "{text}");
        }
    }
}

#[test]
fn a_sweep_of_memory_points_to_the_threshold_between_its_sizes() {
    let folder = Folder::new();
    let printed = folder.sweep("nug10 -p 1 --strategy lazy-befs --memory 16KiB,1MiB").out;
    let line = "threshold nug10 -p 1 --strategy lazy-befs --vary memory --keep finishes";
    assert_says(&printed, line);
    assert_says(&folder.read("sweep/report.md"), line);
    assert_says(&answer(&mut folder.command(line)).out, "the run finishes from memory=");
}

#[test]
fn a_figure_names_the_settings_that_all_its_runs_were_given_and_its_shading() {
    let folder = Folder::new();
    folder.sweep("tree-fast -p 2,4 --latency 20ms --ensemble 3 --width 300mm");
    for words in ["latency 20 ms", "5th to 95th percentile of 3 draws"] {
        assert_says(&folder.read("sweep/speedup-processors.svg"), words);
    }
}
