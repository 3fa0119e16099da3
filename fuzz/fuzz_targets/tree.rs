//! Tree files, and a short search of each that is accepted.
#![no_main]

use meiko::Spec;
use meiko::unstable::reading::{instance, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(loaded) = parse("f", bytes, "tree".parse().ok(), None) else { return };
    let spec = Spec::default().with("processors", 1).unwrap().with("max_nodes", 50).unwrap();
    // The checkers verify each solution found.
    assert!(!matches!(meiko::run(&instance(loaded), &spec), Err(meiko::Error::Check(_))));
});
