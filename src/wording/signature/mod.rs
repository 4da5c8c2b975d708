//! Signatures: what was found, why it is or is not trusted, and what differs from the declaration.

mod mismatch;
mod problem;

use jiff::Timestamp;
pub use mismatch::mismatch;
use problem::problem;

use super::report::{counted, listed, units};
use super::{Lang, Words, say, words};
use crate::consult::signatures::{Report, Summary};
use crate::signature::{Changes, Covers, Doubt, Format, Integrity, Notice, Revocation, Verdict};
use crate::text::excerpt;

fn time(time: Timestamp) -> String {
    time.strftime("%F %T UTC").to_string()
}

/// For a terminal or a proof's report. Notices are apart.
pub fn lines(report: &Report, lang: Lang) -> Vec<String> {
    let title = excerpt(&report.title);
    let mut lines = vec![report.unit.map_or(title.clone(), |id| format!("{id}  {title}"))];
    for file in &report.files {
        let mut place = None;
        for verdict in &file.verdicts {
            let path = &verdict.finding.path;
            if place.replace(path) != Some(path) && (report.unit.is_some() || path.is_some()) {
                lines.push(format!("  {}", file_name(&file.name, path.as_deref())));
            }
            lines.push(format!("    {}", headline(verdict, lang)));
            lines.extend(reasons(verdict, lang).iter().map(|it| format!("        {it}")));
        }
    }
    let label = say!(lang, "MISMATCH", "ÉCART");
    lines.extend(report.mismatches.iter().map(|it| format!("  {label}  {}", mismatch(it, lang))));
    lines
}

fn file_name(name: &str, path: Option<&str>) -> String {
    path.map_or(excerpt(name), |path| format!("{}/{}", excerpt(name), excerpt(path)))
}

pub fn headline(verdict: &Verdict, lang: Lang) -> String {
    let (finding, format) = (&verdict.finding, verdict.finding.format.name());
    let state = match verdict.integrity() {
        Integrity::Intact => say!(lang, "INTACT", "INTÈGRE"),
        Integrity::Broken => say!(lang, "BROKEN", "ROMPU"),
        Integrity::Unsupported => say!(lang, "NOT CHECKED", "NON VÉRIFIÉ"),
    };
    let mut what = match finding.format {
        Format::Token(Covers::Document) => {
            say!(lang, "timestamp of the document", "horodatage du document")
        }
        Format::Token(Covers::Signature) => {
            say!(lang, "timestamp of a signature", "horodatage d'une signature")
        }
        Format::Token(Covers::Content) => {
            say!(lang, "timestamp of the content", "horodatage du contenu")
        }
        Format::Token(Covers::References) => {
            say!(lang, "timestamp of references", "horodatage de références")
        }
        Format::Token(Covers::Archive) => say!(lang, "archive timestamp", "horodatage d'archive"),
        _ if finding.is_countersignature => {
            say!(lang, "{format} countersignature", "contre-signature {format}")
        }
        _ => say!(lang, "{format} signature", "signature {format}"),
    };
    let signer = finding.signer.as_ref().map(|it| excerpt(&it.subject.short));
    what.extend(signer.map(|name| say!(lang, " by “{name}”", " par « {name} »")));
    what.extend(finding.time.map(time).map(|time| match finding.is_timestamp() {
        true => format!(", {time}"),
        false => say!(lang, ", which claims {time}", ", datée selon elle du {time}"),
    }));
    format!("{state}  {what}")
}

