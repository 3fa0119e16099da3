use meiko::unstable::chart::{Icicle, TreeNode};

#[test]
fn a_cell_spans_its_subtree_and_children_stand_below_it_in_order() {
    let nodes = [(None, 1.0), (Some(0), 2.0), (Some(0), 4.0), (Some(1), 8.0), (Some(2), 16.0)]
        .map(|(parent, weight)| TreeNode { parent, weight, emphasis: weight == 8.0, ..TreeNode::default() });
    let icicle = Icicle::new(&nodes);
    let cells = icicle.subtrees.iter().map(|cell| (cell.depth, cell.start, cell.weight, cell.emphasised));
    let expected =
        [(0, 0.0, 31.0, 8.0), (1, 0.0, 10.0, 8.0), (1, 10.0, 20.0, 0.0), (2, 0.0, 8.0, 8.0), (2, 10.0, 16.0, 0.0)];
    assert_eq!((cells.collect::<Vec<_>>(), icicle.weight, icicle.depths), (expected.into(), 31.0, 3));
}
