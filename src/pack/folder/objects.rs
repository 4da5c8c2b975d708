//! Gathers the files that a folder holds as objects into one group.

use std::collections::BTreeMap;

use super::Reading;
use super::roles::{Role, usage_in};
use crate::model::{Usage, UsageVersion};
use crate::pack::drive::{Drive, Entry};
use crate::pack::tree::Object;
use crate::pack::{Fault, Reason};
use crate::text::excerpt;

/// With the usage that its name gives, or else as the original.
pub fn file_object(drive: &Drive, entry: Entry) -> Object {
    let name = drive.name(entry);
    let original = UsageVersion { usage: Usage::BinaryMaster, version: 1 };
    let (usage, real) = usage_in(&name).unwrap_or((original, &name));
    Object { usage, entry, prefix: name.len() - real.len(), description: None }
}

impl Reading<'_> {
    /// That of a `##folder##`.
    pub(super) fn shared_group(&mut self, folder: Entry) -> Option<usize> {
        let (drive, mut files, errors) = (self.drive, Vec::new(), self.found.errors());
        for entry in drive.children(folder) {
            match Role::of(drive, entry) {
                _ if drive.tell_if_unusable(entry, self.found) => {}
                Role::Object | Role::ObjectMetadata(_) => files.push(entry),
                _ => self.fault(entry, Fault::NotAnObject),
            }
        }
        let group = self.group(&files);
        if group.is_none() && self.found.errors() == errors {
            self.found.leave_out(drive.path(folder), Reason::EmptyGroup);
        }
        self.group_of.extend(group.map(|group| (folder, group)));
        group
    }

    pub(super) fn group(&mut self, files: &[Entry]) -> Option<usize> {
        let drive = self.drive;
        let (mut objects, mut descriptions) = (BTreeMap::new(), BTreeMap::new());
        for &entry in files {
            let (object, role) = (file_object(drive, entry), Role::of(drive, entry));
            let is_beside_its_file = role == Role::ObjectMetadata("BinaryDataObject");
            let kept = if is_beside_its_file { &mut descriptions } else { &mut objects };
            if let Some(Object { usage, entry: other, .. }) = kept.get(&object.usage) {
                let (usage, other) = (*usage, drive.name(*other).into_owned());
                self.fault(entry, Fault::RepeatedUsage { usage, other });
            } else if let Role::ObjectMetadata(element) = role {
                kept.extend(self.described(object, element).map(|it| (it.usage, it)));
            } else {
                drive.tell_oddities(entry, self.found);
                kept.insert(object.usage, object);
            }
        }
        for (usage, Object { entry, description, .. }) in descriptions {
            match objects.get_mut(&usage).filter(|object| !object.is_physical()) {
                Some(object) => object.description = description,
                None => self.fault(entry, Fault::DescribesNoFile { usage }),
            }
        }
        self.tree.add_group(objects.into_values().collect())
    }

    fn described(&mut self, object: Object, element: &'static str) -> Option<Object> {
        let (usage, description) = (object.usage, self.fragments().object(object.entry, element)?);
        match description.text_at(&["DataObjectVersion"]) {
            Some(declared) if declared.parse() != Ok(usage) => {
                self.fault(
                    object.entry,
                    Fault::OtherVersion { declared: excerpt(declared), usage },
                );
                None
            }
            _ => Some(Object { description: Some(description.into()), ..object }),
        }
    }
}
