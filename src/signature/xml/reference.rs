//! Follows a `Reference` of XMLDSig to its bytes, through its transforms.

use std::borrow::Cow;
use std::cell::Cell;

use percent_encoding::percent_decode_str;
use roxmltree::Node;

use super::canonical::{Method, NodeSet};
use super::tree::{self, DSIG, MALFORMED};
use super::xpath;
use crate::crypto::Hash;
use crate::signature::finding::Mark;
use crate::signature::{Beside, Budget, Content, Limit, Problem};
use crate::text::excerpt;

const ENVELOPED: &str = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";
const BASE64: &str = "http://www.w3.org/2000/09/xmldsig#base64";
const XPATH: &str = "http://www.w3.org/TR/1999/REC-xpath-19991116";
const FILTER_2: &str = "http://www.w3.org/2002/06/xmldsig-filter2";
const MOST_TRANSFORMS: usize = 8;

/// What a reference was found to cover.
#[derive(Clone, Copy)]
pub enum Target<'a, 'i> {
    Inside(Node<'a, 'i>, bool),
    File(&'a Content<'a>),
}

pub struct Follower<'a, 'i> {
    pub signature: Node<'a, 'i>,
    pub beside: &'a Beside<'a>,
    pub budget: &'a Budget<'a>,
    /// Elements that count only if a reference takes them in whole, and whether one has.
    pub claims: Vec<(Node<'a, 'i>, Cell<bool>)>,
}

/// What passes from one transform to the next.
enum Data<'d, 'i> {
    Nodes(NodeSet<'d, 'i>),
    Bytes(Vec<u8>),
    File(&'d Content<'d>),
}

impl<'a, 'i> Follower<'a, 'i> {
    /// Also notes the files that it is about, whether or not they have its digest.
    pub fn check(
        &self,
        reference: Node<'a, 'i>,
        over: &mut Vec<Mark>,
    ) -> Result<(Target<'a, 'i>, Hash), Problem> {
        let (targets, mut problem) = self.targets(reference)?;
        let marks = targets.iter().filter_map(|it| match it {
            Target::File(file) => Some(file.mark),
            Target::Inside(..) => None,
        });
        let first = over.len();
        over.extend(marks);
        let (hash, declared) = tree::digest_in(reference)?;
        let is_plain = tree::under(reference, &["Transforms", "Transform"]).is_empty();
        for target in targets {
            let digest = match target {
                Target::File(file) if is_plain => file.digest(hash, self.budget),
                _ => {
                    let (mut hasher, method) = (hash.hasher(), Method::default());
                    let fed = self.feed(reference, target, &method, &mut |it| hasher.update(it));
                    fed.map(|()| hasher.finish())
                }
            };
            match (digest, target) {
                (Ok(digest), _) if digest != declared => {}
                (Ok(_), Target::Inside(..)) => return Ok((target, hash)),
                (Ok(_), Target::File(file)) => {
                    over.splice(first.., [file.mark]);
                    return Ok((target, hash));
                }
                // A file that is no XML is not the one that was signed.
                (Err(Problem::Malformed(_)), Target::File(_)) => {}
                (Err(other), _) => problem = other,
            }
        }
        Err(problem)
    }

    /// What it may cover, and the problem if it covers none of that.
    fn targets(&self, reference: Node<'a, 'i>) -> Result<(Vec<Target<'a, 'i>>, Problem), Problem> {
        let (uri, document) = (reference.attribute("URI"), reference.document());
        let name = uri.filter(|it| !it.is_empty()).map(|it| excerpt(&decoded(it)));
        let inside = |node, has_comments| {
            Ok((vec![Target::Inside(node, has_comments)], Problem::Digest(name.clone())))
        };
        match uri.map(|it| (it, it.strip_prefix('#').map(decoded))) {
            Some(("", _)) => return inside(document.root(), false),
            Some(("#xpointer(/)", _)) => return inside(document.root(), true),
            Some((uri, Some(fragment))) => {
                let pointed =
                    fragment.strip_prefix("xpointer(id(").and_then(|it| it.strip_suffix("))"));
                let id = pointed.map_or(&*fragment, |it| it.trim_matches(['\'', '"']));
                if id.contains('(') {
                    return Err(Problem::unknown(uri));
                }
                let node = tree::with_id(document, id, self.budget)?;
                return inside(node.ok_or(Problem::Absent(name.clone()))?, pointed.is_some());
            }
            _ => {}
        }
        let named = |reference: Node| {
            let uri =
                reference.attribute("URI").filter(|it| !it.is_empty() && !it.starts_with('#'));
            let found = uri.map(|it| self.beside.named(&decoded(it))).filter(|it| !it.is_empty());
            // Some tools do not encode a name's percent signs.
            found.or_else(|| uri.map(|it| self.beside.named(it))).unwrap_or_default()
        };
        let files = |files: Vec<_>| files.into_iter().map(Target::File).collect();
        let own = named(reference);
        if !own.is_empty() {
            return Ok((files(own), Problem::Digest(name)));
        }
        // Files are often renamed once signed. One that another reference names is not this one.
        self.budget.spend(reference.parent().map_or(0, |it| it.range().len()))?;
        let siblings = reference.parent().into_iter().flat_map(|it| tree::all(it, "Reference"));
        let is_taken = siblings.into_iter().any(|it| !named(it).is_empty());
        let is_sure = self.beside.is_one_document && !self.beside.documents.is_empty() && !is_taken;
        let others = if self.beside.members.is_some() { &[] } else { self.beside.others };
        let all = files([self.beside.documents, others].concat());
        Ok((all, if is_sure { Problem::Digest(name) } else { Problem::Absent(name) }))
    }

