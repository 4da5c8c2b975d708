//! A tree that people can browse: folders named by titles, and files by their original names.

use std::fs::{self, File};
use std::path::Path;
use std::time::SystemTime;

use super::copy_blob;
use super::names::FolderNames;
use super::selection::Selection;
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::{Id, Object, Unit};

pub fn write(view: &View, selection: &Selection, top: &Path) -> Result<()> {
    let mut pending = vec![(top.to_owned(), None, selection.roots.clone())];
    while let Some((folder, holder, units)) = pending.pop() {
        let mut names = FolderNames::default();
        if let Some(holder) = holder {
            for object in files_of(view, &view.unit(holder)?)? {
                write_file(view, &object, &folder, &mut names)?;
            }
        }
        for id in units {
            view.store.watch.check()?;
            let unit = view.unit(id)?;
            // A unit with several parents is written once.
            if selection.home_of(&unit) != holder {
                continue;
            }
            let (children, files): (Vec<Id>, _) = (view.children(id)?, files_of(view, &unit)?);
            if let ([], [only]) = (&children[..], &files[..]) {
                write_file(view, only, &folder, &mut names)?;
            } else {
                let inner = folder.join(names.for_folder(unit.title()));
                fs::create_dir(&inner).writing(&inner)?;
                pending.push((inner, Some(id), children));
            }
        }
    }
    Ok(())
}

/// Masters first, so that they keep their names if another usage has the same.
fn files_of(view: &View, unit: &Unit) -> Result<Vec<Object>> {
    let mut objects =
        view.deliverable_group_of(unit)?.map(|group| group.objects).unwrap_or_default();
    objects.retain(|object| object.bytes.is_some());
    objects.sort_by_key(|object| object.usage);
    Ok(objects)
}

fn write_file(view: &View, object: &Object, folder: &Path, names: &mut FolderNames) -> Result<()> {
    let Some(bytes) = object.bytes else { return Ok(()) };
    // Some producers give the file's whole path as its name.
    let name = object.file_name().and_then(|name| name.rsplit(['/', '\\']).next());
    let path = folder.join(names.for_file(name.unwrap_or_default()));
    let mut file = File::create_new(&path).writing(&path)?;
    copy_blob(view, bytes.blake3, &mut file, &path)?;
    if let Some(time) = last_modified(object) {
        // A date that the file system cannot hold is no reason to withhold the file.
        let _ = file.set_modified(time);
    }
    Ok(())
}

/// A time with no zone is taken as UTC.
fn last_modified(object: &Object) -> Option<SystemTime> {
    let text = object.xml.text_at(&["FileInfo", "LastModified"])?;
    let time: Result<jiff::Timestamp, _> = text.parse().or_else(|_| format!("{text}Z").parse());
    SystemTime::UNIX_EPOCH.checked_add(time.ok()?.as_duration().try_into().ok()?)
}
