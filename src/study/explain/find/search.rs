//! The search: draw a tree, vary it towards the anomaly, and cut it down once it shows it.

use super::sketch::{Sketch, SketchStyle};
use crate::control::Control;
use crate::error::Result;
use crate::random::{Draws, Purpose};
use crate::run::{Outcome, Spec, run_with};
use crate::study::Anomaly;

/// A tree is varied this often before another is drawn.
const VARIATIONS: usize = 150;
/// Once there is an example that shows the anomaly only in rounds, this many more trees are tried for a better.
const SECOND_THOUGHTS: u64 = 4000;
/// A larger example is flawed, unless it has at most five nodes for each processor.
const SMALL_ENOUGH: usize = 40;

pub struct AnomalySearch<'a> {
    pub wanted: Anomaly,
    /// On the larger machine, and on the smaller.
    pub specs: [&'a Spec; 2],
    pub seed: u64,
    /// How many trees may be tried. Cutting an example down comes on top.
    pub budget: u64,
    pub control: &'a Control,
}

/// A tree from which no node can go without the anomaly going too.
pub struct Example {
    /// The text of its file.
    pub ron: String,
    pub nodes: usize,
    /// From the worst: it has no solution, it has so many nodes too many, it shows the anomaly only in rounds.
    flaws: (bool, usize, bool),
}

/// In rounds where an explanation would be, and in time.
#[derive(Clone, Copy)]
struct Speedups {
    judged: f64,
    in_time: f64,
}

impl AnomalySearch<'_> {
    /// An example if there is one, and how many trees were tried. `tried_one` is called for each.
    pub fn run(&self, tried_one: impl Fn()) -> Result<(Option<Example>, u64)> {
        let draws = &mut Draws::new(self.seed, Purpose::Trees, 0);
        let mut kept = None::<Example>;
        let mut tried = 0;
        let mut limit = self.budget;
        while tried < limit && !self.control.is_cancelled() {
            let style = SketchStyle::draw(self.specs.map(Spec::processors), draws);
            let mut best = Sketch::draw(&style, draws);
            let mut best_speedup = None;
            for _ in 0..VARIATIONS {
                let mut tree = best.clone();
                tree.vary(&style, draws);
                if tried == limit || !tree.has_solution() || tree.nodes() > style.most_nodes.max(best.nodes()) {
                    continue;
                }
                tried += 1;
                tried_one();
                let Some(Speedups { judged, .. }) = self.speedups(&tree)? else { continue };
                if self.shows(judged) {
                    let example = self.example(self.cut_down(tree)?, draws)?;
                    if let (false, 0, only_in_rounds) = example.flaws {
                        limit = limit.min(tried + if only_in_rounds { SECOND_THOUGHTS } else { 0 });
                    }
                    kept = kept.into_iter().chain([example]).min_by_key(|example| example.flaws);
                    // Finishing an example takes about as long as this many trees.
                    limit = limit.saturating_sub(VARIATIONS as u64).max(tried);
                    break;
                } else if best_speedup.is_none_or(|best| self.is_as_near(judged, best)) {
                    best = tree;
                    best_speedup = Some(judged);
                }
            }
        }
        Ok((kept.filter(|_| !self.control.is_cancelled()), tried))
    }

    /// `None` unless both runs finish, and take time.
    fn speedups(&self, tree: &Sketch) -> Result<Option<Speedups>> {
        let instance = tree.instance()?;
        let [run, baseline] = self.specs.map(|spec| run_with(&instance, spec, self.control));
        let outcomes = [baseline?, run?];
        let ratio = |length: fn(&Outcome) -> Option<u64>| {
            let length = |outcome: &Outcome| length(outcome).filter(|&it| it > 0 && outcome.status.is_finished());
            Some(length(&outcomes[0])? as f64 / length(&outcomes[1])? as f64)
        };
        let in_rounds = ratio(|outcome| outcome.rounds).filter(|_| self.specs[0].has_even_speeds());
        let in_time = ratio(|outcome| Some(outcome.simulated_nanoseconds));
        Ok(in_time.map(|in_time| Speedups { judged: in_rounds.unwrap_or(in_time), in_time }))
    }

    fn shows(&self, speedup: f64) -> bool {
        Anomaly::of(speedup, Anomaly::ideal_speedup(self.specs[0], self.specs[1].processors())) == self.wanted
    }

    fn is_as_near(&self, speedup: f64, other: f64) -> bool {
        if self.wanted == Anomaly::Detrimental { speedup <= other } else { speedup >= other }
    }

    /// Takes every step to a simpler tree that keeps the anomaly, until a whole pass finds none.
    fn cut_down(&self, mut tree: Sketch) -> Result<Sketch> {
        let mut is_final = false;
        while !std::mem::replace(&mut is_final, true) {
            let mut turn = 0;
            while let Some(simpler) = tree.simpler(turn) {
                match simpler {
                    Some(simpler) if self.speedups(&simpler)?.is_some_and(|it| self.shows(it.judged)) => {
                        tree = simpler;
                        is_final = false;
                    }
                    Some(_) | None => turn += 1,
                }
            }
        }
        Ok(tree)
    }

    /// Rounds differ in length, so an anomaly in rounds need not be one in time. Making some nodes free may make it one.
    fn example(&self, plain: Sketch, draws: &mut Draws) -> Result<Example> {
        let in_time = |tree: &Sketch| Ok::<_, crate::Error>(self.speedups(tree)?.map_or(1.0, |it| it.in_time));
        let mut timed = plain.clone();
        let mut speedup = in_time(&plain)?;
        for _ in 0..VARIATIONS {
            if self.shows(speedup) {
                break;
            }
            let mut tree = timed.clone();
            (0..=draws.below(2)).for_each(|_| tree.vary_work(draws));
            let now = in_time(&tree)?;
            if now != speedup && self.is_as_near(now, speedup) {
                timed = tree;
                speedup = now;
            }
        }
        let tree = if self.shows(speedup) { timed } else { plain };
        let too_many = tree.nodes().saturating_sub(SMALL_ENOUGH.max(5 * self.specs[0].processors()));
        Ok(Example {
            ron: tree.to_ron(),
            nodes: tree.nodes(),
            flaws: (!tree.has_solution(), too_many, !self.shows(speedup)),
        })
    }
}
