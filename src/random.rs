//! Seeded draws that are the same on every host and in every release.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use crate::setting::{Model, Role, Setting, settings};

settings! {
    /// A part that draws lists it too, and says when.
    pub SEED: Setting<u64> = Setting::new("seed", "0", "varies best-first ties, noise, the victims of stealing and a random placement")
        .since(Model::V1, 7)
        .role(Role::Run)
        .unless(|values| {
            let is_quiet = values.text("noise") == Some("0") && values.text("placement") != Some("random");
            is_quiet.then(|| "without seeded best-first ties, noise or victims to choose from".to_owned())
        })
        .option(9, "N", "Varies best-first ties, noise and stealing; 0 is the paper's order [default: 0]")
        .column(8);
}

/// Each use has streams of its own, so that turning one on does not disturb another.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Ties = 1,
    Noise = 2,
    Victims = 3,
    Probes = 4,
    Placement = 5,
    Tours = 6,
    Trees = 8,
}

/// One processor's random numbers: the same on every host, and in every release.
#[derive(Debug)]
pub struct Draws(Box<ChaCha8Rng>);

impl Clone for Draws {
    fn clone(&self) -> Self {
        Self(Box::new(ChaCha8Rng::deserialize_state(&self.0.serialize_state())))
    }
}

impl Draws {
    /// The seed. A scheme or an order that draws lists it among its settings, and may say [when](Setting::unless).
    pub const SEED: Setting<u64> = SEED.unless(|_| None);

    pub(crate) fn new(seed: u64, purpose: Purpose, processor: usize) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream((purpose as u64) << 32 | processor as u64);
        Self(Box::new(generator))
    }

    /// Any 64 bits.
    pub fn any(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number from 0 up to `end`, and not `end` itself.
    pub fn below(&mut self, end: u64) -> u64 {
        ((u128::from(self.any()) * u128::from(end)) >> 64) as u64
    }
}
