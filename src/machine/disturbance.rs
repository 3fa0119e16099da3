//! Links and processors that stop or slow down for a time.

use std::fmt;
use std::sync::Arc;

use super::hardware::Machine;
use super::routes::Routes;
use super::wiring::{SWITCH, link_name};
use crate::names::{counted, listed, quoted, unknown};
use crate::setting::{Kind, Model, Role, Setting, Value, settings};
use crate::units::{Duration, Factor, Instant};

settings! {
    pub DISTURBANCES: Setting<Disturbances> =
        Setting::new("disturbances", "none", "such as `link 6-7 down 100ms..900ms; processor 3 slowed x4`, or `none`")
            .since(Model::V3, 64)
            .late()
            .role(Role::Hardware);
}

const FORMS: &str = "write `link 6-7 down`, `link 6-7 slowed x4`, `processor 3 paused` or `processor 3 slowed x4`, \
                     and then a time such as `100ms..900ms`";
/// An error names no more of a processor's neighbours than this.
const MOST_NAMED: usize = 16;

/// In the order in which they were given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Disturbances(pub Arc<[Disturbance]>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Disturbance {
    pub part: Part,
    pub effect: Effect,
    pub from: Instant,
    /// `None` if it never ends.
    pub until: Option<Instant>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Both directions, with the lower end first. The other may be the [`SWITCH`].
    Link(usize, usize),
    Processor(usize),
}

impl Part {
    pub fn link(a: usize, b: usize) -> Self {
        Self::Link(a.min(b), a.max(b))
    }
}

/// From the mildest to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// Everything takes this many times as long.
    Slowed(Factor),
    /// A link is down, or a processor is paused.
    Stopped,
}

impl Disturbances {
    pub fn of_links(&self) -> impl Iterator<Item = &Disturbance> {
        self.0.iter().filter(|it| matches!(it.part, Part::Link(..)))
    }

    /// Those that take a link down.
    pub fn cuts(&self) -> impl Iterator<Item = &Disturbance> {
        self.of_links().filter(|it| it.effect == Effect::Stopped)
    }

    pub fn of(&self, part: Part) -> impl Iterator<Item = &Disturbance> {
        self.0.iter().filter(move |it| it.part == part)
    }

    /// Refuses a part that `machine` lacks.
    pub(super) fn check(&self, machine: &Machine, routes: &Routes) -> Result<(), String> {
        let refuse = |it: &Disturbance| Some(format!("in `{it}`, {}", absence(it.part, machine, routes)?));
        self.0.iter().find_map(refuse).map_or(Ok(()), Err)
    }
}

/// Why `machine` has no such part, if it has none.
fn absence(part: Part, machine: &Machine, routes: &Routes) -> Option<String> {
    let beyond = |number: usize, count: u64, noun: &str| {
        let all = counted(count as usize, noun);
        (number as u64 >= count).then(|| format!("there is no {noun} {number}: the run has {all}, counted from 0"))
    };
    let (a, b) = match part {
        Part::Processor(processor) => return beyond(processor, machine.processors, "processor"),
        Part::Link(a, b) => (a, b),
    };
    let noun = machine.wired_noun();
    let mut ends = [a, b].into_iter().filter(|&end| end != SWITCH);
    ends.find_map(|end| beyond(end, machine.nodes(), noun)).or_else(|| {
        let linked = routes.linked_to(a);
        let names = Vec::from_iter(linked.iter().take(MOST_NAMED).map(|&other| link_name(a, other)));
        let has = match linked.len() {
            0 => "no link".to_owned(),
            1..=MOST_NAMED => listed(&names),
            all => counted(all, "link"),
        };
        (!linked.contains(&b)).then(|| format!("the wiring has no link {}; {noun} {a} has {has}", link_name(a, b)))
    })
}

impl Value for Disturbances {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(Self::default());
        }
        let items = text.split([';', ',', '\n']).map(str::trim).filter(|item| !item.is_empty());
        let parse = |item: &str| Disturbance::parse(item).map_err(|cause| format!("in {}, {cause}", quoted(item)));
        items.map(parse).collect::<Result<_, _>>().map(Self)
    }

    fn show(&self) -> String {
        match &self.0[..] {
            [] => "none".to_owned(),
            all => Vec::from_iter(all.iter().map(Disturbance::to_string)).join("; "),
        }
    }
}

