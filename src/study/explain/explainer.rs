//! Making an explanation: the two runs, and then the reruns.

use std::cell::Cell;
use std::path::Path;
use std::sync::Mutex;

use super::account::{Factors, Run, baseline_of};
use super::bands::Bands;
use super::budget::Budget;
use super::evidence::RerunEvidence;
use super::exclusive::Exclusive;
use super::explanation::Explanation;
use super::inquiry::Inquiry;
use super::observer::{AccountObserver, ExtraObserver, Several};
use super::reruns::Reruns;
use crate::control::Control;
use crate::error::Result;
use crate::run::{Batch, Instance, Outcome, RunName, Spec, Status, all_cores, run_observed, side_by_side};
use crate::study::ensemble::{Ensemble, FEWEST_TO_COMPARE};

/// Explains the speedup of `spec` over the same run on one processor.
pub fn explain(instance: &Instance, spec: &Spec) -> Result<Explanation> {
    Explainer::new(instance, spec).explain()
}

/// How far the reruns are.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The runs made so far.
    pub runs: usize,
    /// An estimate, which rises from 0 to at most 1.
    pub share: f64,
}

/// [`explain`] with choices. Only `against`, `budget` and the ensemble change the result.
#[must_use]
pub struct Explainer<'a> {
    instance: Instance,
    spec: Spec,
    against: usize,
    budget: Budget,
    draws: usize,
    /// With the name of its file. `None` for the bundled one.
    ensemble: Option<(Ensemble, String)>,
    jobs: usize,
    control: Control,
    progress: Box<dyn Fn(Progress) + 'a>,
    source: Option<Vec<String>>,
}

impl<'a> Explainer<'a> {
    /// Compares with one processor, within the default budget, on all cores.
    pub fn new(instance: &Instance, spec: &Spec) -> Self {
        Self {
            instance: instance.clone(),
            spec: spec.clone().with_settings_of(instance),
            against: 1,
            budget: Budget::default(),
            draws: 0,
            ensemble: None,
            jobs: all_cores(),
            control: Control::default(),
            progress: Box::new(drop),
            source: None,
        }
    }

    /// Compares with this many processors, from 1 to the run's own number.
    pub fn against(self, processors: usize) -> Self {
        Self { against: processors, ..self }
    }

