//! What a person may do to their own account and session.

use super::Reply;
use super::entrance::{identified, let_in, new_password_fields, with_new_password};
use crate::access::Scope;
use crate::accounts::Accounts;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{Card, Facts, Notice, Tone, columns, hint};
use crate::wording::account::role;

pub fn show(call: &Call) -> Reply {
    Ok(page(call, None))
}

fn page(call: &Call, notice: Option<Notice>) -> Answer {
    let (t, account) = (call.t, &call.user.account);
    let facts = Facts::default()
        .with(t.field("Role"), role(account.role, t.0))
        .with(t.tenant(), account.tenant.to_string())
        .with(t.field("AccessContract"), account.contract.clone());
    let change = call
        .post("/account")
        .with(Input::password("password", t.current_password(), "current-password"))
        .with(new_password_fields(t))
        .submit(t.change_password());
    let everywhere = call.post("/account/sessions").button(t.sign_out_everywhere());
    let rights = Card::new(t.rights()).with(facts).with(hint(t.sessions_hint())).with(everywhere);
    Page::new(&account.name)
        .with(notice)
        .with(columns(Card::new(t.password()).with(change), rights))
        .into()
}

pub fn change_password(call: &Call) -> Reply {
    let name = &call.user.account.name;
    if let Err((status, why)) = identified(call, name, call.form.exact("password"))? {
        return Ok(page(call, Some(Notice::new(Tone::Bad, why))).status(status));
    }
    let accounts = Accounts { store: call.store, scope: &call.user.scope };
    Ok(match with_new_password(call, |it| accounts.set_password(name, it))? {
        Ok(account) => let_in(call, &account, "/account?done=saved"),
        Err(notice) => page(call, Some(notice)).status(422),
    })
}

pub fn sign_out(call: &Call) -> Reply {
    call.session_token().inspect(|token| call.console.sessions.end(token));
    Ok(Answer::to("/sign-in?done=out").with_session(call, None))
}

pub fn sign_out_everywhere(call: &Call) -> Reply {
    Accounts { store: call.store, scope: &call.user.scope }
        .revoke_sessions(&call.user.account.name)?;
    sign_out(call)
}

/// With no contract, it ends the trial.
pub fn see_as(call: &Call) -> Reply {
    let (account, contract) = (&call.user.account, call.form.filled("contract"));
    if !account.administers() {
        return Ok(call.forbidden());
    }
    if let Some(contract) = contract {
        Scope::under_contract(account.tenant, contract).read(call.store, |_| Ok(()))?;
    }
    call.console
        .sessions
        .see_as(call.session_token().unwrap_or_default(), contract.map(String::from));
    Ok(Answer::to(if contract.is_some() { "/search" } else { "/settings/access-contracts" }))
}
