//! From a name or a file to an instance.

mod collection;
mod contents;
mod format;
mod problems;
mod source;

pub use contents::{Contents, Loaded, evaluate, parse};
pub use format::Reading;
pub use problems::{Data, bundled_families, families, named_instance, named_instances, register};
pub use source::{Source, load, load_named, named, named_in};

pub use crate::solvers::{Format, NamedInstance, Published};
