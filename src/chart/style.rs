//! What tells one series from another. The names that recur in reports look the same in all of them.

use super::colour::Colour;
use super::stroke::Stroke;

/// In the order of their styles. They are the strategies, and then the schemes.
const NAMES: [&str; 8] =
    ["lazy-dfs", "eager-dfs", "lazy-befs", "eager-befs", "stealing", "master-slave", "ring", "shared-pool"];
const STRATEGIES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// Chooses the colour, and the marker or the hatching.
    pub number: usize,
    /// Tells apart the series that share a number, by dash or by tint.
    pub variant: usize,
}

impl Style {
    /// The style that `name` has everywhere, if one of its parts is known. Beside a strategy, a scheme is the variant.
    pub fn known(name: &str) -> Option<Self> {
        let bare = |part: &'_ str| {
            let part = ["strategy", "scheme"].iter().find_map(|key| part.strip_prefix(key)).unwrap_or(part);
            NAMES.iter().position(|&name| name == part.trim_start_matches([' ', '=']))
        };
        let numbers: Vec<usize> = name.split(", ").filter_map(bare).collect();
        let number = *numbers.iter().min()?;
        let scheme = numbers.iter().find_map(|&other| Self::variant_of_scheme(NAMES[other]));
        Some(Self { number, variant: scheme.filter(|_| number < STRATEGIES).unwrap_or(0) })
    }

    pub fn variant_of_scheme(name: &str) -> Option<usize> {
        NAMES[STRATEGIES..].iter().zip([1, 2, 0, 3]).find(|(scheme, _)| **scheme == name).map(|(_, variant)| variant)
    }

    /// A style for each name, given the number that it would like. No two names get the same.
    pub fn of_all<'a>(series: impl Iterator<Item = (&'a str, usize)> + Clone) -> Vec<Self> {
        let reserved: Vec<usize> = series.clone().filter_map(|(name, _)| Some(Self::known(name)?.number)).collect();
        let mut styles: Vec<Self> = Vec::new();
        for (name, wish) in series {
            let free = (0..).filter(|number| !reserved.contains(number)).nth(wish).unwrap_or(wish);
            let mut style = Self::known(name).unwrap_or(Self { number: free, variant: 0 });
            while !name.is_empty() && styles.contains(&style) {
                style.variant += 1;
            }
            styles.push(style);
        }
        styles
    }

    /// When the dashes run out they come again, in a lighter tint.
    pub fn line_colour(self) -> Colour {
        self.tint(self.variant / Stroke::KINDS)
    }

    pub fn fill(self) -> Colour {
        self.tint(self.variant)
    }

    fn tint(self, step: usize) -> Colour {
        Self::tinted(Colour::nth(self.number), step)
    }

    pub fn tinted(colour: Colour, step: usize) -> Colour {
        colour.towards(Colour::WHITE, 0.75 * step as f64 / (step as f64 + 1.5))
    }

    /// A line without markers has only its dashes to tell it from the others in grey.
    pub fn dash(self, has_markers: bool) -> Stroke {
        Stroke::of_series(self.variant + if has_markers { 0 } else { self.number })
    }
}
