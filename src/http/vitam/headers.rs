//! Vitam's request headers.

use axum::http::HeaderMap;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::error::Fault;
use crate::model::Tenant;
use crate::text::excerpt;

pub const TENANT: &str = "X-Tenant-Id";
pub const CONTRACT: &str = "X-Access-Contract-Id";
pub const APPLICATION: &str = "X-Application-Id";
pub const PERSON: &str = "X-Personal-Certificate";
pub const OVERRIDE: &str = "X-Http-Method-Override";
pub const QUALIFIER: &str = "X-Qualifier";
pub const VERSION: &str = "X-Version";
pub const WORKFLOW: &str = "X-Context-Id";
pub const ACTION: &str = "X-Action";
pub const DIGEST_ALGORITHM: &str = "X-Manifest-Digest-Algo";
pub const DIGEST_VALUE: &str = "X-Manifest-Digest-Value";
pub const FILE_NAME: &str = "X-Filename";
pub const FORCE: &str = "Force-Update";
pub const RANGE: &str = "Range";

/// Each with what it means.
pub const DESCRIBED: [(&str, &str); 13] = [
    (TENANT, "The tenant's number."),
    (CONTRACT, "The identifier of an active access contract of that tenant."),
    (APPLICATION, "Any id of the caller's. It goes to the logbook and the access log."),
    (PERSON, "A person's certificate, as base64 of its DER."),
    (QUALIFIER, "A usage, such as BinaryMaster."),
    (VERSION, "The version of that usage."),
    (WORKFLOW, "DEFAULT_WORKFLOW, FILING_SCHEME, HOLDING_SCHEME or BLANK_TEST."),
    (ACTION, "RESUME, NEXT, PAUSE or REPLAY."),
    (DIGEST_ALGORITHM, "The algorithm of the manifest's digest, such as SHA-512."),
    (DIGEST_VALUE, "The manifest's digest, in hexadecimal."),
    (FILE_NAME, "The file's name, for the logbook."),
    (FORCE, "With true, an ontology may change types and drop entries."),
    (RANGE, "One range of bytes."),
];

/// Unless it is absent or empty.
pub fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok().map(str::trim).filter(|text| !text.is_empty())
}

/// Vitam's own rule on their characters. Two values would leave it open which one counts.
pub fn check(headers: &HeaderMap) -> Result<(), Fault> {
    let fits = |it: char| it.is_ascii_alphanumeric() || " ()-=*.?;,+/:&_".contains(it);
    for (name, _) in DESCRIBED.into_iter().filter(|(name, _)| *name != RANGE) {
        let mut values = headers.get_all(name).iter();
        let Some(first) = values.next() else { continue };
        if values.any(|other| other != first) {
            return Err(Fault::RepeatedHeader { name });
        }
        let value = String::from_utf8_lossy(first.as_bytes());
        let unfit = value.chars().find(|it| !fits(*it));
        if let Some(character) = unfit.or(value.contains("..").then_some('.')) {
            return Err(Fault::Character { name, character });
        }
    }
    Ok(())
}

pub fn tenant(headers: &HeaderMap) -> Result<Tenant, Fault> {
    let value = text(headers, TENANT).ok_or(Fault::NoHeader { name: TENANT })?;
    let malformed = |_| Fault::NotANumber { name: TENANT, value: excerpt(value) };
    let number: i64 = value.parse().map_err(malformed)?;
    u32::try_from(number).map(Tenant).map_err(|_| Fault::NoTenant { number })
}

/// What is not base64 is handed on as it is, and matches no certificate.
pub fn person(headers: &HeaderMap) -> Option<Vec<u8>> {
    let value = text(headers, PERSON)?;
    Some(STANDARD.decode(value).unwrap_or_else(|_| value.into()))
}
