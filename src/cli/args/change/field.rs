//! Reads the fields of an update as people write them, into paths of Vitam's JSON.

use crate::cli::args::values::day;
use crate::lifecycle::seda_names;
use crate::model::SedaVersion;
use crate::rules::{CATEGORIES, RULE_DETAILS};
use crate::seda::{self, Simple};

pub fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write FIELD=VALUE")?;
    let path = path(name)?;
    let mut steps = seda::steps(seda_names(&path).into_iter(), SedaVersion::LATEST);
    let value = match steps.pop().and_then(|last| last.value).filter(|_| value.contains('/')) {
        Some(Simple::Date | Simple::AnyDate) => day(value.trim())?.to_string(),
        Some(Simple::DateTime) => format!("{}T00:00:00", day(value.trim())?),
        _ => value.to_owned(),
    };
    Ok((path, value))
}

/// A rule goes with its details.
pub fn removal(text: &str) -> Result<String, String> {
    let path = path(text)?;
    let rule = path.strip_suffix(".Rule").filter(|_| path.starts_with("#management."));
    Ok(rule.unwrap_or(&path).to_owned())
}

/// A shell would read `#management` as a comment.
fn path(text: &str) -> Result<String, String> {
    let text = text.trim();
    let (top, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
    let name = top.trim_end_matches('_');
    let paths = seda::content_paths().iter().map(|it| it.path.as_str());
    let mut standard = paths.chain(["Management", "ArchiveUnitProfile"]);
    match standard.find(|own| own.eq_ignore_ascii_case(name)) {
        _ if text.split('.').any(str::is_empty) => {
            Err("write a path, as in Writer.FullName".into())
        }
        _ if matches!(top, "Management" | "#management") => {
            Ok(format!("#management{}", of_a_column(rest).as_deref().unwrap_or(rest)))
        }
        _ if top.starts_with(['#', '_']) => Err("a system field cannot be changed".into()),
        // It would become a field of the producer's own, beside the one that was meant.
        Some(own) if own != name => Err(format!("SEDA spells it {own}")),
        _ if top == "Content" => Err("leave out Content: paths start below it".into()),
        _ => Ok(text.to_owned()),
    }
}

/// From what follows `Management` in a column of the CSV that `pack` reads, if that differs.
fn of_a_column(rest: &str) -> Option<String> {
    let (category, name, number) = match Vec::from_iter(rest.split('.'))[..] {
        [_, category, name] => (category, name, None),
        [_, category, name, number] => (category, name, Some(number.parse::<u32>().ok()?)),
        _ => return None,
    };
    let inside = match (name, number) {
        _ if name == "Rule" || RULE_DETAILS.contains(&name) => {
            format!("Rules.{}.{name}", number.unwrap_or(0))
        }
        ("PreventInheritance", None) => format!("Inheritance.{name}"),
        ("RefNonRuleId", None) => "Inheritance.PreventRulesId".to_owned(),
        ("RefNonRuleId", Some(number)) => format!("Inheritance.PreventRulesId.{number}"),
        _ => return None,
    };
    CATEGORIES.contains(&category).then(|| format!(".{category}.{inside}"))
}
