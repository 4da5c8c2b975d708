//! What a proof shows, and why one does not hold.

use super::evidence::{sealed_by, token_fault};
use super::{Lang, Worded, Words, say, size, words};
use crate::evidence::proof::{Defect, Shown};

impl Worded for Defect {
    fn words(&self, lang: Lang) -> Words {
        let cause = match self {
            Defect::NotAProof => {
                return words!(lang,
                "this is not a proof" => "give the ZIP that `archive proof` wrote, with proof.json at its top",
                "ceci n'est pas une preuve" => "donnez le ZIP écrit par `archive proof`, avec proof.json à sa racine");
            }
            Defect::Newer { version } => {
                return words!(lang,
                "this proof is of format {version}" => "use a later release of archive",
                "cette preuve est au format {version}" => "utilisez une version plus récente d'archive");
            }
            Defect::Untrusted { signer } => {
                return words!(lang,
                "the proof was sealed by {signer}, whom the given certificates do not vouch for" => "do not rely on it, unless you gave --trust the wrong file; if the archive has changed keys, it gets its earlier certificates with `archive seal --certificates FILE`",
                "la preuve a été scellée par {signer}, dont les certificats donnés ne répondent pas" => "ne vous y fiez pas, sauf si vous avez donné à --trust le mauvais fichier ; si les archives ont changé de clé, elles retrouvent leurs anciens certificats avec `archive seal --certificates FICHIER`");
            }
            Defect::Unreadable { file } => say!(
                lang,
                "{file} is missing, damaged or too large",
                "{file} est absent, endommagé ou trop gros"
            ),
            Defect::Altered { file } => {
                say!(lang, "{file} is not what was sealed", "{file} n'est pas ce qui a été scellé")
            }
            Defect::Token { file, fault } => {
                let why = token_fault(fault, lang);
                say!(lang, "{file} proves nothing: {why}", "{file} ne prouve rien : {why}")
            }
            Defect::NoRecord { id } => say!(
                lang,
                "the proof lacks the record of {id}",
                "il manque à la preuve l'enregistrement de {id}"
            ),
            Defect::Stray { file } => say!(
                lang,
                "nothing ties {file} to this unit",
                "rien ne rattache {file} à cette unité"
            ),
            Defect::Interrupted => {
                say!(lang, "the check was interrupted", "la vérification a été interrompue")
            }
        };
        let fix = say!(
            lang,
            "do not rely on this proof; ask the archive for another",
            "ne vous fiez pas à cette preuve ; demandez-en une autre aux archives"
        );
        Words { cause, fix }
    }
}

pub fn verified(shown: &Shown, lang: Lang) -> String {
    match shown.absent_objects() {
        0 => "OK".to_owned(),
        count => say!(
            lang,
            "WARNING: the records hold, but objects are not in this proof: {count}",
            "WARNING : les enregistrements tiennent, mais des objets manquent à cette preuve : {count}"
        ),
    }
}

pub fn anyone_may_have_sealed(lang: Lang) -> String {
    say!(
        lang,
        "Anyone can make a certificate with that name. To be sure of who sealed, give --trust the certificate that you got from them.",
        "N'importe qui peut faire un certificat à ce nom. Pour être sûr de qui a scellé, donnez à --trust le certificat que vous tenez de lui."
    )
}

/// What a proof shows, one fact a line.
pub fn facts(shown: &Shown, lang: Lang) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, unit) in shown.units.iter().enumerate() {
        let (id, title, written) = (unit.id, &unit.title, &unit.written);
        lines.push(match index {
            0 => say!(lang, "Unit {id}: “{title}”", "Unité {id} : « {title} »"),
            _ => say!(
                lang,
                "Detached signature or proof {id}: “{title}”",
                "Signature ou preuve détachée {id} : « {title} »"
            ),
        });
        lines.push(say!(
            lang,
            "  recorded at {written}, by the archive's clock",
            "  enregistrée le {written}, à l'horloge des archives"
        ));
        for (object, file) in &unit.objects {
            let Some(bytes) = object.bytes else { continue };
            let (usage, name, size) =
                (object.usage, object.file_name().unwrap_or_default(), size(bytes.size, lang));
            let place = file
                .clone()
                .unwrap_or_else(|| say!(lang, "not in this proof", "absent de cette preuve"));
            lines.push(say!(
                lang,
                "  {usage} “{name}”, {size}: {place}",
                "  {usage} « {name} », {size} : {place}"
            ));
            lines.push(format!("    SHA-512 {}", bytes.sha512));
        }
    }
    for token in &shown.tokens {
        lines.push(sealed_by(token, lang));
        lines.push(format!("  SHA-256 {}", token.signer.fingerprint()));
    }
    lines
}

/// `report.txt`
pub fn report(shown: &Shown, lang: Lang) -> String {
    let lines = facts(shown, lang).into_iter().map(|line| line.replace(char::is_control, " "));
    let facts = lines.collect::<Vec<_>>().join("\n");
    say!(lang,
        "PROOF OF AN ARCHIVED UNIT

{facts}

This ZIP shows that the records in records/ and the files in objects/ existed, exactly as they are,
when they were sealed. It does not show that what they say is true, nor that no later version exists.
It does not cover the other units below this one, nor their files.
If the archive sealed with its own key, the time is only its word.

This report is no part of the proof. To check the proof, get the certificate of whoever sealed from
them, and run either of these:

    archive verify PROOF.zip --trust AUTHORITY.pem
    unzip PROOF.zip && sh check.sh AUTHORITY.pem

Read check.sh before you run it. With jq, b3sum and openssl, it follows proof.json through four steps:

1. The BLAKE3 of each record leads, by a Merkle path, to the root in an entry of the journal (entries/).
2. The hash of that entry leads, by a second path, to the root that starts seals/*/stamped.bin.
3. token.tsr is an RFC 3161 timestamp of stamped.bin.
4. Each object has the SHA-512 that its record gives.
",
        "PREUVE D'UNE UNITÉ D'ARCHIVES

{facts}

Ce ZIP montre que les enregistrements de records/ et les fichiers de objects/ existaient, tels quels,
lors de leur scellement. Il ne montre ni que leur contenu est vrai, ni qu'aucune version n'a suivi.
Il ne couvre ni les autres unités placées sous celle-ci, ni leurs fichiers.
Si les archives ont scellé avec leur propre clé, la date ne repose que sur leur parole.

Ce rapport ne fait pas partie de la preuve. Pour la vérifier, obtenez le certificat de qui a scellé
auprès de lui, et lancez l'une de ces commandes :

    archive verify PREUVE.zip --trust AUTORITE.pem
    unzip PREUVE.zip && sh check.sh AUTORITE.pem

Lisez check.sh avant de le lancer. Avec jq, b3sum et openssl, il suit proof.json en quatre étapes :

1. Le BLAKE3 de chaque enregistrement mène, par un chemin de Merkle, à la racine d'une entrée du journal (entries/).
2. L'empreinte de cette entrée mène, par un second chemin, à la racine qui ouvre seals/*/stamped.bin.
3. token.tsr est un horodatage RFC 3161 de stamped.bin.
4. Chaque objet a le SHA-512 que donne son enregistrement.
")
}
