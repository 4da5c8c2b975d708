//! Profiles, for fuzz targets and the comparison with xmllint.

use crate::profile::{Language, TransferProfile, UnitSchema, Violation};
use crate::wording::{Lang, Worded};

/// A function from a manifest to its violations, or why the profile is refused. Each is worded as
/// `line N: cause; fix`.
pub fn transfer_check(
    is_xsd: bool,
    profile: &[u8],
) -> Result<impl Fn(&[u8]) -> Vec<String> + use<>, String> {
    let language = if is_xsd { Language::Xsd } else { Language::RelaxNg };
    let profile =
        TransferProfile::compile(language, profile).map_err(|it| describe(it.line(), &it))?;
    Ok(move |manifest: &[u8]| match profile.check(manifest) {
        Ok(violations) => describe_all(&violations),
        Err(error) => vec![error.to_string()],
    })
}

/// The violations of a unit's JSON, or why the schema is refused.
pub fn check_unit(schema: &str, unit: &serde_json::Value) -> Result<Vec<String>, String> {
    let schema = UnitSchema::compile(schema).map_err(|it| describe(it.line(), &it))?;
    Ok(describe_all(&schema.check(unit)))
}

fn describe_all(violations: &[Violation]) -> Vec<String> {
    violations.iter().map(|violation| describe(violation.line(), violation)).collect()
}

fn describe(line: Option<u32>, problem: &impl Worded) -> String {
    let words = problem.words(Lang::English);
    format!("line {}: {}; {}", line.unwrap_or_default(), words.cause, words.fix)
}
