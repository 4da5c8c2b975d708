//! `user`: the accounts of the console.

use std::io::{self, BufRead, Read};
use std::path::Path;

use serde_json::{Value, json};

use super::{Done, list, serve};
use crate::accounts::{self, Accounts, Entrance, Rights};
use crate::cli::Context;
use crate::cli::args::user::{self, Command, Password};
use crate::consult::entries::plain;
use crate::failure::{AtPath, Result};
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
    let rights = |given: &user::Rights, tenant| Rights {
        role: given.role,
        tenant,
        contract: given.contract.clone(),
    };
    let (account, token) = match &command {
        Command::List => return print(context, accounts.list()?),
        Command::Add { rights: given, password } => {
            let password = read(password)?;
            password.iter().try_for_each(|it| accounts::check_password(it, &given.name))?;
            let account = accounts.add(&given.name, &rights(given, context.scope.tenant))?;
            match password {
                Some(password) => (accounts.set_password(&given.name, &password)?, None),
                None => accounts.invite(&account).map(|token| (account.clone(), Some(token)))?,
            }
        }
        Command::Reset { name, password } => match read(password)? {
            Some(password) => (accounts.set_password(name, &password)?, None),
            None => accounts.reset(name).map(|(account, token)| (account, Some(token)))?,
        },
        Command::Set(given) => {
            let tenant = accounts.named(&given.name)?.tenant;
            (accounts.grant(&given.name, &rights(given, tenant))?, None)
        }
        Command::Disable { name } => (accounts.set_active(name, false)?, None),
        Command::Enable { name } => (accounts.set_active(name, true)?, None),
        Command::SignOut { name } => (accounts.revoke_sessions(name)?, None),
    };
    let link = token.map(|token| format!("{}/join?token={token}", serve::console_address(&store)));
    if context.json {
        let mut json = account_json(&account);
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

fn print(context: &Context, all: Vec<(Account, Entrance)>) -> Done {
    let row = |(account, entrance): (Account, Entrance)| {
        let mut json = account_json(&account);
        json["has_password"] = (entrance == Entrance::Password).into();
        json["status"] = said::standing(&account, entrance, context.lang).into();
        json
    };
    let headings =
        [Heading::Name, Heading::Kind, Heading::Tenant, Heading::Contract, Heading::Status];
    list::print(context, all.into_iter().map(row).collect(), headings, |row| {
        ["name", "role", "tenant", "contract", "status"].map(|it| plain(&row[it]))
    })
}
