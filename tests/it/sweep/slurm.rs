//! `--slurm`: on the loopback cluster, and against stand-ins where one node cannot show a case.

use std::ffi::OsStr;
use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use super::folder::{Answer, Folder, SMALL, answer, assert_says, entries, interrupt};

/// The start of a stand-in for sbatch. Each call is a line of `sbatch.calls`; `task N` runs a task with its log in
/// `task-N.log`, and `tasks` runs them all.
const SBATCH: &str = r#"
echo "$*" >>sbatch.calls
for word; do case $word in --array=0-*) last=${word#--array=0-} ;; esac; script=$word; done
echo "$script" >script.name
task() { SLURM_ARRAY_TASK_ID=$1 sh "$script" >"task-$1.log" 2>&1; }
tasks() { for id in $(seq 0 "$last"); do task "$id"; done; }
"#;

impl Folder {
    fn stand_in(&self, program: &str, script: &str) {
        // Written by another process, since a test's thread that forks meanwhile would keep it open and busy.
        let start = if program == "sbatch" { SBATCH } else { "" };
        fs::create_dir_all(self.path("bin")).unwrap();
        fs::write(self.path("bin/text"), format!("#!/bin/sh\n{start}{script}\n")).unwrap();
        fs::set_permissions(self.path("bin/text"), fs::Permissions::from_mode(0o755)).unwrap();
        assert!(Command::new("cp").args(["text", program]).current_dir(self.path("bin")).status().unwrap().success());
    }

    /// With stand-ins for all of Slurm's programs that a sweep calls, so that no real cluster is asked.
    fn with_sbatch(script: &str) -> Self {
        let folder = Self::new();
        folder.stand_in("scontrol", "echo \"$*\" >scontrol.call");
        folder.stand_in("squeue", "");
        folder.stand_in("sbatch", script);
        folder
    }

    fn slurm_command(&self, options: &str) -> Command {
        let mut command = self.command(&format!("sweep --slurm {options}"));
        command.env("PATH", format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap()));
        command
    }

    fn submit(&self, options: &str) -> Answer {
        answer(&mut self.slurm_command(options))
    }

    fn assert_equals_local(&self, options: &str) {
        self.sweep(&format!("{options} --out here"));
        assert!(self.products("here").len() > 2 && self.products("sweep") == self.products("here"));
    }
}

/// Runs `command`, and calls `then` once its standard error has shown `words`. Gives its exit code and all of that text.
fn meanwhile(command: &mut Command, words: &str, then: impl FnOnce(&std::process::Child)) -> (i32, String) {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stream, mut err) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    while !err.contains(words) {
        assert!(stream.read_line(&mut err).unwrap() > 0, "`{words}` is not in:\n{err}");
    }
    then(&child);
    err += &std::io::read_to_string(stream).unwrap();
    (child.wait().unwrap().code().unwrap(), err)
}

#[test]
fn shards_carry_the_model() {
    for (option, pinned) in [("--model 1", "\"model\": \"1\""), ("", "\"model\": \"3\"")] {
        let (folder, options) = (Folder::with_sbatch("echo 7; tasks"), format!("nug10 -p 2,4 {option}"));
        assert_says(&folder.submit(&options).err, "submitted job 7 with 3 shards");
        folder.assert_equals_local(&options);
        assert_says(&folder.read(&folder.read("script.name").replace(".sh\n", ".ron")), pinned);
    }
}

#[test]
fn a_task_takes_its_cpus_and_its_memory_from_slurm() {
    let jobs = |variables: &str| {
        let folder = Folder::with_sbatch(&format!("echo 7; export {variables}; sh -x \"$script\" 2>trace"));
        folder.submit("nug10 -p 1");
        folder.read("trace").split("--jobs ").nth(1).unwrap()[..1].to_owned()
    };
    assert_eq!([jobs("SLURM_CPUS_ON_NODE=6"), jobs("SLURM_CPUS_ON_NODE=6 SLURM_CPUS_PER_TASK=3")], ["6", "3"]);

    for (variable, mebibytes, limit) in [
        ("SLURM_MEM_PER_NODE", "1", "host-memory"),
        ("SLURM_MEM_PER_CPU", "1", "host-memory"),
        ("SLURM_MEM_PER_NODE", "0", ""),
    ] {
        let folder = Folder::new();
        answer(folder.command("sweep nug12 -p 1 --strategy lazy-befs --tests pure").env(variable, mebibytes));
        assert_eq!(folder.rows("sweep")[0]["limit"], limit, "{variable}={mebibytes}");
    }
}

