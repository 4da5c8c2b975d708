//! Reads DROID's two kinds of file: the signature file, and the container signature file.

mod signature;
mod tree;

use std::collections::HashMap;
use std::sync::Arc;

use self::tree::Node;
use super::Format;
use super::container::{Kind, Rule};
use super::signature::Signature;
use crate::text::excerpt;

/// Each is ten times what PRONOM needs, or more.
pub const MOST_BYTES: usize = 64 << 20;
const MOST_SIGNATURES: usize = 30_000;

#[derive(Clone, Debug, Default)]
pub struct Droid {
    pub version: Option<String>,
    pub created: Option<String>,
    /// Empty for a container file.
    pub formats: Vec<Format>,
    pub is_container_file: bool,
    /// Those that are malformed, are named but not given, or use what the matcher cannot do.
    pub skipped_signatures: usize,
    /// Each with its format's PUID.
    pub(super) signatures: Vec<(String, Arc<Signature>)>,
    pub(super) rules: Vec<Rule>,
    /// Where each PUID was among `formats`.
    places: HashMap<String, usize>,
}

/// Why a file is not taken for one of DROID's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    TooLarge,
    NotXml { line: u32 },
    WrongEncoding { line: u32 },
    DocumentType { line: u32 },
    WrongRoot { root: String },
    MissingAttribute { line: u32, element: &'static str, attribute: &'static str },
    Repeated { line: u32, attribute: &'static str, value: String },
    Empty,
}

impl Fault {
    pub fn line(&self) -> Option<u32> {
        match self {
            Fault::NotXml { line }
            | Fault::WrongEncoding { line }
            | Fault::DocumentType { line }
            | Fault::MissingAttribute { line, .. }
            | Fault::Repeated { line, .. } => Some(*line),
            Fault::TooLarge | Fault::WrongRoot { .. } | Fault::Empty => None,
        }
    }
}

impl Droid {
    /// No entity is expanded and nothing is fetched.
    pub fn parse(bytes: &[u8]) -> Result<Droid, Fault> {
        let root = tree::parse(bytes)?;
        let mut droid = Droid::default();
        let attribute = |name| root.attribute(name).map(str::to_owned);
        match root.name.as_str() {
            "FFSignatureFile" => {
                (droid.version, droid.created) = (attribute("Version"), attribute("DateCreated"));
                droid.read_formats(&root)?;
            }
            "ContainerSignatureMapping" => {
                (droid.version, droid.is_container_file) = (attribute("signatureVersion"), true);
                droid.read_rules(&root)?;
            }
            other => return Err(Fault::WrongRoot { root: excerpt(other) }),
        }
        if droid.formats.is_empty() && droid.rules.is_empty() {
            Err(Fault::Empty)
        } else {
            Ok(droid)
        }
    }

    pub(super) fn format(&self, puid: &str) -> Option<&Format> {
        self.formats.get(*self.places.get(puid)?).filter(|format| format.puid == puid)
    }

