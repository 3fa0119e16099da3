//! The versions of the model. Each is a table of defaults, and a released one never changes.

use super::{Kind, Role, Setting, Value, settings};

/// The newest version, and the default.
pub const MODEL_VERSION: u32 = 3;

settings! {
    pub MODEL: Setting<Model> = Setting::new("model", "3", "whose defaults apply; an earlier one repeats its results")
        .since(Model::V1, 57)
        .role(Role::Run)
        .option(5, "N", "Whose defaults apply; 1 and 2 repeat the results of those models [default: 3]")
        .in_view();
}

/// A version of the model: which defaults a run has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A busy processor gives nothing away between its own exchanges.
    V1 = 1,
    /// A short start on one processor and a deal, then pairwise exchanges on demand.
    V2 = 2,
    /// The same ring, on the data book's links, with costs for starting a run and for looking for messages.
    #[default]
    V3 = 3,
}

impl Model {
    /// The oldest first.
    pub(crate) const ALL: [Self; 3] = [Self::V1, Self::V2, Self::V3];
}

impl Value for Model {
    const KIND: Kind = Kind::Choice(&["1", "2", "3"]);

    fn parse(text: &str) -> Result<Self, String> {
        let known = Self::ALL.into_iter().find(|model| model.show() == text.trim());
        known.ok_or_else(|| format!("this release has the models 1 to {MODEL_VERSION}, and no `{}`", text.trim()))
    }

    fn show(&self) -> String {
        (*self as u32).to_string()
    }
}
