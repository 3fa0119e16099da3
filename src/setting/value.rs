//! The values of settings. Files, options, sweeps and results all read and write them as the same text.

use crate::units::{Bytes, Duration, Factor, Fixed, Price, Rate, parse_count};

/// What sort of value a setting takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A whole number from 0.
    Count,
    /// A time, such as `5us`.
    Duration,
    /// A size, such as `16MiB`.
    Bytes,
    /// Bytes in a second.
    Rate,
    /// A number with decimals, or a percentage.
    Factor,
    /// One of these names.
    Choice(&'static [&'static str]),
    /// Anything else.
    Text,
}

/// A value that reads back from what it shows.
pub trait Value: Sized {
    /// Which lists, ranges, columns and controls suit it.
    const KIND: Kind;
    /// An error says what is wrong with `text`.
    fn parse(text: &str) -> Result<Self, String>;
    /// Its standard spelling.
    fn show(&self) -> String;
}

impl Value for std::time::Duration {
    const KIND: Kind = Kind::Duration;

    fn parse(text: &str) -> Result<Self, String> {
        text.parse().map(|Duration(nanoseconds)| Self::from_nanos(nanoseconds))
    }

    fn show(&self) -> String {
        Duration::from(*self).to_string()
    }
}

impl Value for u64 {
    const KIND: Kind = Kind::Count;

    fn parse(text: &str) -> Result<Self, String> {
        parse_count(text)
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

impl Value for String {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        Ok(text.trim().to_owned())
    }

    fn show(&self) -> String {
        self.clone()
    }
}

/// `None` is no limit.
impl<T: Value> Value for Option<T> {
    const KIND: Kind = T::KIND;

    fn parse(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("unlimited") { Ok(None) } else { T::parse(text).map(Some) }
    }

    fn show(&self) -> String {
        self.as_ref().map_or_else(|| "unlimited".to_owned(), T::show)
    }
}

macro_rules! quantities {
    ($($name:ident: $kind:ident),*) => {$(
        impl Value for $name {
            const KIND: Kind = Kind::$kind;

            fn parse(text: &str) -> Result<Self, String> {
                text.parse()
            }

            fn show(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
quantities!(Duration: Duration, Price: Duration, Bytes: Bytes, Rate: Rate, Factor: Factor, Fixed: Text);

/// Gives each variant of an enum the name that users know it by. Those after a semicolon hold a user's own name, and
/// show it after a prefix.
macro_rules! named {
    ($name:ident, $what:literal, $($variant:ident = $text:literal),+ $(,)? $(; $($own:ident = $prefix:literal),+)?) => {
        impl $crate::setting::Value for $name {
            const KIND: $crate::setting::Kind = $crate::setting::Kind::Choice(&[$($text),+]);

            fn parse(text: &str) -> Result<Self, String> {
                match text.trim().to_lowercase().replace('_', "-").as_str() {
                    $($text => Ok(Self::$variant),)+
                    _ => Err($crate::names::unknown($what, text.trim(), [$($text),+])),
                }
            }

            fn show(&self) -> String {
                self.to_string()
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self {
                    $(Self::$variant => out.pad($text),)+
                    $($(Self::$own(name) => out.pad(&format!("{}{name}", $prefix)),)+)?
                }
            }
        }
    };
}
pub(crate) use named;
