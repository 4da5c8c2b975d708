//! Reads a JSON file that lists objects.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use unicode_normalization::UnicodeNormalization;

use super::text::{decode, line_ends};
use super::{Cause, Fault, MOST_ENTRIES, Manner};
use crate::text::excerpt;

pub type Object = Map<String, Value>;

/// Each object, after the line where it starts.
pub fn read_objects(bytes: &[u8], manner: Manner) -> Result<Vec<(u32, Object)>, Fault> {
    let text = decode(bytes, manner)?;
    let syntax = |error| fault_of(&error, 1);
    let whole: &RawValue = serde_json::from_str(&text).map_err(syntax)?;
    let items = match whole.get().as_bytes().first() {
        Some(b'[') => serde_json::from_str(&text).map_err(syntax)?,
        Some(b'{') if manner == Manner::AsSaved => vec![whole],
        _ => return Err(Cause::NotAnArray.into()),
    };
    if items.len() > MOST_ENTRIES {
        return Err(Cause::TooManyEntries { most: MOST_ENTRIES }.into());
    }
    let (mut line, mut counted) = (1, 0);
    let located = items.into_iter().map(RawValue::get).map(|item| {
        let offset = item.as_ptr().addr() - text.as_ptr().addr();
        line += line_ends(&text[counted..offset]);
        counted = offset;
        Ok((line, object(item, line, manner)?))
    });
    located.collect()
}

fn object(text: &str, line: u32, manner: Manner) -> Result<Object, Fault> {
    let refusal = Cell::new(None);
    let reader = Unambiguous { manner, depth: 0, refusal: &refusal };
    match reader.deserialize(&mut serde_json::Deserializer::from_str(text)) {
        Ok(Value::Object(object)) => Ok(object),
        Ok(_) => Err(Cause::NotAnObject.at(line)),
        Err(error) => {
            let mut fault = fault_of(&error, line);
            fault.cause = refusal.take().unwrap_or(fault.cause);
            Err(fault)
        }
    }
}

fn fault_of(error: &serde_json::Error, first_line: u32) -> Fault {
    let cause =
        if error.is_eof() { Cause::CutJson } else { Cause::NotJson { column: error.column() } };
    cause.at(first_line + error.line().saturating_sub(1) as u32)
}

/// Reads a value, and refuses a repeated key, of which `serde_json` would keep the last.
#[derive(Clone, Copy)]
struct Unambiguous<'a> {
    manner: Manner,
    depth: u8,
    refusal: &'a Cell<Option<Cause>>,
}

impl Unambiguous<'_> {
    const DEEPEST: u8 = 64;

    fn text(self, text: &str) -> String {
        if self.manner == Manner::AsSaved { text.nfc().collect() } else { text.to_owned() }
    }

    fn refuse<E: de::Error>(self, cause: Cause) -> E {
        self.refusal.set(Some(cause));
        E::custom("refused")
    }
}

impl<'de> DeserializeSeed<'de> for Unambiguous<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, input: D) -> Result<Value, D::Error> {
        if self.depth == Self::DEEPEST {
            return Err(self.refuse(Cause::DeepJson));
        }
        input.deserialize_any(Unambiguous { depth: self.depth + 1, ..self })
    }
}

impl<'de> Visitor<'de> for Unambiguous<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(self.text(value).into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut values = Vec::new();
        while let Some(value) = list.next_element_seed(self)? {
            if values.len() == MOST_ENTRIES {
                return Err(self.refuse(Cause::TooManyEntries { most: MOST_ENTRIES }));
            }
            values.push(value);
        }
        Ok(values.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let mut object = Object::new();
        while let Some(key) = map.next_key::<String>()? {
            let key = self.text(&key);
            if object.contains_key(&key) {
                return Err(self.refuse(Cause::RepeatedKey { key: excerpt(&key) }));
            }
            object.insert(key, map.next_value_seed(self)?);
        }
        Ok(object.into())
    }
}