#[test]
fn a_task_inherits_no_grant_from_the_job_that_submits_it() {
    let folder = Folder::with_sbatch("echo 7; env >seen; export SLURM_CPUS_ON_NODE=6; sh -x \"$script\" 2>trace");
    let mut command = folder.slurm_command("nug10 -p 1");
    command.envs(["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU"].map(|name| (name, "200")));
    let submitted = answer(command.env("SLURM_CPUS_PER_TASK", "1").env("SLURM_CONF", "mine"));
    assert_eq!(submitted.code, 0, "{}", submitted.err);
    assert_says(&folder.read("trace"), "--jobs 6");
    assert_says(&folder.read("seen"), "SLURM_CONF=mine");
    assert!(!folder.read("seen").contains("SLURM_MEM"));
}

#[test]
fn a_success_of_sbatch_without_a_task_is_not_put_down_to_the_file_system() {
    let cancelled = "echo '6 COMPLETED other.sh'; echo \"7 CANCELLED $(cat script.name)\"";
    for (sbatch, options, words) in [
        ("", "--test-only", "submitted no job, since it was given --test-only"),
        ("", "-Q --test", "submitted no job, since it was given --test"),
        ("echo 7", "", "tasks of job 7; their state is CANCELLED"),
        ("", "-Q", "their state is CANCELLED"),
    ] {
        let folder = Folder::with_sbatch(sbatch);
        folder.stand_in("squeue", cancelled);
        let Answer { code, err, .. } = folder.submit(&format!("nug10 -p 2 -- {options}"));
        assert_says(&err, words);
        assert!(code == 1 && !err.contains("file system"), "{err}");
    }

    // An earlier array had the same script.
    let folder = Folder::with_sbatch("tasks");
    folder.stand_in("squeue", &format!("{cancelled}; echo \"8 COMPLETED $(cat script.name)\""));
    let Answer { code, err, .. } = folder.submit("nug10 -p 2 -- -Q");
    assert!(code == 0 && !err.contains("CANCELLED"), "{err}");
}

#[test]
fn tasks_find_whatever_the_command_found() {
    let folder = Folder::with_sbatch("echo 7; tasks");
    fs::create_dir(folder.path("sub")).unwrap();
    fs::write(folder.path("sub/study.ron"), "Study(instances: [\"Nug10\"])").unwrap();
    for source in ["NUG10", "sub/study.ron"] {
        let submitted = folder.submit(&format!("{source} -p 1 --out {}", source.len()));
        assert_eq!(submitted.code, 0, "{}", submitted.err);
    }
    if cfg!(target_os = "linux") {
        let name = OsStr::from_bytes(b"caf\xE9.dat");
        fs::write(folder.0.path().join(name), include_str!("../../../instances/nug10.dat")).unwrap();
        assert_eq!(answer(folder.slurm_command("-p 1").arg(name)).code, 0);
        assert_eq!(folder.rows("sweep")[0]["instance"], r"caf\xE9");
        let refused = answer(folder.slurm_command("nug10 --out").arg(OsStr::from_bytes(b"\xE9")));
        assert_says(&refused.err, r"\xE9: this path is not UTF-8, which --slurm needs");
    }
}

#[test]
fn a_resubmission_spreads_what_is_missing_over_all_shards() {
    let folder = Folder::with_sbatch("echo 7; task 0; task 1; task 2; exit 1");
    let failed = folder.submit(&format!("{SMALL} --shards 4"));
    assert_eq!(failed.code, 1);
    ["a task of job 7 failed", "7 of 28 runs are missing"].iter().for_each(|words| assert_says(&failed.err, words));

    folder.stand_in("sbatch", "echo 8; tasks");
    assert_eq!(folder.submit(&format!("{SMALL} --shards 4")).code, 0);
    for (task, runs) in [2, 2, 2, 1].into_iter().enumerate() {
        assert_says(&folder.read(&format!("task-{task}.log")), &format!("0 stored, {runs} to do"));
    }
    folder.assert_equals_local(SMALL);
}

