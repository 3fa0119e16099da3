//! Machine files, and their calibration.

mod calibration;
mod links;
mod picture;
mod pingpong;

use meiko::{Instance, Spec};

use crate::support::{in_repository, refusal};

fn machine(path: &std::path::Path) -> Spec {
    Spec::on_machine(path.to_str().unwrap()).unwrap()
}

#[test]
fn format_1_opens_whole() {
    let spec = machine(&in_repository("tests/samples/machine-v1.ron"));
    let expected = "processors=5 speed=1.5 uneven=1;0.5 noise=0.05 memory=4MiB reserved_memory=64KiB channels=3 \
        wiring=0-1;0-2;0-4;1-2;2-3;3-4 latency=200us bandwidth=2.5MB/s hop_latency=20us send_overhead=30us \
        receive_overhead=40us costs.pool_store=1us costs.heap_level=2us costs.operation=3us costs.qap_bound=4us \
        costs.qap_cell=5us costs.qap_term=6ns costs.qap_test=7us costs.shop_visit=8us costs.shop_pair=9us \
        costs.shop_set=10us";
    for (key, value) in expected.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        assert_eq!(spec.get(key), Some(value.replace(';', " ")));
    }
}

#[test]
fn format_2_opens_whole() {
    let spec = machine(&in_repository("tests/samples/machine-v2.ron"));
    for (key, value) in [
        ("wiring", "0-1 0-2 0-4:1MB/s:5us 1-2:100kB/s 2-3:2ms 3-4:unlimited:1ms"),
        ("duplex_share", "0.5"),
        ("packet_size", "128B"),
        ("transputers", "2"),
        ("launch_time", "5ms"),
        ("placement", "0 2 1 3 4"),
        (
            "disturbances",
            "link 0-1 down 20ms..60ms; link 0-2 slowed x10 50ms..; processor 3 paused 30ms..40ms; processor 4 slowed x2",
        ),
    ] {
        assert_eq!(spec.get(key).unwrap(), value);
    }
    let under = |model: u32, key: &str| spec.clone().with("model", model).unwrap().get(key).unwrap();
    assert_eq!([1, 2, 3].map(|model| under(model, "launch_time")), ["1ms", "5ms", "5ms"]);
    assert_eq!([1, 2, 3].map(|model| under(model, "bandwidth")), ["1.4MB/s", "1.4MB/s", "1.74MB/s"]);
    assert_eq!([1, 2].map(|model| under(model, "costs.pool_store")), ["1us", "73.957us"]);
}

#[test]
fn what_format_1_leaves_out_is_as_it_was_under_every_model() {
    let folder = tempfile::tempdir().unwrap();
    let nug10 = Instance::open("nug10").unwrap();
    let released = meiko::run(&nug10, &Spec::for_model(2).unwrap().with("latency", "2ms").unwrap()).unwrap();
    for text in ["(format: 1, latency: \"2ms\")", "(latency: \"2ms\")"] {
        std::fs::write(folder.path().join("m.ron"), text).unwrap();
        let spec = machine(&folder.path().join("m.ron")).with("give", "next").unwrap();
        assert_eq!((spec.model(), meiko::run(&nug10, &spec).unwrap().fingerprint), (3, released.fingerprint.clone()));
    }
}

#[test]
fn each_bundled_machine_is_its_file_and_they_rank_by_their_networks() {
    let nug10 = Instance::open("nug10").unwrap();
    let seconds = ["ideal", "infiniband", "paragon", "meiko-cs1", "slow-ring"].map(|name| {
        let from_file = meiko::run(&nug10, &machine(&in_repository(&format!("machine-configs/{name}.ron")))).unwrap();
        assert_eq!(meiko::run(&nug10, &Spec::on_machine(name).unwrap()).unwrap(), from_file);
        from_file.per_processor.iter().map(|one| one.nanoseconds.messages + one.nanoseconds.termination).sum::<u64>()
    });
    assert!(seconds[0] == 0 && seconds.is_sorted(), "{seconds:?}");
}

