//! The machine whose messages take the measured times, and how far off it is.

use super::lines::{self, Line};
use super::timings::Timing;
use crate::machine::pieces::{MessagePiece, MessagePieces};
use crate::run::Spec;
use crate::setting::Value;
use crate::units::{Bytes, Duration, Rate};

/// Of up to so many sizes, each is left out alone. Of more, every so-manieth is left out with it.
const FOLDS: usize = 32;
/// Fitted values have so many digits.
const DIGITS: u32 = 4;

pub struct PingPongFit {
    /// The first gives `latency` and `bandwidth`, and the others `message_pieces`.
    pub pieces: Vec<MessagePiece>,
    /// The sender's and the receiver's together. They are the base's, or nothing if those leave no time for the rest.
    pub overheads: Duration,
    pub residuals: Vec<SizeResidual>,
}

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct SizeResidual {
    pub bytes: u64,
    pub measured_seconds: f64,
    pub fitted_seconds: f64,
    /// As a share of the measured time, and positive if the machine is too slow.
    pub error: f64,
    /// The same, of a fit that has not seen this size.
    pub error_left_out: f64,
}

impl PingPongFit {
    /// `timings` are at least three, with rising sizes.
    pub fn new(timings: &[Timing], base: &Spec) -> Self {
        let machine = base.hardware();
        let overheads = Duration(machine.send_overhead.0.saturating_add(machine.receive_overhead.0));
        let leaves_time = timings.iter().all(|timing| overheads.seconds() < timing.seconds);
        let overheads = if leaves_time { overheads } else { Duration::ZERO };

        let fitted = pieces(timings, overheads);
        let without = |fold: usize| {
            let kept = timings.iter().enumerate().filter(|(place, _)| place % FOLDS != fold);
            pieces(&kept.map(|(_, &timing)| timing).collect::<Vec<_>>(), overheads)
        };
        let folds: Vec<_> = (0..FOLDS.min(timings.len())).map(without).collect();
        let residual = |(&Timing { bytes, seconds }, unseen): (&Timing, &Vec<MessagePiece>)| {
            let fitted_seconds = one_way(&fitted, overheads, bytes);
            SizeResidual {
                bytes,
                measured_seconds: seconds,
                fitted_seconds,
                error: fitted_seconds / seconds - 1.0,
                error_left_out: one_way(unseen, overheads, bytes) / seconds - 1.0,
            }
        };
        let residuals = timings.iter().zip(folds.iter().cycle()).map(residual).collect();
        Self { pieces: fitted, overheads, residuals }
    }

    /// What the fit changes in its base: each setting, its value, and where that is from.
    pub fn settings(&self) -> Vec<(&'static str, String, &'static str)> {
        let (first, others) = (self.pieces[0], &self.pieces[1..]);
        let mut settings = vec![
            ("latency", first.latency.show(), "fitted: the smallest messages, less both overheads"),
            ("bandwidth", first.bandwidth.show(), "fitted: the smallest messages"),
            ("message_pieces", MessagePieces(others.into()).show(), "fitted: the larger messages"),
            ("packet_size", "unlimited".to_owned(), "assumed: the fitted times are those of whole messages"),
        ];
        if self.overheads == Duration::ZERO {
            let source = "assumed: a ping-pong cannot tell it from the latency";
            settings.extend(["send_overhead", "receive_overhead"].map(|key| (key, "0ns".to_owned(), source)));
        }
        settings
    }
}

fn pieces(timings: &[Timing], overheads: Duration) -> Vec<MessagePiece> {
    let piece = |Line { from, seconds, seconds_per_byte }| {
        let rate = 1.0 / seconds_per_byte;
        MessagePiece {
            from: Bytes(from),
            latency: Duration(rounded(1e9 * seconds).saturating_sub(overheads.0)),
            bandwidth: (rate < u64::MAX as f64 / 2.0).then(|| Rate(rounded(rate).max(1))),
        }
    };
    let mut pieces: Vec<_> = lines::fit(timings, overheads.seconds()).into_iter().map(piece).collect();
    pieces[0].from = Bytes(0);
    pieces
}

/// The seconds that a simulated message of `bytes` takes over one free link.
fn one_way(pieces: &[MessagePiece], overheads: Duration, bytes: u64) -> f64 {
    let piece = pieces.iter().rfind(|piece| piece.from.0 <= bytes).unwrap_or(&pieces[0]);
    let on_link = piece.bandwidth.map_or(Some(Duration::ZERO), |rate| rate.time_for(bytes));
    on_link.map_or(f64::INFINITY, |on_link| on_link.seconds() + piece.latency.seconds() + overheads.seconds())
}

fn rounded(value: f64) -> u64 {
    let whole = value.round() as u64;
    let step = 10_u64.pow(whole.checked_ilog10().map_or(0, |digits| (digits + 1).saturating_sub(DIGITS)));
    (whole + step / 2) / step * step
}
