//! `meiko explain`, `meiko find-anomaly` and the pictures of trees.

mod account;
mod causes;
mod clauses;
mod find;
mod json;
mod oracle;
mod pictures;
mod planted;
mod sentences;
mod studies;
mod templates;
mod verdicts;
