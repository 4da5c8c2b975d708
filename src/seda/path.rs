//! What the table says of a path of elements under a unit, such as `Content.Writer.FullName`.

use super::schema::Model;
use super::table::Content;
use super::value::Simple;
use crate::model::SedaVersion;

#[derive(Default)]
pub struct Step {
    /// Sorting siblings by this puts them in the table's order.
    pub rank: usize,
    /// The type of its text, if the table gives it one.
    pub value: Option<Simple>,
    /// If it is an extension of a SEDA element: the names that SEDA has in that place.
    pub instead_of: Option<Vec<&'static str>>,
}

/// One for each name.
pub fn steps<'a>(path: impl Iterator<Item = &'a str>, version: SedaVersion) -> Vec<Step> {
    let mut above = Model::of("ArchiveUnit", version);
    let step = |name: &str| {
        let Some(parent) = above else { return Step::default() };
        above = parent.child(name).map(|child| child.model());
        let value = above.and_then(|model| match model.content {
            Content::Text(kind) => Some(kind),
            _ => None,
        });
        let is_extension = above.is_none() && parent.extension_rank.is_some() && !parent.is_open();
        let known = || parent.children.iter().map(|child| child.declaration.name).collect();
        Step { rank: parent.rank(name), value, instead_of: is_extension.then(known) }
    };
    path.map(step).collect()
}
