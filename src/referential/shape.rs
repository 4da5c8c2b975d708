//! The shapes that an entry's fields may have, and the check of a value against one.

use jiff::civil::{Date, DateTime};
use serde_json::{Map, Value};

use super::fault::{Expected, Fault};
use crate::text::excerpt;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Text,
    Flag,
    /// ISO 8601 or `dd/MM/yyyy`, stored as `2016-12-10T00:00:00.000`.
    Date,
    Integer(u64, u64),
    OneOf(&'static [&'static str]),
    List(&'static Shape),
    Block(&'static [Field]),
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: &'static str,
    pub shape: Shape,
    pub absent: Absent,
}

/// What stands for a field that is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Absent {
    Refused,
    Nothing,
    Now,
    /// As JSON.
    Default(&'static str),
}

/// Holds an entry to its fields, and fills in the defaults.
pub struct Reader<'a> {
    pub now: &'a str,
    /// As in Vitam, the case of a choice counts, and so do the spaces around an identifier.
    pub is_exact: bool,
    pub faults: Vec<Fault>,
}

impl Reader<'_> {
    /// `within` is the path of the block, with its final dot.
    pub fn block(
        &mut self,
        fields: &[Field],
        mut given: Map<String, Value>,
        within: &str,
    ) -> Map<String, Value> {
        let mut read = Map::new();
        for field in fields {
            let path = || format!("{within}{}", field.name);
            let is_blank =
                |value: &Value| value.as_str().is_some_and(|text| text.trim().is_empty());
            let value = given.shift_remove(field.name).filter(|value| !value.is_null());
            let value = value.filter(|value| field.absent != Absent::Refused || !is_blank(value));
            let value = match (value, field.absent) {
                (Some(value), _) => self.value(field.shape, value, &path()),
                (None, Absent::Refused) => {
                    self.faults.push(Fault::Missing { field: path() });
                    None
                }
                (None, Absent::Nothing) => None,
                (None, Absent::Now) => Some(self.now.into()),
                (None, Absent::Default(json)) => serde_json::from_str(json).ok(),
            };
            read.extend(value.map(|value| (field.name.to_owned(), value)));
        }
        for name in given.keys() {
            let known = fields.iter().map(|field| field.name).collect();
            self.faults
                .push(Fault::UnknownField { field: excerpt(&format!("{within}{name}")), known });
        }
        read
    }

    fn value(&mut self, shape: Shape, value: Value, path: &str) -> Option<Value> {
        let keeps_spaces = self.is_exact && path == "Identifier";
        let text = value.as_str().map(|text| if keeps_spaces { text } else { text.trim() });
        let folds_case = !self.is_exact || path == "RuleMeasurement";
        let (read, expected) = match (shape, &value) {
            (Shape::Block(fields), Value::Object(given)) => {
                // In a list of usages, the name tells which one is at fault.
                let usage = given.get("UsageName").and_then(Value::as_str).map(excerpt);
                let within = usage.map_or(format!("{path}."), |usage| format!("{path}[{usage}]."));
                return Some(self.block(fields, given.clone(), &within).into());
            }
            (Shape::List(inner), Value::Array(items)) => {
                let items = items.iter().filter_map(|item| self.value(*inner, item.clone(), path));
                return Some(items.collect());
            }
            (Shape::Block(_), _) => (None, Expected::Block),
            (Shape::List(_), _) => (None, Expected::List),
            (Shape::Text, _) => (text.map(Value::from), Expected::Text),
            (Shape::Flag, _) => {
                let flag = value.as_bool().or_else(|| text?.parse().ok());
                (flag.map(Value::from), Expected::Flag)
            }
            (Shape::Date, _) => (text.and_then(date).map(Value::from), Expected::Date),
            (Shape::Integer(least, most), _) => {
                let number = value.as_u64().or_else(|| text?.parse().ok());
                let number = number.filter(|number| (least..=most).contains(number));
                (number.map(Value::from), Expected::Integer(least, most))
            }
            (Shape::OneOf(choices), _) => {
                let chosen = |choice: &&&str| {
                    text.is_some_and(|it| {
                        it == **choice || (folds_case && it.eq_ignore_ascii_case(choice))
                    })
                };
                (choices.iter().find(chosen).map(|it| Value::from(*it)), Expected::OneOf(choices))
            }
        };
        if read.is_none() {
            let value = excerpt(&text.map_or_else(|| value.to_string(), str::to_owned));
            self.faults.push(Fault::Invalid { field: path.to_owned(), value, expected });
        }
        read
    }
}

fn date(text: &str) -> Option<String> {
    let in_utc = |time| jiff::tz::Offset::UTC.to_datetime(time);
    let french = || Date::strptime("%d/%m/%Y", text).ok().filter(|day| day.year() >= 1000);
    let time: DateTime = (text.parse().ok().map(in_utc))
        .or_else(|| text.parse().ok())
        .or_else(|| french().map(DateTime::from))?;
    Some(format!("{time:.3}"))
}

impl Shape {
    /// The value that a person means by a text on the command line or in a cell.
    pub fn typed(self, text: &str, separator: char) -> Value {
        let as_json = || serde_json::from_str(text).ok();
        match self {
            Shape::List(Shape::Block(_)) | Shape::Block(_) => {
                as_json().unwrap_or_else(|| text.into())
            }
            Shape::List(_) => as_json().filter(is_list_of_texts).unwrap_or_else(|| {
                text.split(separator).map(str::trim).filter(|item| !item.is_empty()).collect()
            }),
            _ => text.into(),
        }
    }
}

/// An archivist's `[1950]` is JSON too, but means a supplied date.
fn is_list_of_texts(value: &Value) -> bool {
    value.as_array().is_some_and(|items| items.iter().all(Value::is_string))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Shape;

    #[test]
    fn brackets_make_a_list_only_around_quoted_texts() {
        let typed = |text| Shape::List(&Shape::Text).typed(text, '|');
        assert_eq!(typed("[1950]"), json!(["[1950]"]));
        assert_eq!(typed(r#"["a|b", "c"]"#), json!(["a|b", "c"]));
    }

    #[test]
    fn dates_are_iso_or_day_first() {
        for (text, stored) in [
            ("10/12/2016", Some("2016-12-10T00:00:00.000")),
            ("2016-12-10", Some("2016-12-10T00:00:00.000")),
            ("2016-12-10T01:00:00.5+02:00", Some("2016-12-09T23:00:00.500")),
            ("10/12/16", None),
            ("31/02/2016", None),
            ("tom", None),
        ] {
            assert_eq!(super::date(text).as_deref(), stored, "{text}");
        }
    }
}
