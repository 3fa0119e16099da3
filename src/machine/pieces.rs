//! Message times by size: straight pieces that take over from `latency` and `bandwidth`.

use std::sync::Arc;

use super::hardware::has_one_node;
use crate::names::quoted;
use crate::setting::{Kind, MessageCost, Role, Setting, Value, settings};
use crate::units::{Bytes, Duration, Rate};

/// Each hop looks through them.
const MOST_PIECES: usize = 32;

settings! {
    pub MESSAGE_PIECES: Setting<MessagePieces> =
        Setting::new("message_pieces", "none", "from each size on, another latency and bandwidth: `256B:2us:4GB/s 8KiB:...`")
            .role(Role::Link)
            .unless(has_one_node)
            .free(MessageCost::BySize, "none");
}

/// In the order of their sizes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MessagePieces(pub Arc<[MessagePiece]>);

/// What holds for messages of at least `from` bytes, until the next piece begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MessagePiece {
    pub from: Bytes,
    pub latency: Duration,
    pub bandwidth: Option<Rate>,
}

impl MessagePieces {
    /// The same pieces with nothing of `cost`.
    pub fn without(&self, cost: MessageCost) -> Self {
        let freed = |&piece: &MessagePiece| match cost {
            MessageCost::Latency => MessagePiece { latency: Duration::ZERO, ..piece },
            MessageCost::Bandwidth => MessagePiece { bandwidth: None, ..piece },
            MessageCost::Overhead | MessageCost::BySize => piece,
        };
        Self(self.0.iter().map(freed).collect())
    }
}

impl Value for MessagePieces {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(Self::default());
        }
        let words = text.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|word| !word.is_empty());
        let mut pieces: Vec<MessagePiece> = words.map(piece).collect::<Result<_, _>>()?;
        if pieces.len() > MOST_PIECES {
            return Err(format!("{} pieces are more than the limit of {MOST_PIECES}", pieces.len()));
        }
        pieces.sort_by_key(|piece| piece.from);
        match pieces.windows(2).find(|pair| pair[0].from == pair[1].from) {
            Some(pair) => Err(format!("two pieces begin at {}", pair[0].from)),
            None => Ok(Self(pieces.into())),
        }
    }

    fn show(&self) -> String {
        let word = |piece: &MessagePiece| format!("{}:{}:{}", piece.from, piece.latency, piece.bandwidth.show());
        if self.0.is_empty() { "none".to_owned() } else { self.0.iter().map(word).collect::<Vec<_>>().join(" ") }
    }
}

fn piece(word: &str) -> Result<MessagePiece, String> {
    let [from, latency, bandwidth] = word.split(':').collect::<Vec<_>>()[..] else {
        return Err(format!("{} is not a size, a latency and a bandwidth, such as 256B:2us:4GB/s", quoted(word)));
    };
    let read =
        || Ok(MessagePiece { from: from.parse()?, latency: latency.parse()?, bandwidth: Value::parse(bandwidth)? });
    read().map_err(|cause: String| format!("in the piece {}: {cause}", quoted(word)))
}
