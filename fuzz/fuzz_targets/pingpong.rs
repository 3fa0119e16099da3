//! Listings and tables of message times, and the fit to them.
#![no_main]

use meiko::unstable::reading::{PingPong, PingPongFit, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode("f", bytes) else { return };
    let Ok(read) = PingPong::read("f", &text, None) else { return };
    let fit = PingPongFit::new(&read.timings, &meiko::Spec::default());
    assert_eq!(fit.residuals.len(), read.timings.len());
});
