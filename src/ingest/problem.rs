//! What can be wrong with a transfer: a place, a typed cause, and Vitam's code for it.

use std::collections::HashMap;

use super::package;
use super::policy::Objection;
use crate::model::operation::Place;
use crate::model::{Outcome, UnitKind, UsageVersion};
use crate::seda;
use crate::text::excerpt;

#[derive(Clone, Debug)]
pub struct Problem {
    pub code: &'static str,
    pub place: Place,
    pub cause: Cause,
}

#[derive(Clone, Debug)]
pub enum Cause {
    Package(package::Fault),
    Manifest(seda::Fault),
    Policy(Objection),
    /// Stands for the problems of one code past [`Problems::MOST_OF_A_CODE`].
    More {
        count: u64,
    },
    VersionTooOld,

    ObjectInPlan {
        kind: UnitKind,
    },
    UnknownAlgorithm {
        algorithm: String,
    },
    PhysicalUsageOfBinary,
    BinaryUsageOfPhysical {
        usage: String,
    },
    InvalidUsage {
        text: String,
    },
    NoUri,
    NoPhysicalId,
    FileMissing {
        uri: String,
        counts: FileCounts,
    },
    FileUndeclared {
        counts: FileCounts,
    },

    NoUnits,
    ManagementOfStoredUnit,
    Loop {
        /// The ids of the first units on the way back to it.
        through: Vec<String>,
    },
    TooDeep {
        limit: u64,
    },
    SeveralGroups,
    ObjectOfGroup {
        object: String,
        group: String,
    },
    NotAGroup {
        target: String,
    },
    NotAUnit {
        target: String,
    },
    RepeatedVersion {
        usage: UsageVersion,
    },
    SpaceInLink,
    FutureEvent {
        time: String,
    },
    OrphanGroup,

    MalformedSystemId {
        text: String,
    },
    NothingToAttachTo {
        key: String,
        value: String,
    },
    SeveralToAttachTo {
        key: String,
        value: String,
    },
    EmptyKey,
    InvalidKey {
        key: String,
    },
    KindsClash {
        child: UnitKind,
        parent: UnitKind,
    },
    StoredUnitHasNoGroup,
    StoredUnitGivenAGroup,
    StoredUnitMoved,
    GroupOfOtherAgency {
        agency: String,
    },

    EmptyDigest,
    WrongDigest {
        uri: String,
        /// Its `Filename`, if that says more than its `Uri`.
        name: Option<String>,
        algorithm: &'static str,
        measured: String,
    },
    WrongSize {
        uri: String,
        declared: String,
        measured: u64,
    },
}

impl From<Objection> for Cause {
    fn from(objection: Objection) -> Cause {
        Cause::Policy(objection)
    }
}

/// How the number of distinct `Uri` values compares with the number of files.
pub type FileCounts = std::cmp::Ordering;

macro_rules! package_code {
    ($rest:literal) => {
        concat!("CHECK_DATAOBJECTPACKAGE.", $rest)
    };
}

