//! What work takes from the system: the time, threads and other programs. And how it is watched.

pub mod clock;
pub mod program;
pub mod relay;
pub mod watch;
pub mod workers;
