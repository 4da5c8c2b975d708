//! Reads the attributes of a start tag.

use super::namespaces::Namespaces;
use super::{Document, Visitor, description_bytes, lexical, short, weight};
use crate::model::element::Name;
use crate::seda::fault::{Fault, Limit, Syntax};
use crate::text::excerpt;

impl<V: Visitor> Document<'_, V> {
    /// Binds the tag's prefixes, then resolves its other attributes.
    pub(super) fn attributes(
        &mut self,
        element: &str,
        written: &str,
    ) -> Result<Vec<(Name, String)>, Fault> {
        if let Some(only) = self.lone_attribute(written) {
            return Ok(vec![only]);
        }
        let mut rest = written;
        let mut bound = Vec::new();
        let mut count = 0;
        while let Some((name, value)) = lexical::next_attribute(&mut rest) {
            let (("xmlns", prefix) | (prefix @ "", "xmlns")) = lexical::split_name(short(name)?)?
            else {
                count += 1;
                continue;
            };
            self.namespaces.bind(self.depth(), prefix, lexical::attribute_value(short(value)?)?)?;
            bound.push(name);
            if self.namespaces.count() > Namespaces::MOST {
                return Err(Fault::Exceeds(Limit::Namespaces(Namespaces::MOST as u64)));
            }
        }
        if !rest.trim_ascii().is_empty() {
            return Err(Syntax::BadAttributes { element: excerpt(element) }.into());
        }
        require_distinct(bound)?;

        let mut attributes = Vec::with_capacity(count);
        let mut bytes = 0;
        rest = written;
        while let Some((name, value)) = lexical::next_attribute(&mut rest) {
            let (prefix, local) = lexical::split_name(name)?;
            if prefix == "xmlns" || name == "xmlns" {
                continue;
            }
            let name = self.namespaces.attribute_name(prefix, local)?;
            let mut value = lexical::attribute_value(value)?;
            if value.len() as u64 > self.limits.value_bytes {
                return Err(Fault::Exceeds(Limit::ValueBytes(self.limits.value_bytes)));
            }
            if name == "xsi:type" {
                let (prefix, local) = lexical::split_name(value.trim_ascii())?;
                value = format!("{{{}}}{local}", self.namespaces.resolve(prefix)?);
            }
            bytes += weight(&name, &value);
            if bytes > description_bytes(self.limits) {
                return Err(Fault::Exceeds(Limit::DescriptionBytes(description_bytes(
                    self.limits,
                ))));
            }
            attributes.push((name, value));
        }
        if attributes.len() > 1 {
            require_distinct(attributes.iter().map(|(name, _)| &**name).collect())?;
        }
        Ok(attributes)
    }

    /// Spares the usual tag both passes: it has one of SEDA's attributes, with a plain value.
    fn lone_attribute(&self, written: &str) -> Option<(Name, String)> {
        let quoted = |name: &'static str| {
            let rest = written.strip_prefix(' ')?.strip_prefix(name)?.strip_prefix("=\"")?;
            Some((name, rest.strip_suffix('"')?))
        };
        let (name, value) = ["id", "algorithm", "xml:lang"].into_iter().find_map(quoted)?;
        let is_plain =
            !value.bytes().any(|byte| matches!(byte, b'"' | b'<' | b'&' | b'\n' | b'\t'));
        let fits = value.len() as u64 <= self.limits.value_bytes;
        (is_plain && fits).then(|| (name.into(), value.to_owned()))
    }
}

fn require_distinct(mut names: Vec<&str>) -> Result<(), Syntax> {
    names.sort_unstable();
    match names.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Syntax::RepeatedAttribute { name: excerpt(pair[0]) }),
        None => Ok(()),
    }
}
