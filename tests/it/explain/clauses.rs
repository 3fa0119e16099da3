//! Every clause that an explanation of two finished runs can say, and what must hold for it to be true.

use meiko::{Outcome, ProcessorOutcome};

use super::json::{list, number};
use super::oracle::{Case, Pair, losses, share, size, utilisation};
use super::templates::fit;

/// What the clauses so far have set up for the next.
pub struct Reading<'a> {
    case: &'a Case,
    /// The change that the sentence is about.
    now: Pair,
    /// Every change that it has named.
    named: Vec<String>,
    /// The figures that the rest of the sentence must give.
    owed: Vec<f64>,
    /// The next share that is named must be most.
    claims_most: bool,
    loss: usize,
    /// The last one that was given.
    speedup: f64,
}

pub type Check = fn(&mut Reading) -> Option<Vec<f64>>;

fn holds(truth: bool) -> Option<Vec<f64>> {
    truth.then(Vec::new)
}

impl Reading<'_> {
    fn plain(&self) -> (&Outcome, &Outcome) {
        (&self.case.plain.run, &self.case.plain.baseline)
    }

    fn both(&self, of: impl Fn(&Outcome) -> f64) -> Vec<f64> {
        vec![of(self.plain().0), of(self.plain().1)]
    }

    fn in_time(&mut self) -> Option<Vec<f64>> {
        self.speedup = self.plain().1.simulated_nanoseconds as f64 / self.plain().0.simulated_nanoseconds as f64;
        self.case.in_rounds.then(|| vec![self.speedup])
    }

    fn has_slow_baseline(&self) -> bool {
        self.case.plain.ideal > size(self.plain().0) / size(self.plain().1)
    }

    fn gain(&self) -> Option<Vec<f64>> {
        Some(vec![self.plain().0.simulated_seconds / self.now.run.simulated_seconds]).filter(|gain| gain[0] >= 1.0)
    }

    /// The value that the last change names is the run's own.
    fn is_own(&self, key: &str) -> Option<Vec<f64>> {
        holds(self.now.run == *self.plain().0 && self.named.last()?.trim_start_matches('\'').starts_with(key))
    }

    fn work_ratio(&self) -> f64 {
        let works = self.both(|it| utilisation(it) * size(it) * it.simulated_seconds);
        works[0] / works[1]
    }

    fn per_node(&self) -> f64 {
        self.work_ratio() * self.plain().1.nodes_bounded as f64 / self.plain().0.nodes_bounded as f64
    }

    fn last_find(&self, run: &str, field: &[&str]) -> f64 {
        let find = list(&self.case.json[run]["incumbents"]["found"]).last().unwrap();
        assert_eq!(find["value"].as_i64(), self.plain().0.best_value);
        number(field.iter().fold(find, |json, key| &json[key]))
    }

    fn largest_loss(&mut self, loss: usize) -> Option<Vec<f64>> {
        self.loss = loss;
        let of = |loss: usize| share(&self.case.plain.run, |one| losses(one)[loss]);
        (0..5).all(|other| of(other) <= of(loss)).then(|| vec![of(loss)])
    }

    fn removes(&mut self) -> Option<Vec<f64>> {
        let share = self.case.removed(&self.now);
        (share > 0.5 || !self.claims_most).then_some(vec![share])
    }

    /// A cause is named, and the next change must be the one that takes it away.
    fn blames(&mut self, changes: &[&str]) -> Option<Vec<f64>> {
        self.claims_most = true;
        holds(changes.iter().any(|change| self.named.last().unwrap().trim_start_matches('\'').starts_with(change)))
    }

    /// Two ranges follow, and each is one figure if its ends look alike.
    fn ranges(&mut self, overlap: bool) -> Option<Vec<f64>> {
        let without = self.case.range(&self.case.plain);
        let with = self.case.range(&self.now);
        self.owed = [with, without].concat();
        holds((with[1] >= without[0]) == overlap)
    }

    fn owes(&mut self, figures: usize) -> Option<Vec<f64>> {
        Some(self.owed.drain(..2).take(figures).collect())
    }
}

