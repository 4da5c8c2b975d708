//! The fields of a tantivy document, and how an entry becomes one.

use tantivy::index::IndexSettings;
use tantivy::schema::document::{Document, ReferenceValue, ReferenceValueLeaf, Value};
use tantivy::schema::{FAST, Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::store::Compressor;

use super::Entry;
use super::folder::Folder;
use super::terms::Terms;
use crate::model::{Id, Unit};
use crate::query::{Kind, Values, same_circumstances};

/// Words, with their positions.
pub const WORDS: Field = Field::from_field_id(0);
/// Whole values.
pub const VALUES: Field = Field::from_field_id(1);
/// The unit's id in three parts, then the length of its title.
pub const NUMBERS: [&str; 4] = ["id0", "id1", "id2", "title_length"];
pub const TENANT: &str = "#tenant";

/// A handle for making and opening segments. It holds no list of them.
pub fn index_in(folder: &Folder) -> tantivy::Result<tantivy::Index> {
    let mut schema = Schema::builder();
    let fields =
        [("words", IndexRecordOption::WithFreqsAndPositions), ("values", IndexRecordOption::Basic)];
    for (name, record) in fields {
        let indexing = TextFieldIndexing::default().set_tokenizer(name).set_fieldnorms(false);
        let indexing = indexing.set_index_option(record);
        schema.add_text_field(name, TextOptions::default().set_indexing_options(indexing));
    }
    for name in NUMBERS {
        schema.add_u64_field(name, FAST);
    }
    let settings = IndexSettings {
        docstore_compression: Compressor::None,
        docstore_compress_dedicated_thread: false,
        ..IndexSettings::default()
    };
    tantivy::Index::create(folder.clone(), schema.build(), settings)
}

/// Three numbers that sort as the id does.
pub fn id_parts(id: Id) -> [u64; 3] {
    let number = |bytes: &[u8]| bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
    [number(&id.0[..8]), number(&id.0[8..16]), number(&id.0[16..])]
}

pub fn id_from_parts(parts: [u64; 3]) -> Id {
    let mut bytes = [0; Id::BYTES];
    for (chunk, part) in bytes.chunks_mut(8).zip(parts) {
        chunk.copy_from_slice(&part.to_be_bytes()[8 - chunk.len()..]);
    }
    Id(bytes)
}

/// `previous` is the entry that these terms took last, if it is still at hand.
pub fn add_terms(entry: &Entry, previous: Option<&Entry>, terms: &mut Terms) {
    if !(previous.is_some_and(|it| is_placed_alike(it, entry)) && terms.repeat_noted()) {
        terms.noting(|terms| {
            let mut values = values_into(terms);
            values.one(TENANT, Kind::Exact, entry.tenant);
            values.circumstances(entry.unit);
            values.rules(entry.unit.id, entry.rules);
            values.ancestors(entry.ancestors);
            for agency in entry.agencies {
                values.one("#originating_agencies", Kind::Exact, agency);
            }
        });
    }
    let mut values = values_into(terms);
    values.particulars(entry.unit);
    if let Some(group) = entry.group {
        values.group(group);
    }
}

fn values_into(terms: &mut Terms) -> Values<impl FnMut(&str, Kind, &str)> {
    Values::new(|path: &str, kind, value: &str| terms.add(path, kind, value))
}

/// Half of a unit's terms follow from where it lies, and are those of its siblings.
fn is_placed_alike(one: &Entry, other: &Entry) -> bool {
    let is_own = |origin| origin == one.unit.id || origin == other.unit.id;
    std::ptr::eq(one.rules, other.rules)
        && !one.rules.0.iter().any(|item| is_own(item.origin))
        && (one.tenant, one.ancestors, one.agencies)
            == (other.tenant, other.ancestors, other.agencies)
        && same_circumstances(one.unit, other.unit)
}

/// All that tantivy sees of a document: the values of [`NUMBERS`].
#[derive(Default)]
pub struct Numbers([u64; 4]);

impl Numbers {
    pub fn of(unit: &Unit) -> Numbers {
        let [high, middle, low] = id_parts(unit.id);
        Numbers([high, middle, low, unit.title().len() as u64])
    }
}

#[derive(Clone, Debug)]
pub struct Leaf<'a>(ReferenceValueLeaf<'a>);

impl<'a> Value<'a> for Leaf<'a> {
    type ArrayIter = std::iter::Empty<Self>;
    type ObjectIter = std::iter::Empty<(&'a str, Self)>;

    fn as_value(&self) -> ReferenceValue<'a, Self> {
        ReferenceValue::Leaf(self.0.clone())
    }
}

impl Document for Numbers {
    type Value<'a> = Leaf<'a>;
    type FieldsValuesIter<'a> = std::array::IntoIter<(Field, Leaf<'a>), 4>;

    fn iter_fields_and_values(&self) -> Self::FieldsValuesIter<'_> {
        let field = |at: usize| Field::from_field_id(VALUES.field_id() + 1 + at as u32);
        std::array::from_fn(|at| (field(at), Leaf(ReferenceValueLeaf::U64(self.0[at])))).into_iter()
    }
}
