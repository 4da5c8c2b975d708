//! One function for each command. Each returns the outcome that sets the exit status.

mod answer;
mod audit;
mod certificate;
mod change;
mod disposal;
mod dsl;
mod evidence;
mod export;
mod findings;
mod identify;
mod ingest;
mod issue;
mod list;
mod log;
mod manual;
mod pack;
mod paper;
mod preserve;
mod referential;
mod replica;
mod search;
mod serve;
mod setup;
mod show;
mod signatures;
mod status;
mod trust;
mod user;

use super::Context;
use super::args::Command;
use super::args::setup::{Config, Tenant as TenantCommand};
use crate::model::{Outcome, Tenant};
use crate::refusal::Stop;

type Done = Result<(), Stop>;

pub fn run(command: Command, context: &Context) -> Result<Outcome, Stop> {
    // These leave nothing to clean up, and should start no thread.
    let only_reads = matches!(
        command,
        Command::Search(_) | Command::Show { .. } | Command::List(_) | Command::Status
    );
    // The server has its own way to stop.
    if !only_reads && !matches!(command, Command::Serve(_)) {
        context.terminal.catch_interrupts();
    }
    match command {
        Command::Ingest(args) => return ingest::run(context, &args),
        Command::Pack(args) => return pack::pack(context, args),
        Command::Deposit(args) => return pack::deposit(context, args),
        Command::Identify { paths } => return identify::run(context, &paths),
        Command::Import(args) => return referential::import(context, &args),
        Command::Referential(command) => return referential::run(context, command),
        Command::Certificate(command) => return certificate::run(context, command),
        Command::Update(args) => return change::update(context, &args),
        Command::Revert(args) => return change::revert(context, &args),
        Command::Move(args) => return change::move_unit(context, &args),
        Command::Hold(args) => return change::hold(context, &args),
        Command::Release(args) => return change::release(context, &args),
        Command::Eliminate(command) => return disposal::eliminate(context, &command),
        Command::Transfer(command) => return disposal::transfer(context, &command),
        Command::DeleteVersions(args) => return disposal::delete_versions(context, &args),
        Command::Preserve(args) => return preserve::run(context, &args),
        Command::User(command) => user::run(context, command),
        Command::Serve(args) => serve::run(context, args),
        Command::Audit(args) => return audit::run(context, &args),
        Command::Replica(command) => return replica::run(context, command),
        Command::Restore { location } => return replica::restore(context, &location),
        Command::Seal(args) => return evidence::seal(context, &args),
        Command::Verify(args) => return evidence::verify(context, &args),
        Command::Signatures(args) => return signatures::run(context, &args),
        Command::Trust(command) => return trust::run(context, &command),
        Command::Proof(args) => evidence::proof(context, &args),
        Command::Completions { shell } => manual::completions(context, shell),
        Command::ManPages { output } => manual::man_pages(context, &output),
        Command::Init { strict } => setup::init(context, strict),
        Command::Search(args) => search::run(context, &args),
        Command::Show { id, rules, .. } => show::run(context, &id, rules),
        Command::Get(args) => export::get(context, &args),
        Command::Export(args) => export::run(context, args),
        Command::Paper(args) => paper::run(context, &args),
        Command::List(args) => list::run(context, &args),
        Command::Log(args) => log::run(context, &args),
        Command::Status => return status::run(context),
        Command::Rebuild { salvage: true } => return setup::salvage(context),
        Command::Rebuild { salvage: false } => setup::rebuild(context),
        Command::Config(Config::List) => setup::list_settings(context),
        Command::Config(Config::Set { key, value }) => setup::set(context, &key, Some(&value)),
        Command::Config(Config::Unset { key }) => setup::set(context, &key, None),
        Command::Tenant(TenantCommand::List) => list::tenants(context),
        Command::Tenant(TenantCommand::Add { number }) => {
            setup::add_tenant(context, Tenant(number))
        }
    }
    .map(|()| Outcome::Ok)
}
