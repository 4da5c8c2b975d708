use serde::Serialize;
use serde_json::json;

use super::Done;
use crate::cli::args::Listing;
use crate::cli::{Context, table};
use crate::consult::register;
use crate::model::operation::Referential;
use crate::wording::report::Heading;
use crate::wording::{size, subject};

pub fn run(context: &Context, kind: Listing) -> Done {
    match kind {
        Listing::Operations => operations(context),
        Listing::Accessions => accessions(context),
        Listing::Tenants => tenants(context),
        Listing::Agencies => referential(context, Referential::Agencies),
        Listing::IngestContracts => referential(context, Referential::IngestContracts),
        Listing::Profiles => referential(context, Referential::Profiles),
        Listing::UnitProfiles => referential(context, Referential::UnitProfiles),
        Listing::Rules => referential(context, Referential::Rules),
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

fn operations(context: &Context) -> Done {
    use Heading::*;
    let rows = context.read(|view| Ok(register::operations(view)?))?;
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

fn accessions(context: &Context) -> Done {
    use Heading::*;
    let rows = context.read(|view| Ok(register::accessions(view)?))?;
    print(context, rows, [Operation, Time, Agency, Units, Objects, Size, Label], |row| {
        [
            row.operation.to_string(),
            table::time(&row.date),
            row.originating_agency.unwrap_or_default(),
            row.totals.units.to_string(),
            row.totals.objects.to_string(),
            size(row.totals.bytes, context.lang),
            row.label.unwrap_or_default(),
        ]
    })
}

fn tenants(context: &Context) -> Done {
    let tenants = context.open()?.read(|snapshot| Ok(snapshot.catalog.tenants()?))?;
    let rows = tenants.into_iter().map(|tenant| json!({"tenant": tenant})).collect();
    print(context, rows, [Heading::Tenant], |row| [row["tenant"].to_string()])
}

fn referential(context: &Context, referential: Referential) -> Done {
    use Heading::*;
    let rows = context.read(|view| Ok(register::referential(view, referential)?))?;
    match referential {
        Referential::Rules => print(context, rows, [Identifier, Category, DeclaredBy], |row| {
            [row.identifier, row.category.unwrap_or_default(), row.declared_by.to_string()]
        }),
        _ => print(context, rows, [Identifier, DeclaredBy], |row| {
            [row.identifier, row.declared_by.to_string()]
        }),
    }
}
