//! The key and the algorithm of an XML signature.

use std::sync::Arc;

use roxmltree::Node;

use super::tree;
use crate::crypto::{Cert, Hash, Key, Scheme};
use crate::signature::{Budget, Problem};

const MOST_NAMED: usize = 32;

/// Those that may be the signer's: the ones that the signed properties name, else those of
/// `KeyInfo`; in each case, less the issuers of the others.
pub fn certificates<'c>(
    signature: Node,
    properties: &[Node],
    known: impl Iterator<Item = &'c Arc<Cert>> + Clone,
    budget: &Budget,
) -> Result<Vec<Arc<Cert>>, Problem> {
    let lists = ["SigningCertificate", "SigningCertificateV2"].into_iter();
    let lists = lists.flat_map(|list| {
        properties.iter().flat_map(move |it| tree::under(*it, &[list, "Cert", "CertDigest"]))
    });
    let mut found = Vec::new();
    for named in lists.take(MOST_NAMED) {
        let Ok((hash, digest)) = tree::digest_in(named) else { continue };
        budget.spend(known.clone().map(|it| it.der.len()).sum())?;
        found.extend(known.clone().find(|it| hash.of(&it.der) == digest).cloned());
    }
    if found.is_empty() {
        let given = tree::under(signature, &["KeyInfo", "X509Data", "X509Certificate"]);
        let given = given.into_iter().take(MOST_NAMED);
        found.extend(given.filter_map(|it| Cert::read(&tree::bytes_of(it).ok()?).map(Arc::new)));
    }
    let all = found.clone();
    let is_issuer = |it: &Cert| {
        all.iter().any(|other| other.issuer == it.subject && other.subject != it.subject)
    };
    found.retain(|it| !is_issuer(it));
    Ok(found)
}

/// A `KeyValue`, which comes with no name.
pub fn bare(signature: Node) -> Option<Key> {
    let value = tree::under(signature, &["KeyInfo", "KeyValue"]).first()?.first_element_child()?;
    let part = |name| tree::only(value, name).and_then(tree::bytes_of).ok();
    Some(match value.tag_name().name() {
        "RSAKeyValue" => Key::rsa(&part("Modulus")?, &part("Exponent")?),
        "ECKeyValue" => {
            let curve = tree::only(value, "NamedCurve").ok().and_then(|it| it.attribute("URI"));
            Key::point(
                curve.unwrap_or("ECParameters").trim_start_matches("urn:oid:"),
                &part("PublicKey")?,
            )
        }
        other => Key::Unknown(other.to_owned()),
    })
}

pub fn scheme(method: Node) -> Result<Scheme, Problem> {
    let uri = tree::algorithm(method)?;
    if !uri.ends_with("#rsa-pss") {
        return Ok(Scheme::from_xml(uri)?);
    }
    let field =
        |path: &[&'static str]| tree::under(method, &[&["RSAPSSParams"], path].concat()).pop();
    let hash = |path: &[&'static str], usual| match field(path) {
        Some(method) => Ok::<_, Problem>(Hash::from_xml(tree::algorithm(method)?)?),
        None => Ok(usual),
    };
    let own = hash(&["DigestMethod"], Hash::Sha256)?;
    let mask = hash(&["MaskGenerationFunction", "DigestMethod"], own)?;
    let salt = field(&["SaltLength"]).and_then(|it| tree::text_of(it).trim().parse().ok());
    Ok(Scheme::pss_with(own, mask, salt.unwrap_or(own.of(&[]).len()))?)
}
