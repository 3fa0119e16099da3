use meiko::unstable::solvers::Instructions;
use meiko::unstable::solvers::digests::{LANES, of_child, of_root, of_siblings};

#[test]
fn siblings_side_by_side_have_the_digests_of_the_sha1_crate() {
    for instructions in Instructions::available() {
        let mut parent = of_root(19);
        for first in (0..100).chain([u32::MAX - 7]) {
            let words = of_siblings(parent, first, instructions);
            for lane in 0..LANES {
                assert_eq!(words.map(|word| word[lane]), of_child(parent, first + lane as u32), "{instructions:?}");
            }
            parent = of_child(parent, first);
        }
    }
}
