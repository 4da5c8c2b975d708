//! What a copy of a document is for, and which version of it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Malformed, serde_as_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Usage {
    BinaryMaster,
    Dissemination,
    Thumbnail,
    TextContent,
    PhysicalMaster,
}

impl Usage {
    pub const ALL: [Usage; 5] = [
        Self::BinaryMaster,
        Self::Dissemination,
        Self::Thumbnail,
        Self::TextContent,
        Self::PhysicalMaster,
    ];

    pub fn name(self) -> &'static str {
        ["BinaryMaster", "Dissemination", "Thumbnail", "TextContent", "PhysicalMaster"]
            [self as usize]
    }

    pub fn suits_binary(self) -> bool {
        self != Self::PhysicalMaster
    }

    pub fn suits_physical(self) -> bool {
        matches!(self, Self::PhysicalMaster | Self::Dissemination)
    }
}

impl FromStr for Usage {
    type Err = Malformed;

    fn from_str(text: &str) -> Result<Self, Malformed> {
        Self::ALL.into_iter().find(|usage| usage.name() == text).ok_or(Malformed)
    }
}

/// `BinaryMaster_2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UsageVersion {
    pub usage: Usage,
    pub version: u32,
}

/// `USAGE` or `USAGE_N`, as a manifest or a person writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UsageChoice {
    pub usage: Usage,
    pub version: Option<u32>,
}

impl FromStr for UsageChoice {
    type Err = Malformed;

    fn from_str(text: &str) -> Result<Self, Malformed> {
        let (usage, version) = match text.split_once('_') {
            Some((usage, digits)) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                (usage, Some(digits.parse().map_err(|_| Malformed)?))
            }
            Some(_) => return Err(Malformed),
            None => (text, None),
        };
        Ok(UsageChoice { usage: usage.parse()?, version })
    }
}

impl fmt::Display for UsageChoice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.usage.name())?;
        self.version.map_or(Ok(()), |version| write!(f, "_{version}"))
    }
}

impl FromStr for UsageVersion {
    type Err = Malformed;

    /// A usage alone means its version 1.
    fn from_str(text: &str) -> Result<Self, Malformed> {
        let UsageChoice { usage, version } = text.parse()?;
        Ok(UsageVersion { usage, version: version.unwrap_or(1) })
    }
}

impl fmt::Display for UsageVersion {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}_{}", self.usage.name(), self.version)
    }
}

serde_as_text!(UsageVersion, "a usage and its version");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_whole_numbers_from_zero() {
        let read = |text: &str| text.parse::<UsageVersion>().map(|usage| usage.to_string());
        assert_eq!(read("Thumbnail").unwrap(), "Thumbnail_1");
        assert_eq!(read("BinaryMaster_0").unwrap(), "BinaryMaster_0");
        for text in ["", "Master_1", "Thumbnail_", "Thumbnail_-1", "Thumbnail_+1", "Thumbnail_1_2"]
        {
            assert_eq!(read(text), Err(Malformed), "{text}");
        }
    }
}
