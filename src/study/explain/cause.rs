//! The causes that an explanation can name.

use std::fmt;

use serde::{Serialize, Serializer};

/// What moved a speedup away from the ratio of processors. A rerun without it has shown that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// When good solutions came: the optimum known, another start, another rule for ties or slight noise changes it.
    SearchOrder,
    /// Processors of uneven speed.
    NodeCost,
    /// Latency, overheads and bandwidth.
    Messages,
    /// The one link that was in use for longest.
    BusiestLink,
    /// The value of this setting, such as `termination`, `scheme`, `memory`, `processors` or `placement`.
    Setting(&'static str),
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::SearchOrder => "search-order",
            Self::NodeCost => "node-cost",
            Self::Messages => "messages",
            Self::BusiestLink => "busiest-link",
            Self::Setting(key) => key,
        })
    }
}

impl Serialize for Cause {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
