//! Work side by side on this computer's cores.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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
    let threads = jobs.clamp(1, count.max(1));
    let next = AtomicUsize::new(0);
    let claim = || Some(next.fetch_add(1, Relaxed)).filter(|&job| job < count && !control.is_cancelled());
    let attempt = |job: usize| {
        let share = control.shared_by(threads);
        let result = work(job, &share);
        (job, Some(result).filter(|_| !share.was_cramped()))
    };
    let mut cramped = Vec::new();
    std::thread::scope(|scope| {
        let (sender, results) = crossbeam_channel::bounded(64);
        for _ in 0..threads {
            let sender = sender.clone();
            let worker = move || _ = std::iter::from_fn(claim).try_for_each(|job| sender.send(attempt(job)));
            let started = std::thread::Builder::new().spawn_scoped(scope, worker);
            started.map_err(|cause| Error::Failed(format!("a thread could not start: {cause}")))?;
        }
        drop(sender);
        for (job, result) in results {
            match result {
                Some(result) => done(job, result),
                None => cramped.push(job),
            }
        }
        Ok(())
    })?;
    cramped.sort_unstable();
    for job in cramped.into_iter().take_while(|_| !control.is_cancelled()) {
        done(job, work(job, control));
    }
    Ok(())
}

/// Gives `work` of each of `0..count` in order, for work too small to hand out singly. Up to `jobs` threads work a
/// batch ahead of the reader.
pub fn in_order<T: Send>(count: usize, jobs: usize, work: impl Fn(usize) -> T + Sync) -> impl Iterator<Item = T> {
    const SHARE: usize = 1024;
    let batch = SHARE * jobs.clamp(1, all_cores());
    (0..count).step_by(batch).flat_map(move |first| {
        let share = |start: usize| (start..count.min(start + SHARE)).map(&work).collect::<Vec<_>>();
        std::thread::scope(|scope| {
            let spawn = |start: usize| (start, std::thread::Builder::new().spawn_scoped(scope, move || share(start)));
            let others: Vec<_> = (first..count.min(first + batch)).step_by(SHARE).skip(1).map(spawn).collect();
            let mut results = share(first);
            for (start, thread) in others {
                results.extend(match thread {
                    Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                    Err(_) => share(start),
                });
            }
            results
        })
    })
}
