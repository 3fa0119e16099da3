//! `report.ron`: a document with its charts undrawn, below a line that gives the format's version and a checksum.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use crate::atomic;
use crate::error::{Error, Result};
use crate::format::hex;

const FILE: &str = "report.ron";
const VERSION: &str = "// meiko report 1";

fn first_line(body: &str) -> String {
    format!("{VERSION} {}", hex(&Sha256::digest(body)[..8]))
}

pub(super) fn write(folder: &Path, contents: &impl Serialize) -> Result<()> {
    let body = ron::to_string(contents).map_err(|cause| Error::Failed(format!("{FILE} could not be made: {cause}")))?;
    atomic::write(&folder.join(FILE), format!("{}\n{body}\n", first_line(&body)))
}

/// What `build` makes of the contents.
pub(super) fn read<T: DeserializeOwned, D>(folder: &Path, build: impl FnOnce(T) -> Option<D>) -> Result<D> {
    let path = folder.join(FILE);
    let refused = |cause: &str| Error::input(path.display(), format!("{cause}; run the command without --redraw"));
    let text = std::fs::read_to_string(&path).map_err(|cause| refused(&cause.to_string()))?;
    let (first, body) = text.split_once('\n').map_or(("", ""), |(first, body)| (first.trim_end(), body.trim_end()));
    if first.rsplit_once(' ').is_none_or(|(version, _)| version != VERSION) {
        return Err(refused("it is not a report that this version of meiko can read"));
    }
    let contents = (first == first_line(body)).then(|| ron::from_str(body).ok()).flatten();
    contents.and_then(build).ok_or_else(|| refused("it was changed or damaged"))
}
