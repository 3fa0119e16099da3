//! A `meiko` command of your own, with a problem, a kind of work and a scheme added. See docs/rust.md.
//!
//! `cargo run --release --example own_command -- run knapsack-50 -p 8 --set scheme=quality`

use std::collections::BTreeSet;
use std::process::ExitCode;

use meiko::registry::{AnyProblem, Document, Evidence, Family, InstanceData, NamedInstance, Reader, Registry};
use meiko::scheme::{Message, Peer, Processor, Setup, Sharing, Signal};
use meiko::search::Give;
use meiko::setting::{Key, Setting, Values, Work};
use meiko::{Bound, Context, Cost, Problem};

const ITEM: Work = Work::new("costs.knapsack_item", "5us", "an item looked at for a knapsack's bound");

const PERIOD: Setting<u64> = Setting::new("quality_period", "10", "iterations between comparisons of best bounds")
    .at_least(1)
    .slider("1 2 3 5 10 20 50 100 200 500 1000")
    .in_view();

fn main() -> ExitCode {
    let reader = Reader::new(&["knapsack"], "a knapsack", read).recognising(|text| text.starts_with("knapsack"));
    let knapsacks = Family::new("knapsack", "Knapsacks")
        .settings(&[ITEM.key()])
        .instances([NamedInstance::new("knapsack-50", Knapsack::random(50, 1))])
        .reader(reader);
    Registry::new().problem(knapsacks).scheme("quality", |setup| Peer::new(setup, Quality::new(setup))).main()
}

#[derive(Clone, Debug)]
struct Knapsack {
    /// The most profit for its weight first.
    items: Vec<Item>,
    capacity: Cost,
}

#[derive(Clone, Copy, Debug)]
struct Item {
    /// Counted from 1, as they were given.
    number: usize,
    profit: Cost,
    weight: Cost,
}

impl Knapsack {
    fn new(capacity: Cost, pairs: impl Iterator<Item = [Cost; 2]>) -> Self {
        let mut items: Vec<_> =
            (1..).zip(pairs).map(|(number, [profit, weight])| Item { number, profit, weight }).collect();
        items.sort_by(|a, b| (b.profit * a.weight).cmp(&(a.profit * b.weight)));
        Self { items, capacity }
    }

    /// Profits follow the weights, which makes the search long.
    fn random(count: usize, mut seed: u64) -> Self {
        let mut draw = |end: u64| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            ((seed >> 33) % end) as Cost
        };
        let pair = |_| {
            let weight = 1 + draw(1000);
            [weight + 100 + draw(10), weight]
        };
        let pairs: Vec<_> = (0..count).map(pair).collect();
        Self::new(pairs.iter().map(|[_, weight]| weight).sum::<Cost>() / 2, pairs.into_iter())
    }
}

/// The word `knapsack`, the capacity, and then each item's profit and weight.
fn read(document: &Document, _: &mut Evidence) -> meiko::Result<Knapsack> {
    let text = document.text().strip_prefix("knapsack");
    let mut numbers = Vec::new();
    for (line, words) in (1..).zip(text.ok_or_else(|| document.error(1, "the first word is not `knapsack`"))?.lines()) {
        for word in words.split_whitespace() {
            let number = word.parse().ok().filter(|number| (1..=1_000_000_000).contains(number));
            numbers.push(number.ok_or_else(|| document.error(line, format!("`{word}` is not from 1 to a billion")))?);
        }
    }
    match numbers.split_first().map(|(capacity, rest)| (capacity, rest.as_chunks())) {
        Some((&capacity, (pairs, []))) => Ok(Knapsack::new(capacity, pairs.iter().copied())),
        _ => Err(document.error(1, "a knapsack has a capacity, and then a profit and a weight for each item")),
    }
}

impl InstanceData for Knapsack {
    fn problem(&self, _: &Values) -> AnyProblem {
        AnyProblem::new(self.clone())
    }

    fn digest(&self) -> Vec<u8> {
        let numbers = self.items.iter().flat_map(|item| [item.number as Cost, item.profit, item.weight]);
        numbers.chain([self.capacity]).flat_map(Cost::to_le_bytes).collect()
    }

    fn size(&self) -> String {
        format!("{} items", self.items.len())
    }
}

/// The items before `next` are decided.
#[derive(Clone)]
struct Node {
    next: usize,
    packed: Vec<usize>,
    profit: Cost,
    room: Cost,
}

impl Problem for Knapsack {
    type Node = Node;
    type Solution = Vec<usize>;
    type Workspace = ();

    fn root(&self) -> Node {
        Node { next: 0, packed: Vec::new(), profit: 0, room: self.capacity }
    }

