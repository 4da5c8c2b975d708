//! How often the server does a chore: `30m`, `6h`, `1d`.

use std::fmt;
use std::str::FromStr;

use super::Malformed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    pub seconds: u64,
}

const UNITS: [(char, u64); 4] = [('d', 86_400), ('h', 3600), ('m', 60), ('s', 1)];
const LONGEST: u64 = 3660 * 86_400;

impl Period {
    /// In its largest unit, rounded down.
    pub fn roughly(seconds: u64) -> Period {
        let unit =
            UNITS.into_iter().map(|(_, size)| size).find(|size| seconds >= *size).unwrap_or(1);
        Period { seconds: seconds / unit * unit }
    }
}

impl FromStr for Period {
    type Err = Malformed;

    fn from_str(text: &str) -> Result<Period, Malformed> {
        let read = |(sign, size): (char, u64)| {
            text.strip_suffix(sign)?.trim_end().parse::<u64>().ok()?.checked_mul(size)
        };
        let seconds = UNITS.into_iter().find_map(read).filter(|it| (1..=LONGEST).contains(it));
        seconds.map(|seconds| Period { seconds }).ok_or(Malformed)
    }
}

impl fmt::Display for Period {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let fits =
            |(_, size): &(char, u64)| self.seconds >= *size && self.seconds.is_multiple_of(*size);
        let (sign, size) = UNITS.into_iter().find(fits).unwrap_or(('s', 1));
        write!(out, "{}{sign}", self.seconds / size)
    }
}

#[cfg(test)]
mod tests {
    use super::Period;

    #[test]
    fn a_period_needs_its_unit() {
        let read = |text: &str| text.parse::<Period>().map(|it| it.to_string()).ok();
        assert_eq!([read("120m"), read("90 m")], [Some("2h".into()), Some("90m".into())]);
        assert!(["", "5", "0h", "-1d", "1.5h", "1y", "99999d"].iter().all(|it| read(it).is_none()));
    }
}
