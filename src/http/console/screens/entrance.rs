//! The pages that need no session: signing in, and the links that set a first password.

use std::time::Instant;

use super::Reply;
use crate::access::Scope;
use crate::accounts::{Accounts, Changed, SHORTEST};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::form::{Form, Input};
use crate::http::console::parts::{Card, Html, Notice, Tone, hint};
use crate::http::console::{guard, locked, routes};
use crate::model::account::{Account, Fault};
use crate::refusal::Stop;
use crate::wording::console::Texts;

pub fn sign_in_page(call: &Call<()>) -> Reply {
    Ok(sign_in_form(call, call.query.text("next"), None))
}

fn sign_in_form(call: &Call<()>, next: &str, notice: Option<String>) -> Answer {
    let t = call.t;
    let form = Form::post("/sign-in")
        .hidden("next", next)
        .with(name_field(call))
        .with(Input::password("password", t.password(), "current-password"))
        .submit(t.sign_in());
    let help = match locked(&call.console.welcome).is_some() {
        true => t.no_administrator_yet(),
        false => t.lost_password(),
    };
    let notice = notice.map(|why| Notice::new(Tone::Bad, why));
    Page::new(t.sign_in()).with(notice).with(Card::untitled().with(form)).with(hint(help)).into()
}

pub fn sign_in(call: &Call<()>) -> Reply {
    let next = call.form.text("next");
    Ok(match identified(call, call.form.text("name"), call.form.exact("password"))? {
        Ok(account) => let_in(call, &account, if routes::is_a_page(next) { next } else { "/" }),
        Err((status, why)) => sign_in_form(call, next, Some(why)).status(status),
    })
}

/// Every guess at a password comes through here. A refusal has its status.
pub fn identified<U>(
    call: &Call<U>,
    name: &str,
    password: &str,
) -> Result<Result<Account, (u16, String)>, Stop> {
    let (t, throttle, peer) = (call.t, &call.console.throttle, call.request.peer);
    if let Err(wait) = throttle.attempt(name, peer, Instant::now()) {
        return Ok(Err((429, t.too_many_attempts(wait.as_secs() + 1))));
    }
    let accounts = Accounts { store: call.store, scope: &Scope::owner(call.console.tenant) };
    let found = accounts.with_password(name, password)?.inspect(|_| throttle.succeeded(name, peer));
    Ok(found.ok_or_else(|| (403, t.wrong_password())))
}

pub fn let_in<U>(call: &Call<U>, account: &Account, next: &str) -> Answer {
    let sessions = &call.console.sessions;
    call.session_token().inspect(|earlier| sessions.end(earlier));
    Answer::to(next).with_session(call, Some(&sessions.begin(account, Instant::now())))
}

fn name_field(call: &Call<()>) -> Input {
    Input::text("name", call.t.account_name(), call.form.text("name"))
        .completed_as("username")
        .required(true)
}

pub fn new_password_fields(t: Texts) -> Html {
    let first =
        Input::password("new", t.new_password(), "new-password").hint(t.password_hint(SHORTEST));
    Html::from(first).and(Input::password("again", t.password_again(), "new-password"))
}

/// Runs `set` on the password that was typed twice.
pub fn with_new_password<U>(
    call: &Call<U>,
    set: impl FnOnce(&str) -> Result<Changed, Stop>,
) -> Result<Result<Account, Notice>, Stop> {
    let password = call.form.exact("new");
    if password != call.form.exact("again") {
        return Ok(Err(Notice::new(Tone::Bad, call.t.passwords_differ())));
    }
    call.tried(set(password).map(|changed| changed.account))
}

fn expect_welcome(expected: Option<&str>, token: &str) -> Result<(), Stop> {
    Ok(expected.filter(|it| guard::are_equal(it, token)).map(drop).ok_or(Fault::DeadLink)?)
}

pub fn welcome_page(call: &Call<()>) -> Reply {
    let token = call.query.text("token");
    expect_welcome(locked(&call.console.welcome).as_deref(), token)?;
    Ok(welcome_form(call, token, None))
}

fn welcome_form(call: &Call<()>, token: &str, notice: Option<Notice>) -> Answer {
    let t = call.t;
    let form = Form::post("/welcome")
        .hidden("token", token)
        .with(name_field(call).hint(t.name_hint()))
        .with(new_password_fields(t))
        .submit(t.create_account());
    let page = Page::new(t.welcome()).lead(t.welcome_lead());
    page.with(notice).with(Card::untitled().with(form)).into()
}

pub fn welcome(call: &Call<()>) -> Reply {
    let (token, tenant) = (call.form.text("token"), call.console.tenant);
    let mut expected = locked(&call.console.welcome);
    expect_welcome(expected.as_deref(), token)?;
    let accounts = Accounts { store: call.store, scope: &Scope::owner(tenant) };
    // One may have been made on the command line since the link was printed.
    if accounts.have_an_administrator()? {
        *expected = None;
        return Err(Fault::DeadLink.into());
    }
    Ok(match with_new_password(call, |it| accounts.found(call.form.text("name"), tenant, it))? {
        Ok(account) => {
            *expected = None;
            let_in(call, &account, "/")
        }
        Err(notice) => welcome_form(call, token, Some(notice)).status(422),
    })
}

pub fn join_page(call: &Call<()>) -> Reply {
    join_form(call, call.query.text("token"), None)
}

fn join_form(call: &Call<()>, token: &str, notice: Option<Notice>) -> Reply {
    let (t, scope) = (call.t, &Scope::owner(call.console.tenant));
    let account = Accounts { store: call.store, scope }.invited_by(token)?;
    let form =
        Form::post("/join").hidden("token", token).with(new_password_fields(t)).submit(t.sign_in());
    let page = Page::new(t.choose_password()).lead(t.your_account_is(account.name));
    Ok(page.with(notice).with(Card::untitled().with(form)).into())
}

pub fn join(call: &Call<()>) -> Reply {
    let (token, scope) = (call.form.text("token"), &Scope::owner(call.console.tenant));
    match with_new_password(call, |it| Accounts { store: call.store, scope }.accept(token, it))? {
        Ok(account) => Ok(let_in(call, &account, "/")),
        Err(notice) => Ok(join_form(call, token, Some(notice))?.status(422)),
    }
}
