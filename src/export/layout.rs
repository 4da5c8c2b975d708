//! Gives each unit and each file a path. Folders, bags, inventories and finding aids all follow
//! this one walk, so that the paths of one lead to the files of another.

use std::collections::{BTreeSet, VecDeque};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::Remark;
use super::names::{FolderNames, Spelling, Wanted};
use super::selection::Selection;
use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Object, StoredBytes, Unit};

/// XML readers stop at 256 levels.
const DEEPEST: usize = 200;
/// Of a folder. A path has 4,096 bytes, with its file's name and the place of the export.
const LONGEST_PATH_BYTES: usize = 3000;

pub enum Step {
    Enter(Box<Placed>),
    /// A child of the open unit, whose own place is another.
    Elsewhere(Box<Unit>),
    Leave,
}

/// Paths are relative, with slashes.
pub struct Placed {
    pub unit: Unit,
    /// `None` for a unit that is one file and nothing else.
    pub folder: Option<String>,
    pub files: Vec<PlacedFile>,
    pub has_children: bool,
}

pub struct PlacedFile {
    pub object: Object,
    pub bytes: StoredBytes,
    pub path: String,
}

/// A folder whose units are being visited.
struct Open {
    /// Empty, or with a last slash.
    prefix: String,
    units: Units,
}

/// Each with its name, unless it is elsewhere.
type Units = VecDeque<(Id, Option<String>)>;

struct Walk<'a> {
    view: &'a View<'a>,
    selection: &'a Selection,
    renamed: u64,
}

/// Parents come before their children. Returns what could not be placed as it is in the store.
pub fn walk(
    view: &View,
    selection: &Selection,
    spelling: Spelling,
    mut each: impl FnMut(Step) -> Result<()>,
) -> Result<BTreeSet<Remark>> {
    let mut walk = Walk { view, selection, renamed: 0 };
    let (mut top, mut remarks) = (FolderNames::new(spelling), BTreeSet::new());
    let (_, units) = walk.name(&mut top, None, &[], &selection.roots)?;
    let mut open = vec![Open { prefix: String::new(), units }];
    loop {
        view.store.watch.check()?;
        let depth = open.len();
        let Open { prefix, units } = &mut open[depth - 1];
        let Some((id, name)) = units.pop_front() else {
            if depth == 1 {
                remarks.extend((walk.renamed > 0).then_some(Remark::Renamed(walk.renamed)));
                return Ok(remarks);
            }
            open.pop();
            each(Step::Leave)?;
            continue;
        };
        let unit = view.unit(id)?;
        let Some(name) = name else {
            each(Step::Elsewhere(unit.into()))?;
            continue;
        };
        let (path, children, files) =
            (format!("{prefix}{name}"), view.children(id)?, walk.files_of(&unit)?);
        let has_children = !children.is_empty();
        if !has_children && files.len() == 1 {
            let files = placed(files, [path]);
            each(Step::Enter(Placed { unit, folder: None, files, has_children }.into()))?;
            each(Step::Leave)?;
        } else if depth > DEEPEST || path.len() > LONGEST_PATH_BYTES {
            let name = top.claim_all(&[Wanted { name, is_file: false }]).pop();
            open[0].units.push_back((id, name));
            remarks.insert(Remark::TooDeep);
            each(Step::Elsewhere(unit.into()))?;
        } else {
            let (names, units) =
                walk.name(&mut FolderNames::new(spelling), Some(id), &files, &children)?;
            let files = placed(files, names.iter().map(|name| format!("{path}/{name}")));
            open.push(Open { prefix: format!("{path}/"), units });
            each(Step::Enter(Placed { unit, folder: Some(path), files, has_children }.into()))?;
        }
    }
}

impl Walk<'_> {
    /// Names all that one folder holds: the files of its own unit, then the units below.
    fn name(
        &mut self,
        names: &mut FolderNames,
        holder: Option<Id>,
        files: &[Object],
        units: &[Id],
    ) -> Result<(Vec<String>, Units)> {
        let (mut wanted, mut at_home) = (Vec::from_iter(files.iter().map(file_name)), Vec::new());
        for id in units {
            self.view.store.watch.check()?;
            let unit = self.view.unit(*id)?;
            let is_at_home = self.selection.home_of(&unit) == holder;
            at_home.push(is_at_home);
            if is_at_home {
                wanted.push(match &self.files_of(&unit)?[..] {
                    [only] if self.view.children(*id)?.is_empty() => file_name(only),
                    _ => Wanted { name: unit.title().to_owned(), is_file: false },
                });
            }
        }
        let mut given = names.claim_all(&wanted);
        self.renamed +=
            wanted.iter().zip(&given).filter(|(it, name)| it.name != **name).count() as u64;
        let mut of_units = given.split_off(files.len()).into_iter();
        let named =
            |(id, is_at_home): (&Id, bool)| (*id, is_at_home.then(|| of_units.next()).flatten());
        Ok((given, units.iter().zip(at_home).map(named).collect()))
    }

    /// Masters first, so that they keep their names if another usage has the same.
    fn files_of(&self, unit: &Unit) -> Result<Vec<Object>> {
        let group = self.view.deliverable_group_of(unit)?;
        let mut objects = group.map(|group| group.objects).unwrap_or_default();
        objects.retain(|object| object.bytes.is_some());
        objects.sort_by_key(|object| object.usage);
        Ok(objects)
    }
}

fn file_name(object: &Object) -> Wanted {
    Wanted { name: object.file_name().unwrap_or_default().to_owned(), is_file: true }
}

fn placed(objects: Vec<Object>, paths: impl IntoIterator<Item = String>) -> Vec<PlacedFile> {
    let place =
        |(object, path): (Object, _)| Some(PlacedFile { bytes: object.bytes?, object, path });
    objects.into_iter().zip(paths).filter_map(place).collect()
}

/// A path as a relative URI.
pub fn uri(path: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    utf8_percent_encode(path, ESCAPED).to_string()
}
