//! Invites people, and changes what they may do.

use super::{tabbed, within};
use crate::accounts::{Accounts, Amendment, Changed, INVITATION_DAYS, Rights, Status};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::fields::address;
use crate::http::console::guard;
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{
    Card, Html, Notice, Table, Tone, badge, button, code, columns, hint, link, paragraph, row,
};
use crate::http::console::screens::{Reply, units};
use crate::http::console::user::Need;
use crate::model::Tenant;
use crate::model::account::{Account, Role};
use crate::model::referential::Referential;
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;
use crate::wording::account::{role, status};

fn accounts<'a>(call: &'a Call) -> Accounts<'a> {
    Accounts { store: call.store, scope: &call.user.scope }
}

/// The administrator of a guest tenant knows of no other.
fn reaches(call: &Call, tenant: Tenant) -> bool {
    tenant == call.user.account.tenant || call.user.may(Need::Configure)
}

fn named(call: &Call, name: &str) -> Result<Account, Stop> {
    let found = Some(accounts(call).named(name)?).filter(|it| reaches(call, it.tenant));
    Ok(found.ok_or(Refusal::NoEntry { of: Referential::Accounts, identifier: excerpt(name) })?)
}

fn address_of(account: &Account) -> String {
    address("/settings/account", [("name", &account.name)])
}

fn rights_fields(call: &Call, account: Option<&Account>) -> Result<Html, Stop> {
    let (t, tenant) = (call.t, account.unwrap_or(&call.user.account).tenant);
    let (contracts, mut tenants) = call.read(|view| {
        Ok((view.for_tenant(tenant).imported(Referential::AccessContracts)?, view.tenants()?))
    })?;
    tenants.retain(|it| reaches(call, *it));
    let roles = Role::ALL.map(|it| (it.name().to_owned(), role(it, t.0)));
    let roles = Input::select(
        "role",
        t.field("Role"),
        account.map_or(call.form.text("role"), |it| it.role.name()),
        roles,
    )
    .hint(t.roles_hint());
    let contract =
        account.map_or(call.form.text("contract"), |it| it.contract.as_deref().unwrap_or_default());
    let contracts = Input::select(
        "contract",
        t.field("AccessContract"),
        contract,
        units::choices(Some(t.no_contract()), &contracts),
    );
    // Every store has two, and most use one.
    let tenants = (tenants.len() > 2).then(|| {
        Input::select(
            "tenant",
            t.tenant(),
            &tenant.to_string(),
            tenants.iter().map(|it| (it.to_string(), it.to_string())),
        )
    });
    Ok(Html::from(roles).and(contracts).and(tenants))
}

fn rights(call: &Call, usual: Tenant) -> Rights {
    let tenant = call.form.text("tenant").parse().ok().map(Tenant).filter(|it| reaches(call, *it));
    let role = Role::named(call.form.text("role")).unwrap_or(Role::Reader);
    Rights {
        role,
        tenant: tenant.unwrap_or(usual),
        contract: call.form.filled("contract").map(String::from),
    }
}

pub fn list_all(call: &Call) -> Reply {
    page(call, None)
}

fn page(call: &Call, notice: Option<Notice>) -> Reply {
    let (t, all) = (call.t, accounts(call).list()?);
    let rows = all.iter().filter(|it| reaches(call, it.account.tenant)).map(|listed| {
        let it = &listed.account;
        let tone = if listed.status == Status::Active { Tone::Good } else { Tone::Warning };
        [
            link(address_of(it), &*it.name),
            role(it.role, t.0).into(),
            it.contract.clone().into(),
            it.tenant.to_string().into(),
            badge(tone, status(listed.status, t.0)),
        ]
    });
    let heads =
        [t.field("Name"), t.field("Role"), t.field("AccessContract"), t.tenant(), t.state()];
    let list = Card::new(t.referential("accounts")).with(Table::new(
        t.referential("accounts"),
        heads,
        rows,
    ));
    let name = Input::text("name", t.account_name(), call.form.text("name"))
        .required(true)
        .hint(t.name_hint());
    let form = call
        .post("/settings/accounts")
        .with(name)
        .with(rights_fields(call, None)?)
        .submit(t.create_account());
    Ok(tabbed(call, "accounts")
        .with(notice)
        .with(columns(list, Card::new(t.invite()).with(form)))
        .into())
}

pub fn add(call: &Call) -> Reply {
    match call.tried(accounts(call).add(
        call.form.text("name"),
        rights(call, call.user.account.tenant),
        None,
    ))? {
        Ok(added) => Ok(invitation(call, added)),
        Err(notice) => Ok(page(call, Some(notice))?.status(422)),
    }
}

fn invitation(call: &Call, Changed { account, token, .. }: Changed) -> Answer {
    let (t, origin) = (call.t, guard::origin(&call.request));
    let card = Card::new(t.invitation())
        .with(paragraph(t.invitation_hint(&account.name, INVITATION_DAYS)))
        .with(token.map(|token| paragraph(code(format!("{origin}/join?token={token}")))))
        .with((!call.request.is_secure).then(|| hint(t.link_of_this_machine())))
        .with(row(button("/settings/accounts", t.back())));
    within(call, "accounts", &account.name).with(card).into()
}

pub fn show(call: &Call) -> Reply {
    let (t, account) = (call.t, named(call, call.query.text("name"))?);
    let order = |what| call.post(address_of(&account)).hidden("do", what);
    let rights = Card::new(t.rights())
        .with(order("grant").with(rights_fields(call, Some(&account))?).submit(t.save()));
    let switch = match account.is_active {
        true => order("disable").danger(t.disable()),
        false => order("enable").button(t.enable()),
    };
    let access = Card::new(t.access())
        .with((account.id != call.user.account.id).then(|| order("reset").button(t.reset())))
        .with(order("revoke").button(t.revoke()))
        .with(switch)
        .with(hint(t.never_deleted()));
    Ok(within(call, "accounts", &account.name).with(columns(rights, access)).into())
}

pub fn change(call: &Call) -> Reply {
    let (account, accounts) = (named(call, call.query.text("name"))?, accounts(call));
    match call.form.text("do") {
        "grant" => {
            let Rights { role, tenant, contract } = rights(call, account.tenant);
            let all =
                Amendment { role: Some(role), tenant: Some(tenant), contract: Some(contract) };
            accounts.amend(&account.name, all)?
        }
        "revoke" => accounts.revoke_sessions(&account.name)?,
        order @ ("enable" | "disable") => accounts.set_active(&account.name, order == "enable")?,
        // It would end the only session that could show the link.
        "reset" if account.id == call.user.account.id => return Ok(call.forbidden()),
        "reset" => return Ok(invitation(call, accounts.reset(&account.name)?)),
        _ => return Ok(call.not_found()),
    };
    Ok(Answer::to("/settings/accounts?done=saved"))
}
