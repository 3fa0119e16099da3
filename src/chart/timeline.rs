//! Tracks of coloured spans along one axis: processors over time, or a schedule's machines.

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::canvas::{Canvas, Paper, Xy};
use super::colour::Colour;
use super::drawing::Drawing;
use super::frame::{Area, Frame, across, rows};
use super::legend::{Header, Sample};
use super::marker::Marker;
use super::text::Type;
use super::value::Mark;
use crate::format::figure::FigureOptions;

/// A track with more spans than this shows each kind's share of the time instead of each span.
const MOST_SPANS: usize = 200;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Span {
    start: f64,
    end: f64,
    kind: usize,
    label: String,
}

/// One row of a [`Timeline`]. Its spans must not overlap.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Track {
    name: String,
    spans: Vec<Span>,
    events: Vec<(f64, usize)>,
}

impl Track {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), spans: Vec::new(), events: Vec::new() }
    }

    /// Adds a span of the timeline's `kind`th kind.
    pub fn span(&mut self, start: f64, end: f64, kind: usize) {
        self.labelled_span(start, end, kind, "");
    }

    /// Adds a span that stands apart from its neighbours and shows `label` if that fits.
    pub fn labelled_span(&mut self, start: f64, end: f64, kind: usize, label: impl Into<String>) {
        self.spans.push(Span { start, end, kind, label: label.into() });
    }

    /// Marks a moment with the timeline's `event`th kind of event.
    pub fn event(&mut self, at: f64, event: usize) {
        self.events.push((at, event));
    }
}

/// A Gantt chart. Its size is bounded however many spans a track has.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Timeline {
    title: String,
    x: Axis,
    y_title: String,
    kinds: Vec<(String, Colour)>,
    events: Vec<String>,
    tracks: Vec<Track>,
    as_shares: bool,
}

impl Timeline {
    pub fn new(x: Axis, y_title: impl Into<String>) -> Self {
        Self { x, y_title: y_title.into(), ..Self::default() }
    }

    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds the next kind of span, counted from 0. An empty name keeps it out of the legend.
    pub fn kind(mut self, name: impl Into<String>, colour: Colour) -> Self {
        self.kinds.push((name.into(), colour));
        self
    }

    /// Adds the next kind of event, counted from 0.
    pub fn event(mut self, name: impl Into<String>) -> Self {
        self.events.push(name.into());
        self
    }

    /// Draws every track as shares of the time, however few its spans.
    pub fn shares(self) -> Self {
        Self { as_shares: true, ..self }
    }

    /// Adds a track below the others.
    pub fn track(mut self, track: Track) -> Self {
        self.tracks.push(track);
        self
    }

    fn colour(&self, kind: usize) -> Colour {
        self.kinds.get(kind).map_or_else(|| Colour::nth(kind), |(_, colour)| *colour)
    }

    fn legend(&self) -> impl Iterator<Item = (String, Sample)> {
        let kinds = self.kinds.iter().map(|(name, colour)| (name.clone(), Sample::Block(*colour)));
        let events = self.events.iter().enumerate().map(|(n, name)| (name.clone(), Sample::Marker(event_marker(n))));
        kinds.chain(events)
    }

