//! Finds the route of a request, by its path, its verb and its media types.

use axum::http::header::{ACCEPT, CONTENT_TYPE};
use axum::http::{HeaderMap, Method};
use percent_encoding::percent_decode_str;

use super::answer::Answer;
use super::error::Fault;
use super::route::{Base, JSON, Route};
use super::{headers, openapi, routes};
use crate::text::excerpt;

pub enum Target {
    /// It needs a certificate, and nothing else.
    Open(fn() -> Answer),
    Route(Found),
}

pub struct Found {
    pub base: &'static Base,
    pub route: &'static Route,
    parameter: String,
    /// Told only to a caller who may use the route.
    mismatch: Option<Fault>,
}

impl Found {
    pub fn template(&self) -> String {
        format!("{}{}", self.base.path, self.route.path)
    }

    /// The parameter, if the request is of the right form.
    pub fn checked(self) -> Result<String, Fault> {
        let name = self.route.parameter().unwrap_or_default();
        self.mismatch.map_or(Ok(()), Err)?;
        check_parameter(name, &self.parameter).map(|()| self.parameter)
    }
}

pub fn check_parameter(name: &'static str, value: &str) -> Result<(), Fault> {
    let fits =
        |it: char| it.is_alphanumeric() || " .-/+=@_".contains(it) || (it == ':' && name == "pid");
    match value.chars().find(|it| !fits(*it)) {
        Some(character) => Err(Fault::Character { name, character }),
        None => Ok(()),
    }
}

pub fn find(method: &Method, path: &str, headers: &HeaderMap) -> Result<Target, Fault> {
    let verb = match headers::text(headers, headers::OVERRIDE) {
        Some(verb @ ("GET" | "DELETE")) if method == Method::POST => verb,
        _ => method.as_str(),
    };
    let path = path.strip_suffix('/').unwrap_or(path);
    if (verb, path) == ("GET", "/openapi.json") {
        return Ok(Target::Open(|| Answer::json(200, &openapi::document())));
    }
    let below = |base: &'static Base| Some((base, path.strip_prefix(base.path)?));
    let (base, rest) = routes::BASES.iter().find_map(below).ok_or(Fault::NoRoute)?;
    if matches!((verb, rest), ("GET" | "HEAD", "/status")) {
        return Ok(Target::Open(|| Answer::empty(204)));
    }
    let all = base.routes.iter().chain(&routes::OF_EVERY_BASE);
    let at_path: Vec<_> =
        all.filter_map(|route| Some((route, capture(route.path, rest)?))).collect();
    // `/units/stream` comes before `/units/{unit}`.
    let fixed_start = |route: &Route| route.path.find('{').unwrap_or(usize::MAX);
    let of_verb = || at_path.iter().filter(|(route, _)| route.takes_verb(verb));
    let Some((best, parameter)) = of_verb().max_by_key(|(route, _)| fixed_start(route)) else {
        let mut allowed: Vec<_> = at_path.iter().map(|(route, _)| route.verb).collect();
        allowed.sort_unstable();
        allowed.dedup();
        return Err(if allowed.is_empty() { Fault::NoRoute } else { Fault::Verb { allowed } });
    };
    let twins = of_verb().map(|(route, _)| *route).filter(|route| route.path == best.path);
    let ranked = twins.map(|route| (route, mismatch(route, headers)));
    let (route, mismatch) = ranked
        .min_by_key(|(route, mismatch)| (mismatch.is_some(), !is_meant(route, headers)))
        .unwrap_or((best, None));
    let parameter = percent_decode_str(parameter).decode_utf8_lossy().into_owned();
    Ok(Target::Route(Found { base, route, parameter, mismatch }))
}

fn capture<'a>(template: &str, path: &'a str) -> Option<&'a str> {
    let Some((before, rest)) = template.split_once('{') else {
        return (template == path).then_some("");
    };
    let (name, after) = rest.split_once('}')?;
    let value = path.strip_prefix(before)?.strip_suffix(after)?;
    (!value.is_empty() && (matches!(name, "id" | "pid") || !value.contains('/'))).then_some(value)
}

