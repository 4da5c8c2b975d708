//! `$filter`: the order of the hits, and which of them are returned.

use std::cmp::Ordering;

use super::node::Node;
use super::operators::{Dialect, Reader};
use super::{Cause, Counted, Expected, Fault, Field, Key, Type};

/// No page reaches past this many hits.
const LAST_RESULT: u64 = 10_000;

#[derive(Clone, Debug)]
pub struct Window {
    pub offset: u64,
    pub limit: u64,
    /// Ties go by relevance, then to the oldest.
    pub sorts: Vec<Sort>,
}

#[derive(Clone, Debug)]
pub enum Sort {
    Relevance,
    /// By the least of the field's values or tokens, or by the greatest when falling.
    By {
        field: Field,
        is_falling: bool,
    },
}

impl Window {
    pub(super) fn read(filter: Option<Node>, reader: &Reader) -> Result<Window, Fault> {
        let Some(filter) = filter else {
            return Ok(Window { offset: 0, limit: LAST_RESULT, sorts: Vec::new() });
        };
        filter.with_keys(match reader.dialect {
            Dialect::Archive => &["$offset", "$limit", "$orderby", "$track_total_hits"],
            Dialect::Register => &["$offset", "$limit", "$orderby"],
        })?;
        if let Some(flag) = filter.get("$track_total_hits").filter(|it| !it.value.is_boolean()) {
            return Err(flag.not(Expected::Boolean));
        }
        let number = |key| filter.get(key).map(|it| it.count()).transpose();
        let offset = number("$offset")?.unwrap_or(0);
        let limit = number("$limit")?.unwrap_or(LAST_RESULT.saturating_sub(offset));
        if offset.saturating_add(limit) > LAST_RESULT {
            return Err(filter.fault(Cause::PastLastResult { most: LAST_RESULT }));
        }
        let mut sorts = Vec::new();
        let order = filter.get("$orderby").map(|it| it.members(Counted::Sorts)).transpose()?;
        for (name, direction) in order.unwrap_or_default() {
            let field = Field::read(name, &direction, reader.dialect)?;
            let is_falling = match direction.value.as_i64() {
                Some(sign @ (1 | -1)) => sign < 0,
                _ => return Err(direction.not(Expected::Direction)),
            };
            if field.kind == Type::Text {
                if reader.dialect == Dialect::Archive && !field.is_title() {
                    return Err(direction.fault(Cause::SortOnText));
                }
                sorts.extend(reader.is_full_text.then_some(Sort::Relevance));
            }
            sorts.push(Sort::By { field, is_falling });
        }
        Ok(Window { offset, limit, sorts })
    }

    /// How many of the first hits it takes to fill the page.
    pub fn end(&self) -> usize {
        (self.offset + self.limit) as usize
    }
}

/// What has no value comes last, in either direction.
pub fn compare_keys(one: Option<&Key>, other: Option<&Key>, is_falling: bool) -> Ordering {
    match (one, other) {
        (Some(one), Some(other)) if is_falling => other.cmp(one),
        (Some(one), Some(other)) => one.cmp(other),
        _ => one.is_none().cmp(&other.is_none()),
    }
}
