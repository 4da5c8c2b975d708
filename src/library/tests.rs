use super::*;
use crate::snapshot;

/// Each public item, with its attributes and the block that it stands in. rustfmt gives the layout.
fn public_items(source: &str) -> Vec<String> {
    let (mut items, mut attributes, mut block) = (Vec::new(), Vec::new(), String::new());
    let mut lines = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    while let Some(line) = lines.next() {
        let mut item = line.trim().to_owned();
        if item.starts_with("#[") {
            attributes.push(item);
            continue;
        }
        let attributes = std::mem::take(&mut attributes);
        while item.starts_with("pub fn") && !item.ends_with('{') {
            item = format!("{item} {}", lines.next().unwrap().trim());
        }
        let item = item.trim_end_matches([' ', '{', '}', ',']).replace("mut out", "out");
        let is_top = !line.starts_with(' ');
        if is_top && !item.is_empty() {
            block = if attributes.contains(&"#[doc(hidden)]".into()) {
                String::new()
            } else {
                item.clone()
            };
        }
        let is_public =
            item.starts_with("pub ") || (item.starts_with("impl") && item.contains(" for "));
        if is_public && !block.is_empty() {
            let item = if is_top { item } else { format!("{block}: {item}") };
            items.extend(attributes.iter().map(|attribute| format!("{item}: {attribute}")));
            items.push(item);
        }
    }
    items
}

#[test]
fn the_released_library_is_still_there() {
    let mut items = public_items(include_str!("../library.rs"));
    for item in public_items(include_str!("../lib.rs")) {
        match item.strip_prefix("pub use library::") {
            Some(names) => {
                let names =
                    names.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty());
                items.extend(names.map(|name| format!("pub use {name}")));
            }
            None => items.push(item),
        }
    }
    snapshot::expect("library", items);

    fn crosses_threads<T: Send + Sync + 'static>() {}
    crosses_threads::<(Archive, Error, Ingested, Problem)>();
}
