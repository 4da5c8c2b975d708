//! The ids of a manifest, and the references that still wait for theirs.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use foldhash::fast::RandomState;

use crate::seda::fault::{Fault, Invalid, Located};
use crate::text::excerpt;

/// A short id itself, or else half a BLAKE3: of a fixed size, and no one can make two alike.
type Fingerprint = [u8; 16];

#[derive(Default)]
pub struct Ids {
    declared: HashSet<Fingerprint, RandomState>,
    /// The first reference to each id that has not come yet.
    awaited: HashMap<Fingerprint, Reference>,
}

struct Reference {
    target: Box<str>,
    line: u32,
    owner: Option<Rc<str>>,
}

impl Ids {
    /// False if it was already declared.
    pub fn declare(&mut self, id: &str) -> bool {
        let id = fingerprint(id);
        if !self.awaited.is_empty() {
            self.awaited.remove(&id);
        }
        self.declared.insert(id)
    }

    pub fn refer(&mut self, target: &str, line: u32, owner: Option<Rc<str>>) {
        let id = fingerprint(target);
        if !self.declared.contains(&id) {
            let reference =
                || Reference { target: excerpt(target.trim_ascii()).into(), line, owner };
            self.awaited.entry(id).or_insert_with(reference);
        }
    }

    /// In the order of the manifest.
    pub fn dangling(&self) -> impl Iterator<Item = Located> {
        let mut dangling: Vec<_> = self.awaited.values().collect();
        dangling.sort_unstable_by_key(|reference| (reference.line, &reference.target));
        dangling.into_iter().map(|Reference { target, line, owner }| Located {
            line: *line,
            id: owner.as_deref().map(str::to_owned),
            fault: Fault::Invalid(Invalid::DanglingReference { id: target.to_string() }),
        })
    }
}

fn fingerprint(id: &str) -> Fingerprint {
    let (id, mut fingerprint) = (id.trim_ascii().as_bytes(), Fingerprint::default());
    let [length, rest @ ..] = &mut fingerprint;
    *length = id.len().min(rest.len() + 1) as u8;
    match rest.get_mut(..id.len()) {
        Some(start) => start.copy_from_slice(id),
        None => rest.copy_from_slice(&blake3::hash(id).as_bytes()[..size_of::<Fingerprint>() - 1]),
    }
    fingerprint
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_of_any_length_are_told_apart() {
        let mut ids = Ids::default();
        let all = || (0..40).flat_map(|length| ["a", "b"].map(|end| "a".repeat(length) + end));
        assert!(all().all(|id| ids.declare(&id)));
        assert!(!all().any(|id| ids.declare(&format!(" {id}"))));
    }
}
