//! The accession register.

use serde_json::Value;

use crate::access::View;
use crate::consult::accessions::{self, by_agency, by_transfer};
use crate::failure::Result;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::{Call, Lane};
use crate::http::vitam::error::Error;

pub fn summaries(call: &mut Call) -> Result<Answer, Error> {
    search(call, Lane::Scan, |view| {
        Ok(by_agency(&by_transfer(view)?).iter().map(|it| it.json(view.tenant)).collect())
    })
}

pub fn details(call: &mut Call) -> Result<Answer, Error> {
    search(call, Lane::Scan, |view| {
        Ok(by_transfer(view)?.iter().map(|it| it.json(view.tenant)).collect())
    })
}

pub fn details_of_agency(call: &mut Call) -> Result<Answer, Error> {
    let agency = call.parameter.clone();
    if !call.read(|view| Ok(view.shows_agency(Some(&agency))))? {
        return Err(call.not_found().with_status(401));
    }
    search(call, Lane::Scan, |view| {
        let all = by_transfer(view)?;
        let own = all.iter().filter(|it| it.agency.as_ref() == Some(&agency));
        Ok(own.map(|it| it.json(view.tenant)).collect())
    })
}

pub fn symbolic(call: &mut Call) -> Result<Answer, Error> {
    search(call, Lane::Scan, accessions::symbolic)
}

/// For any list that is small enough to be searched in memory.
pub fn search(
    call: &mut Call,
    lane: Lane,
    rows: impl Fn(&View) -> Result<Vec<Value>>,
) -> Result<Answer, Error> {
    let (single, query) = call.single()?;
    call.read_in(lane, |view| {
        Ok(Answer::page(&single.page(rows(view)?.into_iter().map(Ok))?, &query))
    })
}
