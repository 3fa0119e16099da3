//! The list of bundled problems, and all that follows from it.

use std::ops::Deref;

use serde::Serialize;

use crate::error::Result;
use crate::input::Document;
use crate::solvers::{
    self, Bundled, BundledProblem, Evidence, Finding, Format, InstanceData, Neighbour, ProblemUser, TreeShape,
};
use crate::work::{SHARED_COSTS, WorkCost};

/// One layout's attempt at a file.
pub(super) struct Attempt {
    pub problem: &'static str,
    pub format: Format,
    pub likeness: u8,
    pub evidence: Evidence,
    pub data: Result<Data>,
}

impl Attempt {
    pub fn meaning(&self) -> &'static str {
        self.evidence.meaning.unwrap_or(self.format.meaning)
    }
}

macro_rules! problems {
    ($($variant:ident($instance:ty),)+) => {
        /// The numbers of an instance, whatever layout they came in.
        #[derive(Clone, Debug, PartialEq, Eq, Serialize)]
        pub enum Data {
            $($variant($instance),)+
        }

        impl Data {
            pub(crate) fn problem(&self) -> &'static str {
                match self { $(Self::$variant(_) => <$instance>::NAME,)+ }
            }

            pub(crate) fn own_costs(&self) -> &'static [WorkCost] {
                match self { $(Self::$variant(_) => <$instance>::COSTS,)+ }
            }

            pub(crate) fn with_problem<U: ProblemUser>(self, shape: TreeShape, user: U) -> U::Output {
                match self { $(Self::$variant(instance) => BundledProblem::with_problem(instance, shape, user),)+ }
            }
        }

        impl Deref for Data {
            type Target = dyn InstanceData;

            fn deref(&self) -> &Self::Target {
                match self { $(Self::$variant(instance) => instance,)+ }
            }
        }

        /// Every cost that a machine has, in the order of a machine file.
        pub const COSTS: [WorkCost; SHARED_COSTS.len() $(+ <$instance>::COSTS.len())+] =
            joined(&[SHARED_COSTS $(, <$instance>::COSTS)+]);
        pub(super) static INSTANCES: [Bundled; 0 $(+ <$instance>::INSTANCES.len())+] =
            joined(&[$(<$instance>::INSTANCES),+]);
        pub(super) const OPENING_LABELS: &[&[&str]] = &[$(<$instance>::OPENING_LABELS),+];

        impl Format {
            pub(crate) const ALL: [Self; 0 $(+ <$instance>::READERS.len())+] = {
                let (mut all, mut next) = ([Self { names: &[], meaning: "" }; _], 0);
                $(let mut readers = <$instance>::READERS;
                while let [reader, rest @ ..] = readers {
                    all[next] = reader.format;
                    (next, readers) = (next + 1, rest);
                })+
                all
            };
        }

        /// Tries the layout that was `chosen`, or else all.
        pub(super) fn attempts(document: &Document, chosen: Option<Format>) -> Vec<Attempt> {
            let (mut attempts, stated) = (Vec::new(), solvers::Stated::named_in(document));
            $(for reader in <$instance>::READERS.iter().filter(|reader| chosen.is_none_or(|it| it == reader.format)) {
                let (mut evidence, likeness) = (Evidence { stated, ..Evidence::default() }, (reader.likeness)(document));
                let data = (reader.read)(document, &mut evidence).map(Data::$variant);
                attempts.push(Attempt { problem: <$instance>::NAME, format: reader.format, likeness, evidence, data });
            })+
            attempts
        }

        /// The problems that the file's words point to.
        pub(super) fn claims(document: &Document) -> Vec<(&'static str, Finding)> {
            [$(<$instance>::claim(document).map(|words| (<$instance>::NAME, words))),+].into_iter().flatten().collect()
        }

        /// The problem, of those that are not ours, whose marks are clearest.
        pub(super) fn neighbour(document: &Document) -> Option<Neighbour> {
            [$(<$instance>::neighbour(document)),+].into_iter().flatten().max_by_key(|neighbour| neighbour.mark)
        }
    };
}

/// The items of several slices as one array, at compile time.
const fn joined<T: Copy, const N: usize>(mut parts: &[&[T]]) -> [T; N] {
    let (mut all, mut next) = ([parts[0][0]; N], 0);
    while let [part, rest @ ..] = parts {
        all.split_at_mut(next).1.split_at_mut(part.len()).0.copy_from_slice(part);
        (next, parts) = (next + part.len(), rest);
    }
    all
}

// A variant's name is part of the digest of its instances, so it can never change.
problems! {
    Qap(solvers::qap::QapInstance),
    JobShop(solvers::jobshop::ShopInstance),
    Tree(solvers::tree::Tree),
}
