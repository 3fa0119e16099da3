//! Whatever is added to a good file of rows is refused, or is named in a note, or changes nothing.
//!
//! Some additions make a good file of another instance, which no reader can know. Each test says which.

use meiko::unstable::reading::{Operation, QapInstance, ShopInstance, Typed, parse};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

type Lines = Vec<String>;

/// The notes that go with additions that make a good file of another instance.
const OTHER_INSTANCES: [&str; 4] = [
    // A square block below a QAP.
    "the third matrix is taken for a linear term",
    // A machine and a duration on a job's line, or a number of machines.
    "each line is a job, whatever its length",
    // A job in a shop that has no size.
    "the rows show",
    // A block of just so many numbers that the rest makes another instance.
    "not used",
];

fn line(cells: impl IntoIterator<Item = i64>) -> String {
    Vec::from_iter(cells.into_iter().map(|cell| cell.to_string())).join(" ")
}

fn words(text: &str) -> Lines {
    text.lines().map(str::to_owned).collect()
}

fn headed(rows: &Lines, head: impl Fn(usize) -> String) -> Lines {
    (1..).zip(rows).map(|(number, row)| format!("{} {row}", head(number))).collect()
}

fn qaps() -> impl Strategy<Value = (Typed, Lines)> {
    let matrices = (3..7usize).prop_flat_map(|n| (Just(n), vec(vec(1..60i64, n * n), 2)));
    (matrices, 0..8).prop_map(|((n, cells), layout)| {
        let entry = |of: usize, k: usize, l: usize| if k == l { 0 } else { cells[of][k.min(l) * n + k.max(l)] };
        let [distance, flow] = [0, 1].map(|of| Vec::from_iter((0..n * n).map(|at| entry(of, at / n, at % n))));
        let [a, b] = [&distance, &flow].map(|matrix| Lines::from_iter(matrix.chunks(n).map(|row| line(row.to_vec()))));
        let size = words(&n.to_string());
        let numbered = |rows| [vec![line(1..=n as i64)], headed(rows, |number| number.to_string())].concat();
        let named = |rows| headed(rows, |number| format!("D{number}"));
        let parts = match layout {
            0 => vec![size, a, b],
            1 => vec![words(&format!("{n} 90000")), a, b],
            2 => vec![a, b],
            3 => vec![words(&format!("n = {n}\nDistances")), a, words("Flows"), b],
            4 => vec![size.clone(), a, size, b],
            5 => vec![numbered(&a), numbered(&b)],
            6 => vec![named(&a), named(&b)],
            _ => vec![size, a, b, words("90000")],
        };
        (Typed::Qap(QapInstance { n, distance, flow, linear: None }), parts.concat())
    })
}

fn shop_instances() -> impl Strategy<Value = ShopInstance> {
    let job = |machines: usize| {
        (Just(Vec::from_iter(0..machines)).prop_shuffle(), vec(10..100i64, machines)).prop_map(|(route, times)| {
            Vec::from_iter(route.into_iter().zip(times).map(|(machine, duration)| Operation { machine, duration }))
        })
    };
    (3..6usize)
        .prop_flat_map(move |machines| vec(job(machines), 3..7).prop_map(move |it| ShopInstance::new(machines, it)))
}

fn shops() -> impl Strategy<Value = (Typed, Lines)> {
    (shop_instances(), 0..9).prop_map(|(shop, layout)| {
        let rows = |cells: fn(&Operation) -> Vec<i64>| -> Lines {
            shop.jobs.iter().map(|job| line(job.iter().flat_map(cells))).collect()
        };
        let pairs = rows(|step| vec![step.machine as i64, step.duration]);
        let times = rows(|step| vec![step.duration]);
        let routes = rows(|step| vec![step.machine as i64 + 1]);
        let size = format!("{} {}", shop.jobs.len(), shop.machines);
        let parts = match layout {
            0 => vec![words(&size), pairs],
            1 => vec![pairs],
            2 => vec![words(&format!("{} jobs, {} machines", shop.jobs.len(), shop.machines)), pairs],
            3 => vec![words(&size), headed(&pairs, |number| number.to_string())],
            4 => vec![words(&size), headed(&pairs, |number| format!("J{number}:"))],
            5 => vec![words(&size), pairs, words("2000")],
            6 => vec![words(&size), times, routes],
            7 => vec![times, routes],
            _ => vec![words(&format!("{size} 840612802 398197754 2000 100\nTimes")), times, words("Machines"), routes],
        };
        (Typed::JobShop(shop), parts.concat())
    })
}

