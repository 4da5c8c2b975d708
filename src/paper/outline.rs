//! Sums a set of units up into the branches that a paper lists.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use crate::access::View;
use crate::failure::Result;
use crate::model::dates::{self, day_of};
use crate::model::{Id, Object, Unit};
use crate::wording::Lang;
use crate::wording::paper::{self as wording, Label, label};

/// The first and the last.
type Years = Option<[u16; 2]>;

#[derive(Clone, Default)]
pub struct Extent {
    years: Years,
    /// Those of the files of undated units, which may only tell when they were copied.
    file_years: Years,
    pub units: u64,
    pub files: u64,
    pub physical: u64,
    pub bytes: u64,
    /// The retention rules that count, each with its latest end.
    pub rules: BTreeMap<String, Option<Date>>,
    /// The categories of rules in which one of its own documents differs from its folder.
    pub exceptions: BTreeSet<&'static str>,
}

impl Extent {
    /// One unit with these objects, dated by its files.
    pub fn of<'a>(objects: impl IntoIterator<Item = &'a Object>) -> Extent {
        let mut extent = Extent { units: 1, ..Extent::default() };
        for object in objects {
            *if object.bytes.is_some() { &mut extent.files } else { &mut extent.physical } += 1;
            extent.bytes += object.bytes.map_or(0, |bytes| bytes.size);
            let day = object.xml.text_at(&["FileInfo", "LastModified"]).and_then(day_of);
            extent.file_years =
                spanning(extent.file_years, day.and_then(|day| years_of([day, day])));
        }
        extent
    }

    pub fn add(&mut self, other: &Extent) {
        self.years = spanning(self.years, other.years);
        self.file_years = spanning(self.file_years, other.file_years);
        self.units += other.units;
        self.files += other.files;
        self.physical += other.physical;
        self.bytes += other.bytes;
        other.rules.iter().for_each(|(rule, end)| self.add_rule(rule, *end));
    }

    pub fn add_rule(&mut self, rule: &str, end: Option<Date>) {
        let latest = self.rules.entry(rule.to_owned()).or_default();
        *latest = end.max(*latest);
    }

    pub fn volume(&self, lang: Lang) -> String {
        wording::total(self.units, self.files, self.physical, self.bytes, lang)
    }

    /// `1971-1984`. A single year is written twice.
    pub fn range(&self) -> String {
        self.years.map(|[first, last]| format!("{first:04}-{last:04}")).unwrap_or_default()
    }

    /// The range, then its two ends for a spreadsheet.
    pub fn date_cells(&self) -> [String; 3] {
        let [first, last] =
            self.years.map(|years| years.map(|it| it.to_string())).unwrap_or_default();
        [self.range(), first, last]
    }

    /// The volume in words, then its files and bytes for a spreadsheet.
    pub fn volume_cells(&self, if_none: Label, lang: Lang) -> [String; 3] {
        let volume = match wording::volume(self.files, self.physical, self.bytes, lang) {
            parts if parts.is_empty() => label(if_none, lang).to_owned(),
            parts => parts.join("\n"),
        };
        [volume, self.files.to_string(), self.bytes.to_string()]
    }
}

fn years_of([first, last]: [&str; 2]) -> Years {
    let mut years = [first.get(..4)?.parse().ok()?, last.get(..4)?.parse().ok()?];
    years.sort_unstable();
    Some(years)
}

fn spanning(one: Years, other: Years) -> Years {
    let both = one.zip(other).map(|(one, other)| [one[0].min(other[0]), one[1].max(other[1])]);
    both.or(one).or(other)
}

pub struct Branch {
    pub top: Id,
    /// How many branches it lies in.
    pub depth: usize,
    pub extent: Extent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sums {
    /// A branch counts all that is below it.
    Nested,
    /// A unit counts in one branch only, though its years date those above too.
    Apart,
}

/// A unit whose children are being summed up.
struct Open {
    id: Id,
    children: std::vec::IntoIter<Id>,
    extent: Extent,
    /// Whether it has a `StartDate` and an `EndDate`, which speak for its undated documents.
    has_a_range: bool,
    branch: Option<usize>,
    depth_below: usize,
}

/// In the order of the tree. `look` is told if a unit has children. It says whether the unit starts
/// a branch, as those at the top always do, and what it brings itself.
pub fn branches(
    view: &View,
    units: &BTreeSet<Id>,
    sums: Sums,
    mut look: impl FnMut(&Unit, bool) -> Result<(bool, Extent)>,
) -> Result<Vec<Branch>> {
    let (mut branches, mut open, mut tops) =
        (Vec::<Branch>::new(), Vec::<Open>::new(), units.iter());
    loop {
        view.store.watch.check()?;
        let next = match open.last_mut() {
            Some(above) => above.children.find(|id| units.contains(id)),
            None => tops.next().copied(),
        };
        let Some(id) = next else {
            let Some(Open { mut extent, has_a_range, branch, .. }) = open.pop() else {
                return Ok(branches);
            };
            extent.file_years = extent.file_years.filter(|_| !has_a_range);
            // What a row shows, the rows above it cover.
            if branch.is_some() {
                extent.years = spanning(extent.years, extent.file_years.take());
            }
            match (open.last_mut(), branch, sums) {
                (None, ..) => {}
                (Some(above), None, _) => {
                    above.extent.add(&extent);
                    above.extent.exceptions.append(&mut extent.exceptions);
                }
                (Some(above), _, Sums::Nested) => above.extent.add(&extent),
                (Some(above), _, Sums::Apart) => {
                    above.extent.years = spanning(above.extent.years, extent.years);
                }
            }
            if let Some(index) = branch {
                branches[index].extent = extent;
            }
            continue;
        };
        // A unit with several parents counts under the first.
        let (unit, above) = (view.unit(id)?, open.last());
        if unit.parents.iter().find(|id| units.contains(id)) != above.map(|above| &above.id) {
            continue;
        }
        let children = view.children(id)?;
        let (starts_branch, mut extent) = look(&unit, !children.is_empty())?;
        let depth = above.map_or(0, |above| above.depth_below);
        let branch = (starts_branch || above.is_none()).then_some(branches.len());
        branches.extend(branch.map(|_| Branch { top: id, depth, extent: Extent::default() }));
        let own = dates::range(&unit).and_then(years_of);
        (extent.years, extent.file_years) = (own, extent.file_years.filter(|_| own.is_none()));
        let has_a_range = own.and(unit.field("StartDate")).and(unit.field("EndDate")).is_some();
        let depth_below = depth + usize::from(branch.is_some());
        open.push(Open {
            id,
            children: children.into_iter(),
            extent,
            has_a_range,
            branch,
            depth_below,
        });
    }
}
