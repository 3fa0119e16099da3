//! What the unit tests reach, by the module that it belongs to.

pub use crate::{
    output::Outputs, output::draft::cannot_sync, output::draft::sync, output::write, scheme::ring::reports::gifts,
    serve::controls::settings,
};

pub mod chart {
    pub use crate::chart::{
        Axis, Bars, Chart, Colour, HeatMap, Mark, PictureFormat, Plot, Series, Timeline, Track, TreeNode, Trees, Value,
        fonts, icicle::Icicle, node_link::NodeLink, node_link::RADIUS, png, style::Style, text::Type,
    };
}

pub mod cli {
    pub use crate::cli::{forecast::remaining, resources::least_limit};
}

pub mod format {
    pub use crate::format::{
        Unit, count, figure::AxisScale, figure::FigureOptions, fixed, rough_count, rough_time, significant,
    };
}

pub mod input {
    pub use crate::input::{
        CsvRow, Document, Field, Line, Name, Part, Sheet, Value, cells::Cells, cells::numbers, cells::trim, decode,
        is_ron, literal::Literal, parse_csv, parse_ron, prose::facts, ron_keys,
    };
}

pub mod names {
    pub use crate::names::{quoted, unknown};
}

pub mod report {
    pub use crate::report::{
        csv::Csv, csv::FORMULA_STARTS, document::Cell, document::Report, document::Table, document::Text,
        document::Tone, sweep::document::document as sweep_document, trace::MOST_BYTES, trace::Trace,
    };
}

pub mod run {
    pub use crate::run::{Estimate, RunName, all_cores, in_order};
}

pub mod search {
    pub use crate::search::{
        host::HostState, pool::Pool, pool::PoolEntry, probe::MOST_COUNTED, probe::Probe, tally::Found, tally::Tally,
    };
}

pub mod setting {
    pub use crate::setting::{declaration::Role, model::MODEL_VERSION};
}

pub mod sim {
    pub use crate::sim::{agenda::Agenda, radix_queue::RadixQueue};
}

pub mod solvers {
    pub use crate::solvers::{
        Instructions, jobshop::JobShop, jobshop::Operation, jobshop::ShopInstance, jobshop::bottleneck::starts_within,
        jobshop::one_machine::Sequence, jobshop::one_machine::Task, jobshop::one_machine::critical_path,
        jobshop::one_machine::solve, jobshop::shop::Shop, jobshop::verify, qap::Qap, qap::QapInstance,
        qap::anneal::anneal, qap::kernel, qap::kernel::Workspace, qap::mirrors::Symmetries,
        qap::mirrors::WithoutMirrors, qap::node::Node, qap::orbits::Automorphisms, tree::ProblemUser,
        tree::instance::Tree, tree::reader::read, tree::uts::digests,
    };
}

pub mod study {
    pub use crate::study::{
        calibrate::Aim, calibrate::Measurements, calibrate::Standing, calibrate::fit::Fit, calibrate::fit::TimedRow,
        calibrate::fit::fit, calibrate::host::job::PREDICTED, calibrate::host::job::TIMED,
        calibrate::host::job::TimedSearch, calibrate::host::survey::speeds, calibrate::least_squares::dot,
        calibrate::least_squares::mix, calibrate::least_squares::solve, calibrate::least_squares::unit,
        ensemble::Ensemble, ensemble::Range, ensemble::median, ensemble::percentile, explain::bins::Bins,
        explain::candidates::values, explain::effort::Effort, explain::incumbents::Find,
        explain::incumbents::IncumbentHistory, explain::incumbents::News, list::List, outside::stealing, outside::uts,
        replay::Figures, replay::PaperRun, replay::Quantity, replay::findings::CLAIMS, replay::findings::PaperTables,
        replay::paper_runs, replay::scores, sweep::plan::SweepPlan, sweep::runs::SweepRuns, sweep::slurm::SlurmJob,
        sweep::slurm::array::log_pattern, sweep::slurm::clusters_in, sweep::slurm::queue::limit_in,
        sweep::store::Measures, sweep::store::Store, sweep::store::Stored,
    };
}

pub mod units {
    pub use crate::units::{Duration, Instant, Price, Rate, parse_count};
}