/// An instance, the value of a solution, and its file.
fn solutions() -> impl Strategy<Value = (Typed, i64, Lines)> {
    let permutations = (qaps(), 0..5).prop_map(|((data, _), layout)| {
        let Typed::Qap(QapInstance { n, distance, flow, .. }) = &data else { unreachable!() };
        let place = |k: usize| (k + 1) % n;
        let value = (0..n * n).map(|at| distance[at] * flow[place(at / n) * n + place(at % n)]).sum();
        let order = line((0..*n).map(|k| place(k) as i64 + 1));
        let text = match layout {
            0 => format!("{n} {value}\n{order}"),
            1 => order,
            2 => format!("{order}\n{value}"),
            3 => format!("Cost: {value}\n{order}"),
            _ => format!("fun: {value}\ncol_ind: [{order}]"),
        };
        (data, value, words(&text))
    });
    // One operation after another.
    let schedules = (shop_instances(), 0..4).prop_map(|(shop, layout)| {
        let mut time = 0;
        let mut rows = Lines::new();
        let mut table = words("job step start");
        for (job, steps) in shop.jobs.iter().enumerate() {
            let mut starts = Vec::new();
            for (step, operation) in steps.iter().enumerate() {
                table.push(line([job as i64, step as i64, time]));
                starts.push(time);
                time += operation.duration;
            }
            rows.push(line(starts));
        }
        let lines = match layout {
            0 => rows,
            1 => [words(&time.to_string()), rows].concat(),
            2 => [headed(&rows, |number| format!("J{number}:")), words(&format!("Makespan: {time}"))].concat(),
            _ => table,
        };
        (Typed::JobShop(shop), time, lines)
    });
    prop_oneof![permutations, schedules]
}

#[derive(Clone, Debug)]
enum Addition {
    /// In one line, at a place among its cells.
    Number(Index, Index, i64),
    /// Before or after each of the longest lines.
    Columns(bool, Vec<Vec<i64>>),
    /// Lines above one of the file's, or below all.
    Lines(Index, Lines),
}

fn additions() -> impl Strategy<Value = Addition> {
    let number = || prop_oneof![1..7i64, 1..400i64];
    let label = || select(vec!["Due", "Setup times", "Weights", "Capacity", "Zeit"]);
    let rows = move || (1..9usize).prop_flat_map(move |width| vec(vec(number(), width).prop_map(line), 1..7));
    let block = (label(), rows()).prop_map(|(label, rows)| [words(label), rows].concat());
    let statement =
        (label(), select(vec![": ", " = ", " "]), rows()).prop_map(|(a, b, c)| words(&[a, b, &c[0]].concat()));
    let bare = rows().prop_map(|rows| rows[..1].to_vec());
    let columns = (1..4usize).prop_flat_map(move |count| vec(vec(number(), count), 20));
    prop_oneof![
        1 => (any::<Index>(), any::<Index>(), number()).prop_map(|(line, cell, it)| Addition::Number(line, cell, it)),
        1 => (any::<bool>(), columns).prop_map(|(is_first, cells)| Addition::Columns(is_first, cells)),
        3 => (any::<Index>(), prop_oneof![block, statement, bare]).prop_map(|(at, lines)| Addition::Lines(at, lines)),
    ]
}