#[test]
fn the_same_command_waits_for_the_array_on_its_cluster() {
    // As with --quiet, the second prints no number.
    for (printed, options) in [("echo '7;west'", "-M east,west"), ("", "-Q --clusters=west")] {
        let folder = Folder::with_sbatch(&format!("{printed}\necho 'sbatch: queued' >&2; exec sleep 60"));
        let queue = "echo \"$*\" >squeue.call; echo 'CLUSTER: west'; echo '6 other.sh'";
        folder.stand_in("squeue", &format!("{queue}; [ -e over ] || echo \"7 $(cat script.name)\""));
        let options = format!("nug10 -p 2,4 --shards 1 -- {options}");
        let sign = if printed.is_empty() { "queued" } else { "submitted job 7 on west" };
        let (code, err) = meanwhile(&mut folder.slurm_command(&options), sign, interrupt);
        assert_eq!(code, 1);
        assert_says(&err, "`scancel -M west 7` stops it");
        assert_says(&folder.read("scontrol.call"), "-M west");

        let finish = |_: &_| {
            let mut task = Command::new("sh");
            assert_eq!(answer(task.arg(folder.read("script.name").trim()).env("SLURM_ARRAY_TASK_ID", "0")).code, 0);
            fs::write(folder.path("over"), "").unwrap();
        };
        let (code, err) = meanwhile(&mut folder.slurm_command(&options), "waiting for job 7 on west", finish);
        assert_eq!((code, folder.read("sbatch.calls").lines().count()), (0, 1), "{err}");
        assert_says(&folder.read("squeue.call"), "-M west");
        folder.assert_equals_local("nug10 -p 2,4");
    }
}

#[test]
fn nothing_is_submitted_while_an_earlier_arrays_fate_is_unknown() {
    let folder = Folder::with_sbatch("echo 7; exec sleep 60");
    meanwhile(&mut folder.slurm_command("nug10 -p 2"), "submitted job 7", interrupt);
    folder.stand_in("sbatch", "echo 8; tasks");
    folder.stand_in("squeue", "echo 'Unable to contact slurm controller' >&2; exit 1");
    let refused = folder.submit("nug10 -p 2");
    ["Unable to contact", "job 7", "nothing was submitted"].iter().for_each(|words| assert_says(&refused.err, words));

    folder.stand_in("squeue", "");
    assert_says(&folder.submit("nug10 -p 2").err, "submitted job 8");
    folder.assert_equals_local("nug10 -p 2");
}

#[test]
fn an_sbatch_that_prints_nothing_still_gives_results() {
    let folder = Folder::with_sbatch("tasks");
    assert_eq!(folder.submit("nug10 -p 2,4 -- -Q").code, 0);
    folder.assert_equals_local("nug10 -p 2,4");
}

#[test]
fn only_a_refusal_for_too_many_jobs_gets_advice_on_shards() {
    let policy = "Batch job submission failed: Job violates accounting/QOS policy \
                  (job submit limit, user's size and/or time limits)";
    for (reason, advised) in [
        ("AssocMaxSubmitJobLimit", true),
        ("QOSMaxSubmitJobPerUserLimit", true),
        ("", true),
        ("QOSMaxWallDurationPerJobLimit", false),
        ("QOSMaxMemoryPerJob", false),
    ] {
        let folder = Folder::with_sbatch(&format!("printf 'sbatch: error: %s\\n' {reason} \"{policy}\" >&2; exit 1"));
        let Answer { code, err, .. } = folder.submit("nug10");
        assert_eq!((code, err.contains("fewer --shards")), (1, advised), "{err}");
        [reason, "submitted no job"].iter().for_each(|words| assert_says(&err, words));
    }
}

#[test]
fn runs_that_show_late_are_found() {
    let folder = Folder::with_sbatch("echo 7; tasks; mv sweep/runs late");
    let show = |_: &_| fs::rename(folder.path("late"), folder.path("sweep/runs")).unwrap();
    assert_eq!(meanwhile(&mut folder.slurm_command("nug10 -p 2,4"), "looking for 3 runs", show).0, 0);
    folder.assert_equals_local("nug10 -p 2,4");
}

#[test]
fn a_task_notices_that_its_instance_was_edited_in_the_queue() {
    let folder = Folder::with_sbatch("echo 7; sed -i s/5/6/g i.dat; task 0 || echo \"$?\" >code; kill -KILL $$");
    fs::write(folder.path("i.dat"), "3\n0 1 2\n1 0 1\n2 1 0\n0 5 2\n5 0 3\n2 3 0\n").unwrap();
    assert_says(&folder.submit("i.dat -p 1").err, "job 7 goes on");
    assert_eq!(folder.read("code"), "2\n");
    assert_says(&folder.read("task-0.log"), "has changed");
}

