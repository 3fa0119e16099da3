//! A problem of your own on the simulated machine: the 0/1 knapsack. See docs/own-problem.md.

use meiko::{Bound, Context, Cost, Instance, Problem, Spec, Sweep, WorkKind};

struct Knapsack {
    /// Profit and weight, the most profit for its weight first.
    items: Vec<(Cost, Cost)>,
    capacity: Cost,
}

/// The items before `next` are decided, and those in the bits of `packed` were taken.
#[derive(Clone, Copy)]
struct Node {
    next: usize,
    packed: u64,
    profit: Cost,
    room: Cost,
}

impl Knapsack {
    /// Up to 64 items whose profits follow their weights, which makes the search long.
    fn random(count: usize, mut seed: u64) -> Self {
        let mut draw = |end: u64| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            ((seed >> 33) % end) as Cost
        };
        let item = |_| (1 + draw(1000), 100 + draw(10));
        let mut items: Vec<_> = (0..count).map(item).map(|(weight, bonus)| (weight + bonus, weight)).collect();
        items.sort_by(|a, b| (b.0 * a.1).cmp(&(a.0 * b.1)));
        Self { capacity: items.iter().map(|item| item.1).sum::<Cost>() / 2, items }
    }
}

impl Problem for Knapsack {
    type Node = Node;
    type Solution = Vec<usize>;
    type Workspace = ();

    fn root(&self) -> Node {
        Node { next: 0, packed: 0, profit: 0, room: self.capacity }
    }

    /// Packs greedily, and takes a fraction of the first item that does not fit. Costs are minimised, so are negated.
    fn bound(&self, node: &mut Node, _: &mut (), context: &mut Context) -> Bound<Vec<usize>> {
        let Node { mut profit, mut room, .. } = *node;
        for &(gain, weight) in &self.items[node.next..] {
            context.count(WorkKind::Operation, 20);
            if weight > room {
                return Bound::AtLeast(-(profit + gain * room / weight));
            }
            (profit, room) = (profit + gain, room - weight);
        }
        let packed = (0..self.items.len()).filter(|&item| item >= node.next || node.packed >> item & 1 == 1);
        Bound::Solved(-profit, packed.collect())
    }

    fn branch(&self, node: Node, _: &mut (), _: &mut Context, child: &mut impl FnMut(Node, Cost)) {
        let ((gain, weight), next) = (self.items[node.next], node.next + 1);
        child(Node { next, ..node }, 0);
        if weight <= node.room {
            let packed = node.packed | 1 << node.next;
            child(Node { next, packed, profit: node.profit + gain, room: node.room - weight }, 0);
        }
    }

    fn verify(&self, packed: &Vec<usize>) -> Result<Cost, String> {
        let items = self.items.iter().enumerate().filter(|(item, _)| packed.contains(item));
        let (profit, weight) = items.fold((0, 0), |sum, (_, item)| (sum.0 + item.0, sum.1 + item.1));
        if weight <= self.capacity { Ok(-profit) } else { Err(format!("a weight of {weight} does not fit")) }
    }

    fn node_bytes(&self) -> u64 {
        24
    }
}

fn main() -> meiko::Result<()> {
    let instance = Instance::new("knapsack-50", Knapsack::random(50, 1));
    let outcome = meiko::run(&instance, &Spec::default().with("processors", 8)?)?;
    let profit = -outcome.best_value.unwrap_or(0);
    println!("{}: profit {profit} after {:.3} simulated seconds\n", outcome.status, outcome.simulated_seconds);

    let results = Sweep::new([instance]).axis("latency", "100us,10ms")?.axis("processors", "1..16:x2")?.run()?;
    println!("latency  processors    nodes  speedup");
    for row in results.rows() {
        let [latency, processors] = ["latency", "processors"].map(|key| row.spec().get(key).unwrap_or_default());
        let speedup = row.speedup().map_or("none".to_owned(), |speedup| format!("{speedup:.2}"));
        println!("{latency:>7} {processors:>11} {:>8} {speedup:>8}", row.nodes_bounded());
    }
    Ok(())
}

#[test]
fn every_run_agrees_with_dynamic_programming() -> meiko::Result<()> {
    for seed in 0..26 {
        let knapsack = Knapsack::random(seed as usize, seed);
        let mut best = vec![0; knapsack.capacity as usize + 1];
        for &(gain, weight) in &knapsack.items {
            for room in (weight as usize..best.len()).rev() {
                best[room] = best[room].max(best[room - weight as usize] + gain);
            }
        }
        let sweep = Sweep::new([Instance::new("knapsack", knapsack)]).axis("processors", "1,3,16")?;
        let results = sweep.axis("strategy", "lazy-dfs,eager-dfs,lazy-befs,eager-befs")?.run()?;
        let values: Vec<_> = results.rows().map(|row| (row.status(), row.best_value())).collect();
        assert_eq!(values, [(meiko::Status::Optimal, best.last().map(|profit| -profit)); 12], "seed {seed}");
    }
    main()
}
