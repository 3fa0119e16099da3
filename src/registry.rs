//! Your own `meiko` command: problems, orders and schemes that the whole program knows.
//!
//! `examples/own_command.rs` is a whole one. Its `main` is like this:
//!
//! ```no_run
//! # use meiko::registry::{Family, Registry};
//! # use meiko::search::DepthFirst;
//! # let knapsacks = Family::new("knapsack", "Knapsacks");
//! let registry = Registry::new().problem(knapsacks).order("stack", |_| DepthFirst::default());
//! # #[cfg(feature = "cli")]
//! registry.main();
//! ```
//!
//! A [`Family`] has a problem's [named instances](NamedInstance), the [`Reader`]s of its files, and its
//! [settings](crate::setting). Each instance's numbers implement [`InstanceData`].

use std::collections::BTreeSet;

use crate::catalog;
use crate::error::{Error, Result};
pub use crate::input::Document;
use crate::run::Parts;
use crate::scheme::{Program, Setup};
pub use crate::search::solver::AnyProblem;
use crate::search::{Order, OrderSetup};
pub use crate::solvers::{Evaluation, Evidence, Family, InstanceData, JobRoutes, NamedInstance, Names, Reader};

/// Parts to add to the bundled ones.
#[must_use]
pub struct Registry {
    families: Vec<Family>,
    parts: Parts,
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl Registry {
    /// None so far.
    pub fn new() -> Self {
        Self { families: Vec::new(), parts: Parts::clone(Parts::bundled()) }
    }

    /// Adds a problem.
    pub fn problem(mut self, family: Family) -> Self {
        self.parts.add_problem(&family.keys);
        self.families.push(family);
        self
    }

    /// Adds the strategies `lazy-NAME` and `eager-NAME`. `make` gives each processor's order.
    pub fn order<O: Order>(
        mut self,
        name: &'static str,
        make: impl Fn(&OrderSetup) -> O + Send + Sync + 'static,
    ) -> Self {
        self.parts.add_order(name, make);
        self
    }

    /// Adds the scheme `name`. `make` gives each processor's program.
    pub fn scheme<P: Program>(
        mut self,
        name: &'static str,
        make: impl Fn(&Setup) -> P + Send + Sync + 'static,
    ) -> Self {
        self.parts.add_scheme(name, make);
        self
    }

    /// From now on [`Instance::open`](crate::Instance::open), every new [`Spec`](crate::Spec) and every file that is read
    /// know these parts. A program can do this once.
    pub fn install(self) -> Result<()> {
        self.parts.check_all().map_err(crate::setting::InvalidSetting::into_error)?;
        let all = || catalog::bundled_families().iter().chain(&self.families);
        distinct("problem", all().map(|family| family.name))?;
        distinct("instance", all().flat_map(|family| &family.instances).map(|instance| instance.name))?;
        let formats = || all().flat_map(|family| &family.layouts).map(|layout| layout.format);
        if let Some(nameless) = formats().find(|format| format.names.is_empty()) {
            return Err(Error::input("format", format!("the layout of {} has no name", nameless.meaning)));
        }
        distinct("format", formats().flat_map(|format| format.names).copied())?;
        if !catalog::register(self.families) {
            return Err(Error::Failed("a program can install only one registry".to_owned()));
        }
        self.parts.install();
        Ok(())
    }

    /// [Installs](Self::install) the parts, and then does all that the `meiko` command does.
    #[cfg(feature = "cli")]
    pub fn main(self) -> std::process::ExitCode {
        let path = std::path::PathBuf::from(std::env::args_os().next().unwrap_or_default());
        crate::cli::main_with(self, path.file_stem().unwrap_or_default().to_string_lossy().into_owned())
    }
}

fn distinct<'a>(what: &str, mut names: impl Iterator<Item = &'a str>) -> Result<()> {
    let mut seen = BTreeSet::new();
    let repeated = names.find(|&name| !seen.insert(name));
    repeated.map_or(Ok(()), |name| Err(Error::input(what, format!("the name `{name}` is taken; give yours another"))))
}
