use meiko::search::{BestFirst, DepthFirst, Give, Order, Origin, Pick, Ties, WhenFull};
use meiko::unstable::private::order_setup;
use meiko::unstable::search::{HostState, Pool, PoolEntry};
use meiko::{Context, Cost};

/// Stores batches of (key, depth), numbering the nodes from 0.
fn filled(order: impl Order, batches: &[&[(Cost, u32)]]) -> Pool<usize> {
    let mut pool = Pool::new(Box::new(order), 0);
    for batch in batches {
        for (place, &(key, depth)) in batch.iter().enumerate() {
            let entry = PoolEntry { key, floor: key, depth, subtree: 0, path: None, node: pool.size() };
            let id = pool.hold(|| entry);
            pool.store(id, Origin::Branching, place == 0, &mut Context::default());
        }
    }
    pool
}

fn drained(mut pool: Pool<usize>) -> Vec<usize> {
    std::iter::from_fn(|| pool.pop(Pick::Next, &mut HostState::default())).map(|entry| entry.node).collect()
}

#[test]
fn each_tie_rule_orders_equal_keys_its_own_way() {
    let batches: [&[_]; 3] = [&[(5, 2), (5, 2)], &[(5, 1), (5, 1)], &[(5, 3)]];
    let order = |ties| drained(filled(BestFirst::new(&order_setup(ties, WhenFull::Stop, None)), &batches));
    assert_eq!(order(Ties::Heap), [0, 4, 3, 2, 1]);
    assert_eq!(order(Ties::Seeded), order(Ties::Heap));
    assert_eq!(order(Ties::Newest), [4, 3, 2, 1, 0]);
    assert_eq!(order(Ties::Oldest), [1, 0, 3, 2, 4]);
    assert_eq!(order(Ties::Deepest), [4, 1, 0, 3, 2]);
    assert_eq!(order(Ties::Shallowest), [3, 2, 1, 0, 4]);
}

#[test]
fn a_stack_gives_from_its_top_its_bottom_or_by_turns() {
    for (which, given, left) in
        [(Give::Next, [3, 4], [2, 1, 0]), (Give::Last, [0, 1], [4, 3, 2]), (Give::Alternate, [1, 3], [4, 2, 0])]
    {
        let mut pool = filled(DepthFirst::default(), &[&[(0, 0); 5]]);
        let nodes: Vec<_> = pool.give(2, which, &mut HostState::default()).iter().map(|entry| entry.node).collect();
        assert_eq!((nodes, drained(pool)), (given.to_vec(), left.to_vec()), "{which}");
    }
}

#[test]
fn a_full_heap_goes_on_depth_first() {
    let order = BestFirst::new(&order_setup(Ties::Heap, WhenFull::DepthFirst, Some(4)));
    assert_eq!(drained(filled(order, &[&[(2, 0), (1, 0), (3, 0), (4, 0)]])), [3, 2, 1, 0]);
}
