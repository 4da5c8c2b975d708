//! A page names a file by its place in the store, and tells nothing of the server's folders.

use std::path::Path;

use crate::failure::Failure;
use crate::model::account::Fault;
use crate::refusal::{Refusal, Stop};
use crate::store::disk::copy_of;

/// The same stop, with its path from `root`. `None` if it names no file below `root`.
pub fn within(root: &Path, stop: &Stop) -> Option<Stop> {
    let inner = |path: &Path| Some(path.strip_prefix(root).ok()?.to_owned()).filter(|it| it != "");
    let own = |path: &Path| inner(path).or((path == root).then(|| ".".into()));
    Some(match stop {
        Stop::Failed(failure) => Stop::Failed(match failure {
            Failure::Read { path, source } => {
                Failure::Read { path: own(path)?, source: copy_of(source) }
            }
            Failure::Write { path, source } => {
                Failure::Write { path: own(path)?, source: copy_of(source) }
            }
            Failure::Damaged { path } => Failure::Damaged { path: own(path)? },
            Failure::NotKept { path } => Failure::NotKept { path: own(path)? },
            Failure::Unjournalled { path } => Failure::Unjournalled { path: own(path)? },
            // A library wrote this, with the path inside its text.
            Failure::Cache { detail } if root.is_absolute() => {
                Failure::cache(detail.replace(&*root.join("").to_string_lossy(), ""))
            }
            _ => return None,
        }),
        Stop::Refused(refusal) => Stop::Refused(match refusal {
            Refusal::UnreadableFile { path, reason } => {
                Refusal::UnreadableFile { path: own(path)?, reason: reason.clone() }
            }
            Refusal::OwnAuthority { path, fault } => {
                Refusal::OwnAuthority { path: own(path)?, fault: fault.clone() }
            }
            Refusal::Account(Fault::UnreadablePasswords { path }) => {
                let path = own(Path::new(path))?.display().to_string();
                Refusal::Account(Fault::UnreadablePasswords { path })
            }
            _ => return None,
        }),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wording::{Lang, Worded};

    #[test]
    fn only_a_path_in_the_store_is_shortened() {
        let told =
            |stop: Stop| within(Path::new("data"), &stop).map(|it| it.words(Lang::English).cause);
        let damaged = |path| told(Failure::damaged(path).into());
        assert_eq!(
            damaged("data/packs/data/1.tar").unwrap(),
            "packs/data/1.tar is missing or damaged"
        );
        assert_eq!(damaged("/mnt/data/1.tar"), None);
        assert_eq!(told(Refusal::NoUnit { name: "data/1".into() }.into()), None);
        let cache = within(Path::new("/srv"), &Failure::cache("no /srv/cache/a").into()).unwrap();
        assert!(cache.words(Lang::English).cause.contains("(no cache/a)"));
    }
}
