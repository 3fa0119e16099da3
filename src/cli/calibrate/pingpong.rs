//! `meiko calibrate --pingpong`: fit message times by size.

use std::path::Path;

use super::summary::{percent, signed};
use super::{Arguments, FORMAT, holds_another, name_of};
use crate::chart::{Axis, Plot, Series};
use crate::cli::figures::{Picture, picture_paths};
use crate::cli::terminal::{check_outputs, print, print_json, row, table, warn};
use crate::error::Result;
use crate::format::figure::FigureOptions;
use crate::format::{Unit, count};
use crate::input;
use crate::machine::pieces::MessagePiece;
use crate::names::counted;
use crate::output::{self, Outputs};
use crate::run::Spec;
use crate::study::calibrate::pingpong::{PingPong, PingPongFit, SizeResidual};
use crate::study::ensemble::median;

const USUAL_OUT: &str = "pingpong.ron";
const USUAL_BASE: &str = "cluster";
/// The plot is named after the machine file, with this in place of its extension.
const PLOT_EXTENSION: &str = "fit.svg";

pub fn execute(file: &Path, arguments: &Arguments, figure: &FigureOptions) -> Result<()> {
    let base = Spec::on_machine(arguments.machine.as_deref().unwrap_or(USUAL_BASE))?;
    let source = input::name_of(file);
    let PingPong { timings, warnings } =
        PingPong::read(&source, &input::read_text(file)?, arguments.system.as_deref())?;
    let out = arguments.out.as_deref().unwrap_or(Path::new(USUAL_OUT));
    let beside = (!output::is_standard_output(out)).then(|| out.with_extension(PLOT_EXTENSION));
    let picture = arguments.plot.as_deref().or(beside.as_deref()).map(Picture::at).transpose()?;
    check_outputs(&[vec![out.to_owned()], picture_paths(&[picture.as_ref()], figure)].concat(), arguments.json)?;
    warnings.iter().for_each(warn);

    let fit = PingPongFit::new(&timings, &base);
    let mut settings = fit.settings();
    if arguments.machine.is_none() {
        settings.push(("cores_per_node", "1".to_owned(), "assumed: so that every message takes the fitted time"));
    }
    let mut machine =
        settings.iter().try_fold(base.clone(), |spec, (key, value, _)| spec.with(key, value))?.changed_machine();
    let base = &base.machine.name;
    machine.name = name_of(out, USUAL_OUT);
    machine.description =
        format!("{base} with message times fitted to {}", arguments.system.as_ref().unwrap_or(&source));
    let text = machine.to_text(|key| {
        let changed = settings.iter().find(|setting| setting.0 == key);
        changed.map_or_else(|| format!("as in {base}"), |setting| setting.2.to_owned())
    });

    if arguments.out.is_none() && output::earlier_text(out).is_some_and(|earlier| earlier != text) {
        return Err(holds_another(out));
    }
    let printed = if arguments.json { print_json(&json(&fit)) } else { print(summary(&fit)) };
    let mut outputs = Outputs::default();
    outputs.add(out, text)?;
    picture.iter().try_for_each(|picture| picture.add_to(&mut outputs, &plot(&fit).into(), figure))?;
    outputs.commit()?;
    if arguments.json {
        return printed;
    }
    let plot = picture.map(|picture| format!(", and the plot in {}", picture.path.display())).unwrap_or_default();
    printed.and_then(|()| print(format_args!("The machine is in {}{plot}", out.display())))
}

fn summary(fit: &PingPongFit) -> String {
    let mut residuals = fit.residuals.clone();
    residuals.sort_by(|a, b| b.error_left_out.abs().total_cmp(&a.error_left_out.abs()));
    let sizes = residuals.iter().map(|size| {
        let [measured, fitted] = [size.measured_seconds, size.fitted_seconds].map(|time| Unit::Seconds.show(time));
        row([&count(size.bytes), &measured, &fitted, &signed(size.error), &signed(size.error_left_out)])
    });
    let pieces = fit.pieces.iter().map(|piece| {
        let [latency, bandwidth] = shown(piece);
        row([&count(piece.from.into()), &latency, &bandwidth])
    });
    let errors = |of: fn(&SizeResidual) -> f64| {
        let worst = residuals.iter().map(of).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or_default();
        let typical = median(residuals.iter().map(of).map(f64::abs));
        format!("off by {} in the median, and by {} at worst", percent(typical), signed(worst))
    };
    format!(
        "{}\n\n{}\n\nEach message also takes {} in the overheads of its sender and receiver.\n\
         Left out of the fit in turn, sizes are {}.\n\
         The {} fitted to all {} sizes {} {}.\n\
         A positive error is a message that is too slow.",
        table([row(["bytes", "measured", "fitted", "residual", "if left out"])].into_iter().chain(sizes), 0),
        table([row(["from bytes", "latency", "bandwidth"])].into_iter().chain(pieces), 0),
        Unit::Seconds.show_round(fit.overheads.seconds()),
        errors(|size| size.error_left_out),
        counted(fit.pieces.len(), "piece"),
        residuals.len(),
        if fit.pieces.len() == 1 { "is" } else { "are" },
        errors(|size| size.error),
    )
}

/// Its latency and its bandwidth.
fn shown(piece: &MessagePiece) -> [String; 2] {
    let rate = piece.bandwidth.map_or(f64::INFINITY, |rate| rate.bytes_per_second() as f64);
    [Unit::Seconds.show(piece.latency.seconds()), Unit::BytesPerSecond.show(rate)]
}

fn json(fit: &PingPongFit) -> serde_json::Value {
    let piece = |piece: &MessagePiece| {
        serde_json::json!({
            "from_bytes": u64::from(piece.from),
            "latency_seconds": piece.latency.seconds(),
            "bytes_per_second": piece.bandwidth.map(|rate| rate.bytes_per_second()),
        })
    };
    let pieces: Vec<_> = fit.pieces.iter().map(piece).collect();
    serde_json::json!({
        "format": FORMAT, "pieces": pieces, "overhead_seconds": fit.overheads.seconds(), "sizes": fit.residuals,
    })
}

/// A logarithmic axis has no place for the empty message.
fn plot(fit: &PingPongFit) -> Plot {
    let drawn = || fit.residuals.iter().filter(|size| size.bytes > 0);
    let x = Axis::log2("Message size").unit(Unit::Bytes);
    let y = Axis::log10("One-way time").unit(Unit::Seconds);
    let mut plot = Plot::new(x, y).title("Message times by size");
    let ends = fit.pieces.iter().skip(1).map(|piece| u64::from(piece.from)).chain([u64::MAX]);
    for (piece, end) in fit.pieces.iter().zip(ends) {
        let from = u64::from(piece.from);
        let points = drawn().filter(|size| (from..end).contains(&size.bytes));
        let name = format!("fitted, from {}", Unit::Bytes.show_round(from as f64));
        plot = plot.series(Series::line(name, points.map(|size| (size.bytes as f64, size.fitted_seconds))));
    }
    plot.series(Series::scatter("measured", drawn().map(|size| (size.bytes as f64, size.measured_seconds))))
}
