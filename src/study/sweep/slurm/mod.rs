//! Running a sweep's shards as a Slurm job array.

pub mod array;
pub mod queue;
mod sbatch;
mod submission;

pub use array::{Array, ArrayRequest, refuse_clashes};
pub use queue::{SlurmJob, array_limit, clusters_in};
pub use sbatch::Ending;
pub use submission::{Submission, read_runs};