    /// Hands over the bytes that are hashed. `last` serves if the transforms end with nodes.
    pub fn feed(
        &self,
        reference: Node,
        target: Target,
        last: &Method,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Problem> {
        let transforms = tree::under(reference, &["Transforms", "Transform"]);
        if transforms.len() > MOST_TRANSFORMS {
            return Err(Problem::Limit(Limit::Nesting));
        }
        let data = match target {
            Target::Inside(node, has_comments) => Data::Nodes(NodeSet::new(node, has_comments)),
            Target::File(file) => Data::File(file),
        };
        self.transform(data, &transforms, last, sink)
    }

    fn transform(
        &self,
        data: Data,
        transforms: &[Node],
        last: &Method,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Problem> {
        let budget = self.budget;
        let Some((&transform, rest)) = transforms.split_first() else {
            return match data {
                Data::Nodes(set) => self.write(last, &set, sink),
                Data::Bytes(bytes) => budget.spend(bytes.len()).map(|()| sink(&bytes)),
                Data::File(file) => file.stream(budget, &mut |piece| {
                    sink(piece);
                    true
                }),
            };
        };
        let algorithm = tree::algorithm(transform)?;
        let method = match algorithm {
            BASE64 | ENVELOPED | XPATH | FILTER_2 => None,
            _ => Some(Method::read(transform)?),
        };
        let mut set = match data {
            _ if algorithm == BASE64 => {
                let bytes = tree::from_base64(self.bytes_of(data)?.into_owned());
                let bytes = bytes.ok_or(Problem::Digest(None))?;
                return self.transform(Data::Bytes(bytes), rest, last, sink);
            }
            Data::Nodes(set) => set,
            _ => {
                let text = tree::decode(&self.bytes_of(data)?, budget)?;
                let document = tree::parse(&text)?;
                let whole = Data::Nodes(NodeSet::new(document.root(), true));
                return self.transform(whole, transforms, last, sink);
            }
        };
        match (algorithm, method) {
            (_, Some(method)) if rest.is_empty() => return self.write(&method, &set, sink),
            (_, Some(method)) => {
                let mut bytes = Vec::new();
                self.write(&method, &set, &mut |piece| {
                    let room = (Limit::BYTES as usize + 1).saturating_sub(bytes.len());
                    bytes.extend_from_slice(&piece[..piece.len().min(room)]);
                })?;
                if bytes.len() as u64 > Limit::BYTES {
                    return Err(Problem::Limit(Limit::Size));
                }
                return self.transform(Data::Bytes(bytes), rest, last, sink);
            }
            (XPATH, _) => xpath::filter(&mut set, tree::only(transform, "XPath")?, budget)?,
            (FILTER_2, _) => xpath::filter_2(&mut set, transform, budget)?,
            _ => self.leave_out_signature(&mut set)?,
        }
        self.transform(Data::Nodes(set), rest, last, sink)
    }

    fn write(
        &self,
        method: &Method,
        set: &NodeSet,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Problem> {
        for (claim, is_signed) in self.claims.iter().filter(|_| self.is_own(set)) {
            self.budget.spend(claim.range().len())?;
            let is_inside = claim.ancestors().any(|it| it.id() == set.top.id());
            if is_inside && claim.descendants().all(|it| it.is_comment() || set.has(it)) {
                is_signed.set(true);
            }
        }
        method.write(set, self.budget, sink)
    }

    /// Whether it is of the document that holds the signature.
    fn is_own(&self, set: &NodeSet) -> bool {
        std::ptr::eq(set.top.document().input_text(), self.signature.document().input_text())
    }

    fn leave_out_signature(&self, set: &mut NodeSet) -> Result<(), Problem> {
        let signature = self.signature;
        if !self.is_own(set) {
            // It was parsed again, or is another file: which signature is ours cannot be told.
            let holds_one = set.top.descendants().any(|it| it.has_tag_name((DSIG, "Signature")));
            return if holds_one { Err(Problem::unknown(ENVELOPED)) } else { Ok(()) };
        }
        let first = signature.id().get_usize();
        let own = first..first + signature.descendants().len();
        set.retain(self.budget, |node| Ok(!own.contains(&node.id().get_usize())))
    }

    /// Of nodes, their text.
    fn bytes_of<'d>(&self, data: Data<'d, '_>) -> Result<Cow<'d, [u8]>, Problem> {
        Ok(match data {
            Data::Bytes(bytes) => bytes.into(),
            Data::File(file) => file.whole(self.budget)?,
            Data::Nodes(set) => {
                self.budget.spend(set.top.range().len())?;
                let texts = set.top.descendants().filter(|it| it.is_text() && set.has(*it));
                texts.filter_map(|it| it.text()).collect::<String>().into_bytes().into()
            }
        })
    }
}

pub fn decoded(uri: &str) -> Cow<'_, str> {
    percent_decode_str(uri).decode_utf8_lossy()
}

/// The manifests that a reference signs, whose own references count too.
pub fn manifests<'a, 'i>(target: Target<'a, 'i>) -> Vec<Node<'a, 'i>> {
    match target {
        Target::Inside(node, _) if node.has_tag_name((DSIG, "Manifest")) => vec![node],
        Target::Inside(node, _) if node.has_tag_name((DSIG, "Object")) => {
            node.children().filter(|it| it.has_tag_name((DSIG, "Manifest"))).collect()
        }
        _ => Vec::new(),
    }
}

pub fn all_in<'a, 'i>(holder: Node<'a, 'i>) -> Result<Vec<Node<'a, 'i>>, Problem> {
    Some(Vec::from_iter(tree::all(holder, "Reference")))
        .filter(|it| !it.is_empty())
        .ok_or(MALFORMED)
}
