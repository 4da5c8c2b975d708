//! A plan in few lines: the branches that it destroys, and what it spares, folder by folder.

use std::collections::{BTreeMap, HashMap};
use std::iter::successors;

use super::{Planned, Reason};
use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Unit, dates};

/// A unit to destroy whose parents all stay, with all below it.
pub struct Branch {
    pub top: Id,
    pub title: String,
    /// The first day and the last of all its units.
    pub days: Option<[String; 2]>,
    /// One that has several parents counts in one branch.
    pub units: u64,
}

/// Units that lie together, and are spared for one kind of reason.
pub struct Lot {
    /// The one above the others.
    pub top: Id,
    pub title: String,
    /// Whether `top` is only the folder that holds them.
    pub is_inside: bool,
    pub units: u64,
    pub code: &'static str,
    /// `None` if their days or their holds differ.
    pub reason: Option<Reason>,
}

impl Planned {
    /// Oldest first. The units that have gone since are left out.
    pub fn branches(&self, view: &View) -> Result<Vec<Branch>> {
        let (mut links, mut dated) = (Links::default(), Vec::new());
        for id in &self.destroy {
            view.store.watch.check()?;
            let Some(unit) = view.find_unit(*id)? else { continue };
            links.add(&unit, |parent| self.destroy.contains(parent));
            dated.push((*id, dates::range(&unit).map(|days| days.map(String::from))));
        }
        let mut branches = BTreeMap::new();
        for (id, days) in dated {
            let top = links.top_of(id);
            let blank = Branch { top, title: String::new(), days: None, units: 0 };
            let branch = branches.entry(top).or_insert(blank);
            branch.units += 1;
            branch.days = branch.days.take().into_iter().chain(days).reduce(spanning);
        }
        let titled = |branch: Branch| Ok(Branch { title: title_of(view, branch.top)?, ..branch });
        branches.into_values().map(titled).collect()
    }

    /// A unit joins a parent that is spared for the same kind of reason. Failing that, one that
    /// stands alone joins its like in the same folder.
    pub fn lots(&self, view: &View) -> Result<Vec<Lot>> {
        let codes: HashMap<_, _> = self.spared.iter().map(|(id, why)| (*id, why.code())).collect();
        let (mut links, mut folders) = (Links::default(), HashMap::new());
        for (id, reason) in &self.spared {
            view.store.watch.check()?;
            let Some(unit) = view.find_unit(*id)? else { continue };
            links.add(&unit, |parent| codes.get(parent) == Some(&reason.code()));
            folders.extend(unit.parents.first().map(|parent| (*id, *parent)));
        }
        let mut trees = BTreeMap::<Id, Vec<&Reason>>::new();
        for (id, reason) in &self.spared {
            trees.entry(links.top_of(*id)).or_default().push(reason);
        }
        let mut groups = BTreeMap::<_, (Id, Vec<&Reason>)>::new();
        for (top, reasons) in trees {
            let folder = folders.get(&top).filter(|_| reasons.len() == 1);
            // The contract may hide it.
            let folder = folder.map(|id| view.find_unit(*id)).transpose()?.flatten();
            let key = (folder.as_ref().map_or(top, |it| it.id), folder.is_some(), codes[&top]);
            groups.entry(key).or_insert((top, Vec::new())).1.extend(reasons);
        }
        let mut lots = Vec::new();
        for ((place, is_a_folder, code), (first, reasons)) in groups {
            let is_inside = is_a_folder && reasons.len() > 1;
            let top = if is_inside { place } else { first };
            let (title, units) = (title_of(view, top)?, reasons.len() as u64);
            let reason = reasons.iter().all(|it| *it == reasons[0]).then(|| reasons[0].clone());
            lots.push(Lot { top, title, is_inside, units, code, reason });
        }
        Ok(lots)
    }
}

/// For each unit, the parent that it is counted with.
#[derive(Default)]
struct Links(HashMap<Id, Id>);

impl Links {
    fn add(&mut self, unit: &Unit, joins: impl Fn(&Id) -> bool) {
        self.0.extend(unit.parents.iter().find(|it| joins(it)).map(|parent| (unit.id, *parent)));
    }

    fn top_of(&self, unit: Id) -> Id {
        successors(Some(unit), |id| self.0.get(id).copied()).last().unwrap_or(unit)
    }
}

fn spanning([first, last]: [String; 2], [other_first, other_last]: [String; 2]) -> [String; 2] {
    [first.min(other_first), last.max(other_last)]
}

fn title_of(view: &View, id: Id) -> Result<String> {
    Ok(view.find_unit(id)?.map(|unit| unit.title().to_owned()).unwrap_or_default())
}
