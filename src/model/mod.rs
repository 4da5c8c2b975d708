//! The archive's vocabulary: ids, hashes, XML trees and the records that the store keeps.

pub mod access_log;
pub mod account;
pub mod branch;
pub mod dates;
pub mod duration;
pub mod element;
pub mod erasure;
pub mod hash;
pub mod id;
pub mod json_size;
pub mod limits;
pub mod on_line;
pub mod operation;
pub mod outside;
pub mod packed;
pub mod period;
pub mod permissions;
pub mod record;
pub mod referential;
pub mod replica;
pub mod scenario;
pub mod seal;
pub mod settings;
pub mod unit;
pub mod usage;
pub mod version;

pub use element::{Element, Name, Node};
pub use hash::{Blake3, Sha512};
pub use id::{Id, Tenant};
pub use limits::Limits;
pub use operation::{Operation, Outcome};
pub use record::Record;
pub use settings::Settings;
pub use unit::{Group, Object, StoredBytes, Unit, UnitKind};
pub use usage::{Usage, UsageVersion};
pub use version::SedaVersion;

pub const RULE_CATEGORIES: [&str; 7] = [
    "StorageRule",
    "AppraisalRule",
    "AccessRule",
    "DisseminationRule",
    "ReuseRule",
    "ClassificationRule",
    "HoldRule",
];

/// Parses JSON that we wrote. Its depth follows the manifest's, which may pass serde's own limit.
/// It has a limit all the same, since a line is parsed before it is known to be undamaged.
pub fn from_json<'a, T: serde::Deserialize<'a>>(bytes: &'a [u8]) -> serde_json::Result<T> {
    const DEEPEST: usize = 3 * Limits::DEEPEST as usize;
    let text = std::str::from_utf8(bytes).map_err(serde::de::Error::custom)?;
    match serde_json::from_str(text) {
        Err(error) if error.is_syntax() && json_size::JsonSize::of(bytes).depth <= DEEPEST => {}
        parsed => return parsed,
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    reader.disable_recursion_limit();
    let value = T::deserialize(&mut reader)?;
    reader.end()?;
    Ok(value)
}

/// Stores a type as the string of its `Display` and `FromStr`.
macro_rules! serde_as_text {
    ($type:ty, $expected:literal) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                struct Text;
                impl serde::de::Visitor<'_> for Text {
                    type Value = $type;

                    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                        f.write_str($expected)
                    }

                    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<$type, E> {
                        let unexpected = serde::de::Unexpected::Str(text);
                        text.parse().map_err(|_| E::invalid_value(unexpected, &self))
                    }
                }
                input.deserialize_str(Text)
            }
        }
    };
}
pub(crate) use serde_as_text;

/// A text that is not what its type expects. The caller knows the place, and words the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed;
