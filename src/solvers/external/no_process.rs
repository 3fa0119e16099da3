//! Other systems than Unix have no way yet to make sure that a solver ends with this program.

use std::time::Duration;

use super::{Fault, IsCancelled};

pub enum Process {}

impl Process {
    pub fn start(_: &[std::ffi::OsString]) -> std::io::Result<Self> {
        Err(std::io::Error::other("solvers in other programs need Linux, macOS or another Unix"))
    }

    pub fn exchange(&mut self, _: &[u8], _: Option<Duration>, _: IsCancelled<'_>) -> Result<&[u8], Fault> {
        match *self {}
    }

    pub fn end(self) -> String {
        match self {}
    }
}
