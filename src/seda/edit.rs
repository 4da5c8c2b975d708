//! Changes a unit's `Content` by the paths and the values of Vitam's JSON.
//!
//! Only the elements that a path names are touched, so all that the JSON does not show stays.
//! The result is in the schema's order, but may still be invalid.

use serde_json::Value;

use super::json::{EVENT_KEYS, declaration, extension_key, fields};
use super::schema::{Child, Model};
use super::table::Content;
use super::value::Simple;
use super::xml::is_local_name;
use crate::model::{Element, Name, Node, SedaVersion};
use crate::text::excerpt;

/// Why a value cannot be put at a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unfit {
    Name {
        name: String,
    },
    /// The path goes through a field that has several values, and picks none or a missing one.
    Item {
        name: String,
        count: usize,
    },
    NotOneText {
        name: String,
    },
    NotByLanguage {
        name: String,
    },
    TooDeep {
        most: usize,
    },
}

const DEEPEST: usize = 32;

/// Replaces or creates a field. A number in the path picks one of a field's values, from 0.
pub fn set_field(
    content: &mut Element,
    version: SedaVersion,
    path: &str,
    value: &Value,
) -> Result<(), Unfit> {
    if value.is_null() {
        unset_field(content, version, path);
        return Ok(());
    }
    Level::top(version).set(content, &Vec::from_iter(path.split('.')), value)
}

/// A parent that it leaves empty goes too.
pub fn unset_field(content: &mut Element, version: SedaVersion, path: &str) {
    Level::top(version).visit(content, &Vec::from_iter(path.split('.')), &mut |_| false);
}

/// Shows each text at a path, through any list.
pub fn edit_texts<E>(
    content: &mut Element,
    version: SedaVersion,
    path: &str,
    mut edit: impl FnMut(&str) -> Result<String, E>,
) -> Result<(), E> {
    let mut outcome = Ok(());
    Level::top(version).visit(content, &Vec::from_iter(path.split('.')), &mut |field| {
        if outcome.is_ok() && field.children().next().is_none() {
            match edit(field.text()) {
                Ok(text) if text == field.text() => {}
                Ok(text) => field.set_text(text),
                Err(error) => outcome = Err(error),
            }
        }
        true
    });
    outcome
}

/// The types of one element: `shape` gives its JSON, and `own` the order of its version.
#[derive(Clone, Copy)]
struct Level {
    shape: Option<&'static Model>,
    own: Option<&'static Model>,
    version: SedaVersion,
    depth: usize,
}

/// Which children the next steps of a path name.
#[derive(Clone, Copy)]
struct Key<'a> {
    name: &'a str,
    language: Language<'a>,
    index: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Language<'a> {
    /// The field is no title or description.
    Irrelevant,
    None,
    One(&'a str),
    Every,
}

impl Level {
    fn top(version: SedaVersion) -> Level {
        let model = |version| Model::named("Content", version).next();
        Level { shape: model(SedaVersion::LATEST), own: model(version), version, depth: 0 }
    }

    fn below(self, parent: &Element, child: &Element) -> Level {
        let declared = self.shape.and_then(|model| declaration(parent, model, child, self.version));
        let shape = declared.map(Child::model);
        let own = self.own.and_then(|model| model.child(&child.name)).map(Child::model);
        Level { shape, own: own.or(shape), depth: self.depth + 1, ..self }
    }

