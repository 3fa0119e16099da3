use meiko::Control;
use meiko::unstable::setting::MODEL_VERSION;
use meiko::unstable::study::uts::{PUBLISHED, PublishedTree, compare};

#[test]
fn the_default_tree_is_searched_whole_and_a_wrong_count_is_seen() {
    let trees = [PUBLISHED[0], PublishedTree { flags: "-r 1", ..PUBLISHED[0] }];
    for model in 1..=MODEL_VERSION {
        let found = compare(&trees, model, 1, &Control::default(), || {}).unwrap();
        let verdicts = found.iter().map(|case| (case.outcome.per_processor.len(), case.is_exact()));
        assert!(verdicts.eq([(1, false), (16, false), (1, true), (16, true)]));
    }
}
