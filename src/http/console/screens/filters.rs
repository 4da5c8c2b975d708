//! What narrows a list of operations, in the logbook and among the transfers.

use crate::consult::briefs::Brief;
use crate::http::console::fields::Fields;
use crate::http::console::parts::Html;
use crate::http::console::parts::form::Input;
use crate::model::Outcome;
use crate::query::sort_key;
use crate::wording::console::Texts;

/// By the fields of [`period_and_outcome`].
pub fn is_wanted(brief: &Brief, asked: &Fields) -> bool {
    let day = brief.ended.get(..10).unwrap_or_default();
    let has_outcome = match asked.text("outcome") {
        "done" => brief.outcome.is_accepted(),
        "warning" => brief.outcome == Outcome::Warning,
        "refused" => !brief.outcome.is_accepted(),
        _ => true,
    };
    has_outcome
        && asked.filled("from").is_none_or(|from| day >= from)
        && asked.filled("to").is_none_or(|to| day <= to)
}

pub fn period_and_outcome(asked: &Fields, t: Texts) -> Html {
    let outcomes = [("done", Outcome::Ok), ("warning", Outcome::Warning), ("refused", Outcome::Ko)];
    let outcomes = outcomes.map(|(value, outcome)| (value.to_owned(), t.outcome(outcome)));
    Html::from(Input::new("date", "from", t.since_day(), asked.text("from")))
        .and(Input::new("date", "to", t.until_day(), asked.text("to")))
        .and(filter("outcome", t.result(), asked, outcomes, t))
}

pub fn filter(
    name: &str,
    label: String,
    asked: &Fields,
    choices: impl IntoIterator<Item = (String, String)>,
    t: Texts,
) -> Input {
    let mut choices = Vec::from_iter(choices);
    choices.sort_by_cached_key(|(_, label)| sort_key(label));
    Input::select(
        name,
        label,
        asked.text(name),
        [(String::new(), t.any())].into_iter().chain(choices),
    )
}
