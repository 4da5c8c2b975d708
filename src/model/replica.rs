//! Where a replica lies, the record that declares it, and why one cannot be used.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// It never holds a key: records cannot be taken back.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReplicaRecord {
    pub name: String,
    /// `None` ends the declaration.
    pub location: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// An absolute path.
    Folder(PathBuf),
    /// `prefix` may be empty, and has no slash at either end.
    S3 { bucket: String, prefix: String },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    BadName {
        name: String,
    },
    /// It quotes nothing, since a malformed address may hold a key.
    BadLocation,
    Unknown {
        name: String,
    },
    NoneDeclared,
    NameTaken {
        name: String,
    },
    NoParent {
        location: Location,
    },
    OverlapsStore {
        location: Location,
    },
    OverlapsReplica {
        location: Location,
        name: String,
    },
    NoKeys {
        location: Location,
    },
    BadVariable {
        variable: String,
    },
    /// Nothing is there: an unplugged disk looks just like an empty one.
    Away {
        location: Location,
    },
    /// It holds another store, or files that are no store.
    Foreign {
        location: Location,
    },
    /// It holds the store's whole journal, and more.
    Ahead {
        location: Location,
    },
    /// It holds operations that the store lacks, and lacks some that the store holds.
    Diverged {
        location: Location,
    },
    NothingToRestore {
        location: Location,
    },
}

impl Location {
    /// A relative path starts from the current folder.
    pub fn parse(text: &str) -> Result<Location, Fault> {
        let Some((scheme, rest)) = text.split_once("://") else {
            let path = std::path::absolute(text).ok().filter(|path| path.to_str().is_some());
            // `s3:bucket` is a slip, not a folder.
            let path = path.filter(|_| !text.to_lowercase().starts_with("s3:"));
            return Ok(Location::Folder(path.ok_or(Fault::BadLocation)?.components().collect()));
        };
        let rest = rest.trim_end_matches('/');
        let is_plain = |part: &str| {
            !matches!(part, "" | "." | "..")
                && part.chars().all(|it| it.is_ascii_alphanumeric() || "-_.".contains(it))
        };
        if scheme != "s3" || !rest.split('/').all(is_plain) {
            return Err(Fault::BadLocation);
        }
        let (bucket, prefix) = rest.split_once('/').unwrap_or((rest, ""));
        Ok(Location::S3 { bucket: bucket.to_owned(), prefix: prefix.to_owned() })
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Location::Folder(path) => path.display().fmt(f),
            Location::S3 { bucket, prefix } if prefix.is_empty() => write!(f, "s3://{bucket}"),
            Location::S3 { bucket, prefix } => write!(f, "s3://{bucket}/{prefix}"),
        }
    }
}

/// A name goes into those of files and of environment variables, where case may not count.
pub fn is_name(name: &str) -> bool {
    name.len() <= 40
        && name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(|it| matches!(it, 'a'..='z' | '0'..='9' | '-'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_reads_back_as_it_is_shown() {
        for (text, shown) in [("s3://town", "s3://town"), ("s3://town/a/b.1/", "s3://town/a/b.1")] {
            assert_eq!(Location::parse(text).unwrap().to_string(), shown);
        }
        let here = std::env::current_dir().unwrap();
        assert_eq!(Location::parse("./copy/"), Ok(Location::Folder(here.join("copy"))));
    }

    #[test]
    fn a_malformed_address_is_not_taken_for_a_folder() {
        for text in ["", "s3://", "s3:town", "s3://a//b", "s3://a/..", "s3://k:s@town", "ftp://a"] {
            assert_eq!(Location::parse(text), Err(Fault::BadLocation), "{text}");
        }
    }
}
