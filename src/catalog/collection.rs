//! Files of several instances.
//!
//! In OR-Library's, a line `instance NAME` starts each. In Taillard's, each starts with the line
//! of numbers above a `Times`. In JSON each is a record.

use super::problems::families;
use crate::error::{Error, Result};
use crate::input::{Line, Part, Sheet};
use crate::names::{counted, nearest, quoted};

/// Enough for the largest instance with one number a line.
const MOST_LINES: usize = 4_000_000;
const MOST_MEMBERS: usize = 10_000;
/// The most names that a message lists.
const LONGEST_LIST: usize = 200;

/// One instance of a file, not yet read.
#[derive(Debug)]
pub(super) struct Member<'a> {
    pub name: Option<String>,
    pub part: Part<'a>,
}

/// The instances of a file. There is at least one.
pub(super) fn split<'a>(file: &str, whole: Part<'a>) -> Result<Vec<Member<'a>>> {
    let members: Vec<Member> = match whole {
        Part::Whole(_) => vec![Member { name: None, part: whole }],
        Part::Literal(all) => {
            all.split().into_iter().map(|(name, one)| Member { name, part: Part::Literal(one) }).collect()
        }
        Part::Rows(sheet) => {
            let member = |Section { name, sheet }| Member { name: name.map(str::to_owned), part: Part::Rows(sheet) };
            sections(sheet)?.into_iter().map(member).collect()
        }
    };
    if members.len() > MOST_MEMBERS {
        return Err(Error::input(file, format!("the file holds more instances than the limit of {MOST_MEMBERS}")));
    }
    Ok(members)
}

struct Section<'a> {
    name: Option<&'a str>,
    sheet: Sheet<'a>,
}

/// Stops once there are too many.
fn sections(whole: Sheet<'_>) -> Result<Vec<Section<'_>>> {
    if whole.line_ends() > MOST_LINES {
        return Err(Error::input(whole.file(), format!("the file has more lines than the limit of {MOST_LINES}")));
    }
    let mut members = Vec::new();
    let mut open = Section { name: None, sheet: whole.clone() };
    // The open member's lines of numbers, the start of the last of them, and whether it has times.
    let mut rows = 0;
    let mut last_row = whole.clone();
    let mut has_times = false;
    let mut rest = whole.clone();
    loop {
        let here = rest.clone();
        let Some(raw) = rest.next_raw() else { break };
        let line = raw.without_comment();
        let next = if let Some(name) = name_on(&raw) {
            Section { name: Some(name), sheet: here }
        } else if families().any(|family| line.says(family.opening_labels)) {
            if !std::mem::replace(&mut has_times, true) {
                continue;
            }
            Section { name: None, sheet: last_row.clone() }
        } else {
            if line.starts_with_numbers() {
                rows += 1;
                last_row = here;
            }
            continue;
        };
        // A preface may have a line that is only a year.
        if rows > usize::from(open.name.is_none()) {
            members.push(Section { name: open.name, sheet: open.sheet.above(&next.sheet) });
        }
        if members.len() > MOST_MEMBERS {
            return Ok(members);
        }
        rows = usize::from(next.name.is_none());
        has_times = next.name.is_none();
        last_row = next.sheet.clone();
        open = next;
    }
    if members.is_empty() {
        members.push(Section { name: open.name, sheet: whole });
    } else if rows > 0 {
        members.push(open);
    }
    Ok(members)
}

/// The name in `instance NAME`, which may be a comment.
fn name_on<'a>(line: &Line<'a>) -> Option<&'a str> {
    const PADDING: [char; 7] = [' ', '\t', ':', ',', ';', '|', '"'];
    let (word, name) = line.text.trim_start_matches(['#', '"', ' ', '\t']).split_at_checked("instance".len())?;
    let name = name.strip_prefix(PADDING).filter(|_| word.eq_ignore_ascii_case("instance"))?;
    let name = name.trim_matches(PADDING);
    (!name.is_empty() && !name.contains([' ', '\t'])).then_some(name)
}

/// The place of the member that `pick` names or, from 1, counts.
pub(super) fn choose(file: &str, members: &[Member], pick: Option<&str>) -> Result<usize> {
    let holds = || format!("the file holds {}", counted(members.len(), "instance"));
    let Some(pick) = pick else {
        return match members {
            [_] => Ok(0),
            _ => Err(Error::input(file, format!("{}; {}", holds(), choices(file, members)))),
        };
    };
    let is_picked = |&at: &usize| members[at].name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(pick));
    let named: Vec<usize> = (0..members.len()).filter(is_picked).collect();
    let cause = match (&named[..], pick.parse::<usize>()) {
        (&[only], _) => return Ok(only),
        ([], Ok(number)) if (1..=members.len()).contains(&number) => return Ok(number - 1),
        ([], Ok(number)) => format!("there is no instance {number}: {}, counted from 1", holds()),
        ([], Err(_)) => match nearest(pick, members.iter().filter_map(|member| member.name.as_deref())) {
            Some(name) => format!("there is no instance {}; did you mean {}?", quoted(pick), quoted(name)),
            None => format!("there is no instance {}; {}", quoted(pick), choices(file, members)),
        },
        ([one, other, ..], _) => {
            format!("instances {} and {} are both called {}; choose by number", one + 1, other + 1, quoted(pick))
        }
    };
    Err(Error::input(file, cause))
}

fn choices(file: &str, members: &[Member]) -> String {
    let label = |(number, member): (usize, &Member)| member.name.clone().unwrap_or_else(|| number.to_string());
    let mut labels: Vec<String> = (1..).zip(members).take(LONGEST_LIST).map(label).collect();
    let example = format!("{file}:{}", labels[0]);
    labels.extend((members.len() > LONGEST_LIST).then(|| "…".to_owned()));
    format!("choose one, as in `{example}`, from {}", labels.join(", "))
}
