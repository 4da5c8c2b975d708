//! Undoes what a spreadsheet does to dates and booleans, where SEDA expects one.

use std::mem::discriminant;
use std::sync::LazyLock;

use regex::Regex;

use crate::pack::{Fault, Notice};
use crate::seda::Simple;
use crate::text::excerpt;

/// A value that it does not know is left as it is, for the schema to judge.
pub fn read(
    text: String,
    kind: Option<Simple>,
    notices: &mut Vec<Notice>,
) -> Result<String, Fault> {
    let (read, notice) = match kind {
        Some(Simple::Boolean) => {
            let read = match &*text.to_lowercase() {
                "vrai" | "true" | "oui" => "true",
                "faux" | "false" | "non" => "false",
                _ => return Ok(text),
            };
            let notice = || Notice::Boolean { written: text.clone(), read: read.to_owned() };
            (read.to_owned(), (text != read).then(notice))
        }
        Some(kind @ (Simple::Date | Simple::DateTime | Simple::AnyDate)) => {
            let Some((read, is_day_first)) = date(&text, kind)? else { return Ok(text) };
            let notice =
                is_day_first.then(|| Notice::DayFirst { written: text, read: read.clone() });
            (read, notice)
        }
        _ => return Ok(text),
    };
    notices.extend(
        notice.filter(|new| notices.iter().all(|it| discriminant(it) != discriminant(new))),
    );
    Ok(read)
}

/// With whether its day came first.
fn date(text: &str, kind: Simple) -> Result<Option<(String, bool)>, Fault> {
    static DATE: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"^([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})(?:\s+([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?)?$";
        Regex::new(pattern).expect("the pattern is well formed")
    });
    let unclear = || Fault::UnclearDate { text: excerpt(text) };
    // A count of days since 1900 would pass for a year.
    if text.len() > 4 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(unclear());
    }
    let Some(parts) = DATE.captures(text) else { return Ok(None) };
    let part = |index| parts.get(index).map_or("0", |part| part.as_str());
    let (year, day, is_day_first) = match (part(1), part(3)) {
        (year, day) if year.len() == 4 => (year, day, false),
        (day, year) if year.len() == 4 => (year, day, true),
        _ => return Err(unclear()),
    };
    let mut read = format!("{year}-{:0>2}-{day:0>2}", part(2));
    if read.parse::<jiff::civil::Date>().is_err() {
        return Err(unclear());
    }
    let time = format!("T{:0>2}:{:0>2}:{:0>2}", part(4), part(5), part(6));
    // A spreadsheet adds midnight to a day.
    if kind == Simple::DateTime || time != "T00:00:00" {
        read += &time;
    }
    Ok(Some((read, is_day_first)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_day_first_and_never_guessed() {
        let read = |text: &str| read(text.to_owned(), Some(Simple::AnyDate), &mut Vec::new()).ok();
        for (written, expected) in [
            ("1/2/2019", "2019-02-01"),
            ("31.12.2019 00:00", "2019-12-31"),
            ("31-12-2019 9:05:07", "2019-12-31T09:05:07"),
            ("2019/12/31", "2019-12-31"),
            ("2019-12-31 23:59", "2019-12-31T23:59:00"),
            ("2019-12-31T00:00:00Z", "2019-12-31T00:00:00Z"),
            ("2019", "2019"),
        ] {
            assert_eq!(read(written).as_deref(), Some(expected));
        }
        for written in ["31/12/19", "19-12-31", "12/31/2019", "30/02/2019", "43830", "20191231"] {
            assert_eq!(read(written), None, "{written}");
        }
    }
}
