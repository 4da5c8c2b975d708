//! Certificates, keys and revocation lists.

use std::path::Path;

use super::{Lang, Worded, Words, say, size, words};
use crate::pki::{Content, Fault};
use crate::saved::MOST_BYTES;

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        use Fault::*;
        match self {
            Empty => words!(lang,
                "the file is empty" => "copy it again from where it was made",
                "le fichier est vide" => "recopiez-le depuis l'endroit où il a été créé"),
            TooLarge => {
                let most = size(MOST_BYTES as u64, lang);
                words!(lang,
                    "the file is larger than {most}" => "check that it is the right file",
                    "le fichier dépasse {most}" => "vérifiez qu'il s'agit du bon fichier")
            }
            Other { wanted, found } => other(*wanted, *found, lang),
            Broken { line: Some(line) } => words!(lang,
                "the block that begins on line {line} is cut short or altered" => "copy it again whole, from its BEGIN line to its END line",
                "le bloc qui commence à la ligne {line} est tronqué ou altéré" => "recopiez-le en entier, de sa ligne BEGIN à sa ligne END"),
            Broken { line: None } => words!(lang,
                "the file is cut short or altered, or is DER of another kind" => "copy it again, in binary mode, or ask for it in PEM",
                "le fichier est tronqué ou altéré, ou contient un autre type de DER" => "recopiez-le en mode binaire, ou demandez-le en PEM"),
            SeveralCertificates { count } => words!(lang,
                "the file holds {count} certificates, and any could be meant" => "give a file with the one that you mean",
                "le fichier contient {count} certificats, et chacun pourrait être le bon" => "donnez un fichier qui ne contient que celui que vous visez"),
            Version1 => words!(lang,
                "the certificate is not X.509 version 3, so the handshake would refuse it" => "have it signed again with an extension: give `openssl x509 -req` an -extfile that holds extendedKeyUsage=clientAuth",
                "le certificat n'est pas en X.509 version 3 : la négociation TLS le refuserait" => "faites-le signer à nouveau avec une extension : donnez à `openssl x509 -req` un -extfile contenant extendedKeyUsage=clientAuth"),
            Expired { on } => words!(lang,
                "the certificate expired on {on}" => "get a new one, or check this machine's clock",
                "le certificat a expiré le {on}" => "obtenez-en un nouveau, ou vérifiez l'horloge de cette machine"),
            IsAuthority => words!(lang,
                "the certificate is an authority's (CA:TRUE), so the handshake would refuse it from a client" => "give the application's own certificate; the authority's goes to `archive serve --client-ca`",
                "le certificat est celui d'une autorité (CA:TRUE) : la négociation TLS le refuserait d'un client" => "donnez le certificat de l'application ; celui de l'autorité va à `archive serve --client-ca`"),
            NotForClients => words!(lang,
                "the certificate's extended key usage lacks clientAuth, so the handshake would refuse it" => "ask its authority for a client certificate",
                "l'usage étendu de la clé ne comprend pas clientAuth : la négociation TLS refuserait ce certificat" => "demandez un certificat client à son autorité"),
            IndirectList => words!(lang,
                "the list is indirect: it revokes on behalf of other authorities" => "import each authority's own list, or use `archive certificate revoke`",
                "la liste est indirecte : elle révoque pour le compte d'autres autorités" => "importez la liste de chaque autorité, ou utilisez `archive certificate revoke`"),
            KeyMismatch => words!(lang,
                "the key is not that of the certificate" => "give the key that was made with it; in a chain, the server's certificate comes first",
                "la clé n'est pas celle du certificat" => "donnez la clé créée avec lui ; dans une chaîne, le certificat du serveur vient en premier"),
            Unusable { reason } => words!(lang,
                "it cannot be used for TLS ({reason})" => "use X.509 version 3, with a key in RSA of 2048 to 4096 bits, ECDSA P-256 or P-384, or Ed25519",
                "il est inutilisable pour TLS ({reason})" => "utilisez X.509 version 3, avec une clé RSA de 2048 à 4096 bits, ECDSA P-256 ou P-384, ou Ed25519"),
        }
    }
}

fn other(wanted: Content, found: Content, lang: Lang) -> Words {
    let fix = match (wanted, found) {
        (Content::PrivateKey, Content::EncryptedKey) => say!(
            lang,
            "remove its password with `openssl pkey -in FILE -out server.key`",
            "retirez son mot de passe avec `openssl pkey -in FICHIER -out server.key`"
        ),
        (Content::PrivateKey, Content::Pkcs12) => say!(
            lang,
            "take the key out with `openssl pkcs12 -in FILE -nocerts -nodes -out server.key`",
            "extrayez la clé avec `openssl pkcs12 -in FICHIER -nocerts -nodes -out server.key`"
        ),
        (Content::PrivateKey, _) => say!(
            lang,
            "give the file that has a line BEGIN PRIVATE KEY",
            "donnez le fichier qui a une ligne BEGIN PRIVATE KEY"
        ),
        (Content::RevocationList, _) => say!(
            lang,
            "give the authority's .crl file, in PEM or DER; for one certificate, use `archive certificate revoke`",
            "donnez le fichier .crl de l'autorité, en PEM ou en DER ; pour un seul certificat, utilisez `archive certificate revoke`"
        ),
        (_, Content::Pkcs12) => say!(
            lang,
            "take the certificate out with `openssl pkcs12 -in FILE -nokeys -out certificate.pem`",
            "extrayez le certificat avec `openssl pkcs12 -in FICHIER -nokeys -out certificat.pem`"
        ),
        (_, Content::Pkcs7) => say!(
            lang,
            "take the certificate out with `openssl pkcs7 -in FILE -print_certs -out certificate.pem`, adding `-inform DER` if it is binary",
            "extrayez le certificat avec `openssl pkcs7 -in FICHIER -print_certs -out certificat.pem`, en ajoutant `-inform DER` s'il est binaire"
        ),
        (_, Content::SigningRequest) => say!(
            lang,
            "have an authority sign it, and give the certificate that comes back",
            "faites-la signer par une autorité, et donnez le certificat obtenu"
        ),
        (_, Content::RevocationList) => say!(
            lang,
            "import it with `archive certificate import-crl`",
            "importez-la avec `archive certificate import-crl`"
        ),
        _ => say!(
            lang,
            "give the certificate, in PEM (with a line BEGIN CERTIFICATE) or DER",
            "donnez le certificat, en PEM (avec une ligne BEGIN CERTIFICATE) ou en DER"
        ),
    };
    let [wanted, found] = [wanted, found].map(|it| content(it, lang));
    let cause = say!(
        lang,
        "the file holds {found}, where {wanted} is needed",
        "le fichier contient {found}, alors qu'il faut {wanted}"
    );
    Words { cause, fix }
}

