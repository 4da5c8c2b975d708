//! A value of a request, with the way to it for the fault that names it.

use serde_json::{Map, Value};

use super::{Cause, Counted, Expected, Fault};
use crate::text::excerpt;

#[derive(Clone)]
pub struct Node<'a> {
    pub value: &'a Value,
    place: String,
}

impl<'a> Node<'a> {
    pub fn root(value: &'a Value) -> Node<'a> {
        Node { value, place: String::new() }
    }

    pub fn fault(&self, cause: Cause) -> Fault {
        Fault { place: self.place.clone(), cause }
    }

    pub fn not(&self, expected: Expected) -> Fault {
        self.fault(Cause::Not(expected))
    }

    pub fn at_most(&self, count: usize, of: Counted) -> Result<(), Fault> {
        let most = of.most();
        if count <= most { Ok(()) } else { Err(self.fault(Cause::TooMany { of, most })) }
    }

    fn member(&self, key: &str, value: &'a Value) -> Node<'a> {
        let dot = if self.place.is_empty() { "" } else { "." };
        Node { value, place: format!("{}{dot}{}", self.place, excerpt(key)) }
    }

    fn object(&self) -> Result<&'a Map<String, Value>, Fault> {
        self.value.as_object().ok_or_else(|| self.not(Expected::Object))
    }

    /// An object with no other key.
    pub fn with_keys(&self, known: &'static [&'static str]) -> Result<Node<'a>, Fault> {
        match self.object()?.iter().find(|(key, _)| !known.contains(&key.as_str())) {
            Some((key, value)) => Err(self.member(key, value).fault(Cause::UnknownKey { known })),
            None => Ok(self.clone()),
        }
    }

    /// Java clients write `null` for what they leave out.
    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        self.value.get(key).filter(|value| !value.is_null()).map(|value| self.member(key, value))
    }

    pub fn required(&self, key: &'static str) -> Result<Node<'a>, Fault> {
        self.get(key).ok_or_else(|| self.fault(Cause::MissingKey { key }))
    }

    pub fn members(&self, of: Counted) -> Result<Vec<(&'a str, Node<'a>)>, Fault> {
        let object = self.object()?;
        self.at_most(object.len(), of)?;
        Ok(object.iter().map(|(key, value)| (key.as_str(), self.member(key, value))).collect())
    }

    /// The one key of `known` that it has. `beside` may be there too.
    pub fn choice(
        &self,
        known: &'static [&'static str],
        beside: Option<&str>,
    ) -> Result<(&'a str, Node<'a>), Fault> {
        let mut chosen = None;
        for (key, value) in self.object()?.iter().filter(|(key, _)| Some(key.as_str()) != beside) {
            let member = self.member(key, value);
            if !known.contains(&key.as_str()) {
                return Err(member.fault(Cause::UnknownKey { known }));
            }
            if chosen.replace((key.as_str(), member)).is_some() {
                return Err(self.fault(Cause::NotOneOf { known }));
            }
        }
        chosen.ok_or_else(|| self.fault(Cause::NotOneOf { known }))
    }

    pub fn only_member(&self) -> Result<(&'a str, Node<'a>), Fault> {
        let mut members = self.object()?.iter();
        match (members.next(), members.next()) {
            (Some((key, value)), None) => Ok((key, self.member(key, value))),
            _ => Err(self.fault(Cause::NotOneField)),
        }
    }

    pub fn items(&self, of: Counted) -> Result<Vec<Node<'a>>, Fault> {
        let items = self.value.as_array().ok_or_else(|| self.not(Expected::List))?;
        self.at_most(items.len(), of)?;
        let item = |(at, value)| Node { value, place: format!("{}[{at}]", self.place) };
        Ok(items.iter().enumerate().map(item).collect())
    }

    pub fn some_items(&self, of: Counted) -> Result<Vec<Node<'a>>, Fault> {
        let items = self.items(of)?;
        if items.is_empty() { Err(self.not(Expected::FilledList)) } else { Ok(items) }
    }

    pub fn text(&self) -> Result<&'a str, Fault> {
        self.value.as_str().ok_or_else(|| self.not(Expected::Text))
    }

    /// A string, a number or a boolean, as text.
    pub fn scalar(&self) -> Result<String, Fault> {
        let text = match self.value {
            Value::String(text) => text.clone(),
            Value::Number(_) | Value::Bool(_) => self.value.to_string(),
            _ => return Err(self.not(Expected::Scalar)),
        };
        self.at_most(text.chars().count(), Counted::TextCharacters)?;
        Ok(text)
    }

    pub fn count(&self) -> Result<u64, Fault> {
        self.value.as_u64().ok_or_else(|| self.not(Expected::Count))
    }
}
