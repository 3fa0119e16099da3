//! Tables of timings, as people and tools write them.

use meiko::unstable::study::Measurements;
use meiko::{Result, Spec};

fn read(text: &str) -> Result<Measurements> {
    Measurements::read("t", text, &[], &Spec::default())
}

fn assert_times(read: &Measurements, expected: &[f64], text: &str) {
    let times: Vec<f64> = read.runs.iter().map(|run| run.seconds).collect();
    let are_near = times.iter().zip(expected).all(|(time, expected)| (time / expected - 1.0).abs() < 1e-12);
    assert!(times.len() == expected.len() && are_near, "{times:?} from\n{text}");
}

#[test]
fn every_form_of_one_table_gives_the_same_runs() {
    for text in [
        "instance|seconds\nnug10|4\nnug12|113\n",
        "| instance | seconds |\n|:---|---:|\n| nug10 | 4 |\n| NUG12 | 113 |\n",
        "instance  seconds\n--------  -------\nnug10           4\nnug12         113\n",
        "The seconds of each instance\ninstance,seconds\nnug10,4\nnug12,113\n",
        "instance,seconds\nnug10,00:00:04\nnug12,00:01:53\n",
        "instance,seconds\nnug10,4000ms\nnug12,1m53.000s\n",
        "Instance,Threads,Time(s)\nnug10,1,4\nnug12,1,113\n",
        "Instance;Time (ms)\nnug10;4000\nnug12;113000,0\n",
        "name,wall_time_us\nnug10,4e6\nnug12,113e6\n",
        "Problem\tRun time in seconds\nnug10\t4\nnug12\t113\n",
        "instance,time,time_unit\nnug10,4000,ms\nnug12,113,s\n",
        "instance,seconds,unit\nnug10,4,s\nnug12,113,sec\n",
        "JobName|ElapsedRaw|\nnug10|4|\nnug12|113|\n",
    ] {
        let read = read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_times(&read, &[4.0, 113.0], text);
        assert!(read.runs.iter().map(|run| run.instance.name()).eq(["nug10", "nug12"]), "{text}");
        assert_eq!(read.warnings, [""; 0], "{text}");
    }
}

#[test]
fn a_time_is_read_in_its_own_unit() {
    for (column, cell, seconds) in [
        ("Elapsed", "2-03:04:05", 183_845.0),
        ("Elapsed", "27:00:01", 97_201.0),
        ("TotalCPU", "01:53.250", 113.25),
        ("time", "1 days 00:00:04.5", 86_404.5),
        ("time", "2 days, 0:00:04", 172_804.0),
        ("time", "1h 2min 3s", 3723.0),
        ("time", "41.2 µs", 41.2e-6),
        ("time", "1.5e3ms", 1.5),
        ("Time (ms)", "2 s", 2.0),
        ("Time [µs]", "7", 7e-6),
        ("Time (min)", "1,5", 90.0),
        ("hours", "2", 7200.0),
    ] {
        let text = format!("instance;{column}\nnug10;{cell}\n");
        let read = read(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_times(&read, &[seconds], &text);
        assert_eq!(read.warnings, [""; 0], "{text}");
    }
}

#[test]
fn parallel_and_unfinished_rows_are_left_out() {
    let rows = "nug10,1,4,COMPLETED\nnug12,1,113,COMPLETED\nnug12,8,16,COMPLETED\nnug14,1,60,TIMEOUT\n";
    let slurms = ["CANCELLED by 1000", "CANCELLED+", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "OUT_OF_ME+", "RUNNING"];
    let names = ["cpus,seconds,status", "NCPUS,seconds,State", "AllocCPUS,seconds,State", "num_threads,seconds,Status"];
    let texts = names.map(|names| format!("instance,{names}\n{rows}"));
    let of_states = slurms.map(|state| texts[1].replace("TIMEOUT", state));
    let of_codes = texts[0].replace("status", "ExitCode").replace("COMPLETED", "0:0").replace("TIMEOUT", "0:9");
    for text in texts.iter().chain(&of_states).chain([&of_codes]) {
        let read = read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_times(&read, &[4.0, 113.0], text);
        assert_eq!((read.parallel, read.unfinished, read.warnings.len()), (1, 1, 0), "{text}");
    }
}

#[test]
fn what_is_left_out_or_assumed_is_named() {
    let hyperfine = "command,mean,stddev,median,user,system,min,max,parameter_instance,parameter_threads\n\
                     ./bb nug10,4,0.001,4.1,3.9,0.001,3.8,4.3,nug10,1\n./bb nug10,1,0.01,1,1,0.01,1,1,nug10,4\n";
    let sacct = "JobID|JobName|NNodes|Elapsed|State\n7_1|nug10|1|00:00:04|COMPLETED\n7_1.batch|batch|1|00:00:04|COMPLETED\n\
                 7_1.0|nug10|1|00:00:03|COMPLETED\n8|nug10|2|00:00:02|COMPLETED\n";
    for (text, warning) in [
        (hyperfine, "not used: `command`, `stddev`, `median`, `user`, `system`, `min`, `max`. The instances are in"),
        (sacct, "left out 2 steps"),
        ("JobName Elapsed\nnug10 00:00:04\nbatch 00:00:04\n", "left out 1 step"),
        ("instance,time\nnug10,4\n", "`time` has no unit, and is read as seconds"),
        ("instance,time\nnug10,0:04\n", "read as minutes and seconds"),
        ("name,instance,time (s),seconds\nmine,nug10,9,4\n", "not used: `name`, `time_(s)`."),
        ("instance,nnodes,seconds\nnug10,650,4\n", "not used: `nnodes`."),
        ("instance,,seconds\nnug10,8,4\n", "not used: column 2, which has no name"),
    ] {
        let read = read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_times(&read, &[4.0], text);
        assert!(matches!(&read.warnings[..], [only] if only.contains(warning)), "{:?}", read.warnings);
    }
}

#[test]
fn doubtful_timings_are_refused_at_their_line() {
    for (text, cause) in [
        (
            "instance,seconds,time_unit\nnug10,41.2,ms",
            "t:2: `time_unit` says `ms`, but the column `seconds` has another",
        ),
        ("instance,time,unit\nnug10,41.2,ticks", "t:2: `ticks` in column `unit` is no unit of time"),
        ("instance,time (ticks)\nnug10,4", "t:1: there is no column `seconds`"),
        ("instance,time_min\nnug10,4", "t:1: there is no column `seconds`"),
        ("instance,seconds\nnug10,1-02:03", "t:2: `1-02:03` in column `seconds` is not a time"),
        ("instance,seconds\nnug10,00:61:00", "is not a time"),
        ("instance,seconds\nnug10,-00:00:04", "is not a time"),
        ("instance,seconds\nnug10,4m", "is not a time"),
        ("instance,seconds\nnug10,>60s", "is not a time"),
        ("instance,Elapsed\nnug10,00:00:00", "t:2: `elapsed` must be a time from 1e-9"),
        ("instance,seconds,status\nnug10,4,maybe", "t:2: `maybe` is an unknown status"),
        ("instance,seconds,exit_code\nnug10,4,none", "t:2: `none` is not an exit code"),
        ("instance seconds threads\nnug10 4", "t:2: the row has 2 cells under 3 names"),
        ("instance,seconds,cpus\nnug10,4,2", "1 ran on several, and 0 did not finish"),
        ("instance,seconds\n", "there is no row"),
    ] {
        let message = read(text).err().unwrap_or_else(|| panic!("{text}")).to_string();
        assert!(message.contains(cause), "{message}");
    }
}
