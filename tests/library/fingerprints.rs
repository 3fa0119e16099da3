//! Golden results. If one changes, results that users have stored no longer repeat: new behaviour needs a new value of
//! a setting, and new defaults a new model.

use meiko::{Instance, Model, Rounding, Spec};

/// An instance, its settings, and its fingerprint under each model.
const GOLDEN: [(&str, &str, [&str; 2]); 19] = [
    ("nug10", "strategy=lazy-dfs", ["85fc420fd4777a15", "412dbe5a48576056"]),
    ("nug10", "strategy=eager-befs seed=7 exchange_period=8", ["61aa54e054f5346b", "6d73a39966b5bcbb"]),
    (
        "nug10",
        "first_split=deal exchange=wait sends=blocking termination=dijkstra-scholten exchange_period=8",
        ["3b45710975bbf4c1", "ac047b4607d3b201"],
    ),
    ("nug10", "scheme=stealing seed=1", ["0c8d96967286cee6", "e7710c97109148ac"]),
    ("nug10", "scheme=master-slave strategy=lazy-befs", ["f29f305ae92bc61f", "8040a000ce780e65"]),
    ("nug10", "scheme=shared-pool strategy=eager-befs ties=path", ["b74799f4c794c347", "b8cc7618b285c9f6"]),
    ("ft06", "incumbent=none", ["6fbb70eaf609786f", "f754f20b34b8d3b1"]),
    ("nug12", "strategy=lazy-befs memory=32KiB when_full=depth-first", ["dc6fbc77b4cf53e8", "dc6fbc77b4cf53e8"]),
    (
        "nug12",
        "strategy=eager-befs memory=8KiB when_full=depth-first ties=oldest scheme=stealing",
        ["62796dd3d9ce75f1", "2f019165c9f2409c"],
    ),
    ("nug12", "incumbent=heuristic processors=40 wiring=ring", ["ebe67f13e7003651", "a750b2da33937153"]),
    ("la17", "incumbent=heuristic processors=5 wiring=ring", ["dd7bc6f90e496c47", "5270ca164e2b8fc6"]),
    ("tree-slow", "strategy=eager-befs ties=newest processors=3", ["ba2fb6fc016c4fcd", "27f60f268e2d0c20"]),
    ("tests/samples/tree-v1.ron", "incumbent=+50% processors=2", ["fcb6738d5bdc1a45", "1aef1b8aa4ac7ad7"]),
    (
        "tests/samples/tree-random-v1.ron",
        "strategy=lazy-befs noise=5% seed=2",
        ["a67dabd50e0e552e", "fb4cb497e00fc147"],
    ),
    ("nug10", "scheme=shared-pool max_nodes=100", ["bc0e1f93f1b446fe", "d4b14d5dbde06224"]),
    ("nug10", "branch_on=second", ["24ec603315a90d50", "b59cdca7f1563beb"]),
    ("nug12", "symmetry=on", ["d3b49660f4bd211f", "242f1c6040a3cc5a"]),
    ("nug12", "branch_on=second symmetry=on strategy=eager-befs", ["ab57f96459717dd9", "86cd0f4c55b7c256"]),
    ("nug12", "branch_on=auto symmetry=on tests=pure", ["d8b70101c2842a43", "a0746b12591bda0e"]),
];

#[test]
fn fingerprints_do_not_move() {
    for (instance, settings, golden) in GOLDEN {
        let pairs = settings.split(' ').map(|pair| pair.split_once('=').unwrap());
        let machine = Spec::on_machine("tests/samples/machine-v1.ron").unwrap();
        let spec = pairs.fold(machine, |spec, (key, value)| spec.with(key, value).unwrap());
        let run = |model| meiko::run(&Instance::open(instance).unwrap(), &spec.clone().with_model(model)).unwrap();
        assert_eq!([Model::V1, Model::V2].map(|model| run(model).fingerprint), golden, "{instance} {settings}");
    }
}

/// Of nug10 on 130 processors of each bundled machine, under models 1 and 2.
const OF_MACHINES: [(&str, [&str; 2]); 6] = [
    ("meiko-cs1", ["d101667c90525ab8", "c0ec14532b31326f"]),
    ("ideal", ["02aebad61704a033", "2130cf9d23cdca1a"]),
    ("paragon", ["9a460140e576bdc5", "2ecaf16cfa67963e"]),
    ("infiniband", ["56f0776f86485aaa", "29327594decf24ca"]),
    ("slow-ring", ["31f2785c209263a1", "bdaa74c03f2744f4"]),
    ("cluster", ["9248353972beffa4", "e89ca910e1e4a84f"]),
];

#[test]
fn nor_do_those_of_the_bundled_machines() {
    for (machine, golden) in OF_MACHINES {
        let spec = Spec::on_machine(machine).unwrap().with_processors(130).with_channels(None);
        let spec = spec.with_rounding(Rounding::Carry);
        let run = |model| meiko::run(&Instance::open("nug10").unwrap(), &spec.clone().with_model(model)).unwrap();
        assert_eq!([Model::V1, Model::V2].map(|model| run(model).fingerprint), golden, "{machine}");
    }
}

#[test]
fn a_setting_outlasts_a_change_of_model_in_either_order() {
    let first = Spec::for_model(1).unwrap().with("give", "next").unwrap();
    assert_eq!(Spec::default().with("give", "next").unwrap().with("model", 1).unwrap(), first);
    assert_eq!(["give", "termination", "model"].map(|key| first.get(key).unwrap()), ["next", "safra", "1"]);
    assert_eq!(first.with_model(Model::V2), Spec::for_model(2).unwrap());
    assert!(Spec::for_model(4).unwrap_err().to_string().contains("models 1 to 3"));
}
