//! `seal`, `proof` and `verify`.

use std::fs::File;
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Done;
use super::answer::{print_notices, tell};
use super::referential::read;
use crate::cli::Context;
use crate::cli::args::evidence::{Proof, Seal, Verify};
use crate::evidence::inspection::{self, Review};
use crate::evidence::proof::{self, Defect, Shown, ShownUnit};
use crate::evidence::sealing::{self, Made};
use crate::evidence::{Flaw, Notice, Sealed};
use crate::export::target;
use crate::failure::{AtPath, Failure};
use crate::model::Outcome;
use crate::pki::Certificate;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::timestamp::Token;
use crate::upkeep;
use crate::wording::{self, Worded, Words, evidence, report};

pub fn seal(context: &Context, args: &Seal) -> Result<Outcome, Stop> {
    let store = &context.open()?;
    match args {
        Seal { check: true, trust, .. } => return check(context, store, &certificates_in(trust)?),
        Seal { request: Some(path), .. } => write_request(context, store, path),
        Seal { certificates: Some(path), .. } => write_certificates(context, store, path),
        Seal { response: Some(path), .. } => {
            print_made(context, &[sealing::accept(store, &read(path)?, path)?])
        }
        _ => print_made(context, &upkeep::seal(store, &context.scope)?),
    }
    .map(|()| Outcome::Ok)
}

fn write_request(context: &Context, store: &Store, path: &Path) -> Done {
    let (request, entries) = sealing::request(store)?;
    target::file(&context.root, path, |file| file.write_all(&request).writing(path))?;
    let path = path.to_string_lossy();
    let json = json!({"outcome": Outcome::Ok, "path": path, "entries": entries});
    tell(context, json, evidence::request_written(&path, entries, context.lang))
}

fn write_certificates(context: &Context, store: &Store, path: &Path) -> Done {
    let all = inspection::certificates(store)?;
    let pem: String = all.iter().map(Certificate::pem).collect();
    target::file(&context.root, path, |file| file.write_all(pem.as_bytes()).writing(path))?;
    let json =
        json!({"outcome": Outcome::Ok, "path": path.to_string_lossy(), "certificates": all.len()});
    let what = report::counted(all.len() as u64, "certificate", "certificat", context.lang);
    tell(context, json, report::written(path, &what, context.lang))
}

fn print_made(context: &Context, made: &[Made]) -> Done {
    if made.is_empty() {
        let json = json!({"outcome": Outcome::Ok, "operation": null});
        return tell(context, json, evidence::nothing_new(context.lang));
    }
    made.iter().try_for_each(|it| {
        print_seal(context, &it.sealed, Some(&it.token), None, it.notice.as_ref())
    })
}

fn check(context: &Context, store: &Store, anchors: &[Certificate]) -> Result<Outcome, Stop> {
    let Review { outcome, has_seals, waiting } = inspection::each(store, anchors, |it| {
        print_seal(
            context,
            &it.sealed,
            it.token.as_ref().ok(),
            it.flaw.as_ref(),
            it.notice.as_ref(),
        )
    })?;
    let unsealed = (waiting > 0).then(|| evidence::unsealed(waiting, has_seals, context.lang));
    print_notices(context, unsealed.as_slice())?;
    Ok(outcome)
}

fn print_seal(
    context: &Context,
    Sealed { operation, seal, .. }: &Sealed,
    token: Option<&Token>,
    flaw: Option<&Flaw>,
    notice: Option<&Notice>,
) -> Done {
    let (outcome, lang) = (if flaw.is_some() { Outcome::Ko } else { Outcome::Ok }, context.lang);
    let message = flaw.map(|it| evidence::flaw(it, lang));
    let notices = Vec::from_iter(notice.map(|it| evidence::notice(it, lang)));
    if context.json {
        context.out.json(&json!({
            "operation": operation, "outcome": outcome, "first": seal.first, "last": seal.last,
            "root": seal.root, "timestamp": token.map(token_json),
            "flaw": flaw.map(Flaw::code), "message": message, "notices": notices,
        }))?;
    } else {
        let range = evidence::sealed(seal.first, seal.last, lang);
        context.out.line(format!("{} {operation} {range}", outcome.name()))?;
        let mut details = token.map(|it| evidence::sealed_by(it, lang)).into_iter().chain(message);
        details.try_for_each(|line| context.out.line(format!("  {line}")))?;
    }
    Ok(print_notices(context, &notices)?)
}