fn content(content: Content, lang: Lang) -> String {
    use Content::*;
    match content {
        Certificate => say!(lang, "a certificate", "un certificat"),
        RevocationList => say!(lang, "a revocation list", "une liste de révocation"),
        PrivateKey => say!(lang, "a private key", "une clé privée"),
        EncryptedKey => say!(lang, "an encrypted private key", "une clé privée chiffrée"),
        PublicKey => say!(lang, "a public key", "une clé publique"),
        SigningRequest => say!(lang, "a signing request", "une demande de signature"),
        Pkcs7 => say!(lang, "a PKCS #7 bundle", "un lot PKCS #7"),
        Pkcs12 => say!(lang, "a PKCS #12 keystore", "un magasin PKCS #12"),
        Unknown => say!(lang, "something unknown", "un contenu inconnu"),
    }
}

pub fn in_file(path: &Path, fault: &Fault, lang: Lang) -> Words {
    let (path, Words { cause, fix }) = (path.display(), fault.words(lang));
    Words { cause: say!(lang, "{path}: {cause}", "{path} : {cause}"), fix }
}

pub fn own_authority(path: &Path, fault: &Fault, lang: Lang) -> Words {
    let fix = say!(
        lang,
        "put it back from a backup; or delete it, and issue every client a new certificate",
        "restaurez-le depuis une sauvegarde ; ou supprimez-le, et émettez un nouveau certificat pour chaque client"
    );
    Words { fix, ..in_file(path, fault, lang) }
}

pub fn not_found(fingerprint: &str, matches: usize, lang: Lang) -> Words {
    match matches {
        0 => words!(lang,
            "no registered certificate has the fingerprint {fingerprint}" => "see `archive certificate list`",
            "aucun certificat enregistré n'a l'empreinte {fingerprint}" => "voyez `archive certificate list`"),
        _ => words!(lang,
            "{matches} fingerprints start with {fingerprint}" => "give more of it, from `archive certificate list --json`",
            "{matches} empreintes commencent par {fingerprint}" => "donnez-en davantage, d'après `archive certificate list --json`"),
    }
}

pub fn registered(context: Option<&str>, is_revoked: bool, lang: Lang) -> Words {
    match (context, is_revoked) {
        (_, true) => words!(lang,
            "this certificate is registered, and was revoked" => "use a new one; if it was revoked by mistake, `archive certificate remove` it and add it again",
            "ce certificat est enregistré, et a été révoqué" => "utilisez-en un nouveau ; s'il l'a été par erreur, supprimez-le avec `archive certificate remove` et ajoutez-le à nouveau"),
        (Some(context), _) => words!(lang,
            "this certificate is already bound to the context “{context}”" => "to bind it otherwise, first remove it with `archive certificate remove`",
            "ce certificat est déjà lié au contexte « {context} »" => "pour le lier autrement, supprimez-le d'abord avec `archive certificate remove`"),
        (None, _) => words!(lang,
            "this certificate is already registered as a person's" => "to bind it otherwise, first remove it with `archive certificate remove`",
            "ce certificat est déjà enregistré comme certificat personnel" => "pour le lier autrement, supprimez-le d'abord avec `archive certificate remove`"),
    }
}

/// In the column of contexts.
pub fn personal(lang: Lang) -> String {
    say!(lang, "(personal)", "(personnel)")
}

pub fn issued(subject: &str, folder: &Path, lang: Lang) -> String {
    let folder = folder.display();
    say!(
        lang,
        "OK {subject}: issued and registered; its files are in {folder}",
        "OK {subject} : émis et enregistré ; ses fichiers sont dans {folder}"
    )
}

pub fn how_to_serve(lang: Lang) -> String {
    say!(lang, "Start the server:", "Démarrez le serveur :")
}

pub fn how_to_call(lang: Lang) -> String {
    say!(lang, "Then call it:", "Puis appelez-le :")
}

pub fn how_to_present(lang: Lang) -> String {
    say!(
        lang,
        "Then add this to the curl line of an application:",
        "Puis ajoutez ceci à la ligne curl d'une application :"
    )
}

pub fn inactive_context(identifier: &str, lang: Lang) -> Words {
    words!(lang,
        "the context “{identifier}” is inactive, so its calls will be refused" => "activate it with `archive referential activate contexts`",
        "le contexte « {identifier} » est inactif : ses appels seront refusés" => "activez-le avec `archive referential activate contexts`")
}
