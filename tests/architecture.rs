//! Holds the code to the table of layers in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

/// Its modules never import each other.
const OPERATIONS: &str = "operations";
/// It names the values of every layer. The gate and all above it may call it.
const WORDING: &str = "wording";
const LOWEST_WITH_WORDS: &str = "gate";

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// From the top down, each with its modules.
fn layers() -> Vec<(String, Vec<String>)> {
    let page = fs::read_to_string(project().join("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| Layer")).skip(2);
    let module = Regex::new(r"`(\w+)(?:/|\.rs)`").unwrap();
    let layer = |row: &str| {
        let cells = Vec::from_iter(row.split('|').map(str::trim));
        (cells[1].to_owned(), module.captures_iter(cells[2]).map(|it| it[1].to_owned()).collect())
    };
    rows.take_while(|line| line.starts_with('|')).map(layer).collect()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The product's code without its tests, by module path: `["store", "index", "terms"]`.
fn sources() -> BTreeMap<Vec<String>, String> {
    let src = project().join("src");
    let root = fs::read_to_string(src.join("lib.rs")).unwrap();
    let for_tests = Regex::new(r"#\[cfg\(.*test.*\nmod (\w+);").unwrap();
    let mut left_out = Vec::from_iter(for_tests.captures_iter(&root).map(|it| it[1].to_owned()));
    left_out.extend(["lib", "main"].map(String::from));
    let inline_tests = Regex::new(r"(?s)#\[cfg\([^\n]*test[^\n]*\nmod \w+ \{.*").unwrap();
    let mut sources = BTreeMap::new();
    for file in files(&src).into_iter().filter(|it| it.extension().is_some_and(|it| it == "rs")) {
        let path = file.strip_prefix(&src).unwrap().with_extension("");
        let names = path.iter().map(|name| name.to_str().unwrap().to_owned());
        let path = Vec::from_iter(names.filter(|name| name != "mod"));
        if !left_out.contains(&path[0]) && !path.iter().any(|name| name == "tests") {
            let code = fs::read_to_string(&file).unwrap();
            sources.insert(path, inline_tests.replace(&code, "").into_owned());
        }
    }
    sources
}

/// What the module at `own` names through `crate::` or `super::`, as paths from the crate's root.
fn imports(own: &[String], code: &str) -> BTreeSet<Vec<String>> {
    static PATH: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(crate::|(?:super::)+)((?:\w+::)*)(\w+|\{[^}]*\})").unwrap());
    let mut all = BTreeSet::new();
    let code =
        Vec::from_iter(code.lines().filter(|it| !it.trim_start().starts_with("//"))).join("\n");
    for found in PATH.captures_iter(&code) {
        let start = match found[1].matches("super").count() {
            0 => &[],
            up => &own[..own.len().saturating_sub(up)],
        };
        for last in found[3].split([',', '{', '}']).map(str::trim).filter(|it| !it.is_empty()) {
            let rest = format!("{}{last}", &found[2]);
            all.insert(start.iter().cloned().chain(rest.split("::").map(String::from)).collect());
        }
    }
    all
}

fn is_allowed(layers: &[(String, Vec<String>)], from: &[String], to: &[String]) -> bool {
    let depth = |module: &String| layers.iter().position(|(_, modules)| modules.contains(module));
    if from[0] == to[0] {
        let door =
            |path: &[String]| path.get(1).filter(|it| *it == "console" || *it == "vitam").cloned();
        return from[0] != "http" || door(from).zip(door(to)).is_none_or(|(from, to)| from == to);
    }
    match (depth(&from[0]), depth(&to[0])) {
        (Some(from), Some(to)) => from < to || (from == to && layers[from].0 != OPERATIONS),
        (Some(from), None) if to[0] == WORDING => {
            layers[from..].iter().any(|(name, _)| name == LOWEST_WITH_WORDS)
        }
        _ => from[0] == WORDING,
    }
}

#[test]
fn the_table_of_layers_has_every_module() {
    let listed = layers().into_iter().flat_map(|(_, modules)| modules).chain([WORDING.to_owned()]);
    let present = sources().into_keys().map(|path| path[0].clone());
    assert_eq!(BTreeSet::from_iter(listed), BTreeSet::from_iter(present));
}

#[test]
fn imports_point_down() {
    let (layers, mut wrong) = (layers(), Vec::new());
    for (from, code) in sources() {
        for to in imports(&from, &code).iter().filter(|to| !is_allowed(&layers, &from, to)) {
            wrong.push(format!("{} imports {}", from.join("::"), to.join("::")));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn modules_of_one_layer_form_no_cycle() {
    let mut needs = BTreeMap::<String, BTreeSet<String>>::new();
    for (from, code) in sources().into_iter().filter(|(path, _)| path[0] != WORDING) {
        let others = imports(&from, &code).into_iter().map(|to| to[0].clone());
        needs.entry(from[0].clone()).or_default().extend(others.filter(|to| *to != from[0]));
    }
    // A module that needs none of the others, or that none needs, is on no cycle.
    loop {
        let left = BTreeSet::from_iter(needs.keys().cloned());
        let needed = BTreeSet::from_iter(needs.values().flatten().cloned());
        needs.values_mut().for_each(|all| all.retain(|it| left.contains(it)));
        needs.retain(|module, all| needed.contains(module) && !all.is_empty());
        if needs.len() == left.len() {
            break;
        }
    }
    assert!(needs.is_empty(), "a cycle lies among {needs:#?}");
}

#[test]
fn a_wrong_import_is_seen_however_it_is_written() {
    let wrong = [
        ("store/commit", "use crate::{model, ingest::Request};"),
        ("store/commit", "let x = super::super::cli::main();"),
        ("export/bag", "use crate::ingest::Request;"),
        ("seda/json", "use crate::wording::Lang;"),
        ("http/console/page", "use crate::http::{message, vitam::Api};"),
    ];
    for (from, code) in wrong {
        let from = Vec::from_iter(from.split('/').map(String::from));
        let refused =
            imports(&from, code).into_iter().filter(|to| !is_allowed(&layers(), &from, to));
        assert_eq!(refused.count(), 1, "{code}");
    }
}
