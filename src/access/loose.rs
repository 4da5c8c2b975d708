//! The documents that a plan lists in a folder that stays. They have one name, `FOLDER/documents`,
//! under which a request prints them and a run spares them.

use std::collections::BTreeSet;

use super::View;
use crate::failure::Result;
use crate::model::{Id, Unit};
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;

const SUFFIX: &str = "/documents";

pub fn name(folder: Id) -> String {
    format!("{folder}{SUFFIX}")
}

/// The folder that a unit is such a document of.
pub fn folder_of(view: &View, unit: &Unit, listed: &BTreeSet<Id>) -> Result<Option<Id>> {
    let is_loose = listed.contains(&unit.id)
        && !unit.parents.iter().any(|parent| listed.contains(parent))
        && !unit.is_folder(!view.children(unit.id)?.is_empty());
    let parent = unit.parents.first().filter(|_| is_loose);
    Ok(parent.map(|id| view.find_unit(*id)).transpose()?.flatten().map(|folder| folder.id))
}

/// The units of that name, which may also be that of one unit.
pub fn named(view: &View, name: &str, listed: &BTreeSet<Id>) -> Result<Vec<Id>, Stop> {
    let Some(folder) = name.strip_suffix(SUFFIX).filter(|it| it.parse::<Id>().is_ok()) else {
        return Ok(vec![view.unit_named(name)?.id]);
    };
    let (folder, mut documents) = (view.unit_named(folder)?.id, Vec::new());
    for id in view.children(folder)? {
        view.store.watch.check()?;
        if folder_of(view, &view.unit(id)?, listed)? == Some(folder) {
            documents.push(id);
        }
    }
    match documents.is_empty() {
        true => Err(Refusal::NoUnit { name: excerpt(name) }.into()),
        false => Ok(documents),
    }
}
