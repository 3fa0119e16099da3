//! The paper's conclusions as tests, each put to the simulated runs and to the paper's own figures.

use super::figures::{
    Figures,
    Quantity::{self, Nodes, Time},
};
use super::paper::PaperRun;
use super::runs::{Replay, Replayed};
use super::scorecard::geometric_mean;
use crate::problem::Tests;
use crate::run::Status;
use crate::search::Strategy::{self, EagerBefs, EagerDfs, LazyBefs, LazyDfs};

pub struct Conclusion {
    pub claim: &'static str,
    /// In the paper's figures for the same runs.
    pub paper: Support,
    /// `None` if too few runs finished.
    pub ours: Option<Support>,
    /// With an ensemble.
    pub share: Option<Share>,
}

impl Conclusion {
    pub fn holds(&self) -> bool {
        self.ours.as_ref().is_some_and(|evidence| evidence.holds)
    }
}

/// In how many draws a conclusion holds. It does not where too few runs finish to tell.
#[derive(Clone, Copy)]
pub struct Share {
    pub holding: usize,
    pub draws: usize,
    /// Whether it rests on runs that the draws vary.
    pub is_uncertain: bool,
}

pub struct Support {
    pub holds: bool,
    pub detail: String,
}

/// The paper's tables, filled with its own figures or with ours.
pub struct PaperTables(pub Vec<(&'static PaperRun, Figures)>);

type ClaimTest = fn(&PaperTables) -> Option<Support>;

pub const CONCLUSIONS: usize = 16;

/// "In general" is read as at least two cases in three.
pub const CLAIMS: [(&str, ClaimTest); CONCLUSIONS] = [
    ("QAP, one processor: depth-first is in general faster than best-first", |t| t.depth_first_wins(&[1], Time)),
    ("QAP, in parallel: depth-first is in general faster than best-first", |t| t.depth_first_wins(&[2], Time)),
    ("QAP: depth-first in general bounds fewer nodes than best-first", |t| t.depth_first_wins(&[1, 2], Nodes)),
    ("QAP: eager best-first in general bounds the most nodes of the four", |t| {
        in_general(t.lines(&[1, 2], Tests::Full).filter_map(|line| line.is_extreme(EagerBefs, Nodes, f64::ge)))
    }),
    ("QAP: laziness saves more nodes in best-first than in depth-first search", |t| {
        let ratio = |eager: Strategy, lazy: Strategy| t.mean_ratio(&[1, 2], Nodes, eager, lazy);
        let (best, depth) = ratio(EagerBefs, LazyBefs).zip(ratio(EagerDfs, LazyDfs))?;
        evidence(best > depth, format!("eager ÷ lazy is {best:.2}, against {depth:.2}"))
    }),
    ("QAP: no speedup is below 1", |t| {
        let (least, most) = t.speedups(2)?;
        evidence(least >= 1.0, format!("{least:.1} to {most:.1}"))
    }),
    ("QAP: forced assignments save under a tenth of the nodes", |t| {
        let ratio = t.cost_of(Tests::NoForcing, Tests::Full)?;
        evidence(ratio < 1.0 / 0.9, format!("{ratio:.2} times as many without them"))
    }),
    ("QAP, pure branch-and-bound: eager best-first in general bounds the fewest nodes", |t| {
        in_general(t.lines(&[3], Tests::Pure).filter_map(|line| line.is_extreme(EagerBefs, Nodes, f64::le)))
    }),
    ("QAP: pure branch-and-bound at least doubles the nodes", |t| {
        let ratio = t.cost_of(Tests::Pure, Tests::NoForcing)?;
        evidence(ratio >= 2.0, format!("{ratio:.2} times as many"))
    }),
    ("Job shop, one processor: depth-first is in general faster than best-first", |t| t.depth_first_wins(&[4], Time)),
    ("Job shop, in parallel: depth-first is in general faster than best-first", |t| t.depth_first_wins(&[5], Time)),
    ("Job shop: lazy depth-first is in general the fastest of the four", |t| {
        in_general(t.lines(&[4, 5], Tests::Full).filter_map(|line| line.is_extreme(LazyDfs, Time, f64::le)))
    }),
    ("Job shop: eager and lazy best-first take comparable times, within a factor of 2", |t| {
        let ratio = t.mean_ratio(&[4, 5], Time, EagerBefs, LazyBefs)?;
        evidence((0.5..=2.0).contains(&ratio), format!("eager ÷ lazy is {ratio:.2}"))
    }),
    ("Job shop: speedups scatter from about 1 (under 1.5) to above 16", |t| {
        let (least, most) = t.speedups(5)?;
        evidence(least < 1.5 && most > 16.0, format!("{least:.1} to {most:.1}"))
    }),
    ("Job shop: lazy best-first on la22 exhausts one processor's memory, and fits in parallel", |t| {
        let status = |table: u8| t.find(|run| (run.table, &*run.instance, run.strategy) == (table, "la22", LazyBefs));
        let (one, many) = (status(4)?.status, status(5)?.status);
        evidence(one == Status::OutOfMemory && many.is_finished(), format!("{one}, then {many}"))
    }),
    ("Neither lazy nor eager depth-first is a clear winner: each is faster in a quarter of the cases or more", |t| {
        let lines = t.lines(&[1, 2, 4, 5], Tests::Full);
        let (wins, cases) = tally(lines.filter_map(|line| line.beats(LazyDfs, EagerDfs, Time)))?;
        evidence(4 * wins.min(cases - wins) >= cases, format!("lazy is faster in {wins} of {cases}"))
    }),
];

/// The conclusions that the replay has rows for, the least sure first. Last come those that the paper's
/// own figures do not bear out on so few rows.
pub fn findings(replay: &Replay) -> Vec<Conclusion> {
    let printed = |row: &Replayed| (row.paper, row.paper.trusted());
    let paper = PaperTables(replay.rows.iter().map(printed).collect());
    let uncertain = PaperTables(replay.rows.iter().filter(|row| !row.draws.is_empty()).map(printed).collect());
    let ours = PaperTables(replay.figures());
    let draws: Vec<_> = replay.figures_by_draw().map(PaperTables).collect();
    let finding = |(claim, test): (&'static str, ClaimTest)| {
        let holding = draws.iter().filter(|draw| test(draw).is_some_and(|evidence| evidence.holds)).count();
        let share = Share { holding, draws: draws.len(), is_uncertain: test(&uncertain).is_some() };
        Some(Conclusion { claim, paper: test(&paper)?, ours: test(&ours), share: (share.draws > 0).then_some(share) })
    };
    let mut findings: Vec<_> = CLAIMS.into_iter().filter_map(finding).collect();
    findings.sort_by_key(|finding| (!finding.paper.holds, finding.holds(), finding.share.map(|share| share.holding)));
    findings
}

/// The four strategies on one instance in one table.
struct TableLine<'a>(&'a [(&'static PaperRun, Figures)]);

impl TableLine<'_> {
    fn get(&self, strategy: Strategy) -> Option<&Figures> {
        self.0.iter().find(|(run, _)| run.strategy == strategy).map(|(_, figures)| figures)
    }

    /// A run that finished beats one that did not.
    fn beats(&self, a: Strategy, b: Strategy, by: Quantity) -> Option<bool> {
        let (a, b) = (self.get(a)?, self.get(b)?);
        match (a.status.is_finished(), b.status.is_finished()) {
            (true, true) => Some(by.of(a)? < by.of(b)?),
            (false, false) => None,
            (a_finished, _) => Some(a_finished),
        }
    }

    /// Whether the value of `strategy` stands in `order` to that of all that have one.
    fn is_extreme(&self, strategy: Strategy, by: Quantity, order: fn(&f64, &f64) -> bool) -> Option<bool> {
        let own = by.of(self.get(strategy)?)?;
        Some(self.0.iter().filter_map(|(_, figures)| by.of(figures)).all(|other| order(&own, &other)))
    }
}

impl PaperTables {
    fn lines(&self, tables: &[u8], tests: Tests) -> impl Iterator<Item = TableLine<'_>> {
        let lines =
            self.0.chunk_by(|(a, _), (b, _)| (a.table, &a.instance, a.tests) == (b.table, &b.instance, b.tests));
        lines.filter(move |line| tables.contains(&line[0].0.table) && line[0].0.tests == tests).map(TableLine)
    }

    fn find(&self, test: impl Fn(&PaperRun) -> bool) -> Option<&Figures> {
        self.0.iter().find(|(run, _)| test(run)).map(|(_, figures)| figures)
    }

    fn depth_first_wins(&self, tables: &[u8], by: Quantity) -> Option<Support> {
        let cases = |line: TableLine<'_>| [line.beats(LazyDfs, LazyBefs, by), line.beats(EagerDfs, EagerBefs, by)];
        in_general(self.lines(tables, Tests::Full).flat_map(cases).flatten())
    }

    fn mean_ratio(&self, tables: &[u8], quantity: Quantity, above: Strategy, below: Strategy) -> Option<f64> {
        let ratio = |line: TableLine<'_>| Some(quantity.of(line.get(above)?)? / quantity.of(line.get(below)?)?);
        geometric_mean(self.lines(tables, Tests::Full).filter_map(ratio))
    }

    /// How many times the nodes `weaker` tests take, on one processor.
    fn cost_of(&self, weaker: Tests, stronger: Tests) -> Option<f64> {
        geometric_mean(self.0.iter().filter(|(run, _)| run.tests == weaker).filter_map(|(run, figures)| {
            let same = |other: &PaperRun| (&other.instance, other.strategy) == (&run.instance, run.strategy);
            Some(
                Nodes.of(figures)?
                    / Nodes.of(self.find(|other| same(other) && other.tests == stronger && other.processors == 1)?)?,
            )
        }))
    }

    fn speedups(&self, table: u8) -> Option<(f64, f64)> {
        let all = self.0.iter().filter(|(run, _)| run.table == table).filter_map(|(_, figures)| figures.speedup);
        all.clone().reduce(f64::min).zip(all.reduce(f64::max))
    }
}

fn evidence(holds: bool, detail: String) -> Option<Support> {
    Some(Support { holds, detail })
}

fn tally(cases: impl Iterator<Item = bool>) -> Option<(usize, usize)> {
    Some(cases.fold((0, 0), |(wins, all), won| (wins + usize::from(won), all + 1))).filter(|&(_, all)| all > 0)
}

fn in_general(cases: impl Iterator<Item = bool>) -> Option<Support> {
    let (wins, all) = tally(cases)?;
    evidence(3 * wins >= 2 * all, format!("in {wins} of {all}"))
}
