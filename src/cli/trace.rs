//! The `--trace` option of `run` and `explain`.

use std::fs::File;
use std::io::Seek;
use std::path::{Path, PathBuf};

use super::terminal::note;
use crate::chart::PictureFormat;
use crate::error::{Error, Result};
use crate::format::Unit;
use crate::output::{self, Outputs};
use crate::report::trace::{MOST_BYTES, Trace};
use crate::run::{Outcome, Spec};
use crate::study::explain::ExtraObserver;

#[derive(clap::Args)]
pub struct TraceOption {
    /// Write the run's events, up to 128 MiB of them, as a Chrome trace that Perfetto opens
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

/// The trace that was asked for, if any.
pub struct TraceFile<'a>(Option<Recording<'a>>);

struct Recording<'a> {
    path: &'a Path,
    trace: Trace<File>,
    /// What the trace is writing to.
    scratch: File,
}

impl TraceOption {
    pub fn path(&self) -> Result<Option<PathBuf>> {
        match &self.trace {
            Some(path) if path.extension().is_some() && PictureFormat::of(path).is_ok() => {
                Err(Error::input(path.display(), "a trace is no picture; write .json"))
            }
            path => Ok(path.clone()),
        }
    }

    pub fn open(&self, spec: &Spec) -> Result<TraceFile<'_>> {
        let Some(path) = self.trace.as_deref() else { return Ok(TraceFile(None)) };
        let scratch = output::scratch_for(path)?;
        let trace = Trace::new(scratch.try_clone().map_err(|cause| Error::io(path, cause))?, spec, MOST_BYTES);
        Ok(TraceFile(Some(Recording { path, trace, scratch })))
    }
}

impl TraceFile<'_> {
    pub fn observer(&mut self) -> Option<ExtraObserver<'_>> {
        self.0.as_mut().map(|recording| &mut recording.trace as ExtraObserver<'_>)
    }

    pub fn add_to(self, outputs: &mut Outputs, outcome: &Outcome) -> Result<()> {
        let Some(Recording { path, trace, mut scratch }) = self.0 else { return Ok(()) };
        let cut = trace.finish(outcome).map_err(|cause| Error::io(path, cause))?;
        scratch.rewind().map_err(|cause| Error::io(path, cause))?;
        outputs.add_from(path, scratch)?;
        if let Some(cut) = cut {
            let [cut, end] = [cut.seconds(), outcome.simulated_seconds].map(|time| Unit::Seconds.show(time));
            let cap = Unit::Bytes.show_round(MOST_BYTES as f64);
            note(format_args!(
                "{}: the trace reached its cap of {cap}, and holds the first {cut} of {end}",
                path.display()
            ));
        }
        Ok(())
    }
}