/// All that bears on a verdict, the gravest first.
pub fn reasons(verdict: &Verdict, lang: Lang) -> Vec<String> {
    let finding = &verdict.finding;
    let mut all = Vec::from_iter(finding.problem.as_ref().map(|it| problem(it, lang)));
    if finding.signer.is_some() || finding.problem.is_none() {
        all.push(trust(verdict, lang));
    }
    if verdict.doubt.is_none() && verdict.revocation == Revocation::Unknown {
        all.push(say!(
            lang,
            "the file does not show that its certificates were not revoked",
            "le fichier ne montre pas que ses certificats n'étaient pas révoqués"
        ));
    }
    if finding.is_weak {
        all.push(say!(
            lang,
            "weak: it rests on SHA-1, or on an RSA key under 2048 bits",
            "faible : repose sur SHA-1, ou sur une clé RSA de moins de 2048 bits"
        ));
    }
    all.extend(match finding.changes.filter(|_| finding.problem.is_none()) {
        Some(Changes::Signing) => Some(say!(
            lang,
            "only signatures, timestamps or validation data were added since",
            "seuls des signatures, horodatages ou données de validation ont été ajoutés depuis"
        )),
        Some(Changes::Other) => Some(say!(
            lang,
            "the file was changed since (form values, annotations or other), though not its pages",
            "le fichier a été modifié depuis (formulaire, annotations ou autre), mais pas ses pages"
        )),
        _ => None,
    });
    all
}

fn trust(verdict: &Verdict, lang: Lang) -> String {
    let at = time(verdict.judged_at);
    match (&verdict.doubt, &verdict.finding.signer) {
        (_, None) => say!(
            lang,
            "untrusted: its key comes with no certificate, so anyone may have made it",
            "non reconnu : sa clé n'a pas de certificat, n'importe qui a donc pu signer"
        ),
        (None, _) if verdict.is_proven => say!(
            lang,
            "trusted as of {at}, which a timestamp proves",
            "reconnu au {at}, date prouvée par un horodatage"
        ),
        (None, _) => say!(lang, "trusted as of {at}", "reconnu au {at}"),
        (Some(Doubt::NoPath), Some(signer)) if signer.is_obscure => say!(
            lang,
            "untrusted: its certificate has a critical extension that this release does not know",
            "non reconnu : son certificat a une extension critique que cette version ne connaît pas"
        ),
        (Some(Doubt::NoPath), Some(signer)) => {
            let issuer = excerpt(&signer.issuer.short);
            say!(
                lang,
                "untrusted: nothing leads from its issuer, “{issuer}”, to a trusted authority",
                "non reconnu : rien ne mène de son émetteur, « {issuer} », à une autorité de confiance"
            )
        }
        (Some(Doubt::NotForSigning), _) => say!(
            lang,
            "untrusted: its certificate is not meant for signing",
            "non reconnu : son certificat n'est pas destiné à la signature"
        ),
        (Some(Doubt::NotForTimestamps), _) => say!(
            lang,
            "untrusted: its certificate is not meant for timestamps",
            "non reconnu : son certificat n'est pas destiné à l'horodatage"
        ),
        (Some(Doubt::Revoked { name, since, .. }), _) => {
            let (name, since) = (excerpt(name), time(*since));
            say!(
                lang,
                "revoked: the certificate “{name}”, since {since}, and nothing proves an earlier time than {at}",
                "révoqué : le certificat « {name} », depuis le {since}, et rien ne prouve une date antérieure au {at}"
            )
        }
        (Some(Doubt::OutOfDates { name, validity }), _) => {
            let (name, from, to) = (excerpt(name), time(*validity.start()), time(*validity.end()));
            say!(
                lang,
                "out of date on {at}: the certificate “{name}” runs from {from} to {to}",
                "hors validité le {at} : le certificat « {name} » court du {from} au {to}"
            )
        }
    }
}

pub fn notices(report: &Report, lang: Lang) -> Vec<String> {
    let of = |name: &str, notice: &Notice| match notice {
        Notice::NotCovered(members) => {
            let (name, members) =
                (excerpt(name), listed(members.iter().map(|it| excerpt(it)), 20, lang));
            say!(
                lang,
                "in {name}, no signature covers {members}",
                "dans {name}, aucune signature ne couvre {members}"
            )
        }
        Notice::OwnContent { path } => {
            let name = file_name(name, path.as_deref());
            say!(
                lang,
                "{name} signs a content of its own, which is not the document beside it",
                "{name} signe son propre contenu, qui n'est pas le document qu'il accompagne"
            )
        }
        Notice::PartlySigned { path } => {
            let name = file_name(name, path.as_deref());
            say!(
                lang,
                "{name} is signed only in part: it has text outside the signed elements",
                "{name} n'est signé qu'en partie : il a du texte hors des éléments signés"
            )
        }
        Notice::NotSearched { path, why } => {
            let (name, why) = (file_name(name, path.as_deref()), problem(why, lang));
            say!(
                lang,
                "{name} was not searched for signatures: {why}",
                "aucune signature n'a été cherchée dans {name} : {why}"
            )
        }
    };
    let all = report.files.iter().flat_map(|file| file.notices.iter().map(|it| of(&file.name, it)));
    all.map(|notice| report.unit.map_or(notice.clone(), |id| format!("{id}: {notice}"))).collect()
}

