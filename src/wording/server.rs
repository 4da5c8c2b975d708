//! What the server says of itself, and the refusals of its transport.

use std::io::ErrorKind;
use std::net::SocketAddr;

use super::{Lang, Words, say, words};

pub fn listening(url: &str, lang: Lang) -> String {
    say!(lang, "Listening on {url}", "À l'écoute sur {url}")
}

pub fn no_certificate_yet(lang: Lang) -> Words {
    words!(lang,
        "no application has a valid certificate, so none can call yet" => "run `archive certificate issue --context CT-000001`, or `archive certificate add`",
        "aucune application n'a de certificat valide : aucune ne peut encore appeler" => "lancez `archive certificate issue --context CT-000001`, ou `archive certificate add`")
}

pub fn cannot_listen(address: SocketAddr, kind: ErrorKind, reason: &str, lang: Lang) -> Words {
    let fix = match kind {
        ErrorKind::AddrInUse => say!(
            lang,
            "stop the program that has this port, or choose another with --listen",
            "arrêtez le programme qui occupe ce port, ou choisissez-en un autre avec --listen"
        ),
        ErrorKind::PermissionDenied => say!(
            lang,
            "choose a port from 1024 up with --listen",
            "choisissez un port à partir de 1024 avec --listen"
        ),
        _ => say!(
            lang,
            "give --listen an address of this machine, or 0.0.0.0:8443 for all of them",
            "donnez à --listen une adresse de cette machine, ou 0.0.0.0:8443 pour toutes"
        ),
    };
    let cause = say!(
        lang,
        "cannot listen on {address}: {reason}",
        "impossible d'écouter sur {address} : {reason}"
    );
    Words { cause, fix }
}

pub fn too_many_connections(lang: Lang) -> String {
    say!(
        lang,
        "too many connections are in use; open fewer at once, and try again",
        "trop de connexions sont utilisées ; ouvrez-en moins à la fois, et réessayez"
    )
}

pub fn bug(lang: Lang) -> String {
    say!(
        lang,
        "the server met a fault of its own; please report the line of its log that has “panic”",
        "le serveur a rencontré une erreur interne ; merci de signaler la ligne de son journal qui contient « panic »"
    )
}

pub fn not_tls(lang: Lang) -> String {
    say!(
        lang,
        "this port speaks HTTPS; write https:// in the address",
        "ce port parle HTTPS ; écrivez https:// dans l'adresse"
    )
}

pub fn too_slow(lang: Lang) -> String {
    say!(
        lang,
        "the body stalled, or came too slowly",
        "le corps de la requête s'est interrompu, ou est arrivé trop lentement"
    )
}

pub fn body_cut(lang: Lang) -> String {
    say!(
        lang,
        "the body was cut short, or its chunks are ill-formed",
        "le corps de la requête est tronqué, ou ses blocs sont mal formés"
    )
}
