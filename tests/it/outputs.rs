//! Every output of every command, against its own input, links, FIFOs, read-only places and a full disk.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::support::{command, printed, refusal};

const MEIKO: &str = env!("CARGO_BIN_EXE_meiko");
const SHOP: &str = "2 2\n0 3 1 2\n1 4 0 1\n";
const MACHINE: &str = include_str!("../samples/machine-v1.ron");
const TIMINGS: &str = "instance,seconds\nft06,1\n";
const PING_PONG: &str = "bytes,one_way_us\n0,1\n8,2\n16,3\n";
const NOBODY: u32 = 65534;

struct Case {
    /// `INPUT` stands for the file that it reads.
    line: &'static str,
    /// What that file holds, if there is one.
    input: Option<&'static str>,
    /// One of the files that it writes, all of which are in `out`.
    file: &'static str,
    /// What that file begins with.
    start: &'static str,
}

const fn case(line: &'static str, input: Option<&'static str>, file: &'static str, start: &'static str) -> Case {
    Case { line, input, file, start }
}

const TRACE: &str = "{\"traceEvents\"";
const PAGE: &str = "<!doctype html>";
const QUICK: [Case; 16] = [
    case("run INPUT --trace out/t.json", Some(SHOP), "out/t.json", TRACE),
    case("run INPUT --gantt out/g.svg", Some(SHOP), "out/g.svg", "<svg"),
    case("run INPUT --tree out/t.pdf", Some(SHOP), "out/t.pdf", "%PDF"),
    case(
        "run ft06 --machine INPUT --gantt out/g.svg --tree out/t.svg --trace out/t.json",
        Some(MACHINE),
        "out/t.svg",
        "<svg",
    ),
    case("solve INPUT --gantt out/g.svg", Some(SHOP), "out/g.svg", "<svg"),
    case("explain INPUT -p 2 --budget 0 --trace out/t.json", Some(SHOP), "out/t.json", TRACE),
    case("explain INPUT -p 2 --budget 0 --out out --trace out/t.json", Some(SHOP), "out/report.md", "# "),
    case("explain --redraw --out out", None, "out/report.html", PAGE),
    case("sweep INPUT -p 2 --out out", Some(SHOP), "out/results.csv", "instance,"),
    case("sweep INPUT -p 2 --out out --merge", Some(SHOP), "out/report.html", PAGE),
    case("replay --tables 2 --instances nug10 --machine INPUT --out out", Some(MACHINE), "out/replay.csv", "table,"),
    case("replay --redraw --out out", None, "out/report.html", PAGE),
    case("validate --redraw --out out", None, "out/report.html", PAGE),
    case("find-anomaly acceleration -p 2 --machine INPUT --out out", Some(MACHINE), "out/tree.ron", "// This tree"),
    case("calibrate INPUT --out out/m.ron", Some(TIMINGS), "out/m.ron", "(\n    format"),
    case("calibrate --pingpong INPUT --out out/m.ron", Some(PING_PONG), "out/m.fit.svg", "<svg"),
];
const SLOW: [Case; 2] = [
    case("validate --quick --out out", None, "out/uts.csv", "tree,"),
    case("calibrate --this-computer --seconds 1 -j 1 --out out/m.ron", None, "out/m.ron", "(\n    format"),
];

/// Everything below `folder`, with the contents of the files.
fn snapshot(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut all = BTreeMap::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            all.extend(snapshot(&path));
        }
        all.insert(path.clone(), if path.is_file() { fs::read(&path).unwrap() } else { Vec::new() });
    }
    all
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

/// The exit code and the message of a command that must change nothing, and the output that it printed.
fn failure(folder: &Path, command: &mut Command) -> (i32, String, String) {
    let before = snapshot(folder);
    let Output { status, stdout, stderr } = command.current_dir(folder).output().unwrap();
    let message = String::from_utf8(stderr).unwrap();
    assert!(snapshot(folder) == before, "{command:?} changed something: {message}");
    (status.code().unwrap(), message, String::from_utf8(stdout).unwrap())
}

impl Case {
    fn line(&self) -> String {
        self.line.replace("INPUT", "input")
    }

