//! Settings and kinds of work, each declared once by the part that acts on it.
//!
//! Declare a [`Setting`] or a [`Work`] as a constant, and list its [`Key`] among the settings of your problem, order or
//! scheme. Options, files, sweeps, reruns, columns, warnings and the explorer's controls follow from that.
//!
//! ```
//! use meiko::scheme::{Message, Peer, Processor, Setup, Sharing};
//! use meiko::search::Give;
//! use meiko::setting::{Key, Setting};
//! use meiko::{Instance, Spec, Sweep};
//!
//! const PUSH_ABOVE: Setting<u64> = Setting::new("push_above", "20", "a larger pool gives half away").at_least(1);
//!
//! struct Pushing(usize);
//!
//! impl Sharing for Pushing {
//!     type Signal = &'static str;
//!
//!     fn settings() -> Vec<Key> {
//!         vec![PUSH_ABOVE.key()]
//!     }
//!     fn work(&mut self, processor: &mut Processor<&'static str>) {
//!         processor.iterate();
//!         if processor.pool_size() > self.0 {
//!             let half = processor.give(processor.pool_size() / 2, Give::Last);
//!             processor.send_nodes(processor.position().ahead(1), "push", half);
//!         }
//!     }
//!     fn idle(&mut self, _: &mut Processor<&'static str>) {}
//!     fn receive(&mut self, _: Message<&'static str>, _: &mut Processor<&'static str>) {}
//! }
//!
//! let pushing = |setup: &Setup| Peer::new(setup, Pushing(setup.get(&PUSH_ABOVE) as usize));
//! let spec = Spec::default().with_own_scheme("pushing", pushing);
//! let results = Sweep::new([Instance::open("nug10")?]).base(spec).axis("push_above", "2,20")?.run()?;
//! assert!(results.to_csv().contains("push_above"));
//! # Ok::<(), meiko::Error>(())
//! ```

pub(crate) mod declaration;
pub(crate) mod model;
mod value;
pub(crate) mod values;

pub(crate) use declaration::{Flag, InvalidSetting, MessageCost, Role, settings};
pub use declaration::{Key, Setting};
pub(crate) use model::{MODEL, MODEL_VERSION, Model};
pub(crate) use value::named;
pub use value::{Kind, Value};
pub(crate) use values::SharedValues;
pub use values::Values;

pub use crate::work::Work;
