//! A pinned run's timeline below the present run's, on one time axis.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use super::event::Event;
use super::job::RequestJob;
use super::picture::Picture;
use super::request::Request;
use crate::chart::Chart;
use crate::error::{Error, Result};
use crate::report::explain::charts;
use crate::study::explain::Run;

const MOST_RECORDED: usize = 16;

/// The runs last recorded, so that a pinned one is not made again at each move of a slider.
#[derive(Default)]
pub struct Recorded(Mutex<VecDeque<(String, Arc<Run>)>>);

impl Recorded {
    pub fn keep(&self, key: String, run: Arc<Run>) {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.retain(|(other, _)| *other != key);
        kept.push_front((key, run));
        kept.truncate(MOST_RECORDED);
    }

    fn find(&self, key: &str) -> Option<Arc<Run>> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.iter().find(|(other, _)| other == key).map(|(_, run)| Arc::clone(run))
    }
}

/// `request` is the pinned run. It may be from before this server was started, and is then made again.
pub fn timelines(request: &Request, job: &RequestJob, recorded: &Recorded) -> Result<()> {
    let present = request.view.below.as_ref().and_then(|key| recorded.find(key));
    let present = present.ok_or_else(|| Error::input("below", "the server no longer holds that run; run it again"))?;
    let pinned = match recorded.find(&request.key()) {
        Some(run) => run,
        None => Arc::new(request.explainer(&job.control).account()?.run),
    };
    job.note(pinned.outcome.limit);
    if pinned.outcome.repeatable() {
        let chart = charts::timelines(&[("", &present), ("pin ", &pinned)]).title("This run above the pinned one");
        recorded.keep(request.key(), pinned);
        job.send(Event::Timelines(Picture::from(&Chart::from(chart))));
    }
    Ok(())
}
