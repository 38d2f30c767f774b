//! A program as the code under a check: one line of JSON in, and one out.

use std::ffi::OsStr;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::failure::{Result, refuse};
use super::log::Log;
use super::progress::Meter;
use crate::base::error::{require, shown};
use crate::bound::Interval;
use crate::check::code::{Answer, Call, Ended, Given, Implementation};
use crate::{Error, Points};

const LONGEST_LINE: u64 = 1 << 20;
/// How often a wait looks up, to hear whether it should stop.
const TICK: Duration = Duration::from_millis(20);
/// How long a program has to end by itself once its input is closed, or to print a stray line.
const GRACE: Duration = Duration::from_millis(300);

type Heard = std::result::Result<io::Result<Vec<u8>>, RecvTimeoutError>;

/// A running program. Dropping it ends it, and on Unix every process that it started.
pub struct Program {
    child: Child,
    /// Threads do the writing and the reading, since either can block for ever.
    calls: Option<Sender<String>>,
    lines: Receiver<io::Result<Vec<u8>>>,
    time_limit: Duration,
    meter: Meter,
    last_call: String,
    /// The longest wait for an answer so far.
    slowest: Duration,
}

impl Program {
    /// The seconds that an answer may take, unless more are given.
    pub const TIME_LIMIT: f64 = 20.0;

    /// Starts the `command`, a program and its arguments, without a shell. Its standard error is ours.
    pub fn start(command: &[impl AsRef<OsStr>], time_limit: f64, log: &Log) -> Result<Self> {
        let is_valid = (1e-3..=1e6).contains(&time_limit);
        require("time_limit", time_limit, is_valid, "from 0.001 to 1e6 seconds")?;
        let [program, arguments @ ..] = command else {
            refuse!("`program` is empty, but must name a program")
        };
        let mut builder = Command::new(program);
        builder.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut builder, 0);
        let mut child = match builder.spawn() {
            Ok(child) => child,
            Err(error) => refuse!(
                "the program `{}` could not be started: {error}. No shell is used, so give each argument by itself",
                program.as_ref().display()
            ),
        };
        let pipes = child.stdin.take().zip(child.stdout.take());
        let ((calls, due), (read, lines)) = (channel::<String>(), sync_channel(1));
        let time_limit = Duration::from_secs_f64(time_limit);
        let (meter, last_call, slowest) = (Meter::new(log, 0), String::new(), Duration::ZERO);
        let program =
            Self { child, calls: Some(calls), lines, time_limit, meter, last_call, slowest };
        if let Some((mut input, output)) = pipes {
            thread::Builder::new()
                .spawn(move || due.iter().try_for_each(|call| input.write_all(call.as_bytes())))?;
            let mut output = BufReader::new(output);
            let lines = std::iter::from_fn(move || next_line(&mut output).transpose());
            thread::Builder::new()
                .spawn(move || lines.into_iter().try_for_each(|line| read.send(line)))?;
        }
        Ok(program)
    }

    fn answer(&mut self, call: &Call) -> Answer {
        // Such a line would put every later answer with the wrong call.
        if let Ok(line) = self.lines.try_recv() {
            return Err(stray(&String::from_utf8_lossy(&line?), "before it was asked").into());
        }
        self.last_call = call.to_string();
        self.calls.iter().for_each(|calls| drop(calls.send(format!("{}\n", self.last_call))));
        let start = Instant::now();
        let heard = self.listen(self.time_limit)?;
        self.slowest = self.slowest.max(start.elapsed());
        let limit = shown(self.time_limit.as_secs_f64());
        match heard {
            Ok(line) => Ok(parse(&String::from_utf8_lossy(&line?))?),
            Err(RecvTimeoutError::Disconnected) => Err(self.ending().into()),
            Err(RecvTimeoutError::Timeout) => Err(format!("the program gave no answer within {limit} s. It must end each answer with a newline, and flush it; --time-limit allows more").into()),
        }
    }

    /// Waits for a line. It is an error only if we are told to stop.
    fn listen(&self, limit: Duration) -> crate::Result<Heard> {
        let start = Instant::now();
        loop {
            self.meter.go_on()?;
            match self.lines.recv_timeout(TICK) {
                Err(RecvTimeoutError::Timeout) if start.elapsed() < limit => {}
                heard => return Ok(heard),
            }
        }
    }

    fn ending(&mut self) -> String {
        match self.end() {
            Some(status) if status.code().is_some() => {
                format!("the program ended without an answer ({status})")
            }
            _ => "the program was killed or closed its output, without an answer".to_owned(),
        }
    }

    /// The group is killed before the program is reaped, while its number can be nobody else's.
    fn end(&mut self) -> Option<std::process::ExitStatus> {
        let (start, _) = (Instant::now(), self.calls.take()?);
        while start.elapsed() < GRACE
            && self.lines.recv_timeout(TICK).err() != Some(RecvTimeoutError::Disconnected)
        {}
        thread::sleep(TICK);
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            kill_process_group(Pid::from_child(&self.child), Signal::KILL).ok();
        }
        self.child.kill().ok();
        self.child.wait().ok()
    }
}

