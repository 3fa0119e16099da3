use meiko::Spec;
use meiko::unstable::private::draws;
use meiko::unstable::reading::{PingPong, PingPongFit};
use meiko::unstable::study::median;

/// One-way microseconds of `osu_latency` for 0, 1, 2, 4 and so on bytes. Azure HBv3 is from
/// github.com/converged-computing/usernetes-azure (commit b640059), and Piz Daint from github.com/eth-cscs/sarus (4a8fdc4).
const MEASURED: [&str; 2] = [
    "1.61 1.61 1.61 1.61 1.61 1.62 1.75 1.78 1.82 2.35 2.45 2.59 2.77 3.55 4.09 5.38 6.97 9.46 14.46 17.62 28.48 49.98 \
     93.80 179.11",
    "1.11 1.11 1.09 1.09 1.09 1.10 1.09 1.10 1.11 1.12 1.15 1.39 1.67 2.27 4.21 5.12 6.73 10.07 16.69 29.96 56.45 \
     109.28 216.29 431.85",
];

fn sizes() -> impl Iterator<Item = u64> {
    (0..24).map(|power| 1 << power >> 1)
}

fn fitted(microseconds: impl Iterator<Item = f64>) -> PingPongFit {
    let rows: String = sizes().zip(microseconds).map(|(bytes, time)| format!("{bytes},{time}\n")).collect();
    let timings = PingPong::read("f", &format!("bytes,one_way_us\n{rows}"), None).unwrap().timings;
    PingPongFit::new(&timings, &Spec::on_machine("cluster").unwrap())
}

/// Each size with its nanoseconds.
fn read(text: &str) -> Vec<(u64, u64)> {
    let timings = PingPong::read("f", text, None).unwrap().timings;
    timings.iter().map(|timing| (timing.bytes, (1e9 * timing.seconds).round() as u64)).collect()
}

#[test]
fn two_real_networks_are_within_ten_percent_in_the_median_also_when_left_out() {
    for times in MEASURED {
        let fit = fitted(times.split_whitespace().map(|time| time.parse().unwrap()));
        let fitted = median(fit.residuals.iter().map(|size| size.error.abs()));
        let left_out = median(fit.residuals.iter().map(|size| size.error_left_out.abs()));
        assert!(fit.residuals.len() == 24 && fitted < left_out && left_out < 0.1, "{fitted}, {left_out}");
    }
}

#[test]
fn two_known_pieces_are_found_and_the_size_between_them_is_missed_when_left_out() {
    let fit =
        fitted(sizes().map(|bytes| if bytes < 4096 { 1.4 + bytes as f64 / 2e3 } else { 6.4 + bytes as f64 / 1e4 }));
    let settings: Vec<_> = fit.settings().into_iter().map(|(_, value, _)| value).collect();
    assert_eq!(settings[..3], ["1us", "2GB/s", "4KiB:6us:10GB/s"]);
    for size in &fit.residuals {
        let left_out = if size.bytes == 4096 { (1.4 + 2.048) / (6.4 + 0.4096) - 1.0 } else { 0.0 };
        assert!(size.error.abs() < 1e-3 && (size.error_left_out - left_out).abs() < 1e-3, "{size:?}");
    }
}

#[test]
fn noise_on_one_line_makes_no_pieces_and_any_times_give_a_machine() {
    let mut draws = draws(3);
    let noisy = sizes().map(|bytes| (2.0 + bytes as f64 / 1e4) * (0.98 + draws.below(41) as f64 / 1e3));
    assert_eq!(fitted(noisy).pieces.len(), 1);
    for _ in 0..200 {
        let fit = fitted(sizes().map(|_| 10_f64.powf(draws.below(1400) as f64 / 100.0 - 2.99)));
        assert!(fit.residuals.iter().all(|size| size.error.is_finite() && size.error_left_out.is_finite()));
        fit.settings().iter().try_fold(Spec::default(), |spec, (key, value, _)| spec.with(key, value)).unwrap();
    }
}

