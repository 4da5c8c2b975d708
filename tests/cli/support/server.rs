//! `archive serve` on a free loopback port, and the certificates that call it.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::process::Child;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

use super::{Client, Issued, TestStore, text};

impl TestStore {
    /// With the store's own authority. It creates the store if there is none.
    #[track_caller]
    pub fn serve(&self) -> TestServer {
        self.serve_with(&[])
    }

    #[track_caller]
    pub fn serve_with(&self, flags: &[&str]) -> TestServer {
        let log = self.scratch();
        let mut command = self.command(&[&["serve", "--json", "--listen", "0"], flags].concat());
        let mut child = command.stderr(File::create(&log).unwrap()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(!line.is_empty(), "{:?}: {:?}", child.wait(), fs::read_to_string(&log));
        let ready: Value = serde_json::from_str(&line).unwrap();
        let address = text(&ready["url"]).trim_start_matches("https://").parse().unwrap();
        TestServer { address, child, log }
    }
}

/// Dropping it kills it, as `kill -9` does.
pub struct TestServer {
    pub address: SocketAddr,
    child: Child,
    log: String,
}

impl TestServer {
    pub fn client(&self, holder: &Issued) -> Client {
        let identity = read(&holder.certificate) + &read(&holder.key);
        Client::new(self.address, &read(&holder.authority), Some(&identity))
    }

    /// It trusts the authority of `holder`, and gives no certificate.
    pub fn anonymous(&self, holder: &Issued) -> Client {
        Client::new(self.address, &read(&holder.authority), None)
    }

    /// Sends SIGTERM, asserts a clean end, and returns the log.
    #[track_caller]
    pub fn stop(mut self) -> Vec<Value> {
        kill(Pid::from_raw(self.child.id() as i32), Signal::SIGTERM).unwrap();
        let since = Instant::now();
        while self.child.try_wait().unwrap().is_none() {
            assert!(since.elapsed() < Duration::from_secs(60), "the server does not stop");
            std::thread::sleep(Duration::from_millis(10));
        }
        assert_eq!(self.child.wait().unwrap().code(), Some(0));
        read(&self.log).lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }

    pub fn kill(self) {
        drop(self);
    }
}

impl Drop for TestServer {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
        if std::thread::panicking() {
            eprintln!("The server's log:\n{}", fs::read_to_string(&self.log).unwrap_or_default());
        }
    }
}

fn read(path: &str) -> String {
    fs::read_to_string(path).unwrap()
}
