//! Canonical XML 1.0 and 1.1, and exclusive canonicalization, of a part of a document.

use roxmltree::{Node, NodeType};

use super::tree::{self, qualified_name};
use crate::seda::plain_xml::XML;
use crate::signature::{Budget, Problem};

const VERSION_1_0: &str = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
const VERSION_1_1: &str = "http://www.w3.org/2006/12/xml-c14n11";
const EXCLUSIVE: &str = "http://www.w3.org/2001/10/xml-exc-c14n";
const PIECE: usize = 64 << 10;

/// Some of the nodes from `top` down. Attributes and namespaces go with their element.
pub struct NodeSet<'a, 'i> {
    pub top: Node<'a, 'i>,
    has_comments: bool,
    /// By distance from `top`, in document order. Empty if none is dropped.
    dropped: Vec<bool>,
}

impl<'a, 'i> NodeSet<'a, 'i> {
    pub fn new(top: Node<'a, 'i>, has_comments: bool) -> NodeSet<'a, 'i> {
        NodeSet { top, has_comments, dropped: Vec::new() }
    }

    /// For a node from `top` down.
    pub fn has(&self, node: Node) -> bool {
        let place = node.id().get_usize() - self.top.id().get_usize();
        self.dropped.get(place) != Some(&true) && (self.has_comments || !node.is_comment())
    }

