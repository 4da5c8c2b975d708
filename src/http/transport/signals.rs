//! SIGTERM and Ctrl-C. A second one does not wait, which the store is built to survive.

use std::io;
use std::sync::Arc;

use tokio::sync::Notify;

/// The shell's status for a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

pub fn forward_to(stop: Arc<Notify>) -> io::Result<()> {
    #[cfg(unix)]
    let (mut interrupt, mut terminate) = {
        use tokio::signal::unix::{SignalKind, signal};
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?)
    };
    #[cfg(windows)]
    let (mut interrupt, mut terminate) =
        (tokio::signal::windows::ctrl_c()?, tokio::signal::windows::ctrl_shutdown()?);
    tokio::spawn(async move {
        for _ in 0..2 {
            tokio::select! {
                _ = interrupt.recv() => stop.notify_one(),
                _ = terminate.recv() => stop.notify_one(),
            }
        }
        std::process::exit(INTERRUPTED);
    });
    Ok(())
}
