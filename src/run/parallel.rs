//! Work side by side on this computer's cores.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::ScopedJoinHandle;

use super::threads::Threads;
use crate::control::Control;
use crate::error::{Error, Result};

/// How many threads can run at once. Slurm does not always confine a job to the CPUs that it was given.
pub fn all_cores() -> usize {
    let granted = |name| std::env::var(name).ok()?.parse::<NonZero<usize>>().ok();
    let granted = granted("SLURM_CPUS_PER_TASK").or_else(|| granted("SLURM_CPUS_ON_NODE"));
    std::thread::available_parallelism().into_iter().chain(granted).min().map_or(1, NonZero::get)
}

/// Does `work` for each of `0..count` on up to `jobs` threads, starting them in order, and hands each result to `done`
/// on this thread as it comes. No job starts after `control` is cancelled.
///
/// Each job gets a control with its share of the memory cap. One that outgrows its share is done again at the end, alone,
/// so that no result depends on the number of jobs.
pub fn side_by_side<T: Send>(
    count: usize,
    jobs: usize,
    control: &Control,
    work: impl Fn(usize, &Control) -> T + Sync,
    mut done: impl FnMut(usize, T),
) -> Result<()> {
    let granted = Threads::up_to(jobs.clamp(1, count.max(1)));
    let threads = granted.count();
    let next = AtomicUsize::new(0);
    let claim = || Some(next.fetch_add(1, Relaxed)).filter(|&job| job < count && !control.is_cancelled());
    let attempt = |job: usize| {
        let share = control.shared_by(threads);
        let result = work(job, &share);
        (job, Some(result).filter(|_| !share.was_cramped()))
    };
    let mut alone: Vec<usize> = if threads == 0 { (0..count).collect() } else { Vec::new() };
    std::thread::scope(|scope| {
        let (sender, results) = crossbeam_channel::bounded(64);
        let mut workers = Vec::new();
        for _ in 0..threads {
            let sender = sender.clone();
            let worker = move || _ = std::iter::from_fn(claim).try_for_each(|job| sender.send(attempt(job)));
            let started = std::thread::Builder::new().spawn_scoped(scope, worker);
            workers.push(started.map_err(|cause| Error::Failed(format!("a thread could not start: {cause}")))?);
        }
        drop(sender);
        for (job, result) in results {
            match result {
                Some(result) => done(job, result),
                None => alone.push(job),
            }
        }
        // A scope does not wait until its threads are gone, and only then is their room free for others.
        workers.into_iter().for_each(joined);
        Ok(())
    })?;
    drop(granted);
    alone.sort_unstable();
    for job in alone.into_iter().take_while(|_| !control.is_cancelled()) {
        done(job, work(job, control));
    }
    Ok(())
}

/// Gives `work` of each of `0..count` in order, for work too small to hand out singly. Up to `jobs` threads work a
/// batch ahead of the reader.
pub fn in_order<T: Send>(count: usize, jobs: usize, work: impl Fn(usize) -> T + Sync) -> impl Iterator<Item = T> {
    const SHARE: usize = 1024;
    let helpers = Threads::up_to(jobs.clamp(1, all_cores()) - 1);
    let batch = SHARE * (helpers.count() + 1);
    (0..count).step_by(batch).flat_map(move |first| {
        let share = |start: usize| (start..count.min(start + SHARE)).map(&work).collect::<Vec<_>>();
        std::thread::scope(|scope| {
            let spawn = |start: usize| (start, std::thread::Builder::new().spawn_scoped(scope, move || share(start)));
            let others: Vec<_> = (first..count).step_by(SHARE).skip(1).take(helpers.count()).map(spawn).collect();
            let mut results = share(first);
            for (start, thread) in others {
                results.extend(match thread {
                    Ok(thread) => joined(thread),
                    Err(_) => share(start),
                });
            }
            results
        })
    })
}

/// Does `work`, while up to `most` threads `consume` what it hands over. There is no queue: it waits for a free thread,
/// and if there is room for none it consumes the item itself.
pub fn handing_over<Item: Send, T>(
    most: usize,
    consume: impl Fn(Item) + Sync,
    work: impl FnOnce(&(dyn Fn(Item) + Sync)) -> T,
) -> T {
    /// The other parts of the room for threads are left to `work`.
    const PARTS: u64 = 3;
    let consumers = Threads::share(most, PARTS);
    std::thread::scope(|scope| {
        let (sender, items) = crossbeam_channel::bounded(0);
        for items in std::iter::repeat_n(items, consumers.count()) {
            _ = std::thread::Builder::new().spawn_scoped(scope, || items.into_iter().for_each(&consume));
        }
        work(&|item| sender.send(item).unwrap_or_else(|unsent| consume(unsent.into_inner())))
    })
}

fn joined<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
