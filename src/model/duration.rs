//! How long a management rule runs.

use std::fmt;

use jiff::Span;
use jiff::civil::Date;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duration {
    Unlimited,
    Of(u32, Measure),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Year,
    Month,
    Day,
}

impl Measure {
    pub fn read(text: &str) -> Option<Measure> {
        let all = [Measure::Year, Measure::Month, Measure::Day];
        all.into_iter().find(|measure| measure.name().eq_ignore_ascii_case(text))
    }

    pub fn name(self) -> &'static str {
        ["Year", "Month", "Day"][self as usize]
    }
}

impl Duration {
    pub const LONGEST: Duration = Duration::Of(999, Measure::Year);

    /// From a rule's `RuleDuration` and `RuleMeasurement`.
    pub fn read(amount: &str, measure: &str) -> Option<Duration> {
        if amount.eq_ignore_ascii_case("unlimited") {
            return Some(Duration::Unlimited);
        }
        let digits =
            Some(amount).filter(|it| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit()));
        Some(Duration::Of(digits?.parse().unwrap_or(u32::MAX), Measure::read(measure)?))
    }

    /// For comparing only: Vitam counts 30 days to a month here.
    pub fn rough_days(self) -> u64 {
        match self {
            Duration::Unlimited => u64::MAX,
            Duration::Of(amount, measure) => u64::from(amount) * [360, 30, 1][measure as usize],
        }
    }

    /// One calendar step, with the day cut back to its month's last. `None` past the year 9999.
    pub fn after(self, start: Date) -> Option<Date> {
        let span = match self {
            Duration::Unlimited => return None,
            Duration::Of(amount, Measure::Year) => Span::new().try_years(amount),
            Duration::Of(amount, Measure::Month) => Span::new().try_months(amount),
            Duration::Of(amount, Measure::Day) => Span::new().try_days(amount),
        };
        start.checked_add(span.ok()?).ok()
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Duration::Unlimited => f.write_str("unlimited Year"),
            Duration::Of(amount, measure) => write!(f, "{amount} {}", measure.name()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn years_and_months_are_one_calendar_step() {
        for (start, amount, measure, end) in [
            ("2000-02-29", "1", "Year", "2001-02-28"),
            ("2000-02-29", "4", "YEAR", "2004-02-29"),
            ("2001-01-31", "1", "month", "2001-02-28"),
            ("2001-01-31", "2", "Month", "2001-03-31"),
            ("2001-12-31", "0", "Day", "2001-12-31"),
            ("2000-01-01", "366", "Day", "2001-01-01"),
        ] {
            let found = Duration::read(amount, measure).unwrap().after(start.parse().unwrap());
            assert_eq!(found.unwrap().to_string(), end);
        }
    }

    #[test]
    fn only_whole_numbers_and_unlimited_are_durations() {
        assert_eq!(Duration::read("UNLIMITED", ""), Some(Duration::Unlimited));
        for (amount, measure) in [("-1", "Year"), ("1.5", "Year"), ("", "Year"), ("5", "Week")] {
            assert_eq!(Duration::read(amount, measure), None);
        }
    }
}
