//! Each setting acts, and acts as its name says.

use std::collections::BTreeSet;

use meiko::{Instance, Limit, Outcome, Spec, Status};

use crate::support::{STRATEGIES, run, spec};

const TREE: &str = "tests/samples/tree-v1.ron";

/// An instance, the settings that let a change show, and the change.
const CHANGES: [(&str, &str, &str); 76] = [
    ("ta002", "", "flow_bound=two-machine"),
    ("ta019", "incumbent=1593", "flow_branching=forward"),
    ("ta002", "", "costs.flow_node=1ms"),
    ("ta002", "", "costs.flow_machine=1ms"),
    ("ta002", "flow_bound=two-machine", "costs.flow_pair=1ms"),
    ("nug10", "scheme=stealing", "poll_period=8"),
    ("nug10", "scheme=stealing", "steal_amount=one"),
    ("nug10", "", "transfer_overhead=1ms"),
    ("nug10", "cores_per_node=4", "local_transfer_overhead=1ms"),
    ("nug10", "", "message_pieces=64B:5ms:100kB/s"),
    ("nug10", "bandwidth=10kB/s", "duplex_share=0.5"),
    ("nug10", "wiring=ring", "packet_size=32B"),
    ("nug10", "wiring=ring hop_latency=5ms", "transputers=unlimited"),
    ("nug10", "", "launch_time=1s"),
    ("nug10", "", "poll_overhead=1ms"),
    ("nug10", "wiring=hypercube", "placement=ring"),
    ("nug10", "", "disturbances=link_0-1_down"),
    ("nug10", "strategy=eager-dfs exchange_period=8", "period_counts=bounds"),
    ("nug10", "", "cores_per_node=4"),
    ("nug10", "cores_per_node=4", "local_latency=1ms"),
    ("nug10", "cores_per_node=4", "local_bandwidth=10kB/s"),
    ("nug10", "cores_per_node=4", "local_overhead=1ms"),
    ("nug10", "cores_per_node=4 scheme=stealing", "victims=own-node-first"),
    ("nug10", "speed=7 processors=1", "rounding=step"),
    ("nug10", "", "warmup_iterations=8"),
    ("nug10", "", "warmup_nodes=8"),
    ("nug10", "exchange_period=8", "levelling=asker"),
    ("nug10", "", "ask_first=right"),
    ("nug10", "exchange_period=8", "period_restart=any"),
    ("nug10", "scheme=shared-pool processors=2 uneven=1;0.1 max_nodes=10", "last_round=whole"),
    ("nug10", "", "strategy=eager-dfs"),
    ("nug10", "", "tests=pure"),
    ("nug10", "", "branch_on=second"),
    ("nug12", "", "symmetry=on"),
    ("nug10", "", "incumbent=none"),
    ("nug10", "", "gap=5%"),
    ("nug10", "strategy=lazy-befs", "ties=deepest"),
    ("nug10", "strategy=lazy-befs processors=1 memory=20kB", "when_full=depth-first"),
    ("nug10", "strategy=lazy-befs", "seed=1"),
    ("nug10", "", "max_nodes=100"),
    ("nug10", "", "max_time=20ms"),
    ("nug10", "", "scheme=stealing"),
    ("nug10", "", "exchange_period=8"),
    ("nug10", "exchange_period=8 exchange=wait", "exchange=overlap"),
    ("nug10", "first_split=deal", "first_split=halving"),
    ("nug10", "first_split=deal", "split_nodes=7"),
    ("nug10", "exchange_period=8 give=next", "give=last"),
    ("nug10", "exchange=overlap", "idle=ask"),
    ("nug10", "poll=iteration", "incumbents=piggyback"),
    ("nug10", "poll=iteration", "poll=exchange"),
    ("nug10", "sends=buffered", "sends=blocking"),
    ("nug10", "termination=safra", "termination=dijkstra-scholten"),
    ("nug10", "scheme=stealing", "steal_attempts=1"),
    ("nug10", "", "processors=5"),
    ("nug10", "", "speed=2"),
    ("nug10", "", "uneven=1;0.5"),
    ("nug10", "", "noise=10%"),
    ("nug10", "", "memory=500B"),
    ("nug10", "", "reserved_memory=16MiB"),
    ("nug10", "", "channels=2"),
    ("nug10", "", "wiring=torus"),
    ("nug10", "", "latency=1ms"),
    ("nug10", "", "bandwidth=10kB/s"),
    ("nug10", "wiring=ring", "hop_latency=1ms"),
    ("nug10", "", "send_overhead=1ms"),
    ("nug10", "", "receive_overhead=1ms"),
    ("nug10", "", "costs.pool_store=1ms"),
    ("nug10", "strategy=lazy-befs", "costs.heap_level=1ms"),
    (TREE, "", "costs.operation=1ms"),
    ("nug10", "", "costs.qap_bound=1ms"),
    ("nug10", "", "costs.qap_cell=1ms"),
    ("nug10", "", "costs.qap_term=1ms"),
    ("nug10", "", "costs.qap_test=1ms"),
    ("ft06", "incumbent=none", "costs.shop_visit=1ms"),
    ("ft06", "incumbent=none", "costs.shop_pair=1ms"),
    ("ft06", "incumbent=none", "costs.shop_set=1ms"),
];

