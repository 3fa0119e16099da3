//! A child's digest is SHA-1 of its parent's and its own rank, which fill one block. Siblings are hashed side by side.

use std::array::from_fn;

use crate::solvers::Instructions;

/// A digest as SHA-1's five words.
pub type Digest = [u32; 5];

pub const LANES: usize = 8;

const START: Digest = [0x6745_2301, 0xefcd_ab89, 0x98ba_dcfe, 0x1032_5476, 0xc3d2_e1f0];
const ROUND_CONSTANTS: [u32; 4] = [0x5a82_7999, 0x6ed9_eba1, 0x8f1b_bcdc, 0xca62_c1d6];

/// `message` with SHA-1's padding.
#[inline(always)]
fn block<const N: usize>(message: [u32; N]) -> [u32; 16] {
    let mut block = [0; 16];
    block[..N].copy_from_slice(&message);
    block[N] = 1 << 31;
    block[15] = 32 * N as u32;
    block
}

#[inline(always)]
fn hash(block: [u32; 16]) -> Digest {
    let mut bytes = [0; 64];
    for (four, word) in bytes.as_chunks_mut().0.iter_mut().zip(block) {
        *four = word.to_be_bytes();
    }
    let mut state = START;
    sha1::block_api::compress(&mut state, &[bytes]);
    state
}

pub fn of_root(seed: u32) -> Digest {
    hash(block([0, 0, 0, 0, seed]))
}

#[inline]
pub fn of_child([a, b, c, d, e]: Digest, rank: u32) -> Digest {
    hash(block([a, b, c, d, e, rank]))
}

/// [`of_child`] for the ranks from `first` on: each word of the digests, with a lane for each child.
pub fn of_siblings([a, b, c, d, e]: Digest, first: u32, instructions: Instructions) -> [[u32; LANES]; 5] {
    instructions.run(
        #[inline(always)]
        || {
            let mut words = [[0; LANES]; 5];
            // The compiler gives each turn of this loop a lane of its vectors.
            for lane in 0..LANES {
                let digest = compress(block([a, b, c, d, e, first.wrapping_add(lane as u32)]));
                for (word, value) in words.iter_mut().zip(digest) {
                    word[lane] = value;
                }
            }
            words
        },
    )
}

/// SHA-1 of one block, with no loop left in it.
#[inline(always)]
fn compress(mut schedule: [u32; 16]) -> Digest {
    let mut state = START;
    macro_rules! rounds {
        ($($ten:literal)*) => {$(rounds!($ten: 0 1 2 3 4 5 6 7 8 9);)*};
        ($ten:literal: $($one:literal)*) => {$(state = round::<{ 10 * $ten + $one }>(state, &mut schedule);)*};
    }
    rounds!(0 1 2 3 4 5 6 7);
    from_fn(|word| state[word].wrapping_add(START[word]))
}

#[inline(always)]
fn round<const T: usize>([a, b, c, d, e]: Digest, schedule: &mut [u32; 16]) -> Digest {
    if T >= 16 {
        let mixed = schedule[(T + 13) % 16] ^ schedule[(T + 8) % 16] ^ schedule[(T + 2) % 16] ^ schedule[T % 16];
        schedule[T % 16] = mixed.rotate_left(1);
    }
    let chosen = match T / 20 {
        0 => d ^ (b & (c ^ d)),
        2 => (b & c) | (d & (b | c)),
        _ => b ^ c ^ d,
    };
    let early = e.wrapping_add(schedule[T % 16]).wrapping_add(ROUND_CONSTANTS[T / 20]);
    [early.wrapping_add(chosen).wrapping_add(a.rotate_left(5)), a, b.rotate_left(30), c, d]
}
