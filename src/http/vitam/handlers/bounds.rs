//! The ends of a period, as requests write them.

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use crate::http::vitam::error::Fault;
use crate::text::excerpt;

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
