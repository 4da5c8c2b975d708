//! Reads an operator into the query tree, and keeps the whole request within its limits.

use std::ops::Bound;

use super::node::Node;
use super::{
    Cause, Check, Counted, Expected, Fault, Field, Key, OBJECTS, Phrase, Type, Word, pattern,
    search, tokens,
};
use crate::query::{Precision, Query, searched_span};

/// The last two apply to units and groups only.
const OPERATORS: [&str; 22] = [
    "$and",
    "$or",
    "$not",
    "$eq",
    "$ne",
    "$in",
    "$nin",
    "$lt",
    "$lte",
    "$gt",
    "$gte",
    "$range",
    "$exists",
    "$match",
    "$match_all",
    "$match_phrase",
    "$match_phrase_prefix",
    "$search",
    "$wildcard",
    "$regex",
    "$missing",
    "$subobject",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Units and object groups.
    Archive,
    /// Referentials, the logbook and the accession register.
    Register,
}

pub struct Reader {
    pub dialect: Dialect,
    /// Whether a `$match…` or a `$search` was met.
    pub is_full_text: bool,
    levels: usize,
    tests: usize,
    scans: usize,
    values: usize,
}

impl Reader {
    pub fn new(dialect: Dialect) -> Reader {
        Reader { dialect, is_full_text: false, levels: 0, tests: 0, scans: 0, values: 0 }
    }

