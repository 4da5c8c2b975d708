//! Reads a header: which element each column writes, and in which order.

use std::collections::HashMap;

use super::Sheet;
use super::keys::Keys;
use crate::model::{RULE_CATEGORIES, SedaVersion};
use crate::pack::{Fault, Notice, extensions};
use crate::rules::RULE_DETAILS;
use crate::saved::Record;
use crate::seda::{self, Simple};
use crate::text::excerpt;

const BLOCKS: [&str; 3] = ["Content", "Management", "ArchiveUnitProfile"];
const ATTRIBUTES: &str = "attr";
const MOST_STEPS: usize = 32;

pub struct Columns {
    pub keys: Keys,
    /// In the schema's order, those of attributes last.
    pub fields: Vec<Field>,
}

pub struct Field {
    /// In a row.
    pub index: usize,
    pub header: String,
    /// From the unit down: each name, and which of that name.
    pub path: Vec<(String, u32)>,
    pub is_of_attributes: bool,
    pub value: Option<Simple>,
}

impl Field {
    /// The number of the rule that it belongs to, if it is a rule or one of its details.
    pub fn rule(&self) -> Option<u32> {
        let [(block, _), (category, _), (name, number)] = &self.path[..] else { return None };
        let is_of_a_rule = name == "Rule" || RULE_DETAILS.contains(&&**name);
        (block == "Management" && RULE_CATEGORIES.contains(&&**category) && is_of_a_rule)
            .then_some(*number)
    }

    fn steps(&self, seda: SedaVersion) -> Vec<seda::Step> {
        seda::steps(self.path.iter().map(|(name, _)| &**name), seda)
    }
}

impl Columns {
    pub fn read(header: &Record, seda: SedaVersion, sheet: &mut Sheet) -> Option<Columns> {
        let (mut keys, mut fields, errors) =
            (Keys::default(), Vec::<Field>::new(), sheet.found.errors());
        let mut seen = HashMap::new();
        for (index, text) in header.cells.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
            let earlier = match keys.slot(text) {
                Some(slot) => Ok(*slot.get_or_insert(index)),
                None => field(index, text, fields.last()).map(|field| {
                    let first =
                        *seen.entry((field.path.clone(), field.is_of_attributes)).or_insert(index);
                    fields.push(field);
                    first
                }),
            };
            let repeated = |first: usize| Fault::RepeatedColumn {
                header: excerpt(text),
                first: first as u32 + 1,
            };
            match earlier {
                Ok(first) if first == index => {}
                Ok(first) => sheet.fault(header.line, Some(index), repeated(first)),
                Err(fault) => sheet.fault(header.line, Some(index), fault),
            }
        }
        if !keys.make_a_set() {
            sheet.fault(header.line, None, Fault::KeyColumns);
        }
        if sheet.found.errors() > errors {
            return None;
        }
        for field in &mut fields {
            field.value = field.steps(seda).pop().and_then(|last| last.value);
            let names = Vec::from_iter(field.path.iter().map(|(name, _)| &**name));
            let (notice, text) = (extensions::notice(&names, seda), field.header.clone());
            let fault = match extensions::rule_meant(&names, seda) {
                Some(meant) => Some(Fault::RuleOutOfPlace { header: text, meant }),
                None => misspelling(field, notice.as_ref())
                    .map(|meant| Fault::Misspelt { header: text, meant }),
            };
            match (fault, notice) {
                (Some(fault), _) => sheet.fault(header.line, Some(field.index), fault),
                (None, Some(notice)) => sheet.found.tell_once(notice),
                (None, None) => {}
            }
        }
        sort(&mut fields, seda);
        Some(Columns { keys, fields })
    }
}

fn field(index: usize, text: &str, before: Option<&Field>) -> Result<Field, Fault> {
    let header = excerpt(text);
    let (path, is_of_attributes) = match text.strip_suffix(ATTRIBUTES) {
        Some("") => {
            let before = before.filter(|it| it.index + 1 == index && !it.is_of_attributes);
            (Some(before.ok_or(Fault::AttributesOfNothing)?.path.clone()), true)
        }
        Some(start) if start.ends_with('.') => (path(&start[..start.len() - 1]), true),
        _ => (path(text), false),
    };
    let path = path.ok_or_else(|| Fault::BadHeader { header: header.clone() })?;
    Ok(Field { index, header, path, is_of_attributes, value: None })
}

fn path(text: &str) -> Option<Vec<(String, u32)>> {
    let (mut path, mut parts) = (Vec::new(), text.split('.').peekable());
    if !BLOCKS.contains(parts.peek()?) {
        path.push(("Content".to_owned(), 0));
    }
    while let Some(name) = parts.next() {
        let is_plain = name.bytes().all(|it| it.is_ascii_alphanumeric() || b"_-".contains(&it));
        if !is_plain || !seda::is_local_name(name) || path.len() == MOST_STEPS {
            return None;
        }
        let number = parts.next_if(|part| part.starts_with(|it: char| it.is_ascii_digit()));
        path.push((name.to_owned(), number.map_or(Some(0), |digits| digits.parse().ok())?));
    }
    Some(path)
}

/// The name that an extension was surely meant to be.
fn misspelling(field: &Field, notice: Option<&Notice>) -> Option<&'static str> {
    let Some(Notice::Extension { name, nearest, .. }) = notice else { return None };
    let own = name.rsplit('.').next()?;
    let same = BLOCKS.into_iter().chain(*nearest).find(|known| known.eq_ignore_ascii_case(own));
    same.or(nearest.filter(|_| field.path[0].0 == "Management"))
}

/// Extensions keep the order of their columns. A rule's details stay beside it.
fn sort(fields: &mut [Field], seda: SedaVersion) {
    let mut first_column = HashMap::new();
    for field in fields.iter() {
        for (name, _) in &field.path {
            first_column.entry(name.clone()).or_insert(field.index);
        }
    }
    fields.sort_by_cached_key(|field| {
        let steps = field.steps(seda).into_iter().zip(&field.path);
        let mut key: Vec<_> = steps
            .map(|(step, (name, number))| [step.rank, first_column[name], *number as usize])
            .collect();
        if let Some((rule, last)) = field.rule().zip(key.last_mut()) {
            *last = [0, rule as usize, last[0]];
        }
        (field.is_of_attributes, key)
    });
}
