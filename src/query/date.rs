//! SEDA's dates, partial dates and date-times, as the periods that they cover.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};

const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const DAY: i64 = 24 * 60 * MINUTE;
const ORIGIN: Date = date(0, 1, 1);

/// No time zone is further from UTC.
const WIDEST_ZONE: i64 = 14 * 60 * MINUTE;

/// The finest part that a date gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Year,
    Month,
    Day,
    Time,
}

/// The first and last milliseconds of a period as written, counted from [`ORIGIN`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    pub first: i64,
    pub last: i64,
    /// What to take from them to have UTC.
    pub zone: i64,
    pub precision: Precision,
}

impl Period {
    /// Two times are compared as instants. A day stays the day that was written, whatever the
    /// zones: otherwise `2020-01-01T00:30+01:00` would be found in 2019.
    pub fn ends_before(&self, other: &Period) -> bool {
        if self.precision == Precision::Time && other.precision == Precision::Time {
            self.last - self.zone < other.first - other.zone
        } else {
            self.last < other.first
        }
    }
}

impl Precision {
    pub const ALL: [Precision; 4] = [Self::Year, Self::Month, Self::Day, Self::Time];

    /// How long before a period a date of this precision may start, as written, and still meet it.
    pub fn lead(self) -> i64 {
        match self {
            Precision::Year => 366 * DAY,
            Precision::Month => 31 * DAY,
            Precision::Day => DAY,
            Precision::Time => 2 * WIDEST_ZONE + MINUTE,
        }
    }
}

/// The first and last instants that a date covers, in UTC, as texts of one width that compare in
/// time order. `None` if it is not on the calendar or has no year.
pub fn date_span(text: &str) -> Option<(String, String)> {
    let Period { first, last, zone, .. } = period(text)?;
    Some((instant(first - zone), instant(last - zone)))
}

/// The period of a date, for the index and its queries.
pub fn searched_span(text: &str) -> Option<Period> {
    let period = period(text)?;
    // 24:00:00 belongs to the day that it ends, and keeps its instant.
    let back = if text.contains("T24") { period.last - period.first + 1 } else { 0 };
    let (first, last, zone) = (period.first - back, period.last - back, period.zone - back);
    Some(Period { first, last, zone, ..period })
}

/// A time since 1970, counted as a [`Period`] is.
pub fn unix_moment(milliseconds: u64) -> i64 {
    date(1970, 1, 1).duration_since(ORIGIN).as_secs() * SECOND + milliseconds as i64
}

/// Instants outside the years 0 to 9999 are held at those ends, to keep the width.
pub fn instant(milliseconds: i64) -> String {
    let since = SignedDuration::from_millis(milliseconds.max(0));
    format!("{:.3}Z", DateTime::from(ORIGIN).saturating_add(since))
}

fn period(text: &str) -> Option<Period> {
    let (text, zone) = split_zone(text.trim_ascii())?;
    let (day, time) = text.split_once('T').map_or((text, None), |(day, time)| (day, Some(time)));
    let (sign, day) = day.strip_prefix('-').map_or((1, day), |day| (-1, day));
    let mut parts = day.splitn(3, '-');
    let year = sign * digits(parts.next()?, 4)? as i16;
    let mut next = || parts.next().map_or(Some(None), |part| Some(Some(digits(part, 2)? as i8)));
    let (month, day) = (next()?, next()?);
    let start = Date::new(year, month.unwrap_or(1), day.unwrap_or(1)).ok()?;
    let (precision, (offset, length)) = match (month, day, time) {
        (_, Some(_), Some(time)) => (Precision::Time, time_of_day(time)?),
        (_, None, Some(_)) => return None,
        (_, Some(_), None) => (Precision::Day, (0, DAY)),
        (Some(_), None, None) => (Precision::Month, (0, i64::from(start.days_in_month()) * DAY)),
        (None, None, None) => (Precision::Year, (0, i64::from(start.days_in_year()) * DAY)),
    };
    let first = start.duration_since(ORIGIN).as_secs() * SECOND + offset;
    Some(Period { first, last: first + length - 1, zone, precision })
}