    /// `beside` is a key that the caller reads.
    pub fn operator(&mut self, node: &Node, beside: Option<&str>) -> Result<Query, Fault> {
        let known: &'static [&str] = match self.dialect {
            Dialect::Archive => &OPERATORS,
            Dialect::Register => &OPERATORS[..OPERATORS.len() - 2],
        };
        let (name, operand) = node.choice(known, beside)?;
        self.levels += 1;
        node.at_most(self.levels, Counted::Levels)?;
        let query = self.named(name, &operand);
        self.levels -= 1;
        query
    }

    fn named(&mut self, name: &str, operand: &Node) -> Result<Query, Fault> {
        let negated = |query| Query::Not(Box::new(query));
        match name {
            "$and" | "$or" | "$not" => {
                let members = operand.some_items(Counted::Tests)?;
                let members = members.iter().map(|member| self.operator(member, None));
                let members = members.collect::<Result<_, _>>()?;
                Ok(match name {
                    "$and" => Query::And(members),
                    "$or" => Query::Or(members),
                    _ => negated(Query::Or(members)),
                })
            }
            "$exists" => {
                let field = Field::read(operand.text()?, operand, self.dialect)?;
                self.leaf(&field, Check::Present, operand)
            }
            "$missing" => self.named("$exists", operand).map(negated),
            "$ne" => self.named("$eq", operand).map(negated),
            "$nin" => self.named("$in", operand).map(negated),
            "$subobject" => match operand.only_member()? {
                (OBJECTS, inner) => Ok(Query::SameObject(Box::new(self.operator(&inner, None)?))),
                (_, other) => Err(other.fault(Cause::NotNested)),
            },
            _ => {
                let (path, value) = operand.only_member()?;
                self.on_field(name, &Field::read(path, &value, self.dialect)?, &value)
            }
        }
    }

    fn on_field(&mut self, name: &str, field: &Field, value: &Node) -> Result<Query, Fault> {
        let is_text = field.kind == Type::Text;
        self.is_full_text |= name.starts_with("$match") || name == "$search";
        match name {
            "$eq" if is_text => self.words(field, &value.scalar()?, Query::And, value),
            "$eq" => self.equal(field, std::slice::from_ref(value), value),
            "$in" => {
                let items = value.items(Counted::Values)?;
                if !is_text {
                    return self.equal(field, &items, value);
                }
                let any = |item: &Node| self.words(field, &item.scalar()?, Query::Or, value);
                Ok(Query::Or(items.iter().map(any).collect::<Result<_, _>>()?))
            }
            "$lt" | "$lte" | "$gt" | "$gte" => self.range(field, &[(name, value.clone())], value),
            "$range" => {
                let bounds = value.with_keys(&["$gt", "$gte", "$lt", "$lte"])?;
                match &bounds.members(Counted::Fields)?[..] {
                    both @ [(one, _), (other, _)] if one[..2] != other[..2] => {
                        self.range(field, both, value)
                    }
                    _ => Err(value.fault(Cause::RangeBounds)),
                }
            }
            "$wildcard" | "$regex" if matches!(field.kind, Type::Date | Type::Integer) => {
                Err(value.fault(Cause::PatternOnNumbers))
            }
            "$wildcard" => self.leaf(field, Check::Fits(pattern::wildcard(value)?), value),
            "$regex" => {
                let leaf = self.leaf(field, Check::Fits(pattern::regular(value)?), value)?;
                Ok(if is_text { Query::NOTHING } else { leaf })
            }
            "$search" => {
                // Unclosed brackets cost the square of its length, and make no test.
                let length = value.scalar()?.chars().count();
                value.at_most(length, Counted::PatternCharacters)?;
                self.spend(length / 10, 0, value)?;
                search::read(self, field, value)
            }
            _ if !is_text => value.scalar().map(|_| Query::NOTHING),
            "$match" => self.words(field, &value.scalar()?, Query::Or, value),
            "$match_all" => self.words(field, &value.scalar()?, Query::And, value),
            _ => {
                let mut words = tokens::asked(&value.scalar()?);
                if let Some((_, last)) = words.last_mut().filter(|_| name.ends_with("prefix"))
                    && let Word::Like { token, .. } = last
                {
                    *last = Word::Starting(std::mem::take(token));
                }
                Ok(self.phrase(field, words, 0, value)?.unwrap_or(Query::NOTHING))
            }
        }
    }

    pub fn leaf(&mut self, field: &Field, check: Check, node: &Node) -> Result<Query, Fault> {
        let (tests, scans) = match &check {
            Check::Present | Check::OneOf(_) => (1, 0),
            Check::Within(..) | Check::Fits(_) | Check::Near(..) => (1, 1),
            Check::Phrase(Phrase { words, .. }) => {
                let is_start = |(_, word): &&(u32, Word)| matches!(word, Word::Starting(_));
                (words.len(), words.iter().filter(is_start).count())
            }
        };
        self.spend(tests, scans, node)?;
        Ok(Query::Check(field.clone(), check))
    }

    fn spend(&mut self, tests: usize, scans: usize, node: &Node) -> Result<(), Fault> {
        (self.tests, self.scans) = (self.tests + tests, self.scans + scans);
        node.at_most(self.tests, Counted::Tests)?;
        node.at_most(self.scans, Counted::Scans)
    }

    /// `None` if there is no word to look for.
    pub fn phrase(
        &mut self,
        field: &Field,
        words: Vec<(u32, Word)>,
        slop: u32,
        node: &Node,
    ) -> Result<Option<Query>, Fault> {
        node.at_most(words.len(), Counted::PhraseWords)?;
        Phrase::new(words, slop).map(|it| self.leaf(field, Check::Phrase(it), node)).transpose()
    }

    /// A text of stop words alone matches nothing.
    pub fn words(
        &mut self,
        field: &Field,
        text: &str,
        join: fn(Vec<Query>) -> Query,
        node: &Node,
    ) -> Result<Query, Fault> {
        let mut each = Vec::new();
        for word in tokens::asked(text) {
            each.extend(self.phrase(field, vec![word], 0, node)?);
        }
        Ok(if each.is_empty() { Query::NOTHING } else { join(each) })
    }

    fn equal(&mut self, field: &Field, items: &[Node], node: &Node) -> Result<Query, Fault> {
        self.values += items.len();
        node.at_most(self.values, Counted::Values)?;
        let texts = items.iter().map(|item| Ok((item.scalar()?, item)));
        self.one_of(field, &texts.collect::<Result<Vec<_>, _>>()?, node)
    }

    /// A date stands for all the times that it leaves unsaid.
    pub fn one_of(
        &mut self,
        field: &Field,
        values: &[(String, &Node)],
        node: &Node,
    ) -> Result<Query, Fault> {
        if field.kind == Type::Date {
            self.spend(values.len(), 0, node)?;
            let period = |(text, item): &(String, &Node)| {
                let [from, to] = [false, true].map(|is_end| key(text, Type::Date, is_end, item));
                let check = Check::Within(Bound::Included(from?), Bound::Included(to?));
                Ok(Query::Check(field.clone(), check))
            };
            return Ok(Query::Or(values.iter().map(period).collect::<Result<_, _>>()?));
        }
        let mut keys = Vec::new();
        for (text, item) in values {
            keys.push(key(text, field.kind, false, item)?);
            keys.extend(number(text).filter(|_| field.kind == Type::Loose));
        }
        self.leaf(field, Check::one_of(keys), node)
    }

    fn range(&mut self, field: &Field, bounds: &[(&str, Node)], at: &Node) -> Result<Query, Fault> {
        let within = |kind| {
            let (mut from, mut to) = (Bound::Unbounded, Bound::Unbounded);
            for (name, value) in bounds {
                let key = key(&value.scalar()?, kind, matches!(*name, "$gt" | "$lte"), value)?;
                let side = if name.starts_with("$g") { &mut from } else { &mut to };
                *side =
                    if name.ends_with('e') { Bound::Included(key) } else { Bound::Excluded(key) };
            }
            Ok::<_, Fault>(Check::Within(from, to))
        };
        let leaf = self.leaf(field, within(field.kind)?, at)?;
        Ok(match within(Type::Integer) {
            Ok(numbers) if field.kind == Type::Loose => {
                Query::Or(vec![leaf, Query::Check(field.clone(), numbers)])
            }
            _ => leaf,
        })
    }
}

/// With `is_end`, a date is the last millisecond of its time, or of its first day.
fn key(text: &str, kind: Type, is_end: bool, node: &Node) -> Result<Key, Fault> {
    const DAY: i64 = 86_400_000;
    match kind {
        Type::Date => {
            let date = searched_span(text).ok_or_else(|| node.not(Expected::Date))?;
            let last =
                if date.precision == Precision::Time { date.last } else { date.first + DAY - 1 };
            Ok(Key::Number((if is_end { last } else { date.first } - date.zone) as f64))
        }
        Type::Integer => number(text).ok_or_else(|| node.not(Expected::Number)),
        Type::Boolean if !matches!(text, "true" | "false") => Err(node.not(Expected::Boolean)),
        _ => Ok(Key::exact(text)),
    }
}

fn number(text: &str) -> Option<Key> {
    text.parse::<f64>().ok().filter(|number| number.is_finite()).map(Key::Number)
}