/// Each with the figures that it must give, or `None` if it is false. The first that fits is taken.
#[rustfmt::skip]
pub const CLAUSES: &[(&str, Check)] = &[
    ("# took # (#) where # took # (#).", |it| Some([it.plain().0, it.plain().1].iter().flat_map(|run| [size(run), run.simulated_seconds, run.rounds.unwrap() as f64]).collect())),
    ("# took # where # took #.", |it| Some([it.plain().0, it.plain().1].iter().flat_map(|run| [size(run), it.case.length(run)]).collect())),
    ("# took # where # took #, a speedup of #", |it| {
        let lengths = [it.plain().0, it.plain().1].into_iter().flat_map(|run| [size(run), it.case.length(run)]);
        Some(lengths.chain([it.case.speedup(&it.now)]).collect())
    }),
    (" in rounds", |it| holds(it.case.in_rounds)),
    (" In time it is #", |it| it.in_time()),
    (", which is a detrimental anomaly", |it| holds(it.case.label(it.speedup) == -1)),
    (", which is an acceleration anomaly", |it| holds(it.case.label(it.speedup) == 1)),
    (", which is no anomaly", |it| holds(it.case.label(it.speedup) == 0)),
    ("That is within 5% of #, which leaves nothing to explain.", |it| (it.speedup <= it.now.ideal && 1.05 * it.speedup >= it.now.ideal).then(|| vec![it.now.ideal])),
    ("The baseline ran on a slow processor, which raises the speedup.", |it| holds(it.has_slow_baseline())),
    ("The baseline ran on slow processors, which raises the speedup.", |it| holds(it.has_slow_baseline())),
    ("Over a baseline as fast as the fastest processor, the speedup is #.", |it| {
        let baseline = it.case.changed("all processors as fast as the fastest").baseline;
        Some(vec![baseline.simulated_seconds / it.plain().0.simulated_seconds])
    }),
    ("The # bounded # against #.", |it| Some([&[size(it.plain().0)], &it.both(|run| run.nodes_bounded as f64)[..]].concat())),
    ("The busiest link, #-#, was in use for # of the run.", |it| {
        it.plain().0.busiest_link.and_then(|link| Some(vec![link.from? as f64, link.to? as f64, link.share]))
    }),
    (" The speedup of # in rounds is ", |it| it.case.in_rounds.then(|| vec![it.case.speedup(&it.now)])),
    (" The speedup of # is ", |it| Some(vec![it.case.speedup(&it.now)])),
    ("below 1: a detrimental anomaly.", |it| holds(it.case.label(it.case.speedup(&it.now)) == -1)),
    ("above #", |it| Some(vec![it.now.ideal])),
    ("between 1 and #", |it| Some(vec![it.now.ideal])),
    (", the ratio of their speeds added up", |_| holds(true)),
    (": an acceleration anomaly.", |it| holds(it.case.label(it.case.speedup(&it.now)) == 1)),
    (": no anomaly.", |it| holds(it.case.label(it.case.speedup(&it.now)) == 0)),
    ("A round lasts as long as its slowest iteration. In time they took # and #, a speedup of #", |it| {
        Some([it.both(|run| run.simulated_seconds), it.in_time()?].concat())
    }),
    ("The # took # from the pool, # in an average round; the # took #.", |it| {
        let (run, baseline) = it.plain();
        Some(vec![size(run), run.iterations as f64, run.iterations as f64 / run.rounds? as f64, size(baseline), baseline.iterations as f64])
    }),
    ("The optimum, #, was found in round # on #, and in round # on #.", |it| {
        let rounds = ["run", "baseline"].map(|run| it.last_find(run, &["round"]));
        let (run, baseline) = it.plain();
        (rounds[0] <= run.rounds? as f64).then_some(vec![run.best_value? as f64, rounds[0], size(run), rounds[1], size(baseline)])
    }),
    ("The optimum, #, was found by processor # at #, after # in all; on # it took # and #.", |it| {
        let [ours, theirs] = ["run", "baseline"].map(|run| [it.last_find(run, &["seconds"]), it.last_find(run, &["before", "nodes"])]);
        Some([&[it.plain().0.best_value? as f64, it.last_find("run", &["processor"])][..], &ours, &[size(it.plain().1)], &theirs].concat())
    }),
    ("The # did about the same work", |it| ((it.work_ratio() - 1.0).abs() < 0.05).then(|| vec![size(it.plain().0)])),
    ("The # did # more work", |it| Some(vec![size(it.plain().0), it.work_ratio() - 1.0])),
    ("The # did # less work", |it| Some(vec![size(it.plain().0), 1.0 - it.work_ratio()])),
    ("The # did # times as much work", |it| Some(vec![size(it.plain().0), it.work_ratio()])),
    (": # against #", |it| Some(it.both(|run| run.nodes_bounded as f64))),
    (", and a node took # longer on average", |it| Some(vec![it.per_node() - 1.0])),
    (", and a node took # less time on average", |it| Some(vec![1.0 - it.per_node()])),
    (", and a node took # times as long on average", |it| Some(vec![it.per_node()])),
    (", mostly through work on pools", |it| {
        let each = |of: fn(&ProcessorOutcome) -> u64| it.both(|run| run.per_processor.iter().map(of).sum::<u64>() as f64 / run.nodes_bounded as f64);
        let [pool, rest] = [each(|one| one.nanoseconds.pool), each(|one| one.nanoseconds.bounding)].map(|it| it[0] - it[1]);
        holds(pool / (pool + rest) > 0.5)
    }),
    (", on processors of uneven speed", |it| holds(it.now.spec.get("uneven")? != "1")),
    ("News came late: # of the nodes were bounded by a processor that had not yet heard of the best solution found.", |it| {
        Some(vec![number(&it.case.json["run"]["incumbents"]["uninformed"]["nodes"]) / it.plain().0.nodes_bounded as f64])
    }),
    ("The # worked for # of their time", |it| Some(vec![size(it.plain().0), utilisation(it.plain().0)])),
    (" (the # for #)", |it| Some(vec![size(it.plain().1), utilisation(it.plain().1)])),
    ("; the largest loss, #, was in waiting for their first nodes.", |it| it.largest_loss(0)),
    ("; the largest loss, #, was in waiting for work.", |it| it.largest_loss(1)),
    ("; the largest loss, #, was in waiting for rounds to end.", |it| it.plain().0.rounds.and(it.largest_loss(2))),
    ("; the largest loss, #, was in waiting for each other at exchanges.", |it| it.largest_loss(2)),
    ("; the largest loss, #, was in sending, receiving and looking for messages.", |it| it.largest_loss(3)),
    ("; the largest loss, #, was in learning that the search was over.", |it| it.largest_loss(4)),
    (" That took up to # on one processor.", |it| Some(vec![it.plain().0.per_processor.iter().map(|one| losses(one)[it.loss]).max()? as f64 / 1e9])),
    (" # of them never expanded a node.", |it| Some(vec![it.plain().0.per_processor.iter().filter(|one| one.iterations == 0).count() as f64])),
    (" The link from # to # was in use for # of the run.", |it| Some(["from", "to", "busy"].map(|key| number(&it.case.json["run"]["recording"]["links"][0][key])).into())),
    ("Processor 0 is the master. It expands no node, and was busy for # of the run. That leaves # to search, against # in the baseline.", |it| {
        let (run, baseline) = it.plain();
        let master = &run.per_processor[0];
        let busy = master.nanoseconds.messages + master.nanoseconds.pool + master.nanoseconds.bounding;
        (master.iterations == 0).then(|| vec![busy as f64 / run.simulated_nanoseconds as f64, size(run) - 1.0, (size(baseline) - 1.0).max(1.0)])
    }),
    ("Nothing beats the starting value, so both runs are only the proof of that.", |it| {
        holds([it.plain().0, it.plain().1].iter().all(|run| run.best_value.is_none_or(|best| Some(best) == run.starting_value)))
    }),
    ("The search is small for #: the baseline did #, or # for each.", |it| {
        let (run, baseline) = it.plain();
        Some(vec![size(run), baseline.iterations as f64, baseline.iterations as f64 / size(run)])
    }),

    ("With @, ", |_| holds(true)),
    ("the run takes # in place of #", |it| Some(vec![it.case.length(&it.now.run), it.case.length(it.plain().0)])),
    ("the run was given up after #", |it| {
        let most = (3 * (it.plain().0.nodes_bounded + it.plain().1.nodes_bounded)).max(10_000);
        Some(vec![meiko::run(&it.case.instance, &it.now.spec.clone().with("max_nodes", most).ok()?).ok()?.nodes_bounded as f64])
    }),
    ("the run takes #", |it| Some(vec![it.case.length(&it.now.run)])),
    ("the run is # times as fast", |it| it.gain()),
    (" That makes it # times as fast.", |it| it.gain()),
    ("; that gain is within luck", |it| it.ranges(true)),
    (" (# in place of #)", |it| Some(vec![it.now.run.simulated_seconds, it.plain().0.simulated_seconds])),
    (", the baseline takes # in place of #", |it| Some(vec![it.case.length(&it.now.baseline), it.case.length(it.plain().1)])),
    (", and the speedup is # in place of #", |it| Some(vec![it.case.speedup(&it.now), it.case.speedup(&it.case.plain)])),
    (", and the speedup is #", |it| Some(vec![it.case.speedup(&it.now)])),
    ("the speedup is #, which removes all of ", |it| (it.removes()?[0] > 1.0 - 1e-9).then(|| vec![it.case.speedup(&it.now)])),
    ("the speedup is #, which removes # of ", |it| Some(vec![it.case.speedup(&it.now), it.removes().filter(|share| share[0] > 0.5)?[0]])),
    (" That saves # of the run's time.", |it| Some(vec![1.0 - it.case.length(&it.now.run) / it.case.length(it.plain().0)])),
    (" That rerun bounds only # on #, too few for its speedup to mean anything.", |it| Some(vec![it.now.run.nodes_bounded as f64, size(&it.now.run)])),
    (" The gain holds with noise: ", |it| it.ranges(false)),
    (" That gain is within the luck of the search order: with noise, the run takes ", |it| it.ranges(true)),
    ("# to # unchanged.", |it| it.owes(2).and(it.owes(2))),
    ("# unchanged.", |it| it.owes(2).and(it.owes(1))),
    (" No run was repeated with noise, so some of that may be luck.", |it| holds(list(&it.case.json["with_noise"]).is_empty())),
    (" The change was not repeated with noise; unchanged, the run then takes ", |it| {
        it.owed = it.case.range(&it.case.plain).into();
        holds(it.case.length(&it.now.run) < it.owed[0])
    }),
    ("No change of one setting that was tried saves more than 2% of the *", |it| {
        let tried = list(&it.case.json["reruns"]).iter().filter(|rerun| ["setting", "default"].contains(&rerun["change"].as_str().unwrap()));
        let measure = if it.case.in_rounds { "rounds" } else { "simulated_seconds" };
        let finished = tried.map(|rerun| &rerun["run"]).filter(|run| run["limit"].is_null());
        holds(finished.filter_map(|run| run[measure].as_f64()).all(|length| length >= 0.98 * it.case.length(it.plain().0)))
    }),

    ("The main cause of the acceleration", |it| holds(it.case.label(it.case.speedup(&it.now)) == 1)),
    ("The main cause of lost time", |_| holds(true)),
    ("The main cause", |it| holds(it.case.label(it.case.speedup(&it.now)) != 1)),
    (" is the cost of messages. With @, ", |it| it.blames(&["free messages", "latency", "bandwidth", "send_overhead"])),
    (" is the uneven speed of the processors. With @, ", |it| it.blames(&["all processors", "uneven"])),
    (" is the order in which ties are taken. With @, ", |it| it.blames(&["ties"])),
    (" is the order of the search, which decides how soon good solutions are known. With @, ", |it| it.blames(&["the optimum", "incumbent="])),
    (" is the cost of messages, through @", |it| it.is_own("")),
    (" is the start, @", |it| it.is_own("incumbent=")),
    (" is too many processors: the baseline bounded #, or # for each.", |it| {
        let nodes = it.plain().1.nodes_bounded as f64;
        Some(vec![nodes, nodes / size(it.plain().0)])
    }),
    (" With @, ", |it| holds(size(&it.now.run) < size(it.plain().0))),
    (" is the cost of messages.", |it| holds(it.case.json["cause"] == "messages")),
    (" is the uneven speed of the processors.", |it| holds(it.case.json["cause"] == "node-cost")),
    (" is the order *", |it| holds(list(&it.case.json["causes"]).contains(&"search-order".into()))),
    ("Of the costs of messages, parts of it go with @", |_| holds(true)),
    (" (none)", |it| holds(it.case.removed(&it.now) <= 0.0)),
    ("Parts of it go with @", |_| holds(true)),
    (" is the setting @", |it| holds(it.now.run == *it.plain().0)),
    (". With @, ", |it| {
        let key = it.named.first()?.split_once('=')?.0.to_owned();
        it.blames(&[&format!("{key}=")])
    }),
    (" is luck in the order of the search.", |it| holds(list(&it.case.json["causes"]).contains(&"search-order".into()))),
    ("Noise and another seed alone remove most of *", |it| {
        holds(it.case.with_noise(&it.now).into_iter().all(|run| it.case.removed(&Pair { run, ..it.now.clone() }) > 0.5))
    }),
    (" That removes all of ", |it| holds(it.removes()?[0] > 1.0 - 1e-9)),
    (" That removes # of ", |it| it.removes()),
    ("the time lost against a speedup of #", |it| Some(vec![it.case.expected(&it.case.plain)])),
    ("the rounds lost against a speedup of #", |it| Some(vec![it.case.expected(&it.case.plain)])),
    ("the time saved beyond a speedup of #", |it| Some(vec![it.case.plain.ideal])),
    ("the rounds saved beyond a speedup of #", |it| Some(vec![it.case.plain.ideal])),
    ("the extra rounds", |it| holds(it.plain().0.rounds? > it.plain().1.rounds?)),
    (" Most of it also goes with @", |_| holds(true)),
    (", or with @", |_| holds(true)),
    (" (all)", |it| holds(it.removes()?[0] > 1.0 - 1e-9)),
    (" (#)", |it| it.removes()),
    ("No one cause was found, since no single change was shown to remove most of ", |it| {
        holds(it.case.json["cause"].is_null() || list(&it.case.json["sentences"]).iter().any(|said| said.to_string().contains("of lost time")))
    }),
    (" The nearest removes #: with @, ", |it| it.removes().filter(|share| share[0] <= 0.5)),
    (" Other parts of it go with @", |_| holds(true)),
    ("Several causes share ", |_| holds(true)),
    (" Parts of it go with @", |_| holds(true)),
    (" Together they remove all: ", |it| it.together().filter(|share| share[0] > 1.0 - 1e-9).and(holds(true))),
    (" Together they remove #: ", |it| it.together()),
    ("Ties decided the outcome. With @ the slowdown is gone", |it| holds(it.case.speedup(&it.case.plain) < 1.0 && it.case.speedup(&it.now) >= 1.0)),
    ("Ties decided the outcome. With @ the acceleration is gone", |it| holds([&it.case.plain, &it.now].map(|pair| it.case.label(it.case.speedup(pair)) == 1) == [true, false])),
    ("With other seeds and # of noise, the speedup over the same baseline is #, # and #: the anomaly stays in # of 3.", |it| {
        let speedups: Vec<f64> = it.case.with_noise(&it.now).into_iter().map(|run| it.case.speedup(&Pair { run, ..it.now.clone() })).collect();
        let kept = speedups.iter().filter(|&&speedup| it.case.label(speedup) == it.case.label(it.case.speedup(&it.now))).count();
        Some([&[it.now.spec.get("noise")?.parse::<f64>().ok()?.max(0.05)], &speedups[..], &[kept as f64]].concat())
    }),
    ("The reruns tried # of # change*", |it| {
        let count = |field: &str| list(&it.case.json[field]).iter().filter(|it| !it["set"].as_object().unwrap().is_empty()).count() as f64;
        let tried = count("counterfactuals") + count("reruns");
        Some(vec![tried, tried + count("untried")])
    }),
    (", @", |_| holds(true)),
    (" and @", |_| holds(true)),
    ("# to #", |it| it.owes(2)),
    ("#", |it| it.owes(1)),
    (" against ", |_| holds(true)),
    (" with it and ", |_| holds(true)),
    (" without.", |_| holds(true)),
    (": ", |_| holds(true)),
    (".", |_| holds(true)),
    (" ", |_| holds(true)),
];

