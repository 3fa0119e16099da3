//! Flexible shops, open shops and flow shops that give only their times, in rows of numbers or by their words.

use super::flexible::Flexible;
use super::header::ShopHeader;
use super::matrices::Labels;
use super::words::{are_ours, says_job_shop};
use crate::input::{Document, Numbers};
use crate::solvers::evidence::{Certainty, Evidence, Finding, OtherProblem};

const OPEN_SHOP: &[&str] = &["open shop", "openshop", "ossp", "osp"];
const FLEXIBLE_SHOP: &[&str] =
    &["flexible job", "flexible shop", "flexible flow", "hybrid flow", "flexiblejob", "fjsp", "fjssp", "fjs"];

pub(super) fn flexible_shop(why: &str) -> String {
    format!("this is a flexible job shop, which meiko does not solve: {why}")
}

pub(super) fn times_only(document: &Document) -> String {
    let kind = if document.says(OPEN_SHOP).is_some() { "an open shop" } else { "a flow shop or an open shop" };
    format!(
        "this file gives times and no machines, so it is {kind}, which meiko does not solve; a job shop gives each \
         operation's machine too"
    )
}

pub fn neighbour(document: &Document) -> Option<OtherProblem> {
    let found = |mark, line, words: String| Some(OtherProblem { mark, finding: Finding::new(line, words) });
    let bare_rows = document.rows.as_ref().filter(|_| !document.columns.as_ref().is_some_and(are_ours));
    let flexible = bare_rows.and_then(|rows| Flexible::read(document, rows));
    if let Some(shop) = flexible.as_ref().filter(|shop| !shop.is_also_pairs) {
        // With no choice anywhere it is a job shop, whatever it calls itself.
        let (line, choices) = shop.first_choice()?;
        let words = flexible_shop(&format!("an operation here has a choice of {choices} machines"));
        return found(if shop.is_beyond_chance { Certainty::Certain } else { Certainty::Likely }, line, words);
    }
    if let Some((line, phrase)) = document.says(FLEXIBLE_SHOP) {
        // Named tables show for themselves whether there is a choice.
        let mark = if bare_rows.is_none() { Certainty::Possible } else { Certainty::Likely };
        return found(mark, line, flexible_shop(&format!("it speaks of `{phrase}`")));
    } else if let Some((line, phrase)) = document.says(OPEN_SHOP) {
        return found(
            Certainty::Likely,
            line,
            format!("this is an open shop, which meiko does not solve: it speaks of `{phrase}`"),
        );
    }
    let numbers = bare_rows?;
    if let Some(mark) = has_times_only(document, numbers) {
        return found(mark, numbers.line_of(0), times_only(document));
    }
    let (line, _) = document.says(&["number of jobs number of machines time seed machine seed"])?;
    let words = "this has the header of Taillard's open shops, which meiko does not solve; that of his job shops starts \
                 with `Nb of jobs`";
    found(Certainty::Likely, line, words.to_owned()).filter(|_| says_job_shop(document).is_none())
}

/// Whether there is one number for each job and machine, in a row for each of either.
fn has_times_only(document: &Document, numbers: &Numbers) -> Option<Certainty> {
    let ShopHeader { jobs, machines, end } = ShopHeader::read(document, numbers, &mut Evidence::default()).ok()?;
    let mut lines = numbers.lines_from(end);
    lines.pop_if(|last| last.len() == 1 && jobs.min(machines) > 1);
    let has = |rows: usize, width: usize| lines.len() == rows && lines.iter().all(|line| line.len() == width);
    let labels = Labels::of(numbers);
    let is_announced = labels.times.is_some() && labels.machines.is_none() || end == 5;
    let is_counted = is_announced && lines.iter().map(|line| line.len()).sum::<usize>() == jobs * machines;
    let has_zero_diagonal =
        jobs > 1 && numbers.values[end..].iter().step_by(jobs + 1).take(jobs).all(|&cell| cell == 0);
    ((has(jobs, machines) || has(machines, jobs) || is_counted) && !has_zero_diagonal).then_some(if is_announced {
        Certainty::Likely
    } else {
        Certainty::Possible
    })
}
