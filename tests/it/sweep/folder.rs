//! Giving `meiko sweep` commands in a folder of their own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

pub const MEIKO: &str = env!("CARGO_BIN_EXE_meiko");
/// 24 rows, and 4 baselines.
pub const SMALL: &str = "nug10 -p 2,4,8 --latency 10us,1ms --strategy lazy-dfs,eager-befs --seed 1,2";
pub const HOSTILE: [&str; 3] = ["<script>", "=1+1", "$(touch x)"];

/// A folder in which to give commands.
pub struct Folder(pub TempDir);

pub struct Answer {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub type Row = BTreeMap<String, String>;

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        crate::support::command(self.0.path(), line)
    }

    pub fn attempt(&self, options: &str) -> Answer {
        answer(&mut self.command(&format!("sweep {options}")))
    }

    pub fn sweep(&self, options: &str) -> Answer {
        let answer = self.attempt(options);
        assert_eq!(answer.code, 0, "{options}: {}", answer.err);
        answer
    }

    pub fn start(&self, options: &str) -> Child {
        self.command(&format!("sweep {options}")).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    pub fn rows(&self, out: &str) -> Vec<Row> {
        let mut file = csv::Reader::from_path(self.path(out).join("results.csv")).unwrap();
        file.deserialize().map(Result::unwrap).collect()
    }

    /// The results, the reports and the plots.
    pub fn products(&self, out: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let files = entries(&self.path(out)).filter(|path| path.is_file() && path.extension().is_some());
        files.map(|path| (path.file_name().unwrap().into(), fs::read(path).unwrap())).collect()
    }

    /// Each stored run, and when it was written.
    pub fn stored(&self, out: &str) -> BTreeMap<PathBuf, SystemTime> {
        let files = entries(&self.path(out).join("runs")).flat_map(|model| entries(&model));
        let runs = files.filter(|path| path.extension().is_some_and(|extension| extension == "json"));
        runs.map(|path| (path.clone(), path.metadata().unwrap().modified().unwrap())).collect()
    }

    pub fn wait_for_runs(&self, out: &str, runs: usize, child: &mut Child) {
        while self.stored(out).len() < runs && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// Copies nug10 to a file for each hostile name, and gives them as arguments.
    pub fn hostile_instances(&self) -> String {
        for name in HOSTILE {
            fs::write(self.path(&format!("{name}.dat")), include_str!("../../../instances/nug10.dat")).unwrap();
        }
        HOSTILE.map(|name| format!("'{name}.dat'")).join(" ")
    }
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} is `{}`", row[column]))
}

pub fn answer(command: &mut Command) -> Answer {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Answer { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path())
}

#[track_caller]
pub fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "`{words}` is not in:\n{text}");
}

/// Ctrl-C.
pub fn interrupt(child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
}
