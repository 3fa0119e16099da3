use meiko::unstable::cli::least_limit;

type Table<'a> = &'a [(&'a str, &'a str)];

fn limit(files: Table, variables: Table) -> Option<u64> {
    let find = |table: Table, key: &str| table.iter().find(|entry| entry.0 == key).map(|entry| entry.1.to_owned());
    least_limit(|path| find(files, path).unwrap_or_default(), |name| find(variables, name))
}

#[test]
fn a_jobs_control_group_limits_its_steps() {
    let first_version = [
        ("/proc/self/cgroup", "7:cpu,cpuacct:/\n4:memory:/slurm/uid_7/job_9/step_batch\n0::/system.slice\n"),
        ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
        ("/sys/fs/cgroup/memory/slurm/uid_7/job_9/memory.limit_in_bytes", "5000\n"),
        ("/proc/meminfo", "MemTotal: 90 kB\nMemAvailable:   80 kB\n"),
    ];
    assert_eq!(limit(&first_version, &[]), Some(5000));
    assert_eq!(limit(&first_version[1..], &[]), Some(80 << 10));
    let second_version = [
        ("/proc/self/cgroup", "0::/job_9/step_batch\n"),
        ("/sys/fs/cgroup/job_9/step_batch/memory.max", "max\n"),
        ("/sys/fs/cgroup/job_9/memory.max", "7000\n"),
    ];
    assert_eq!(limit(&second_version, &[]), Some(7000));
    let throttled = [("/sys/fs/cgroup/job_9/step_batch/memory.high", "6000\n")];
    assert_eq!(limit(&[&second_version[..], &throttled].concat(), &[]), Some(6000));
}

#[test]
fn slurms_variables_limit_a_job_that_has_no_control_group() {
    assert_eq!(limit(&[], &[("SLURM_MEM_PER_NODE", "300")]), Some(300 << 20));
    assert_eq!(limit(&[], &[("SLURM_MEM_PER_CPU", "100"), ("SLURM_CPUS_ON_NODE", "4")]), Some(400 << 20));
    assert_eq!(limit(&[], &[("SLURM_MEM_PER_NODE", "0")]), None);
}
