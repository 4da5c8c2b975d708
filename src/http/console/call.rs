//! One request, as a screen sees it.

use std::cell::RefCell;
use std::io::{self, Read};
use std::time::Duration;

use super::answer::Answer;
use super::fields::Fields;
use super::page::Page;
use super::parts::form::Form;
use super::parts::{Notice, Tone, link, paragraph};
use super::routes::Route;
use super::screens::tasks::{About, Done};
use super::user::User;
use super::{Console, guard, paths};
use crate::access::View;
use crate::failure::Failure;
use crate::http::message::Request;
use crate::model::Id;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::wording::console::Texts;
use crate::wording::{Lang, Worded};

const LARGEST_FORM: u64 = 1 << 20;
const TOKEN_HEADER: &str = "X-Csrf-Token";

/// `U` is `()` until someone has signed in.
pub struct Call<'a, U = User> {
    pub console: &'a Console,
    pub store: &'a Store,
    pub request: Request,
    pub body: RefCell<Box<dyn Read + Send>>,
    pub t: Texts,
    /// What the route's path leaves open.
    pub parameter: String,
    pub query: Fields,
    pub form: Fields,
    pub user: U,
}

fn cookie<'r>(request: &'r Request, name: &str) -> Option<&'r str> {
    // Another program on the same host may have set one that is not ASCII.
    let headers = request.headers.get_all("Cookie").into_iter();
    let pairs = headers.flat_map(|it| it.as_bytes().split(|byte| *byte == b';'));
    pairs
        .filter_map(|pair| str::from_utf8(pair).ok())
        .find_map(|pair| pair.trim().strip_prefix(name)?.strip_prefix('='))
}

impl<'a> Call<'a, ()> {
    pub fn new(console: &'a Console, mut request: Request) -> Self {
        let query = Fields::parse(request.query.as_deref().unwrap_or_default());
        let accepted = request.header("Accept-Language").unwrap_or_default().split(',');
        let asked =
            query.filled("lang").into_iter().chain(cookie(&request, "lang")).chain(accepted);
        let lang: Lang = asked.filter_map(Texts::language_of).next().unwrap_or(console.lang);
        let body = RefCell::new(std::mem::replace(&mut request.body, Box::new(io::empty())));
        let (parameter, form) = Default::default();
        Call {
            console,
            store: &console.store,
            request,
            body,
            t: Texts(lang),
            parameter,
            query,
            form,
            user: (),
        }
    }

    /// Refuses what changes anything, unless a page of this session sent it.
    pub fn take_form(&mut self, route: &Route, token: Option<&str>) -> Result<(), Answer> {
        if route.verb == "GET" {
            return Ok(());
        }
        let stale = self.t.stale_form();
        if !guard::is_from_the_console(&self.request) {
            return Err(self.rebuff(403, stale));
        }
        if route.takes_a_form() {
            let mut bytes = Vec::new();
            match self.body.get_mut().take(LARGEST_FORM + 1).read_to_end(&mut bytes) {
                Err(error) => return Err(self.rebuff(400, error.to_string())),
                Ok(size) if size as u64 > LARGEST_FORM => {
                    return Err(self.rebuff(413, self.t.large_form(self.t.size(LARGEST_FORM))));
                }
                Ok(_) => self.form = Fields::parse(&String::from_utf8_lossy(&bytes)),
            }
        }
        let sent = self.request.header(TOKEN_HEADER).unwrap_or(self.form.exact("csrf"));
        match token.is_none_or(|token| guard::are_equal(token, sent)) {
            true => Ok(()),
            false => Err(self.rebuff(403, stale)),
        }
    }

    pub fn of(self, user: User) -> Call<'a> {
        let Call { console, store, request, body, t, parameter, query, form, .. } = self;
        Call { console, store, request, body, t, parameter, query, form, user }
    }
}

impl<U> Call<'_, U> {
    pub fn session_token(&self) -> Option<&str> {
        cookie(&self.request, &guard::session_cookie(&self.request))
    }

    pub fn address(&self) -> String {
        self.query.at(&self.request.path)
    }

    /// It shows a refusal in its own page, as text.
    pub fn is_from_a_script(&self) -> bool {
        self.request.headers.contains_key(TOKEN_HEADER)
    }

    pub fn rebuff(&self, status: u16, why: String) -> Answer {
        self.error(status, Notice::new(Tone::Bad, why))
    }

    pub fn not_found(&self) -> Answer {
        self.rebuff(404, self.t.no_such_page())
    }

    pub fn forbidden(&self) -> Answer {
        self.rebuff(403, self.t.not_yours())
    }

    pub fn stopped(&self, stop: &Stop) -> Answer {
        use Refusal::*;
        let status = match stop {
            Stop::Refused(Gone { .. }) => 410,
            Stop::Refused(NoUnit { .. } | NoOperation { .. } | NoEntry { .. } | NotKept { .. }) => {
                404
            }
            Stop::Refused(NoObjects { .. } | NoSuchVersion { .. } | PhysicalObject { .. }) => 404,
            Stop::Refused(InactiveContract { .. } | UsageNotAllowed { .. }) => 403,
            Stop::Refused(ContractCannotWrite { .. } | ContractOnlyDescribes { .. }) => 403,
            Stop::Refused(AgencyNotAllowed { .. }) => 403,
            Stop::Refused(_) => 422,
            Stop::Failed(Failure::Interrupted) => 503,
            Stop::Failed(_) => 500,
        };
        let mut answer = self.error(status, self.notice(stop));
        answer.failure = (status == 500).then(|| stop.words(self.console.lang).cause);
        answer
    }

    pub fn notice(&self, stop: &Stop) -> Notice {
        Notice::of(paths::within(self.store.root(), stop).as_ref().unwrap_or(stop), self.t)
    }

    /// A refusal becomes a notice, to show above the form that met it.
    pub fn tried<T>(&self, result: Result<T, Stop>) -> Result<Result<T, Notice>, Stop> {
        match result {
            Err(refusal @ Stop::Refused(_)) => Ok(Err(self.notice(&refusal))),
            other => other.map(Ok),
        }
    }

    fn error(&self, status: u16, notice: Notice) -> Answer {
        if self.is_from_a_script() {
            return Answer::text(notice.line()).status(status);
        }
        let t = self.t;
        let title = match status {
            404 | 405 => t.not_found(),
            410 => t.gone(),
            401 | 403 | 421 => t.not_allowed(),
            500.. => t.failure(),
            _ => t.refused(),
        };
        let home = paragraph(link("/", t.back_home()));
        Answer::from(Page::new(title).with(notice).with(home)).status(status)
    }
}

impl Call<'_> {
    pub fn read<T>(&self, work: impl FnMut(&View) -> Result<T, Stop>) -> Result<T, Stop> {
        self.user.scope.read(self.store, work)
    }

    pub fn post(&self, action: impl ToString) -> Form {
        Form::post(action).hidden("csrf", &self.user.session.csrf)
    }

    /// Starts it, and leads to its page. Short work has ended by then.
    pub fn errand(
        &self,
        about: About,
        work: impl FnOnce(&Store, Id) -> Result<Done, Stop> + Send + 'static,
    ) -> Result<Answer, Stop> {
        Ok(self.follow(self.console.errands.start(&self.user.errand_key(), about, work)?))
    }

    pub fn follow(&self, id: Id) -> Answer {
        self.console.errands.wait_for(id, Duration::from_millis(600));
        Answer::to(format!("/tasks/{id}"))
    }
}