    pub(super) fn draw(&self, options: &FigureOptions) -> Drawing {
        let ends = self.tracks.iter().flat_map(|track| &track.spans).flat_map(|span| [span.start, span.end]);
        let moments = self.tracks.iter().flat_map(|track| &track.events).map(|event| event.0);
        let sheet = Paper::new(options);
        let header = Header::new(options.title.as_ref().unwrap_or(&self.title), sheet.width, self.legend());
        let (area, names) = Area::below(&header, &sheet).with_rows(self.tracks.iter().map(|track| &track.name));
        let count = self.tracks.len().max(1) as f64;
        let pitch = (sheet.scaled(352.0) / count).min(30.0).max(Type::LABEL.tallest(&names).max(14.0) - 2.0);
        let x = self.x.changed(&options.x_label, None);
        let frame = Frame::fit(
            area,
            (pitch * count).min(sheet.scaled(768.0)),
            |height| rows(options.y_label.as_ref().unwrap_or(&self.y_title), &names, height),
            |width| across(&x, ends.clone().chain(moments.clone()), width, 0.0),
        );
        let pitch = (frame.bottom - frame.top) / count;
        let gap = if pitch >= 6.0 { pitch * 0.09 } else { 0.0 };
        frame.render(&sheet, &header, |canvas| {
            let rows = || self.tracks.iter().enumerate().map(|(row, track)| (frame.y(row as f64), track));
            for (top, track) in rows() {
                let band = (top + gap, top + pitch - gap);
                if !self.as_shares && track.spans.len() <= MOST_SPANS && (track.spans.len() as f64) * count <= 6000.0 {
                    track.spans.iter().for_each(|span| self.draw_span(canvas, span, &frame, band));
                } else {
                    self.draw_shares(canvas, track, &frame, band, (3200.0 / count).clamp(24.0, 200.0) as usize);
                }
            }
            for (top, track) in rows() {
                for &(at, event) in &track.events {
                    event_marker(event).draw(canvas, (frame.x(at), top + pitch / 2.0));
                }
            }
        })
    }

    fn draw_span(&self, canvas: &Canvas, span: &Span, frame: &Frame, (top, bottom): Xy) {
        let (start, end) = (frame.x(span.start), frame.x(span.end));
        let colour = self.colour(span.kind);
        let end = if span.label.is_empty() { end } else { (end - 0.75).max(start + 0.5) };
        canvas.rectangle((start, top), (end, bottom), colour);
        if !span.label.is_empty() && Type::SMALL.width(&span.label) + 1.0 <= end - start && bottom - top >= 9.5 {
            let centre = ((start + end) / 2.0, (top + bottom) / 2.0);
            canvas.text(&span.label, centre, Type { colour: colour.contrast(), ..Type::SMALL });
        }
    }

    /// Cuts the track into `columns`, and stacks in each the share that every kind has of it.
    fn draw_shares(&self, canvas: &Canvas, track: &Track, frame: &Frame, band: Xy, columns: usize) {
        let left = track.spans.iter().map(|span| frame.x(span.start)).fold(f64::INFINITY, f64::min);
        let right = track.spans.iter().map(|span| frame.x(span.end)).fold(left + 0.25, f64::max);
        let width = (right - left) / columns as f64;
        let kinds = track.spans.iter().map(|span| span.kind + 1).max().unwrap_or(0);
        let mut shares = vec![vec![0.0; columns]; kinds];
        for span in &track.spans {
            let (from, to) = ((frame.x(span.start) - left) / width, (frame.x(span.end) - left) / width);
            for (column, share) in shares[span.kind].iter_mut().enumerate().take(to as usize + 1).skip(from as usize) {
                *share += (to.min(column as f64 + 1.0) - from.max(column as f64)).max(0.0);
            }
        }
        // The topmost kind first, each over the whole stack below it, so that no seams show.
        for kind in (0..kinds).rev().filter(|&kind| shares[kind].iter().any(|&share| share > 0.0)) {
            let mut outline = vec![(right, band.1), (left, band.1)];
            for column in 0..columns {
                let stacked: f64 = shares[..=kind].iter().map(|kind| kind[column]).sum();
                let y = ((band.1 - stacked.min(1.0) * (band.1 - band.0)) * 4.0).round() / 4.0;
                let is_level = column > 0 && outline.pop_if(|last| last.1 == y).is_some();
                outline
                    .extend((column + usize::from(is_level)..=column + 1).map(|edge| (left + edge as f64 * width, y)));
            }
            canvas.polygon(&outline, self.colour(kind), 1.0);
        }
    }
}

/// Hollow, since a white centre in a dark rim shows on any span.
fn event_marker(event: usize) -> Marker {
    Marker { shape: [3, 0, 2, 1, 4, 5][event % 6], ..Marker::neutral(Mark::Hollow) }
}