impl Addition {
    fn to(&self, lines: &Lines) -> String {
        let mut lines = lines.clone();
        match self {
            Self::Number(line, cell, number) => {
                let at = line.index(lines.len());
                let mut cells = Lines::from_iter(lines[at].split(' ').map(str::to_owned));
                cells.insert(cell.index(cells.len() + 1), number.to_string());
                lines[at] = cells.join(" ");
            }
            Self::Columns(is_first, cells) => {
                let width = |row: &String| row.split(' ').count();
                let longest = lines.iter().map(width).max().unwrap();
                for (row, cells) in lines.iter_mut().filter(|row| width(row) == longest).zip(cells.iter().cycle()) {
                    let cells = line(cells.clone());
                    *row = if *is_first { format!("{cells} {row}") } else { format!("{row} {cells}") };
                }
            }
            Self::Lines(at, added) => {
                let at = at.index(lines.len() + 1);
                lines.splice(at..at, added.clone());
            }
        }
        lines.join("\n")
    }
}

/// The numbers, and all that the user is told of them: the notes, and the names of the jobs.
fn read(text: &str) -> Option<(Typed, Lines)> {
    let loaded = parse("f", text.as_bytes(), None, None).ok()?;
    let mut numbers = loaded.numbers();
    let mut told = Lines::from_iter(loaded.taken_for.unwrap().split("; ").skip(1).map(str::to_owned));
    if let Typed::JobShop(shop) = &mut numbers {
        told.extend(shop.names.take().into_iter().flat_map(|names| names.jobs));
    }
    Some((numbers, told))
}

/// Whether `text` has one more line than `lines` with just the size of a QAP, which is true and harmless.
fn repeats_size(data: &Typed, lines: &Lines, text: &str) -> bool {
    let Typed::Qap(qap) = data else { return false };
    let is_size = |line: &str| line.split(' ').all(|cell| cell == qap.n.to_string());
    text.lines().filter(|line| is_size(line)).count() > lines.iter().filter(|line| is_size(line)).count()
}

/// Checks seeded samples, and shows all that fail: one slip in a reader often shows in many.
fn check_all<S: Strategy>(count: usize, samples: S, check: impl Fn(S::Value) -> Result<(), String>) {
    let mut runner = TestRunner::new(ProptestConfig { rng_seed: RngSeed::Fixed(21), ..ProptestConfig::default() });
    let wrong =
        Lines::from_iter((0..count).filter_map(|_| check(samples.new_tree(&mut runner).unwrap().current()).err()));
    assert!(wrong.is_empty(), "{} failed:\n{}", wrong.len(), wrong.join("\n"));
}

#[test]
fn nothing_added_to_an_instance_is_dropped_in_silence() {
    check_all(12_000, (prop_oneof![qaps(), shops()], additions()), |((data, lines), addition)| {
        let (before, told_before) = read(&lines.join("\n")).ok_or_else(|| format!("refused: {lines:?}"))?;
        assert_eq!(before, data);
        let text = addition.to(&lines);
        let Some((after, told)) = read(&text) else { return Ok(()) };
        let news = Vec::from_iter(told.iter().filter(|note| !told_before.contains(note)));
        let says = |words: &str| news.iter().any(|note| note.contains(words));
        let is_right = match after == data {
            true => !news.is_empty() || repeats_size(&data, &lines, &text),
            false => OTHER_INSTANCES.iter().any(|words| says(words)),
        };
        is_right.then_some(()).ok_or_else(|| format!("{text:?}: {news:?}"))
    });
}

#[test]
fn nothing_added_to_a_solution_is_dropped_in_silence() {
    check_all(6000, (solutions(), additions()), |((data, value, lines), addition)| {
        let before = data.evaluate("s", &lines.join("\n")).map_err(|fault| format!("{lines:?}: {fault}"))?;
        assert!(before.value == value && before.stated.is_none_or(|stated| stated == value));
        let text = addition.to(&lines);
        let Ok(after) = data.evaluate("s", &text) else { return Ok(()) };
        // A number beside a row's name is part of that name.
        let mut names = text.lines().filter_map(|line| Some(line.split_once(':')?.0));
        let is_in_name = names.any(|name| name.contains('J') && name.contains(' '));
        let is_right = after.value == value && (after != before || is_in_name || repeats_size(&data, &lines, &text));
        is_right.then_some(()).ok_or_else(|| format!("{text:?}: {after:?}"))
    });
}
