//! `user`: the accounts of the console.

use std::io::{self, BufRead, Read};
use std::path::Path;

use serde_json::{Value, json};

use super::Done;
use crate::accounts::{Accounts, Amendment, Changed, Listed, Rights};
use crate::cli::args::user::{Command, Password, Set};
use crate::cli::{Context, table};
use crate::failure::{AtPath, Result};
use crate::http;
use crate::model::Outcome;
use crate::model::account::Account;
use crate::store::Store;
use crate::wording::account as said;
use crate::wording::report::Heading;

pub fn run(context: &Context, command: Command) -> Done {
    let store = match command {
        Command::Add { .. } => Store::open_or_create(&context.root, context.watch())?,
        _ => context.open()?,
    };
    let accounts = Accounts { store: &store, scope: &context.scope };
    let Changed { account, operation, token } = match command {
        Command::List => return print(context, accounts.list()?),
        Command::Add { name, role, contract, password } => {
            let rights = Rights { role, tenant: context.scope.tenant, contract };
            accounts.add(&name, rights, read(&password)?.as_deref())
        }
        Command::Reset { name, password } => match read(&password)? {
            Some(password) => accounts.set_password(&name, &password),
            None => accounts.reset(&name),
        },
        Command::Set(Set { name, role, contract, no_contract }) => {
            let contract = (no_contract || contract.is_some()).then_some(contract);
            accounts.amend(&name, Amendment { role, tenant: None, contract })
        }
        Command::Disable { name } => accounts.set_active(&name, false),
        Command::Enable { name } => accounts.set_active(&name, true),
        Command::SignOut { name } => accounts.revoke_sessions(&name),
    }?;
    let link = token.map(|token| http::invitation_link(&store, &token));
    if context.json {
        let mut json = account_json(&account);
        (json["operation"], json["outcome"]) = (json!(operation), json!(Outcome::Ok));
        json["link"] = json!(link);
        return Ok(context.out.json(&json)?);
    }
    context.out.line(said::summary(&account, context.lang))?;
    Ok(link.iter().try_for_each(|link| context.out.line(said::invitation(link, context.lang)))?)
}

fn read(password: &Password) -> Result<Option<String>> {
    let mut line = String::new();
    if password.password_stdin {
        io::stdin().lock().take(4096).read_line(&mut line).reading(Path::new("<stdin>"))?;
    }
    let typed = line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']);
    Ok(password.password_stdin.then(|| typed.to_owned()))
}

fn account_json(account: &Account) -> Value {
    let Account { name, role, tenant, contract, is_active, .. } = account;
    json!({"name": name, "role": role.name(), "tenant": tenant, "contract": contract, "active": is_active})
}

fn print(context: &Context, all: Vec<Listed>) -> Done {
    use Heading::*;
    if context.json {
        for Listed { account, status, has_password } in &all {
            let mut json = account_json(account);
            (json["has_password"], json["status"]) = (json!(has_password), json!(status));
            context.out.json(&json)?;
        }
        return Ok(());
    }
    let rows = all.into_iter().map(|Listed { account, status, .. }| {
        let Account { name, role, tenant, contract, .. } = account;
        let status = said::status(status, context.lang);
        [name, role.name().to_owned(), tenant.to_string(), contract.unwrap_or_default(), status]
    });
    Ok(table::with_headings(context, [Name, Kind, Tenant, Contract, Status], rows)?)
}
