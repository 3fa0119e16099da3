//! The versions of the model. Each is a table of defaults, and a released one never changes.

use super::{Kind, Role, Setting, Value, settings};

/// The newest version, and the default.
pub const MODEL_VERSION: u32 = 2;

settings! {
    pub MODEL: Setting<Model> = Setting::new("model", "2", "whose defaults apply; 1 repeats results of model 1")
        .since(Model::V1, 57)
        .role(Role::Run)
        .option(5, "N", "Whose defaults apply; 1 repeats the results of model 1 [default: 2]")
        .in_view();
}

/// A version of the model: which defaults a run has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A busy processor gives nothing away between its own exchanges.
    V1 = 1,
    /// A short start on one processor and a deal, then pairwise exchanges on demand.
    #[default]
    V2 = 2,
}

impl Value for Model {
    const KIND: Kind = Kind::Choice(&["1", "2"]);

    fn parse(text: &str) -> Result<Self, String> {
        let known = [Self::V1, Self::V2].into_iter().find(|model| model.show() == text.trim());
        known.ok_or_else(|| format!("this release has the models 1 and {MODEL_VERSION}, and no `{}`", text.trim()))
    }

    fn show(&self) -> String {
        (*self as u32).to_string()
    }
}