    fn read_formats(&mut self, root: &Node) -> Result<(), Fault> {
        let mut signatures = HashMap::new();
        for node in root.below("InternalSignatureCollection", "InternalSignature") {
            let id = required(node, "InternalSignature", "ID")?;
            let signature = signature::read(node).map(Arc::new);
            self.skipped_signatures += usize::from(signature.is_none());
            if signatures.insert(id, signature).is_some() {
                return Err(repeated(node, "ID", id));
            }
        }
        let nodes = || root.below("FileFormatCollection", "FileFormat");
        let mut puids = HashMap::new();
        for (place, node) in nodes().enumerate() {
            let puid = required(node, "FileFormat", "PUID")?;
            if self.places.insert(puid.to_owned(), place).is_some() {
                return Err(repeated(node, "PUID", puid));
            }
            if let Some(id) = node.attribute("ID").filter(|id| puids.insert(*id, puid).is_some()) {
                return Err(repeated(node, "ID", id));
            }
        }
        let mut budget = Budget::default();
        for node in nodes() {
            let puid = required(node, "FileFormat", "PUID")?;
            let mime_types = node.attribute("MIMEType").unwrap_or_default().split(',');
            let outranked =
                node.texts("HasPriorityOverFileFormatID").filter_map(|id| puids.get(id));
            self.formats.push(Format {
                puid: puid.to_owned(),
                name: required(node, "FileFormat", "Name")?.to_owned(),
                version: node.attribute("Version").map(str::to_owned),
                mime_types: (mime_types.map(|it| it.trim().to_owned()))
                    .filter(|it| !it.is_empty())
                    .collect(),
                extensions: node.texts("Extension").map(str::to_owned).collect(),
                has_priority_over: outranked.map(|puid| (*puid).to_owned()).collect(),
            });
            for named in node.texts("InternalSignatureID").map(|id| signatures.get(id)) {
                self.skipped_signatures += usize::from(named.is_none());
                let Some(Some(signature)) = named else { continue };
                budget.spend([&**signature])?;
                self.signatures.push((puid.to_owned(), signature.clone()));
            }
        }
        Ok(())
    }

    fn read_rules(&mut self, root: &Node) -> Result<(), Fault> {
        let mut puids = HashMap::<_, Vec<_>>::new();
        for node in root.below("FileFormatMappings", "FileFormatMapping") {
            let id = required(node, "FileFormatMapping", "signatureId")?;
            puids.entry(id).or_default().push(required(node, "FileFormatMapping", "Puid")?);
        }
        let mut budget = Budget::default();
        for node in root.below("ContainerSignatures", "ContainerSignature") {
            let puids = puids.get(required(node, "ContainerSignature", "Id")?);
            let (Some(puids), Some(rule)) = (puids, rule_of(node)) else {
                self.skipped_signatures += 1;
                continue;
            };
            for puid in puids {
                budget.spend(rule.parts.iter().flat_map(|(_, signatures)| signatures))?;
                self.rules.push(Rule { puid: (*puid).to_owned(), ..rule.clone() });
            }
        }
        Ok(())
    }
}

/// A file can give one signature to many formats, so its size alone does not bound the matcher's.
#[derive(Default)]
struct Budget {
    signatures: usize,
    size: usize,
}

impl Budget {
    const MOST_SIZE: usize = 4 << 20;

    fn spend<'a>(&mut self, all: impl IntoIterator<Item = &'a Signature>) -> Result<(), Fault> {
        self.signatures += 1;
        self.size += all.into_iter().map(Signature::size).sum::<usize>();
        let fits = self.signatures <= MOST_SIGNATURES && self.size <= Budget::MOST_SIZE;
        fits.then_some(()).ok_or(Fault::TooLarge)
    }
}

/// Without its PUID.
fn rule_of(node: &Node) -> Option<Rule> {
    const MOST_PARTS: usize = 16;
    let kind = match node.attribute("ContainerType")? {
        "ZIP" => Kind::Zip,
        "OLE2" => Kind::Ole2,
        _ => return None,
    };
    let part = |file: &Node| {
        let collections = file.below("BinarySignatures", "InternalSignatureCollection");
        let signatures = collections.flat_map(|all| all.children("InternalSignature"));
        let path = file.texts("Path").next().filter(|path| path.len() <= tree::LONGEST_VALUE)?;
        Some((path.to_owned(), signatures.map(signature::read).collect::<Option<_>>()?))
    };
    let parts: Vec<_> = node.below("Files", "File").map(part).collect::<Option<_>>()?;
    (1..=MOST_PARTS).contains(&parts.len()).then_some(Rule { puid: String::new(), kind, parts })
}

fn required<'a>(
    node: &'a Node,
    element: &'static str,
    attribute: &'static str,
) -> Result<&'a str, Fault> {
    node.attribute(attribute).ok_or(Fault::MissingAttribute { line: node.line, element, attribute })
}

fn repeated(node: &Node, attribute: &'static str, value: &str) -> Fault {
    Fault::Repeated { line: node.line, attribute, value: excerpt(value) }
}
