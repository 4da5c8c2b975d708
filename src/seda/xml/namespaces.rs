//! The prefixes in scope, and the names that elements and attributes get in a tree.

use std::collections::HashMap;

use crate::model::element::Name;
use crate::seda::fault::Syntax;
use crate::text::excerpt;

pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

#[derive(Default)]
pub struct Namespaces {
    default: String,
    prefixed: HashMap<String, String>,
    /// For each binding in scope: its element's depth, its prefix, and what it hides.
    hidden: Vec<(u64, String, Option<String>)>,
}

impl Namespaces {
    /// How many bindings may be in scope at one time, hidden ones included.
    pub const MOST: usize = 1 << 17;

    pub fn count(&self) -> usize {
        self.hidden.len()
    }

    pub fn bind(&mut self, depth: u64, prefix: &str, namespace: String) -> Result<(), Syntax> {
        let reserved = prefix == "xmlns" || namespace == XMLNS;
        let unbinds = !prefix.is_empty() && namespace.is_empty();
        if reserved || unbinds || (prefix == "xml") != (namespace == XML) {
            let name = if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}") };
            return Err(Syntax::BadBinding { name: excerpt(&name) });
        }
        let before = match prefix {
            "" => Some(std::mem::replace(&mut self.default, namespace)),
            _ => self.prefixed.insert(prefix.to_owned(), namespace),
        };
        self.hidden.push((depth, prefix.to_owned(), before));
        Ok(())
    }

    /// Undoes the bindings of the element at this depth.
    pub fn leave(&mut self, depth: u64) {
        while let Some((_, prefix, before)) = self.hidden.pop_if(|binding| binding.0 == depth) {
            match before {
                Some(namespace) if prefix.is_empty() => self.default = namespace,
                Some(namespace) => drop(self.prefixed.insert(prefix, namespace)),
                None => drop(self.prefixed.remove(&prefix)),
            }
        }
    }

    pub fn resolve(&self, prefix: &str) -> Result<&str, Syntax> {
        match prefix {
            "" => Ok(&self.default),
            "xml" => Ok(XML),
            _ => match self.prefixed.get(prefix) {
                Some(namespace) => Ok(namespace),
                None => Err(Syntax::UnboundPrefix { prefix: excerpt(prefix) }),
            },
        }
    }

    pub fn attribute_name(&self, prefix: &str, local: &str) -> Result<Name, Syntax> {
        let namespace = if prefix.is_empty() { "" } else { self.resolve(prefix)? };
        Ok(match (namespace, local) {
            ("", "id") => "id".into(),
            ("", "algorithm") => "algorithm".into(),
            (XML, "lang") => "xml:lang".into(),
            ("", _) => local.to_owned().into(),
            (XML, _) => format!("xml:{local}").into(),
            (XSI, _) => format!("xsi:{local}").into(),
            _ => format!("{{{namespace}}}{local}").into(),
        })
    }
}
