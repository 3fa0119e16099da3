use meiko::unstable::chart::{NodeLink, RADIUS, TreeNode, Type};
use proptest::prelude::*;

proptest! {
    #[test]
    fn nodes_neither_touch_nor_leave_the_panel(draws in prop::collection::vec((0..1000usize, 0..12usize), 1..60)) {
        let node = |(index, &(parent, letters)): (usize, &(usize, usize))| TreeNode {
            parent: parent.checked_rem(index),
            notes: vec!["m".repeat(letters)],
            ..TreeNode::default()
        };
        let nodes: Vec<_> = draws.iter().enumerate().map(node).collect();
        let tree = NodeLink::new(&nodes);
        let half = |index: usize| (Type::SMALL.width(&tree.notes[index]) / 2.0).max(RADIUS);
        for (a, &(x, depth)) in tree.places.iter().enumerate() {
            prop_assert!(half(a) <= x && x + half(a) <= tree.width);
            for (b, other) in tree.places[..a].iter().enumerate().filter(|(_, other)| other.1 == depth) {
                prop_assert!((x - other.0).abs() > half(a) + half(b));
                // Edges do not cross.
                let above = |index: usize| (tree.places[nodes[index].parent.unwrap()].0, index);
                prop_assert_eq!(x > other.0, above(a) > above(b));
            }
        }
    }
}
