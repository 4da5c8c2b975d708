//! How the referentials differ: their files, their fields and their names in the logbook.

use super::fields::*;
use super::shape::Absent::Now;
use super::shape::Field;
use crate::model::referential::Referential;

pub struct Kind {
    pub file: File,
    /// What an import is logged as. An update has `UPDATE` in place of `IMPORT`.
    pub event: &'static str,
    /// Whether an import replaces it whole. Otherwise it adds.
    pub is_replaced: bool,
    /// For generated identifiers.
    pub prefix: Option<&'static str>,
    /// The field that tells when an entry last changed.
    pub stamp: Option<&'static str>,
    parts: &'static [&'static [Field]],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum File {
    /// With this many columns that the header must have.
    Csv(usize),
    Json,
    Droid,
}

impl Kind {
    pub fn of(referential: Referential) -> Kind {
        use Referential::*;
        let added = |event, prefix, parts| Kind {
            file: File::Json,
            event,
            is_replaced: false,
            prefix: Some(prefix),
            stamp: Some("LastUpdate"),
            parts,
        };
        let replaced = |file, event, stamp, parts| Kind {
            file,
            event,
            is_replaced: true,
            prefix: None,
            stamp,
            parts,
        };
        match referential {
            Agencies => replaced(File::Csv(3), "IMPORT_AGENCIES", None, &[AGENCY]),
            Rules => replaced(File::Csv(6), "STP_IMPORT_RULES", Some("UpdateDate"), &[RULE]),
            Accounts => replaced(File::Json, "ACCOUNT_CREATION", None, &[]),
            Certificates => replaced(File::Json, "STP_IMPORT_CERTIFICATE", Some("LastUpdate"), &[]),
            TrustAnchors => {
                replaced(File::Json, "STP_IMPORT_TRUST_ANCHOR", Some("LastUpdate"), &[])
            }
            Formats | SignatureFiles => replaced(
                File::Droid,
                "STP_REFERENTIAL_FORMAT_IMPORT",
                Some("UpdateDate"),
                &[FORMAT],
            ),
            Ontology => replaced(File::Json, "IMPORT_ONTOLOGY", Some("LastUpdate"), &[FIELD]),
            Griffins => replaced(
                File::Json,
                "STP_IMPORT_GRIFFIN",
                Some("LastUpdate"),
                &[IDENTIFIED, GRIFFIN],
            ),
            PreservationScenarios => replaced(
                File::Json,
                "STP_IMPORT_PRESERVATION_SCENARIO",
                Some("LastUpdate"),
                &[IDENTIFIED, SCENARIO],
            ),
            Profiles => added("STP_IMPORT_PROFILE_JSON", "PR", &[NAMED, DESCRIBED, PROFILE]),
            UnitProfiles => {
                added("IMPORT_ARCHIVEUNITPROFILE", "AUP", &[NAMED, DESCRIBED, UNIT_PROFILE])
            }
            IngestContracts => {
                added("STP_IMPORT_INGEST_CONTRACT", "IC", &[NAMED, DESCRIBED, INGEST])
            }
            AccessContracts => {
                added("STP_IMPORT_ACCESS_CONTRACT", "AC", &[NAMED, DESCRIBED, ACCESS])
            }
            ManagementContracts => {
                added("STP_IMPORT_MANAGEMENT_CONTRACT", "MC", &[NAMED, DESCRIBED, MANAGEMENT])
            }
            Contexts => added("STP_IMPORT_CONTEXT", "CT", &[NAMED, CONTEXT]),
            UnitSchema => Kind { prefix: None, ..added("IMPORT_EXTERNAL_SCHEMA", "", &[PATH]) },
            SecurityProfiles => Kind {
                stamp: None,
                ..added("STP_IMPORT_SECURITY_PROFILE", "SEC_PROFILE", &[SECURITY])
            },
        }
    }

    pub fn fields(&self) -> Vec<Field> {
        self.parts.concat()
    }

    pub fn field(&self, name: &str) -> Option<Field> {
        self.fields().into_iter().find(|field| field.name.eq_ignore_ascii_case(name))
    }

    /// 12 for `IC-000012`.
    pub fn number_in(&self, identifier: &str) -> Option<u64> {
        let digits = identifier.strip_prefix(self.prefix?)?.strip_prefix('-')?;
        digits.parse::<u32>().ok().map(u64::from)
    }

    /// The columns of its CSV. The store sets the dates.
    pub fn columns(&self) -> Vec<&'static str> {
        self.fields().iter().filter(|field| field.absent != Now).map(|field| field.name).collect()
    }
}
