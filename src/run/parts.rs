//! The orders and schemes that a run can choose from, and the settings of all parts. Ours are added as a user's are.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use super::launch::ProgramMaker;
use crate::blame::{Culprit, calling};
use crate::catalog::bundled_families;
use crate::scheme::settings::{LAST_ROUND, SENDS};
use crate::scheme::{MasterSlave, Peer, Program, Ring, Setup, Stealing};
use crate::search::{BestFirst, Blamed, DepthFirst, Order, OrderSetup};
use crate::setting::{InvalidSetting, Key, Role};
use crate::{machine, problem, random, scheme, search, setting, sim, work};

/// The settings of every run, by the files that declare them.
const OF_EVERY_RUN: [&[Key]; 13] = [
    setting::model::KEYS,
    random::KEYS,
    work::KEYS,
    problem::KEYS,
    search::settings::KEYS,
    search::gap::KEYS,
    scheme::settings::KEYS,
    machine::hardware::KEYS,
    machine::pieces::KEYS,
    machine::placement::KEYS,
    machine::disturbance::KEYS,
    sim::limits::KEYS,
    super::start::KEYS,
];

static INSTALLED: RwLock<Option<Arc<Parts>>> = RwLock::new(None);

type OrderMaker = dyn Fn(&OrderSetup) -> Box<dyn Order> + Send + Sync;

/// An order or a scheme.
#[derive(Clone)]
pub struct NamedPart<M> {
    pub name: &'static str,
    pub keys: Vec<Key>,
    pub is_own: bool,
    pub(super) maker: M,
}

pub type OrderPart = NamedPart<Arc<OrderMaker>>;
/// The shared pool is no program, and so has no maker.
pub type SchemePart = NamedPart<Option<Arc<dyn ProgramMaker>>>;

#[derive(Clone, Default)]
pub struct Parts {
    pub orders: Vec<OrderPart>,
    pub schemes: Vec<SchemePart>,
    /// The settings of all problems.
    pub of_problems: Vec<Key>,
    /// Every setting once, in the order in which results name them.
    keys: Arc<[Key]>,
    /// The first declaration that cannot be used.
    fault: Option<InvalidSetting>,
    /// What is added from now on is a user's.
    has_bundled: bool,
}

