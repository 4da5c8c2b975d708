//! The accession register.

use crate::consult::accessions::{self, by_agency, by_transfer};
use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::{Call, Lane};
use crate::http::vitam::error::Error;

pub fn summaries(call: &mut Call) -> Result<Answer, Error> {
    call.search_among(Lane::Scan, |view| {
        Ok(by_agency(&by_transfer(view)?).iter().map(|it| it.json(view.tenant)).collect())
    })
}

pub fn details(call: &mut Call) -> Result<Answer, Error> {
    call.search_among(Lane::Scan, |view| {
        Ok(by_transfer(view)?.iter().map(|it| it.json(view.tenant)).collect())
    })
}

pub fn details_of_agency(call: &mut Call) -> Result<Answer, Error> {
    let agency = call.parameter.clone();
    if !call.read(|view| Ok(view.shows_agency(Some(&agency))))? {
        return Err(call.not_found().with_status(401));
    }
    call.search_among(Lane::Scan, |view| {
        let all = by_transfer(view)?;
        let own = all.iter().filter(|it| it.agency.as_ref() == Some(&agency));
        Ok(own.map(|it| it.json(view.tenant)).collect())
    })
}

pub fn symbolic(call: &mut Call) -> Result<Answer, Error> {
    call.search_among(Lane::Scan, accessions::symbolic)
}
