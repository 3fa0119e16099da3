use meiko::unstable::observing::Activity;
use meiko::unstable::private::declarations;
use meiko::unstable::run::RunName;
use meiko::unstable::setting::Role;
use meiko::unstable::study::{Measures, Store, Stored, SweepPlan, SweepRuns};
use meiko::unstable::write;
use meiko::{Control, Instance, Spec, Sweep, SweepResults, run};

fn nug10() -> Instance {
    Instance::open("nug10").unwrap()
}

fn plan(axes: &[(&str, &str)]) -> SweepPlan {
    let sweep = axes.iter().fold(Sweep::new([nug10()]), |sweep, (key, values)| sweep.axis(key, values).unwrap());
    SweepPlan::new(sweep, &Control::default()).unwrap()
}

#[test]
fn no_link_setting_touches_a_lone_processor() {
    let others = "0 0-1 1s 1B/s 1s 1s 1s 64 1s 1B/s 1s 0.5 1B 1 1s 1s random 1s 1s 1B:1s:1B/s".split(' ');
    for scheme in ["ring", "master-slave", "shared-pool", "stealing"] {
        let alone = Spec::default().with("processors", 1).and_then(|spec| spec.with("scheme", scheme)).unwrap();
        let links: Vec<_> =
            declarations().into_iter().filter(|key| key.role == Role::Link).map(|key| key.name).collect();
        assert_eq!(links.len(), others.clone().count());
        let changed = links.iter().zip(others.clone()).try_fold(alone.clone(), |spec, (key, to)| spec.with(key, to));
        let measures = |spec| Measures::of(&run(&nug10(), &spec).unwrap());
        assert_eq!(measures(changed.unwrap()), measures(alone), "{scheme}");
    }
}

#[test]
fn baselines_are_added_only_where_needed() {
    let added = |plan: SweepPlan| (plan.runs.len(), plan.runs.iter().filter(|run| run.added).count());
    assert_eq!(added(plan(&[("processors", "1,2"), ("latency", "1ms,2ms,3ms")])), (4, 0));
    assert_eq!(added(plan(&[("processors", "2,4"), ("latency", "1ms,2ms,3ms")])), (7, 1));
    assert_eq!(added(plan(&[("processors", "2,4"), ("memory", "1MiB,2MiB,3MiB")])), (9, 3));
}

#[test]
fn a_name_follows_the_meaning_and_not_the_spelling() {
    let name = |axes: &[(&str, &str)]| plan(axes).runs[0].name;
    assert_eq!(name(&[("latency", "1ms"), ("seed", "0")]), name(&[("incumbent", "+2%"), ("latency", "1000 µs")]));
    assert_ne!(name(&[("costs.qap_cell", "1ns")]), name(&[]));
    assert_ne!(name(&[("model", "1"), ("processors", "1")]).hash, name(&[("processors", "1")]).hash);
    assert_eq!(plan(&[("latency", "1ms,1000us")]).points.len(), 1);
}

#[test]
fn the_stored_sample_is_read_and_any_change_to_it_is_noticed() {
    let sample = include_str!("../samples/stored-run-v1.json");
    let folder = tempfile::tempdir().unwrap();
    let stored = |text: &str, name: u8| {
        let name = RunName { hash: [name; 16], model: 1 };
        write(&folder.path().join(format!("runs/model-1/{name}.json")), text).unwrap();
        Store::new(folder.path(), [1].into()).get(&name)
    };
    assert!(matches!(stored(sample, 7), Stored::Run(Measures { nodes_bounded: 1234, details: None, .. })));
    let newer = include_str!("../samples/stored-run-v2.json");
    let Stored::Run(Measures { details: Some(details), .. }) = stored(newer, 7) else { panic!("format 2 is not read") };
    assert_eq!((details.rounds, details.share(Activity::Waiting)), (Some(12), Some(0.125)));
    assert!(matches!(stored(&newer.replace(":12,", ":13,"), 7), Stored::Damaged));
    let Stored::Run(newest) = stored(include_str!("../samples/stored-run-v3.json"), 7) else {
        panic!("format 3 is not read")
    };
    assert_eq!(newest.details.unwrap().share(Activity::Paused), Some(0.2));
    assert_eq!(newest.traffic.map(|it| (it.hops, it.bytes, it.busiest_link)), Some((60, 4800, 0.25)));
    assert!(matches!(stored(sample, 8), Stored::Damaged));
    assert!(matches!(stored(&sample.replace("1234", "1235"), 7), Stored::Damaged));
}

#[cfg(feature = "pictures")]
#[test]
fn a_curve_is_drawn_from_the_outcomes_at_hand() {
    let sweep = Sweep::new([nug10()]).axis("processors", "1,2,4").unwrap();
    let mut some = SweepRuns::new(plan(&[("processors", "1,2,4")]), None, &Control::default());
    some.runs.pop();
    some.run(None, |_| {}).unwrap();
    let (partial, whole) = (some.results(), sweep.run().unwrap());
    assert_eq!(partial.to_csv().lines().collect::<Vec<_>>(), whole.to_csv().lines().take(3).collect::<Vec<_>>());
    let markers = |results: &SweepResults| results.speedup_chart().unwrap().to_svg().matches("<circle").count();
    assert_eq!(markers(&partial) + 1, markers(&whole));
}
