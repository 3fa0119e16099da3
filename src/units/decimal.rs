//! Decimal numbers with a unit, converted without floating point.

use super::spelling::{self, Eighths, WHOLE};

/// The plain space, and the unbreakable, thin and narrow ones of typeset numbers.
const THOUSANDS_SPACES: [char; 4] = [' ', '\u{a0}', '\u{2009}', '\u{202f}'];

/// A number that is not negative: `digits` × 10^`exponent`.
#[derive(Clone, Copy)]
pub(super) struct Decimal {
    digits: u128,
    exponent: i32,
}

impl Decimal {
    /// Splits `text` into its leading number and the unit after it.
    pub fn split(text: &str) -> Result<(Self, &str), String> {
        let text = text.trim();
        if text.starts_with(['-', '−']) {
            return Err(format!("`{text}` is negative"));
        }
        let body = text.strip_prefix('+').unwrap_or(text);
        let is_of_number = |c: char| matches!(c, '0'..='9' | '.' | '_') || THOUSANDS_SPACES.contains(&c);
        let (number, rest) = body.split_at(body.find(|c| !is_of_number(c)).unwrap_or(body.len()));
        if rest.starts_with(',') {
            return Err(format!("`{text}` has a comma; write a thousand as 1000 or 1_000, and a half as 0.5"));
        }
        if !has_thousands_between_spaces(number.trim_end()) {
            return Err(format!("`{text}` has a space inside its number, and not between thousands"));
        }
        let number: String = number.chars().filter(|c| matches!(c, '0'..='9' | '.')).collect();
        let (whole, fraction) = number.split_once('.').unwrap_or((&number, ""));
        if whole.len() + fraction.len() > 30 {
            return Err(format!("`{text}` has too many digits"));
        }
        let digits =
            format!("{whole}{fraction}").parse().map_err(|_| format!("`{text}` does not start with a number"))?;
        let (power, unit) = split_exponent(rest);
        Ok((Self { digits, exponent: i32::from(power) - fraction.len() as i32 }, unit.trim()))
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// The nearest whole number to `self` × `eighths` / 8 and whether it is exact, if it fits.
    pub fn scaled<T: TryFrom<u128>>(self, eighths: Eighths) -> Option<(T, bool)> {
        let power = 10u128.checked_pow(self.exponent.unsigned_abs())?;
        let (up, down) = if self.exponent < 0 { (1, power) } else { (power, 1) };
        let top = self.digits.checked_mul(eighths)?.checked_mul(up)?;
        let bottom = down.checked_mul(WHOLE)?;
        let nearest = top.checked_add(bottom / 2)? / bottom;
        Some((T::try_from(nearest).ok()?, top.is_multiple_of(bottom)))
    }
}

/// Whether any spaces in `number` set off its thousands, as in `12 345.6`.
fn has_thousands_between_spaces(number: &str) -> bool {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let Some((first, others)) = whole.split_once(THOUSANDS_SPACES).filter(|_| !fraction.contains(THOUSANDS_SPACES))
    else {
        return !number.contains(THOUSANDS_SPACES);
    };
    let is_group = |group: &str| group.len() == 3 && !group.contains('_');
    (1..=3).contains(&first.len()) && !first.starts_with('0') && others.split(THOUSANDS_SPACES).all(is_group)
}

fn split_exponent(text: &str) -> (i16, &str) {
    let exponent = text.strip_prefix(['e', 'E']).and_then(|after| {
        let end = after.find(|c: char| !matches!(c, '0'..='9' | '+' | '-')).unwrap_or(after.len());
        Some((after[..end].parse().ok()?, &after[end..]))
    });
    exponent.unwrap_or((0, text))
}

/// Reads a number with a unit that `size_of` knows, to the nearest base unit. Zero needs no unit.
pub(super) fn parse_with_unit<T>(text: &str, size_of: fn(&str) -> Option<Eighths>, examples: &str) -> Result<T, String>
where
    T: TryFrom<u128> + Default + PartialEq,
{
    let (number, unit) = Decimal::split(text).map_err(|cause| format!("{cause}; write it like {examples}"))?;
    let text = text.trim();
    let unit = spelling::plain(unit);
    let eighths = match size_of(&unit) {
        Some(eighths) => eighths,
        None if unit.is_empty() && number.is_zero() => return Ok(T::default()),
        None if unit.is_empty() => return Err(format!("`{text}` has no unit; write it like {examples}")),
        None => return Err(format!("`{text}` has the unknown unit `{unit}`; write it like {examples}")),
    };
    match number.scaled(eighths) {
        None => Err(format!("`{text}` is out of range")),
        Some((value, false)) if value == T::default() => Err(format!("`{text}` is too small to tell from zero")),
        Some((value, _)) => Ok(value),
    }
}

/// Reads a whole number such as `128`, `1_000`, `1 000` or `1e6`.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let (number, rest) = Decimal::split(text)?;
    match number.scaled(WHOLE) {
        Some((value, true)) if rest.is_empty() => Ok(value),
        None => Err(format!("`{}` is out of range", text.trim())),
        Some(_) => Err(format!("`{}` is not a whole number", text.trim())),
    }
}

/// `value` / `unit` written out in full, where `unit` is a power of ten.
pub(super) fn exact(value: u64, unit: u64) -> String {
    let width = unit.ilog10() as usize;
    let text = format!("{}.{:0width$}", value / unit, value % unit);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// `value` in the largest of the rising decimal `units` that is not greater than it.
pub(super) fn in_best_unit(value: u64, units: &[(&str, u64)]) -> String {
    let (name, size) = units.iter().rfind(|(_, size)| *size <= value).unwrap_or(&units[0]);
    format!("{}{name}", exact(value, *size))
}
