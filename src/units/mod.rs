//! Exact quantities: integer nanoseconds, bytes and rates, read as people type them.

mod decimal;
mod fixed;
mod price;
mod quantities;
mod spelling;

pub use decimal::parse_count;
pub use fixed::{Fixed, MOST_DECIMALS};
pub use price::Price;
pub use quantities::{Bytes, Duration, Factor, Instant, Rate};
pub use spelling::seconds_in;
