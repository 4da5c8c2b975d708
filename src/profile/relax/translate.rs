//! Turns the XML of a legal grammar into patterns.

use std::collections::HashMap;

use roxmltree::{Document, Node, NodeId};

use super::Grammar;
use super::datatype::{Datatype, Declared};
use super::pattern::{EMPTY, Id, NOT_ALLOWED, Names, Pattern, TEXT};
use crate::profile::source::RELAX_NG;
use crate::profile::{Cause, Fault};
use crate::seda::plain_xml::XML;

/// A `grammar` element, and the name of a definition in it; `start` has the empty name.
type Key<'a> = (Option<NodeId>, &'a str);

pub fn grammar(document: &Document) -> Result<Grammar, Fault> {
    let mut translator = Translator::default();
    for node in document.descendants().filter(|node| matches!(tag(*node), "define" | "start")) {
        if node.ancestors().all(|it| it.is_root() || !tag(it).is_empty()) {
            let key = (grammars_around(node).next(), attribute(node, "name").unwrap_or_default());
            translator.definitions.entry(key).or_default().push(node);
        }
    }
    translator.grammar.start = translator.pattern(document.root_element())?;
    while let Some((index, content)) = translator.waiting.pop() {
        translator.grammar.elements[index].1 = translator.sequence(&content)?;
    }
    Ok(translator.grammar)
}

#[derive(Default)]
struct Translator<'a> {
    grammar: Grammar,
    definitions: HashMap<Key<'a>, Vec<Node<'a, 'a>>>,
    /// `None` while it is being translated.
    defined: HashMap<Key<'a>, Option<Id>>,
    datatypes: HashMap<Declared<'a>, usize>,
    /// The content of an element comes later, since it may hold that element.
    waiting: Vec<(usize, Vec<Node<'a, 'a>>)>,
}

impl<'a> Translator<'a> {
    fn pattern(&mut self, node: Node<'a, 'a>) -> Result<Id, Fault> {
        let mut children = parts(node);
        let name = attribute(node, "name").unwrap_or_default();
        let pattern = match tag(node) {
            "empty" => return Ok(EMPTY),
            "text" => return Ok(TEXT),
            "notAllowed" => return Ok(NOT_ALLOWED),
            "grammar" => return self.definition((Some(node.id()), "")),
            "ref" => return self.definition((grammars_around(node).next(), name)),
            "parentRef" => return self.definition((grammars_around(node).nth(1), name)),
            "choice" | "except" | "interleave" => {
                let all = self.patterns(&children)?;
                return Ok(self.combined(&all, tag(node) == "interleave"));
            }
            "optional" | "zeroOrMore" => {
                let mut inner = self.sequence(&children)?;
                if tag(node) == "zeroOrMore" {
                    inner = self.grammar.pool.add(Pattern::OneOrMore(inner));
                }
                return Ok(self.grammar.pool.choice(&[inner, EMPTY]));
            }
            "oneOrMore" => Pattern::OneOrMore(self.sequence(&children)?),
            "list" => Pattern::List(self.sequence(&children)?),
            "mixed" => Pattern::Interleave(self.sequence(&children)?, TEXT),
            "data" | "value" => self.data(node, &children)?,
            "element" => {
                let names = take_names(node, inherited(node, "ns"), &mut children);
                let index = self.grammar.elements.len();
                self.grammar.elements.push((names, NOT_ALLOWED));
                self.waiting.push((index, children));
                Pattern::Element(index)
            }
            "attribute" => {
                let namespace = node.attribute("ns").unwrap_or_default();
                let names = take_names(node, namespace, &mut children);
                let value = if children.is_empty() { TEXT } else { self.sequence(&children)? };
                self.grammar.attribute_names.push(names);
                Pattern::Attribute { names: self.grammar.attribute_names.len() - 1, value }
            }
            // A `group`, a `define` or a `start`.
            _ => return self.sequence(&children),
        };
        Ok(self.grammar.pool.add(pattern))
    }

    fn patterns(&mut self, nodes: &[Node<'a, 'a>]) -> Result<Vec<Id>, Fault> {
        nodes.iter().map(|node| self.pattern(*node)).collect()
    }

