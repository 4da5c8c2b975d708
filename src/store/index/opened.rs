//! A segment open for reading, with what searches have already worked out about it.
//!
//! Nothing of it is read before the first search, which many commands never make.

use std::sync::OnceLock;

use tantivy::directory::FileSlice;
use tantivy::fastfield::Column as FastColumn;
use tantivy::{DocId, SegmentReader};

use super::column::Column;
use super::docs::{BLOCK, Docs};
use super::folder::Folder;
use super::reader::CHECKED_BYTES;
use super::schema::{NUMBERS, TENANT, VALUES};
use super::segments::Listed;
use super::terms::exact_term;
use crate::model::{Id, Tenant};
use crate::query::Kind;

pub struct Opened {
    listed: Listed,
    index: tantivy::Index,
    _files: Vec<FileSlice>,
    reader: OnceLock<SegmentReader>,
    columns: OnceLock<Vec<Column>>,
    alive: OnceLock<Docs>,
    numbers: OnceLock<Numbers>,
    groups: OnceLock<Vec<Option<Id>>>,
}

/// The values of [`NUMBERS`].
pub struct Numbers {
    id_parts: [FastColumn<u64>; 3],
    title_lengths: FastColumn<u64>,
    /// The lowest id of each block of documents, once a search has needed it.
    floors: Vec<OnceLock<[u64; 3]>>,
}

impl Opened {
    pub fn pin(listed: Listed, folder: &Folder, index: &tantivy::Index) -> tantivy::Result<Opened> {
        let (_files, index) = (listed.pin(folder, index)?, index.clone());
        let (reader, columns, alive, numbers, groups) = Default::default();
        Ok(Opened { listed, index, _files, reader, columns, alive, numbers, groups })
    }

    pub fn reader(&self) -> tantivy::Result<&SegmentReader> {
        once(&self.reader, || self.listed.open(&self.index, CHECKED_BYTES))
    }

    pub fn size(&self) -> u32 {
        self.listed.docs
    }

    pub fn columns(&self) -> tantivy::Result<&[Column]> {
        once(&self.columns, || Column::all_of(self.reader()?)).map(Vec::as_slice)
    }

    pub fn column(&self, kind: Kind, path: &str) -> tantivy::Result<Option<&Column>> {
        Ok(self.columns()?.iter().find(|column| column.kind == kind && column.path() == path))
    }

    /// The documents of a tenant that no later version has replaced.
    pub fn of_tenant(&self, tenant: Tenant) -> tantivy::Result<Docs> {
        let (size, reader) = (self.size(), self.reader()?);
        let values = reader.inverted_index(VALUES)?;
        let mut docs = Docs::none(size);
        if let Some(term) = values.terms().get(exact_term(TENANT, tenant))? {
            docs.insert_holders(&values, &term)?;
        }
        if reader.has_deletes() {
            docs.keep(self.alive.get_or_init(|| {
                let mut alive = Docs::none(size);
                let within = reader.doc_ids_alive().take_while(|&doc| doc < size);
                within.for_each(|doc| alive.insert(doc));
                alive
            }));
        }
        Ok(docs)
    }

    pub fn numbers(&self) -> tantivy::Result<&Numbers> {
        once(&self.numbers, || {
            let fields = self.reader()?.fast_fields();
            let [high, middle, low, lengths] = NUMBERS.map(|it| fields.u64(it));
            let floors = vec![OnceLock::new(); self.size().div_ceil(BLOCK) as usize];
            Ok(Numbers { id_parts: [high?, middle?, low?], title_lengths: lengths?, floors })
        })
    }

    /// The object group of each document.
    pub fn groups(&self) -> tantivy::Result<&[Option<Id>]> {
        let groups = once(&self.groups, || {
            let mut groups = vec![None; self.size() as usize];
            if let Some(column) = self.column(Kind::Exact, "#object")? {
                column.each_id(|group, doc| groups[doc as usize] = Some(group))?;
            }
            Ok(groups)
        });
        groups.map(Vec::as_slice)
    }
}

impl Numbers {
    pub fn id(&self, doc: DocId) -> [u64; 3] {
        self.id_parts.each_ref().map(|part| part.values.get_val(doc))
    }

    /// No id in the segment is lower.
    pub fn floor(&self) -> [u64; 3] {
        self.id_parts.each_ref().map(FastColumn::min_value)
    }

    /// No id in this block is lower.
    pub fn floor_of(&self, block: u32) -> [u64; 3] {
        *self.floors[block as usize].get_or_init(|| {
            let docs = block * BLOCK..self.title_lengths.num_docs().min((block + 1) * BLOCK);
            docs.map(|doc| self.id(doc)).min().unwrap_or_default()
        })
    }

    pub fn title_length(&self, doc: DocId) -> u32 {
        self.title_lengths.values.get_val(doc) as u32
    }
}

/// Two threads may both do the work. Neither waits for the other.
pub fn once<T>(
    cell: &OnceLock<T>,
    make: impl FnOnce() -> tantivy::Result<T>,
) -> tantivy::Result<&T> {
    match cell.get() {
        Some(known) => Ok(known),
        None => make().map(|made| cell.get_or_init(|| made)),
    }
}
