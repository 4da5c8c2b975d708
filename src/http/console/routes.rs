//! Every address of the console, with what it needs of its caller.

use axum::http::Method;
use percent_encoding::percent_decode_str;

use super::answer::Answer;
use super::assets;
use super::call::Call;
use super::screens::disposal::plan;
use super::screens::search::exports;
use super::screens::settings::{accounts, entry, referentials};
use super::screens::transfers::drafts;
use super::screens::unit::{changes, edit, files, signatures};
use super::screens::*;
use super::user::Need::{self, *};
use super::user::User;
use crate::refusal::Stop;

pub type Screen<U> = fn(&Call<U>) -> Result<Answer, Stop>;

#[derive(Clone, Copy)]
pub enum Handler {
    Open(Screen<()>),
    Guarded(Need, Screen<User>),
}

pub struct Route {
    pub verb: &'static str,
    /// `{}` stands for one step, and `{*}` for all the rest.
    pub path: &'static str,
    pub handler: Handler,
}

impl Route {
    pub fn takes_a_form(&self) -> bool {
        self.verb == "POST"
    }
}

const fn open(verb: &'static str, path: &'static str, screen: Screen<()>) -> Route {
    Route { verb, path, handler: Handler::Open(screen) }
}

const fn route(verb: &'static str, path: &'static str, need: Need, screen: Screen<User>) -> Route {
    Route { verb, path, handler: Handler::Guarded(need, screen) }
}

/// The first row that fits is taken. A GET changes nothing, but for the access log.
static ROUTES: &[Route] = &[
    open("GET", "/assets/{}", assets::send),
    open("GET", "/sign-in", entrance::sign_in_page),
    open("POST", "/sign-in", entrance::sign_in),
    open("GET", "/welcome", entrance::welcome_page),
    open("POST", "/welcome", entrance::welcome),
    open("GET", "/join", entrance::join_page),
    open("POST", "/join", entrance::join),
    route("POST", "/sign-out", Read, profile::sign_out),
    route("GET", "/account", Read, profile::show),
    route("POST", "/account", Read, profile::change_password),
    route("POST", "/account/sessions", Read, profile::sign_out_everywhere),
    route("POST", "/see-as", Read, profile::see_as),
    route("GET", "/", Read, home::show),
    route("GET", "/search", Read, search::show),
    route("POST", "/exports", Read, exports::start),
    route("GET", "/ark:{*}", Read, files::resolve),
    route("GET", "/units/{}", Read, unit::show),
    route("GET", "/objects/{}", Read, files::download),
    route("GET", "/objects/{}/preview", Read, files::preview),
    route("POST", "/units/{}/signatures", Read, signatures::verify),
    route("POST", "/proofs", Oversee, unit::prove),
    route("GET", "/units/{}/edit", Describe, edit::show),
    route("POST", "/units/{}/edit", Describe, edit::save),
    route("GET", "/units/{}/move", Manage, changes::move_page),
    route("POST", "/units/{}/move", Manage, changes::move_unit),
    route("GET", "/units/{}/hold", Manage, changes::hold_page),
    route("POST", "/units/{}/hold", Manage, changes::hold),
    route("POST", "/units/{}/release", Manage, changes::release),
    route("GET", "/transfers", Read, transfers::list_all),
    route("GET", "/transfers/new", Manage, drafts::drop_zone),
    route("GET", "/transfers/{}", Read, transfers::show),
    route("GET", "/transfers/{}/manifest", Read, transfers::manifest),
    route("GET", "/transfers/{}/reply", Read, transfers::reply),
    route("GET", "/papers/{}", Read, papers::send),
    route("POST", "/drafts", Manage, drafts::create),
    route("PUT", "/drafts/{}", Manage, drafts::receive),
    route("GET", "/drafts/{}", Manage, drafts::show),
    route("POST", "/drafts/{}", Manage, drafts::confirm),
    route("POST", "/drafts/{}/check", Manage, drafts::check),
    route("POST", "/drafts/{}/discard", Manage, drafts::discard),
    route("GET", "/tasks", Read, tasks::list_all),
    route("GET", "/tasks/{}", Read, tasks::show),
    route("GET", "/tasks/{}/progress", Read, tasks::progress),
    route("GET", "/tasks/{}/file", Read, tasks::file),
    route("POST", "/tasks/{}/cancel", Read, tasks::cancel),
    route("GET", "/disposal", Oversee, disposal::show),
    route("POST", "/disposal", Manage, disposal::freeze),
    route("GET", "/disposal/{}", Oversee, plan::show),
    route("POST", "/disposal/{}", Manage, plan::run),
    route("GET", "/health", Oversee, health::show),
    route("POST", "/health", Keep, health::run),
    route("POST", "/health/copies", Configure, health::declare),
    route("GET", "/logbook", Oversee, logbook::list_all),
    route("GET", "/logbook/{}", Oversee, logbook::show),
    route("GET", "/settings", Keep, settings::first),
    route("GET", "/settings/store", Configure, settings::show),
    route("POST", "/settings/store", Configure, settings::save),
    route("GET", "/settings/accounts", Administer, accounts::list_all),
    route("POST", "/settings/accounts", Administer, accounts::add),
    route("GET", "/settings/account", Administer, accounts::show),
    route("POST", "/settings/account", Administer, accounts::change),
    route("GET", "/settings/{}", Keep, referentials::list_all),
    route("GET", "/settings/{}/file", Keep, referentials::export),
    route("GET", "/settings/{}/entry", Keep, entry::show),
    route("POST", "/settings/{}/entry", Keep, entry::save),
];

fn capture<'a>(template: &str, path: &'a str) -> Option<&'a str> {
    if let Some(before) = template.strip_suffix("{*}") {
        return path.strip_prefix(before);
    }
    let Some((before, after)) = template.split_once("{}") else {
        return (template == path).then_some("");
    };
    path.strip_prefix(before)?.strip_suffix(after).filter(|it| !it.is_empty() && !it.contains('/'))
}

pub fn at(path: &str) -> impl Iterator<Item = (&'static Route, &str)> {
    ROUTES.iter().filter_map(move |route| Some((route, capture(route.path, path)?)))
}

/// With its parameter.
pub fn find(method: &Method, path: &str) -> Option<(&'static Route, String)> {
    let verb = if method == Method::HEAD { "GET" } else { method.as_str() };
    let (route, parameter) = at(path).find(|(route, _)| route.verb == verb)?;
    Some((route, percent_decode_str(parameter).decode_utf8_lossy().into_owned()))
}

/// Whether a link to it stays in the console.
pub fn is_a_page(address: &str) -> bool {
    let path = address.split('?').next().unwrap_or_default();
    address.bytes().all(|it| it.is_ascii_graphic()) && find(&Method::GET, path).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_released_route_changes() {
        let line = |Route { verb, path, handler }: &Route| match handler {
            Handler::Open(_) => format!("{verb} {path} -"),
            Handler::Guarded(need, _) => format!("{verb} {path} {need:?}"),
        };
        crate::snapshot::expect("console-routes", ROUTES.iter().map(line).collect());
    }
}
