//! One run of another program, within bounds of time and memory.

use crate::parallel::lock;
use std::{
    io::{self, Read},
    process::{Child, Command, ExitStatus, Stdio},
    sync::{
        Arc, Mutex,
        mpsc::{self, Sender},
    },
    thread,
    time::{Duration, Instant},
};

/// At least so much of the end of each stream is kept.
const KEPT_BYTES: usize = 1 << 16;
/// How long its pipes may stay open after its end, as they do if it leaves children behind.
const GRACE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

pub(super) struct Ending {
    /// `None` if its time ran out.
    pub status: Option<ExitStatus>,
    pub output: String,
    pub errors: String,
}

/// Starts the program that the first word names. After `timeout` it is killed, but not its children.
pub(super) fn run(words: &[String], timeout: Duration) -> io::Result<Ending> {
    let (program, arguments) = words.split_first().ok_or(io::ErrorKind::InvalidInput)?;
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = Running(command.spawn()?);
    let (open, closed) = mpsc::channel();
    let output = Tail::follow(child.0.stdout.take(), open.clone())?;
    let errors = Tail::follow(child.0.stderr.take(), open)?;
    let status = child.wait(timeout)?;
    drop(child);
    // Nothing is ever sent: this returns when both readers have ended.
    closed.recv_timeout(GRACE).unwrap_or(());
    Ok(Ending { status, output: output.text(), errors: errors.text() })
}

/// A child that does not outlive this value.
struct Running(Child);

impl Running {
    fn wait(&mut self, timeout: Duration) -> io::Result<Option<ExitStatus>> {
        let started = Instant::now();
        loop {
            let status = self.0.try_wait()?;
            if status.is_some() || started.elapsed() >= timeout {
                return Ok(status);
            }
            thread::sleep((started.elapsed() / 8).clamp(Duration::from_micros(200), LONGEST_PAUSE));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // One that has ended is left alone, and one that cannot be killed is not waited for.
        if self.0.kill().is_ok() {
            drop(self.0.wait());
        }
    }
}

/// The end of a stream, which a thread reads until it closes or nobody listens.
struct Tail(Arc<Mutex<Vec<u8>>>);

impl Tail {
    fn follow(stream: Option<impl Read + Send + 'static>, open: Sender<()>) -> io::Result<Self> {
        let mut stream = stream.ok_or(io::ErrorKind::BrokenPipe)?;
        let tail = Self(Arc::default());
        let listener = Arc::downgrade(&tail.0);
        thread::Builder::new().spawn(move || {
            let _open = open;
            let mut block = vec![0; KEPT_BYTES];
            loop {
                match (stream.read(&mut block), listener.upgrade()) {
                    (Ok(length @ 1..), Some(kept)) => Self(kept).add(&block[..length]),
                    (Err(cause), _) if cause.kind() == io::ErrorKind::Interrupted => {}
                    _ => return,
                }
            }
        })?;
        Ok(tail)
    }

    fn add(&self, block: &[u8]) {
        let mut kept = lock(&self.0);
        kept.extend_from_slice(block);
        if kept.len() > 2 * KEPT_BYTES {
            // Half a number would read as another.
            let least = kept.len() - KEPT_BYTES;
            let cut = kept[least..].iter().position(u8::is_ascii_whitespace).unwrap_or(0);
            kept.drain(..least + cut);
        }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&lock(&self.0)).into_owned()
    }
}
