//! What Vitam's clients look for in the logbook of an import: its events, and the keys of its
//! `evDetData`.

use serde_json::{Map, Value, json};

use super::fault::{Expected, Fault};
use super::kind::Kind;
use super::revision::{Located, Revision};
use crate::failure::Result;
use crate::model::Outcome;
use crate::model::operation::Event;
use crate::model::referential::{Effect, Referential};
use crate::runtime::clock;
use crate::saved::Cause;
use crate::wording::{Lang, Worded};

/// The faults of a refusal, under the headings that Vitam gives them.
pub fn refusal_data(of: Referential, faults: &[Located]) -> Value {
    const ENOUGH: usize = 20;
    let mut data = Map::new();
    for Located { identifier, fault, .. } in faults.iter().take(ENOUGH) {
        let cause = fault.words(Lang::English).cause;
        let line = identifier.as_ref().map_or(cause.clone(), |name| format!("{name}: {cause}"));
        for (key, text) in heading(of, fault).into_iter().chain([(check_key(of), line)]) {
            let all = data
                .get(key)
                .and_then(Value::as_str)
                .map_or(text.clone(), |it| format!("{it}; {text}"));
            data.insert(key.to_owned(), all.into());
        }
    }
    data.into()
}

fn check_key(of: Referential) -> &'static str {
    use Referential::*;
    match of {
        Agencies => "agencyCheck",
        Ontology => "ontologyCheck",
        Profiles => "profileCheck",
        UnitProfiles => "archiveUnitProfileCheck",
        IngestContracts => "ingestContractCheck",
        AccessContracts => "accessContractCheck",
        ManagementContracts => "managementContractCheck",
        Contexts => "contextCheck",
        SecurityProfiles => "securityProfileCheck",
        _ => "referentialCheck",
    }
}

fn heading(of: Referential, fault: &Fault) -> Option<(&'static str, String)> {
    Some(match fault {
        Fault::Missing { field } => ("Mandatory Fields", field.clone()),
        // Vitam counts a date that it cannot read as missing, and names it in lower case.
        Fault::Invalid { field, expected: Expected::Date, .. } => {
            ("Mandatory Fields", field.to_lowercase())
        }
        Fault::Repeated { identifier } | Fault::Exists { identifier } => {
            ("Duplicate Field", identifier.clone())
        }
        Fault::NotFound { of: Referential::Agencies, identifier, .. } => {
            ("Agency not found", identifier.clone())
        }
        Fault::File(_) if of == Referential::Agencies => {
            ("Columns", Kind::of(of).columns()[..3].join("/"))
        }
        _ => return None,
    })
}

/// Vitam gives one code to all that keeps it from reading a header.
fn stops_vitams_reader(fault: &Fault) -> bool {
    let Fault::File(fault) = fault else { return false };
    matches!(
        fault.cause,
        Cause::NotUtf8 | Cause::UnnamedColumn { .. } | Cause::RepeatedColumn { .. }
    )
}

pub fn events(revision: &Revision, outcome: Outcome) -> Result<Vec<Event>> {
    let event = |name, outcome| Event::new(name, outcome, clock::now());
    Ok(match revision.of {
        Referential::Rules if outcome.is_accepted() => {
            vec![event("CHECK_RULES", outcome), event("COMMIT_RULES", Outcome::Ok)]
        }
        Referential::Rules => {
            let detail = match revision.faults.first().map(|it| &it.fault) {
                _ if revision.faults.iter().any(|it| stops_vitams_reader(&it.fault)) => {
                    ".INVALID_CSV_ENCODING_NOT_UTF_EIGHT"
                }
                Some(Fault::BelowMinimum { .. }) => ".MAX_DURATION_EXCEEDS",
                Some(Fault::InUse { .. } | Fault::RuleMoved { .. } | Fault::HoldChangesNature) => {
                    ""
                }
                _ => ".INVALID_CSV",
            };
            vec![Event { code: format!("CHECK_RULES{detail}.KO"), ..event("CHECK_RULES", outcome) }]
        }
        Referential::Agencies if outcome.is_accepted() => {
            let changed = revision.differences.iter().filter(|it| it.change == Effect::Changed);
            let changed: Vec<_> = changed.map(|it| &it.identifier).collect();
            if changed.is_empty() {
                return Ok(Vec::new());
            }
            let contracts = revision.view.imported(Referential::AccessContracts)?;
            let named = contracts.iter().flat_map(|it| it.texts("OriginatingAgencies"));
            let uses = [
                ("IMPORT_AGENCIES.USED_CONTRACT", named.map(String::from).collect()),
                ("IMPORT_AGENCIES.USED_AU", revision.view.agencies_with_holdings()?),
            ];
            let noted = |(name, used): (_, Vec<String>)| {
                let both: Vec<_> = changed.iter().filter(|it| used.contains(it)).collect();
                let data = (!both.is_empty()).then(|| json!({"Agencies": both}));
                Event { data, ..event(name, Outcome::Ok) }
            };
            uses.map(noted).into()
        }
        _ => Vec::new(),
    })
}
