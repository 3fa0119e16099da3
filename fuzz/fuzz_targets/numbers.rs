//! The decoder, collections, every syntax, and the layouts of QAPs, job shops and flow shops.
#![no_main]

use meiko::unstable::kernels::flowshop::FlowInstance;
use meiko::unstable::reading::{Typed, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = |format: &str| parse("f", bytes, format.parse().ok(), Some("1")).map(|loaded| loaded.numbers());
    let forced = ["qaplib", "jobshop", "taillard"].map(|format| read(format).ok());
    _ = parse("f", bytes, None, Some("2"));
    match read("") {
        Ok(data) => assert!(matches!(data, Typed::Other(_)) || forced.contains(&Some(data))),
        // Advice must work. The file's own words are quoted in messages, so they must not look like it.
        Err(fault) if !bytes.contains(&b'`') && !bytes.windows(6).any(|word| word == b"format") => {
            for advice in fault.to_string().split("`format ").skip(1) {
                assert!(read(advice.split('`').next().unwrap()).is_ok());
            }
        }
        Err(_) => {}
    }
    for data in ["flowshop", "flowshop-by-job", "flowshop-by-machine"].map(read).into_iter().flatten() {
        let Typed::Other(data) = data else { unreachable!("a flow shop was asked for") };
        let numbers: &dyn std::any::Any = &*data;
        let shop: &FlowInstance = numbers.downcast_ref().unwrap();
        let size = (shop.job_count(), shop.machine_count());
        assert!(size.1 > 0 && shop.times.iter().all(|job| job.len() == size.1 && job.iter().all(|&time| time >= 0)));
        assert!(shop.names.as_ref().is_none_or(|names| (names.jobs.len(), names.machines.len()) == size));
    }
    for data in forced.into_iter().flatten() {
        match data {
            // The sum panics if it overflows.
            Typed::Qap(qap) => _ = qap.cost(&Vec::from_iter(0..qap.n)),
            Typed::JobShop(shop) => {
                assert!(shop.jobs.iter().all(|job| !job.is_empty()));
                assert!(shop.jobs.iter().flatten().all(|step| step.machine < shop.machines && step.duration >= 0));
                let counts = shop.names.map(|names| (names.jobs.len(), names.machines.len()));
                assert!(counts.is_none_or(|counts| counts == (shop.jobs.len(), shop.machines)));
            }
            Typed::Other(_) => unreachable!("another layout was asked for"),
        }
    }
});
