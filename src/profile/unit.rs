//! Unit profiles: JSON Schema draft 4, through the `jsonschema` crate.

use jsonschema::error::{TypeKind, ValidationErrorKind as Kind};
use jsonschema::{PatternOptions, ValidationError, Validator};
use serde_json::{Map, Value};

use super::violation::shortlist;
use super::{Bound, Breach, Cause, Fault, MOST_BYTES, MOST_VIOLATIONS, Violation};
use super::{guard, subschemas};
use crate::model::{Element, SedaVersion};
use crate::text::excerpt;
use crate::{rules, seda};

/// The validator recurses through a unit as deep as a schema that refers to itself leads it.
const DEEPEST_UNIT: usize = 64;
const MOST_BACKTRACKING: usize = 100_000;

pub struct UnitSchema {
    validator: Validator,
    fields: Vec<String>,
}

impl UnitSchema {
    /// The text is read as draft 4, whatever its `$schema` says.
    pub fn compile(text: &str) -> Result<UnitSchema, Fault> {
        if text.len() > MOST_BYTES {
            return Err(Cause::TooLarge { most_bytes: MOST_BYTES as u64 }.into());
        }
        let mut schema: Value = serde_json::from_str(text).map_err(|error| {
            match error.to_string().starts_with("recursion limit") {
                true => Cause::TooComplex.into(),
                false => Cause::NotJson { column: error.column() }.at(error.line() as u32),
            }
        })?;
        guard::on_deep_stack(|| {
            let fields = subschemas::prepare(&mut schema)?;
            let patterns = PatternOptions::fancy_regex().backtrack_limit(MOST_BACKTRACKING);
            let options = jsonschema::draft4::options()
                .offline()
                .with_pattern_options(patterns)
                .should_validate_formats(true)
                .with_format("date-time-vitam", is_date_and_time);
            let validator = options.build(&schema).map_err(|error| {
                Cause::invalid(format_args!("#{}: {error}", error.instance_path()))
            })?;
            Ok(UnitSchema { validator, fields })
        })
    }

    /// The descriptive properties that it names, at any depth, sorted.
    pub fn fields(&self) -> Vec<String> {
        self.fields.clone()
    }

    /// The first 100 violations. The thread needs a stack of `Limits::STACK_BYTES`.
    pub fn check(&self, unit: &Value) -> Vec<Violation> {
        let check = || {
            if self.validator.is_valid(unit) {
                return Vec::new();
            }
            let errors = self.validator.iter_errors(unit);
            errors.flat_map(|error| violations(&error, unit)).take(MOST_VIOLATIONS).collect()
        };
        let checked = fits(unit, DEEPEST_UNIT).then(|| guard::caught(check));
        checked.flatten().unwrap_or_else(|| vec![Violation::unchecked()])
    }
}

/// What a profile is applied to. `#management` is absent if the unit declares nothing, so that a
/// schema that lists every field allowed need not list it.
pub fn unit_json(unit: &Element, version: SedaVersion) -> Value {
    let content = unit.child("Content").map(|content| seda::content_json(content, version));
    let mut json: Map<String, Value> = content.unwrap_or_default();
    if let Some(profile) = unit.text_at(&["ArchiveUnitProfile"]) {
        json.insert("ArchiveUnitProfile".to_owned(), profile.into());
    }
    let management = rules::management_json(unit.child("Management"), &rules::RuleBook::default());
    if management.as_object().is_some_and(|declared| !declared.is_empty()) {
        json.insert("#management".to_owned(), management);
    }
    json.into()
}

/// Vitam's own format, in which the zone is optional.
fn is_date_and_time(text: &str) -> bool {
    let local = text.strip_suffix('Z').unwrap_or(text);
    matches!(local.as_bytes().get(10..17), Some([b'T', _, _, b':', _, _, b':']))
        && local.parse::<jiff::civil::DateTime>().is_ok()
}

fn fits(value: &Value, depth: usize) -> bool {
    match value {
        Value::Array(all) => depth > 0 && all.iter().all(|one| fits(one, depth - 1)),
        Value::Object(all) => depth > 0 && all.values().all(|one| fits(one, depth - 1)),
        _ => true,
    }
}

fn violations(error: &ValidationError, unit: &Value) -> Vec<Violation> {
    let at = |pointer: &str, breach| Violation { line: None, place: path(unit, pointer), breach };
    let pointer = error.instance_path().as_str();
    let value = || shown(error.instance());
    let breach = match error.kind() {
        Kind::AdditionalProperties { unexpected } => {
            let names = unexpected.iter().take(MOST_VIOLATIONS);
            let breach = Breach::Unexpected { expected: Vec::new() };
            return names.map(|name| at(&format!("{pointer}/{name}"), breach.clone())).collect();
        }
        Kind::Required { property } => Breach::Missing { expected: vec![shown(property)] },
        Kind::Enum { options } => {
            let allowed = shortlist(options.as_array().into_iter().flatten().map(shown));
            Breach::BadValue { value: value(), allowed }
        }
        Kind::Type { kind } => {
            let types = match kind {
                TypeKind::Single(one) => vec![one.to_string()],
                TypeKind::Multiple(all) => all.iter().map(|one| one.to_string()).collect(),
            };
            Breach::WrongType { value: value(), expected: types.join(", ") }
        }
        Kind::MinItems { limit } => Breach::TooFew(Bound::Values(*limit)),
        Kind::MaxItems { limit } => Breach::TooMany(Bound::Values(*limit)),
        Kind::MinLength { limit } => Breach::TooFew(Bound::Characters(*limit)),
        Kind::MaxLength { limit } => Breach::TooMany(Bound::Characters(*limit)),
        Kind::BacktrackLimitExceeded { .. } => Breach::Unchecked,
        other if error.instance().is_object() || error.instance().is_array() => {
            Breach::Other { rule: other.keyword().to_owned() }
        }
        _ => Breach::BadValue { value: value(), allowed: Vec::new() },
    };
    vec![at(pointer, breach)]
}

fn shown(value: &Value) -> String {
    value.as_str().map_or_else(|| excerpt(&value.to_string()), excerpt)
}

/// `Writer[0].FirstName` for `/Writer/0/FirstName`.
fn path(mut value: &Value, pointer: &str) -> String {
    let mut path = String::new();
    for step in pointer.split('/').skip(1).map(|it| it.replace("~1", "/").replace("~0", "~")) {
        if let (true, Ok(index)) = (value.is_array(), step.parse::<usize>()) {
            path += &format!("[{index}]");
            value = &value[index];
        } else {
            path += &format!("{}{step}", if path.is_empty() { "" } else { "." });
            value = &value[&step];
        }
    }
    excerpt(&path)
}
