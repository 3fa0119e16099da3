//! What a message between two threads takes, on the channels that `solve` uses.

use std::hint::black_box;
use std::sync::Barrier;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::timing::busy_seconds;
use crate::error::{Error, Result};
use crate::scheme::Message;
use crate::study::ensemble::median;

const EXCHANGES: usize = 20_000;
const WAKINGS: usize = 30;
/// Long enough for a waiting thread to stop spinning and fall asleep.
const PAUSE: Duration = Duration::from_micros(200);

/// Each end's own seconds for a message, while two threads write to each other and read what has come.
pub(super) fn overhead() -> Result<f64> {
    let (done, seconds) = busy_seconds(2, || {
        on_two_threads(|from, outbox, inbox| {
            for signal in 0..EXCHANGES {
                _ = outbox.send(Message { from, signal, nodes: None, incumbent: None });
                while !inbox.is_empty() {
                    black_box(inbox.try_recv().ok());
                }
            }
        })
    });
    done.map(|_| seconds / (2 * EXCHANGES) as f64)
}

/// The seconds from sending a message until a thread that was waiting has it. Only then does latency hold anyone up.
pub(super) fn waking() -> Result<f64> {
    let delays = on_two_threads(|thread, outbox: &Sender<Instant>, inbox| {
        let turn = |_| {
            if thread == 1 {
                _ = outbox.send(Instant::now());
                return inbox.recv().ok().map(|sent| sent.elapsed().as_secs_f64());
            }
            // The other thread says when it begins to wait, so that no message queues behind an earlier one.
            let began = inbox.recv().ok()?;
            while began.elapsed() < PAUSE {
                std::hint::spin_loop();
            }
            _ = outbox.send(Instant::now());
            None
        };
        Vec::from_iter((0..WAKINGS).filter_map(turn))
    })?;
    Ok(median(delays.into_iter().flatten()))
}

/// Runs `work` here and on one more thread, each with its number, the other's address and its own inbox.
fn on_two_threads<M: Send, T: Send>(work: impl Fn(usize, &Sender<M>, &Receiver<M>) -> T + Sync) -> Result<[T; 2]> {
    let channels = [unbounded(), unbounded()];
    let start = Barrier::new(2);
    let work = |thread: usize| {
        start.wait();
        work(thread, &channels[1 - thread].0, &channels[thread].1)
    };
    std::thread::scope(|scope| {
        let other = std::thread::Builder::new().spawn_scoped(scope, || work(1));
        let other = other.map_err(|cause| Error::Failed(format!("a thread could not start: {cause}")))?;
        Ok([work(0), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))])
    })
}