    pub fn retain(
        &mut self,
        budget: &Budget,
        mut keeps: impl FnMut(Node<'a, 'i>) -> Result<bool, Problem>,
    ) -> Result<(), Problem> {
        let nodes = self.top.descendants();
        budget.spend(nodes.len() * Budget::NODE)?;
        self.dropped.resize(nodes.len(), false);
        for (node, is_dropped) in nodes.zip(&mut self.dropped) {
            *is_dropped = *is_dropped || !keeps(node)?;
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
pub struct Method {
    flavour: Flavour,
    keeps_comments: bool,
}

#[derive(Clone, Default, PartialEq)]
enum Flavour {
    #[default]
    Version10,
    Version11,
    /// With the prefixes to treat as the others do. The default namespace's is empty.
    Exclusive(Vec<String>),
}

impl Method {
    /// From a `CanonicalizationMethod` or a `Transform`.
    pub fn read(element: Node) -> Result<Method, Problem> {
        let uri = tree::algorithm(element)?;
        let (base, fragment) = uri.split_once('#').unwrap_or((uri, ""));
        let flavour = match (base, fragment) {
            (VERSION_1_0, "" | "WithComments") => Flavour::Version10,
            (VERSION_1_1, "" | "WithComments") => Flavour::Version11,
            (EXCLUSIVE, "" | "WithComments") => {
                let lists = tree::all(element, "InclusiveNamespaces");
                let list = lists.filter_map(|it| it.attribute("PrefixList")).next();
                let prefixes = list.unwrap_or_default().split_ascii_whitespace().take(256);
                Flavour::Exclusive(prefixes.map(|it| it.replace("#default", "")).collect())
            }
            _ => return Err(Problem::unknown(uri)),
        };
        Ok(Method { flavour, keeps_comments: !fragment.is_empty() })
    }

    pub fn write(
        &self,
        set: &NodeSet,
        budget: &Budget,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Problem> {
        let (out, declared) = (String::new(), Vec::new());
        let element = set.top.document().root_element().id().get();
        let mut writer = Writer { method: self, set, budget, sink, out, element, declared };
        writer.node(set.top)?;
        writer.flush()
    }
}

struct Writer<'w, 'a, 'i> {
    method: &'w Method,
    set: &'w NodeSet<'a, 'i>,
    budget: &'w Budget<'w>,
    sink: &'w mut dyn FnMut(&[u8]),
    out: String,
    /// The place of the document's element.
    element: u32,
    /// The prefixes that the open elements of the output declare, with their namespaces.
    declared: Vec<(&'a str, &'a str)>,
}

/// Its namespace, its local name, its name as written, and its value.
type Attribute<'a> = (&'a str, &'a str, &'a str, &'a str);

impl<'a, 'i: 'a> Writer<'_, 'a, 'i> {
    fn flush(&mut self) -> Result<(), Problem> {
        self.budget.spend(self.out.len())?;
        (self.sink)(self.out.as_bytes());
        self.out.clear();
        Ok(())
    }

    fn node(&mut self, node: Node<'a, 'i>) -> Result<(), Problem> {
        self.budget.spend(Budget::NODE)?;
        if self.out.len() > PIECE {
            self.flush()?;
        }
        let (text, known) = (node.text().unwrap_or_default(), self.declared.len());
        let is_element = self.set.has(node) && node.is_element();
        match (node.node_type(), node.pi()) {
            _ if !self.set.has(node) => {}
            (NodeType::Element, _) => self.start_tag(node)?,
            (NodeType::Text, _) => self.escaped(text, &['&', '<', '>', '\r']),
            (NodeType::Comment, _) if self.method.keeps_comments => {
                self.aside(node, &["<!--", text, "-->"]);
            }
            (_, Some(it)) => {
                let space = if it.value.is_some() { " " } else { "" };
                self.aside(node, &["<?", it.target, space, it.value.unwrap_or_default(), "?>"]);
            }
            _ => {}
        }
        node.children().try_for_each(|child| self.node(child))?;
        if is_element {
            self.out.extend(["</", qualified_name(node), ">"]);
            self.declared.truncate(known);
        }
        Ok(())
    }

    /// Outside the document's element, a line end parts a comment or an instruction from it.
    fn aside(&mut self, node: Node, pieces: &[&str]) {
        let is_outside = node.parent().is_some_and(|it| it.is_root());
        let is_before = is_outside && node.id().get() < self.element;
        self.out.extend((is_outside && !is_before).then_some('\n'));
        self.out.extend(pieces.iter().copied());
        self.out.extend(is_before.then_some('\n'));
    }

    fn start_tag(&mut self, element: Node<'a, 'i>) -> Result<(), Problem> {
        let (name, attributes) = (qualified_name(element), self.attributes(element)?);
        let prefix_of = |name: &'a str| name.split_once(':').map(|(prefix, _)| prefix);
        let is_wanted = |prefix: &str| match &self.method.flavour {
            Flavour::Exclusive(listed) => {
                prefix_of(name).unwrap_or_default() == prefix
                    || attributes.iter().any(|it| prefix_of(it.2) == Some(prefix))
                    || listed.iter().any(|it| it == prefix)
            }
            _ => true,
        };
        let in_scope = element.namespaces().map(|it| (it.name().unwrap_or_default(), it.uri()));
        let mut fresh: Vec<_> = in_scope.collect();
        self.budget.spend(fresh.len() * (self.declared.len() + attributes.len()))?;
        if element.default_namespace().is_none() {
            fresh.push(("", ""));
        }
        fresh.retain(|(prefix, uri)| {
            let known = self.declared.iter().rfind(|(own, _)| own == prefix);
            *prefix != "xml" && is_wanted(prefix) && known.map_or("", |(_, uri)| uri) != *uri
        });
        fresh.sort_unstable();

        self.out.extend(["<", name]);
        for (prefix, uri) in &fresh {
            self.attribute(["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix], uri);
        }
        attributes.iter().for_each(|(.., name, value)| self.attribute([name, "", ""], value));
        self.out.push('>');
        self.declared.extend(fresh);
        Ok(())
    }

    /// Sorted. An element cut from its parent takes the `xml:` attributes that it inherited.
    fn attributes(&self, element: Node<'a, 'i>) -> Result<Vec<Attribute<'a>>, Problem> {
        let of = |node: Node<'a, 'i>| {
            let text = node.document().input_text();
            node.attributes().map(move |it| {
                (it.namespace().unwrap_or_default(), it.name(), &text[it.range_qname()], it.value())
            })
        };
        let mut all: Vec<Attribute> = of(element).collect();
        let is_cut =
            element == self.set.top || element.parent().is_some_and(|it| !self.set.has(it));
        let flavour = &self.method.flavour;
        let ancestors = element.ancestors().skip(1);
        let ancestors =
            ancestors.take_while(|_| is_cut && !matches!(flavour, Flavour::Exclusive(_)));
        for inherited in ancestors.flat_map(of) {
            self.budget.spend(Budget::NODE)?;
            let (namespace, name, ..) = inherited;
            let is_known = || all.iter().any(|it| (it.0, it.1) == (XML, name));
            match (flavour, name) {
                _ if namespace != XML => {}
                (Flavour::Version11, "base") if is_known() => {
                    return Err(Problem::unknown("xml:base"));
                }
                (Flavour::Version11, _) if !matches!(name, "lang" | "space" | "base") => {}
                _ if is_known() => {}
                _ => all.push(inherited),
            }
        }
        all.sort_unstable();
        Ok(all)
    }

    fn attribute(&mut self, name: [&str; 3], value: &str) {
        self.out.push(' ');
        self.out.extend(name);
        self.out.push_str("=\"");
        self.escaped(value, &['&', '<', '"', '\t', '\n', '\r']);
        self.out.push('"');
    }

    fn escaped(&mut self, text: &str, special: &[char]) {
        let mut written = 0;
        for (at, found) in text.match_indices(special) {
            let escape = match found {
                "&" => "&amp;",
                "<" => "&lt;",
                ">" => "&gt;",
                "\"" => "&quot;",
                "\t" => "&#x9;",
                "\n" => "&#xA;",
                _ => "&#xD;",
            };
            self.out.extend([&text[written..at], escape]);
            written = at + 1;
        }
        self.out.push_str(&text[written..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::Watch;

    /// Of the element whose `id` is `x`, else of the document.
    fn canonical(xml: &str, flavour: Flavour, keeps_comments: bool) -> String {
        let watch = Watch::silent();
        let budget = Budget::new(0, 0, &watch);
        let text = tree::decode(xml.as_bytes(), &budget).unwrap();
        let document = tree::parse(&text).unwrap();
        let top = tree::with_id(&document, "x", &budget).unwrap().unwrap_or(document.root());
        let mut out = Vec::new();
        let (method, set) = (Method { flavour, keeps_comments }, NodeSet::new(top, true));
        method.write(&set, &budget, &mut |piece| out.extend(piece)).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn what_lies_outside_the_element_is_parted_by_line_ends() {
        let xml = "<?xml-stylesheet a?>\r\n<!--b\r\nc--> <r/> <?d?>";
        let whole = "<?xml-stylesheet a?>\n<!--b\nc-->\n<r></r>\n<?d?>";
        assert_eq!(canonical(xml, Flavour::Version10, true), whole);
        assert_eq!(canonical(xml, Flavour::Version10, false), whole.replace("<!--b\nc-->\n", ""));
    }

    #[test]
    fn text_and_attributes_have_one_spelling() {
        let xml = "<r xmlns:z='a:' z:a='1' b='&#9;\t\"&#10;&#13;'>&#13;\r\n&#13;&#10;<![CDATA[<&>]]>&#233;</r>";
        let expected = "<r xmlns:z=\"a:\" b=\"&#x9; &quot;&#xA;&#xD;\" z:a=\"1\">&#xD;\n&#xD;\n&lt;&amp;&gt;é</r>";
        assert_eq!(canonical(xml, Flavour::Version10, false), expected);
    }

    #[test]
    fn each_flavour_takes_its_own_share_of_the_context() {
        let xml = r#"<r xmlns="d:" xmlns:p="p:" xmlns:q="q:" xml:lang="fr" xml:id="r"><p:a id="x"><b xmlns=""/><c/></p:a></r>"#;
        let all = r#"<p:a xmlns="d:" xmlns:p="p:" xmlns:q="q:" id="x" xml:id="r" xml:lang="fr"><b xmlns=""></b><c></c></p:a>"#;
        assert_eq!(canonical(xml, Flavour::Version10, false), all);
        assert_eq!(canonical(xml, Flavour::Version11, false), all.replace(r#" xml:id="r""#, ""));
        assert_eq!(
            canonical(xml, Flavour::Exclusive(vec!["q".into()]), false),
            r#"<p:a xmlns:p="p:" xmlns:q="q:" id="x"><b></b><c xmlns="d:"></c></p:a>"#
        );
    }
}
