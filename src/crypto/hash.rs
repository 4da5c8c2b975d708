//! The digests that signatures use, under the names that ASN.1 and XML give them.

use sha2::digest::DynDigest;

use super::Fault;
use super::ber::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hash {
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
    Sha3_224,
    Sha3_256,
    Sha3_384,
    Sha3_512,
}

/// Evaluates `$work` with `$name` standing for the type that computes this digest.
macro_rules! with_digest {
    ($hash:expr, $name:ident => $work:expr) => {
        with_digest!($hash, $name, $work, Sha1 sha1, Sha224 sha2, Sha256 sha2, Sha384 sha2,
            Sha512 sha2, Sha3_224 sha3, Sha3_256 sha3, Sha3_384 sha3, Sha3_512 sha3)
    };
    ($hash:expr, $name:ident, $work:expr, $($variant:ident $home:ident),*) => {
        match $hash {
            $(Hash::$variant => {
                type $name = $home::$variant;
                $work
            })*
        }
    };
}
pub(super) use with_digest;

const NIST: [u64; 8] = [2, 16, 840, 1, 101, 3, 4, 2];
/// Each with its name, and its last arc under [`NIST`].
const ALL: [(Hash, &str, u64); 9] = [
    (Hash::Sha1, "SHA-1", 0),
    (Hash::Sha224, "SHA-224", 4),
    (Hash::Sha256, "SHA-256", 1),
    (Hash::Sha384, "SHA-384", 2),
    (Hash::Sha512, "SHA-512", 3),
    (Hash::Sha3_224, "SHA3-224", 7),
    (Hash::Sha3_256, "SHA3-256", 8),
    (Hash::Sha3_384, "SHA3-384", 9),
    (Hash::Sha3_512, "SHA3-512", 10),
];

pub struct Hasher(Box<dyn DynDigest>);

impl Hasher {
    pub fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    pub fn finish(mut self) -> Vec<u8> {
        let mut digest = vec![0; self.0.output_size()];
        self.0.finalize_into_reset(&mut digest).expect("the buffer has the digest's size");
        digest
    }
}

impl Hash {
    /// From an `AlgorithmIdentifier`. Some tools put that of the signature in its place.
    pub fn read(algorithm: Node) -> Result<Hash, Fault> {
        let oid = algorithm.kind().unwrap_or_default();
        let is_it = |hash: &Hash| hash.arcs().iter().map(u64::to_string).eq(oid.split('.'));
        let own = ALL.into_iter().map(|(hash, ..)| hash).find(is_it);
        own.or_else(|| super::scheme::named(&oid)?.1).ok_or(Fault::Unknown(oid))
    }

    /// From `sha256`, or a URI that ends in `#sha256`.
    pub fn from_xml(uri: &str) -> Result<Hash, Fault> {
        let name = uri.rsplit('#').next().unwrap_or_default();
        let is_it = |own: &str| own.replace("SHA-", "SHA").eq_ignore_ascii_case(name);
        let found = ALL.into_iter().find(|(_, own, _)| is_it(own));
        found.map(|(hash, ..)| hash).ok_or_else(|| Fault::Unknown(uri.to_owned()))
    }

    pub fn name(self) -> &'static str {
        ALL[self as usize].1
    }

    pub fn arcs(self) -> Vec<u64> {
        match self {
            Hash::Sha1 => vec![1, 3, 14, 3, 2, 26],
            _ => [&NIST[..], &[ALL[self as usize].2]].concat(),
        }
    }

    pub fn is_weak(self) -> bool {
        self == Hash::Sha1
    }

    pub fn hasher(self) -> Hasher {
        Hasher(with_digest!(self, D => Box::new(D::default())))
    }

    pub fn of(self, bytes: &[u8]) -> Vec<u8> {
        self.of_all([bytes])
    }

    pub fn of_all<'a>(self, pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
        let mut hasher = self.hasher();
        pieces.into_iter().for_each(|piece| hasher.update(piece));
        hasher.finish()
    }
}
