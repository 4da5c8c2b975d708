//! Other ways to write an entry, which are undone before its shape is checked.

use serde_json::{Map, Value};
use unicode_normalization::UnicodeNormalization;

use crate::model::duration::Measure;
use crate::model::referential::Referential;

/// Those of Vitam's older releases.
pub fn renew(of: Referential, fields: &mut Map<String, Value>) {
    let rename = |fields: &mut Map<String, Value>, old, new: &str| {
        if !fields.contains_key(new) {
            let value = fields.shift_remove(old);
            fields.extend(value.map(|value| (new.to_owned(), value)));
        }
    };
    match of {
        Referential::AccessContracts => rename(fields, "ExcludeRootUnits", "ExcludedRootUnits"),
        Referential::Contexts => {
            let permissions = fields.get_mut("Permissions").and_then(Value::as_array_mut);
            for permission in permissions.into_iter().flatten().filter_map(Value::as_object_mut) {
                rename(permission, "_tenant", "tenant");
            }
        }
        _ => {}
    }
}

/// The unit of a rule's duration as people write it, in French or in the plural.
pub fn translate_measure(rule: &mut Map<String, Value>) {
    let Some(Value::String(text)) = rule.get_mut("RuleMeasurement") else { return };
    let word: String = text.trim().to_lowercase().nfc().collect();
    let measure = match word.strip_suffix("(s)").unwrap_or(&word) {
        "an" | "ans" | "année" | "années" | "annee" | "annees" | "years" => Measure::Year,
        "mois" | "months" => Measure::Month,
        "jour" | "jours" | "days" => Measure::Day,
        _ => return,
    };
    *text = measure.name().to_owned();
}
