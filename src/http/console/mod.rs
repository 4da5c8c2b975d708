//! The web console.
//!
//! A request finds its row in the table of [`routes`], passes the [`guard`] and the gate with that
//! row's need, and only then reaches one of the [`screens`], as a [`Call`]. A screen calls
//! operations and lays out [`parts`], whose templates escape every text.

mod answer;
mod assets;
mod call;
mod fields;
mod guard;
mod page;
mod parts;
mod paths;
mod routes;
mod screens;
mod sessions;
mod throttle;
mod user;

use std::sync::{Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

use answer::Answer;
use call::Call;
use fields::address;
use routes::{Handler, Route};
use screens::tasks::{About, Done};
use sessions::Sessions;
use throttle::Throttle;
use user::User;

use super::message::{Request, Response};
use crate::access::Scope;
use crate::accounts::Accounts;
use crate::consult::briefs::Briefs;
use crate::failure::Failure;
use crate::jobs::errands::Errands;
use crate::jobs::requests::Requests;
use crate::model::Tenant;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::runtime::locked;
use crate::store::Store;
use crate::wording::Lang;
use crate::wording::console::Texts;

pub struct Console {
    store: Store,
    /// For a browser that asks for neither language.
    lang: Lang,
    /// That of the first administrator.
    tenant: Tenant,
    /// The token of the link that creates them, until it has served.
    welcome: Mutex<Option<String>>,
    sessions: Sessions,
    throttle: Throttle,
    errands: Errands<About, Done>,
    briefs: Briefs,
    requests: Requests,
    /// Held while a draft is confirmed, so that two clicks cannot archive it twice.
    confirming: Mutex<()>,
    /// Shared by the forms in hand, and taken for good when the server stops.
    is_open: RwLock<bool>,
}

impl Console {
    pub fn new(store: Store, tenant: Tenant, session_idle: Duration, lang: Lang) -> Console {
        Console {
            errands: Errands::new(store.clone()),
            store,
            lang,
            tenant,
            welcome: Mutex::default(),
            sessions: Sessions::new(session_idle),
            throttle: Throttle::default(),
            briefs: Briefs::default(),
            requests: Requests::default(),
            confirming: Mutex::default(),
            is_open: RwLock::new(true),
        }
    }

    pub fn owns(path: &str) -> bool {
        routes::at(path).next().is_some()
    }

    /// `None` if there is an administrator who can sign in.
    pub fn welcome_token(&self) -> Result<Option<String>, Stop> {
        let accounts = Accounts { store: &self.store, scope: &Scope::owner(self.tenant) };
        let token = (!accounts.have_an_administrator()?).then(clock::token);
        locked(&self.welcome).clone_from(&token);
        Ok(token)
    }

    pub fn answer(&self, request: Request) -> Response {
        let found = routes::find(&request.method, &request.path);
        let mut call = Call::new(self, request);
        let mut log = Vec::new();
        let answer = match found {
            _ if !guard::is_for_this_machine(&call.request) => {
                call.rebuff(421, call.t.wrong_host())
            }
            Some((route, parameter)) => {
                log.push(("route", route.path.into()));
                call.parameter = parameter;
                return self.enter(route, call, log);
            }
            None => {
                let status = if Console::owns(&call.request.path) { 405 } else { 404 };
                let user = self.user_of(&call).unwrap_or(None);
                return call.rebuff(status, call.t.no_such_page()).response(
                    &call,
                    user.as_ref(),
                    log,
                );
            }
        };
        answer.response(&call, None, log)
    }

    fn user_of(&self, call: &Call<()>) -> Result<Option<User>, Stop> {
        let session = call.session_token().and_then(|it| self.sessions.renew(it, Instant::now()));
        session.map_or(Ok(None), |session| User::admit(&self.store, session))
    }

    fn enter(&self, route: &Route, mut call: Call<()>, mut log: answer::Notes) -> Response {
        let (need, screen) = match route.handler {
            Handler::Open(screen) => {
                let answer =
                    call.take_form(route, None).and_then(|()| self.run(route, &call, screen));
                return answer.unwrap_or_else(|refusal| refusal).response(&call, None, log);
            }
            Handler::Guarded(need, screen) => (need, screen),
        };
        let user = match self.user_of(&call) {
            Ok(Some(user)) => user,
            Ok(None) => return sign_in_first(route, &call).response(&call, None, log),
            Err(stop) => return call.stopped(&stop).response(&call, None, log),
        };
        log.extend([
            ("tenant", user.account.tenant.0.into()),
            ("account", user.account.name.clone().into()),
        ]);
        let taken = call.take_form(route, Some(&user.session.csrf));
        let call = call.of(user);
        let answer = taken.and_then(|()| match call.user.may(need) {
            true => self.run(route, &call, screen),
            false => Err(call.forbidden()),
        });
        answer.unwrap_or_else(|refusal| refusal).response(&call, Some(&call.user), log)
    }

    fn run<U>(
        &self,
        route: &Route,
        call: &Call<U>,
        screen: routes::Screen<U>,
    ) -> Result<Answer, Answer> {
        let is_open = route
            .takes_a_form()
            .then(|| self.is_open.read().unwrap_or_else(PoisonError::into_inner));
        let answer = match is_open.as_deref() {
            Some(false) => Err(Failure::Interrupted.into()),
            _ => screen(call),
        };
        answer.map_err(|stop| call.stopped(&stop))
    }

    /// Returns when the commits in hand are done.
    pub fn stop(&self) {
        self.errands.stop();
        *self.is_open.write().unwrap_or_else(PoisonError::into_inner) = false;
    }
}

fn sign_in_first(route: &Route, call: &Call<()>) -> Answer {
    let t: Texts = call.t;
    match route.verb {
        _ if call.is_from_a_script() => call.rebuff(401, t.session_over()),
        "GET" if route.path != "/" => Answer::to(address("/sign-in", [("next", call.address())])),
        "GET" => Answer::to("/sign-in"),
        _ => Answer::to("/sign-in?done=lapsed"),
    }
}
