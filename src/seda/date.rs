//! How XML Schema spells dates and times.

/// Whether a text, with no white space around it, is a valid `xs:dateTime`.
pub fn is_date_time(text: &str) -> bool {
    without_zone(text).split_once('T').is_some_and(|(day, time)| is_day(day) && is_time(time))
}

pub fn is_date(text: &str) -> bool {
    is_day(without_zone(text))
}

/// `2016`, `2016-09`, `--09`, `--09-26` or `---26`.
pub fn is_partial_date(text: &str) -> bool {
    let text = without_zone(text);
    if let Some(day) = text.strip_prefix("---") {
        return is_within(day, 1, 31);
    }
    if let Some(rest) = text.strip_prefix("--") {
        let (month, day) = rest.split_once('-').unwrap_or((rest, "01"));
        return is_day_of_month(day, month, true);
    }
    let is_year = |year| is_leap(year).is_some();
    is_year(text)
        || text
            .rsplit_once('-')
            .is_some_and(|(year, month)| is_year(year) && is_within(month, 1, 12))
}

/// The text without its final `Z` or `+01:00`, if it has a valid one.
pub fn without_zone(text: &str) -> &str {
    if let Some(local) = text.strip_suffix('Z') {
        return local;
    }
    let split = text.split_at_checked(text.len().saturating_sub("+01:00".len()));
    let local = split.filter(|(_, zone)| {
        let offset = zone.strip_prefix(['+', '-']).and_then(|offset| offset.split_once(':'));
        offset.is_some_and(|(hours, minutes)| {
            is_within(hours, 0, 13) && is_within(minutes, 0, 59) || (hours, minutes) == ("14", "00")
        })
    });
    local.map_or(text, |(local, _)| local)
}

fn is_day(text: &str) -> bool {
    let mut parts = text.rsplitn(3, '-');
    let (Some(day), Some(month), Some(year)) = (parts.next(), parts.next(), parts.next()) else {
        return false;
    };
    is_leap(year).is_some_and(|leap| is_day_of_month(day, month, leap))
}

fn is_day_of_month(day: &str, month: &str, leap: bool) -> bool {
    let last = match month {
        "02" => 28 + u8::from(leap),
        "04" | "06" | "09" | "11" => 30,
        _ => 31,
    };
    is_within(month, 1, 12) && is_within(day, 1, last)
}

/// `None` if the text is not a year.
fn is_leap(year: &str) -> Option<bool> {
    let digits = year.strip_prefix('-').unwrap_or(year);
    let well_padded = digits.len() == 4 || digits.len() > 4 && !digits.starts_with('0');
    if !well_padded || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let year = digits.parse::<i64>().ok().filter(|year| *year != 0)?;
    Some(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0))
}

fn is_time(text: &str) -> bool {
    let (clock, fraction) = text.split_once('.').unwrap_or((text, "0"));
    if clock == "24:00:00" {
        return !fraction.is_empty() && fraction.bytes().all(|byte| byte == b'0');
    }
    let mut parts = clock.splitn(3, ':');
    [23, 59, 59].into_iter().all(|most| parts.next().is_some_and(|part| is_within(part, 0, most)))
        && !fraction.is_empty()
        && fraction.bytes().all(|byte| byte.is_ascii_digit())
}

/// Two digits that make a number of this range.
fn is_within(text: &str, least: u8, most: u8) -> bool {
    match *text.as_bytes() {
        [tens @ b'0'..=b'9', units @ b'0'..=b'9'] => {
            (least..=most).contains(&((tens - b'0') * 10 + (units - b'0')))
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_follow_the_calendar() {
        for text in ["2000-02-29", "-0044-03-15", "12345-01-01Z", "2016-09-26-14:00"] {
            assert!(is_date(text), "{text}");
        }
        for text in ["1900-02-29", "0000-01-01", "02016-01-01", "2016-9-26", "2016-09-26+14:01"] {
            assert!(!is_date(text), "{text}");
        }
    }

    #[test]
    fn times_have_seconds_and_end_at_midnight() {
        for time in ["10:54:54", "23:59:59.999+01:00", "24:00:00Z"] {
            assert!(is_date_time(&format!("2016-09-26T{time}")), "{time}");
        }
        for time in ["10:54", "24:00:01", "10:54:60", "10:54:54.", "10:54:54+0100", "éééé"] {
            assert!(!is_date_time(&format!("2016-09-26T{time}")), "{time}");
        }
    }
}
