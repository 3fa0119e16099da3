//! Stored results open whole, and repeat.

use std::path::Path;

use meiko::Outcome;

use crate::support::{in_repository, printed};

#[test]
fn a_result_of_format_1_opens_whole_and_another_process_prints_it_again() {
    for (sample, model) in [("result-v1.json", 1), ("result-v1-model-2.json", 2)] {
        let stored = std::fs::read_to_string(in_repository("tests/samples").join(sample)).unwrap();
        let opened: Outcome = serde_json::from_str(&stored).unwrap();
        assert_eq!(serde_json::to_string_pretty(&opened).unwrap() + "\n", stored);
        let line = format!("run nug10 -p 2 --machine tests/samples/machine-v1.ron --model {model} --json");
        // Model 2's results have come to name two more settings.
        let added = if model == 2 { "    \"branch_on\": \"first\",\n    \"symmetry\": \"off\",\n" } else { "" };
        let expected = stored.replace("    \"incumbent\"", &format!("{added}    \"incumbent\""));
        assert_eq!(printed(Path::new("."), &line), expected);
    }
}
