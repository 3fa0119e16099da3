//! The `--gantt` option of `run` and `solve`.

use std::path::PathBuf;

use super::figures::{FigureArguments, Picture};
use crate::error::{Error, Result};
use crate::format::figure::FigureOptions;
use crate::output::Outputs;
use crate::report::gantt;
use crate::run::Instance;
use crate::solvers::JobRoutes;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("picture").multiple(true))]
#[command(group = clap::ArgGroup::new("looks").args(FigureArguments::IDS).multiple(true).requires("picture"))]
pub struct GanttOption {
    /// Draw a scheduling problem's best schedule, as FILE.svg, FILE.png or FILE.pdf
    #[arg(long, value_name = "FILE", group = "picture")]
    gantt: Option<PathBuf>,
    // They are for every picture of the command, and need one.
    #[command(flatten)]
    pub figures: FigureArguments,
}

/// A chart that was asked for, and can be drawn once there is a schedule.
pub struct Gantt<'a> {
    pub picture: Picture<'a>,
    instance: &'a Instance,
    shop: JobRoutes,
}

impl GanttOption {
    /// Fails before the run if the instance has no schedule to draw.
    pub fn prepare<'a>(&'a self, instance: &'a Instance) -> Result<Option<Gantt<'a>>> {
        match (&self.gantt, instance.jobs()) {
            (None, _) => Ok(None),
            (Some(path), Some(shop)) => Ok(Some(Gantt { picture: Picture::at(path)?, instance, shop })),
            (Some(_), None) => Err(Error::input("--gantt", format!("{} has no schedule to draw", instance.name()))),
        }
    }
}

impl Gantt<'_> {
    pub fn add_to(
        &self,
        outputs: &mut Outputs,
        solution: Option<&serde_json::Value>,
        options: &FigureOptions,
    ) -> Result<()> {
        let Some(starts) = solution.and_then(|json| self.instance.start_times(json)) else {
            super::terminal::note("no schedule was found, so no Gantt chart is drawn");
            return Ok(());
        };
        self.picture.add_to(outputs, &gantt::chart(self.instance.name(), &self.shop, &starts), options)
    }
}
