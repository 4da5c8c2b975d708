//! A binary or physical object of a transfer.

use std::fmt;

use sha2::Digest;

use super::leaf;

#[derive(Clone, Debug, Default)]
pub struct Object {
    id: String,
    /// The fields that come before `Uri` or `PhysicalId`.
    head: String,
    /// `None` for a physical object.
    bytes: Option<Vec<u8>>,
    algorithm: &'static str,
    digest: Option<String>,
    /// The `Filename`, or the `PhysicalId`.
    name: String,
}

impl Object {
    pub fn file(id: &str, bytes: impl AsRef<[u8]>) -> Object {
        let (bytes, name) = (Some(bytes.as_ref().to_vec()), format!("{id}.txt"));
        Object { id: id.into(), bytes, name, algorithm: "SHA-512", ..Object::default() }
    }

    pub fn physical(id: &str, shelf_mark: &str) -> Object {
        Object { id: id.into(), name: shelf_mark.into(), ..Object::default() }
    }

    pub fn usage(self, usage: &str) -> Object {
        self.field("DataObjectVersion", usage)
    }

    pub fn field(self, name: &str, text: &str) -> Object {
        self.xml(&leaf(name, text))
    }

    pub fn xml(mut self, xml: &str) -> Object {
        self.head += xml;
        self
    }

    pub fn named(self, name: &str) -> Object {
        Object { name: name.into(), ..self }
    }

    pub fn algorithm(self, algorithm: &'static str) -> Object {
        Object { algorithm, ..self }
    }

    /// Declares this digest in place of the true one.
    pub fn digest(self, digest: &str) -> Object {
        Object { digest: Some(digest.into()), ..self }
    }

    /// The file that the package must hold for it.
    pub(super) fn entry(&self) -> Option<(String, Vec<u8>)> {
        self.bytes.clone().map(|bytes| (self.uri(), bytes))
    }

    fn uri(&self) -> String {
        format!("Content/{}.txt", self.id)
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Object { id, head, algorithm, name, .. } = self;
        let Some(bytes) = &self.bytes else {
            let mark = leaf("PhysicalId", name);
            return write!(
                f,
                "\n<PhysicalDataObject id=\"{id}\">{head}{mark}</PhysicalDataObject>"
            );
        };
        let digest = self.digest.clone().unwrap_or_else(|| match *algorithm {
            "MD5" => hex::encode(md5::Md5::digest(bytes)),
            "SHA-1" => hex::encode(sha1::Sha1::digest(bytes)),
            "SHA-256" => hex::encode(sha2::Sha256::digest(bytes)),
            "SHA-384" => hex::encode(sha2::Sha384::digest(bytes)),
            _ => hex::encode(sha2::Sha512::digest(bytes)),
        });
        write!(f, "\n<BinaryDataObject id=\"{id}\">{head}{}", leaf("Uri", &self.uri()))?;
        write!(f, "<MessageDigest algorithm=\"{algorithm}\">{digest}</MessageDigest>")?;
        if !bytes.is_empty() {
            write!(f, "<Size>{}</Size>", bytes.len())?;
        }
        write!(f, "<FormatIdentification><MimeType>text/plain</MimeType></FormatIdentification>")?;
        write!(f, "<FileInfo>{}</FileInfo></BinaryDataObject>", leaf("Filename", name))
    }
}
