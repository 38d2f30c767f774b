//! `wkr suggest`: the next safe experiment, from a study and its data.
//!
//! An action is **certified** if its intervals lie within the limits of all outputs. If none is,
//! the advice falls back on the study's `safe_action`. If the data speak against the model, the
//! advice is to stop.
//!
//! A certificate is **guaranteed** if the bound has a backed claim that covers adaptive designs, and
//! nothing known speaks against its assumptions. The **best** action is the certified one to use if
//! the search stopped now.

use wiener_kernel::bound::Interval;
use wiener_kernel::study::words::{ends, exact, name_of};
use wiener_kernel::study::{Advice, Data, Named, Study};

use super::inputs::read;
use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::plot::study::{Suggestion, View};
use crate::table::{Cell, Table};

const FILES: [&str; 3] = ["suggestion.json", "suggestion.csv", "suggestion.svg"];

pub fn run(console: &mut Console, args: &args::Suggest) -> Result<Outcome> {
    let (study, data) = read(console, &args.inputs)?;
    console.reserve(Files::of("suggest").writing(&FILES))?;
    let advice = study.suggest(&data, &mut console.log)?;
    console.report(&Report {
        name: "suggestion",
        json: &advice,
        csv: csv(&study, &advice),
        heading: heading(&study, &advice),
        table: Some(table(&study, &advice)),
        notes: notes(&data, &advice),
    })?;

    let decision = &advice.decision;
    let view = View {
        study: &study,
        data: &data,
        points: study.candidates(),
        intervals: decision.intervals.iter().map(Vec::as_slice).collect(),
        means: Vec::new(),
        suggestion: Some(Suggestion { is_safe: &decision.safe, action: &decision.action }),
    };
    view.save(console, "suggestion.svg")?;
    Ok(Outcome::of(!advice.must_stop()))
}

fn heading(study: &Study, advice: &Advice) -> String {
    if let Some(reason) = reason_to_stop(advice) {
        format!("STOP: {reason}; see the warnings.")
    } else if let Some(reason) = &advice.reason {
        format!("NOT CERTIFIED: falling back on `safe_action`, because {reason}.")
    } else if study.limits().iter().all(Vec::is_empty) {
        "No output has `at_least` or `at_most`, so every candidate counts as safe.".into()
    } else if advice.guaranteed {
        "The next action is certified as safe.".into()
    } else {
        "The next action is certified by the intervals, but WITHOUT GUARANTEE: see the warnings."
            .into()
    }
}

fn reason_to_stop(advice: &Advice) -> Option<&'static str> {
    if advice.action.is_none() {
        Some("the data leave no action that can be trusted")
    } else if advice.model_refuted {
        Some("the data refute the model, so nothing is certified")
    } else if advice.must_stop() {
        Some("an output with a limit drifts, so nothing is certified")
    } else {
        None
    }
}

/// The next action and the best certified one, each with the interval of every output.
fn table(study: &Study, advice: &Advice) -> Table<'static> {
    let header = [vec![""], study.input_names(), study.output_names()].concat();
    let mut rows = Vec::new();
    if let (Some(action), Some(intervals)) = (&advice.action, &advice.intervals) {
        let label = if advice.must_stop() { "fall-back" } else { "next action" };
        rows.push(row(label, action, intervals));
    }
    if let Some(best) = &advice.best {
        rows.push(row("best certified", &best.action, &best.intervals));
    }
    Table::of(header, rows)
}

fn row(label: &str, action: &Named<f64>, intervals: &Named<Interval>) -> Vec<Cell> {
    let mut cells = vec![Cell::from(label)];
    cells.extend(action.values().copied().map(Cell::Exact));
    for &interval in intervals.values() {
        let [lower, upper] = ends(interval);
        cells.push(format!("[{lower}, {upper}]").into());
    }
    cells
}

fn notes(data: &Data, advice: &Advice) -> Vec<String> {
    let Advice { safe_size, candidates, bound, .. } = advice;
    let experiments = data.x.len();
    let strategy = name_of(advice.strategy);
    let delta = exact(advice.delta);
    vec![
        format!(
            "Safe set: {safe_size} of {candidates} candidates, after {experiments} experiments."
        ),
        format!(
            "Strategy `{strategy}` with the bound `{bound}` at δ = {delta}, split over the outputs with limits."
        ),
    ]
}

/// A single row, for the next action.
fn csv(study: &Study, advice: &Advice) -> Table<'static> {
    let mut header = Vec::new();
    let mut row = Vec::new();
    let mut add_column = |name: &str, cell: Cell| {
        header.push(name.to_owned());
        row.push(cell);
    };
    for name in study.input_names() {
        let value = advice.action.as_ref().and_then(|action| action.get(name));
        add_column(name, value.map_or(Cell::Empty, |&x| Cell::Exact(x)));
    }
    add_column("certified", advice.certified.into());
    add_column("guaranteed", advice.guaranteed.into());
    add_column("safe_size", Cell::Count(advice.safe_size as u64));
    for name in study.output_names() {
        let interval = advice.intervals.as_ref().and_then(|intervals| intervals.get(name));
        add_column(&format!("{name}_lower"), interval.map(|ends| ends.lower).into());
        add_column(&format!("{name}_upper"), interval.map(|ends| ends.upper).into());
    }
    add_column("model_refuted", advice.model_refuted.into());
    Table::of(header, [row])
}