impl Parts {
    pub fn bundled() -> &'static Arc<Self> {
        static BUNDLED: LazyLock<Arc<Parts>> = LazyLock::new(|| {
            let mut parts = Parts::default();
            parts.declare(&OF_EVERY_RUN.concat(), Role::Run);
            bundled_families().iter().for_each(|family| parts.add_problem(&family.keys));
            parts.add_order("dfs", |_| DepthFirst::default());
            parts.add_order("befs", BestFirst::new);
            parts.add_scheme("ring", |setup| Peer::new(setup, Ring::new(setup)));
            parts.add_scheme("master-slave", MasterSlave::new);
            parts.add_scheme("stealing", |setup| Peer::new(setup, Stealing::new(setup)));
            let keys = parts.declare(&[LAST_ROUND.key()], Role::Protocol);
            parts.schemes.push(NamedPart { name: "shared-pool", keys, is_own: false, maker: None });
            Arc::new(Parts { has_bundled: true, ..parts })
        });
        &BUNDLED
    }

    /// The bundled ones, those of the program's [`Registry`](crate::registry::Registry), and those of its `--solver`.
    pub fn installed() -> Arc<Self> {
        let installed = INSTALLED.read().unwrap_or_else(PoisonError::into_inner).clone();
        installed.unwrap_or_else(|| Arc::clone(Self::bundled()))
    }

    pub fn install(self) {
        *INSTALLED.write().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(self));
    }

    pub fn keys(&self) -> Arc<[Key]> {
        Arc::clone(&self.keys)
    }

    pub fn of_every_run() -> impl Iterator<Item = &'static Key> {
        OF_EVERY_RUN.into_iter().flatten()
    }

    pub fn add_problem(&mut self, keys: &[Key]) {
        let keys = self.declare(keys, Role::Tree);
        self.of_problems.extend(keys);
    }

    pub fn add_order<O: Order>(&mut self, name: &'static str, make: impl Fn(&OrderSetup) -> O + Send + Sync + 'static) {
        let maker =
            move |setup: &OrderSetup| Box::new(Blamed(calling(Culprit::Order, || make(setup)))) as Box<dyn Order>;
        let keys = self.declare(&O::settings(), Role::Order);
        self.orders.push(NamedPart { name, keys, is_own: self.has_bundled, maker: Arc::new(maker) });
    }

    pub fn add_scheme<P: Program>(&mut self, name: &'static str, make: impl Fn(&Setup) -> P + Send + Sync + 'static) {
        let keys = self.declare(&[P::settings(), vec![SENDS.key()]].concat(), Role::Protocol);
        self.schemes.push(NamedPart { name, keys, is_own: self.has_bundled, maker: Some(Arc::new(make)) });
    }

    /// Takes in an owner's settings, and gives them back with their roles.
    fn declare(&mut self, keys: &[Key], role: Role) -> Vec<Key> {
        let with_role = |key: &Key| Key { role: if key.role == Role::OfOwner { role } else { key.role }, ..*key };
        let keys: Vec<Key> = keys.iter().map(with_role).collect();
        let mut all = self.keys.to_vec();
        for key in &keys {
            let checked = match all.iter().find(|known| known.name == key.name) {
                Some(known) if known.agrees_with(key) && known.role == key.role => Ok(()),
                Some(_) => Err("another part has declared a setting of this name".to_owned()),
                None => {
                    all.push(Key { is_own: self.has_bundled, ..*key });
                    key.check_declaration()
                }
            };
            if let Err(cause) = checked {
                self.fault.get_or_insert(InvalidSetting { key: key.name, cause });
            }
        }
        all.sort_by_key(|key| key.place);
        self.keys = all.into();
        keys
    }

    /// Checks the declarations, and the names of the parts that were chosen.
    pub(super) fn check(&self, order: &str, scheme: &str) -> Result<(), InvalidSetting> {
        self.fault.clone().map_or(Ok(()), Err)?;
        check_name("strategy", "lazy-", &self.orders, order)?;
        check_name("scheme", "", &self.schemes, scheme)
    }

    pub fn check_all(&self) -> Result<(), InvalidSetting> {
        self.orders.iter().try_for_each(|order| self.check(order.name, ""))?;
        self.schemes.iter().try_for_each(|scheme| self.check("", scheme.name))
    }
}

/// A result names a part by its text, so that text must lead back to it and to no other.
fn check_name<M>(key: &'static str, prefix: &str, parts: &[NamedPart<M>], name: &str) -> Result<(), InvalidSetting> {
    let is_like = |part: &&NamedPart<M>| part.name == name.trim().to_lowercase().replace('_', "-");
    let is_bundled = parts.iter().filter(is_like).any(|part| !part.is_own);
    let is_own = parts.iter().any(|part| part.is_own && part.name == name);
    InvalidSetting::unless(!(is_bundled && is_own), key, || {
        format!("`{prefix}{name}` is bundled; give your own another name")
    })
}

impl PartialEq for Parts {
    fn eq(&self, other: &Self) -> bool {
        let orders = |parts: &Self| Vec::from_iter(parts.orders.iter().map(|it| Arc::as_ptr(&it.maker).addr()));
        let makers = |it: &SchemePart| it.maker.as_ref().map(|maker| Arc::as_ptr(maker).addr());
        orders(self) == orders(other) && self.schemes.iter().map(makers).eq(other.schemes.iter().map(makers))
    }
}

impl Eq for Parts {}

impl fmt::Debug for Parts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let orders = self.orders.iter().map(|order| order.name);
        out.debug_list().entries(orders).entries(self.schemes.iter().map(|scheme| scheme.name)).finish()
    }
}

// A `Spec` has been unwind-safe since the first release, and the makers are to be pure functions.
impl UnwindSafe for Parts {}
impl RefUnwindSafe for Parts {}
