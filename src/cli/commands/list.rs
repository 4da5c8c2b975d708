//! `list`, and the one way in which every command prints a list.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Done;
use crate::access::Scope;
use crate::cli::args::list::{List, Listing};
use crate::cli::args::user;
use crate::cli::{Context, table};
use crate::consult::accessions::{self, Counts};
use crate::consult::entries::{self, plain};
use crate::consult::{self, formats};
use crate::model::duration::Duration;
use crate::model::referential::Referential;
use crate::store::ADMIN_TENANT;
use crate::text::excerpt;
use crate::wording::report::Heading;
use crate::wording::{self, size, subject};

/// An entry of a referential, in Vitam's shape.
pub type Row = Map<String, Value>;

pub fn run(context: &Context, args: &List) -> Done {
    match args.kind {
        Listing::Operations => operations(context, args.limit.filter(|limit| *limit > 0)),
        Listing::Accessions => accessions(context, args),
        Listing::Tenants => tenants(context),
        Listing::AccessLog => access_log(context),
        Listing::Certificates => super::certificate::list(context),
        Listing::TrustAnchors => super::trust::list(context),
        Listing::Replicas => super::replica::list(context),
        Listing::Users => super::user::run(context, user::Command::List),
        Listing::Settings => super::setup::list_settings(context),
        Listing::Entries(_) if args.held => held_formats(context),
        Listing::Entries(of) => referential(context, of),
    }
}

/// As JSON Lines, or as a table.
pub fn print<T: Serialize, const N: usize>(
    context: &Context,
    items: Vec<T>,
    headings: [Heading; N],
    row: impl Fn(T) -> [String; N],
) -> Done {
    Ok(match context.json {
        true => items.iter().try_for_each(|item| context.out.json(item)),
        false => table::with_headings(context, headings, items.into_iter().map(row)),
    }?)
}

pub fn cell(row: &Row, field: &str) -> String {
    excerpt(&row.get(field).map(plain).unwrap_or_default())
}

fn operations(context: &Context, latest: Option<usize>) -> Done {
    use Heading::*;
    let rows = context.read(|view| Ok(consult::operations::latest(view, latest)?))?;
    print(context, rows, [Operation, Time, Outcome, Kind, Label], |row| {
        let names: Vec<_> = [row.label, row.package].into_iter().flatten().collect();
        let kind = subject(&row.workflow, context.lang).to_owned();
        [
            row.operation.to_string(),
            table::time(&row.ended),
            row.outcome.name().into(),
            kind,
            names.join(", "),
        ]
    })
}

fn accessions(context: &Context, args: &List) -> Done {
    use Heading::*;
    let mut all = context.read(|view| Ok(accessions::by_transfer(view)?))?;
    all.retain(|it| args.agency.is_none() || it.agency == args.agency);
    let tenant = context.scope.tenant;
    let figures =
        |it: Counts| [it.units.to_string(), it.objects.to_string(), size(it.bytes, context.lang)];
    Ok(match (args.by_agency, context.json) {
        (true, true) => {
            accessions::by_agency(&all).iter().try_for_each(|it| context.out.json(&it.json(tenant)))
        }
        (false, true) => all.iter().try_for_each(|it| context.out.json(&it.json(tenant))),
        (true, false) => {
            let rows = accessions::by_agency(&all).into_iter().map(|it| {
                let [units, objects, size] = figures(it.counts.minus(it.deleted));
                [it.agency.unwrap_or_default(), it.transfers.to_string(), units, objects, size]
            });
            table::with_headings(context, [Agency, Transfers, Units, Objects, Size], rows)
        }
        (false, false) => {
            let rows = all.into_iter().map(|it| {
                let [units, objects, size] = figures(it.counts.minus(it.deleted()));
                [
                    it.operation.to_string(),
                    table::time(&it.date),
                    it.agency.unwrap_or_default(),
                    units,
                    objects,
                    size,
                    it.label.unwrap_or_default(),
                ]
            });
            table::with_headings(
                context,
                [Operation, Time, Agency, Units, Objects, Size, Label],
                rows,
            )
        }
    }?)
}

fn access_log(context: &Context) -> Done {
    use Heading::*;
    let lines = context.read(|view| Ok(view.access_log()?))?;
    print(context, lines, [Time, Contract, Unit, Object, Usage], |line| {
        let usage = format!("{}_{}", line.qualifier, line.version);
        [
            table::time(&line.event_date_time),
            line.contract_id,
            line.archives_id.to_string(),
            line.object_identifier.to_string(),
            usage,
        ]
    })
}

fn held_formats(context: &Context) -> Done {
    use Heading::*;
    let (held, lang) = (context.read(|view| Ok(formats::held(view)?))?, context.lang);
    print(context, held, [Identifier, Objects, Size, Format, Version], |it| {
        let name = it.name.or(it.puid.is_none().then(|| wording::format::unknown(lang)));
        [
            excerpt(it.puid.as_deref().unwrap_or("-")),
            it.objects.to_string(),
            size(it.bytes, lang),
            excerpt(&name.unwrap_or_default()),
            it.version.unwrap_or_default(),
        ]
    })
}

pub fn tenants(context: &Context) -> Done {
    let tenants = Scope::owner(ADMIN_TENANT).read(&context.open()?, |view| Ok(view.tenants()?))?;
    let rows = tenants.into_iter().map(|tenant| json!({"tenant": tenant})).collect();
    print(context, rows, [Heading::Tenant], |row| [row["tenant"].to_string()])
}

fn referential(context: &Context, of: Referential) -> Done {
    use Heading::{Category, Identifier, Kind, Name, Status, Version};
    let rows = context.read(|view| Ok(entries::with_declared(view, of)?))?;
    let name = |row: &Row| match row.get("#declaredBy") {
        Some(transfer) => wording::referential::only_declared(&plain(transfer), context.lang),
        None => cell(row, of.label()),
    };
    let with = |rows, heading, field| {
        print(context, rows, [Identifier, heading, Name], |row| {
            [cell(&row, of.key()), cell(&row, field), name(&row)]
        })
    };
    match of {
        Referential::Rules => {
            print(context, rows, [Identifier, Category, Heading::Duration, Name], |row| {
                let length =
                    Duration::read(&cell(&row, "RuleDuration"), &cell(&row, "RuleMeasurement"));
                let length = length.map(|it| wording::referential::duration(it, context.lang));
                [
                    cell(&row, of.key()),
                    cell(&row, "RuleType"),
                    length.unwrap_or_default(),
                    name(&row),
                ]
            })
        }
        Referential::Agencies
        | Referential::SecurityProfiles
        | Referential::PreservationScenarios => {
            print(context, rows, [Identifier, Name], |row| [cell(&row, of.key()), name(&row)])
        }
        Referential::Formats => with(rows, Version, "Version"),
        Referential::Griffins => with(rows, Version, "ExecutableVersion"),
        Referential::Ontology => with(rows, Kind, "Type"),
        _ => with(rows, Status, "Status"),
    }
}