impl Cause {
    /// Vitam's outcome detail.
    fn code(&self) -> &'static str {
        use Cause::*;
        match self {
            Package(fault) => fault.code(),
            Manifest(fault) => fault.code(),
            Policy(objection) => objection.code(),
            More { .. } => "",
            VersionTooOld => "CHECK_SEDA.UNSUPPORTED_SEDA_VERSION.KO",

            ObjectInPlan { .. } => package_code!("CHECK_NO_OBJECT.KO"),
            UnknownAlgorithm { .. } => {
                package_code!("CHECK_MANIFEST_DATAOBJECT_VERSION.INVALIDE_ALGO.KO")
            }
            PhysicalUsageOfBinary => package_code!(
                "CHECK_MANIFEST_DATAOBJECT_VERSION.BDO_DATAOBJECTIONVERSION_PHYSICALMASTER.KO"
            ),
            BinaryUsageOfPhysical { .. } => package_code!(
                "CHECK_MANIFEST_DATAOBJECT_VERSION.PDO_DATAOBJECTIONVERSION_BINARYMASTER.KO"
            ),
            InvalidUsage { .. } => {
                package_code!("CHECK_MANIFEST_DATAOBJECT_VERSION.INVALID_DATAOBJECTVERSION.KO")
            }
            NoUri | NoPhysicalId => {
                package_code!("CHECK_MANIFEST_DATAOBJECT_VERSION.EMPTY_REQUIRED_FIELD.KO")
            }
            FileMissing { counts, .. } | FileUndeclared { counts } => match counts {
                FileCounts::Greater => {
                    package_code!("CHECK_MANIFEST_OBJECTNUMBER.MANIFEST_SUPERIOR_BDO.KO")
                }
                FileCounts::Less => {
                    package_code!("CHECK_MANIFEST_OBJECTNUMBER.MANIFEST_INFERIOR_BDO.KO")
                }
                FileCounts::Equal => package_code!("CHECK_MANIFEST_OBJECTNUMBER.INVALID_URI.KO"),
            },

            NoUnits | ManagementOfStoredUnit => package_code!("CHECK_MANIFEST.WARNING"),
            Loop { .. } => package_code!("CHECK_MANIFEST.CHECK_MANIFEST_LOOP.KO"),
            TooDeep { .. } => package_code!("CHECK_MANIFEST.LIMIT_EXCEEDED.KO"),
            SeveralGroups => {
                package_code!("CHECK_MANIFEST.ARCHIVEUNIT_REFERENCES_MULTIPLE_OBJECTGROUP.KO")
            }
            ObjectOfGroup { .. } => package_code!("CHECK_MANIFEST.EXISTING_OG_NOT_DECLARED.KO"),
            NotAGroup { .. } | NotAUnit { .. } | RepeatedVersion { .. } => {
                package_code!("CHECK_MANIFEST.KO")
            }
            SpaceInLink | FutureEvent { .. } => {
                package_code!("CHECK_MANIFEST.CHECK_MANIFEST_MALFORMED_DATA.KO")
            }
            OrphanGroup => package_code!("CHECK_CONSISTENCY.CHECK_CONSISTENCY_ORPHAN_OBJECT.KO"),

            MalformedSystemId { .. } => package_code!("CHECK_MANIFEST.INVALID_GUID_ATTACHMENT.KO"),
            NothingToAttachTo { .. } => package_code!("CHECK_MANIFEST.NOT_FOUND_ATTACHMENT.KO"),
            SeveralToAttachTo { .. } => {
                package_code!("CHECK_MANIFEST.TOO_MANY_FOUND_ATTACHMENT.KO")
            }
            EmptyKey => package_code!("CHECK_MANIFEST.EMPTY_KEY_ATTACHMENT.KO"),
            InvalidKey { .. } => package_code!("CHECK_MANIFEST.ERROR_PARSE_ATTACHMENT.KO"),
            KindsClash { .. } | StoredUnitHasNoGroup | StoredUnitGivenAGroup => {
                package_code!("CHECK_MANIFEST.UNAUTHORIZED_ATTACHMENT.KO")
            }
            StoredUnitMoved => {
                package_code!("CHECK_MANIFEST.MODIFY_PARENT_EXISTING_UNIT_UNAUTHORIZED.KO")
            }
            GroupOfOtherAgency { .. } => {
                package_code!("CHECK_MANIFEST.SUBTASK_UNAUTHORIZED_ATTACHMENT_BY_BAD_SP.KO")
            }

            EmptyDigest | WrongDigest { .. } => "CHECK_DIGEST.KO",
            WrongSize { .. } => "CHECK_OBJECT_SIZE.WARNING",
        }
    }
}

/// A unit, a group or an object of the manifest, as a problem points to it.
#[derive(Clone, Debug, Default)]
pub struct Spot {
    /// Its `id` attribute, which means nothing outside this transfer.
    pub id: Box<str>,
    pub line: u32,
}

/// The problems found so far. Each waits here until the logbook reaches its action.
#[derive(Default)]
pub struct Problems {
    listed: Vec<Problem>,
    counts: HashMap<&'static str, u64>,
}

impl Problems {
    pub const MOST_OF_A_CODE: u64 = 1000;

    pub fn add(&mut self, place: Place, cause: Cause) {
        let code = cause.code();
        let count = self.counts.entry(code).or_default();
        *count += 1;
        if *count <= Self::MOST_OF_A_CODE {
            self.listed.push(Problem { code, place, cause });
        }
    }

    pub fn at(&mut self, spot: &Spot, cause: impl Into<Cause>) {
        self.at_line(spot.line, Some(&spot.id), cause);
    }

    pub fn at_line(&mut self, line: u32, id: Option<&str>, cause: impl Into<Cause>) {
        let line = Some(line).filter(|line| *line > 0);
        self.add(Place { line, id: id.map(excerpt), ..Place::default() }, cause.into());
    }

    /// Whether a problem that waits for this action will refuse the transfer.
    pub fn refuses(&self, action: &str) -> bool {
        self.counts
            .keys()
            .any(|code| belongs(code, action) && !Outcome::of_code(code).is_accepted())
    }

    /// Takes the problems whose code starts with this action, in the manifest's order.
    pub fn take(&mut self, action: &str) -> Vec<Problem> {
        let is_of = |code: &str| belongs(code, action);
        let mut taken: Vec<_> = self.listed.extract_if(.., |problem| is_of(problem.code)).collect();
        taken.sort_by_key(|problem| problem.place.line.unwrap_or(u32::MAX));
        let mut counts: Vec<_> = self.counts.extract_if(|code, _| is_of(code)).collect();
        counts.sort_unstable();
        for (code, count) in counts.into_iter().filter(|(_, count)| *count > Self::MOST_OF_A_CODE) {
            let cause = Cause::More { count: count - Self::MOST_OF_A_CODE };
            taken.push(Problem { code, place: Place::default(), cause });
        }
        taken
    }
}

fn belongs(code: &str, action: &str) -> bool {
    code.strip_prefix(action).is_some_and(|rest| rest.starts_with('.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_action_takes_its_own_problems_and_counts_the_excess() {
        let mut problems = Problems::default();
        problems.at_line(1, None, Cause::NoUri);
        (0..1002).for_each(|line| problems.at_line(line, None, Cause::SpaceInLink));

        let taken = problems.take("CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST");
        assert_eq!(taken.len(), 1001);
        assert!(matches!(taken[1000].cause, Cause::More { count: 2 }));
        assert_eq!(problems.take("CHECK_DATAOBJECTPACKAGE").len(), 1);
    }
}