impl Implementation for Program {
    fn intervals(&mut self, x: &Points, y: &[f64], at: &Points, model: &Given) -> Answer {
        let answer =
            self.answer(&Call { x: x.clone(), y: y.to_vec(), at: at.clone(), model: *model });
        self.meter.go_on()?;
        // Its later lines could belong to any call.
        Ok(answer.map_err(|error| Ended(error.to_string()))?)
    }

    /// A stray line that came just after a call was taken for its answer. The program has been
    /// behind ever since, and so has an answer still to print.
    fn confirm_answers(&mut self) -> crate::Result<()> {
        let patience = self.time_limit.min(GRACE + 2 * self.slowest);
        let Ok(line) = self.listen(patience)? else { return Ok(()) };
        let why = "after its last answer, so its answers may belong to other calls";
        let reason = line.map_or_else(
            |error| error.to_string(),
            |line| stray(&String::from_utf8_lossy(&line), why),
        );
        Err(Error::Code { reason, call: self.last_call.clone() })
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Program").field("id", &self.child.id()).finish_non_exhaustive()
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.end();
    }
}

/// The next one that is not blank.
fn next_line(output: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    while line.trim_ascii().is_empty() {
        if output.take(LONGEST_LINE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        if line.len() as u64 >= LONGEST_LINE {
            return Err(io::Error::other(format!(
                "the program printed a line of more than {LONGEST_LINE} bytes"
            )));
        }
    }
    Ok(Some(line))
}

fn stray(line: &str, why: &str) -> String {
    format!(
        "the program printed `{:.200}` {why}. Its output must be one line {{\"lower\": […], \"upper\": […]}} for each call; \
         anything else belongs on standard error",
        line.trim()
    )
}

/// Python, MATLAB and C write `Infinity`, `Inf` or `NaN`, which JSON lacks. They may also write a list of one
/// as a number, and a column as a list of lists.
fn parse(line: &str) -> std::result::Result<Vec<Interval>, String> {
    fn numbers(value: &Value) -> Option<Vec<f64>> {
        match value {
            Value::Array(items) => {
                Some(items.iter().map(numbers).collect::<Option<Vec<_>>>()?.concat())
            }
            Value::Null => Some(vec![f64::NAN]),
            _ => value
                .as_f64()
                .map(|own| vec![if own.abs() >= 1e308 { own * f64::INFINITY } else { own }]),
        }
    }
    let json = line.trim_start_matches('\u{feff}').to_lowercase().replace("infinity", "inf");
    let json = json.replace("inf", "1e308").replace("-nan", "nan").replace("nan", "null");
    let answer: Option<Value> = serde_json::from_str(&json).ok();
    match ["lower", "upper"].map(|end| numbers(answer.as_ref()?.get(end)?)) {
        [Some(lower), Some(upper)] if lower.len() == upper.len() => Ok(lower
            .into_iter()
            .zip(upper)
            .map(|(lower, upper)| Interval { lower, upper })
            .collect()),
        _ => Err(stray(line, "in place of an answer")),
    }
}
