//! `$facets`: counts over all the hits.

use std::collections::{BTreeMap, HashSet};
use std::ops::Bound;

use serde_json::{Value, json};

use super::date_format::DateFormat;
use super::memory::objects_alone;
use super::node::Node;
use super::operators::Reader;
use super::{Cause, Check, Counted, Expected, Fault, Field, Key, OBJECTS, Type};
use crate::query::Query;

#[derive(Clone, Debug)]
pub struct Facet {
    name: String,
    pub buckets: Buckets,
    /// The objects of each group, instead of the groups.
    pub counts_objects: bool,
}

#[derive(Clone, Debug)]
pub enum Buckets {
    /// The commonest values.
    Terms { field: Field, size: usize },
    /// One for each filter or range of dates.
    Named(Vec<(String, Query)>),
}

impl Facet {
    pub(super) fn read_all(list: &Node, reader: &mut Reader) -> Result<Vec<Facet>, Fault> {
        let (mut facets, mut names) = (Vec::new(), HashSet::new());
        for item in list.items(Counted::Facets)? {
            let (kind, body) =
                item.choice(&["$terms", "$date_range", "$filters"], Some("$name"))?;
            let name = new_name(&item, &mut names)?;
            let buckets = match kind {
                "$terms" => terms(&body, reader)?,
                "$date_range" => date_ranges(&body, reader)?,
                _ => filters(&body, reader)?,
            };
            let nested = body.get("$subobject");
            if let Some(other) = nested.as_ref().filter(|path| path.value != OBJECTS) {
                return Err(other.fault(Cause::NotNested));
            }
            facets.push(Facet { name, buckets, counts_objects: nested.is_some() });
        }
        Ok(facets)
    }

    pub fn fields(&self) -> Vec<&Field> {
        match &self.buckets {
            Buckets::Terms { field, .. } => vec![field],
            Buckets::Named(all) => all.iter().flat_map(|(_, it)| it.checked_fields()).collect(),
        }
    }

    /// Adds a document to the counts, whose keys are values, or the names of buckets.
    pub fn count(&self, document: Value, counts: &mut BTreeMap<Key, u64>) {
        for item in if self.counts_objects { objects_alone(&document) } else { vec![document] } {
            let keys = match &self.buckets {
                Buckets::Terms { field, .. } => field.keys_in(&item),
                Buckets::Named(all) => {
                    let holding = all.iter().filter(|(_, query)| query.holds_for(&item));
                    holding.map(|(name, _)| Key::Text(name.clone())).collect()
                }
            };
            keys.into_iter().for_each(|key| *counts.entry(key).or_default() += 1);
        }
    }

    /// Its member of `$facetResults`.
    pub fn result(&self, counts: &BTreeMap<Key, u64>) -> Value {
        let bucket = |value: &str, count: u64| json!({"value": value, "count": count});
        let buckets: Vec<Value> = match &self.buckets {
            Buckets::Terms { field, size } => {
                let mut all = Vec::from_iter(counts);
                all.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
                let commonest = all.into_iter().take(*size);
                commonest.map(|(key, count)| bucket(&key.label(field.kind), *count)).collect()
            }
            Buckets::Named(all) => {
                let count = |name: &String| counts.get(&Key::Text(name.clone())).copied();
                all.iter().map(|(name, _)| bucket(name, count(name).unwrap_or(0))).collect()
            }
        };
        json!({"name": self.name, "buckets": buckets})
    }
}

fn new_name(owner: &Node, taken: &mut HashSet<String>) -> Result<String, Fault> {
    let name = owner.required("$name")?;
    let text = name.text()?.to_owned();
    if taken.insert(text.clone()) { Ok(text) } else { Err(name.fault(Cause::RepeatedName)) }
}

fn field_of(body: &Node, reader: &Reader) -> Result<Field, Fault> {
    let name = body.required("$field")?;
    Field::read(name.text()?, &name, reader.dialect)
}

fn terms(body: &Node, reader: &Reader) -> Result<Buckets, Fault> {
    let field = field_of(&body.with_keys(&["$field", "$size", "$order", "$subobject"])?, reader)?;
    if field.kind == Type::Text {
        return Err(body.required("$field")?.fault(Cause::FacetOnText));
    }
    // Vitam asks for it, and makes nothing of it.
    let order = body.required("$order")?;
    if order.value != "ASC" && order.value != "DESC" {
        return Err(order.not(Expected::FacetOrder));
    }
    let size = body.required("$size")?;
    let positive = size.value.as_u64().filter(|size| *size > 0);
    let size = positive.ok_or_else(|| size.not(Expected::PositiveCount))?;
    Ok(Buckets::Terms { field, size: size.try_into().unwrap_or(usize::MAX) })
}

fn date_ranges(body: &Node, reader: &mut Reader) -> Result<Buckets, Fault> {
    let field =
        field_of(&body.with_keys(&["$field", "$format", "$ranges", "$subobject"])?, reader)?;
    if field.kind != Type::Date {
        return Err(body.required("$field")?.fault(Cause::FacetNotOnDates));
    }
    let format = DateFormat::read(&body.required("$format")?)?;
    let mut ranges = BTreeMap::new();
    for range in body.required("$ranges")?.some_items(Counted::Scans)? {
        range.with_keys(&["$from", "$to"])?;
        let bounds = ["$from", "$to"].map(|key| range.get(key));
        if bounds.iter().all(Option::is_none) {
            return Err(range.fault(Cause::MissingKey { key: "$from" }));
        }
        let [from, to] = bounds.each_ref().map(|it| it.as_ref().map(|it| format.moment(it)));
        let (from, to) = (from.transpose()?, to.transpose()?);
        let [start, end] = bounds.map(|it| it.map_or(Ok("*".to_owned()), |it| it.scalar()));
        let [low, high] = [from, to].map(|it| it.map(|moment| Key::Number(moment as f64)));
        let check = Check::Within(
            low.map_or(Bound::Unbounded, Bound::Included),
            high.map_or(Bound::Unbounded, Bound::Excluded),
        );
        let bucket = (format!("{}-{}", start?, end?), reader.leaf(&field, check, &range)?);
        ranges.insert((from, to.unwrap_or(i64::MAX)), bucket);
    }
    Ok(Buckets::Named(ranges.into_values().collect()))
}

fn filters(body: &Node, reader: &mut Reader) -> Result<Buckets, Fault> {
    let list = body.with_keys(&["$query_filters"])?.required("$query_filters")?;
    let (mut buckets, mut names) = (Vec::new(), HashSet::new());
    for filter in list.some_items(Counted::Scans)? {
        let name = new_name(&filter.with_keys(&["$name", "$query"])?, &mut names)?;
        buckets.push((name, reader.operator(&filter.required("$query")?, None)?));
    }
    Ok(Buckets::Named(buckets))
}
