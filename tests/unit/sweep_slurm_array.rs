use meiko::unstable::study::log_pattern;

#[test]
fn a_folders_name_is_no_pattern() {
    assert_eq!(log_pattern("/a%j"), "/a%%j/slurm/%A_%a.log");
    assert_eq!(log_pattern(r"/a\b%j"), r"/a\\b%j/slurm/shards.log");
}
