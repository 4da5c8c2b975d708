//! The dates that a unit covers, for people to read.

use super::Unit;

/// `2019`, `2019-01` or `2019-01-07`, without the time and the zone. `None` if there is no year of
/// four digits.
pub fn day_of(date: &str) -> Option<&str> {
    let is_shaped = |text: &str| {
        text.bytes().zip("0000-00-00".bytes()).all(|(byte, shape)| match shape {
            b'0' => byte.is_ascii_digit(),
            _ => byte == shape,
        })
    };
    [10, 7, 4].into_iter().find_map(|length| {
        let (day, rest) = date.split_at_checked(length)?;
        // In `2019-05:00`, what looks like a month is a zone.
        let goes_on = rest.starts_with(|it: char| it == ':' || it.is_ascii_digit());
        (is_shaped(day) && !goes_on).then_some(day)
    })
}

/// The fields that date it: its range, else one date of its own.
pub fn sources(unit: &Unit) -> &'static [&'static str] {
    const CHOICES: [&[&str]; 3] =
        [&["StartDate", "EndDate"], &["CreatedDate"], &["TransactedDate"]];
    let is_there = |name: &&str| unit.field(name).and_then(day_of).is_some();
    CHOICES.into_iter().find(|names| names.iter().any(is_there)).unwrap_or_default()
}

/// Its first day and its last. One date is both.
pub fn range(unit: &Unit) -> Option<[&str; 2]> {
    let mut days = sources(unit).iter().filter_map(|name| day_of(unit.field(name)?));
    let first = days.next()?;
    Some([first, days.next().unwrap_or(first)])
}

#[cfg(test)]
mod tests {
    use super::day_of;

    #[test]
    fn a_day_has_no_time_and_no_zone() {
        for (date, day) in [
            ("2019-01-07T23:30:00-05:00", Some("2019-01-07")),
            ("2019-01-05:00", Some("2019-01")),
            ("2019-05:00", Some("2019")),
            ("2019Z", Some("2019")),
            ("--09-26", None),
            ("-0044-03-15", None),
            ("12345-01-01", None),
            ("été", None),
        ] {
            assert_eq!(day_of(date), day, "{date}");
        }
    }
}
