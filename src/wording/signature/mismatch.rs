//! What a unit declares of its signatures, against what it holds.

use crate::signature::declared::{Code, Mismatch};
use crate::text::excerpt;
use crate::wording::report::listed;
use crate::wording::{Lang, say};

#[rustfmt::skip]
pub fn mismatch(mismatch: &Mismatch, lang: Lang) -> String {
    let declared = excerpt(&mismatch.declared);
    let found = listed(mismatch.found.iter().map(|it| excerpt(it)), 5, lang);
    match mismatch.code {
        Code::RoleNotFound => say!(lang,
            "its SigningRole is {declared}, and its files hold none",
            "son SigningRole est {declared}, et ses fichiers n'en contiennent pas"),
        Code::RoleNotDeclared => say!(lang,
            "its files hold a {found}, which its SigningRole does not declare",
            "ses fichiers tiennent le rôle {found}, que son SigningRole ne déclare pas"),
        Code::RoleRepeated => say!(lang,
            "the role {declared} is given twice",
            "le rôle {declared} est donné deux fois"),
        Code::DetachedRoleNotFound => say!(lang,
            "it announces a detached {declared}, and no linked unit has that role",
            "elle annonce le rôle détaché {declared}, qu'aucune unité liée ne tient"),
        Code::DetachedRoleNotDeclared => say!(lang,
            "a linked unit has the role {found}, which its DetachedSigningRole does not announce",
            "une unité liée tient le rôle {found}, que son DetachedSigningRole n'annonce pas"),
        Code::SignedDocumentNotFound => say!(lang,
            "it goes with a signed document, and neither its parents nor its SignedDocumentReferenceId give one",
            "elle accompagne un document signé, que ni ses parents ni son SignedDocumentReferenceId ne désignent"),
        Code::SignerDiffers if found.is_empty() => say!(lang,
            "the declared signer is “{declared}”, and no signature has a certificate",
            "le signataire déclaré est « {declared} », et aucune signature n'a de certificat"),
        Code::SignerDiffers => say!(lang,
            "the declared signer is “{declared}”; found: {found}",
            "le signataire déclaré est « {declared} » ; trouvé : {found}"),
        Code::SigningTimeDiffers => say!(lang,
            "the declared signing time is {declared}; found: {found}",
            "la date de signature déclarée est {declared} ; trouvé : {found}"),
        Code::TimestampDiffers => say!(lang,
            "the declared timestamp is {declared}; found: {found}",
            "l'horodatage déclaré est {declared} ; trouvé : {found}"),
    }
}