#[test]
fn every_setting_changes_the_simulated_time() {
    for (instance, context, change) in CHANGES {
        let (before, after) = (run(instance, context), run(instance, &format!("{context} {change}")));
        assert_ne!(before.simulated_nanoseconds, after.simulated_nanoseconds, "{change}");
        assert_ne!(before.fingerprint, after.fingerprint, "{change}");
        let key = format!("`{}`", change.split_once('=').unwrap().0);
        assert!(!spec(&format!("{context} {change}")).idle_settings().concat().contains(&key), "{change}");
    }
    let tried: BTreeSet<_> = CHANGES.iter().map(|(.., change)| change.split_once('=').unwrap().0).collect();
    // A result does not name a new setting at its default, so the declarations are asked.
    let all = meiko::unstable::private::declarations().into_iter().map(|key| key.name);
    assert_eq!(all.filter(|key| !tried.contains(key)).collect::<Vec<_>>(), ["model"]);
}

#[test]
fn a_results_spec_gives_the_result_again() {
    let first = run("nug10", "strategy=eager-befs seed=3 noise=5% uneven=1;0.5 latency=0.2ms bandwidth=20Mbit/s");
    let mut spec = Spec::default();
    for (key, value) in first.spec.iter().skip(2) {
        spec.set(key, &value.as_str().map_or_else(|| value.to_string(), str::to_owned)).unwrap();
    }
    assert_eq!(meiko::run(&Instance::open("nug10").unwrap(), &spec).unwrap(), first);
}

#[test]
fn one_processor_takes_its_counted_work_times_the_costs() {
    let prices = "costs.qap_bound=1ms costs.qap_cell=1us costs.qap_term=1ns costs.qap_test=0 costs.pool_store=5us";
    let outcome = run("nug10", &format!("processors=1 {prices}"));
    let work = |kind: &str| outcome.work[kind];
    let expected = 1_000_000 * 650 + 1_000 * work("qap_cell") + work("qap_term") + 5_000 * work("pool_store");
    assert_eq!((outcome.simulated_nanoseconds, outcome.messages), (expected, 0));
    assert_eq!(run("nug10", &format!("processors=1 speed=0.25 {prices}")).simulated_nanoseconds, 4 * expected);
}

#[test]
fn every_scheme_on_one_processor_is_the_same_search() {
    for strategy in STRATEGIES {
        let figures = |scheme: &str| {
            let outcome = run("nug10", &format!("processors=1 strategy={strategy} scheme={scheme} latency=1s"));
            (outcome.simulated_nanoseconds, outcome.nodes_bounded, outcome.peak_memory_bytes)
        };
        for scheme in ["master-slave", "shared-pool", "stealing"] {
            assert_eq!(figures(scheme), figures("ring"), "{strategy} {scheme}");
        }
    }
}

#[test]
fn a_slow_processor_pays_more_for_each_node_and_noise_stays_within_its_share() {
    let flat = "costs.qap_bound=1ms costs.qap_cell=0 costs.qap_term=0 costs.qap_test=0";
    for one in run("nug10", &format!("{flat} processors=4 uneven=1;0.5")).per_processor {
        assert_eq!(one.nanoseconds.bounding, one.nodes_bounded * 1_000_000 * (1 + one.processor as u64 % 2));
    }
    let noisy = |seed| {
        run("nug10", &format!("{flat} processors=1 noise=10% seed={seed}")).per_processor[0].nanoseconds.bounding
    };
    assert_ne!(noisy(1), noisy(2));
    assert!(noisy(1).abs_diff(650_000_000) < 6_500_000);
}

