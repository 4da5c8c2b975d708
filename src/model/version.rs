//! The versions of the SEDA standard.

use std::fmt;
use std::str::FromStr;

use super::{Malformed, serde_as_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SedaVersion {
    V2_0,
    V2_1,
    V2_2,
    V2_3,
}

impl SedaVersion {
    pub const ALL: [SedaVersion; 4] = [Self::V2_0, Self::V2_1, Self::V2_2, Self::V2_3];
    pub const LATEST: SedaVersion = Self::V2_3;
    pub const OLDEST_WRITTEN: SedaVersion = Self::V2_1;

    pub fn number(self) -> &'static str {
        ["2.0", "2.1", "2.2", "2.3"][self as usize]
    }

    pub fn namespace(self) -> &'static str {
        [
            "fr:gouv:culture:archivesdefrance:seda:v2.0",
            "fr:gouv:culture:archivesdefrance:seda:v2.1",
            "fr:gouv:culture:archivesdefrance:seda:v2.2",
            "fr:gouv:culture:archivesdefrance:seda:v2.3",
        ][self as usize]
    }
}

impl fmt::Display for SedaVersion {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.number())
    }
}

impl FromStr for SedaVersion {
    type Err = Malformed;

    fn from_str(text: &str) -> Result<Self, Malformed> {
        Self::ALL.into_iter().find(|version| version.number() == text).ok_or(Malformed)
    }
}

serde_as_text!(SedaVersion, "a SEDA version");
