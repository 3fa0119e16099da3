//! The feasibility check, which shares nothing with the solver but the instance.

use super::ShopInstance;
use crate::problem::Cost;

/// The makespan of a schedule, or the first rule that it breaks. Steps are counted from 1.
pub fn makespan(instance: &ShopInstance, starts: &[Vec<Cost>]) -> Result<Cost, String> {
    if starts.len() != instance.jobs.len() {
        return Err(format!("the schedule has {} jobs and the instance {}", starts.len(), instance.jobs.len()));
    }
    let mut bookings = Vec::new();
    for (job, (steps, starts)) in instance.jobs.iter().zip(starts).enumerate() {
        let name = || instance.job_name(job);
        if starts.len() != steps.len() {
            return Err(format!("{} has {} start times for {} operations", name(), starts.len(), steps.len()));
        }
        let mut ready = 0;
        for (step, (operation, &start)) in (1..).zip(steps.iter().zip(starts)) {
            if start < ready {
                return Err(format!("step {step} of {} starts at {start}, but cannot before {ready}", name()));
            }
            ready =
                start.checked_add(operation.duration).ok_or_else(|| format!("{} ends too late to count", name()))?;
            bookings.push((operation.machine, start, ready, job));
        }
    }
    bookings.sort_unstable();
    for (&(machine, _, end, job), &(next_machine, start, _, next_job)) in bookings.iter().zip(bookings.iter().skip(1)) {
        if machine == next_machine && start < end {
            let (job, next_job, machine) =
                (instance.job_name(job), instance.job_name(next_job), instance.machine_name(machine));
            return Err(format!("{next_job} starts on {machine} at {start}, which {job} holds until {end}"));
        }
    }
    Ok(bookings.iter().map(|&(_, _, end, _)| end).max().unwrap_or(0))
}
