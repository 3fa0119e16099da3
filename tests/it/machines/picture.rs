//! `run --draw-machine`.

use crate::support::{command, printed};

/// The picture of a run of nug10, and its caption.
fn drawn(options: &str) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let output = command(folder.path(), &format!("run nug10 {options} --draw-machine m.svg")).output().unwrap();
    let caption = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{options}: {caption}");
    let svg = std::fs::read_to_string(folder.path().join("m.svg")).unwrap();
    assert!(!svg.contains("NaN") && !svg.contains("2147483647"), "{options}");
    (svg, caption)
}

/// The widths of the lines of this colour, the legend's first.
fn widths(svg: &str, colour: &str) -> Vec<f64> {
    let lines = svg.lines().filter(|line| line.starts_with("<polyline") && line.contains(colour));
    lines
        .map(|line| line.split("stroke-width=\"").nth(1).unwrap().split('"').next().unwrap().parse().unwrap())
        .collect()
}

#[test]
fn links_are_as_wide_as_their_bytes() {
    let run = "-p 4 --set 'wiring=0-1 1-2 2-3'";
    let explained = printed(&std::env::temp_dir(), &format!("explain nug10 {run} --budget 0 --json"));
    let explained: serde_json::Value = serde_json::from_str(&explained).unwrap();
    let mut bytes = [0.0; 3];
    for link in explained["run"]["recording"]["links"].as_array().unwrap() {
        bytes[link["from"].as_u64().min(link["to"].as_u64()).unwrap() as usize] += link["bytes"].as_f64().unwrap();
    }
    bytes.sort_by(f64::total_cmp);
    let widths = widths(&drawn(run).0, "#7D8C9B");
    assert_eq!(widths.len(), 1 + 3);
    for (width, bytes_of_link) in widths[1..].iter().zip(bytes) {
        assert!((width - widths[0] * bytes_of_link / bytes[2]).abs() <= 1.0, "{widths:?} {bytes:?}");
    }
}

#[test]
fn every_wiring_has_a_disc_for_each_processor() {
    for wiring in ["ring-with-chords", "ring", "torus", "hypercube", "complete", "switch", "0-1 1-2 1-3 3-4 4-5 0-5"] {
        for processors in [1, 2, 6] {
            let discs = drawn(&format!("-p {processors} --set 'wiring={wiring}'")).0.matches("<circle").count();
            assert_eq!(discs, processors + usize::from(wiring == "switch" && processors > 1), "{wiring}");
        }
    }
}

#[test]
fn what_was_disturbed_is_marked_and_named() {
    let (svg, caption) = drawn("--set 'disturbances=link 6-7 down; link 0-1 down 1h..'");
    assert_eq!(widths(&svg, "#C81428").len(), 1 + 1);
    assert!(caption.contains("Disturbed: link 6-7 down."), "{caption}");
    assert!(!drawn("").0.contains("disturbed"));
}

#[test]
fn a_large_machine_folds_into_nodes_or_a_heat_map() {
    let (svg, caption) = drawn("--machine cluster");
    assert!(svg.matches("<circle").count() == 4 + 1 && caption.contains("a node of up to 120 cores"), "{caption}");
    assert!(drawn("-p 100 --set wiring=torus").1.contains("A cell is a processor"));
    assert!(drawn("--machine cluster -p 120").1.contains("A cell is a processor"));
    let (svg, caption) = drawn("-p 3000");
    assert!(svg.len() < 200_000 && caption.contains("A cell is 4 processors"), "{caption}");
}

#[test]
fn it_is_also_a_pdf_a_png_and_a_figure_of_an_explanation() {
    let folder = tempfile::tempdir().unwrap();
    for (file, start) in [("m.pdf", &b"%PDF"[..]), ("m.png", b"\x89PNG")] {
        printed(folder.path(), &format!("run nug10 -p 4 --draw-machine {file} --width 60mm --dpi 100"));
        assert!(std::fs::read(folder.path().join(file)).unwrap().starts_with(start));
    }
    printed(folder.path(), "explain nug10 --budget 0 --out page");
    assert_eq!(std::fs::read_to_string(folder.path().join("page/machine.svg")).unwrap(), drawn("").0);
}
