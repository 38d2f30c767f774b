//! Runs the checks as `cargo test` would, and then prints their evidence in the order of the paper.
//!
//! The usual harness hides what a passing test prints, and gives each failure several times the room.

use std::cell::RefCell;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::OnceLock;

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

/// `last` is a check of all the outcomes together, with its name. It is skipped if a check fails.
pub fn run(checks: Vec<Check>, last: (&str, fn(&[Check]))) -> ExitCode {
    let (mut arguments, checks): (_, &[Check]) = (Arguments::from_args(), checks.leak());
    if arguments.filter.is_none() && !arguments.quiet {
        arguments.format.get_or_insert(FormatSetting::Terse);
    }
    // Shrinking a case panics hundreds of times. `--nocapture` shows them all, with backtraces.
    if !arguments.nocapture {
        panic::set_hook(Box::new(|panic| {
            let place =
                panic.location().map(|place| format!("{}:{}: ", place.file(), place.line()));
            PLACE_OF_PANIC.set(place.unwrap_or_default());
        }));
    }
    let trial = |check: &'static Check| {
        Trial::test(&check.name, || Ok(check.outcome().as_ref().map(drop)?))
    };
    let mut trials = Vec::from_iter(checks.iter().map(trial));
    trials.push(Trial::ignorable_test(last.0, move || {
        if checks.iter().any(|check| check.outcome().is_err()) {
            return Ok(Completion::ignored_with("another check fails"));
        }
        Ok(caught(|| last.1(checks)).map(|()| Completion::Completed)?)
    }));
    let conclusion = libtest_mimic::run(&arguments, trials);
    // After a failure, the evidence would only push its message off the screen.
    for check in checks.iter().filter(|_| !conclusion.has_failed()) {
        if let Some(Ok(Some(evidence))) = check.outcome.get() {
            // A closed pipe is no failure of a check.
            writeln!(std::io::stdout(), "{}: {evidence}", check.title).ok();
        }
    }
    conclusion.exit_code()
}
