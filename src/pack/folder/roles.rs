//! What the name of a file or of a folder says that it is.

use crate::model::{Usage, UsageVersion};
use crate::pack::drive::{Drive, Entry};

const UNIT_METADATA: [&str; 3] =
    ["__ArchiveUnitMetadata.xml", "ArchiveUnitContent.xml", "ArchiveUnitManagement.xml"];
const OBJECT_ELEMENTS: [&str; 2] = ["BinaryDataObject", "PhysicalDataObject"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Unit,
    UnitMetadata,
    Group,
    Object,
    /// With the name of the element whose children it holds.
    ObjectMetadata(&'static str),
}

impl Role {
    pub fn of(drive: &Drive, entry: Entry) -> Role {
        let name = drive.name(entry);
        if !drive.is_file(entry) {
            let is_group = name.len() > 4 && name.starts_with("##") && name.ends_with("##");
            return if is_group { Role::Group } else { Role::Unit };
        }
        match usage_in(&name) {
            Some((_, rest)) => {
                let stem = rest.strip_suffix("Metadata.xml");
                let element = OBJECT_ELEMENTS.into_iter().find(|element| stem == Some(element));
                element.map_or(Role::Object, Role::ObjectMetadata)
            }
            None if UNIT_METADATA.contains(&&*name) => Role::UnitMetadata,
            None => Role::Unit,
        }
    }
}

/// The usage of `__BinaryMaster_1__plan.pdf`, and its real name.
pub fn usage_in(name: &str) -> Option<(UsageVersion, &str)> {
    let (usage, rest) = name.strip_prefix("__")?.split_once('_')?;
    let usage: Usage = usage.parse().ok()?;
    let numbered = rest.split_once('_').filter(|(it, _)| it.bytes().all(|it| it.is_ascii_digit()));
    let numbered = numbered.and_then(|(digits, rest)| Some((digits.parse().ok()?, rest)));
    let (version, rest) = numbered.unwrap_or((1, rest));
    let real = rest.strip_prefix('_').unwrap_or(rest);
    (!real.is_empty()).then_some((UsageVersion { usage, version }, real))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_usage_of_seda_makes_an_object() {
        let read = |name| usage_in(name).map(|(usage, real)| format!("{usage} {real}"));
        for (name, expected) in [
            ("__BinaryMaster_2__plan.pdf", "BinaryMaster_2 plan.pdf"),
            ("__BinaryMaster_2_plan_b.pdf", "BinaryMaster_2 plan_b.pdf"),
            ("__Thumbnail__2019_plan.png", "Thumbnail_1 2019_plan.png"),
            ("__Thumbnail_plan.png", "Thumbnail_1 plan.png"),
            ("__TextContent_1____init__.py", "TextContent_1 __init__.py"),
        ] {
            assert_eq!(read(name).as_deref(), Some(expected));
        }
        for name in ["__init__.py", "__BinaryMaster_1__", "__BinaryMaster", "_Thumbnail_1_a"] {
            assert_eq!(read(name), None, "{name}");
        }
    }
}
