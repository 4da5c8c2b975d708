//! A segment in the making. It is all in memory until it is written.

use tantivy::directory::TerminatingWrite;
use tantivy::fastfield::FastFieldsWriter;
use tantivy::fieldnorm::FieldNormsSerializer;
use tantivy::index::{Segment, SegmentComponent};
use tantivy::postings::InvertedIndexSerializer;
use tantivy::schema::Schema;
use tantivy::store::{Compressor, StoreWriter};

use super::Entry;
use super::schema::{self, Numbers};
use super::terms::Terms;

pub struct Draft {
    terms: Terms,
    numbers: FastFieldsWriter,
    /// When each document was added.
    stamps: Vec<u64>,
}

impl Draft {
    pub fn new(schema: &Schema) -> tantivy::Result<Draft> {
        let numbers =
            FastFieldsWriter::from_schema_and_tokenizer_manager(schema, Default::default())?;
        Ok(Draft { terms: Terms::default(), numbers, stamps: Vec::new() })
    }

    pub fn add(
        &mut self,
        entry: &Entry,
        previous: Option<&Entry>,
        stamp: u64,
    ) -> tantivy::Result<()> {
        schema::add_terms(entry, previous, &mut self.terms);
        self.terms.end_document();
        self.stamps.push(stamp);
        self.numbers.add_document(&Numbers::of(entry.unit))
    }

    pub fn memory(&self) -> usize {
        self.terms.memory() + 48 * self.stamps.len()
    }

    /// Writes all the files of a segment, and returns the stamps.
    pub fn write(mut self, segment: &Segment) -> tantivy::Result<Vec<u64>> {
        let mut postings = InvertedIndexSerializer::open(segment)?;
        self.terms.write(&mut postings)?;
        postings.close()?;

        let mut numbers = segment.open_write(SegmentComponent::FastFields)?;
        self.numbers.serialize(&mut numbers, None)?;
        numbers.terminate()?;

        // Neither holds anything, but a segment must have them.
        FieldNormsSerializer::from_write(segment.open_write(SegmentComponent::FieldNorms)?)?
            .close()?;
        let file = segment.open_write(SegmentComponent::Store)?;
        let block = segment.index().settings().docstore_blocksize;
        let (mut store, schema) =
            (StoreWriter::new(file, Compressor::None, block, false)?, segment.schema());
        self.stamps.iter().try_for_each(|_| store.store(&Numbers::default(), &schema))?;
        store.close()?;
        Ok(self.stamps)
    }
}
