//! A PDF as of one revision, loaded within bounds.

use std::cell::Cell;
use std::collections::HashSet;

use lopdf::{Dictionary, Document, LoadOptions, Object, ObjectId};

use crate::signature::trust::Material;
use crate::signature::{Budget, Limit, Problem};

/// Of all the object streams of a file together, since parsed objects take far more room.
const MOST_UNPACKED: usize = 32 << 20;
const MOST_LEVELS: usize = 64;

thread_local! {
    /// The loader's filter is a bare function, so it keeps its count here. `None` once exceeded.
    static ROOM: Cell<Option<usize>> = const { Cell::new(None) };
}

pub struct Pdf(pub Document);

/// A node of a tree of pages or of fields, then those above it.
pub type Lineage<'a> = Vec<&'a Dictionary>;

impl Pdf {
    pub fn load(bytes: &[u8], budget: &Budget) -> Result<Pdf, Problem> {
        budget.spend(bytes.len() * Budget::PARSING)?;
        ROOM.set(Some(MOST_UNPACKED));
        let options = LoadOptions {
            filter: Some(within_room),
            max_decompressed_size: Some(MOST_UNPACKED),
            ..LoadOptions::default()
        };
        let loaded = Document::load_mem_with_options(bytes, options);
        let room = ROOM.get().ok_or(Problem::Limit(Limit::Size))?;
        budget.spend((MOST_UNPACKED - room) * Budget::NODE)?;
        loaded.ok().filter(|it| it.catalog().is_ok()).map(Pdf).ok_or(Problem::Unreadable)
    }

    pub fn catalog(&self) -> &Dictionary {
        self.0.catalog().expect("it is loaded only if it has one")
    }

    /// A reference to nothing is null, and null is as good as absent.
    pub fn resolved<'a>(&'a self, object: &'a Object) -> Option<&'a Object> {
        self.0.dereference(object).ok().map(|(_, it)| it).filter(|it| !matches!(it, Object::Null))
    }

    pub fn get<'a>(&'a self, holder: &'a Dictionary, key: &str) -> Option<&'a Object> {
        self.resolved(holder.get(key.as_bytes()).ok()?)
    }

    pub fn dictionary<'a>(&'a self, holder: &'a Dictionary, key: &str) -> Option<&'a Dictionary> {
        self.get(holder, key)?.as_dict().ok()
    }

    pub fn name<'a>(&'a self, holder: &'a Dictionary, key: &str) -> Option<&'a [u8]> {
        self.get(holder, key)?.as_name().ok()
    }

    /// The items of an array, or a lone value.
    pub fn list<'a>(&'a self, holder: &'a Dictionary, key: &str) -> Vec<&'a Object> {
        match self.get(holder, key) {
            Some(Object::Array(items)) => items.iter().filter_map(|it| self.resolved(it)).collect(),
            lone => Vec::from_iter(lone),
        }
    }

    pub fn inherited<'a>(&'a self, lineage: &[&'a Dictionary], key: &str) -> Option<&'a Object> {
        lineage.iter().find_map(|it| self.get(it, key))
    }

    pub fn pages(&self, budget: &Budget) -> Result<Vec<Lineage<'_>>, Problem> {
        self.leaves(self.list(self.catalog(), "Pages"), budget)
    }

    /// The widgets of the form, and the fields that have none.
    pub fn fields(&self, budget: &Budget) -> Result<Vec<Lineage<'_>>, Problem> {
        let form = self.dictionary(self.catalog(), "AcroForm");
        self.leaves(form.map(|it| self.list(it, "Fields")).unwrap_or_default(), budget)
    }

    pub fn is_signature_field(&self, lineage: &[&Dictionary]) -> bool {
        lineage.iter().find_map(|it| self.name(it, "FT")) == Some(b"Sig")
    }

    /// An annotation, then the fields above it.
    pub fn lineage_of<'a>(&'a self, annotation: &'a Dictionary) -> Lineage<'a> {
        let parents = std::iter::successors(Some(annotation), |it| self.dictionary(it, "Parent"));
        parents.take(MOST_LEVELS).collect()
    }

    /// In order. A leaf that is listed twice comes twice, and a loop is followed once.
    fn leaves<'a>(
        &'a self,
        tops: Vec<&'a Object>,
        budget: &Budget,
    ) -> Result<Vec<Lineage<'a>>, Problem> {
        let mut waiting: Vec<_> = tops.into_iter().rev().map(|it| (it, Vec::new())).collect();
        let (mut leaves, mut opened) = (Vec::new(), HashSet::new());
        while let Some((node, mut lineage)) = waiting.pop() {
            let Ok(node) = node.as_dict() else { continue };
            lineage.insert(0, node);
            let kids = self.list(node, "Kids");
            budget.spend((1 + kids.len()) * lineage.len() * Budget::NODE)?;
            if kids.is_empty() {
                leaves.push(lineage);
            } else if lineage.len() == MOST_LEVELS {
                return Err(Problem::Limit(Limit::Nesting));
            } else if opened.insert(std::ptr::from_ref(node)) {
                waiting.extend(kids.into_iter().rev().map(|it| (it, lineage.clone())));
            }
        }
        Ok(leaves)
    }

    /// The certificates and the revocation data of its `/DSS`.
    pub fn gather(&self, material: &mut Material, budget: &Budget) -> Result<(), Problem> {
        let Some(store) = self.dictionary(self.catalog(), "DSS") else { return Ok(()) };
        let by_signature = self.dictionary(store, "VRI").into_iter().flat_map(Dictionary::iter);
        let by_signature = by_signature.filter_map(|(_, it)| self.resolved(it)?.as_dict().ok());
        let holders = [(store, ["Certs", "CRLs", "OCSPs"])].into_iter();
        let mut seen = HashSet::new();
        for (holder, keys) in holders.chain(by_signature.map(|it| (it, ["Cert", "CRL", "OCSP"]))) {
            let adders = [Material::add_certificate, Material::add_list, Material::add_reply];
            for (key, add) in keys.into_iter().zip(adders) {
                for item in self.list(holder, key) {
                    budget.spend(Budget::NODE)?;
                    if seen.insert(std::ptr::from_ref(item))
                        && let Some(bytes) = plain_content(item, budget)?
                    {
                        add(material, &bytes, budget)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Of a stream that can be decoded.
pub fn plain_content(object: &Object, budget: &Budget) -> Result<Option<Vec<u8>>, Problem> {
    let Ok(stream) = object.as_stream() else { return Ok(None) };
    let bytes = stream.get_plain_content_with_limit(MOST_UNPACKED).ok();
    // A failure may have taken as long as the largest success.
    let most = stream.content.len().saturating_mul(1000).min(MOST_UNPACKED);
    budget.spend(bytes.as_ref().map_or(most, Vec::len) * Budget::PARSING)?;
    Ok(bytes)
}

fn within_room(id: ObjectId, object: &mut Object) -> Option<(ObjectId, Object)> {
    let room = ROOM.get()?;
    if let Object::Stream(stream) = &*object
        && stream.dict.has_type(b"ObjStm")
    {
        use lopdf::{DecompressError::MemoryLimitExceeded, Error::Decompress};
        ROOM.set(match stream.get_plain_content_with_limit(room) {
            Err(Decompress(MemoryLimitExceeded { .. })) => None,
            unpacked => room.checked_sub(unpacked.map_or(0, |it| it.len())),
        });
        ROOM.get()?;
    }
    // The loader keeps the copy only for what comes out of an object stream, never a stream.
    Some((id, if object.as_stream().is_ok() { Object::Null } else { object.clone() }))
}
