//! Timing jobs against each other.
//!
//! Criterion and divan finish one job before they start the next, and a shared host changes its speed from second to
//! second. Here the jobs take turns, and each ratio is of two runs side by side.

use std::time::Instant;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
/// A name, and a job that says how many things it did.
pub type Job<'a> = (&'a str, &'a dyn Fn() -> Result<u64>);

/// Prints each job's median time for one `thing`, and how many times as fast as the first job it is.
pub fn compare(title: &str, thing: &str, rounds: usize, jobs: &[Job]) -> Result<()> {
    let time = |(_, job): &Job| {
        let start = Instant::now();
        job().map(|things| start.elapsed().as_secs_f64() * 1e9 / things as f64)
    };
    let times = (0..rounds).map(|_| jobs.iter().map(time).collect()).collect::<Result<Vec<Vec<f64>>>>()?;
    let quartiles = |of: &dyn Fn(&Vec<f64>) -> f64| {
        let mut sorted: Vec<f64> = times.iter().map(of).collect();
        sorted.sort_by(f64::total_cmp);
        [sorted[(rounds - 1) / 4], sorted[rounds / 2], sorted[rounds - 1 - (rounds - 1) / 4]]
    };
    println!("{title}");
    for (job, (name, _)) in jobs.iter().enumerate() {
        let ([_, each, _], [low, ratio, high]) =
            (quartiles(&|round| round[job]), quartiles(&|round| round[0] / round[job]));
        let (each, unit) = if each < 1e6 { (each, "ns") } else { (each / 1e6, "ms") };
        println!("  {name:<24}{each:>8.0} {unit} a {thing}{ratio:>8.2} × as fast (quartiles {low:.2} and {high:.2})");
    }
    Ok(())
}