    fn sequence(&mut self, nodes: &[Node<'a, 'a>]) -> Result<Id, Fault> {
        let all = self.patterns(nodes)?;
        Ok(self.grammar.pool.join(&all, Pattern::Group))
    }

    fn combined(&mut self, all: &[Id], is_interleaved: bool) -> Id {
        let pool = &mut self.grammar.pool;
        if is_interleaved { pool.join(all, Pattern::Interleave) } else { pool.choice(all) }
    }

    fn definition(&mut self, key: Key<'a>) -> Result<Id, Fault> {
        if let Some(known) = self.defined.get(&key) {
            return Ok(known.ok_or(Cause::CircularReference)?);
        }
        self.defined.insert(key, None);
        let nodes = self.definitions.remove(&key).unwrap_or_default();
        let all = self.patterns(&nodes)?;
        let is_interleaved = nodes.iter().any(|it| attribute(*it, "combine") == Some("interleave"));
        let id = self.combined(&all, is_interleaved);
        self.defined.insert(key, Some(id));
        Ok(id)
    }

    fn data(&mut self, node: Node<'a, 'a>, children: &[Node<'a, 'a>]) -> Result<Pattern, Fault> {
        let (library, name) = match attribute(node, "type") {
            Some(name) => (inherited(node, "datatypeLibrary"), name),
            None => ("", "token"),
        };
        let parameters = children.iter().filter(|child| tag(**child) == "param");
        let parameters =
            parameters.map(|it| (attribute(*it, "name").unwrap_or_default(), text(*it))).collect();
        let value = (tag(node) == "value").then(|| text(node));
        let declared = Declared { library, name, parameters, value };
        let next = self.grammar.datatypes.len();
        let datatype = *self.datatypes.entry(declared.clone()).or_insert(next);
        if datatype == next {
            self.grammar.datatypes.push(Datatype::new(&declared)?);
        }
        let except = match children.iter().find(|child| tag(**child) == "except") {
            Some(except) => self.pattern(*except)?,
            None => NOT_ALLOWED,
        };
        Ok(Pattern::Data { datatype, except })
    }
}

/// From the `name` attribute, or else from the first child, which is then removed.
fn take_names(node: Node, namespace: &str, children: &mut Vec<Node>) -> Names {
    match attribute(node, "name") {
        Some(name) => one_name(node, name, namespace),
        None => Names::Choice(children.drain(..children.len().min(1)).map(names).collect()),
    }
}

fn names(node: Node) -> Names {
    let inner = parts(node).into_iter().map(names).collect();
    let namespace = inherited(node, "ns");
    match tag(node) {
        "name" => one_name(node, text(node).trim_ascii(), namespace),
        "anyName" => Names::All { namespace: None, except: inner },
        "nsName" => Names::All { namespace: Some(namespace.to_owned()), except: inner },
        _ => Names::Choice(inner),
    }
}

fn one_name(node: Node, name: &str, default_namespace: &str) -> Names {
    let (namespace, local) = match name.split_once(':') {
        Some(("xml", local)) => (XML, local),
        Some((prefix, local)) => (node.lookup_namespace_uri(Some(prefix)).unwrap_or(prefix), local),
        None => (default_namespace, name),
    };
    Names::One { namespace: namespace.to_owned(), local: local.to_owned() }
}

/// Empty for what is not an element of RELAX NG, such as an annotation.
fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    if node.tag_name().namespace() == Some(RELAX_NG) { node.tag_name().name() } else { "" }
}

fn parts<'a>(node: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
    node.children().filter(|child| !tag(*child).is_empty()).collect()
}

fn text(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|child| child.text()).collect()
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let own = node.attributes().find(|it| it.namespace().is_none() && it.name() == name);
    own.map(|it| it.value().trim_ascii())
}

fn inherited<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.ancestors().find_map(|ancestor| attribute(ancestor, name)).unwrap_or_default()
}

fn grammars_around(node: Node) -> impl Iterator<Item = NodeId> {
    node.ancestors().filter(|ancestor| tag(*ancestor) == "grammar").map(|grammar| grammar.id())
}