    /// Limits the reruns. The most promising go first.
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Makes the two runs and the leading remedies again in this many draws of what is uncertain, whatever the budget.
    /// That gives the speedup a [band](Explanation::band).
    pub fn ensemble(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    /// Takes those draws from this file, in place of the bundled ensemble.
    pub fn ensemble_file(self, path: impl AsRef<Path>) -> Result<Self> {
        let ensemble = Ensemble::open(path.as_ref())?;
        Ok(Self { ensemble: Some((ensemble, path.as_ref().display().to_string())), ..self })
    }

    /// Makes at most this many runs at once.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Lets another thread cancel the runs, and caps the memory that they take together. A cancelled explanation
    /// holds what was done.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Calls `report` after each rerun, on the thread that asked for the explanation.
    pub fn progress(self, report: impl Fn(Progress) + 'a) -> Self {
        Self { progress: Box::new(report), ..self }
    }

    /// The words that name the instance on a command line, for the remedies' commands.
    pub(crate) fn source(self, words: Vec<String>) -> Self {
        Self { source: Some(words), ..self }
    }

    /// The [`account`](Self::account), the reruns, and then any draws.
    pub fn explain(&self) -> Result<Explanation> {
        let mut explanation = self.account()?;
        self.rerun(&mut explanation)?;
        self.draw(&mut explanation, |_, _| {}).map(|()| explanation)
    }

    /// The two runs and where their time went, to show while the reruns go on.
    pub fn account(&self) -> Result<Explanation> {
        self.account_observed(None)
    }

    /// The two runs go side by side, and `extra` sees the one that is explained.
    pub(crate) fn account_observed(&self, extra: Option<ExtraObserver<'_>>) -> Result<Explanation> {
        let Self { instance, spec, control, .. } = self;
        spec.validate()?;
        if let Some((ensemble, _)) = self.ensemble.as_ref().filter(|_| self.draws > 0) {
            ensemble.check_for_bands(self.draws)?;
        }
        let specs = [spec, &baseline_of(spec, self.against)?];
        // What `extra` has seen cannot be taken back, so its run gets the whole cap on memory at once.
        let jobs = if extra.is_some() { 1 } else { self.jobs };
        let extra = Mutex::new(extra);
        let record = |job: usize, control: &Control| -> Result<(Outcome, AccountObserver)> {
            let mut own = AccountObserver::new(specs[job]);
            let outcome = match extra.lock().ok().filter(|_| job == 0).and_then(|mut extra| extra.take()) {
                Some(extra) => run_observed(instance, specs[job], control, Some(&mut Several(vec![&mut own, extra]))),
                None => run_observed(instance, specs[job], control, Some(&mut own)),
            };
            Ok((outcome?, own))
        };
        let mut done = [None, None];
        side_by_side(2, jobs, control, record, |job, result| done[job] = Some(result))?;
        // A run that was cancelled before it began still has an outcome to give, and gives it at once.
        let [ours, theirs] = [0, 1].map(|job| done[job].take().unwrap_or_else(|| record(job, control)));
        let ours = ours?;
        let theirs = theirs?;

        // A run that ended within a gap may never have met the optimum that the other proved.
        let is_exact = [&ours.0, &theirs.0].iter().all(|outcome| outcome.status != Status::WithinGap);
        let finished = [&ours.0, &theirs.0].into_iter().find(|outcome| is_exact && outcome.status.is_finished());
        let proof = finished.map(|outcome| outcome.best_value.or(outcome.starting_value));
        let only_ours = Exclusive::of(&ours.1.tree, &theirs.1.tree);
        let only_theirs = Exclusive::of(&theirs.1.tree, &ours.1.tree);
        let run = Run::new(ours.0, ours.1, proof, only_ours);
        let baseline = Run::new(theirs.0, theirs.1, proof, only_theirs);
        Ok(Explanation {
            factors: Factors::of(&run.gist, &baseline.gist, spec),
            cause: None,
            optimum: proof.flatten(),
            remedies: Vec::new(),
            reruns: None,
            bands: None,
            run,
            baseline,
            source: self.source.clone(),
            instance: instance.clone(),
            spec: spec.clone(),
        })
    }

    /// Completes an [`account`](Self::account) with its reruns, cause and remedies.
    pub fn rerun(&self, explanation: &mut Explanation) -> Result<()> {
        let Explanation { run, baseline, .. } = &*explanation;
        if !explanation.can_be_varied() && !explanation.ran_out_of_memory() {
            return Ok(());
        }
        let steps_allowed = self.budget.steps(&run.gist, &baseline.gist);
        let expected = Cell::new(0);
        let done = Cell::new((0, 0));
        let on_run = |steps: u64| {
            done.update(|(runs, spent)| (runs + 1, spent + steps));
            let (runs, spent) = done.get();
            let of_budget = steps_allowed.map_or(0.0, |allowed| spent as f64 / allowed as f64);
            (self.progress)(Progress {
                runs,
                share: of_budget.max(runs as f64 / expected.get().max(1) as f64).min(1.0),
            });
        };
        let Self { jobs, ref control, budget, .. } = *self;
        let reruns = Reruns { budget, steps_allowed, ..Reruns::default() };
        let inquiry = Inquiry::new(explanation, Batch::new(jobs, control), &on_run, reruns)?;
        expected.set(inquiry.runs());
        let reruns = inquiry.conduct()?;

        let evidence = RerunEvidence { explanation, reruns: &reruns };
        let cause = evidence.verdict().and_then(|verdict| verdict.cause());
        let remedies = evidence.remedies().into_iter().map(|rerun| evidence.remedy(rerun)).collect::<Result<_>>()?;
        explanation.cause = cause;
        explanation.remedies = remedies;
        explanation.reruns = Some(reruns);
        Ok(())
    }

    /// Adds the bands of any [`ensemble`](Self::ensemble), after the reruns. `progress` is told how many runs of the
    /// band at hand are done, and how many it has.
    pub fn draw(&self, explanation: &mut Explanation, mut progress: impl FnMut(usize, usize)) -> Result<()> {
        let Self { ref instance, ref spec, ref control, draws, jobs, against, .. } = *self;
        if draws == 0 {
            return Ok(());
        }
        let (ensemble, file) = self.ensemble.clone().unzip();
        let made = [(spec.clone(), &explanation.run), (baseline_of(spec, against)?, &explanation.baseline)];
        let mut batch = Batch::new(jobs, control);
        for (spec, run) in made {
            batch.insert(RunName::of(instance, &spec), (&run.outcome).into());
        }
        let ensemble = ensemble.unwrap_or_else(Ensemble::bundled);
        let mut band = |spec: &Spec| ensemble.band(draws, instance, spec, against, &mut batch, &mut progress);
        let mut bands = Bands { draws, file, own: band(spec)?, remedies: Vec::new() };
        let leading =
            RerunEvidence::of(explanation).filter(|_| draws >= FEWEST_TO_COMPARE).map(RerunEvidence::leading_remedies);
        for change in leading.into_iter().flatten().map(|rerun| &rerun.change) {
            bands.remedies.push((change.clone(), band(&change.apply(spec)?)?));
        }
        explanation.bands = Some(bands);
        for at in 0..explanation.remedies.len() {
            let lengths = explanation.drawn_lengths(&explanation.remedies[at].set);
            explanation.remedies[at].within_luck = lengths.map(|[with, without]| !with.is_below(without));
        }
        Ok(())
    }
}
