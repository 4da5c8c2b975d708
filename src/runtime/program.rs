//! Runs another program for a limited time, with no shell.

use std::fs::File;
use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::watch::Watch;

/// `None` if it had to be stopped. What it prints goes to a file, since a full pipe would block it.
pub fn run(
    mut command: Command,
    output: &File,
    longest: Duration,
    watch: &Watch,
) -> io::Result<Option<ExitStatus>> {
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output.try_clone()?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let (mut child, start) = (command.spawn()?, Instant::now());
    while start.elapsed() < longest && !watch.wants_to_stop() {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    stop(&mut child)?;
    child.wait().map(|_| None)
}

/// With all that it started: a wrapper script leaves the real work to another process.
fn stop(child: &mut Child) -> io::Result<()> {
    #[cfg(unix)]
    {
        use nix::sys::signal::{Signal, killpg};
        // The child may have left its group, and is killed below in any case.
        let _ = killpg(nix::unistd::Pid::from_raw(child.id() as i32), Signal::SIGKILL);
    }
    child.kill()
}
