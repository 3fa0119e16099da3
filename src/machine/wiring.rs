//! How a machine's links are laid, as its user says it.

use std::sync::Arc;

use crate::names::{quoted, unknown};
use crate::setting::{Kind, Value};
use crate::units::{Duration, Rate};

/// Stands for the end of a link that is no processor.
pub const SWITCH: usize = usize::MAX;

pub fn end_name(end: usize) -> String {
    if end == SWITCH { "switch".to_owned() } else { end.to_string() }
}

pub fn link_name(a: usize, b: usize) -> String {
    format!("{}-{}", end_name(a), end_name(b))
}

/// Which processors have a link between them. A message to any other passes through those on its way.
///
/// On a machine with several cores to a node, it joins the nodes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wiring {
    /// A ring whose spare channels reach ever further round it: 1, 2, 4 and 8 places on the MEIKO.
    #[default]
    RingWithChords,
    /// Each processor to the next.
    Ring,
    /// A grid, as near to square as the number of processors allows, whose edges are joined.
    Torus,
    /// Processors whose numbers differ in one bit.
    Hypercube,
    /// Each processor to every other.
    Complete,
    /// Each has one link, to a switch that never blocks. A message takes the sender's and the receiver's at once.
    Switch,
    /// Two-way links between processors counted from 0. A run on fewer processors uses the first ones.
    Explicit(Arc<[(usize, usize)]>),
}

const NAMES: [(&str, Wiring); 6] = [
    ("ring-with-chords", Wiring::RingWithChords),
    ("ring", Wiring::Ring),
    ("torus", Wiring::Torus),
    ("hypercube", Wiring::Hypercube),
    ("complete", Wiring::Complete),
    ("switch", Wiring::Switch),
];

impl Value for Wiring {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if text.starts_with(|c: char| c.is_ascii_digit()) {
            return explicit(text);
        }
        let known = NAMES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&text.replace(['_', ' '], "-")));
        known.map(|(_, wiring)| wiring).ok_or_else(|| unknown("wiring", text, NAMES.map(|(name, _)| name)))
    }

    fn show(&self) -> String {
        match self {
            Self::Explicit(links) => links.iter().map(|&(a, b)| link_name(a, b)).collect::<Vec<_>>().join(" "),
            Self::RingWithChords | Self::Ring | Self::Torus | Self::Hypercube | Self::Complete | Self::Switch => {
                NAMES.into_iter().filter(|(_, wiring)| wiring == self).map(|(name, _)| name).collect()
            }
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|word| !word.is_empty())
}

/// The lower first.
fn ends(word: &str) -> Result<(usize, usize), String> {
    let ends = word.split_once('-').and_then(|(a, b)| Some((a.parse::<usize>().ok()?, b.parse::<usize>().ok()?)));
    let (a, b) = ends.ok_or_else(|| format!("`{word}` is not a link such as 0-1, or 0-1:10kB/s:5ms"))?;
    if a == b {
        return Err(format!("the link {word} joins a processor to itself"));
    }
    Ok((a.min(b), a.max(b)))
}

fn explicit(text: &str) -> Result<Wiring, String> {
    let mut links: Vec<_> = words(text).map(ends).collect::<Result<_, _>>()?;
    links.sort_unstable();
    match links.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(&[(a, b), _]) => Err(format!("the link {a}-{b} is given twice; each link runs both ways")),
        _ => Ok(Wiring::Explicit(links.into())),
    }
}

/// The value of the setting `wiring`: a wiring, and those links of a listed one that differ from the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cabling {
    pub wiring: Wiring,
    /// In the order of their ends.
    pub own_links: Arc<[OwnLink]>,
}

/// A link as in `0-1:10kB/s:5ms`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OwnLink {
    pub ends: (usize, usize),
    /// In place of the machine's `bandwidth`, if it is given.
    pub rate: Option<Option<Rate>>,
    /// Added to each crossing. The link is free meanwhile.
    pub delay: Option<Duration>,
}

impl Cabling {
    #[inline]
    pub fn own_link(&self, a: usize, b: usize) -> Option<&OwnLink> {
        let place = self.own_links.binary_search_by_key(&(a.min(b), a.max(b)), |link| link.ends);
        place.ok().map(|place| &self.own_links[place])
    }

    /// A link as a list has it.
    pub fn word(&self, (a, b): (usize, usize)) -> String {
        let own = self.own_link(a, b);
        let rate = own.and_then(|own| own.rate).map(|rate| rate.show());
        let delay = own.and_then(|own| own.delay).map(|delay| delay.show());
        Vec::from_iter([link_name(a, b)].into_iter().chain(rate).chain(delay)).join(":")
    }
}

impl OwnLink {
    /// `None` if `word` gives only the ends.
    fn parse(word: &str) -> Option<Result<Self, String>> {
        let (link, values) = word.split_once(':')?;
        let with = |link: Self, value: &str| match (Value::parse(value), value.parse()) {
            (Ok(rate), _) if link.rate.is_none() => Ok(Self { rate: Some(rate), ..link }),
            (_, Ok(delay)) if link.delay.is_none() => Ok(Self { delay: Some(delay), ..link }),
            (Ok(_), _) | (_, Ok(_)) => Err(format!("{} has two rates or two delays", quoted(word))),
            (Err(_), Err(_)) => Err(format!(
                "in {}, {} is neither a rate above zero, such as 10kB/s, nor a delay such as 5ms",
                quoted(word),
                quoted(value)
            )),
        };
        Some(ends(link).and_then(|ends| values.split(':').try_fold(Self { ends, rate: None, delay: None }, with)))
    }
}

impl Value for Cabling {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        let bare = Vec::from_iter(words(text).map(|word| word.split_once(':').map_or(word, |(link, _)| link)));
        let wiring = Wiring::parse(&bare.join(" "))?;
        let mut own_links: Vec<_> = words(text).filter_map(OwnLink::parse).collect::<Result<_, _>>()?;
        own_links.sort_unstable_by_key(|link| link.ends);
        Ok(Self { wiring, own_links: own_links.into() })
    }

    fn show(&self) -> String {
        let Wiring::Explicit(links) = &self.wiring else { return self.wiring.show() };
        Vec::from_iter(links.iter().map(|&ends| self.word(ends))).join(" ")
    }
}
