//! `pack` and `deposit`: folders, their conventions, their CSV, and what real drives hold.

mod conventions;
#[cfg(unix)]
mod drives;
mod packages;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::*;

/// A folder named `Mairie`, beside a store.
struct Share {
    store: TestStore,
    root: PathBuf,
}

impl Share {
    /// A path that ends in a slash is an empty folder.
    fn with(files: &[(&str, &str)]) -> Share {
        let store = TestStore::new();
        let share = Share { root: store.root.with_file_name("Mairie"), store };
        fs::create_dir(&share.root).unwrap();
        for (path, text) in files {
            match path.ends_with('/') {
                true => fs::create_dir_all(share.root.join(path)).unwrap(),
                false => share.write(path, text),
            }
        }
        share
    }

    fn write(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn run(&self, command: &str, flags: &[&str]) -> Answer {
        self.store.run(&[&[command, "Mairie", "--agency", "TOWN"], flags].concat())
    }

    #[track_caller]
    fn deposit(&self, flags: &[&str]) -> Receipt {
        Receipt::of(&self.run("deposit", &[&["--json"], flags].concat()))
    }

    /// The ZIP is there if, and only if, the folder is accepted.
    #[track_caller]
    fn pack(&self, flags: &[&str]) -> (Receipt, Option<Exported>) {
        let zip = self.store.scratch();
        let receipt = Receipt::of(&self.run("pack", &[&["--json", "-o", &zip], flags].concat()));
        assert_eq!(Path::new(&zip).exists(), receipt.status == Some(0), "{receipt:?}");
        let sip = (receipt.status == Some(0)).then(|| Exported::read(zip.into()));
        (receipt, sip)
    }

    #[track_caller]
    fn unit(&self, title: &str) -> Value {
        self.store.show(&self.store.ids()[title])
    }

    /// Each stored unit as `parent > title`, or as its title alone at the top; sorted.
    fn outline(&self) -> Vec<String> {
        let units = self.store.search(&[]);
        let title = |id: &Value| text(&units.iter().find(|it| it["#id"] == *id).unwrap()["Title"]);
        let mut lines = Vec::new();
        for unit in &units {
            let (own, parents) = (text(&unit["Title"]), unit["#unitups"].as_array().unwrap());
            lines.extend(parents.iter().map(|parent| format!("{} > {own}", title(parent))));
            lines.extend(parents.is_empty().then(|| own.to_owned()));
        }
        lines.sort();
        lines
    }
}

/// Each problem as `CODE file:line:column`, without the parts that it lacks.
fn problems(receipt: &Receipt) -> Vec<String> {
    let line = |problem: &Value| {
        let numbers = ["line", "column"].into_iter().filter_map(|key| problem.get(key));
        let numbers: String = numbers.map(|number| format!(":{number}")).collect();
        let code = text(&problem["code"]).trim_start_matches("PACK.");
        format!("{code} {}{numbers}", problem["file"].as_str().unwrap_or_default())
    };
    receipt.json["problems"].as_array().unwrap().iter().map(line).collect()
}

fn left_out(receipt: &Receipt) -> Vec<String> {
    let line = |it: &Value| format!("{} {}", text(&it["reason"]), text(&it["path"]));
    let mut lines: Vec<_> = receipt.json["left_out"].as_array().unwrap().iter().map(line).collect();
    lines.sort();
    lines
}

/// The manifest on one line, with no indentation.
fn flat(sip: &Option<Exported>) -> String {
    sip.as_ref().expect("it was packed").manifest.lines().map(str::trim_start).collect()
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part}\n{text}"));
}