#[test]
fn memory_runs_out_one_byte_below_the_peak() {
    for processors in [1, 4] {
        let with = |memory: u64| run("nug10", &format!("strategy=lazy-befs processors={processors} memory={memory}B"));
        let peak = with(1 << 30).peak_memory_bytes;
        assert_eq!((with(peak).status, with(peak - 1).status), (Status::Optimal, Status::OutOfMemory));
    }
}

#[test]
fn going_depth_first_finishes_in_a_memory_that_best_first_overflows() {
    for rest in
        ["processors=1", "", "scheme=stealing", "scheme=master-slave processors=3", "scheme=shared-pool processors=2"]
    {
        let settings = format!("strategy=lazy-befs memory=32KiB {rest}");
        assert_eq!(run("nug12", &settings).status, Status::OutOfMemory, "{rest}");
        let outcome = run("nug12", &format!("{settings} when_full=depth-first"));
        assert_eq!((outcome.status, outcome.best_value), (Status::Optimal, Some(578)), "{rest}");
    }
    let roomy = |when_full: &str| run("nug12", &format!("strategy=lazy-befs when_full={when_full}")).fingerprint;
    assert_eq!(roomy("depth-first"), roomy("stop"));
}

#[test]
fn limits_report_the_best_solution_and_the_gap() {
    let Outcome { status, limit, nodes_bounded, best_value, lower_bound, gap, .. } =
        run("nug12", "max_nodes=200 incumbent=heuristic");
    assert_eq!((status, limit, nodes_bounded, best_value), (Status::Limit, Some(Limit::MaxNodes), 200, Some(578)));
    assert!((493..578).contains(&lower_bound.unwrap()));
    assert_eq!(gap, Some(578 - lower_bound.unwrap()));
    assert_eq!(run("nug10", "processors=1 max_nodes=650").status, Status::Optimal);

    let timed = run("nug12", "max_time=100ms");
    assert_eq!(timed.limit, Some(Limit::MaxTime));
    assert!((0.1..0.11).contains(&timed.simulated_seconds));
}

#[test]
fn a_share_above_the_optimum_is_rounded_to_the_nearest() {
    let starts = ["nug10", "nug12", "nug14", "nug15", "nug16b"].map(|name| run(name, "max_nodes=1").starting_value);
    assert_eq!(starts, [361, 590, 1034, 1173, 1265].map(Some));
    assert_eq!(run(TREE, "incumbent=+50%").starting_value, Some(11));
}

#[test]
fn the_largest_machine_runs() {
    let outcome = run("nug10", "processors=65536");
    assert_eq!((outcome.best_value, outcome.per_processor.len()), (Some(354), 65_536));
}

#[test]
fn the_shared_pool_keeps_to_max_nodes_as_any_scheme_does() {
    for most in [1, 7, 100, 333] {
        let bounded = |strategy: &str| {
            let outcome =
                run("nug12", &format!("scheme=shared-pool processors=64 strategy={strategy} max_nodes={most}"));
            assert_eq!(outcome.limit, Some(Limit::MaxNodes));
            outcome.nodes_bounded
        };
        assert_eq!([bounded("lazy-dfs"), bounded("lazy-befs")], [most; 2]);
        // No node of nug12 has more than 12 children.
        assert!((most..most + 12).contains(&bounded("eager-befs")));
    }
}

