//! A served store, and an application that calls Vitam's API on it.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::https::{Headers, Reply};
use super::server::TestServer;
use super::{Client, Container, Issued, Sip, TestStore};

pub const INGEST: &str = "/ingest-external/v1";
pub const ACCESS: &str = "/access-external/v1";
pub const ADMIN: &str = "/admin-external/v1";

/// A strict store with the agency `TOWN`, the ingest contract `IC`, and the access contract `ALL`.
pub struct Site {
    pub server: TestServer,
    pub store: TestStore,
    holder: Issued,
}

impl Site {
    pub fn new() -> Site {
        let store = TestStore::strict();
        let everything = json!({"EveryOriginatingAgency": true, "EveryDataObjectVersion": true});
        store.define("access-contracts", "ALL", everything);
        Site { holder: store.issue("CT-000001"), server: store.serve(), store }
    }

    /// `end` stops the server in its own way.
    pub fn restarted(self, end: impl FnOnce(TestServer)) -> Site {
        let Site { server, store, holder } = self;
        end(server);
        Site { server: store.serve(), store, holder }
    }

    /// It may do everything.
    pub fn admin(&self) -> App {
        self.app(&self.holder)
    }

    /// On tenant 0, under the contract `ALL`.
    pub fn app(&self, holder: &Issued) -> App {
        let app = App { client: self.server.client(holder), headers: Vec::new() };
        app.with("X-Tenant-Id", "0").with("X-Access-Contract-Id", "ALL")
    }

    /// As a ZIP, under the contract `IC`.
    pub fn packed(&self, sip: Sip) -> Vec<u8> {
        std::fs::read(self.store.pack(&sip.contract("IC"), Container::Zip)).unwrap()
    }

    /// The operation of a transfer that must be accepted.
    #[track_caller]
    pub fn accept(&self, sip: Sip) -> String {
        let operation = self.admin().submit(&self.packed(sip), "RESUME");
        let ended = self.admin().settled(&operation);
        let is_accepted = matches!(&*ended, "COMPLETED OK" | "COMPLETED WARNING");
        assert!(is_accepted, "{}", self.store.run(&["log", &operation]).stdout);
        operation
    }
}

#[derive(Clone)]
pub struct App {
    pub client: Client,
    headers: Vec<(&'static str, String)>,
}

impl App {
    /// An empty value removes the header.
    pub fn with(&self, name: &'static str, value: &str) -> App {
        let mut app = self.clone();
        app.headers.retain(|(own, _)| *own != name);
        app.headers.extend((!value.is_empty()).then(|| (name, value.to_owned())));
        app
    }

    pub fn headers<R>(&self, send: impl FnOnce(Headers) -> R) -> R {
        send(&self.headers.iter().map(|(name, value)| (*name, &**value)).collect::<Vec<_>>())
    }

    #[track_caller]
    pub fn send(&self, verb: &str, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.headers(|headers| self.client.send(verb, path, headers, body))
    }

    #[track_caller]
    pub fn json(&self, verb: &str, path: &str, body: Value) -> Reply {
        self.with("Content-Type", "application/json").send(verb, path, body.to_string())
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    pub fn ingesting(&self, action: &str) -> App {
        self.with("X-Context-Id", "DEFAULT_WORKFLOW").with("X-Action", action)
    }

    #[track_caller]
    pub fn submit(&self, package: &[u8], action: &str) -> String {
        self.ingesting(action)
            .send("POST", &format!("{INGEST}/ingests"), package)
            .is(202)
            .operation()
    }

    /// The state and the status of an operation, once it no longer runs.
    #[track_caller]
    pub fn settled(&self, operation: &str) -> String {
        let since = Instant::now();
        loop {
            let reply = self.send("HEAD", &format!("{ADMIN}/operations/{operation}"), "");
            let [state, status] = ["State", "Status"]
                .map(|it| reply.header(&format!("X-Global-Execution-{it}")).expect("it is known"));
            assert_eq!(reply.status, if state == "COMPLETED" { 200 } else { 202 });
            if state != "RUNNING" {
                return format!("{state} {status}");
            }
            assert!(since.elapsed() < Duration::from_secs(120), "{operation} does not end");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    #[track_caller]
    pub fn logbook(&self, operation: &str) -> Value {
        self.get(&format!("{ACCESS}/logbookoperations/{operation}")).results().remove(0)
    }
}

impl Reply {
    #[track_caller]
    pub fn operation(&self) -> String {
        self.header("X-Request-Id").unwrap().to_owned()
    }

    #[track_caller]
    pub fn results(&self) -> Vec<Value> {
        self.json()["$results"].as_array().unwrap_or_else(|| panic!("{}", self.text())).clone()
    }

    /// Asserts an error in Vitam's envelope.
    #[track_caller]
    pub fn fails(self, status: u16, words: &str) {
        let error = self.is(status).json();
        assert_eq!(error["httpCode"], status);
        assert!(error["description"].as_str().unwrap().contains(words), "{error}");
    }
}