#[test]
fn a_faulty_file_gets_its_line_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (line, cause) in [
        ("latancy: \"1ms\"", "did you mean `latency`?"),
        ("costs: (qap_cel: \"1us\")", "did you mean `costs.qap_cell`?"),
        ("latency: \"200\"", "has no unit"),
        ("latency: \"200 MB\"", "unknown unit `MB`"),
        ("latency: -1", "negative"),
        ("speed: NaN", "does not start with a number"),
        ("speed: 0", "between 0.001"),
        ("noise: \"101%\"", "more than 100%"),
        ("bandwidth: \"0MB/s\"", "nothing would ever arrive"),
        ("processors: 65537", "not between 1 and 65536"),
        ("processors: 2.5", "not a whole number"),
        ("name: \"again\"", "given twice"),
        ("format: 3", "reads formats 1 and 2"),
        ("duplex_share: 1.5", "not between 0.01 and 1"),
        ("packet_size: \"0B\"", "at least 1B"),
        ("transputers: 0", "between 1 and 16"),
        ("placement: [0, 1]", "places 2 ranks"),
        ("disturbances: [\"link 0-3 down\"]", "no link 0-3"),
        ("wiring: [(0, 1, \"fast\")]", "`fast` is neither a rate"),
        ("wiring: [(0, 1, 2)]", "`2` is neither a rate"),
        ("until_model_2: (name: \"old\")", "unknown key"),
        ("until_model_7: (latency: 0)", "no `7`"),
        ("wiring: Torus", "in quotes"),
        ("wiring: \"complete\"", "needs 15 channels"),
        ("wiring: [(0, 1), (2, 3)]", "no links lead from processor 0 to processor 2"),
        ("wiring: [(0, 16)]", "leaves the 16 processors"),
    ] {
        std::fs::write(folder.path().join("m.ron"), format!("(\n  name: \"m\",\n  {line},\n)\n")).unwrap();
        let message = refusal(folder.path(), "run nug10 --machine m.ron");
        assert!(message.contains("m.ron:3") && message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn a_users_problem_may_count_every_kind_of_work() {
    use meiko::WorkKind::*;

    struct Counter;
    impl meiko::Problem for Counter {
        type Node = ();
        type Solution = ();
        type Workspace = ();

        fn root(&self) {}

        fn bound(&self, (): &mut (), (): &mut (), context: &mut meiko::Context) -> meiko::Bound<()> {
            let kinds = [Operation, QapBound, QapCell, QapTerm, QapTest, ShopVisit, ShopPair, ShopSet];
            kinds.into_iter().zip(1..).for_each(|(kind, amount)| context.count(kind, amount));
            meiko::Bound::Infeasible
        }

        fn branch(&self, (): (), (): &mut (), _: &mut meiko::Context, _: &mut impl FnMut((), i64)) {}

        fn verify(&self, (): &()) -> Result<i64, String> {
            Err("there is no solution".to_owned())
        }

        fn node_bytes(&self) -> u64 {
            1
        }
    }
    let names = ["operation", "qap_bound", "qap_cell", "qap_term", "qap_test", "shop_visit", "shop_pair", "shop_set"];
    let mut spec = Spec::default().with("processors", 1).unwrap();
    for (power, name) in (0..).zip(names) {
        spec.set(&format!("costs.{name}"), &format!("{}ns", 10u64.pow(power))).unwrap();
    }
    let outcome = meiko::run(&Instance::new("counter", Counter), &spec).unwrap();
    assert_eq!(names.map(|name| outcome.work[name]), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(outcome.per_processor[0].nanoseconds.bounding, 87_654_321);
}

#[test]
fn a_node_of_uts_on_ito_a_takes_the_measured_time_of_one_process() {
    let spec = Spec::on_machine("ito-a").unwrap().with_processors(1).with("max_nodes", 100_000).unwrap();
    let outcome = meiko::run(&Instance::open("uts-t1l").unwrap(), &spec).unwrap();
    assert!((outcome.simulated_seconds / 1e5 * 102_181_082.0 - 22.8692).abs() < 1e-4, "{}", outcome.simulated_seconds);
}
