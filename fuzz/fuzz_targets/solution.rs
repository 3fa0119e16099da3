//! Solution files, for an instance of each problem.
#![no_main]

use std::sync::LazyLock;

use meiko::unstable::reading::{Typed, decode, parse};

static INSTANCES: LazyLock<[Typed; 3]> = LazyLock::new(|| {
    let tree = include_str!("../../tests/samples/tree-random-v1.ron");
    ["3\n0 1 2\n1 0 3\n2 3 0\n0 5 0\n7 0 1\n2 0 0", "2 2\n0 3 1 2\n1 4 0 0", tree]
        .map(|text| parse("f", text.as_bytes(), None, None).unwrap().numbers())
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = decode("f", bytes) {
        INSTANCES.iter().for_each(|data| _ = data.evaluate("f", &text));
    }
});
