//! The keys and the address of an object store, from the environment.
//!
//! `object_store` is never left to read the environment itself: without keys, it would ask a cloud's
//! metadata service for some.

use crate::model::replica::{Fault, Location};

pub struct Access {
    pub key_id: String,
    pub secret: String,
    pub token: Option<String>,
    pub region: Option<String>,
    pub endpoint: Option<String>,
}

impl Access {
    pub fn from_environment(location: &Location, name: Option<&str>) -> Result<Access, Fault> {
        let variable = |name: &str| Some(std::env::var_os(name)?.to_string_lossy().into_owned());
        Access::read(location, name, variable)
    }

    fn read(
        location: &Location,
        name: Option<&str>,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<Access, Fault> {
        let variable = |name: &str| variable(name).filter(|value| !value.is_empty());
        // A replica with variables of its own takes none of the others, which are another host's.
        let own = name.map(|name| format!("ARCHIVE_{}_", name.to_uppercase().replace('-', "_")));
        let has_any = |prefix: &String| {
            let names = ["ACCESS_KEY_ID", "SECRET_ACCESS_KEY", "ENDPOINT_URL"];
            names.iter().any(|name| variable(&format!("{prefix}AWS_{name}")).is_some())
        };
        let prefix = own.filter(has_any).unwrap_or_default();
        let first = |names: &[&str], is_valid: fn(&str) -> bool| {
            let mut names = names.iter().map(|name| format!("{prefix}AWS_{name}"));
            match names.find_map(|name| Some((variable(&name)?, name))) {
                Some((value, variable)) if !is_valid(&value) => {
                    Err(Fault::BadVariable { variable })
                }
                found => Ok(found.map(|(value, _)| value)),
            }
        };
        let key_id = first(&["ACCESS_KEY_ID"], fits_a_header)?;
        let Some((key_id, secret)) = key_id.zip(first(&["SECRET_ACCESS_KEY"], |_| true)?) else {
            return Err(Fault::NoKeys { location: location.clone() });
        };
        Ok(Access {
            key_id,
            secret,
            token: first(&["SESSION_TOKEN"], fits_a_header)?,
            region: first(&["REGION", "DEFAULT_REGION"], is_region)?,
            endpoint: first(&["ENDPOINT_URL_S3", "ENDPOINT_URL", "ENDPOINT"], is_endpoint)?,
        })
    }
}

fn fits_a_header(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_graphic())
}

fn is_region(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
}

/// A password in it would show in messages.
fn is_endpoint(text: &str) -> bool {
    (text.starts_with("https://") || text.starts_with("http://"))
        && !text.contains(['@', '?', '#'])
        && text.parse::<hyper::Uri>().is_ok()
        && reqwest::Url::parse(text).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEYS: [(&str, &str); 2] = [("AWS_ACCESS_KEY_ID", "id"), ("AWS_SECRET_ACCESS_KEY", "s")];

    fn read(more: &[(&str, &str)]) -> Result<Access, Fault> {
        let variable = |name: &str| {
            let found = more.iter().chain(&KEYS).find(|(other, _)| *other == name);
            found.map(|(_, value)| value.to_string())
        };
        Access::read(&Location::parse("s3://town").unwrap(), Some("far-away"), variable)
    }

    #[test]
    fn a_replica_with_variables_of_its_own_borrows_no_other() {
        assert_eq!(read(&[]).unwrap().key_id, "id");
        let own = [
            ("ARCHIVE_FAR_AWAY_AWS_ENDPOINT_URL", "https://far.example"),
            ("ARCHIVE_FAR_AWAY_AWS_ACCESS_KEY_ID", "far"),
            ("ARCHIVE_FAR_AWAY_AWS_SECRET_ACCESS_KEY", "t"),
            ("AWS_SESSION_TOKEN", "near"),
        ];
        assert!(matches!(read(&own[..1]), Err(Fault::NoKeys { .. })));
        let access = read(&own).unwrap();
        assert_eq!((access.key_id.as_str(), access.token), ("far", None));
    }

    #[test]
    fn a_malformed_variable_is_named() {
        for (name, value) in [
            ("AWS_ACCESS_KEY_ID", "id\n"),
            ("AWS_REGION", "a/b"),
            ("AWS_ENDPOINT_URL", "far.example"),
            ("AWS_ENDPOINT_URL", "http://a b"),
            ("AWS_ENDPOINT_URL", "https://me:secret@far.example"),
        ] {
            let fault = Fault::BadVariable { variable: name.into() };
            assert_eq!(read(&[(name, value)]).err(), Some(fault), "{value}");
        }
    }
}
