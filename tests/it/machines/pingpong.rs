//! `meiko calibrate --pingpong`, from a benchmark's listing to a run on the machine.

use std::fs;

use crate::support::{printed, refusal};

/// 1.4 µs and 2 GB/s below 4 KiB, and 6.4 µs and 10 GB/s from there on.
const LISTING: &str = "# OSU MPI Latency Test v5.8\n# Size          Latency (us)\n\
                       0 1.40\n1000 1.90\n2000 2.40\n4000 3.40\n4096 6.8096\n10000 7.40\n100000 16.40\n1000000 106.40\n";

#[test]
fn a_listing_gives_a_machine_its_residuals_and_a_plot() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("osu.txt"), LISTING).unwrap();
    let text = printed(here, "calibrate --pingpong osu.txt");
    assert!(text.contains("if left out") && text.contains("The 2 pieces fitted to all 8 sizes"), "{text}");
    assert!(fs::read_to_string(here.join("pingpong.fit.svg")).unwrap().contains("fitted, from 4 KiB"));
    let spec = super::machine(&here.join("pingpong.ron"));
    let values = ["latency", "bandwidth", "send_overhead", "message_pieces"].map(|key| spec.get(key).unwrap());
    assert_eq!(values, ["1us", "2GB/s", "200ns", "4KiB:6us:10GB/s"]);
    assert!(printed(here, "run nug10 --machine pingpong.ron -p 4").contains("optimal"));

    // The MEIKO's overheads alone are longer than these messages.
    let json = printed(here, "calibrate --pingpong osu.txt --machine meiko-cs1 --out m.ron --json");
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!((json["overhead_seconds"].as_f64(), json["sizes"][1]["bytes"].as_u64()), (Some(0.0), Some(1000)));
    assert_eq!(super::machine(&here.join("m.ron")).get("latency").unwrap(), "1.4us");
}

#[test]
fn one_of_several_systems_is_chosen_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("t.csv"), "system,bytes,one_way_us\nnew,0,1\nnew,1,1\nnew,2,1\nold,0,9\nold,1,9\nold,2,9\n")
        .unwrap();
    assert!(refusal(here, "calibrate --pingpong t.csv --system odd").contains("did you mean `old`?"));
    printed(here, "calibrate --pingpong t.csv --system old");
    assert_eq!(super::machine(&here.join("pingpong.ron")).get("latency").unwrap(), "8.6us");
    assert!(refusal(here, "calibrate --pingpong t.csv --system new").contains("holds another machine"));
}
