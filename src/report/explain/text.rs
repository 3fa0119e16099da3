//! An explanation as plain text.

use std::fmt;

use super::words::{processors, size};
use super::{account, band, verdict};
use crate::format::{printable, significant};
use crate::study::explain::{Explanation, RerunEvidence};

const LINE_WIDTH: usize = 100;

impl Explanation {
    /// The result, the leading remedies, the cause, and then the evidence. The wording may change between releases.
    pub fn sentences(&self) -> Vec<String> {
        let [remedies, reasons, coverage] = RerunEvidence::of(self).map_or_else(Default::default, |evidence| {
            let remedies = verdict::remedies(evidence).into_iter().map(|(sentence, _)| sentence).collect();
            [remedies, verdict::reasons(evidence), verdict::coverage(evidence)]
        });
        [account::result(self), band::sentences(self), remedies, reasons, account::facts(self), coverage].concat()
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&paragraphs([Some(account_text(self)), verdict_text(self), band_text(self)]))
    }
}

/// What can be said before any rerun.
pub fn account_text(explanation: &Explanation) -> String {
    let sentences = [account::result(explanation), account::facts(explanation)].concat();
    paragraphs([Some(printable(&title(explanation))), Some(bullets(&sentences)), identity(explanation)])
}

/// What the reruns add, if there were any.
pub fn verdict_text(explanation: &Explanation) -> Option<String> {
    let evidence = RerunEvidence::of(explanation)?;
    let remedy = |(sentence, command): (String, Option<String>)| {
        bullet(&sentence) + &command.map(|command| format!("\n    {}", printable(&command))).unwrap_or_default()
    };
    let remedies: Vec<String> = verdict::remedies(evidence).into_iter().map(remedy).collect();
    let section = |heading: &str, body: String| (!body.is_empty()).then(|| format!("{heading}\n{body}"));
    Some(paragraphs([
        section("What helps", remedies.join("\n")),
        section("Why", bullets(&verdict::reasons(evidence))),
        section("Reruns", bullets(&verdict::coverage(evidence))),
    ]))
}

/// What an ensemble's draws add, if there were any.
pub fn band_text(explanation: &Explanation) -> Option<String> {
    explanation.bands.as_ref().map(|_| format!("Band\n{}", bullets(&band::sentences(explanation))))
}

fn paragraphs(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}

pub fn title(explanation: &Explanation) -> String {
    let Explanation { instance, spec, run, baseline, .. } = explanation;
    format!("{}, {}: {} against {}", instance.name(), spec.strategy(), processors(run), size(baseline))
}

/// The identity with its figures, if it has them all.
pub fn identity(explanation: &Explanation) -> Option<String> {
    let Explanation { factors, run, baseline, .. } = explanation;
    let [speedup, work, utilisation] = [factors.speedup?, factors.work_ratio?, factors.utilisation?].map(significant);
    let (ratio, parts) = match baseline.processors {
        1 => (size(run), String::new()),
        against => {
            let [ours, theirs] = [run.utilisation, baseline.utilisation].map(significant);
            (format!("{}/{against}", run.processors), format!(" (the ratio of {ours} to {theirs})"))
        }
    };
    let measure = if explanation.is_in_rounds() { "in time, " } else { "" };
    Some(format!(
        "{measure}speedup {speedup} = {ratio} processors × work ratio {work} × utilisation {utilisation}{parts}"
    ))
}

fn bullets(sentences: &[String]) -> String {
    sentences.iter().map(|sentence| bullet(sentence)).collect::<Vec<_>>().join("\n")
}

/// Wraps the sentence, but never between a number and its unit.
fn bullet(sentence: &str) -> String {
    let sentence = printable(sentence);
    let words: Vec<&str> = sentence.split(' ').collect();
    let is_unit = |word: &str| ["s", "ms", "µs", "ns"].contains(&word.trim_end_matches(['.', ',', ')', ';', ':']));
    let mut text = "-".to_owned();
    let mut column = 1;
    for word in words.chunk_by(|_, next| is_unit(next)).map(|words| words.join(" ")) {
        let width = 1 + word.chars().count();
        if column + width > LINE_WIDTH {
            text.push_str("\n ");
            column = 1;
        }
        text.extend([" ", &word]);
        column += width;
    }
    text
}