#[test]
fn each_typed_setter_is_the_setting_of_its_name() {
    use meiko::scheme::*;
    use meiko::search::*;
    use meiko::{BranchOn, Bytes, Factor, Start, Symmetry, Tests, Wiring};
    let us = std::time::Duration::from_micros;
    let search = Spec::default().with_strategy(Strategy::EagerBefs).with_tests(Tests::Pure).with_ties(Ties::Path);
    let search = search.with_incumbent(Start::Above(Factor::new(0.05))).with_when_full(WhenFull::DepthFirst);
    let text =
        "strategy=eager-befs tests=pure ties=path incumbent=+5% when_full=depth-first seed=1 max_nodes=2 max_time=3us";
    assert_eq!(search.with_seed(1).with_max_nodes(2).with_max_time(us(3)), spec(text));
    let tree = Spec::default().with_branch_on(BranchOn::Auto).with_symmetry(Symmetry::On);
    assert_eq!(tree, spec("branch_on=auto symmetry=on"));

    let ring = Spec::default().with_exchange_period(1).with_split_nodes(3).with_steal_attempts(5).with_warmup_nodes(6);
    let ring = ring.with_warmup_iterations(7).with_scheme(Scheme::Stealing).with_exchange(Exchange::Wait);
    let ring =
        ring.with_first_split(FirstSplit::Root).with_give(Give::Last).with_idle(Idle::Ask).with_poll(Poll::Exchange);
    let ring = ring.with_incumbents(Incumbents::Ring).with_sends(Sends::Blocking).with_termination(Termination::Safra);
    let ring = ring.with_levelling(Levelling::Asker).with_ask_first(AskFirst::Right).with_last_round(LastRound::Whole);
    let text = "exchange_period=1 split_nodes=3 steal_attempts=5 warmup_nodes=6 warmup_iterations=7 scheme=stealing \
        exchange=wait first_split=root give=last idle=ask poll=exchange incumbents=ring sends=blocking \
        termination=safra levelling=asker ask_first=right last_round=whole period_restart=any";
    assert_eq!(ring.with_period_restart(PeriodRestart::Any), spec(text));

    let machine = Spec::default().with_processors(3).with_speed(Factor::new(2.5)).with_noise(Factor::new(0.1));
    let machine = machine.with_memory(None).with_reserved_memory(Bytes::kibibytes(2)).with_channels(4);
    let machine =
        machine.with_latency(us(1)).with_hop_latency(us(2)).with_send_overhead(us(3)).with_receive_overhead(us(4));
    let text = "processors=3 speed=2.5 noise=10% memory=unlimited reserved_memory=2048B channels=4 latency=1us \
        hop_latency=2us send_overhead=3us receive_overhead=4us bandwidth=5kB/s wiring=torus";
    assert_eq!(machine.with_bandwidth(Bytes::new(5000)).unwrap().with_wiring(&Wiring::Torus).unwrap(), spec(text));
    let node = Spec::default().with_cores_per_node(2).with_local_latency(us(1)).with_local_overhead(us(2));
    let node = node.with_victims(Victims::OwnNodeFirst).with_rounding(meiko::Rounding::Step);
    let text = "cores_per_node=2 local_latency=1us local_overhead=2us victims=own-node-first rounding=step local_bandwidth=1KiB/s";
    assert_eq!(node.with_local_bandwidth(Bytes::kibibytes(1)).unwrap(), spec(text));
    assert!(meiko::run(&Instance::open("nug10").unwrap(), &Spec::default().with_processors(0)).is_err());
}

#[test]
fn a_fast_processor_loses_no_work_to_rounding_but_under_model_1() {
    let time = |settings: &str| run("nug10", &format!("processors=1 {settings}")).simulated_nanoseconds;
    assert_eq!([time(""), time("speed=1000000"), time("speed=1000000 model=1")], [397_790_895, 398, 11]);
    let only_bounds = "costs.pool_store=0 costs.qap_cell=0 costs.qap_term=0 costs.qap_bound";
    // nug10 takes 650 bounds.
    let [fine, finer, rounded] = ["1.5ns", "2ps", "1.5ns model=1"].map(|cost| time(&format!("{only_bounds}={cost}")));
    assert_eq!([fine, finer, rounded], [975, 1, 1300]);
    assert_eq!(run("nug10", "costs.qap_bound=1.5ns model=1").spec["costs.qap_bound"], "2ns");
    assert!(meiko::run(&Instance::open("nug10").unwrap(), &spec("costs.qap_bound=2ps model=1")).is_err());
}

#[test]
fn thieves_that_ask_their_own_node_first_use_the_links_less() {
    let hops = |victims: &str| {
        run("nug12", &format!("processors=32 cores_per_node=8 wiring=switch scheme=stealing victims={victims}"))
    };
    let share = |outcome: Outcome| outcome.message_hops as f64 / outcome.messages as f64;
    let (random, near) = (share(hops("random")), share(hops("own-node-first")));
    assert!(random > 0.6 && near < 0.4, "{random} {near}");
}
