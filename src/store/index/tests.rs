//! The index through its public calls, with queries as people type them.

mod queries;
mod upkeep;

use std::path::Path;

use serde_json::{Value, json};

use super::{Entry, Index, IndexWriter};
use crate::model::id::Series;
use crate::model::{Id, SedaVersion, Tenant, Unit, UnitKind};
use crate::query::Query;

const TENANT: Tenant = Tenant(0);

fn operation() -> Id {
    Id::operation(1_700_000_000_000, [0xf7; 10])
}

fn id(number: u32) -> Id {
    operation().numbered(Series::Unit, number)
}

/// `xml` is an `ArchiveUnit` in JsonML.
fn unit(number: u32, xml: Value) -> Unit {
    Unit {
        id: id(number),
        version: 0,
        ingest: operation(),
        kind: UnitKind::Archive,
        seda: SedaVersion::V2_3,
        agency: Some("MAIRIE".to_owned()),
        parents: Vec::new(),
        group: None,
        updates: Vec::new(),
        binding: Vec::new(),
        xml: serde_json::from_value(xml).unwrap(),
        unknown: Default::default(),
    }
}

fn titled(number: u32, title: &str) -> Unit {
    unit(number, json!(["ArchiveUnit", ["Content", ["Title", title]]]))
}

fn entry(unit: &Unit) -> Entry<'_> {
    static NO_RULES: crate::rules::InForce = crate::rules::InForce(Vec::new());
    Entry {
        tenant: TENANT,
        unit,
        ancestors: &unit.parents,
        agencies: &[],
        group: None,
        rules: &NO_RULES,
    }
}

fn commit(folder: &Path, units: &[Unit]) {
    let writer = IndexWriter::open(folder).unwrap();
    units.iter().for_each(|unit| writer.add(&entry(unit)).unwrap());
    writer.commit("mark").unwrap();
}

fn open(folder: &Path) -> Index {
    Index::open(folder).unwrap().unwrap()
}

/// The numbers of the hits, in order.
fn hits(index: &Index, query: &Query) -> Vec<u32> {
    let ids = index.search(TENANT, query, None).unwrap();
    assert_eq!(index.count(TENANT, query).unwrap(), ids.len() as u64);
    let numbers: Vec<u32> =
        ids.iter().map(|id| u32::from_be_bytes(*id.0.last_chunk().unwrap())).collect();
    assert!(numbers.iter().map(|&number| id(number)).eq(ids));
    numbers
}

fn search(index: &Index, text: &str) -> Vec<u32> {
    hits(index, &Query::parse(text).unwrap())
}