#[test]
#[ignore = "needs the cluster of .ci/with-slurm"]
fn slurm_changes_no_byte() {
    assert!(std::env::var_os("SLURM_CONF").is_some(), "run this test under .ci/with-slurm");
    let folder = Folder::new();
    let options = format!("{} {SMALL}", folder.hostile_instances());
    folder.sweep(&format!("{options} --out here"));

    let refused = folder.attempt(&format!("{options} --slurm -- --partition=none-such"));
    assert_eq!(refused.code, 1);
    assert_says(&refused.err, "partition");

    // The cluster's arrays hold 4 tasks.
    let out = "a 'b' $(touch x) %j";
    let err =
        folder.sweep(&format!("{options} --out {} --slurm --shards 5 -- --time=5", shlex::try_quote(out).unwrap())).err;
    assert_says(&err, "with 4 shards");
    assert!(folder.products(out) == folder.products("here") && !folder.path("x").exists());
    let logs = entries(&folder.path(out).join("slurm")).filter(|path| path.extension().unwrap() == "log");
    assert_eq!(logs.filter(|log| fs::read_to_string(log).unwrap().contains("7 to do")).count(), 4);
}

#[test]
#[ignore = "needs the cluster of .ci/with-slurm"]
fn slurm_tasks_that_fail_leave_their_runs_named() {
    assert!(std::env::var_os("SLURM_CONF").is_some(), "run this test under .ci/with-slurm");
    let capped = "nug12 -p 1 --strategy lazy-befs --tests pure --host-memory 1KiB";
    let failed = Folder::new().attempt(&format!("{capped} --slurm --at-once 1"));
    assert_eq!(failed.code, 1);
    ["a task of job", "1 of 1 runs are missing", "nug12"].iter().for_each(|words| assert_says(&failed.err, words));
}

#[test]
#[ignore = "needs the cluster of .ci/with-slurm"]
fn slurm_gets_no_second_array_after_ctrl_c() {
    assert!(std::env::var_os("SLURM_CONF").is_some(), "run this test under .ci/with-slurm");
    for quiet in ["", "-Q"] {
        let (folder, name) = (Folder::new(), format!("held{quiet}"));
        let queued = || {
            let mut squeue = Command::new("squeue");
            answer(squeue.args(["--noheader", "--format=%F", "--name", &name])).out.trim().to_owned()
        };
        let line = format!("sweep nug10 -p 2,4 --model 1 --slurm --shards 2 -- --hold --job-name={name} {quiet}");
        let once_queued = |child: &_| {
            while queued().is_empty() {
                std::thread::sleep(std::time::Duration::from_millis(100));
            }
            interrupt(child);
        };
        let (_, err) = meanwhile(&mut folder.command(&line), "3 to do", once_queued);
        let job = queued();
        assert_says(&err, &format!("`scancel {job}` stops it"));

        let release = |_: &_| {
            assert_eq!(queued(), job);
            assert_eq!(answer(Command::new("scontrol").args(["release", &job])).code, 0);
        };
        let (code, err) = meanwhile(&mut folder.command(&line), &format!("waiting for job {job},"), release);
        assert_eq!((code, queued()), (0, String::new()), "{err}");
        folder.assert_equals_local("nug10 -p 2,4 --model 1");
    }
}

#[test]
#[ignore = "needs the cluster of .ci/with-slurm"]
fn slurm_options_reach_the_tasks() {
    assert!(std::env::var_os("SLURM_CONF").is_some(), "run this test under .ci/with-slurm");
    let folder = Folder::new();
    folder.sweep("nug10 -p 2,4 --slurm --shards 1 -- --quiet");
    folder.assert_equals_local("nug10 -p 2,4");

    let small = Folder::new();
    assert_eq!(small.attempt("nug12 -p 1 --strategy lazy-befs --tests pure --slurm -- --mem=1M").code, 1);
    let log = entries(&small.path("sweep/slurm")).find(|path| path.extension().unwrap() == "log").unwrap();
    assert_says(&fs::read_to_string(log).unwrap(), "the cap on host memory stopped 1 run");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs the cluster of .ci/with-slurm"]
fn slurm_shards_start_the_solver_and_share_its_timings() {
    assert!(std::env::var_os("SLURM_CONF").is_some(), "run this test under .ci/with-slurm");
    let folder = Folder::new();
    crate::solver::add_solver(folder.0.path());
    let options = format!("{} --timings times.txt -p 2,4 --strategy lazy-dfs,eager-befs", crate::solver::SOLVER);
    folder.sweep(&format!("{options} --slurm --shards 2"));
    let timings = folder.read("times.txt");
    folder.assert_equals_local(&options);
    assert!(timings.lines().count() > 63 && folder.read("times.txt") == timings);
}