/// The types in a header, without their parameters.
fn media_types(header: &str) -> impl Iterator<Item = String> {
    let bare = |it: &str| it.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    header.split(',').map(bare).filter(|it| !it.is_empty())
}

/// Only JSON is told from the rest: clients name files in too many ways.
fn mismatch(route: &Route, headers: &HeaderMap) -> Option<Fault> {
    let sent = headers::text(headers, CONTENT_TYPE.as_str()).and_then(|it| media_types(it).next());
    if let Some((wanted, sent)) = route.takes.media().zip(sent)
        && (wanted == JSON) != (sent == JSON)
    {
        return Some(Fault::ContentType { sent: excerpt(&sent), wanted });
    }
    let (given, accepted) = route.gives.media().zip(headers::text(headers, ACCEPT.as_str()))?;
    let suits =
        |it: String| matches!(&*it, "*/*" | "application/*") || (it == JSON) == (given == JSON);
    (!media_types(accepted).any(suits)).then_some(Fault::Accept { given })
}

/// For a client that accepts anything, a usage in the headers asks for the object itself.
fn is_meant(route: &Route, headers: &HeaderMap) -> bool {
    route.headers.contains(&headers::QUALIFIER) && headers.contains_key(headers::QUALIFIER)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn routed(verb: &str, path: &str, sent: &[(&'static str, &str)]) -> Result<String, Fault> {
        let headers =
            sent.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap()));
        let Target::Route(found) = find(&verb.parse().unwrap(), path, &headers.collect())? else {
            return Ok("open".to_owned());
        };
        let permission = found.route.permission.unwrap_or_default();
        Ok(format!("{permission} {}", found.checked()?).trim().to_owned())
    }

    #[test]
    fn a_request_takes_the_route_that_its_verb_path_and_types_name() {
        let (units, as_get) = ("/access-external/v1/units", [("x-http-method-override", "GET")]);
        let bytes = [("accept", "application/octet-stream")];
        let cases: [(&str, &str, &[_], &str); 9] = [
            ("POST", "/", &[], "units:update"),
            ("POST", "/", &as_get, "units:read"),
            ("PUT", "/a", &as_get, "units:id:update a"),
            ("GET", "/stream", &[], "units:stream"),
            ("GET", "/rules", &[], "units:id:read:json rules"),
            ("GET", "/a/objects", &[], "units:id:objects:read:json a"),
            ("GET", "/a/objects", &bytes, "units:id:objects:read:binary a"),
            (
                "GET",
                "/a/objects",
                &[("x-qualifier", "Thumbnail")],
                "units:id:objects:read:binary a",
            ),
            (
                "GET",
                "/byunitspersistentidentifier/ark%3A/1/objects",
                &[],
                "units:unitsbypersistentidentifier:id:read ark:/1/objects",
            ),
        ];
        for (verb, rest, headers, expected) in cases {
            assert_eq!(routed(verb, &format!("{units}{rest}"), headers).as_deref(), Ok(expected));
        }
    }

    #[test]
    fn a_request_of_the_wrong_form_says_which_part() {
        let rules = "/admin-external/v1/rules";
        assert_eq!(routed("GET", "/admin-external/v1x", &[]), Err(Fault::NoRoute));
        assert_eq!(routed("PUT", rules, &[]), Err(Fault::Verb { allowed: vec!["GET", "POST"] }));
        assert_eq!(
            routed("GET", rules, &[("accept", "text/html")]),
            Err(Fault::Accept { given: JSON })
        );
        assert!(matches!(
            routed("POST", rules, &[("content-type", JSON)]),
            Err(Fault::ContentType { .. })
        ));
        let character = Fault::Character { name: "id", character: '<' };
        assert_eq!(routed("GET", &format!("{rules}/%3Cb"), &[]), Err(character));
    }
}
