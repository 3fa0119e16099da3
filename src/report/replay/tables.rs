//! The page's tables.

use super::summary::{self, signed, span};
use crate::format::fixed;
use crate::report::document::{Cell, Table, Tone};
use crate::run::Status;
use crate::study::replay::{Conclusion, Quantity, Replay, Replayed, Support};

/// One of the summary's tables.
pub fn of_summary<const N: usize>(columns: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Table {
    Table::default().left(&columns[..2]).right(&columns[2..]).rows(rows)
}

pub fn conclusions(findings: &[Conclusion]) -> Table {
    let evidence = |Support { holds, detail }: &Support| {
        judged(*holds, &format!("{}: {detail}", if *holds { "holds" } else { "does not hold" }))
    };
    let with_draws = findings.iter().any(|finding| finding.share.is_some());
    let table = Table::default().left(["Conclusion", "In the simulated runs", "In the paper's tables"]);
    let mut table = table.right(with_draws.then_some("Draws in which it holds"));
    for Conclusion { claim, paper, ours, share } in findings {
        let ours = ours.as_ref().map_or(Cell::new("too few runs finished", Tone::Muted), evidence);
        let share = share.map(|share| match share.is_uncertain {
            true => judged(share.holding == share.draws, &summary::share(share)),
            false => Cell::new(format!("{}, all alike", summary::share(share)), Tone::Muted),
        });
        table.row([claim.into(), ours, evidence(paper)].into_iter().chain(share));
    }
    table
}

fn judged(is_good: bool, text: &str) -> Cell {
    Cell::new(text, if is_good { Tone::Good } else { Tone::Bad })
}

/// The uncertain runs that did not finish in the paper, or in some draw.
pub fn unfinished_draws(replay: &Replay) -> Option<Table> {
    let table = Table::default().left(["Table", "Run", "In the paper"]);
    let mut table = table.right(["Draws finished", "Out of memory", "At a limit"]);
    let is_short = |row: &&Replayed| row.finished_draws() < row.draws.len() || !row.paper.printed.status.is_finished();
    let rows: Vec<_> = replay.rows.iter().filter(|row| !row.draws.is_empty()).filter(is_short).collect();
    for row in &rows {
        let with = |status: Status| row.draws.iter().filter(|draw| draw.figures.status == status).count();
        let paper = if row.paper.printed.status.is_finished() { "finished" } else { "a dash" };
        let counts = [row.finished_draws(), with(Status::OutOfMemory), with(Status::Limit)].map(|n| n.to_string());
        table.row([row.paper.table.to_string(), row.paper.name(), paper.to_owned()].into_iter().chain(counts));
    }
    (!rows.is_empty()).then_some(table)
}

/// One of the paper's tables, with our figure, its error and its range beside each printed one. `None` if it has
/// none of these quantities.
pub fn side_by_side(rows: &[Replayed], quantities: &[Quantity]) -> Option<Table> {
    let has = |quantity: Quantity, row: &Replayed| quantity.of(&row.paper.printed).or(quantity.of(&row.ours)).is_some();
    let shown = quantities.iter().copied().filter(|&quantity| rows.iter().any(|row| has(quantity, row)));
    let shown: Vec<_> = shown.map(|each| (each, rows.iter().any(|row| row.range(each).is_some()))).collect();
    let mut table = Table::default().left(["Run", "Role"]);
    for &(quantity, with_range) in &shown {
        table = table.right([&format!("{}, paper", heading(quantity).0), "ours", "error"]);
        table = table.right(with_range.then_some("range"));
    }
    for row in rows {
        let Replayed { paper, ours, .. } = row;
        let mut cells = vec![paper.name().into(), paper.role().to_string().into()];
        for &(quantity, with_range) in &shown {
            let show = |value: f64| fixed(value, heading(quantity).1);
            let printed = quantity.of(&paper.printed);
            let trusted = quantity.of(&paper.trusted());
            let flag = if printed == trusted { "" } else { "†" };
            let missing = if quantity == Quantity::Time { ours.status.to_string() } else { "–".to_owned() };
            let ends_alike = ours.status.is_finished() == paper.printed.status.is_finished();
            cells.push(printed.map_or_else(|| "–".to_owned(), |printed| format!("{}{flag}", show(printed))).into());
            cells.push(Cell::new(
                quantity.of(ours).map_or(missing, show),
                if ends_alike { Tone::Normal } else { Tone::Bad },
            ));
            cells.push(quantity.of(ours).zip(trusted).map_or("".into(), |(ours, paper)| error(ours, paper)));
            if with_range {
                let range = row.range(quantity);
                let is_outside = range.zip(trusted).is_some_and(|(range, paper)| !range.contains(paper));
                let is_short = range.is_some() && row.draws.iter().any(|draw| quantity.of(&draw.figures).is_none());
                let text = span(range, show) + if is_short { "‡" } else { "" };
                cells.push(Cell::new(text, if is_outside { Tone::Bad } else { Tone::Normal }));
            }
        }
        table.row(cells);
    }
    (!shown.is_empty()).then_some(table)
}

/// A column's title, and its decimals.
fn heading(quantity: Quantity) -> (&'static str, usize) {
    match quantity {
        Quantity::Time => ("Seconds", 2),
        Quantity::Nodes => ("Nodes", 0),
        Quantity::Speedup => ("Speedup", 1),
        Quantity::Utilisation => ("Utilisation", 2),
        Quantity::Critical => ("Critical", 0),
        Quantity::NodeTime => ("Seconds a node", 4),
    }
}

fn error(ours: f64, paper: f64) -> Cell {
    if ours == paper { Cell::new("exact", Tone::Good) } else { Cell::new(signed(ours / paper), Tone::Muted) }
}