#[test]
fn listings_and_tables_are_read_as_they_are_printed() {
    let osu = "# OSU MPI Latency Test v5.8\n# Size          Latency (us)\n0    1.50\n8    1.60\n1024    2.75\n";
    let bandwidth = "# OSU MPI Bandwidth Test v5.8\n# Size      Bandwidth (MB/s)\n1   3.88\n2   7.92\n4   16.14\n";
    let imb = "# Benchmarking PingPong \n# #processes = 2\n#-----\n       #bytes #repetitions      t[usec]   Mbytes/sec\n\
               0 1000 1.50 0.00\n8 1000 1.60 5.00\n1024 1000 2.75 372.36\n";
    let ping_ping = imb.replace("PingPong", "PingPing").replace("1.", "9.");
    let with_ranks = |mark: &str| osu.lines().map(|line| format!("{mark}{line}\n")).collect::<String>();
    for text in [
        osu.to_owned(),
        format!("Job 17 starts\n{bandwidth}\n{osu}[node3] warning: 2 things\n{bandwidth}"),
        "# OSU MPI-CUDA Latency Test v7.4\n# Datatype: MPI_CHAR.\n# Size    Avg Latency(us)  P50 Tail Lat(us)  Validation\n\
         0 1.50 1.41 Pass\n8 1.60 1.52 Pass\n1024 2.75 2.70 Pass\n".to_owned(),
        with_ranks(" 0: "),
        with_ranks("[1,0]<stdout>:"),
        format!("# List of Benchmarks to run:\n# PingPong\n{imb}4096 time-out.; Time limit is over\n{ping_ping}"),
        "# Benchmarking Multi-PingPong\n#bytes #repetitions t_min[usec] t_max[usec] t_avg[usec] Mbytes/sec\n\
         0 9 1.4 1.6 1.50 0\n8 9 1.5 1.7 1.60 5\n1024 9 2.7 2.8 2.75 372\n".to_owned(),
        "system,bytes,one_way_us,stream_mbytes_per_s\na,1024,2.75,3\na,0,1.5,\na,8,1.6,1\n".to_owned(),
        "Size (bytes);Round trip (ms)\n0;0,003\n8;0,0032\n1024;0,0055\n".to_owned(),
        "size\tseconds\n0\t1.5e-6\n8\t1.6e-6\n8\t1e-6\n8\t9e-6\n1024\t2.75e-6\n".to_owned(),
    ] {
        assert_eq!(read(&text), [(0, 1500), (8, 1600), (1024, 2750)], "{text}");
    }
}

#[test]
fn what_is_no_ping_pong_is_refused_with_its_place() {
    for (text, words) in [
        ("# OSU MPI Bandwidth Test v5.8\n# Size Bandwidth (MB/s)\n1 3\n2 7\n4 16\n", "f:1: `OSU MPI Bandwidth Test"),
        (
            "\n# OSU MPI Allreduce Latency Test v5.8\n# Size Avg Latency(us)\n4 3\n8 7\n16 9\n",
            "f:2: `OSU MPI Allreduce",
        ),
        ("# Benchmarking Sendrecv\n#bytes #repetitions t_avg[usec]\n0 1 1\n1 1 1\n2 1 1\n", "is no ping-pong"),
        ("# Size Latency (us)\n0 1.5\n1 1.x\n", "f:3: `1.x` is not a time"),
        ("# Size Latency (us)\n0 1.5\n1\n", "f:3: the row has a size and no time"),
        ("# Size Latency (us)\n0 0.00\n", "f:2: a message's time must be"),
        ("# Size Latency (us)\n0 nan\n", "f:2: a message's time must be"),
        ("# Size Latency (us)\n0 1.5\n1 1.6\n", "times for 2 sizes"),
        ("bytes,latency\n0,1\n1,1\n2,1\n", "`latency` names no unit"),
        ("bytes,time_us\n0,1\n-1,1\n", "f:3: in column `bytes`"),
        ("system,bytes,time_us\na,0,1\nb,0,1\n", "`a` and `b`; choose one with --system"),
        ("instance,seconds\nnug10,1\n", "no column `bytes`"),
        ("", "empty"),
    ] {
        let message = PingPong::read("f", text, None).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
