//! The work that the solver counts.

use crate::setting::{Work, settings};

settings! {
    pub VISIT: Work = Work::released(54, "costs.shop_visit", "an operation visited for heads, tails or Jackson's bound");
    pub PAIR: Work = Work::released(55, "costs.shop_pair", "an undecided pair of operations examined");
    pub SET: Work = Work::released(56, "costs.shop_set", "a step of edge finding");
}
