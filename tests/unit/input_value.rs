use meiko::unstable::input::Name;

#[test]
fn names_are_compared_as_words() {
    for name in ["nbJobs", "n_jobs", "Number of Jobs", "JOBS", "job count", "int num_job"].map(Name::new) {
        assert_eq!(name.counts(&["jobs"], &["job"]), name.written() != "int num_job", "{name}");
    }
    assert!(!Name::new("Job 3").counts(&["jobs"], &["job"]) && Name::new("Job 3").is(&["job"]));
    assert_eq!(Name::new("Two Open-Shops").says(&["flexible", "open shop"]), Some("open shop"));
    assert_eq!(Name::new("not an open shop").says(&["open shop"]), None);
}