pub fn proof(context: &Context, args: &Proof) -> Done {
    let (store, path) = (context.open()?, &args.output);
    // Before anything is sealed.
    target::expect_zip(&context.root, path)?;
    let proof = proof::prepare(&store, &context.scope, &args.id)?;
    context.scope.read(&store, |view| {
        let write = crate::jobs::proofs::writer(view, &proof, context.lang)?;
        target::file(&context.root, path, |file| write(file, path))
    })?;
    context.terminal.clear();
    let notices = Vec::from_iter(proof.notices.iter().map(|it| evidence::notice(it, context.lang)));
    let mut json = shown_json(&proof.shown);
    (json["path"], json["notices"]) = (path.to_string_lossy().into(), json!(notices));
    tell(context, json, report::written(path, &proof.shown.units[0].title, context.lang))?;
    Ok(print_notices(context, &notices)?)
}

pub fn verify(context: &Context, args: &Verify) -> Result<Outcome, Stop> {
    let (anchors, lang) = (certificates_in(&args.trust)?, context.lang);
    let unreadable = |error: std::io::Error| Refusal::UnreadableFile {
        path: args.file.clone(),
        reason: error.to_string(),
    };
    let file = BufReader::new(File::open(&args.file).map_err(unreadable)?);
    let watch = context.watch();
    // Its stacks have room for a deep description.
    let verified =
        crate::runtime::workers::pool().install(|| proof::verify(file, &anchors, &watch));
    context.terminal.clear();
    match verified {
        Err(Defect::Interrupted) => return Err(Failure::Interrupted.into()),
        Err(defect) => {
            context.complain(&defect);
            if context.json {
                let Words { cause, fix } = defect.words(lang);
                context.out.json(&json!({
                    "outcome": Outcome::Ko, "flaw": defect.code(), "message": cause, "fix": fix,
                }))?;
            }
            return Ok(Outcome::Ko);
        }
        Ok(shown) if context.json => {
            let mut json = shown_json(&shown);
            json["trusted"] = (!anchors.is_empty()).into();
            context.out.json(&json)?;
        }
        Ok(shown) => {
            wording::proof::facts(&shown, lang)
                .iter()
                .try_for_each(|line| context.out.line(line))?;
            if anchors.is_empty() {
                context.out.line(wording::proof::anyone_may_have_sealed(lang))?;
            }
            context.out.line(wording::proof::verified(&shown, lang))?;
        }
    }
    Ok(Outcome::Ok)
}

pub fn certificates_in(paths: &[PathBuf]) -> Result<Vec<Certificate>, Refusal> {
    let mut all = Vec::new();
    for path in paths {
        let fault = |fault| Refusal::TlsFile { path: path.clone(), fault };
        all.extend(Certificate::all_in(&read(path)?).map_err(fault)?);
    }
    Ok(all)
}

fn token_json(token: &Token) -> Value {
    let signer = &token.signer;
    json!({
        "time": token.time.to_string(), "signer": signer.subject, "issuer": signer.issuer,
        "fingerprint": signer.fingerprint(),
    })
}

fn shown_json(shown: &Shown) -> Value {
    let unit = |unit: &ShownUnit| {
        let objects = unit.objects.iter().filter_map(|(object, file)| {
            let sha512 = object.bytes?.sha512;
            Some(
                json!({"object": object.id, "usage": object.usage, "sha512": sha512, "file": file}),
            )
        });
        let versions = Vec::from_iter(objects);
        json!({"unit": unit.id, "title": unit.title, "recorded": unit.written, "versions": versions})
    };
    json!({
        "outcome": shown.outcome(),
        "unit": shown.units.first().map(|unit| unit.id),
        "proved": Vec::from_iter(shown.units.iter().map(unit)),
        "timestamps": Vec::from_iter(shown.tokens.iter().map(token_json)),
    })
}
