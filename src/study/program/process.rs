//! A child process that is spoken to in lines, and that cannot make us hang.
//!
//! Writing to a pipe and reading from one can both block for ever. So a thread does each, and we
//! only wait on channels, with a time limit.

use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use crate::study::failure::{Result, refuse};
use crate::study::progress::Meter;

/// In bytes. A program that never ends its line must not fill the memory.
const LONGEST_LINE: u64 = 1 << 20;
/// How often a wait is interrupted, to see whether it should end.
const TICK: Duration = Duration::from_millis(20);
/// How long a program has to end by itself once its input is closed.
const GRACE: Duration = Duration::from_millis(300);

/// Dropping it ends the process, and on Unix every process that it started.
pub(super) struct Process {
    child: Child,
    /// To the thread that writes. It is `None` once the process has been ended.
    input: Option<Sender<String>>,
    /// From the thread that reads.
    output: Receiver<io::Result<String>>,
}

/// What came of waiting for a line.
pub(super) enum Heard {
    /// A line, or why it could not be read.
    Line(io::Result<String>),
    /// The time ran out.
    Nothing,
    EndOfOutput,
}

impl Process {
    /// The `command` is a program and its arguments.
    pub fn start(command: &[impl AsRef<OsStr>]) -> Result<Self> {
        let child = spawn(command)?;
        let (input, lines_to_write) = channel();
        // With room for one line, a program that floods its output has to wait for us.
        let (lines_read, output) = sync_channel(1);
        // `process` is made before the threads, so that dropping it ends the child if one cannot start.
        let mut process = Self { child, input: Some(input), output };
        if let Some(pipe) = process.child.stdin.take() {
            thread::Builder::new().spawn(move || write_lines(lines_to_write, pipe))?;
        }
        if let Some(pipe) = process.child.stdout.take() {
            thread::Builder::new().spawn(move || read_lines(pipe, lines_read))?;
        }
        Ok(process)
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn send_line(&self, line: &str) {
        if let Some(input) = &self.input {
            // If the program has gone, the wait for its answer shows that.
            input.send(format!("{line}\n")).ok();
        }
    }

    /// A line that has been printed already, if there is one.
    pub fn waiting_line(&self) -> Option<io::Result<String>> {
        self.output.try_recv().ok()
    }

    /// Waits for a line. It is an error only if the `meter` says to stop.
    pub fn listen(&self, time_limit: Duration, meter: &Meter) -> crate::Result<Heard> {
        let start = Instant::now();
        loop {
            meter.go_on()?;
            match self.listen_for_a_tick() {
                Heard::Nothing if start.elapsed() < time_limit => continue,
                heard => return Ok(heard),
            }
        }
    }

    fn listen_for_a_tick(&self) -> Heard {
        match self.output.recv_timeout(TICK) {
            Ok(line) => Heard::Line(line),
            Err(RecvTimeoutError::Timeout) => Heard::Nothing,
            Err(RecvTimeoutError::Disconnected) => Heard::EndOfOutput,
        }
    }

    /// Closes the program's input, gives it a moment to end, and kills what is left.
    /// Only the first call does anything, and gives the status.
    pub fn end(&mut self) -> Option<ExitStatus> {
        let input = self.input.take()?;
        drop(input);
        let start = Instant::now();
        while start.elapsed() < GRACE {
            if matches!(self.listen_for_a_tick(), Heard::EndOfOutput) {
                break;
            }
        }
        // A program closes its output shortly before it exits. The pause lets it exit by itself.
        thread::sleep(TICK);
        // The group is killed before `wait`, since until then its id cannot pass to another process.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            kill_process_group(Pid::from_child(&self.child), Signal::KILL).ok();
        }
        self.child.kill().ok();
        self.child.wait().ok()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

fn spawn(command: &[impl AsRef<OsStr>]) -> Result<Child> {
    let [program, arguments @ ..] = command else {
        refuse!("`program` is empty, but must name a program")
    };
    let mut builder = Command::new(program);
    builder.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    // In a new process group, it can be killed together with all that it starts.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut builder, 0);
    match builder.spawn() {
        Ok(child) => Ok(child),
        Err(error) => refuse!(
            "the program `{}` could not be started: {error}. \
             No shell is used, so give each argument by itself",
            program.as_ref().display()
        ),
    }
}

fn write_lines(lines: Receiver<String>, mut pipe: ChildStdin) {
    for line in lines {
        if pipe.write_all(line.as_bytes()).is_err() {
            return;
        }
    }
}

fn read_lines(pipe: ChildStdout, lines: SyncSender<io::Result<String>>) {
    let mut pipe = BufReader::new(pipe);
    while let Some(line) = next_line(&mut pipe) {
        if lines.send(line).is_err() {
            return;
        }
    }
}

/// The next line that is not blank. `None` at the end of the output.
fn next_line(pipe: &mut impl BufRead) -> Option<io::Result<String>> {
    let mut line = Vec::new();
    while line.trim_ascii().is_empty() {
        match pipe.take(LONGEST_LINE).read_until(b'\n', &mut line) {
            Ok(0) => return None,
            Ok(_) => {}
            Err(error) => return Some(Err(error)),
        }
        if line.len() as u64 >= LONGEST_LINE {
            let reason = format!("the program printed a line of more than {LONGEST_LINE} bytes");
            return Some(Err(io::Error::other(reason)));
        }
    }
    Some(Ok(String::from_utf8_lossy(&line).into_owned()))
}
