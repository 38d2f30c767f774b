//! Runs the checks as `cargo test` would, and then prints their evidence in the order of the paper.
//!
//! The usual harness hides what a passing test prints, and gives each failure several times the room.

use std::cell::RefCell;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::OnceLock;

use clap::Parser;
use libtest_mimic::{Arguments, Completion, FormatSetting, Trial};

/// Gives a file its title, and lists its checks. Each is a function that panics if it fails.
/// It may return its evidence, as a `String`.
macro_rules! statement {
    ($title:literal: $($check:ident),* $(,)?) => {
        pub fn checks() -> Vec<$crate::kit::runner::Check> {
            vec![$($crate::kit::runner::Check::new(module_path!(), stringify!($check), $title, $check)),*]
        }
    };
}
pub(crate) use statement;

pub trait Evidence {
    fn text(self) -> Option<String>;
}

impl Evidence for () {
    fn text(self) -> Option<String> {
        None
    }
}

impl Evidence for String {
    fn text(self) -> Option<String> {
        Some(self)
    }
}

/// The evidence of a check, if it has any, or else why it fails.
pub type Outcome = Result<Option<String>, String>;

pub struct Check {
    pub module: &'static str,
    name: String,
    title: String,
    run: Box<dyn Fn() -> Option<String> + Send + Sync>,
    outcome: OnceLock<Outcome>,
}

impl Check {
    pub fn new<E: Evidence>(
        module_path: &'static str,
        name: &str,
        title: &str,
        check: impl Fn() -> E + Send + Sync + 'static,
    ) -> Self {
        let module = module_path.rsplit("::").next().unwrap();
        let (name, run) = (format!("{module}::{name}"), Box::new(move || check().text()));
        Self { module, name, title: title.to_owned(), run, outcome: OnceLock::new() }
    }

    /// The page asks for it too, so the check runs only once.
    pub fn outcome(&self) -> &Outcome {
        self.outcome.get_or_init(|| caught(&self.run))
    }
}

thread_local!(static PLACE_OF_PANIC: RefCell<String> = const { RefCell::new(String::new()) });

/// What `work` returns, or else the message of its panic, with the place.
pub fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
        format!("{}{message}", PLACE_OF_PANIC.take())
    })
}

/// The arguments of the usual harness, with the two that `libtest_mimic` lacks.
#[derive(Parser)]
struct CommandLine {
    #[command(flatten)]
    arguments: Arguments,
    /// Also run the tests whose names contain one of these
    further_filters: Vec<String>,
    /// The same as --nocapture
    #[arg(long)]
    no_capture: bool,
}

impl CommandLine {
    fn selects(&self, trial: &Trial) -> bool {
        let filters = self.arguments.filter.iter().chain(&self.further_filters);
        let mut by_each_filter = filters.map(|filter| {
            let arguments = Arguments { filter: Some(filter.clone()), ..self.arguments.clone() };
            !arguments.is_filtered_out(trial)
        });
        self.arguments.filter.is_none() || by_each_filter.any(|is_selected| is_selected)
    }
}

/// `last` is a check of all the outcomes together, with its name. It is skipped if a check fails.
pub fn run(checks: Vec<Check>, last: (&str, fn(&[Check]))) -> ExitCode {
    let command_line = CommandLine::parse();
    let checks: &[Check] = checks.leak();
    let mut trials = trials(checks, last);

    let mut arguments = command_line.arguments.clone();
    if arguments.filter.is_none() && !arguments.quiet {
        arguments.format.get_or_insert(FormatSetting::Terse);
    }
    if !command_line.further_filters.is_empty() {
        trials.retain(|trial| command_line.selects(trial));
        arguments.filter = None;
    }
    // Shrinking a case panics hundreds of times. `--no-capture` shows them all, with backtraces.
    if !arguments.nocapture && !command_line.no_capture {
        panic::set_hook(Box::new(remember_the_place));
    }

    let conclusion = libtest_mimic::run(&arguments, trials);
    // After a failure, the evidence would only push its message off the screen.
    if !conclusion.has_failed() {
        print_evidence(checks);
    }
    conclusion.exit_code()
}

fn trials(checks: &'static [Check], (last_name, last): (&str, fn(&[Check]))) -> Vec<Trial> {
    let trial = |check: &'static Check| {
        Trial::test(&check.name, || Ok(check.outcome().as_ref().map(drop)?))
    };
    let mut trials = Vec::from_iter(checks.iter().map(trial));
    trials.push(Trial::ignorable_test(last_name, move || {
        if checks.iter().any(|check| check.outcome().is_err()) {
            return Ok(Completion::ignored_with("another check fails"));
        }
        Ok(caught(|| last(checks)).map(|()| Completion::Completed)?)
    }));
    trials
}

fn remember_the_place(panic: &panic::PanicHookInfo<'_>) {
    let place = panic.location().map(|place| format!("{}:{}: ", place.file(), place.line()));
    PLACE_OF_PANIC.set(place.unwrap_or_default());
}

fn print_evidence(checks: &[Check]) {
    for check in checks {
        if let Some(Ok(Some(evidence))) = check.outcome.get() {
            // A closed pipe is no failure of a check.
            writeln!(std::io::stdout(), "{}: {evidence}", check.title).ok();
        }
    }
}
