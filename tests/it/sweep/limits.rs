//! Limits and relative starts: neither the order of values nor the number of jobs changes a result.

use std::fs;

use meiko::{Control, Instance, Limit, Spec, Status, Sweep};
use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use super::folder::{Folder, assert_says};

fn tree(folder: &Folder, depth: u32, seed: u32) -> String {
    let random = format!("depth: {depth}, branching: (2, 4), increment: (0, 20), seed: {seed}");
    fs::write(folder.path("t.ron"), format!("Tree(format: 1, random: ({random}))")).unwrap();
    folder.path("t.ron").to_str().unwrap().to_owned()
}

#[test]
fn a_small_limit_beside_none_gives_the_same_files_however_it_is_swept() {
    let folder = Folder::new();
    tree(&folder, 24, 7);
    for (out, options) in
        [("a", "unlimited,20 --jobs 1"), ("b", "unlimited,20 --jobs 2"), ("c", "20,unlimited --jobs 1")]
    {
        folder.sweep(&format!("t.ron -p 2 --incumbent +2% --max-nodes {options} --out {out}"));
        assert!(folder.products(out) == folder.products("a"), "{options}");
    }
    let rows = folder.rows("a");
    assert_eq!([0, 1].map(|row| &*rows[row]["status"]), ["limit", "optimal"]);
}

#[test]
fn seeded_studies_give_the_same_bytes_for_any_order_and_jobs() {
    let (folder, mut statuses) = (Folder::new(), Vec::new());
    for seed in 0..12 {
        let mut draws = ChaCha8Rng::seed_from_u64(seed.into());
        let mut shuffled = |values: &[&'static str]| {
            let mut values = values.to_vec();
            values.sort_by_cached_key(|_| draws.next_u32());
            values
        };
        let axes = [
            ("processors", &["1", "2", "5"][..]),
            ("max_nodes", &["unlimited", "1", "20", "300"]),
            ("max_time", &["unlimited", "1ms", "100ms"]),
            ("incumbent", &["+0%", "+2%", "+50%", "none", "30"]),
            ("scheme", &["ring", "stealing", "shared-pool"]),
        ]
        .map(|(key, values)| (key, shuffled(values)[..2].to_vec()));
        let path = tree(&folder, 7 + seed % 4, seed);
        let mut results = [1, 2, 3].into_iter().map(|jobs| {
            // Opened anew, so that it has not met its optimum.
            let sweep = Sweep::new([Instance::open(&path).unwrap()]).jobs(jobs);
            axes.iter().fold(sweep, |sweep, (key, values)| sweep.values(key, shuffled(values)).unwrap()).run().unwrap()
        });
        let first = results.next().unwrap();
        results.for_each(|other| assert_eq!(other.to_csv(), first.to_csv(), "{axes:?}"));
        for row in first.rows() {
            let alone = meiko::run(&Instance::open(&path).unwrap(), &row.spec()).unwrap();
            assert_eq!(row.fingerprint(), alone.fingerprint, "{axes:?}");
            statuses.push((row.status(), row.limit()));
        }
    }
    for kind in [(Status::Optimal, None), (Status::Limit, Some(Limit::MaxNodes)), (Status::Limit, Some(Limit::MaxTime))]
    {
        assert!(statuses.contains(&kind), "{kind:?}");
    }
}

#[test]
fn the_search_for_the_optimum_keeps_to_each_limit_whatever_was_run_before() {
    let folder = Folder::new();
    let spec = |key, limit| Spec::default().with("incumbent", "+2%").unwrap().with(key, limit).unwrap();
    let refusal = |instance: &Instance, spec: &Spec| meiko::run(instance, spec).unwrap_err().to_string();
    // Its search takes more than is always allowed.
    let large = Instance::open(&tree(&folder, 30, 7)).unwrap();
    assert_says(&refusal(&large, &spec("max_time", "1s")), "only 16 s (max_time");
    let before = refusal(&large, &spec("max_nodes", "20"));
    assert_says(&before, "only 20 nodes (max_nodes)");
    let released = spec("max_time", "1ms").with("model", 1).unwrap();
    assert_eq!(meiko::run(&large, &released).unwrap().limit, Some(Limit::MaxTime));
    assert_eq!(refusal(&large, &spec("max_nodes", "20")), before);
}

#[test]
fn a_run_is_capped_only_if_the_whole_cap_is_too_small_for_it() {
    let base = crate::support::spec("processors=1 strategy=lazy-befs tests=pure");
    let sweep = Sweep::new([Instance::open("nug10").unwrap()]).base(base).values("seed", 1..=2).unwrap();
    let mut capped = Vec::new();
    for cap in (14..24).map(|power| Control::default().with_host_memory(1 << power)) {
        let [one, two] = [1, 2].map(|jobs| sweep.clone().jobs(jobs).run_with(&cap, |_, _| {}).unwrap());
        assert_eq!(one.to_csv(), two.to_csv());
        capped.push(one.rows().any(|row| row.limit() == Some(Limit::HostMemory)));
    }
    assert_eq!((capped.first(), capped.last()), (Some(&true), Some(&false)));
}
