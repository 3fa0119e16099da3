//! A scheme of your own: work stealing that falls back on a hypercube of lifelines. See docs/rust.md.
//!
//! A thief first asks a few random victims. If all refuse, it leaves a standing request with each of its neighbours in
//! a hypercube, and sleeps. They send it nodes as soon as they have some to spare, so work spreads like a broadcast.

use meiko::scheme::{Draws, Message, Peer, Processor, Setup, Sharing, Signal};
use meiko::search::Give;
use meiko::{Instance, Spec, Sweep};

/// Random victims to ask before falling back on the lifelines.
const ATTEMPTS: u32 = 1;

struct Lifelines {
    victims: Draws,
    attempts_left: u32,
    awaits_reply: bool,
    /// Its neighbours in the hypercube that hold no request of ours.
    unasked: Vec<usize>,
    /// Those whose requests we hold.
    dependants: Vec<usize>,
}

enum Talk {
    Steal,
    Refusal,
    Loot,
    /// Stands until it is answered, however long that takes.
    Lifeline,
    LifelineLoot,
}

impl Signal for Talk {
    fn name(&self) -> &'static str {
        match self {
            Self::Steal => "steal",
            Self::Refusal => "refusal",
            Self::Loot => "loot",
            Self::Lifeline => "lifeline",
            Self::LifelineLoot => "lifeline loot",
        }
    }
}

impl Lifelines {
    fn new(setup: &Setup) -> Self {
        let (id, processors) = (setup.position.id, setup.position.processors);
        let corners = (0..processors.next_power_of_two().ilog2()).map(|dimension| id ^ (1 << dimension));
        Self {
            victims: setup.draws(),
            attempts_left: ATTEMPTS,
            awaits_reply: false,
            unasked: corners.filter(|&neighbour| neighbour < processors).collect(),
            dependants: Vec::new(),
        }
    }
}

/// Sends every second node, and so never the last.
fn send_half(processor: &mut Processor<Talk>, to: usize, signal: Talk) {
    let half = processor.give(processor.pool_size() / 2, Give::Alternate);
    processor.send_nodes(to, signal, half);
}

/// [`Peer`] adds the rest: the first split, the news of better solutions, and the test for the end.
impl Sharing for Lifelines {
    type Signal = Talk;

    fn work(&mut self, processor: &mut Processor<Talk>) {
        processor.iterate();
        while processor.pool_size() > 1
            && let Some(dependant) = self.dependants.pop()
        {
            send_half(processor, dependant, Talk::LifelineLoot);
        }
    }

    fn idle(&mut self, processor: &mut Processor<Talk>) {
        if self.awaits_reply {
            return;
        }
        if self.attempts_left > 0 {
            let position = processor.position();
            let steps = 1 + self.victims.below(position.processors as u64 - 1);
            processor.send(position.ahead(steps as usize), Talk::Steal);
            (self.attempts_left, self.awaits_reply) = (self.attempts_left - 1, true);
        } else {
            self.unasked.drain(..).for_each(|neighbour| processor.send(neighbour, Talk::Lifeline));
        }
    }

    fn receive(&mut self, message: Message<Talk>, processor: &mut Processor<Talk>) {
        match message.signal {
            Talk::Steal if processor.pool_size() > 1 => send_half(processor, message.from, Talk::Loot),
            Talk::Steal => processor.send(message.from, Talk::Refusal),
            Talk::Refusal => self.awaits_reply = false,
            Talk::Loot => (self.awaits_reply, self.attempts_left) = (false, ATTEMPTS),
            Talk::Lifeline => self.dependants.push(message.from),
            Talk::LifelineLoot => {
                self.unasked.push(message.from);
                self.attempts_left = ATTEMPTS;
            }
        }
    }

    fn expects_nodes(&self) -> bool {
        self.awaits_reply
    }
}

pub fn with_lifelines(spec: Spec) -> Spec {
    spec.with_own_scheme("lifelines", |setup| Peer::new(setup, Lifelines::new(setup)))
}

fn main() -> meiko::Result<()> {
    let sweep = Sweep::new([Instance::open("nug12")?]).base(with_lifelines(Spec::default()));
    let results = sweep.axis("processors", "16,64,256")?.axis("scheme", "ring,stealing,lifelines")?.run()?;
    println!("processors  scheme       nodes  speedup");
    for row in results.rows() {
        let [processors, scheme] = ["processors", "scheme"].map(|key| row.spec().get(key).unwrap_or_default());
        if let Some(speedup) = row.speedup().filter(|_| processors != "1") {
            println!("{processors:>10}  {scheme:10} {:7} {speedup:8.1}", row.nodes_bounded());
        }
    }
    Ok(())
}

#[test]
fn lifelines_bring_work_to_every_processor_from_one() -> meiko::Result<()> {
    let spec = with_lifelines(Spec::default().with_processors(24).with_first_split(meiko::scheme::FirstSplit::Root));
    let outcome = meiko::run(&Instance::open("nug12")?, &spec)?;
    assert_eq!(outcome.best_value, Some(578));
    assert!(outcome.per_processor.iter().all(|processor| processor.nodes_bounded > 50));
    main()
}
