use meiko::unstable::study::{SlurmJob, clusters_in, limit_in};

#[test]
fn the_lower_of_the_clusters_two_limits_holds() {
    assert_eq!(limit_in("MaxArraySize            = 40001\nMaxJobCount = 7"), 40001);
    assert_eq!(limit_in("MaxArraySize = 40001\nSchedulerParameters = a=1,max_array_tasks=50,b"), 50);
    assert_eq!(limit_in(""), 1001);
}

#[test]
fn only_a_number_is_taken_for_the_job_and_its_cluster_is_kept() {
    for (lines, advice) in [
        ("Welcome; read the news\n12\n13", "`scancel 12` stops it"),
        (";east,west\n12;west", "`scancel -M west 12` stops it"),
        (";east\n\n12", "`scancel -M east 12` stops it"),
        (";east", "`squeue -M east --me` shows it"),
    ] {
        let [mut job, mut again] = [SlurmJob::default(), SlurmJob::default()];
        lines.lines().for_each(|line| job.learn(line));
        again.learn(&job.line());
        assert_eq!((job.advice(), again), (advice.to_owned(), job));
    }
}

#[test]
fn clusters_are_found_in_any_spelling() {
    for options in ["-M a,b", "-Ma,b", "-Mc --clusters=a,b --cluster-constraint=x", "--time=5 --clusters a,b"] {
        assert_eq!(clusters_in(&shlex::split(options).unwrap()).as_deref(), Some("a,b"), "{options}");
    }
}
