//! Seeded instances of ours in every syntax, and of each neighbouring problem with a mark of its kind.

use meiko::unstable::reading::{Operation, QapInstance, ShopInstance, Typed, parse};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::cases::advice;

type Matrix = Vec<Vec<i64>>;
/// For each job, the machine and the duration of each operation.
type Jobs = Vec<Vec<(i64, i64)>>;

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, gap: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(gap)
}

fn rows(matrix: &Matrix, gap: &str, line_end: &str) -> String {
    joined(matrix.iter().map(|row| joined(row, gap)), line_end)
}

fn nested(matrix: &Matrix) -> String {
    format!("[[{}]]", rows(matrix, ", ", "],\n ["))
}

/// The first job visits every machine, and with `skips` the others may leave some out.
fn shops(skips: bool) -> impl Strategy<Value = (usize, Jobs)> {
    let job = move |m: usize| {
        (Just(Vec::from_iter(0..m as i64)).prop_shuffle(), vec(1..100i64, m), if skips { 1..=m } else { m..=m })
    };
    (2..7usize).prop_flat_map(move |m| (Just(m), vec(job(m), 2..7))).prop_map(|(m, jobs)| {
        let job = |(at, (route, times, length)): (usize, (Vec<_>, Vec<_>, _))| {
            route.into_iter().zip(times).take(if at == 0 { m } else { length }).collect()
        };
        (m, jobs.into_iter().enumerate().map(job).collect())
    })
}

