//! What an audit's tables leave out, in sentences.

use wiener_kernel::audit::{FALSE_ALARM_RATE, Finding, Method, Verdict};
use wiener_kernel::study::words::rounded;
use wiener_kernel::study::{AuditReport, Audited, Setting};

use crate::failure::Result;

/// Whether the result passes, and if not, why.
pub fn summary(report: &AuditReport) -> String {
    let broken = report.findings().filter(|(_, finding)| finding.breaks_promise());
    let broken: Vec<String> = broken
        .map(|(setting, finding)| format!("`{}` ({})", finding.bound, setting.name))
        .collect();
    if !broken.is_empty() {
        return format!("PROMISE BROKEN by {}.", broken.join(", "));
    }
    let strictly = " But --strict FAILS it, since not everything is shown to hold.";
    let strictly = if report.passed() { "" } else { strictly };
    format!("No bound is violated in a setting that it promises.{strictly}")
}

/// What a reader must know before trusting a figure or a verdict. Among several settings, each
/// sentence names those that it is for.
pub fn caveats(audited: &[Audited]) -> Vec<String> {
    let mut sentences: Vec<(String, Vec<&str>)> = Vec::new();
    for Audited { setting, findings, .. } in audited {
        for sentence in findings.iter().flat_map(|finding| caveats_of(setting, finding)) {
            match sentences.iter_mut().find(|(known, _)| *known == sentence) {
                Some((_, names)) => names.push(&setting.name),
                None => sentences.push((sentence, vec![&setting.name])),
            }
        }
    }
    let placed = |(sentence, mut names): (String, Vec<&str>)| {
        names.dedup();
        match names.len() {
            _ if audited.len() == 1 => format!("{sentence}."),
            all if all == audited.len() => format!("{sentence} (in every setting)."),
            _ => format!("{sentence} (in {}).", names.join("; ")),
        }
    };
    sentences.into_iter().map(placed).collect()
}

fn caveats_of(setting: &Setting, finding: &Finding) -> Vec<String> {
    let mut sentences = Vec::new();
    if let (Verdict::Violated, Some(reason)) = (finding.verdict, finding.not_promised_because) {
        sentences.push(format!("`{}` is violated but not promised: {reason}", finding.bound));
    }
    if let Some(sentence) = &finding.unsafe_fallback {
        sentences.push(format!("UNSAFE FALL-BACK: {sentence}"));
    }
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
    if let Some(distance) = finding.truth_moved_by.filter(|&distance| distance > 0.0) {
        sentences.push(format!(
            "The truth is a function within the norm bound that is within about {} of the file's rounded values",
            rounded(distance, 2)
        ));
    }
    sentences
}

/// What the table of one setting leaves out.
pub fn notes(audited: &Audited) -> Result<Vec<String>> {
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
    let comparisons = audited.findings[0].comparisons;
    notes.push(format!(
        "The intervals hold together with {confidence}% confidence (rates compared: {comparisons})."
    ));
    Ok(notes)
}

fn remarks(finding: &Finding, usual_ridge: f64, seed: u64) -> Vec<String> {
    let mut remarks = Vec::new();
    if finding.method == Method::Importance {
        let error = rounded(finding.standard_error, 2);
        remarks.push(format!("the rate is from importance sampling, with a standard error of {error}, and `misses` from plain trials"));
    }
    if finding.fails_linearity {
        remarks.push("no exact rate, since it is not linear to 7 digits here; at very low noise, the widening for rounding does that".to_owned());
    }
    if finding.ridge != usual_ridge {
        remarks.push(format!("run with the ridge {} that it needs", rounded(finding.ridge, 6)));
    }
    if finding.pooled_miss_rate != finding.miss_rate {
        remarks.push(format!(
            "shown for its worst truth, number {}; violated for {} of {}; pooled over all, the rate is {}",
            finding.worst_truth,
            finding.truths_violated,
            finding.miss_rate_by_truth.len(),
            rounded(finding.pooled_miss_rate, 3)
        ));
    }
    match (finding.verdict, finding.trials_to_settle, finding.first_miss) {
        (Verdict::Inconclusive, Some(trials), _) => {
            remarks.push(format!("about {trials} trials would settle it"))
        }
        (Verdict::Inconclusive, None, _) if finding.ci_high > finding.delta => {
            remarks.push("the rate is too near δ for 10¹² trials to settle it".to_owned())
        }
        (Verdict::Violated, _, Some(trial)) => {
            remarks.push(format!("see its first miss with --seed {seed} --replay {trial}"))
        }
        _ => {}
    }
    remarks
}
