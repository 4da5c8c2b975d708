//! Vets a JSON Schema before the validator sees it, and lists the fields that it names.

use std::collections::{HashMap, HashSet};

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::Cause;
use super::expansion::{self, MOST_EXPANDED, MOST_PARTS};
use crate::text::excerpt;

/// How many schemas may lead to one another and still apply to the same value.
const DEEPEST: usize = 24;
const LONGEST_POINTER: usize = 2048;

/// Leaves a schema whose references are all pointers from its root, and returns its fields.
pub fn prepare(root: &mut Value) -> Result<Vec<String>, Cause> {
    let own_address = root["id"].as_str().unwrap_or_default().trim_end_matches('#').to_owned();
    let mut found = Found::default();
    found.number(String::new())?;
    let mut parts = Vec::new();
    while let Some(pointer) = found.pointers.get(parts.len()).cloned() {
        let schema = root.pointer_mut(&pointer).ok_or_else(|| dangling(&pointer))?;
        parts.push(visit(schema, &pointer, &own_address, &mut found)?);
    }
    let uses: Vec<_> = parts.iter().map(|part| part.alongside.clone()).collect();
    match expansion::measure(&uses, MOST_EXPANDED, DEEPEST)? {
        true => Err(Cause::CircularReference),
        false => Ok(fields(&parts)),
    }
}

/// One schema, and the numbers of those that it leads to.
#[derive(Default)]
struct Part {
    /// They apply to the same value.
    alongside: Vec<usize>,
    /// They apply to what the value holds; some, to a property of a given name.
    below: Vec<(Option<String>, usize)>,
}

#[derive(Default)]
struct Found {
    pointers: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Found {
    fn number(&mut self, pointer: String) -> Result<usize, Cause> {
        if self.pointers.len() > MOST_PARTS || pointer.len() > LONGEST_POINTER {
            return Err(Cause::TooComplex);
        }
        Ok(*self.numbers.entry(pointer).or_insert_with_key(|pointer| {
            self.pointers.push(pointer.clone());
            self.pointers.len() - 1
        }))
    }
}

fn visit(
    schema: &mut Value,
    pointer: &str,
    address: &str,
    found: &mut Found,
) -> Result<Part, Cause> {
    let mut part = Part::default();
    let Some(keywords) = schema.as_object_mut() else { return Ok(part) };
    // These would move the base of references, or call for another draft.
    keywords.retain(|key, value| !(matches!(&**key, "id" | "$schema") && value.is_string()));
    for (keyword, value) in keywords {
        let keys: Vec<Option<String>> = match (keyword.as_str(), value) {
            ("$ref", Value::String(target)) => {
                let Some(inside) = target.strip_prefix(address).unwrap_or(target).strip_prefix('#')
                else {
                    return Err(Cause::OutsideReference { target: excerpt(target) });
                };
                part.alongside
                    .push(found.number(percent_decode_str(inside).decode_utf8_lossy().into())?);
                *target = format!("#{inside}");
                continue;
            }
            ("allOf" | "anyOf" | "oneOf" | "items", Value::Array(all)) => {
                (0..all.len()).map(|index| Some(index.to_string())).collect()
            }
            (
                "properties" | "patternProperties" | "definitions" | "dependencies",
                Value::Object(all),
            ) => all.keys().cloned().map(Some).collect(),
            ("not" | "items" | "additionalItems" | "additionalProperties", _) => vec![None],
            _ => continue,
        };
        for key in keys {
            let step =
                key.as_ref().map(|key| format!("/{}", key.replace('~', "~0").replace('/', "~1")));
            let number =
                found.number(format!("{pointer}/{keyword}{}", step.unwrap_or_default()))?;
            match keyword.as_str() {
                "allOf" | "anyOf" | "oneOf" | "not" | "dependencies" => part.alongside.push(number),
                "definitions" => {}
                _ => part.below.push((key.filter(|_| keyword == "properties"), number)),
            }
        }
    }
    Ok(part)
}

fn dangling(pointer: &str) -> Cause {
    Cause::DanglingReference { target: excerpt(&format!("#{pointer}")) }
}

/// System fields (`#management`, `_id`) and the languages under `Title_` describe nothing, so they
/// and what they hold are left out.
fn fields(parts: &[Part]) -> Vec<String> {
    let (mut names, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![0]);
    while let Some(number) = waiting.pop() {
        if !seen.insert(number) {
            continue;
        }
        waiting.extend(&parts[number].alongside);
        for (name, below) in &parts[number].below {
            match name.as_deref() {
                Some(system) if system.starts_with(['#', '_']) => {}
                Some(translated @ ("Title_" | "Description_")) => {
                    names.push(translated.trim_end_matches('_').to_owned());
                }
                _ => {
                    names.extend(name.clone());
                    waiting.push(*below);
                }
            }
        }
    }
    names.sort_unstable();
    names.dedup();
    names
}
