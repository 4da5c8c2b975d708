//! Searches and reads of units and of object groups.

use std::io::{BufWriter, Write};

use serde_json::Value;

use crate::access::object_with;
use crate::consult::group::group_fields;
use crate::consult::search::{self, Found, Results};
use crate::consult::unit::unit_fields;
use crate::failure::AtPath;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::{Call, Lane};
use crate::http::vitam::download::Label;
use crate::http::vitam::error::Error;
use crate::http::vitam::route::BYTES;
use crate::query::dsl::Multi;
use crate::refusal::Refusal;

pub fn search(call: &mut Call, results: Results) -> Result<Answer, Error> {
    let query = call.json()?;
    let multi = Multi::parse(&query)?;
    call.read(|view| Ok(Answer::page(&search::page(view, &multi, results)?, &query)))
}

/// The lines go to a file first, since a header gives their length.
pub fn stream(call: &mut Call, results: Results) -> Result<Answer, Error> {
    const USUAL_THRESHOLD: u64 = 1_000_000;
    let multi = Multi::parse_stream(&call.json()?)?;
    let most = multi.selection.threshold.unwrap_or(USUAL_THRESHOLD);
    let (file, count, length) = call.read_in(Lane::Long, |view| {
        let found = Found::new(view, &multi, results)?;
        if found.count() > most {
            return Err(Refusal::OverThreshold { units: found.count(), most }.into());
        }
        let (place, file) = (view.store.root(), view.store.scratch_file()?);
        let mut out = BufWriter::new(&file);
        for result in found.stream()? {
            writeln!(out, "{}", result?).writing(place)?;
        }
        out.flush().writing(place)?;
        drop(out);
        let length = file.metadata().reading(place)?.len();
        Ok((file, found.count(), length))
    })?;
    let (name, counter) = match results {
        Results::Groups => ("objects.jsonl", "X-Objects-Count"),
        _ => ("units.jsonl", "X-Units-Count"),
    };
    let version = call.scope.operation_id().to_string();
    let answer = call.send_file(file, &version, Label { name, media: BYTES })?;
    Ok(answer.with(counter, count).with("X-Content-Length", length))
}

pub fn unit(call: &mut Call) -> Result<Answer, Error> {
    let (by_id, id) = (call.by_id()?, call.id().ok_or_else(|| call.not_found())?);
    let fields = call.read(|view| {
        Ok(view
            .find_unit(id)?
            .map(|unit| unit_fields(view, &unit, &by_id.projection))
            .transpose()?)
    })?;
    Ok(Answer::list(200, &[by_id.project(fields.ok_or_else(|| call.not_found())?.into())]))
}

pub fn group_of_unit(call: &mut Call) -> Result<Answer, Error> {
    let (by_id, id) = (call.by_id()?, call.id().ok_or_else(|| call.not_found())?);
    let fields = call.read(|view| {
        let Some(unit) = view.find_unit(id)? else { return Ok(None) };
        let group = view.group_of(&unit)?.ok_or(Refusal::NoObjects { unit: id })?;
        Ok(Some(group_fields(view, &group, &by_id.projection)?))
    })?;
    Ok(Answer::list(200, &[by_id.project(fields.ok_or_else(|| call.not_found())?.into())]))
}

pub fn named_units(call: &mut Call) -> Result<Answer, Error> {
    let by_id = call.by_id()?;
    call.read(|view| {
        let mut results = Vec::new();
        for unit in view.holders_of(&call.parameter)? {
            if unit.persistent_identifiers().any(|own| own == call.parameter) {
                results.push(by_id.project(unit_fields(view, &unit, &by_id.projection)?.into()));
            }
        }
        if results.is_empty() {
            view.expect_not_gone(&call.parameter)?;
        }
        Ok(Answer::list(200, &results))
    })
}

/// A bare array, as Vitam gives.
pub fn named_groups(call: &mut Call) -> Result<Answer, Error> {
    let by_id = call.by_id()?;
    call.read(|view| {
        let mut units = view.holders_of(&call.parameter)?;
        units.sort_by_key(|unit| unit.group);
        units.dedup_by_key(|unit| unit.group);
        let mut results: Vec<Value> = Vec::new();
        for unit in units {
            if let Some(group) =
                view.group_of(&unit)?.filter(|it| object_with(it, &call.parameter).is_some())
            {
                results.push(by_id.project(group_fields(view, &group, &by_id.projection)?.into()));
            }
        }
        if results.is_empty() {
            view.expect_not_gone(&call.parameter)?;
        }
        Ok(Answer::json(200, &results))
    })
}
