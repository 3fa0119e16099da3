//! Machine files, with their units.
#![no_main]

use meiko::unstable::reading::{decode, parse_machine};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = decode("f", bytes) {
        _ = parse_machine("f", &text);
    }
});
