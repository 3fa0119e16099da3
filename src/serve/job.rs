//! One request's work: on a thread of its own, within the caps, and for as long as someone listens.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use tokio::sync::{Semaphore, mpsc};
use tokio::task::JoinHandle;

use super::caps::{Cap, Caps, MOST_JOBS};
use super::controls::ControlStates;
use super::event::{Event, Refusal};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::count;
use crate::run::Limit;

const TICK: Duration = Duration::from_millis(100);
/// How long a request waits for a place, which a cancelled job may be just about to leave.
const PATIENCE: Duration = Duration::from_secs(3);
/// What the server may grow by besides what its runs count: their set-up, charts and traces.
const SPARE_BYTES: u64 = 512 << 20;

#[derive(Clone)]
pub struct Jobs {
    caps: Caps,
    places: Arc<Semaphore>,
}

pub struct RequestJob {
    pub control: Control,
    /// How many runs the explanation has made after its account.
    pub reruns: AtomicUsize,
    /// Where the controls stand, for an error to tell.
    pub settings: OnceLock<ControlStates>,
    caps: Caps,
    reached: OnceLock<Cap>,
    events: mpsc::UnboundedSender<Event>,
}

impl Jobs {
    pub fn new(caps: Caps) -> Self {
        Self { caps, places: Arc::new(Semaphore::new(MOST_JOBS)) }
    }

    /// Counts a cancelled job too, until its thread has returned.
    pub fn running(&self) -> usize {
        MOST_JOBS - self.places.available_permits()
    }

    /// Starts `work`, and answers with its events. Dropping the answer cancels it.
    pub async fn start(
        &self,
        work: impl FnOnce(&RequestJob) -> Result<()> + Send + 'static,
    ) -> Result<Response, Refusal> {
        let Ok(Ok(place)) = tokio::time::timeout(PATIENCE, Arc::clone(&self.places).acquire_owned()).await else {
            let cause = format!("{MOST_JOBS} runs are under way, which is the most at once; wait, or close a tab");
            return Err(Refusal(StatusCode::TOO_MANY_REQUESTS, cause));
        };
        let (events, mut listener) = mpsc::unbounded_channel();
        let control = Control::default().with_host_memory(self.caps.memory.0);
        let job = Arc::new(RequestJob {
            control,
            reruns: AtomicUsize::new(0),
            settings: OnceLock::new(),
            caps: self.caps,
            reached: OnceLock::new(),
            events,
        });
        let worker = Arc::clone(&job);
        let thread = tokio::task::spawn_blocking(move || {
            let _held_to_the_end = place;
            work(&worker)
        });
        let jobs = self.clone();
        tokio::spawn(async move { job.watch(thread, &jobs).await });

        let line = |event: Event| serde_json::to_string(&event).map(|line| line + "\n");
        let lines = stream::poll_fn(move |context| listener.poll_recv(context)).map(line);
        // A browser that means to use a connection again may go on reading an answer that it has given up.
        // The last header keeps nginx from holding events back.
        let headers = [("content-type", "application/x-ndjson"), ("connection", "close"), ("x-accel-buffering", "no")];
        Ok((headers, Body::from_stream(lines)).into_response())
    }
}

impl RequestJob {
    pub fn send(&self, event: Event) {
        _ = self.events.send(event);
    }

    /// Takes note of what stopped a run. The cap on a run's memory stops only that run, and shows nowhere else.
    pub fn note(&self, limit: Option<Limit>) {
        if limit == Some(Limit::HostMemory) {
            _ = self.reached.set(Cap::Memory);
        }
    }

    /// Which cap was reached, in words.
    pub fn capped(&self) -> Option<String> {
        self.reached.get().map(|&cap| self.caps.reached(cap))
    }

    async fn watch(&self, mut thread: JoinHandle<Result<()>>, jobs: &Jobs) {
        let began = Instant::now();
        let resident_before = resident_bytes();
        let mut most_at_once = 1;
        let ended = loop {
            tokio::select! {
                ended = &mut thread => break ended,
                () = self.events.closed() => return self.control.cancel(),
                () = tokio::time::sleep(TICK) => {}
            }
            // Only the whole process's size shows what a request takes outside its runs.
            most_at_once = most_at_once.max(jobs.running() as u64);
            let most_growth = self.caps.memory.0.saturating_mul(most_at_once).saturating_add(SPARE_BYTES);
            let nodes = self.control.nodes_bounded();
            let time = began.elapsed();
            let checks = [
                (Cap::Nodes, nodes >= self.caps.nodes),
                (Cap::Time, time >= Duration::from_nanos(self.caps.time.0)),
                (Cap::Memory, resident_bytes().saturating_sub(resident_before) > most_growth),
            ];
            if let Some((cap, _)) = checks.into_iter().find(|&(_, is_reached)| is_reached) {
                _ = self.reached.set(cap);
                self.control.cancel();
            }
            self.send(Event::Progress {
                nodes: count(nodes),
                seconds: time.as_secs(),
                reruns: self.reruns.load(Relaxed),
            });
        };
        self.send(match ended.unwrap_or_else(|panic| Err(Error::Failed(panic.to_string()))) {
            Ok(()) => Event::Done { capped: self.capped() },
            Err(error) => Event::failure(error, self.settings.get().cloned()),
        });
    }
}

fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem as u64)
}