/// Each text with whether it names its parts. One that does leaves no doubt.
fn shop_texts(m: usize, jobs: &Jobs, first: i64) -> Vec<(String, bool)> {
    let n = jobs.len();
    let matrix = |cells: &dyn Fn(i64, i64) -> Vec<i64>| -> Matrix {
        jobs.iter().map(|job| job.iter().flat_map(|&(machine, time)| cells(machine + first, time)).collect()).collect()
    };
    let (routes, times, pairs) =
        (matrix(&|at, _| vec![at]), matrix(&|_, time| vec![time]), matrix(&|at, time| vec![at, time]));
    let padded = |matrix: &Matrix, pad: i64| -> Matrix {
        matrix.iter().map(|row| row.iter().copied().chain([pad; 6]).take(m).collect()).collect()
    };
    let lines =
        |operation: &dyn Fn(usize, usize, i64, i64) -> String, gap: &str, job: &dyn Fn(usize, String) -> String| {
            let steps = |at: usize| {
                jobs[at].iter().enumerate().map(move |(step, &(on, time))| operation(at, step, on + first, time))
            };
            Vec::from_iter((0..n).map(|at| job(at, joined(steps(at), gap))))
        };
    let each = |operation: &dyn Fn(usize, usize, i64, i64) -> String, gap: &str| {
        lines(operation, gap, &|_, job| job).join(gap)
    };
    let lists = |operation: &dyn Fn(usize, usize, i64, i64) -> String| {
        lines(operation, ", ", &|_, job| format!("[{job}]")).join(",\n")
    };
    let plain =
        |job: &dyn Fn(usize, String) -> String| lines(&|_, _, on, time| format!("{on} {time}"), " ", job).join("\n");
    let mut backwards = Vec::from_iter(
        each(&|job, step, on, time| format!("{time};M{on};{step};J{job}"), "\n").lines().map(str::to_owned),
    );
    backwards.reverse();
    let record = |_, _, on, time| format!(r#"{{"duration": {time}, "machine_id": {on}}}"#);
    let named = [
        format!("job,machine,duration\n{}", each(&|job, _, on, time| format!("{job},{on},{time}"), "\n")),
        format!("Plan for week 3\nProcessing Time (min);Machine;Operation;Job ID\n{}", backwards.join("\n")),
        format!(
            "job task machine time\n{}",
            each(&|job, step, on, time| format!("{job}  {step}  {on}  {time}.0"), "\n")
        ),
        format!(
            r#"{{"name": "a", "duration_matrix": {}, "machines_matrix": {}, "metadata": {{}}}}"#,
            nested(&times),
            nested(&routes)
        ),
        format!(r#"{{"n_jobs": {n}, "n_machines": {m}, "jobs": [{}]}}"#, lists(&record)),
        format!(
            r#"{{"jobs": [{}]}}"#,
            lines(&record, ", ", &|at, job| format!(r#"{{"id": {at}, "operations": [{job}]}}"#)).join(", ")
        ),
        format!(
            "[{}]",
            each(
                &|job, step, on, time| format!(r#"{{"job": {job}, "op": {step}, "machine": {on}, "time": {time}}}"#),
                ",\n"
            )
        ),
        format!(
            "{{{}}}",
            lines(&|_, _, on, time| format!("('M{on}', {time})"), ", ", &|at, job| format!("'J{at}': [{job}]"))
                .join(",\n")
        ),
        format!(
            "n_jobs = {n};\nn_machines = {m};\njob_task_machine = array2d(jobs, tasks, [{}]);\njob_task_duration = array2d(jobs, tasks, [{}]);",
            rows(&padded(&routes, -1), ", ", ",\n"),
            rows(&padded(&times, -1), ", ", ", ")
        ),
        format!(
            "d = [| {} |];\nmc = [| {} |];",
            rows(&padded(&times, 0), ", ", "\n | "),
            rows(&padded(&routes, -1), ", ", " | ")
        ),
        format!("import numpy as np\ntimes = np.array({})\nmachines = np.array({})\n", nested(&times), nested(&routes)),
        format!("{n} {m}\nTimes\n{}\nMachines\n{}", rows(&times, " ", "\n"), rows(&routes, " ", "\n")),
        format!(
            "Jobs: {n}\nMachines: {m}\nMachine order\n{}\nProcessing times\n{}",
            rows(&routes, " ", "\n"),
            rows(&times, " ", "\n")
        ),
    ];
    let bare = [
        format!("jobs_data = [  # (machine, time)\n{}\n]", lists(&|_, _, on, time| format!("({on}, {time})"))),
        format!("nbJobs = {n};\nnbMchs = {m};\nOps = [\n{}\n];", lists(&|_, _, on, time| format!("<{on},{time}>"))),
        format!("[{}]", lists(&|_, _, on, time| format!("[{on}, {time}]"))),
        format!("{n} {m}\n{}", lines(&|_, _, on, time| format!("({on},{time})"), " ", &|_, job| job).join("\n")),
        format!("{n} {m}\n{}", rows(&pairs, " ", "\n")),
        format!("{n} jobs, {m} machines\n{}", rows(&pairs, "\t", "\n")),
        format!("{n} {m}\n{}", plain(&|at, job| format!("{} {job}", at + 1))),
        format!("{n} {m}\n{}", plain(&|at, job| format!("Job {at}: {job}"))),
        format!("{n} {m}\n{}", plain(&|at, job| format!("{} {job}", jobs[at].len()))),
        format!(
            "{n} {m} 1\n{}",
            lines(&|_, _, on, time| format!("1 {on} {time}"), " ", &|at, job| format!("{} {job}", jobs[at].len()))
                .join("\n")
        ),
        format!("{n} {m}\n{}\n{}", rows(&times, " ", "\n"), rows(&routes, " ", "\n")),
        format!("{n} {m}\n{}\n\n{}", rows(&padded(&times, -1), " ", "\n"), rows(&padded(&routes, 0), " ", "\n")),
    ];
    named.map(|text| (text, true)).into_iter().chain(bare.map(|text| (text, false))).collect()
}

/// Symmetric, with a zero diagonal.
fn matrices(count: usize) -> impl Strategy<Value = Vec<Matrix>> {
    (3..8usize).prop_flat_map(move |n| vec(vec(vec(1..60i64, n), n), count)).prop_map(|all| {
        let mirrored = |m: Matrix| {
            let row = |k: usize| (0..m.len()).map(|l| if k == l { 0 } else { m[k.min(l)][k.max(l)] }).collect();
            (0..m.len()).map(row).collect()
        };
        all.into_iter().map(mirrored).collect()
    })
}

fn qap_texts(a: &Matrix, b: &Matrix) -> Vec<String> {
    let n = a.len();
    let cost: i64 = a.concat().iter().zip(b.concat()).map(|(x, y)| x * y).sum();
    let (body, order) = (format!("{}\n\n{}", rows(a, " ", "\n"), rows(b, " ", "\n")), joined(1..=n, " "));
    let lettered = |m: &Matrix| {
        let lines = m.iter().zip('A'..).map(|(row, letter)| format!("{letter},{}", joined(row, ",")));
        format!(",{}\n{}", joined(('A'..).take(n), ","), joined(lines, "\n"))
    };
    vec![
        format!("{n}\n{body}\n{cost}"),
        format!("{n}\n{body}\n\n{order}\n{cost}"),
        format!("{n}\n{body}\n{n} {cost}\n{order}"),
        format!("{n}\n{body}\nOptimal permutation: ({})\nOptimum: {cost}", joined(1..=n, ",")),
        format!("facilities = {n} objectives = 1\n{body}"),
        format!("{}\n\n{}", lettered(a), lettered(b)),
        format!(r#"{{"n": {n}, "flow": {}, "distance": {}}}"#, nested(b), nested(a)),
        format!("A = np.array({})\nB = np.array({}, dtype=int)", nested(a), nested(b)),
        format!("n = {n};\nd = array2d(N, N, [{}]);\nw = [| {} |];", joined(a.concat(), ", "), rows(b, ", ", " |\n")),
        format!("D = [{}];\nF = [{}];", rows(a, " ", "\n"), rows(b, " ", "; ")),
        format!("[{}, {}]", nested(a), nested(b)),
    ]
}

/// For each job and operation, the machines that can do it with their times. The first has a choice.
fn flexible_shops() -> impl Strategy<Value = (usize, Vec<Jobs>)> {
    let operation = |m: usize| (Just(Vec::from_iter(0..m as i64)).prop_shuffle(), vec(1..20i64, m), 1..=m);
    (2..7usize).prop_flat_map(move |m| (Just(m), vec(vec(operation(m), 1..5), 2..6))).prop_map(|(m, mut jobs)| {
        jobs[0][0].2 = jobs[0][0].2.max(2);
        let operation =
            |(able, times, count): (Vec<_>, Vec<_>, usize)| able.into_iter().zip(times).take(count).collect();
        (m, jobs.into_iter().map(|job| job.into_iter().map(operation).collect()).collect())
    })
}

fn flexible_texts(m: usize, jobs: &[Jobs], first: i64) -> Vec<String> {
    let each = |pair: &dyn Fn(i64, i64) -> String, gap: &str, group: &dyn Fn(usize, String) -> String| {
        let operation = |able: &Vec<(i64, i64)>| {
            group(able.len(), joined(able.iter().map(|&(on, time)| pair(on + first, time)), gap))
        };
        Vec::from_iter(jobs.iter().map(|job| group(job.len(), joined(job.iter().map(operation), gap))))
    };
    let counted = each(&|on, time| format!("{on} {time}"), " ", &|count, parts| format!("{count} {parts}")).join("\n");
    let listed = |pair: &dyn Fn(i64, i64) -> String| each(pair, ", ", &|_, parts| format!("[{parts}]")).join(",\n");
    let table = jobs.iter().enumerate().flat_map(|(job, steps)| {
        let row = move |(step, able): (usize, &Vec<(i64, i64)>)| {
            joined(able.iter().map(|(on, time)| format!("{job},{step},{on},{time}")), "\n")
        };
        steps.iter().enumerate().map(row)
    });
    let only = |half: fn(&(i64, i64)) -> i64| {
        Vec::from_iter(
            jobs.iter().map(|job| Vec::from_iter(job.iter().map(|able| Vec::from_iter(able.iter().map(half))))),
        )
    };
    let times = Vec::from_iter(jobs.iter().map(|job| Vec::from_iter(job.iter().map(|able| able[0].1))));
    let mut texts =
        Vec::from_iter(["", " 2", " 1.15", "\t1,5"].map(|mean| format!("{} {m}{mean}\n{counted}", jobs.len())));
    texts.extend([
        format!("jobs = [{}]", listed(&|on, time| format!("({time}, {on})"))),
        format!(
            r#"{{"machines": {m}, "jobs": [{}]}}"#,
            listed(&|on, time| format!(r#"{{"machine": {on}, "processing": {time}}}"#))
        ),
        format!(r#"{{"duration_matrix": {times:?}, "machines_matrix": {:?}}}"#, only(|pair| pair.0)),
        format!(r#"{{"durations": {:?}, "machines": {:?}}}"#, only(|pair| pair.1), only(|pair| pair.0)),
        format!("job,operation,machine,time\n{}", joined(table, "\n")),
    ]);
    texts
}

/// The least makespan over all orders on the machines, by trying every way of merging the jobs.
fn optimum(jobs: &Jobs, next: &mut [usize], ready: &mut [i64], free: &mut [i64]) -> i64 {
    let mut best = None;
    for job in 0..jobs.len() {
        let Some(&(machine, time)) = jobs[job].get(next[job]) else { continue };
        let before = (ready[job], free[machine as usize]);
        let end = before.0.max(before.1) + time;
        (ready[job], free[machine as usize], next[job]) = (end, end, next[job] + 1);
        best = best.into_iter().chain([optimum(jobs, next, ready, free)]).min();
        (ready[job], free[machine as usize], next[job]) = (before.0, before.1, next[job] - 1);
    }
    best.unwrap_or_else(|| *ready.iter().max().unwrap())
}

fn read(text: &str, format: &str) -> Result<Typed, String> {
    let mut data = parse("f", text.as_bytes(), format.parse().ok(), None).map_err(|fault| fault.to_string())?.numbers();
    if let Typed::JobShop(shop) = &mut data {
        shop.names = None;
    }
    Ok(data)
}

#[track_caller]
fn assert_refused_as(text: &str, kind: &str) {
    let outcome = read(text, "");
    assert!(outcome.as_ref().is_err_and(|message| message.contains(kind)), "{text}\ngave {outcome:?}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_shop_reads_the_same_in_every_syntax((m, jobs) in prop_oneof![shops(false), shops(true)], first in 0..2i64) {
        let job = |job: &Vec<(i64, i64)>| job.iter().map(|&(on, duration)| Operation { machine: on as usize, duration }).collect();
        let shop = Typed::JobShop(ShopInstance::new(m, jobs.iter().map(job).collect()));
        let is_full = jobs.iter().all(|job| job.len() == m);
        for (text, is_named) in shop_texts(m, &jobs, first) {
            match read(&text, "") {
                Ok(data) => prop_assert_eq!(&data, &shop, "{}", text),
                // Bare rows of unequal length may truly be cut short, or wrapped.
                Err(message) => {
                    let is_advised = advice(&message).iter().any(|format| read(&text, format).as_ref() == Ok(&shop));
                    prop_assert!(!is_named && is_advised && (!is_full || message.contains("ambiguous")), "{text}\n{message}");
                }
            }
        }
    }

    #[test]
    fn a_qap_reads_the_same_in_every_syntax(all in matrices(2)) {
        let qap = Typed::Qap(QapInstance { n: all[0].len(), distance: all[0].concat(), flow: all[1].concat(), linear: None });
        for text in qap_texts(&all[0], &all[1]) {
            prop_assert_eq!(read(&text, ""), Ok(qap.clone()), "{}", text);
        }
    }

    #[test]
    fn flexible_shops_are_refused_by_name((m, jobs) in flexible_shops(), first in 0..2i64) {
        for text in flexible_texts(m, &jobs, first) {
            assert_refused_as(&text, "flexible");
            prop_assert!(advice(&read(&text, "").unwrap_err()).is_empty());
        }
    }

    #[test]
    fn qaps_with_several_objectives_are_refused_by_name(all in prop_oneof![matrices(3), matrices(4)]) {
        let (n, count, body) = (all[0].len(), all.len() - 1, joined(all.iter().map(|it| rows(it, " ", "\n")), "\n\n"));
        for text in [
            format!("facilities = {n} objectives = {count} max_distances = 60 correlation = -0.5\n{body}"),
            format!("facilities: {n} objectives: {count}\n{body}"),
            format!("{n}\n{body}"),
            format!("{n} {count}\n{body}"),
            format!(r#"{{"distances": {}, "flows": [{}]}}"#, nested(&all[0]), joined(all[1..].iter().map(nested), ", ")),
            format!("d = {}\nflow1 = {}\nflow2 = {}", nested(&all[0]), nested(&all[1]), nested(&all[2])),
        ] {
            assert_refused_as(&text, "objective");
        }
    }

    #[test]
    fn times_alone_are_refused_by_name((m, jobs) in shops(false)) {
        let (n, times): (_, Matrix) = (jobs.len(), jobs.iter().map(|job| job.iter().map(|step| step.1).collect()).collect());
        let by_machine: Matrix = (0..m).map(|at| times.iter().map(|row| row[at]).collect()).collect();
        for text in [
            format!("{n} {m} 873654221 1278 1232\n{}", rows(&by_machine, " ", "\n")),
            format!("{n} {m}\n{}", rows(&times, " ", "\n")),
            format!("{n} {m}\n{}", rows(&by_machine, " ", "\n")),
            format!("{n} jobs, {m} machines\n{}", rows(&times, ",", "\n")),
            format!("n_jobs = {n};\nn_machines = {m};\njob_task_duration = array2d(jobs, tasks, [{}]);", rows(&times, ", ", ",\n")),
            format!(r#"{{"processing_times": {}}}"#, nested(&times)),
        ] {
            assert_refused_as(&text, "flow shop or an open shop");
        }
    }

    #[test]
    fn open_shops_are_refused_by_name((m, mut jobs) in shops(false).prop_filter("small", |(m, _)| *m < 4)) {
        jobs.truncate(3);
        let half = |pick: fn(&(i64, i64)) -> i64| rows(&jobs.iter().map(|job| job.iter().map(pick).collect()).collect(), " ", "\n");
        let (n, times, routes) = (jobs.len(), half(|step| step.1), half(|step| step.0 + 1));
        let load = |machine| jobs.iter().flatten().filter(|step| step.0 == machine).map(|step| step.1).sum::<i64>();
        let bound = jobs.iter().map(|job| job.iter().map(|step| step.1).sum()).chain((0..m as i64).map(load)).max().unwrap();
        let caption = "number of jobs, number of machines, time seed, machine seed, upper bound, lower bound :";
        assert_refused_as(&format!("{caption}\n{n} {m} 11 22 {bound} {bound}\nprocessing times :\n{times}\nmachines :\n{routes}"), "open shop");
        assert_refused_as(&format!("# An open shop\n{n} {m}\n{times}\n{routes}"), "open shop");
        // Without words, the mark is a makespan that the job shop cannot reach.
        let fixed = optimum(&jobs, &mut vec![0; n], &mut vec![0; n], &mut vec![0; m]);
        read(&format!("{n} {m}\n{times}\n{routes}\n{fixed}"), "taillard").unwrap();
        for value in [bound, fixed - 1].into_iter().filter(|value| (bound..fixed).contains(value)) {
            assert_refused_as(&format!("{n} {m}\n{times}\n{routes}\n{value}"), "open shop");
        }
    }
}
