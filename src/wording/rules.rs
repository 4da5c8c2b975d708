//! Management rules in an archivist's words, and what can be wrong with those of a transfer.

use serde_json::Value;

use super::referential::duration;
use super::{Lang, Worded, Words, say, words};
use crate::model::duration::Duration;
use crate::rules::{Definition, Fault, Item, What};
use crate::text::excerpt;

/// `None` is the place of `NeedAuthorization`.
pub fn category(category: Option<&str>, lang: Lang) -> String {
    match category {
        Some("StorageRule") => say!(lang, "Current use", "Durée d'utilité courante"),
        Some("AppraisalRule") => say!(lang, "Retention", "Durée d'utilité administrative"),
        Some("AccessRule") => say!(lang, "Access", "Communicabilité"),
        Some("DisseminationRule") => say!(lang, "Dissemination", "Diffusion"),
        Some("ReuseRule") => say!(lang, "Reuse", "Réutilisation"),
        Some("ClassificationRule") => say!(lang, "Classification", "Classification"),
        Some(_) => say!(lang, "Hold", "Gel"),
        None => say!(lang, "Any action", "Toute action"),
    }
}

/// `APP-1 “Budgets”: 5 years from 1998-12-31, ends on 2003-12-31`
pub fn item(item: &Item, known: Option<&Definition>, lang: Lang) -> String {
    item_with_days(item, known, str::to_owned, lang)
}

pub(super) fn item_with_days(
    item: &Item,
    known: Option<&Definition>,
    day: impl Fn(&str) -> String,
    lang: Lang,
) -> String {
    let (name, text) = (&item.name, |value: &Value| {
        value.as_str().map_or_else(|| value.to_string(), String::from)
    });
    let (end, fields) = match &item.what {
        What::Property(value) => return property(name, &text(value), lang),
        What::Rule { end, fields } => (end, fields),
    };
    let start = fields.get("StartDate").map(|start| day(&text(start)));
    let end = end.map(|end| day(&end.to_string()));
    let mut parts = Vec::new();
    let length = known.and_then(|known| known.duration);
    parts.extend(match (length.map(|it| duration(it, lang)), &start) {
        (Some(length), Some(start)) => {
            Some(say!(lang, "{length} from {start}", "{length} à compter du {start}"))
        }
        (None, Some(start)) => Some(say!(lang, "from {start}", "à compter du {start}")),
        (length, None) => length,
    });
    parts.push(match (end, known, length) {
        (Some(end), ..) => say!(lang, "ends on {end}", "échéance le {end}"),
        (None, None, _) => say!(
            lang,
            "no end until the rule is imported",
            "sans échéance tant que la règle n'est pas importée"
        ),
        (None, _, Some(Duration::Of(..))) if start.is_none() => {
            say!(lang, "no end, for want of a start date", "sans échéance, faute de date de départ")
        }
        (None, ..) => say!(lang, "no end", "sans échéance"),
    });
    let details = fields
        .iter()
        .filter(|(name, _)| !matches!(&***name, "Rule" | "StartDate" | "EndDate" | "HoldEndDate"));
    parts.extend(details.map(|(name, value)| match name.ends_with("Date") {
        true => property(name, &day(&text(value)), lang),
        false => property(name, &text(value), lang),
    }));
    let parts = parts.join(", ");
    match known.map(|known| excerpt(&known.label)) {
        Some(label) => say!(lang, "{name} “{label}”: {parts}", "{name} « {label} » : {parts}"),
        None => say!(lang, "{name}: {parts}", "{name} : {parts}"),
    }
}

fn property(name: &str, value: &str, lang: Lang) -> String {
    match (name, value) {
        ("FinalAction", "Keep") => say!(lang, "then keep", "puis conserver"),
        ("FinalAction", "Destroy") => say!(lang, "then destroy", "puis détruire"),
        ("FinalAction", "RestrictAccess") => {
            say!(lang, "then restrict access", "puis restreindre l'accès")
        }
        ("FinalAction", "Transfer") => say!(lang, "then transfer", "puis transférer"),
        ("FinalAction", "Copy") => say!(lang, "then copy", "puis copier"),
        ("NeedAuthorization", "true") => {
            say!(lang, "needs an authorisation", "demande une autorisation")
        }
        ("NeedAuthorization", _) => {
            say!(lang, "needs no authorisation", "ne demande pas d'autorisation")
        }
        ("PreventRearrangement", "true") => say!(lang, "may not be moved", "reclassement interdit"),
        ("PreventRearrangement", _) => say!(lang, "may be moved", "reclassement permis"),
        ("NeedReassessingAuthorization", "true") => {
            say!(lang, "reassessing needs an authorisation", "réévaluation sur autorisation")
        }
        ("NeedReassessingAuthorization", _) => {
            say!(lang, "reassessing needs no authorisation", "réévaluation sans autorisation")
        }
        ("HoldOwner" | "ClassificationOwner", _) => {
            say!(lang, "set by {value}", "à l'initiative de {value}")
        }
        ("HoldReason", _) => say!(lang, "reason: {value}", "motif : {value}"),
        ("ClassificationLevel", _) => say!(lang, "level {value}", "niveau {value}"),
        ("ClassificationAudience", _) => say!(lang, "audience: {value}", "diffusion : {value}"),
        ("HoldReassessingDate" | "ClassificationReassessingDate", _) => {
            say!(lang, "to be reassessed on {value}", "à réévaluer le {value}")
        }
        _ => format!("{name} {value}"),
    }
}

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Fault::Unknown { rule } | Fault::UnknownPrevented { rule } => words!(lang,
                "the referential has no rule “{rule}”" => "correct the identifier, or add the rule with `archive import rules`",
                "le référentiel n'a pas de règle « {rule} »" => "corrigez l'identifiant, ou ajoutez la règle avec `archive import rules`"),
            Fault::OtherCategory { rule, declared, own }
            | Fault::PreventedOfOtherCategory { rule, declared, own } => words!(lang,
                "“{rule}” is named under {declared}, but is a rule of {own}" => "move it to {own}, or name a rule of {declared}",
                "« {rule} » est citée sous {declared}, mais c'est une règle de {own}" => "déplacez-la dans {own}, ou citez une règle de {declared}"),
            Fault::EndOfTimedHold { rule } => words!(lang,
                "the hold “{rule}” has a duration, and so takes no HoldEndDate" => "remove HoldEndDate, or use a hold that has no duration",
                "le gel « {rule} » a une durée, et n'admet donc pas de HoldEndDate" => "retirez HoldEndDate, ou utilisez un gel sans durée"),
            Fault::HoldEndsBeforeStart { rule } => words!(lang,
                "the hold “{rule}” ends before it starts" => "correct StartDate or HoldEndDate",
                "le gel « {rule} » finit avant de commencer" => "corrigez StartDate ou HoldEndDate"),
            Fault::TooLate { rule, .. } => words!(lang,
                "a date of the rule “{rule}” falls in the year 9000 or later" => "correct its StartDate; for a rule that never ends, use an unlimited one",
                "une date de la règle « {rule} » tombe en l'an 9000 ou après" => "corrigez sa StartDate ; pour une règle sans fin, utilisez une règle illimitée"),
        }
    }
}
