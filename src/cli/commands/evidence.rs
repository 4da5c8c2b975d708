//! `seal`, `proof` and `verify`.

use std::fs::File;
use std::io::{BufReader, Write};
use std::path::PathBuf;

use serde_json::{Value, json};

use super::Done;
use super::referential::read;
use crate::cli::Context;
use crate::cli::args::evidence::{Proof, Seal, Verify};
use crate::evidence::inspection::{self, Inspection};
use crate::evidence::proof::{self, Defect, Shown, ShownUnit};
use crate::evidence::{Sealed, sealing};
use crate::export::target;
use crate::failure::{AtPath, Failure};
use crate::model::Outcome;
use crate::pki::Certificate;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::timestamp::Token;
use crate::wording::{Worded, evidence, report};

pub fn seal(context: &Context, args: &Seal) -> Result<Outcome, Stop> {
    let store = context.open()?;
    if args.check {
        return check(context, &store, &certificates_in(&args.trust)?);
    }
    if let Some(path) = &args.request {
        let (request, entries) = sealing::request(&store)?;
        target::file(&context.root, path, |file| file.write_all(&request).writing(path))?;
        let path = path.to_string_lossy();
        match context.json {
            true => context.out.json(&json!({"path": path, "entries": entries}))?,
            false => context.out.line(evidence::request_written(&path, entries, context.lang))?,
        }
        return Ok(Outcome::Ok);
    }
    let made = match &args.response {
        Some(path) => vec![sealing::accept(&store, &read(path)?, path)?],
        None => crate::upkeep::seal(&store, &context.scope)?,
    };
    match (made.is_empty(), context.json) {
        (true, true) => context.out.json(&json!({"outcome": Outcome::Ok, "operation": null}))?,
        (true, false) => context.out.line(evidence::nothing_new(context.lang))?,
        _ => made
            .iter()
            .try_for_each(|it| tell(context, it, Token::read(&it.token()).ok().as_ref(), None))?,
    }
    Ok(Outcome::Ok)
}

/// A forger may have dropped the seals, so having none does not satisfy whoever names an authority.
fn check(context: &Context, store: &Store, anchors: &[Certificate]) -> Result<Outcome, Stop> {
    let mut outcome = None;
    let waiting = inspection::each(store, anchors, |inspection| {
        outcome = outcome.max(Some(tell_of_check(context, &inspection)?));
        Ok(())
    })?;
    if waiting > 0 {
        context.terminal.say(&evidence::unsealed(waiting, outcome.is_some(), context.lang), None);
    }
    Ok(outcome.unwrap_or(if anchors.is_empty() { Outcome::Ok } else { Outcome::Ko }))
}

fn tell_of_check(context: &Context, inspection: &Inspection) -> Result<Outcome, Stop> {
    let Inspection { sealed, token, flaw, .. } = inspection;
    tell(
        context,
        sealed,
        token.as_ref().ok(),
        flaw.as_ref().map(|it| evidence::flaw(it, context.lang)),
    )?;
    Ok(if flaw.is_some() { Outcome::Ko } else { Outcome::Ok })
}

fn tell(context: &Context, sealed: &Sealed, token: Option<&Token>, flaw: Option<String>) -> Done {
    let (Sealed { operation, seal, .. }, lang) = (sealed, context.lang);
    let outcome = if flaw.is_some() { Outcome::Ko } else { Outcome::Ok };
    if context.json {
        return Ok(context.out.json(&json!({
            "operation": operation, "outcome": outcome, "first": seal.first, "last": seal.last,
            "root": seal.root, "timestamp": token.map(token_json), "message": flaw,
        }))?);
    }
    let range = evidence::sealed(seal.first, seal.last, lang);
    context.out.line(format!("{} {operation} {range}", outcome.name()))?;
    let details = token.map(|it| evidence::sealed_by(it, lang)).into_iter().chain(flaw);
    Ok(details.into_iter().try_for_each(|line| context.out.line(format!("  {line}")))?)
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
    let mut json = shown_json(&proof.shown);
    json["path"] = path.to_string_lossy().into();
    Ok(match context.json {
        true => context.out.json(&json),
        false => context.out.line(report::written(path, &proof.shown.units[0].title, context.lang)),
    }?)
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
                context
                    .out
                    .json(&json!({"outcome": Outcome::Ko, "message": defect.words(lang).cause}))?;
            }
            return Ok(Outcome::Ko);
        }
        Ok(shown) if context.json => {
            let mut json = shown_json(&shown);
            json["trusted"] = (!anchors.is_empty()).into();
            context.out.json(&json)?;
        }
        Ok(shown) => {
            evidence::facts(&shown, lang).iter().try_for_each(|line| context.out.line(line))?;
            if anchors.is_empty() {
                context.out.line(evidence::anyone_may_have_sealed(lang))?;
            }
            context.out.line(evidence::verified(&shown, lang))?;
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
    json!({"time": token.time.to_string(), "signer": signer.subject, "issuer": signer.issuer, "fingerprint": signer.fingerprint()})
}

fn shown_json(shown: &Shown) -> Value {
    let unit = |unit: &ShownUnit| {
        let objects = unit.objects.iter().filter_map(|(object, file)| {
            Some(json!({"object": object.id, "usage": object.usage, "sha512": object.bytes?.sha512, "file": file}))
        });
        json!({"unit": unit.id, "title": unit.title, "recorded": unit.written, "objects": Vec::from_iter(objects)})
    };
    json!({
        "outcome": shown.outcome(),
        "units": Vec::from_iter(shown.units.iter().map(unit)),
        "timestamps": Vec::from_iter(shown.tokens.iter().map(token_json)),
    })
}
