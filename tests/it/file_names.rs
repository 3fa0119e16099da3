//! Files that have the name of something bundled, or a name that is not UTF-8.

use std::fs;

use crate::support::{in_repository, printed, refusal};

const QAP: &str = "3\n0 1 2\n1 0 1\n2 1 0\n0 5 2\n5 0 3\n2 3 0\n";

#[test]
fn a_file_with_a_bundled_machines_name_is_not_passed_over() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    for text in ["(processors: 3)", "(procesors: 3)"] {
        fs::write(here.join("cluster"), text).unwrap();
        for line in ["run nug10 --machine cluster", "sweep nug10 --machine ideal,cluster", "check cluster"] {
            assert!(refusal(here, line).contains("write `./cluster` for the file"), "{line}");
        }
    }
    fs::write(here.join("cluster"), "(processors: 3)").unwrap();
    assert!(printed(here, "run tree-slow --machine ./cluster --json").contains("\"processors\": 3"));

    // Neither a copy nor a file of another kind leaves any doubt.
    for text in [&fs::read_to_string(in_repository("machine-configs/cluster.ron")).unwrap(), "node1\nnode2\n"] {
        fs::write(here.join("cluster"), text).unwrap();
        assert!(printed(here, "check cluster").contains("switch"));
    }
}

#[test]
fn a_namesake_is_sought_beside_the_file_that_names_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    for (name, text) in [
        ("nug10", QAP),
        ("ideal", "(processors: 3)"),
        ("instance.ron", "Study(instances: [\"nug10\"])"),
        ("machine.ron", "Study(instances: [\"ft06\"], machines: [\"ideal\"])"),
        ("times.csv", "instance,seconds\nnug10,1\n"),
    ] {
        fs::write(folder.path().join("sub").join(name), text).unwrap();
    }
    for line in ["sweep sub/instance.ron", "sweep sub/machine.ron", "calibrate sub/times.csv"] {
        assert!(refusal(folder.path(), line).contains("has the name of a bundled"), "{line}");
    }
}

/// Other systems' file systems may refuse such names.
#[cfg(target_os = "linux")]
#[test]
fn names_need_not_be_utf_8() {
    use std::ffi::OsString;
    use std::os::unix::ffi::OsStringExt;

    let latin = |text: &str| OsString::from_vec(text.chars().map(|letter| letter as u8).collect());
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::create_dir(here.join(latin("é"))).unwrap();
    for (name, text) in [
        ("é/é.dat", QAP),
        ("é/plain.dat", QAP),
        ("é/é.ron", "(processors: 3)"),
        ("é/é.sln", "3 24\n1 2 3\n"),
        ("é/é.csv", "instance,seconds\nplain.dat,1\n"),
        ("é/étude.ron", r#"Study(instances: ["plain.dat"], machines: ["\\xE9.ron"])"#),
        ("é/draws.ron", r#"Ensemble(format: 1, unknowns: [(draw: {"seed": "1..9"})])"#),
    ] {
        fs::write(here.join(latin(name)), text).unwrap();
    }
    for (line, words) in [
        ("run é/é.dat:1 --machine é/é.ron --json", "\"processors\": 3"),
        ("check é/é.dat --solution é/é.sln", "confirmed"),
        ("check é/é.ron", "a machine"),
        ("check é/étude.ron", "a study"),
        ("calibrate é/é.csv --machine é/é.ron --out é/fitted.ron", "Fitted to 1 run"),
        ("sweep é/é.dat --machine é/é.ron --ensemble 1 --ensemble-file é/draws.ron --out é/out", "results.csv"),
        ("sweep é/étude.ron --slurm --dry-run", "sbatch"),
    ] {
        let output = crate::support::command(here, "").args(line.split(' ').map(latin)).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success() && said.contains(words), "{line}: {said}");
    }

    // Messages and printed commands spell the name so.
    let spelt = r"check '\xE9/\xE9.dat'";
    assert!(printed(here, spelt).contains(r"\xE9"));
    fs::create_dir(here.join(r"./\xE9")).unwrap();
    fs::write(here.join(r"./\xE9/\xE9.dat"), QAP).unwrap();
    assert!(refusal(here, spelt).contains("rename one"));
    fs::remove_dir_all(here.join(latin("é"))).unwrap();
    assert!(printed(here, spelt).contains(r"\xE9"));
}
