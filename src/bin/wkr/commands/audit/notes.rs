//! What an audit's tables leave out, in sentences.
//!
//! A finding is the result of one bound in one setting. The setting is **promised** if the bound's
//! guarantee covers it. A **truth** is a true function that the audit tried.

use wiener_kernel::audit::{FALSE_ALARM_RATE, Finding, Method, Verdict};
use wiener_kernel::study::words::rounded;
use wiener_kernel::study::{AuditReport, AuditSetting, Audited};

use crate::failure::Result;

/// Whether the result passes, and if not, why.
pub fn summary(report: &AuditReport) -> String {
    let mut broken = Vec::new();
    for (setting, finding) in report.findings() {
        if finding.breaks_promise() {
            broken.push(format!("`{}` ({})", finding.bound, setting.name));
        }
    }
    if !broken.is_empty() {
        return format!("PROMISE BROKEN by {}.", broken.join(", "));
    }
    let mut summary = "No bound is violated in a setting that it promises.".to_owned();
    if !report.passed() {
        summary += " But --strict FAILS it, since not everything is shown to hold.";
    }
    summary
}

/// A sentence of warning, with the names of the settings that it is for.
struct Caveat<'a> {
    sentence: String,
    settings: Vec<&'a str>,
}

impl Caveat<'_> {
    /// In an audit of so many settings in all.
    fn text(&self, all_settings: usize) -> String {
        let sentence = &self.sentence;
        if all_settings == 1 {
            format!("{sentence}.")
        } else if self.settings.len() == all_settings {
            format!("{sentence} (in every setting).")
        } else {
            format!("{sentence} (in {}).", self.settings.join("; "))
        }
    }
}

/// What a reader must know before trusting a figure or a verdict. Among several settings, each
/// sentence names those that it is for.
pub fn caveats(audited: &[Audited]) -> Vec<String> {
    let mut caveats: Vec<Caveat<'_>> = Vec::new();
    for Audited { setting, findings, .. } in audited {
        let name = setting.name.as_str();
        for sentence in findings.iter().flat_map(|finding| caveats_of(setting, finding)) {
            match caveats.iter_mut().find(|caveat| caveat.sentence == sentence) {
                // Another bound of this setting gave the same sentence.
                Some(caveat) if caveat.settings.last() == Some(&name) => {}
                Some(caveat) => caveat.settings.push(name),
                None => caveats.push(Caveat { sentence, settings: vec![name] }),
            }
        }
    }
    caveats.iter().map(|caveat| caveat.text(audited.len())).collect()
}

fn caveats_of(setting: &AuditSetting, finding: &Finding) -> Vec<String> {
    let mut sentences = Vec::new();
    if finding.verdict == Verdict::Violated
        && let Some(reason) = finding.not_promised_because
    {
        sentences.push(format!("`{}` is violated but not promised: {reason}", finding.bound));
    }
    // An optimizer falls back on its safe action if nothing is certified. Here that one is unsafe.
    if let Some(sentence) = &finding.unsafe_fallback {
        sentences.push(format!("UNSAFE FALL-BACK: {sentence}"));
    }
    // The standard error of the regret may leave out how it varies between random truths.
    if setting.has_random_truths() && finding.regret_mean.is_some() && !finding.errors_cover_truths
    {
        sentences.push(match finding.miss_rate_by_truth.len() {
            1 => "The regret and its error are for this one random function; a `count` of truths \
                  averages over more"
                .to_owned(),
            _ => "The error of the regret leaves out that the truths are random, since an earlier \
                  release ran these shards"
                .to_owned(),
        });
    }
    // A truth given as a table was moved, within the table's rounding, to meet the norm bound.
    if let Some(distance) = finding.truth_moved_by
        && distance > 0.0
    {
        sentences.push(format!(
            "The truth is a function within the norm bound that is within about {} of the file's rounded values",
            rounded(distance, 2)
        ));
    }
    sentences
}

/// What the table of one setting leaves out.
pub fn of_setting(audited: &Audited) -> Result<Vec<String>> {
    let ridge = audited.setting.study()?.outputs()[0].model().ridge();
    let mut notes = Vec::new();
    for finding in &audited.findings {
        let remarks = remarks(finding, ridge, audited.setting.seed());
        if !remarks.is_empty() {
            notes.push(format!("`{}`: {}.", finding.bound, remarks.join("; ")));
        }
    }
    notes.extend(caveats(std::slice::from_ref(audited)));
    let confidence = 100.0 * (1.0 - FALSE_ALARM_RATE);
    // The number of miss rates that share the risk `FALSE_ALARM_RATE` of a wrong confidence interval.
    let comparisons = audited.findings[0].comparisons;
    notes.push(format!(
        "The intervals hold together with {confidence}% confidence (rates compared: {comparisons})."
    ));
    Ok(notes)
}

/// How one finding came about, where that is not the usual way, and what to do next.
fn remarks(finding: &Finding, model_ridge: f64, seed: u64) -> Vec<String> {
    let mut remarks = Vec::new();
    if finding.method == Method::Importance {
        let error = rounded(finding.standard_error, 2);
        remarks.push(format!("the rate is from importance sampling, with a standard error of {error}, and `misses` from plain trials"));
    }
    if finding.fails_linearity {
        remarks.push("no exact rate, since it is not linear to 7 digits here; at very low noise, the widening for rounding does that".to_owned());
    }
    if finding.ridge != model_ridge {
        remarks.push(format!("run with the ridge {} that it needs", rounded(finding.ridge, 6)));
    }
    // `miss_rate` is that of the worst truth, and the pooled rate is over all truths.
    if finding.pooled_miss_rate != finding.miss_rate {
        remarks.push(format!(
            "shown for its worst truth, number {}; violated for {} of {}; pooled over all, the rate is {}",
            finding.worst_truth,
            finding.truths_violated,
            finding.miss_rate_by_truth.len(),
            rounded(finding.pooled_miss_rate, 3)
        ));
    }
    remarks.extend(next_step(finding, seed));
    remarks
}

fn next_step(finding: &Finding, seed: u64) -> Option<String> {
    match finding.verdict {
        Verdict::Holds => None,
        Verdict::Violated => {
            let trial = finding.first_miss?;
            Some(format!("see its first miss with --seed {seed} --replay {trial}"))
        }
        Verdict::Inconclusive => match finding.trials_to_settle {
            Some(trials) => Some(format!("about {trials} trials would settle it")),
            None if finding.ci_high > finding.delta => {
                Some("the rate is too near δ for 10¹² trials to settle it".to_owned())
            }
            None => None,
        },
    }
}
