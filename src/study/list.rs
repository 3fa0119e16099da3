//! Lists of values as users write them: `1,2,4`, `1..20`, `0..1ms:250us`, `1..256:x2`.

use crate::format::Unit;
use crate::setting::{Key, Kind};
use crate::units::{Bytes, Duration, Factor, Price, Rate, parse_count};

/// A geometric range keeps this many parts of a unit, so that rounding one value does not move the next.
const PARTS: u128 = 1_000_000_000_000;

/// Values whose number is known before any range among them is spelt out.
#[derive(Clone, Debug)]
pub struct List(Vec<Item>);

#[derive(Clone, Debug)]
enum Item {
    One(String),
    Range(ValueRange),
}

/// What the whole numbers of a range count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grain {
    /// The base unit of a kind. A range of text is one of shares, such as `+2%`.
    Of(Kind),
    /// For the costs of work, which may be finer than a nanosecond.
    Femtoseconds,
}

impl Grain {
    /// That of the values of `key`, for a `range` of them or for one. `None` if they are no numbers.
    pub fn of(key: &Key, range: &str) -> Option<Self> {
        // These are text, since they have several forms, but each may be a number or a share.
        if ["incumbent", "gap"].contains(&key.name) {
            return Some(Self::Of(if range.contains('%') { Kind::Text } else { Kind::Count }));
        }
        // Femtoseconds reach to five hours. Beyond that, nanoseconds are fine enough.
        let largest = range.rsplit("..").next().and_then(|end| end.trim_start_matches('=').split(':').next())?;
        let is_fine = key.cost_name().is_some() && Self::Femtoseconds.amount(largest).is_ok();
        is_numeric(key.kind).then_some(if is_fine { Self::Femtoseconds } else { Self::Of(key.kind) })
    }

    pub fn amount(self, text: &str) -> Result<u64, String> {
        match self {
            Self::Of(kind) => base_units(kind, text),
            Self::Femtoseconds => text.parse().and_then(|Price(femtoseconds)| {
                u64::try_from(femtoseconds).map_err(|_| format!("`{}` is out of range", text.trim()))
            }),
        }
    }

    pub fn text(self, amount: u64) -> String {
        match self {
            Self::Of(kind) => text_of(kind, amount),
            Self::Femtoseconds => Price(amount.into()).to_string(),
        }
    }
}

/// Both ends are included.
#[derive(Clone, Copy, Debug)]
struct ValueRange {
    grain: Grain,
    from: u64,
    to: u64,
    step: RangeStep,
}

#[derive(Clone, Copy, Debug)]
enum RangeStep {
    Plus(u64),
    Times(Factor),
}

impl List {
    /// Reads values and ranges with commas between them.
    pub fn parse(key: Key, text: &str) -> Result<Self, String> {
        text.split(',').zip(text.split(',').skip(1)).try_for_each(|(left, right)| refuse_split_number(left, right))?;
        Self::of(key, text.split(','))
    }