    /// A folder with all that the command needs.
    fn folder(&self) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("out")).unwrap();
        fs::write(folder.path().join("input"), self.input.unwrap_or_default()).unwrap();
        if self.line.contains("--redraw") {
            fs::write(folder.path().join("out/report.ron"), include_str!("../samples/report-v1.ron")).unwrap();
        } else if self.line.contains("--merge") {
            printed(folder.path(), &self.line().replace("--merge", "--shard 1/1"));
        }
        folder
    }

    fn assert_written(&self, bytes: &[u8]) {
        assert!(bytes.starts_with(self.start.as_bytes()), "{}: {:.40}", self.line, String::from_utf8_lossy(bytes));
    }

    fn spares_its_input(&self, input: &str) {
        let folder = self.folder();
        let file = folder.path().join(self.file);
        let assert_refused = |line: &str| {
            let (code, message, printed) = failure(folder.path(), &mut command(folder.path(), line));
            assert!(code == 2 && printed.is_empty() && message.contains("an input of this"), "{line}: {message}");
        };
        for link in [symlink::<PathBuf, PathBuf>, fs::hard_link] {
            link(folder.path().join("input"), file.clone()).unwrap();
            assert_refused(&self.line());
            fs::remove_file(&file).unwrap();
        }
        fs::write(&file, input).unwrap();
        assert_refused(&self.line.replace("INPUT", self.file));
        assert_refused(&self.line.replace(" out", " new/../out").replace("INPUT", self.file));
    }

    /// `meiko` is a copy that anyone may run, since root writes into any folder.
    fn respects_what_is_read_only(&self, meiko: &Path) {
        let folder = self.folder();
        let mut command = Command::new(meiko);
        command.args(self.line().split(' '));
        let assert_fails_at_once = |command: &mut Command, cause: &str| {
            let (code, message, printed) = failure(folder.path(), command);
            assert!(code == 1 && printed.is_empty() && message.contains(cause), "{}: {message}", self.line);
        };
        let file = folder.path().join(self.file);
        fs::write(&file, "").unwrap();
        set_mode(&file, 0o444);
        assert_fails_at_once(&mut command, "the file is read-only");
        fs::remove_file(&file).unwrap();

        if folder.path().metadata().unwrap().uid() == 0 {
            command.uid(NOBODY);
        }
        set_mode(folder.path(), 0o755);
        set_mode(&folder.path().join("out"), 0o555);
        assert_fails_at_once(&mut command, "no file can be made in");
        set_mode(&folder.path().join("out"), 0o755);
    }

    fn writes_into_a_fifo(&self) {
        let folder = self.folder();
        let fifo = folder.path().join(self.file);
        assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
        let reader = std::thread::spawn(move || fs::read(fifo).unwrap());
        printed(folder.path(), &self.line());
        assert!(folder.path().join(self.file).metadata().unwrap().file_type().is_fifo(), "{}", self.line);
        self.assert_written(&reader.join().unwrap());
    }

    fn follows_a_link_and_outlasts_a_full_disk(&self) {
        let folder = self.folder();
        let target = folder.path().join("target");
        fs::write(&target, "").unwrap();
        set_mode(&target, 0o640);
        symlink("../target", folder.path().join(self.file)).unwrap();
        printed(folder.path(), &self.line());
        assert!(folder.path().join(self.file).is_symlink(), "{}", self.line);
        assert_eq!(target.metadata().unwrap().mode() & 0o777, 0o640, "{}", self.line);
        self.assert_written(&fs::read(&target).unwrap());

        // Marked, so that a file that is replaced by its like shows.
        let mut written = snapshot(&folder.path().join("out"));
        written.retain(|_, bytes| !bytes.is_empty());
        for (path, bytes) in &written {
            fs::write(path, [bytes, &b"\n"[..]].concat()).unwrap();
        }
        // Small files fit, and the largest fails in its midst. A block has 512 or 1,024 bytes.
        let blocks = (written.values().map(Vec::len).max().unwrap() - 100) / 1024;
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {}", self.line());
        let (code, message, _) = failure(folder.path(), Command::new("sh").args(["-c", &script, MEIKO]));
        assert!(code == 1 && message.contains("out/") && message.contains("too large"), "{}: {message}", self.line);
    }
}

#[test]
fn every_output_spares_inputs_and_follows_the_file_system() {
    let programs = tempfile::tempdir().unwrap();
    let meiko = programs.path().join("meiko");
    // A file that this process had open for writing could not be run while another test forks.
    assert!(Command::new("cp").arg(MEIKO).arg(&meiko).status().unwrap().success());
    set_mode(programs.path(), 0o755);
    for case in QUICK.iter().chain(&SLOW) {
        case.input.inspect(|input| case.spares_its_input(input));
        case.respects_what_is_read_only(&meiko);
    }
    for case in &QUICK {
        case.writes_into_a_fifo();
        case.follows_a_link_and_outlasts_a_full_disk();
    }
}

#[test]
#[ignore = "these commands search for seconds before they write"]
fn so_do_the_outputs_of_slow_commands() {
    for case in &SLOW {
        case.writes_into_a_fifo();
        case.follows_a_link_and_outlasts_a_full_disk();
    }
}

