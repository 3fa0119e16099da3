//! The ring of model 2, step by step and on large machines.

use std::time::Duration;

use meiko::scheme::{State, Wait};
use meiko::{Instance, ProcessorView, Simulation};

use crate::support::{run, spec};

/// All processors after each event.
fn history(instance: &str, settings: &str) -> Vec<Vec<ProcessorView>> {
    let mut simulation = Simulation::new(&Instance::open(instance).unwrap(), &spec(settings)).unwrap();
    std::iter::from_fn(|| simulation.step().then(|| simulation.processors().collect())).collect()
}

#[test]
fn processor_0_warms_up_alone_and_then_deals_its_pool_like_cards() {
    for (processors, iterations) in [(16, 32), (4, 8), (2, 4), (40, 32)] {
        let history = history("nug12", &format!("processors={processors} warmup_nodes=1000 max_nodes=200"));
        let deal = history.iter().position(|all| all[0].messages_sent > 0).unwrap();
        let (before, after, hands) = (history[deal - 1][0], history[deal][0], processors.min(16));
        assert_eq!((after.nodes_bounded, after.messages_sent), (iterations, hands as u64 - 1));
        assert_eq!(after.pool_size, before.pool_size.div_ceil(hands));
        assert!(history[deal][1..].iter().all(|other| other.state == State::Waiting(Wait::FirstSplit)));
    }
}

#[test]
fn a_full_pool_ends_the_warm_up() {
    let history = history("nug12", "strategy=lazy-befs max_nodes=200");
    let sizes: Vec<_> =
        history.iter().take_while(|all| all[0].messages_sent == 0).map(|all| all[0].pool_size).collect();
    assert!(sizes.len() < 32 && sizes.iter().position(|&size| size >= 64) == Some(sizes.len() - 1), "{sizes:?}");
}

#[test]
fn a_dry_processor_gets_half_of_a_busy_neighbours_pool_after_one_iteration() {
    let history = history("nug12", "processors=2 launch_time=0 first_split=root strategy=lazy-befs max_nodes=50");
    let gift = history.windows(2).find(|pair| pair[1][0].pool_size + 1 < pair[0][0].pool_size).unwrap();
    let (had, kept) = (gift[0][0].pool_size, gift[1][0].pool_size);
    let got = history.iter().map(|all| all[1].pool_size).find(|&size| size > 0).unwrap();
    assert_eq!((got, kept), (had / 2, had - had / 2));
    assert!(gift[1][0].nodes_bounded <= 2 && gift[1][0].clock < Duration::from_millis(10), "{gift:?}");
}

#[test]
fn a_busy_processor_adopts_a_broadcast_incumbent_only_in_an_exchange() {
    let adoptions_in_passing = |poll: &str| {
        let history = history("nug12", &format!("processors=3 incumbent=none exchange_period=1e6 poll={poll}"));
        let steps = history.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1]));
        let is_busy = |view: &ProcessorView| view.state == State::Polling && view.pool_size > 0;
        let only_read = steps.filter(|(was, is)| {
            is_busy(was)
                && is_busy(is)
                && (was.nodes_bounded, was.messages_sent, was.pool_size)
                    == (is.nodes_bounded, is.messages_sent, is.pool_size)
        });
        only_read.filter(|(was, is)| was.incumbent != is.incumbent).count()
    };
    assert_eq!(adoptions_in_passing("requests"), 0);
    assert!(adoptions_in_passing("iteration") > 0);
}

#[test]
fn a_small_search_on_a_large_machine_sends_few_messages() {
    let [second, third] = [2, 3].map(|model| run("la17", &format!("model={model} processors=4096")));
    assert_eq!([second.best_value, third.best_value], [Some(784); 2]);
    assert!(second.messages <= 200_000, "{}", second.messages);
    assert!(third.messages <= second.messages * 11 / 10, "{}", third.messages);
}

#[test]
fn large_machines_are_no_slower_than_under_model_1() {
    for processors in [64, 256, 1024] {
        let time = |model| run("nug15", &format!("model={model} processors={processors}")).simulated_nanoseconds;
        assert!(time(2) <= time(1), "{processors}");
    }
}