    fn key<'a>(self, first: &'a str, rest: &'a [&'a str]) -> (Key<'a>, &'a [&'a str]) {
        let declares = |name| self.shape.is_some_and(|model| model.child(name).is_some());
        let plain = first.strip_suffix('_').unwrap_or(first);
        if matches!(plain, "Title" | "Description") && declares(plain) {
            let (language, rest) = match rest {
                _ if plain == first => (Language::None, rest),
                [language, rest @ ..] => (Language::One(language), rest),
                [] => (Language::Every, rest),
            };
            return (Key { name: plain, language, index: None }, rest);
        }
        let renamed = EVENT_KEYS.iter().find(|(xml, json)| *json == first && declares(xml));
        let index = rest.first().and_then(|step| step.parse().ok());
        let name = renamed.map_or(first, |(xml, _)| xml);
        (Key { name, language: Language::Irrelevant, index }, &rest[usize::from(index.is_some())..])
    }

    /// Where the key's elements are among the parent's nodes, whatever its index.
    fn places(self, parent: &Element, key: Key) -> Vec<usize> {
        let is_named = |child: &Element| {
            let own = child.attribute("xml:lang").map(str::trim_ascii).filter(|it| !it.is_empty());
            let is_foreign = child.name.starts_with('{');
            (child.name == key.name || is_foreign && extension_key(child, self.shape) == key.name)
                && match key.language {
                    Language::Irrelevant => true,
                    Language::None => own.is_none(),
                    Language::One(language) => own == Some(language),
                    Language::Every => own.is_some(),
                }
        };
        let is_at = |at: &usize| matches!(&parent.nodes[*at], Node::Element(it) if is_named(it));
        (0..parent.nodes.len()).filter(is_at).collect()
    }

    fn rank(self, node: &Node) -> usize {
        match (node, self.own) {
            (Node::Element(child), Some(model)) => model.rank(&child.name),
            _ => 0,
        }
    }

    /// `keeps` sees each element at the path, and says whether it stays.
    fn visit(
        self,
        parent: &mut Element,
        steps: &[&str],
        keeps: &mut dyn FnMut(&mut Element) -> bool,
    ) {
        let Some((first, rest)) = steps.split_first() else { return };
        let ((key, rest), head) = (self.key(first, rest), Element::new(parent.name.clone()));
        for (index, at) in self.places(parent, key).into_iter().enumerate().rev() {
            let Node::Element(child) = &mut parent.nodes[at] else { continue };
            let stays = match rest {
                _ if key.index.is_some_and(|wanted| wanted != index) => true,
                [] => keeps(child),
                _ if child.nodes.is_empty() => true,
                _ => {
                    self.below(&head, child).visit(child, rest, keeps);
                    !child.nodes.is_empty()
                }
            };
            if !stays {
                parent.nodes.remove(at);
            }
        }
    }

    fn set(self, parent: &mut Element, steps: &[&str], value: &Value) -> Result<(), Unfit> {
        let Some((first, rest)) = steps.split_first() else { return Ok(()) };
        let (key, rest) = self.key(first, rest);
        let all = self.places(parent, key);
        let no_item = || Unfit::Item { name: excerpt(first), count: all.len() };
        let places = match key.index {
            // One past the last adds a value.
            Some(index) => {
                all.get(index..).map(|from| &from[..from.len().min(1)]).ok_or_else(no_item)?
            }
            None if rest.is_empty() || all.len() <= 1 => &all[..],
            None => return Err(no_item()),
        };
        let mut old = Element::new(parent.name.clone());
        old.nodes.extend(places.iter().map(|at| parent.nodes[*at].clone()));
        // A field of another namespace stays in it.
        let name = match all.first().map(|at| &parent.nodes[*at]) {
            Some(Node::Element(sibling)) => sibling.name.clone(),
            _ => checked(key.name)?,
        };
        let mut new = Vec::new();
        if rest.is_empty() {
            if self.shows(&old, key, value) {
                return Ok(());
            }
            self.build(parent, key, &name, value, &mut new)?;
        } else {
            let mut child = old.take(|_| true).pop().unwrap_or_else(|| Element::new(name));
            child.nodes.retain(|node| matches!(node, Node::Element(_)));
            self.deeper(parent, &child)?.set(&mut child, rest, value)?;
            new.push(Node::Element(child));
        }
        let at = match (places.first(), all.last(), new.first()) {
            (Some(first), ..) => *first,
            (None, Some(last), _) => last + 1,
            (None, None, None) => 0,
            (None, None, Some(node)) => {
                let precedes = |other: &Node| self.rank(other) <= self.rank(node);
                parent.nodes.iter().rposition(precedes).map_or(0, |at| at + 1)
            }
        };
        places.iter().rev().for_each(|at| drop(parent.nodes.remove(*at)));
        parent.nodes.splice(at..at, new);
        Ok(())
    }

    /// Whether the children of `holder` already read as this value. They then keep their
    /// attributes, and their spelling.
    fn shows(self, holder: &Element, key: Key, value: &Value) -> bool {
        let json = fields(holder, self.shape, self.version);
        let shown = json.values().next().map(|shown| match key.language {
            Language::One(language) => &shown[language],
            _ => shown,
        });
        let is_alone_in =
            |list: &Value| list.as_array().is_some_and(|it| it.len() == 1 && it[0] == *value);
        shown.is_some_and(|shown| shown == value || is_alone_in(shown))
    }

    fn deeper(self, parent: &Element, child: &Element) -> Result<Level, Unfit> {
        Some(self.below(parent, child))
            .filter(|it| it.depth <= DEEPEST)
            .ok_or(Unfit::TooDeep { most: DEEPEST })
    }

    /// Adds to `built` the elements that a value stands for.
    fn build(
        self,
        parent: &Element,
        key: Key,
        name: &Name,
        value: &Value,
        built: &mut Vec<Node>,
    ) -> Result<(), Unfit> {
        let mut element = Element::new(name.clone());
        match (key.language, value) {
            (_, Value::Null) => return Ok(()),
            (Language::Every, Value::Object(texts)) => {
                return texts.iter().try_for_each(|(language, text)| {
                    let key = Key { language: Language::One(language), ..key };
                    self.build(parent, key, name, text, built)
                });
            }
            (Language::Every, _) => return Err(Unfit::NotByLanguage { name: name.to_string() }),
            // The JSON shows one title in each language, so a second would be hidden.
            (language, Value::Array(items))
                if language == Language::Irrelevant || items.len() < 2 =>
            {
                return items
                    .iter()
                    .try_for_each(|item| self.build(parent, key, name, item, built));
            }
            (Language::Irrelevant, Value::Object(members)) => {
                let level = self.deeper(parent, &element)?;
                let holds_a_digest =
                    |model: &Model| matches!(model.content, Content::Text(Simple::HexOrBase64));
                let is_digest = level.own.is_some_and(holds_a_digest);
                let mut children = Vec::new();
                for (member, value) in members {
                    match (member.as_str(), value.as_str().filter(|_| is_digest)) {
                        ("MessageDigest", Some(digest)) => children.push(Node::Text(digest.into())),
                        ("Algorithm", Some(text)) => {
                            element.attributes.push(("algorithm".into(), text.into()))
                        }
                        _ => {
                            let (key, _) = level.key(member, &[]);
                            level.build(
                                &element,
                                key,
                                &checked(key.name)?,
                                value,
                                &mut children,
                            )?;
                        }
                    }
                }
                children.sort_by_cached_key(|node| level.rank(node));
                element.nodes = children;
            }
            (_, Value::Array(_) | Value::Object(_)) => {
                return Err(Unfit::NotOneText { name: name.to_string() });
            }
            (_, Value::String(text)) => element.set_text(text),
            (_, scalar) => element.set_text(scalar.to_string()),
        }
        if let Language::One(language) = key.language {
            element = element.with_attribute("xml:lang", checked(language)?);
        }
        built.push(Node::Element(element));
        Ok(())
    }
}

/// A dot would make two steps of it in every path.
fn checked(name: &str) -> Result<Name, Unfit> {
    const LONGEST: usize = 255;
    match is_local_name(name)
        && !name.contains('.')
        && !name.starts_with('_')
        && name.len() <= LONGEST
    {
        true => Ok(name.to_owned().into()),
        false => Err(Unfit::Name { name: excerpt(name) }),
    }
}
