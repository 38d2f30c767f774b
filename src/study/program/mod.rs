//! A user's program as a bound.
//!
//! The program is started once. For each *call* it reads one line of JSON with the data and the
//! model, and prints one line with the intervals. Nothing but their order ties an answer to its
//! call, so any other line that it prints is an error. `docs/auditing/code.md` has the format.
//!
//! This file keeps calls and answers in step. `process.rs` runs the program, and `answer.rs` reads
//! what it prints.

mod answer;
mod process;

use std::ffi::OsStr;
use std::fmt;
use std::time::{Duration, Instant};

use super::failure::Result;
use super::log::Log;
use super::message::{OptionName, Spelling};
use super::progress::Meter;
use crate::base::digits::shown;
use crate::base::require::require;
use crate::check::code::{Answer, Call, Ended, Given, Implementation};
use crate::{Error, Points};
use process::{Heard, Process};

/// How long to listen for a stray line after the last answer, besides twice the slowest answer.
/// A longer wait catches more such lines, and delays every result.
const LAST_WAIT: Duration = Duration::from_millis(300);

/// A running program. Dropping it ends it, and on Unix every process that it started.
pub struct Program {
    process: Process,
    time_limit: Duration,
    /// This meter counts no work. Its `go_on` fails if the caller wants to stop.
    meter: Meter,
    /// How messages write an option, such as `--time-limit` or Python's `time_limit`.
    spelling: Spelling,
    /// The line that was sent last.
    last_call: String,
    slowest_answer: Duration,
}

impl Program {
    /// The seconds that an answer may take, unless more are given.
    pub const TIME_LIMIT: f64 = 20.0;

    /// Starts the `command`, a program and its arguments, without a shell. Its standard error is ours.
    pub fn start(command: &[impl AsRef<OsStr>], time_limit: f64, log: &Log) -> Result<Self> {
        let is_valid = (1e-3..=1e6).contains(&time_limit);
        require("time_limit", time_limit, is_valid, "from 0.001 to 1e6 seconds")?;
        Ok(Self {
            process: Process::start(command)?,
            time_limit: Duration::from_secs_f64(time_limit),
            meter: Meter::new(log, 0),
            spelling: OptionName::flag,
            last_call: String::new(),
            slowest_answer: Duration::ZERO,
        })
    }

    /// Says how its errors write an option; by default as a flag. A check passes them on as plain
    /// text, so they cannot be spelled later.
    pub fn with_spelling(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    fn ask(&mut self, call: &Call) -> Answer {
        // A line that is printed before the call would put every later answer with the wrong call.
        if let Some(line) = self.process.waiting_line() {
            return Err(answer::complaint(&line?, "before it was asked").into());
        }
        self.last_call = call.to_string();
        self.process.send_line(&self.last_call);

        let asked_at = Instant::now();
        let heard = self.process.listen(self.time_limit, &self.meter)?;
        self.slowest_answer = self.slowest_answer.max(asked_at.elapsed());
        match heard {
            Heard::Line(line) => Ok(answer::parse(&line?)?),
            Heard::EndOfOutput => Err(self.end_and_say_how().into()),
            Heard::Nothing => Err(self.out_of_time().into()),
        }
    }

    fn end_and_say_how(&mut self) -> String {
        match self.process.end() {
            Some(status) if status.code().is_some() => {
                format!("the program ended without an answer ({status})")
            }
            _ => "the program was killed or closed its output, without an answer".to_owned(),
        }
    }

    fn out_of_time(&self) -> String {
        let seconds = shown(self.time_limit.as_secs_f64());
        let option = (self.spelling)(OptionName::TimeLimit);
        format!(
            "the program gave no answer within {seconds} s. \
             It must end each answer with a newline, and flush it; {option} allows more"
        )
    }
}

impl Implementation for Program {
    fn intervals(&mut self, x: &Points, y: &[f64], at: &Points, model: &Given) -> Answer {
        let call = Call { x: x.clone(), y: y.to_vec(), at: at.clone(), model: *model };
        let answer = self.ask(&call);
        // A stop is no fault of the program's.
        self.meter.go_on()?;
        // After any fault, the program's later lines could belong to any call. `Ended` tells the
        // caller to ask it no more.
        answer.map_err(|error| Ended(error.to_string()).into())
    }

    /// Fails if the program prints another line after its last answer. A stray line that came just
    /// after a call would have been taken for the answer. The program would have been one line
    /// behind ever since, and so would have an answer still to print.
    fn confirm_answers(&mut self) -> crate::Result<()> {
        let patience = self.time_limit.min(LAST_WAIT + 2 * self.slowest_answer);
        let reason = match self.process.listen(patience, &self.meter)? {
            Heard::Nothing | Heard::EndOfOutput => return Ok(()),
            Heard::Line(Ok(line)) => answer::complaint(
                &line,
                "after its last answer, so its answers may belong to other calls",
            ),
            Heard::Line(Err(error)) => error.to_string(),
        };
        Err(Error::Code { reason, call: self.last_call.clone() })
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Program").field("id", &self.process.id()).finish_non_exhaustive()
    }
}