#[test]
fn outputs_that_cannot_all_be_written_are_refused_before_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("t.json"), "earlier").unwrap();
    fs::write(here.join("shop.txt"), SHOP).unwrap();
    fs::write(here.join("study.ron"), "Study(format: 1, instances: [\"results.csv\"])").unwrap();
    fs::write(here.join("results.csv"), SHOP).unwrap();
    symlink("x.svg", here.join("dangling.svg")).unwrap();
    symlink("circle", here.join("circle")).unwrap();
    for (line, code, cause) in [
        ("run ft06 --gantt x.svg --tree x.svg", 2, "x.svg: it is another output"),
        ("run ft06 --gantt ./x.svg --tree dangling.svg", 2, "the same file as ./x.svg, another output"),
        ("run ft06 --trace x --tree x/t.svg", 2, "would be a folder of the other"),
        ("explain ft06 --out why --trace why/report.md", 2, "another output"),
        ("explain ft06 --out why --trace why/tree.svg", 2, "a trace is no picture"),
        ("sweep study.ron --out .", 2, "an input of this command"),
        ("run ft06 --trace t.json --gantt x.eps", 2, "x.eps: no picture is drawn as .eps"),
        ("run ft06 --trace t.json --tree shop.txt/x.svg", 1, "shop.txt is a file, and not a folder"),
        ("run ft06 --trace new/", 2, "this is a folder"),
        (&format!("run ft06 --trace new/{}", "long".repeat(70)), 1, "too long"),
        ("calibrate --out .", 2, "this is a folder"),
        ("run ft06 --trace circle", 1, "its links go in a circle"),
        ("run ft06 --trace - --json", 2, "cannot take both"),
        ("run ft06 --trace - --gantt /dev/stdout", 2, "only one output"),
        ("sweep ft06 --out -", 2, "cannot take several files"),
        ("replay --out -", 2, "cannot take several files"),
    ] {
        let (found, message, printed) = failure(here, &mut command(here, line));
        assert!(found == code && printed.is_empty() && message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn a_file_that_takes_standard_output_has_it_alone() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("m.csv"), TIMINGS).unwrap();
    for (line, file) in [
        ("run ft06 --trace", "new/deeper/t.json"),
        ("run ft06 --tree", "t.svg"),
        ("explain ft06 --budget 0 --trace", "t.json"),
        ("calibrate m.csv --out", "calibrated.ron"),
    ] {
        let summary = printed(here, &format!("{line} {file}"));
        let Output { stdout, stderr, .. } = command(here, &format!("{line} -")).output().unwrap();
        assert!(stdout == fs::read(here.join(file)).unwrap(), "{line}");
        assert!(String::from_utf8(stderr).unwrap().contains(summary.lines().next().unwrap()), "{line}");
    }
    assert!(!here.join("-").exists());

    let redirected = |line: &str| command(here, line).stdout(fs::File::create(here.join("sent")).unwrap()).output();
    assert!(redirected("run ft06 --trace /dev/stdout").unwrap().status.success());
    assert!(fs::read(here.join("sent")).unwrap() == fs::read(here.join("new/deeper/t.json")).unwrap());
    assert_eq!(redirected("run ft06 --json --trace sent").unwrap().status.code(), Some(2));
}

#[cfg(target_os = "linux")]
#[test]
fn devices_are_written_into_and_a_full_one_leaves_all_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    printed(here, "run ft06 --gantt /dev/null --tree /dev/null");
    fs::write(here.join("t.json"), "earlier").unwrap();
    let (code, message, printed) =
        failure(here, &mut command(here, "run ft06 --trace t.json --gantt new/g.svg --tree /dev/full"));
    assert!(code == 1 && message.contains("/dev/full: No space") && printed.contains("optimal"), "{message}");
}

#[test]
fn a_stored_report_is_not_drawn_over_a_later_one() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    printed(here, "explain ft06 -p 2 --budget 0 --out both");
    printed(here, "sweep ft06 -p 2 --out both");
    let (code, message, _) = failure(here, &mut command(here, "explain --redraw --out both"));
    assert!(code == 2 && message.contains("copy report.ron into a folder of its own"), "{message}");
    fs::copy(here.join("both/report.ron"), here.join("report.ron")).unwrap();
    printed(here, "explain --redraw --out .");
    assert!(here.join("timeline.svg").exists());
    assert!(refusal(here, "explain --redraw --out none").contains("report.ron"));
}

#[test]
fn options_that_cannot_act_are_named() {
    let folder = tempfile::tempdir().unwrap();
    printed(folder.path(), "explain ft06 -p 2 --budget 0 --out why");
    for (line, idle) in [
        ("explain --redraw --out why --width 85mm", &[][..]),
        ("explain --redraw --out why -p 4 --budget 0 --trace t.json", &["--budget", "--trace", "--processors"]),
        ("replay --redraw --out why -j 1", &["--jobs"]),
        ("solve nug10 --threads 2 --strategy lazy-befs --set ties=newest --set scheme=stealing", &[]),
        ("solve ft06 --threads 2 --set symmetry=on --set ties=newest", &["`symmetry`", "`ties`"]),
        ("solve nug10 --threads 1 --set scheme=stealing", &["`scheme`"]),
        ("solve ft06 --gantt g.svg --dpi 100", &["--dpi"]),
    ] {
        let Output { status, stderr, .. } = command(folder.path(), line).output().unwrap();
        let message = String::from_utf8(stderr).unwrap();
        assert!(status.success() && message.lines().count() == idle.len(), "{line}: {message}");
        assert!(idle.iter().all(|name| message.contains(&format!("{name} has no effect"))), "{line}: {message}");
    }
}