impl Reading<'_> {
    fn together(&mut self) -> Option<Vec<f64>> {
        let set =
            list(&self.case.json["reruns"]).iter().rfind(|rerun| rerun["change"] == "together")?["set"].as_object()?;
        let words: Vec<_> = set.iter().map(|(key, value)| format!("'{key}={}'", value.as_str().unwrap())).collect();
        (self.now, self.claims_most) = (self.case.changed(&words.join(" ")), true);
        self.removes().filter(|_| self.named.len() > 1)
    }
}

/// Gives the clauses that the sentence is made of, or the one that is false.
pub fn verify(case: &Case, sentence: &str) -> Result<Vec<&'static str>, String> {
    let mut reading = Reading {
        case,
        now: case.plain.clone(),
        named: Vec::new(),
        owed: Vec::new(),
        claims_most: false,
        loss: 0,
        speedup: case.speedup(&case.plain),
    };
    let (mut rest, mut used) = (sentence, Vec::new());
    while !rest.is_empty() {
        let found = CLAUSES.iter().find_map(|(template, check)| Some((template, check, fit(template, rest)?)));
        let (template, check, (clause, after)) = found.ok_or_else(|| format!("nothing is known of `{rest}`"))?;
        if let Some(change) = clause.change {
            reading.now = case.changed(change);
            reading.named.push(change.to_owned());
        }
        let truth = check(&mut reading).ok_or_else(|| format!("`{template}` is false"))?;
        let agrees = |(&(said, half), truth): (&(f64, f64), &f64)| (said - truth).abs() <= half * (1.0 + 1e-6);
        if truth.len() != clause.figures.len() || !clause.figures.iter().zip(&truth).all(agrees) {
            return Err(format!("`{template}` should give {truth:?}"));
        }
        rest = after;
        used.push(*template);
    }
    Ok(used)
}