    /// Packs greedily, and takes a fraction of the first item that does not fit. Costs are minimised, so are negated.
    fn bound(&self, node: &mut Node, _: &mut (), context: &mut Context) -> Bound<Vec<usize>> {
        let Node { mut profit, mut room, .. } = *node;
        let packed_up_to = |end: usize| {
            let greedy = self.items[node.next..end].iter().map(|item| item.number);
            node.packed.iter().copied().chain(greedy).collect()
        };
        for (place, item) in self.items.iter().enumerate().skip(node.next) {
            context.count(ITEM, 1);
            if item.weight > room {
                let bound = -(profit + item.profit * room / item.weight);
                // What was packed so far is a solution too.
                if context.incumbent().is_none_or(|incumbent| -profit < incumbent) {
                    return Bound::Offer { bound, value: -profit, solution: packed_up_to(place) };
                }
                return Bound::AtLeast(bound);
            }
            profit += item.profit;
            room -= item.weight;
        }
        Bound::Solved(-profit, packed_up_to(self.items.len()))
    }

    fn branch(&self, mut node: Node, _: &mut (), _: &mut Context, child: &mut impl FnMut(Node, Cost)) {
        let item = self.items[node.next];
        node.next += 1;
        child(node.clone(), 0);
        if item.weight <= node.room {
            node.packed.push(item.number);
            child(Node { profit: node.profit + item.profit, room: node.room - item.weight, ..node }, 0);
        }
    }

    fn verify(&self, packed: &Vec<usize>) -> Result<Cost, String> {
        let items = || self.items.iter().filter(|item| packed.contains(&item.number));
        match items().map(|item| item.weight).sum::<Cost>() {
            weight if weight > self.capacity => Err(format!("a weight of {weight} does not fit")),
            _ => Ok(-items().map(|item| item.profit).sum::<Cost>()),
        }
    }

    fn node_bytes(&self) -> u64 {
        24
    }

    fn extra_node_bytes(&self, node: &Node) -> u64 {
        2 * node.packed.len() as u64
    }

    fn node_heap_bytes(&self) -> u64 {
        8 * self.items.len() as u64
    }
}

/// Now and then a processor tells a neighbour its best bound. One that has better nodes than that sends some.
struct Quality {
    period: u64,
    iterations: u64,
    /// Those that it has links to. They are told in turn.
    neighbours: Vec<usize>,
    /// Those that have no nodes, and are served as soon as there are some to spare.
    hungry: BTreeSet<usize>,
    /// Those that know that it has none.
    told: BTreeSet<usize>,
    has_started: bool,
}

enum Talk {
    /// `None` from a processor without live nodes.
    BestBound(Option<Cost>),
    Nodes,
}

impl Signal for Talk {
    fn name(&self) -> &'static str {
        match self {
            Self::BestBound(_) => "best bound",
            Self::Nodes => "good nodes",
        }
    }
}

impl Quality {
    fn new(setup: &Setup) -> Self {
        Self {
            period: setup.get(&PERIOD),
            iterations: 0,
            neighbours: Vec::new(),
            hungry: BTreeSet::new(),
            told: BTreeSet::new(),
            has_started: false,
        }
    }

    fn neighbours(&mut self, processor: &Processor<Talk>) -> &[usize] {
        if self.neighbours.is_empty() {
            self.neighbours = processor.wired_neighbours();
        }
        &self.neighbours
    }

    /// During the first split the pool is not this processor's own, and its last node is never given.
    fn can_spare(&self, processor: &Processor<Talk>) -> bool {
        self.has_started && processor.pool_size() > 1
    }

    /// Every second node of those that are next in line, so that both go on with good ones.
    fn share(&mut self, to: usize, processor: &mut Processor<Talk>) {
        let nodes = processor.give((processor.pool_size() / 2).min(8), Give::Alternate);
        processor.send_nodes(to, Talk::Nodes, nodes);
        self.hungry.remove(&to);
    }
}

impl Sharing for Quality {
    type Signal = Talk;

    fn settings() -> Vec<Key> {
        vec![PERIOD.key()]
    }

    fn start(&mut self) {
        self.has_started = true;
    }

    fn work(&mut self, processor: &mut Processor<Talk>) {
        processor.iterate();
        self.iterations += 1;
        if self.iterations.is_multiple_of(self.period) {
            let turn = (self.iterations / self.period) as usize;
            let neighbours = self.neighbours(processor);
            let best = processor.best_bound();
            processor.send(neighbours[turn % neighbours.len()], Talk::BestBound(best));
        }
        if let Some(&neighbour) = self.hungry.first().filter(|_| self.can_spare(processor)) {
            self.share(neighbour, processor);
        }
    }

    fn idle(&mut self, processor: &mut Processor<Talk>) {
        for neighbour in self.neighbours(processor).to_vec() {
            if self.told.insert(neighbour) {
                processor.send(neighbour, Talk::BestBound(None));
            }
        }
    }

    fn receive(&mut self, Message { from, signal, .. }: Message<Talk>, processor: &mut Processor<Talk>) {
        match signal {
            Talk::Nodes => _ = self.told.remove(&from),
            Talk::BestBound(None) => _ = self.hungry.insert(from),
            Talk::BestBound(Some(theirs)) => {
                if self.can_spare(processor) && processor.best_bound().is_some_and(|ours| ours < theirs) {
                    self.share(from, processor);
                }
            }
        }
    }
}
