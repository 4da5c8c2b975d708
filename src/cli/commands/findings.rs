//! Prints what an operation found and changed: problems, differences, and the fate of each unit.

use serde_json::Value;

use crate::cli::Context;
use crate::consult::entries::plain;
use crate::failure::Result;
use crate::lifecycle::Fate;
use crate::model::operation::LoggedProblem;
use crate::model::referential::{Difference, Effect};
use crate::text::excerpt;
use crate::wording;

pub fn print_fates(context: &Context, fates: &[Fate]) -> Result<()> {
    fates.iter().try_for_each(|Fate { id, version, status }| {
        let version = version.as_ref().map(|it| format!(" {it}")).unwrap_or_default();
        let status = wording::disposal::status(status, context.lang);
        context.out.line(format!("  {id}{version}: {status}"))
    })
}

pub fn print_diff(context: &Context, diff: &str) -> Result<()> {
    diff.lines().try_for_each(|line| context.out.line(format!("    {line}")))
}

pub fn print_differences(context: &Context, differences: &[Difference]) -> Result<()> {
    for Difference { identifier, change, fields } in differences {
        let sign = match change {
            Effect::Added => '+',
            Effect::Changed => '~',
            Effect::Removed => '-',
        };
        context.out.line(format!("  {sign} {identifier}"))?;
        for (field, before, after) in fields {
            context.out.line(format!("      {field}: {}", change_of(before, after)))?;
        }
    }
    Ok(())
}

/// Of a list, the items that go and come. Of a long text, the place where it changes.
fn change_of(before: &Value, after: &Value) -> String {
    const CONTEXT: usize = 40;
    if let (Value::Array(old), Value::Array(new)) = (before, after) {
        let gone = old.iter().filter(|it| !new.contains(it)).map(|it| format!("- {}", plain(it)));
        let come = new.iter().filter(|it| !old.contains(it)).map(|it| format!("+ {}", plain(it)));
        let items: Vec<_> = gone.chain(come).collect();
        if !items.is_empty() {
            return items.join(", ");
        }
    }
    let texts = [before, after].map(plain);
    let shared = texts[0].chars().zip(texts[1].chars()).take_while(|(old, new)| old == new).count();
    let [before, after] = texts.map(|text| match shared.saturating_sub(CONTEXT) {
        _ if text.is_empty() => "∅".to_owned(),
        0 => excerpt(&text),
        skipped => format!("…{}", excerpt(&String::from_iter(text.chars().skip(skipped)))),
    });
    format!("{before} → {after}")
}

pub fn print_problems(context: &Context, problems: &[LoggedProblem]) -> Result<()> {
    for problem in problems {
        let fix = wording::logged_words(problem, context.lang).fix;
        context.out.line("")?;
        context.out.line(format!("  {}", wording::placed_cause(problem, context.lang)))?;
        context.out.line(format!("    {}", wording::fix_line(&fix, context.lang)))?;
        context.out.line(format!("    [{}]", problem.code))?;
    }
    Ok(())
}
