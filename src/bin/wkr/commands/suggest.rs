//! `wkr suggest`.

use wiener_kernel::bound::Interval;
use wiener_kernel::study::words::{ends, exact, name_of};
use wiener_kernel::study::{Advice, Named, Study};

use super::inputs::read;
use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::plot::study::View;
use crate::table::{Cell, Table};

const FILES: [&str; 3] = ["suggestion.json", "suggestion.csv", "suggestion.svg"];

pub fn run(console: &mut Console, args: &args::Suggest) -> Result<Outcome> {
    let (study, data) = read(console, &args.inputs)?;
    console.reserve(Files::of("suggest").writing(&FILES))?;
    let advice = study.suggest(&data, &mut console.log)?;
    let Advice { safe_size, candidates, bound, decision, .. } = &advice;
    let label = if advice.must_stop() { "fall-back" } else { "next action" };
    let next =
        advice.action.iter().zip(&advice.intervals).map(|(action, ends)| row(label, action, ends));
    let best = advice.best.iter().map(|best| row("best certified", &best.action, &best.intervals));
    let header = [vec![""], study.input_names(), study.output_names()].concat();
    console.report(&Report {
        name: "suggestion",
        json: &advice,
        csv: csv(&study, &advice),
        heading: heading(&study, &advice),
        table: Some(Table::of(header, next.chain(best))),
        notes: vec![
            format!("Safe set: {safe_size} of {candidates} candidates, after {} experiments.", data.x.len()),
            format!("Strategy `{}` with the bound `{bound}` at δ = {}, split over the outputs with limits.", name_of(advice.strategy), exact(advice.delta)),
        ],
    })?;

    let intervals = decision.intervals.iter().map(Vec::as_slice).collect();
    let (points, decision) = (study.candidates(), Some((&decision.safe[..], &decision.action[..])));
    View { study: &study, data: &data, points, intervals, means: Vec::new(), decision }
        .save(console, "suggestion.svg")?;
    Ok(Outcome::of(!advice.must_stop()))
}

fn heading(study: &Study, advice: &Advice) -> String {
    match &advice.reason {
        _ if advice.action.is_none() => "STOP: the data leave no action that can be trusted; see the warnings.",
        _ if advice.model_refuted => "STOP: the data refute the model, so nothing is certified; see the warnings.",
        _ if advice.must_stop() => "STOP: an output with a limit drifts, so nothing is certified; see the warnings.",
        Some(reason) => return format!("NOT CERTIFIED: falling back on `safe_action`, because {reason}."),
        None if study.limits().concat().is_empty() => "No output has `at_least` or `at_most`, so every candidate counts as safe.",
        None if advice.guaranteed => "The next action is certified as safe.",
        None => "The next action is certified by the intervals, but WITHOUT GUARANTEE: see the warnings.",
    }
    .to_owned()
}

fn row(label: &str, action: &Named<f64>, intervals: &Named<Interval>) -> Vec<Cell> {
    let range = |interval: &Interval| Cell::from(format!("[{}]", ends(*interval).join(", ")));
    let x = action.values().map(|&x| Cell::Exact(x));
    [label.into()].into_iter().chain(x).chain(intervals.values().map(range)).collect()
}

fn csv<'a>(study: &Study, advice: &Advice) -> Table<'a> {
    let mut columns: Vec<(String, Cell)> = Vec::new();
    for name in study.input_names() {
        let value = advice.action.as_ref().and_then(|action| action.get(name));
        columns.push((name.into(), value.map_or(Cell::Empty, |&x| Cell::Exact(x))));
    }
    columns.push(("certified".into(), advice.certified.into()));
    columns.push(("guaranteed".into(), advice.guaranteed.into()));
    columns.push(("safe_size".into(), Cell::Count(advice.safe_size as u64)));
    for name in study.output_names() {
        let interval = advice.intervals.as_ref().and_then(|intervals| intervals.get(name));
        columns.push((format!("{name}_lower"), interval.map(|ends| ends.lower).into()));
        columns.push((format!("{name}_upper"), interval.map(|ends| ends.upper).into()));
    }
    columns.push(("model_refuted".into(), advice.model_refuted.into()));
    let (header, row): (Vec<String>, _) = columns.into_iter().unzip();
    Table::of(header, vec![row])
}
