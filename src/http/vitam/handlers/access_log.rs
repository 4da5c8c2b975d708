//! The access log, as a ZIP with one file of JSON Lines a day.

use std::io::{self, BufWriter, Write};

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use serde::Deserialize;
use serde_json::json;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::failure::AtPath;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::{Call, Lane};
use crate::http::vitam::download::Label;
use crate::http::vitam::error::{Error, Fault};
use crate::http::vitam::route::BYTES;
use crate::text::excerpt;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase", deny_unknown_fields)]
struct Period {
    start_date: Option<String>,
    end_date: Option<String>,
}

pub fn download(call: &mut Call) -> Result<Answer, Error> {
    let period: Period = body::shaped(&call.json_or(json!({}))?)?;
    let from = instant("StartDate", period.start_date.as_deref(), false)?;
    let to = instant("EndDate", period.end_date.as_deref(), true)?;
    let file = call.read_in(Lane::Long, |view| {
        let (place, file) = (view.store.root(), view.store.scratch_file()?);
        let (mut zip, mut day) = (ZipWriter::new(BufWriter::new(&file)), String::new());
        view.each_access(|line| {
            let time = format!("{}Z", line.event_date_time);
            if from.as_ref().is_some_and(|it| time < *it)
                || to.as_ref().is_some_and(|it| time > *it)
            {
                return Ok(());
            }
            // A clock that was put back must not start a day's file twice.
            if let Some(later) = time.get(..10).filter(|it| **it > *day) {
                day = later.to_owned();
                let options = SimpleFileOptions::default().large_file(true);
                let name = format!("{}_{day}.log", view.tenant);
                zip.start_file(name, options).map_err(io::Error::from).writing(place)?;
            }
            zip.write_all(format!("{}\n", json!(line)).as_bytes()).writing(place)
        })?;
        zip.finish().map_err(io::Error::from).and_then(|mut out| out.flush()).writing(place)?;
        Ok(file)
    })?;
    let version = call.scope.operation_id().to_string();
    call.send_file(file, &version, Label { name: "access-log.zip", media: BYTES })
}

/// A bound, spelt as the clock spells times. A day alone that ends a period is included whole.
pub fn instant(
    name: &'static str,
    text: Option<&str>,
    is_end: bool,
) -> Result<Option<String>, Fault> {
    let Some(text) = text else { return Ok(None) };
    let day = Date::strptime("%Y-%m-%d", text).or_else(|_| Date::strptime("%d/%m/%Y", text)).ok();
    let of_day = day.map(|day| if is_end { day.at(23, 59, 59, 999_000_000) } else { day.into() });
    let zoned = || text.parse().ok().map(|time| Offset::UTC.to_datetime(time));
    let time = of_day.or_else(zoned).or_else(|| text.parse::<DateTime>().ok());
    Ok(Some(format!("{:.3}Z", time.ok_or_else(|| Fault::NotADate { name, value: excerpt(text) })?)))
}

#[cfg(test)]
mod tests {
    use super::instant;

    #[test]
    fn bounds_are_read_in_utc() {
        let cases = [
            ("2026-01-31", false, "2026-01-31T00:00:00.000Z"),
            ("31/01/2026", true, "2026-01-31T23:59:59.999Z"),
            ("2026-01-31T09:30:00", true, "2026-01-31T09:30:00.000Z"),
            ("2026-01-31T00:30:00.5+01:00", false, "2026-01-30T23:30:00.500Z"),
        ];
        for (text, is_end, expected) in cases {
            assert_eq!(instant("", Some(text), is_end), Ok(Some(expected.to_owned())));
        }
        assert!(instant("", Some("2026-02-30"), false).is_err());
    }
}