impl Disturbance {
    pub fn lasts_at(&self, time: Instant) -> bool {
        self.from <= time && self.until.is_none_or(|until| time < until)
    }

    fn parse(text: &str) -> Result<Self, String> {
        let text = text.to_lowercase().replace(['–', '−'], "-").replace(" - ", "-");
        let words = Vec::from_iter(text.split_whitespace());
        let [noun, number, verb, rest @ ..] = &words[..] else { return Err(format!("something is missing; {FORMS}")) };
        let (part, stop) = match *noun {
            "link" => (parse_link(number)?, "down"),
            "processor" => {
                let number = number.parse().map_err(|_| format!("{} is not a processor's number", quoted(number)))?;
                (Part::Processor(number), "paused")
            }
            _ => return Err(unknown("part", noun, ["link", "processor"])),
        };
        let (effect, span) = match (*verb, rest) {
            ("slowed", ["by", factor, span @ ..] | [factor, span @ ..]) if !factor.contains("..") => {
                (Effect::Slowed(parse_factor(factor)?), span)
            }
            ("slowed", _) => return Err("`slowed` needs a factor, as in `slowed x4`".to_owned()),
            _ if *verb == stop => (Effect::Stopped, rest),
            _ => return Err(format!("a {noun} is `{stop}` or `slowed`, and not {}", quoted(verb))),
        };
        let (from, until) = parse_span(&span.join(" "))?;
        if matches!(part, Part::Processor(_)) && effect == Effect::Stopped && until.is_none() {
            return Err("the pause must end, or the search never could; give a time such as `100ms..900ms`".to_owned());
        }
        Ok(Self { part, effect, from, until })
    }
}

fn parse_link(word: &str) -> Result<Part, String> {
    let end = |end: &str| if end == "switch" { Some(SWITCH) } else { end.parse().ok().filter(|&end| end != SWITCH) };
    let ends = word.split_once('-').and_then(|(a, b)| end(a).zip(end(b))).filter(|(a, b)| a != b);
    ends.map(|(a, b)| Part::link(a, b)).ok_or_else(|| format!("{} is not a link such as 6-7 or 3-switch", quoted(word)))
}

fn parse_factor(word: &str) -> Result<Factor, String> {
    let factor: Factor = word.strip_suffix(['x', '×']).unwrap_or(word).parse()?;
    // `slowed 150%` could mean x1.5 or x2.5.
    if factor < Factor::ONE || word.ends_with('%') {
        return Err(format!("{} is not a factor of 1 or more; at `x4` all takes four times as long", quoted(word)));
    }
    Ok(factor)
}

/// Either end may be left out, and so may the whole.
fn parse_span(text: &str) -> Result<(Instant, Option<Instant>), String> {
    let ends = if text.is_empty() { Some(("", "")) } else { text.split_once("..") };
    let (from, until) =
        ends.ok_or_else(|| format!("{} is not a time such as `100ms..900ms` or `100ms..`", quoted(text)))?;
    let instant = |text: &str| match text.trim() {
        "" => Ok(None),
        time => time.parse().map(|Duration(nanoseconds)| Some(Instant(nanoseconds))),
    };
    let from = instant(from)?.unwrap_or(Instant::START);
    let until = instant(until)?;
    if until.is_some_and(|until| until <= from) {
        return Err(format!("{} does not end after it begins", quoted(text)));
    }
    Ok((from, until))
}

impl fmt::Display for Disturbance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (part, stop) = match self.part {
            Part::Link(a, b) => (format!("link {}", link_name(a, b)), "down"),
            Part::Processor(processor) => (format!("processor {processor}"), "paused"),
        };
        match self.effect {
            Effect::Slowed(factor) => write!(out, "{part} slowed x{factor}")?,
            Effect::Stopped => write!(out, "{part} {stop}")?,
        }
        match (Duration(self.from.0), self.until) {
            (Duration::ZERO, None) => Ok(()),
            (from, None) => write!(out, " {from}.."),
            (from, Some(until)) => write!(out, " {from}..{}", Duration(until.0)),
        }
    }
}
