//! Vets the file of an XML profile before a validator sees it.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

use super::expansion::{self, MOST_EXPANDED, MOST_PARTS};
use super::{Cause, Fault, Language, MOST_BYTES};
use crate::model::Limits;
use crate::seda::plain_xml::{self, Piece, XML};
use crate::seda::{self, Syntax};
use crate::text::excerpt;

const XSD: &str = "http://www.w3.org/2001/XMLSchema";
pub const RELAX_NG: &str = "http://relaxng.org/ns/structure/1.0";
/// The namespaces whose schemas the validator carries.
const BUILT_IN: [&str; 2] = [XML, "http://www.w3.org/1999/xlink"];
pub const DEEPEST: usize = 256;
/// The time to compile the content of one XSD type grows as the square of its parts.
const MOST_PARTS_OF_A_TYPE: usize = 1_000;
const MOST_ATTRIBUTES: usize = 64;

/// The text of a file that is well-formed and within bounds.
pub fn decode(bytes: &[u8]) -> Result<String, Fault> {
    if bytes.len() > MOST_BYTES {
        return Err(Cause::TooLarge { most_bytes: MOST_BYTES as u64 }.into());
    }
    let limits = Limits { depth: DEEPEST as u64, ..Limits::default() };
    let mut parts = 0;
    let walked = plain_xml::walk(bytes, &limits, |piece| {
        let Piece::Start(tag) = piece else { return Ok(()) };
        parts += 1;
        if parts > MOST_PARTS || tag.attributes.len() > MOST_ATTRIBUTES { Err(()) } else { Ok(()) }
    });
    walked.map_err(|_| Cause::TooComplex)?.map_err(|(line, fault)| cause_of(&fault).at(line))?;
    Ok(plain_xml::decoded(bytes).ok_or(Cause::WrongEncoding)?)
}

fn cause_of(fault: &seda::Fault) -> Cause {
    match fault {
        seda::Fault::Exceeds(_) => Cause::TooComplex,
        seda::Fault::NotXml(Syntax::DocumentType) => Cause::DocumentType,
        seda::Fault::NotXml(Syntax::UnknownEncoding { .. } | Syntax::WrongEncoding { .. }) => {
            Cause::WrongEncoding
        }
        _ => Cause::NotXml,
    }
}

/// The tree of a profile that is in its language, needs no other file, and does not explode.
pub fn inspect(text: &str, language: Language) -> Result<Document<'_>, Fault> {
    let document = Document::parse(text).map_err(|error| match error {
        roxmltree::Error::DtdDetected => Cause::DocumentType.into(),
        _ => Cause::NotXml.at(error.pos().row),
    })?;
    let namespace = if language == Language::Xsd { XSD } else { RELAX_NG };
    let is_part = |node: &Node| node.tag_name().namespace() == Some(namespace);
    let root = document.root_element();
    if !is_part(&root) {
        let root = excerpt(root.tag_name().name());
        return Err(Cause::WrongLanguage { expected: language, root }.into());
    }
    let parts: Vec<Node> = root.descendants().filter(is_part).collect();
    if let Some((part, target)) = parts.iter().find_map(|it| Some((it, outside_target(*it)?))) {
        return Err(Cause::OutsideReference { target: excerpt(target) }.at(line_of(*part)));
    }
    if language == Language::Xsd {
        require_known_types(&parts, root.attribute("targetNamespace").unwrap_or_default())?;
    }
    let largest = if language == Language::Xsd { MOST_PARTS_OF_A_TYPE } else { MOST_EXPANDED };
    // Which cycles are legal is for the validator to say.
    expansion::measure(&uses(&parts), largest, DEEPEST)?;
    Ok(document)
}

fn line_of(part: Node) -> u32 {
    part.document().text_pos_at(part.range().start).row
}

/// The validator would accept the profile, and refuse each manifest that has such an element.
fn require_known_types(parts: &[Node], own_namespace: &str) -> Result<(), Fault> {
    let types =
        parts.iter().filter(|it| matches!(it.tag_name().name(), "simpleType" | "complexType"));
    let defined: HashSet<_> = types.filter_map(|it| it.attribute("name").map(local_name)).collect();
    for part in parts {
        let Some(name) = part.attribute("type").map(str::trim_ascii) else { continue };
        let prefix = name.split_once(':').map(|(prefix, _)| prefix);
        let namespace = part.lookup_namespace_uri(prefix).unwrap_or_default();
        let is_own = namespace == own_namespace && defined.contains(local_name(name));
        if !is_own && namespace != XSD && !BUILT_IN.contains(&namespace) {
            return Err(Cause::UnknownType { name: excerpt(name) }.at(line_of(*part)));
        }
    }
    Ok(())
}

fn outside_target<'a>(part: Node<'a, '_>) -> Option<&'a str> {
    let location = part.attribute("schemaLocation").or(part.attribute("href"));
    match part.tag_name().name() {
        "import" if part.attribute("namespace").is_some_and(|it| BUILT_IN.contains(&it)) => None,
        "import" | "include" | "redefine" | "override" | "externalRef" => location,
        _ => None,
    }
}

/// Each part uses its children and the definitions that it names. An element's declaration
/// counts as one part, since its content applies one level down. Lists of codes cost little.
fn uses(parts: &[Node]) -> Vec<Vec<usize>> {
    let numbers: HashMap<_, _> = parts.iter().enumerate().map(|(n, it)| (it.id(), n)).collect();
    let any_element = parts.len();
    let mut uses = vec![Vec::new(); parts.len() + 1];
    // Each name is a part of its own, which uses all that is defined under it.
    let mut names = HashMap::new();
    let mut named = |uses: &mut Vec<Vec<usize>>, kind, name| {
        *names.entry((kind, local_name(name))).or_insert_with(|| {
            uses.push(Vec::new());
            uses.len() - 1
        })
    };
    for (number, part) in parts.iter().enumerate() {
        let tag = part.tag_name().name();
        let parent = part.parent().filter(|parent| parent.tag_name().name() != "schema");
        let parent = parent.and_then(|parent| numbers.get(&parent.id()));
        let kind = match tag {
            "define" | "ref" | "parentRef" => "define",
            "group" | "attributeGroup" => tag,
            "simpleType" | "complexType" => "type",
            _ => "",
        };
        let references = match (tag, part.attribute("name").filter(|_| !kind.is_empty())) {
            ("enumeration" | "annotation", _) => continue,
            ("element", _) => {
                parent.into_iter().for_each(|parent| uses[*parent].push(any_element));
                continue;
            }
            ("ref" | "parentRef", name) => Vec::from_iter(name.map(|name| (kind, name))),
            (_, Some(name)) => {
                let name = named(&mut uses, kind, name);
                uses[name].push(number);
                continue;
            }
            _ => {
                let types = ["base", "itemType", "memberTypes"].map(|key| part.attribute(key));
                let types = types.into_iter().flatten().flat_map(str::split_ascii_whitespace);
                let group = part.attribute("ref").map(|name| (kind, name));
                types.map(|name| ("type", name)).chain(group).collect()
            }
        };
        if let Some(&parent) = parent {
            uses[parent].push(number);
        }
        for (kind, name) in references {
            let name = named(&mut uses, kind, name);
            uses[number].push(name);
        }
    }
    uses
}

fn local_name(name: &str) -> &str {
    name.trim_ascii().rsplit(':').next().unwrap_or_default()
}
