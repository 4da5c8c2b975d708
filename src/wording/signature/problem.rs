//! Why a signature is broken, or was not checked.

use crate::signature::{Limit, Part, Problem};
use crate::text::excerpt;
use crate::wording::{Lang, say, size};

#[rustfmt::skip]
pub fn problem(problem: &Problem, lang: Lang) -> String {
    use Problem::*;
    match problem {
        Malformed(Part::Cms) => say!(lang,
            "the signature is cut short or malformed",
            "la signature est tronquée ou mal formée"),
        Malformed(Part::Token) => say!(lang,
            "the timestamp token is cut short or malformed",
            "le jeton d'horodatage est tronqué ou mal formé"),
        Malformed(Part::ByteRange) => say!(lang,
            "its ByteRange does not fit the file, which was cut or saved again after signing",
            "son ByteRange ne correspond pas au fichier, tronqué ou réenregistré après la signature"),
        Malformed(Part::Xml) => say!(lang,
            "the XML is not well-formed",
            "le XML est mal formé"),
        Malformed(Part::XmlSignature) => say!(lang,
            "an element of the signature is missing, repeated or not in base 64",
            "un élément de la signature est absent, répété ou n'est pas en base 64"),
        RepeatedId(id) => say!(lang,
            "several elements have the id “{id}”, so what was signed may not be what is shown",
            "plusieurs éléments ont l'identifiant « {id} » : ce qui est signé peut différer de ce qui est affiché"),
        RepeatedMember => say!(lang,
            "several members of the ZIP have one name, so what was signed may not be what is shown",
            "plusieurs membres du ZIP ont le même nom : ce qui est signé peut différer de ce qui est affiché"),
        PagesChanged => say!(lang,
            "the pages were changed after signing",
            "les pages ont été modifiées après la signature"),
        ForbiddenChange(level) => say!(lang,
            "the document was then changed in a way that its certification (DocMDP level {level}) forbids",
            "le document a ensuite reçu une modification que sa certification (DocMDP de niveau {level}) interdit"),
        Digest(Some(name)) => {
            let name = excerpt(name);
            say!(lang,
                "“{name}” is not what was signed: its digest differs",
                "« {name} » n'est pas ce qui a été signé : son empreinte diffère")
        }
        Digest(None) => say!(lang,
            "the content is not what was signed: its digest differs",
            "le contenu n'est pas ce qui a été signé : son empreinte diffère"),
        OtherCertificate => say!(lang,
            "the certificate is not the one that the signature names",
            "le certificat n'est pas celui que désigne la signature"),
        Value => say!(lang,
            "the signature's value is wrong for this key and this content",
            "la valeur de la signature ne correspond pas à cette clé et à ce contenu"),
        Absent(Some(name)) => say!(lang,
            "it covers “{name}”, which was not found",
            "elle porte sur « {name} », qui est introuvable"),
        Absent(None) => say!(lang,
            "it is detached, and its document was not found",
            "elle est détachée, et son document est introuvable"),
        NoCertificate => say!(lang,
            "the file holds neither the signer's certificate nor a public key",
            "le fichier ne contient ni le certificat du signataire ni de clé publique"),
        Unknown(name) if name.is_empty() => say!(lang,
            "this release does not know its format",
            "cette version ne connaît pas son format"),
        Unknown(name) => say!(lang,
            "it uses “{name}”, which this release cannot verify",
            "elle utilise « {name} », que cette version ne sait pas vérifier"),
        Limit(limit) => exceeded(*limit, lang),
        Unreadable => say!(lang,
            "a file cannot be read: it is damaged or encrypted",
            "un fichier est illisible : il est endommagé ou chiffré"),
        DocumentType => say!(lang,
            "the XML has a DTD, which is never loaded",
            "le XML a une DTD, qui n'est jamais chargée"),
        Wrapped => say!(lang,
            "a signed PDF lies among its bytes, and must be taken out first",
            "un PDF signé se trouve parmi ses octets, et doit d'abord en être extrait"),
        NotCompared => say!(lang,
            "the file goes on after the signed part, and what it adds cannot be read",
            "le fichier continue après la partie signée, et ce qu'il ajoute est illisible"),
        NotRebuilt => say!(lang,
            "the bytes that it covers could not be put together again",
            "les octets sur lesquels il porte n'ont pas pu être reconstitués"),
    }
}

#[rustfmt::skip]
fn exceeded(limit: Limit, lang: Lang) -> String {
    let (bytes, members, signatures) = (size(Limit::BYTES, lang), Limit::MEMBERS, Limit::SIGNATURES);
    match limit {
        Limit::Size => say!(lang,
            "it is over {bytes}, or unfolds into too many parts",
            "il dépasse {bytes}, ou se déploie en trop de parties"),
        Limit::Nesting => say!(lang,
            "its structure is too deep or too wide",
            "sa structure est trop profonde ou trop large"),
        Limit::Members => say!(lang,
            "the ZIP has over {members} members",
            "le ZIP a plus de {members} membres"),
        Limit::Signatures => say!(lang,
            "the file has over {signatures} signatures",
            "le fichier a plus de {signatures} signatures"),
        Limit::Work => say!(lang,
            "it asks for far more work than a file of its size should",
            "il demande bien plus de travail qu'un fichier de sa taille ne le devrait"),
    }
}
