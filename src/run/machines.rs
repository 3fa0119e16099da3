//! The machines that are compiled in, and finding a machine by its name or its file.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::parts::Parts;
use crate::error::{Error, Result};
use crate::input;
use crate::machine::MachineFile;
use crate::names::unknown;
use crate::setting::Values;

/// The first is the MEIKO. Every other machine file says how it differs from that one.
const BUNDLED: [&str; 7] = [
    include_str!("../../machine-configs/meiko-cs1.ron"),
    include_str!("../../machine-configs/ideal.ron"),
    include_str!("../../machine-configs/paragon.ron"),
    include_str!("../../machine-configs/infiniband.ron"),
    include_str!("../../machine-configs/slow-ring.ron"),
    include_str!("../../machine-configs/cluster.ron"),
    include_str!("../../machine-configs/ito-a.ron"),
];

pub fn bundled_machines() -> &'static [Arc<MachineFile>] {
    static ALL: LazyLock<Vec<Arc<MachineFile>>> = LazyLock::new(|| {
        let mut all: Vec<Arc<MachineFile>> = Vec::new();
        for text in BUNDLED {
            let base = all.first().map_or_else(|| Values::new(Parts::bundled().keys()), |meiko| meiko.values.clone());
            let machine = blank("bundled", base).read("bundled", text).expect("the bundled machines are tested");
            all.push(Arc::new(MachineFile { source: machine.name.clone(), ..machine }));
        }
        all
    });
    &ALL
}

pub fn default_machine() -> &'static Arc<MachineFile> {
    &bundled_machines()[0]
}

/// A bundled machine, whatever files lie in the working folder.
pub fn bundled_machine(name: &str) -> Result<Arc<MachineFile>> {
    let names = bundled_machines().iter().map(|machine| machine.name.as_str());
    let machine = bundled_machines().iter().find(|machine| machine.name == name).cloned();
    machine.ok_or_else(|| Error::input("machine", unknown("machine", name, names)))
}

/// The machine that `source` names, if that needs no file. A file's name would be relative to `folder`.
pub fn named_machine(folder: &Path, source: &str) -> Result<Option<Arc<MachineFile>>> {
    let Ok(machine) = bundled_machine(source) else { return Ok(None) };
    let is_same = |local: MachineFile| local.settings().all(|(key, value)| machine.values.text_of(key) == value);
    input::refuse_namesake(folder, source, "machine", |text| {
        input::is_ron(text) && !parse_machine(source, text).is_ok_and(is_same)
    })?;
    Ok(Some(machine))
}

/// A bundled machine, or else a machine file.
pub fn open_machine(source: &str) -> Result<Arc<MachineFile>> {
    if let Some(machine) = named_machine(Path::new(""), source)? {
        Ok(machine)
    } else if input::path_of(source).exists() || source.contains(['/', '\\', '.']) {
        parse_machine(source, &input::read_named(source)?).map(Arc::new)
    } else {
        bundled_machine(source)
    }
}

/// Reads the decoded text of the file `source`.
pub fn parse_machine(source: &str, text: &str) -> Result<MachineFile> {
    blank(source, default_machine().values.clone().with_keys(Parts::installed().keys())).read(source, text)
}

fn blank(source: &str, values: Values) -> MachineFile {
    let name = Path::new(source).file_stem().unwrap_or_default().to_string_lossy().into_owned();
    MachineFile { source: source.to_owned(), name, description: String::new(), values }
}
