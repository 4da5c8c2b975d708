//! A store in a folder of its own, reached through the binary as a user would.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, Command, Output, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};

use serde_json::Value;
use tempfile::TempDir;

use super::{Container, Exported, Sip, files_under};

/// Nothing is at `root` until a command creates it.
pub struct TestStore {
    pub root: PathBuf,
    folder: TempDir,
    names_given: AtomicU32,
}

impl TestStore {
    pub fn new() -> TestStore {
        let folder = tempfile::tempdir().unwrap();
        TestStore { root: folder.path().join("archive-store"), folder, names_given: 0.into() }
    }

    pub fn holding(sip: &Sip) -> (TestStore, Receipt) {
        let store = TestStore::new();
        let receipt = store.accept(sip);
        (store, receipt)
    }

    /// A path beside the store that nothing has yet.
    pub fn scratch(&self) -> String {
        let name = format!("scratch-{}", self.names_given.fetch_add(1, Ordering::Relaxed));
        self.folder.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn pack(&self, sip: &Sip, container: Container) -> String {
        let path = self.scratch();
        container.write(&sip.entries(), Path::new(&path));
        path
    }

    /// It runs where the default `--store` is this one, whatever the developer's environment.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_archive"));
        for (name, _) in std::env::vars_os() {
            if name.as_encoded_bytes().starts_with(b"ARCHIVE_") {
                command.env_remove(name);
            }
        }
        command.env("LC_ALL", "C").current_dir(self.folder.path()).args(args);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &[&str]) -> Answer {
        self.command(args).output().unwrap().into()
    }

    pub fn start(&self, args: &[&str]) -> Running {
        let mut child = self.command(args).spawn().unwrap();
        Running { stderr: BufReader::new(child.stderr.take().unwrap()), child }
    }

    /// The JSON lines of a command that must succeed.
    #[track_caller]
    pub fn json(&self, args: &[&str]) -> Vec<Value> {
        self.run(&[args, &["--json"]].concat()).exits(0).json()
    }

    #[track_caller]
    pub fn ingest_path(&self, package: &str, flags: &[&str]) -> Receipt {
        Receipt::of(&self.run(&[&["ingest", package, "--json"], flags].concat()))
    }

    #[track_caller]
    pub fn ingest(&self, sip: &Sip, flags: &[&str]) -> Receipt {
        self.ingest_path(&self.pack(sip, Container::Zip), flags)
    }

    #[track_caller]
    pub fn accept(&self, sip: &Sip) -> Receipt {
        self.ingest(sip, &[]).accepted()
    }

    /// Asserts a refusal for this one problem, placed at the element `id`.
    #[track_caller]
    pub fn refuses(&self, sip: &Sip, flags: &[&str], code: &str, id: &str) {
        let problem = self.ingest(sip, flags).refused(code);
        assert_eq!(problem["id"], id, "{problem}");
        assert_eq!(problem["line"], sip.line_of(id), "{problem}");
    }

    pub fn file(&self, bytes: impl AsRef<[u8]>) -> String {
        let path = self.scratch();
        fs::write(&path, bytes).unwrap();
        path
    }

    #[track_caller]
    pub fn try_import(&self, kind: &str, text: impl ToString, flags: &[&str]) -> Receipt {
        let file = self.file(text.to_string());
        Receipt::of(&self.run(&[&["import", kind, &file, "--json"], flags].concat()))
    }

    #[track_caller]
    pub fn import(&self, kind: &str, text: impl ToString) -> Receipt {
        self.try_import(kind, text, &[]).accepted()
    }

    /// Imports an active contract or profile with these fields, or replaces it.
    #[track_caller]
    pub fn define(&self, kind: &str, identifier: &str, mut fields: Value) {
        fields["Identifier"] = identifier.into();
        fields["Name"] = identifier.into();
        fields["Status"] = "ACTIVE".into();
        self.try_import(kind, fields, &["--update"]).accepted();
    }

    /// A strict store that knows the agency `TOWN` and the ingest contract `IC`.
    pub fn strict() -> TestStore {
        let store = TestStore::new();
        store.run(&["init", "--strict"]).exits(0);
        store.import("agencies", "Identifier,Name,Description\nTOWN,Town hall,\n");
        store.define("ingest-contracts", "IC", serde_json::json!({}));
        store
    }

    /// Every hit, with no limit.
    #[track_caller]
    pub fn search(&self, args: &[&str]) -> Vec<Value> {
        self.json(&[&["search", "--limit", "0"], args].concat())
    }

    /// The titles of the hits, sorted.
    #[track_caller]
    pub fn titles(&self, args: &[&str]) -> Vec<String> {
        let mut titles = texts(&self.search(args), "Title");
        titles.sort();
        titles
    }