    /// Reads each of `items` as one value or one range.
    pub fn of(key: Key, items: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, String> {
        let items: Vec<Item> =
            items.into_iter().map(|item| Item::parse(key, item.as_ref().trim())).collect::<Result<_, _>>()?;
        if items.is_empty() { Err("the list has no values".to_owned()) } else { Ok(Self(items)) }
    }

    pub fn count(&self) -> u128 {
        self.0.iter().map(Item::count).sum()
    }

    pub fn values(&self) -> impl Iterator<Item = String> {
        self.0.iter().flat_map(Item::values)
    }

    /// The value at `index`, which takes no longer to find for being far into a range of equal steps.
    pub fn get(&self, mut index: u128) -> Option<String> {
        for item in &self.0 {
            match index.checked_sub(item.count()) {
                Some(rest) => index = rest,
                None => return item.get(index as u64),
            }
        }
        None
    }

    /// The first value of each item, which is enough to find a misspelling.
    pub fn samples(&self) -> impl Iterator<Item = String> {
        self.0.iter().flat_map(|item| item.get(0))
    }
}

/// Fails if the comma between two items is more likely a part of one number, as in `1,024` or `0,05`.
pub fn refuse_split_number(left: &str, right: &str) -> Result<(), String> {
    let (left, right) = (left.trim(), right.trim());
    let last_number = left.rsplit(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
    let is_signed = left.strip_prefix('+').is_some_and(|digits| digits == last_number);
    if is_signed && right.ends_with('%') && right.starts_with(|c: char| c.is_ascii_digit()) {
        return Err(format!(
            "a comma separates values; write {left}.{right} for one share, or {left}%,+{right} for two"
        ));
    }
    // In `08,09,10` the zeros only fill out a column.
    if last_number.is_empty() || is_padded(last_number) || !is_padded(right) {
        return Ok(());
    }
    let is_thousands = last_number != "0" && right.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let meant = if is_thousands { format!("{left}{right} or {left}_{right}") } else { format!("{left}.{right}") };
    Err(format!("a comma separates values, so `{left},{right}` would be two; for one number write {meant}"))
}

fn is_padded(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// Fails if `text` has numbers with spaces between, unless one of them cannot stand alone, as in `1 024`.
fn refuse_spaced_numbers(text: &str) -> Result<(), String> {
    let words: Vec<&str> = text.split(' ').filter(|word| !word.is_empty()).collect();
    let is_digit = |c: char| c.is_ascii_digit();
    let mut later = words.windows(2).filter(|pair| pair[0].ends_with(is_digit) && pair[1].starts_with(is_digit));
    if later.clone().next().is_none() || later.any(|pair| is_padded(pair[1])) {
        return Ok(());
    }
    let several = words.join(",");
    let one = words.join("_");
    Err(format!("`{text}` could be several values or one; write {several} for several, or {one} for one"))
}

impl Item {
    fn parse(key: Key, text: &str) -> Result<Self, String> {
        if text.is_empty() {
            return Err("a value is empty".to_owned());
        }
        let Some(grain) = Grain::of(&key, text) else { return Ok(Self::One(text.to_owned())) };
        refuse_spaced_numbers(text)?;
        let Some((from, rest)) = text.split_once("..") else { return Ok(Self::One(text.to_owned())) };
        let rest = rest.strip_prefix('=').unwrap_or(rest);
        let (to, step) = rest.split_once(':').map_or((rest, None), |(to, step)| (to, Some(step.trim())));
        let in_range = |cause| format!("in the range `{text}`, {cause}");
        let amount = |part| grain.amount(part).map_err(in_range);
        let (from, to) = (amount(from)?, amount(to)?);
        let step = match step {
            None if grain == Grain::Of(Kind::Count) => RangeStep::Plus(1),
            None => {
                return Err(format!("the range `{text}` needs a step: `{text}:x10` multiplies, `{text}:STEP` adds"));
            }
            Some(step) => match step.strip_prefix(['x', 'X', '*', '×']) {
                Some(ratio) => RangeStep::Times(ratio.parse().map_err(in_range)?),
                None => RangeStep::Plus(amount(step)?),
            },
        };
        match step {
            _ if from > to => Err(format!("the range `{text}` runs backwards")),
            RangeStep::Plus(0) | RangeStep::Times(Factor(..=1_000_000)) => {
                Err(format!("the step of `{text}` never reaches its end"))
            }
            RangeStep::Times(_) if from == 0 => Err(format!("`{text}` multiplies zero; list 0 apart from the range")),
            RangeStep::Plus(_) | RangeStep::Times(_) => Ok(Self::Range(ValueRange { grain, from, to, step })),
        }
    }

    fn count(&self) -> u128 {
        match *self {
            Self::One(_) => 1,
            Self::Range(ValueRange { from, to, step: RangeStep::Plus(step), .. }) => u128::from((to - from) / step) + 1,
            Self::Range(range) => range.amounts().count() as u128,
        }
    }

    /// `index` is below the count.
    fn get(&self, index: u64) -> Option<String> {
        match *self {
            Self::One(ref text) => Some(text.clone()),
            Self::Range(ValueRange { grain, from, step: RangeStep::Plus(step), .. }) => {
                Some(grain.text(from + index * step))
            }
            Self::Range(range) => range.amounts().nth(index as usize).map(|amount| range.grain.text(amount)),
        }
    }

    fn values(&self) -> Box<dyn Iterator<Item = String>> {
        match *self {
            Self::One(ref text) => Box::new([text.clone()].into_iter()),
            Self::Range(range) => Box::new(range.amounts().map(move |amount| range.grain.text(amount))),
        }
    }
}

impl ValueRange {
    /// Each to the nearest base unit, and none twice.
    fn amounts(self) -> impl Iterator<Item = u64> {
        let next = move |parts: &u128| match self.step {
            RangeStep::Plus(step) => Some(parts + u128::from(step) * PARTS),
            RangeStep::Times(ratio) => Some(parts.checked_mul(ratio.0.into())? / u128::from(Factor::ONE.0)),
        };
        let exact = std::iter::successors(Some(u128::from(self.from) * PARTS), next);
        let nearest = exact.map_while(|parts| u64::try_from((parts + PARTS / 2) / PARTS).ok());
        let mut last = None;
        nearest.take_while(move |&amount| amount <= self.to).filter(move |&amount| last.replace(amount) != Some(amount))
    }
}

pub fn is_numeric(kind: Kind) -> bool {
    !matches!(kind, Kind::Choice(_) | Kind::Text)
}

/// What a [`quantity`] of this kind is in.
pub fn unit_of(kind: Kind) -> Unit {
    match kind {
        Kind::Duration => Unit::Seconds,
        Kind::Bytes => Unit::Bytes,
        Kind::Rate => Unit::BytesPerSecond,
        Kind::Count | Kind::Factor | Kind::Choice(_) | Kind::Text => Unit::Plain,
    }
}

/// The number that `text` stands for, in seconds, bytes or bytes a second if it has a unit.
pub fn quantity(kind: Kind, text: &str) -> Option<f64> {
    let whole = || base_units(kind, text).ok();
    match kind {
        _ if is_numeric(kind) && text == "unlimited" => Some(f64::INFINITY),
        Kind::Duration => text.parse().ok().map(|price: Price| match whole() {
            Some(nanoseconds) if price == price.rounded() => Duration(nanoseconds).seconds(),
            _ => price.0 as f64 / 1e15,
        }),
        Kind::Factor | Kind::Text => whole().map(|millionths| Factor(millionths).as_f64()),
        Kind::Count | Kind::Bytes | Kind::Rate | Kind::Choice(_) => whole().map(|amount| amount as f64),
    }
}

pub fn base_units(kind: Kind, text: &str) -> Result<u64, String> {
    match kind {
        Kind::Duration => text.parse().map(|Duration(nanoseconds)| nanoseconds),
        Kind::Bytes => text.parse().map(|Bytes(bytes)| bytes),
        Kind::Rate => text.parse().map(Rate::bytes_per_second),
        Kind::Text if !text.trim().ends_with('%') => Err(format!("`{}` is not a share, such as +2%", text.trim())),
        Kind::Factor | Kind::Text => text.parse().map(|Factor(millionths)| millionths),
        Kind::Count | Kind::Choice(_) => parse_count(text),
    }
}

pub fn text_of(kind: Kind, amount: u64) -> String {
    match kind {
        Kind::Duration => Duration(amount).to_string(),
        Kind::Bytes => Bytes(amount).to_string(),
        Kind::Rate => Rate(amount).to_string(),
        Kind::Factor => Factor(amount).to_string(),
        Kind::Text => format!("+{}%", Factor(amount.saturating_mul(100))),
        Kind::Count | Kind::Choice(_) => amount.to_string(),
    }
}
