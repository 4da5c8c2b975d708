//! What keeps other sites out of the console, and archived files from running in it.

use std::net::IpAddr;

use crate::http::message::Request;

/// No inline script or style, and nothing from elsewhere.
pub const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
     media-src 'self'; frame-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; \
     frame-ancestors 'none'";

/// For all but pages. It has no origin, runs nothing and fetches nothing.
pub const FILE_POLICY: &str =
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

/// A paper links to its own table, and is printed.
pub const PAPER_POLICY: &str = "sandbox allow-downloads allow-modals; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

/// Browsers will not show a PDF in a sandbox. Their viewers run it outside the page's origin.
pub const PDF_POLICY: &str =
    "default-src 'none'; object-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'self'";

pub const ALWAYS: [(&str, &str); 4] = [
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "same-origin"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("Cross-Origin-Opener-Policy", "same-origin"),
];

/// The host and the port of the `Host` header.
fn host(request: &Request) -> Option<(&str, Option<u16>)> {
    let header = request.header("Host")?;
    match header.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')) {
        Some((host, port)) => Some((host, Some(port.parse().ok()?))),
        None => Some((header, None)),
    }
}

/// Any site can point its own name at 127.0.0.1. Over TLS, the certificate already rules that out.
pub fn is_for_this_machine(request: &Request) -> bool {
    host(request).is_some_and(|(host, _)| {
        let address = host.trim_start_matches('[').trim_end_matches(']').parse::<IpAddr>();
        request.is_secure
            || host.eq_ignore_ascii_case("localhost")
            || address.is_ok_and(|it| it.is_loopback())
    })
}

pub fn origin(request: &Request) -> String {
    let scheme = if request.is_secure { "https" } else { "http" };
    format!("{scheme}://{}", request.header("Host").unwrap_or_default())
}

/// A browser says where each form comes from. What says nothing is no browser.
pub fn is_from_the_console(request: &Request) -> bool {
    let is = |name, own: &str| {
        request
            .headers
            .get(name)
            .is_none_or(|it| it.as_bytes().eq_ignore_ascii_case(own.as_bytes()))
    };
    is("Origin", &origin(request)) && is("Sec-Fetch-Site", "same-origin")
}

/// Cookies know no ports, and two stores on one machine must not share a session.
pub fn session_cookie(request: &Request) -> String {
    let port = host(request).and_then(|(_, port)| port).unwrap_or_default();
    format!("{}archive-{port}", if request.is_secure { "__Host-" } else { "" })
}

/// In a time that tells nothing of either.
pub fn are_equal(one: &str, other: &str) -> bool {
    blake3::hash(one.as_bytes()) == blake3::hash(other.as_bytes())
}