    /// The system id of each unit, by title.
    #[track_caller]
    pub fn ids(&self) -> BTreeMap<String, String> {
        let units = self.search(&[]);
        texts(&units, "Title").into_iter().zip(texts(&units, "#id")).collect()
    }

    #[track_caller]
    pub fn count(&self) -> usize {
        self.run(&["search", "--count"]).exits(0).stdout.trim().parse().unwrap()
    }

    #[track_caller]
    pub fn show(&self, id: &str) -> Value {
        self.json(&["show", id]).remove(0)
    }

    #[track_caller]
    pub fn get(&self, id: &str) -> Vec<u8> {
        let path = self.scratch();
        self.run(&["get", id, "-o", &path]).exits(0);
        fs::read(path).unwrap()
    }

    #[track_caller]
    pub fn export(&self, args: &[&str]) -> Exported {
        let path = self.scratch();
        self.run(&[&["export", "-o", &path], args].concat()).exits(0);
        Exported::read(path.into())
    }

    #[track_caller]
    pub fn assert_sound(&self) {
        self.run(&["audit"]).exits(0);
    }

    /// The archive proper: all but the caches and the work in progress.
    pub fn plain_files(&self) -> BTreeMap<String, Vec<u8>> {
        let mut files = files_under(&self.root);
        files.retain(|name, _| {
            !["cache/", "tmp/", "lost+found/", "lock"].iter().any(|it| name.starts_with(it))
        });
        files
    }

    /// Keeps every writer waiting until the file is dropped.
    pub fn lock(&self) -> File {
        let lock = File::options().append(true).open(self.root.join("lock")).unwrap();
        lock.lock().unwrap();
        lock
    }
}

#[derive(Debug, PartialEq)]
pub struct Answer {
    /// `None` if a signal ended the program.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Answer {
    fn from(output: Output) -> Answer {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Answer { status: output.status.code(), stdout, stderr }
    }
}

impl Answer {
    #[track_caller]
    pub fn exits(self, status: i32) -> Answer {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Asserts that either stream has these words.
    #[track_caller]
    pub fn says(self, words: &str) -> Answer {
        assert!(self.stdout.contains(words) || self.stderr.contains(words), "{words:?}: {self:#?}");
        self
    }

    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}

/// A command under way.
pub struct Running {
    pub child: Child,
    stderr: BufReader<ChildStderr>,
}

impl Running {
    /// Returns once the command says that it waits for the store's lock.
    pub fn until_queued(mut self) -> Running {
        let mut lines = self.stderr.by_ref().lines();
        assert!(lines.any(|line| line.unwrap().contains("waiting for it")), "it never waited");
        self
    }

    pub fn finish(mut self) -> Answer {
        let mut answer = Answer::from(self.child.wait_with_output().unwrap());
        self.stderr.read_to_string(&mut answer.stderr).unwrap();
        answer
    }
}

/// What `ingest --json` says of one transfer, or `import --json` of one file.
#[derive(Debug)]
pub struct Receipt {
    pub status: Option<i32>,
    pub json: Value,
}

impl Receipt {
    #[track_caller]
    pub fn of(answer: &Answer) -> Receipt {
        let mut lines = answer.json();
        assert_eq!(lines.len(), 1, "{answer:#?}");
        Receipt { status: answer.status, json: lines.remove(0) }
    }

    #[track_caller]
    pub fn accepted(self) -> Receipt {
        assert_eq!((self.status, text(&self.json["outcome"])), (Some(0), "OK"), "{}", self.json);
        self
    }

    /// Asserts that every problem has a code that ends so, and returns the first.
    #[track_caller]
    pub fn refused(&self, code: &str) -> Value {
        let (json, codes) = (&self.json, self.codes());
        assert_eq!((self.status, text(&json["outcome"])), (Some(1), "KO"), "{code}: {json}");
        assert!(codes.iter().all(|found| found.ends_with(code)), "{code}: {json}");
        assert!(!text(&json["problems"][0]["message"]).is_empty());
        json["problems"][0].clone()
    }

    #[track_caller]
    pub fn warned(self, code: &str) -> Receipt {
        assert_eq!(
            (self.status, text(&self.json["outcome"])),
            (Some(0), "WARNING"),
            "{}",
            self.json
        );
        assert_eq!(self.codes(), [code]);
        self
    }

    pub fn codes(&self) -> Vec<String> {
        texts(self.json["problems"].as_array().unwrap(), "code")
    }

    pub fn operation(&self) -> &str {
        text(&self.json["operation"])
    }

    pub fn root(&self) -> &str {
        text(&self.json["roots"][0])
    }
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

/// One field of each row.
pub fn texts(rows: &[Value], field: &str) -> Vec<String> {
    rows.iter().map(|row| text(&row[field]).to_owned()).collect()
}

#[track_caller]
pub fn assert_has(whole: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(whole.contains(part), "{part} in {whole}"));
}