pub fn none(lang: Lang) -> String {
    say!(
        lang,
        "No signature and no timestamp found.",
        "Aucune signature ni aucun horodatage trouvé."
    )
}

pub fn summary(summary: &Summary, lang: Lang) -> Vec<String> {
    let Summary { signed_units, intact, broken, unsupported, mismatches, .. } = summary;
    let Summary { trusted, untrusted, expired, revoked, not_searched, .. } = summary;
    let all = units(summary.units, lang);
    let signatures = counted(summary.signatures, "signature", "signature", lang);
    let timestamps = counted(summary.timestamps, "timestamp", "horodatage", lang);
    let mut lines = vec![
        say!(
            lang,
            "{all} checked, {signed_units} signed or timestamped: {signatures}, {timestamps}",
            "Sur {all}, {signed_units} avec signature ou horodatage : {signatures}, {timestamps}"
        ),
        say!(
            lang,
            "  intact: {intact}, broken: {broken}, not checked: {unsupported}",
            "  intègres : {intact}, rompus : {broken}, non vérifiés : {unsupported}"
        ),
        say!(
            lang,
            "  trusted: {trusted}, untrusted: {untrusted}, out of date: {expired}, revoked: {revoked}",
            "  reconnus : {trusted}, non reconnus : {untrusted}, hors validité : {expired}, révoqués : {revoked}"
        ),
        say!(
            lang,
            "  mismatches with what was declared: {mismatches}",
            "  écarts avec ce qui est déclaré : {mismatches}"
        ),
    ];
    if *not_searched > 0 {
        lines.push(say!(
            lang,
            "  files not searched: {not_searched}",
            "  fichiers non examinés : {not_searched}"
        ));
    }
    lines
}

pub fn no_anchors(lang: Lang) -> Words {
    words!(lang,
        "no authority is trusted yet, so every signer is untrusted" => "add the certificates of those that you trust with `archive trust add FILE`",
        "aucune autorité n'est encore de confiance, aucun signataire n'est donc reconnu" => "ajoutez les certificats de celles que vous reconnaissez avec `archive trust add FICHIER`")
}

pub fn no_anchor(fingerprint: &str, matches: usize, lang: Lang) -> Words {
    words!(lang,
        "{matches} trusted certificates have a fingerprint that starts with {fingerprint}" => "name exactly one, from `archive trust list`",
        "{matches} certificats de confiance ont une empreinte qui commence par {fingerprint}" => "désignez-en un seul, d'après `archive trust list`")
}

/// Ends a proof's report. Empty if there is nothing to say.
pub fn in_a_proof(reports: &[Report], lang: Lang) -> String {
    let told = reports.iter().filter(|it| !it.is_empty());
    let told = told.flat_map(|it| [lines(it, lang), notices(it, lang)].concat());
    let told: Vec<_> = told.map(|line| line.replace(char::is_control, " ")).collect();
    let told = told.join("\n");
    if told.is_empty() {
        return told;
    }
    say!(
        lang,
        "
SIGNATURES

As the archive found them when it wrote this proof, by the authorities that it trusted then. This is
not a qualified validation under eIDAS. `archive signatures --file` checks a file of objects/ again.

{told}
",
        "
SIGNATURES

Telles que les archives les ont trouvées en écrivant cette preuve, selon les autorités qu'elles
reconnaissaient alors. Ce n'est pas une validation qualifiée au sens d'eIDAS.
`archive signatures --file` vérifie à nouveau un fichier de objects/.

{told}
"
    )
}