fn split_zone(text: &str) -> Option<(&str, i64)> {
    let length = match text.as_bytes() {
        [.., b'Z'] => return Some((&text[..text.len() - 1], 0)),
        [.., b'+' | b'-', _, _, b':', _, _] => 6,
        // After a day alone, these would be the day itself.
        _ if !text.contains('T') => return Some((text, 0)),
        [.., b'+' | b'-', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] => 5,
        [.., b'+' | b'-', b'0'..=b'9', b'0'..=b'9'] => 3,
        _ => return Some((text, 0)),
    };
    let (text, zone) = text.split_at(text.len() - length);
    let minutes = if length == 3 { 0 } else { digits(zone.get(length - 2..)?, 2)? };
    let offset = (digits(zone.get(1..3)?, 2)? * 60 + minutes) * MINUTE;
    let signed = if zone.starts_with('-') { -offset } else { offset };
    (minutes < 60 && offset <= WIDEST_ZONE).then_some((text, signed))
}

/// When it starts in the day, and how long it lasts.
fn time_of_day(text: &str) -> Option<(i64, i64)> {
    if let Some(hours @ ..24) = digits(text, 2) {
        return Some((hours * 60 * MINUTE, 60 * MINUTE));
    }
    let mut parts = text.splitn(3, ':');
    let (hours, minutes) = (digits(parts.next()?, 2)?, digits(parts.next()?, 2)?);
    let (milliseconds, length) = match parts.next().map(|part| (part, part.split_once('.'))) {
        None => (0, MINUTE),
        Some((seconds, None)) => (digits(seconds, 2)? * SECOND, SECOND),
        Some((_, Some((seconds, fraction)))) => {
            if fraction.is_empty() || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
                return None;
            }
            let width = fraction.len().min(3);
            let step = 10i64.pow(3 - width as u32);
            (digits(seconds, 2)? * SECOND + digits(&fraction[..width], width)? * step, step)
        }
    };
    let offset = (hours * 60 + minutes) * MINUTE + milliseconds;
    // XML allows 24:00:00, the midnight that ends the day.
    (minutes < 60 && milliseconds < MINUTE && offset <= DAY).then_some((offset, length))
}

fn digits(text: &str, width: usize) -> Option<i64> {
    let is_number = text.len() == width && text.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| text.bytes().fold(0, |number, digit| number * 10 + i64::from(digit - b'0')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_may_stop_at_its_hour_and_its_zone_be_short() {
        for text in
            ["2016-06-03T15:00:00+0200", "2016-06-03T15:00+02", "2016-06-03T13", "2016-06-03T10-03"]
        {
            assert_eq!(super::date_span(text).unwrap().0, "2016-06-03T13:00:00.000Z", "{text}");
        }
    }

    #[test]
    fn a_date_covers_its_whole_period_in_utc() {
        for (text, first, last) in [
            ("1539", "1539-01-01T00:00:00.000Z", "1539-12-31T23:59:59.999Z"),
            ("2024-02", "2024-02-01T00:00:00.000Z", "2024-02-29T23:59:59.999Z"),
            ("2020-05:00", "2020-01-01T05:00:00.000Z", "2021-01-01T04:59:59.999Z"),
            ("9000-01-01+01:00", "8999-12-31T23:00:00.000Z", "9000-01-01T22:59:59.999Z"),
            ("2023-01-27T10:54:54Z", "2023-01-27T10:54:54.000Z", "2023-01-27T10:54:54.999Z"),
            ("2023-01-27T10:54", "2023-01-27T10:54:00.000Z", "2023-01-27T10:54:59.999Z"),
            ("2023-01-27T01:02:03.45678", "2023-01-27T01:02:03.456Z", "2023-01-27T01:02:03.456Z"),
            ("2023-12-31T24:00:00", "2024-01-01T00:00:00.000Z", "2024-01-01T00:00:00.999Z"),
            ("9999-12-31-14:00", "9999-12-31T14:00:00.000Z", "9999-12-31T23:59:59.999Z"),
            ("-0052", "0000-01-01T00:00:00.000Z", "0000-01-01T00:00:00.000Z"),
        ] {
            assert_eq!(date_span(text), Some((first.to_owned(), last.to_owned())), "{text}");
        }
    }

    #[test]
    fn other_texts_are_no_dates() {
        let texts = "|--05-01|---01|2023-02-29|2023-13|20230101|2023-1-1|2023T10:00|01/02/2023|\
                     2023-01-01T25:00:00|2023-01-01T10:00:00.|2023+15:00|2023+é:00|été";
        for text in texts.split('|') {
            assert_eq!(date_span(text), None, "{text}");
        }
    }
}
