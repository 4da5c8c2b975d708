//! The parts that the answers of several commands share.

use serde_json::{Value, json};

use super::Done;
use crate::cli::{Context, table};
use crate::consult::logbook::problem_json;
use crate::failure::Result;
use crate::model::Operation;
use crate::model::operation::LoggedProblem;
use crate::store::audit::{Damage, Harm};
use crate::wording::report::Heading;

/// An answer of one line.
pub fn tell(context: &Context, json: Value, line: String) -> Done {
    Ok(if context.json { context.out.json(&json) } else { context.out.line(line) }?)
}

/// On standard error, after what has been printed. The JSON has them too.
pub fn print_notices(context: &Context, notices: &[String]) -> Result<()> {
    context.out.flush()?;
    notices.iter().for_each(|notice| context.terminal.say(notice, None));
    Ok(())
}

/// A line, and under it the operation, unless it was only rehearsed.
pub fn print_head(
    context: &Context,
    line: &str,
    operation: &Operation,
    is_dry: bool,
) -> Result<()> {
    context.out.line(line)?;
    let logged = (!is_dry).then(|| (Heading::Operation, operation.id.to_string()));
    table::summary(context, "  ", Vec::from_iter(logged))
}

/// `subject` names the field for the id of what a problem is about.
pub fn problems_json(context: &Context, problems: &[LoggedProblem], subject: &str) -> Value {
    let one = |problem| {
        let mut json = problem_json(problem, context.lang);
        if let Some(id) = json.as_object_mut().and_then(|fields| fields.shift_remove("id")) {
            json[subject] = id;
        }
        json
    };
    problems.iter().map(one).collect()
}

pub fn damage_json(damage: &Damage) -> Value {
    let harm = match damage.harm {
        Harm::Missing => "missing",
        Harm::Changed => "changed",
        Harm::Cut => "cut",
        Harm::Unexpected => "unexpected",
    };
    json!({"file": damage.file.to_string_lossy(), "harm": harm, "tenant": damage.tenant})
}
