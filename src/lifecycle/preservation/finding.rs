//! What a griffin made of one object, once checked. Its files are staged, and the rest is here.

use std::io::Read;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sha2::Digest;

use super::griffin::{Batch, Output};
use super::plan::{Item, Plan};
use super::{Fault, metadata};
use crate::failure::{AtPath, Result};
use crate::model::operation::{LoggedProblem, Place};
use crate::model::scenario::{ActionKind, Treatment};
use crate::model::unit::FoundFormat;
use crate::model::{Element, Id, Outcome, Sha512, StoredBytes};
use crate::store::Store;
use crate::store::blobs::Stage;
use crate::text::excerpt;
use crate::wording::{self, Worded};

const VERDICTS: [&str; 4] = ["VALID_ALL", "WELL_FORMED", "NOT_VALID", "WRONG_FORMAT"];

#[derive(Serialize, Deserialize)]
pub struct Finding {
    pub item: Item,
    pub griffin: String,
    /// No griffin was given it.
    pub is_skipped: bool,
    pub lines: Vec<Line>,
}

/// One output.
#[derive(Serialize, Deserialize)]
pub struct Line {
    pub action: ActionKind,
    pub effect: Option<Effect>,
    pub problem: Option<LoggedProblem>,
}

#[derive(Serialize, Deserialize)]
pub enum Effect {
    Generated(Box<NewFile>),
    Identified(FoundFormat),
    Analysed(String),
    /// Fields for the object's `OtherMetadata`.
    Extracted(Vec<Element>),
    /// Fields for its units.
    Described(Map<String, Value>),
}

#[derive(Serialize, Deserialize)]
pub struct NewFile {
    pub name: String,
    pub bytes: StoredBytes,
    pub format: Option<FoundFormat>,
}

/// An effect, and what there is to warn of.
type Checked = Result<(Effect, Option<Fault>), Fault>;

impl Line {
    pub fn failed(object: Id, action: ActionKind, outcome: Outcome, why: &impl Worded) -> Line {
        let place = Place { id: Some(object.to_string()), ..Place::default() };
        let code = format!("{}.{}", action.name(), outcome.name());
        Line { action, effect: None, problem: Some(wording::logged(&code, place, why)) }
    }

    pub fn outcome(&self) -> Outcome {
        self.problem.as_ref().map_or(Outcome::Ok, |it| Outcome::of_code(&it.code))
    }
}

impl Finding {
    /// Every action has the same end.
    pub fn untreated(
        item: &Item,
        treatment: &Treatment,
        outcome: Outcome,
        why: &impl Worded,
    ) -> Finding {
        let lines =
            treatment.actions.iter().map(|it| Line::failed(item.object, it.kind, outcome, why));
        let griffin = treatment.griffin.clone();
        Finding { item: item.clone(), griffin, is_skipped: true, lines: lines.collect() }
    }

    /// As all, some or none of its outputs are of use.
    pub fn outcome(&self) -> Outcome {
        let worst = self.lines.iter().map(Line::outcome).max().unwrap_or(Outcome::Ok);
        match self.is_skipped || self.lines.iter().any(|it| it.effect.is_some()) {
            true => worst.min(Outcome::Warning),
            false => Outcome::Ko,
        }
    }
}

/// Takes in the outputs of one batch.
pub struct Intake<'a> {
    pub store: &'a Store,
    pub plan: &'a Plan,
    pub treatment: &'a Treatment,
    pub batch: &'a Batch,
    pub stage: &'a Stage,
}

impl Intake<'_> {
    pub fn finding(&self, item: &Item, outputs: Vec<Output>) -> Result<Finding> {
        let asked = || self.treatment.actions.iter().map(|it| it.kind);
        let mut lines = Vec::new();
        for output in outputs {
            let action = output.action;
            let failed = |outcome, why| Line::failed(item.object, action, outcome, &why);
            lines.push(match output.status {
                _ if asked().all(|own| own != action) => failed(Outcome::Ko, Fault::NotAsked),
                Outcome::Ok => match self.check(output)? {
                    Ok((effect, None)) => Line { action, effect: Some(effect), problem: None },
                    Ok((effect, Some(doubt))) => {
                        Line { effect: Some(effect), ..failed(Outcome::Warning, doubt) }
                    }
                    Err(fault) => failed(Outcome::Ko, fault),
                },
                status => {
                    let said = excerpt(&metadata::on_one_line(&output.error.unwrap_or_default()));
                    failed(status.min(Outcome::Ko), Fault::Declined { said })
                }
            });
        }
        for action in asked() {
            if lines.iter().all(|line| line.action != action) {
                lines.push(Line::failed(item.object, action, Outcome::Ko, &Fault::NoOutput));
            }
        }
        let griffin = self.treatment.griffin.clone();
        Ok(Finding { item: item.clone(), griffin, is_skipped: false, lines })
    }

    fn check(&self, output: Output) -> Result<Checked> {
        let (field, checked) = match output.action {
            ActionKind::Generate => {
                ("OutputName", output.output_name.map(|name| self.generated(name)).transpose()?)
            }
            ActionKind::Identify => {
                let format = output.format_identification.and_then(metadata::format);
                (
                    "FormatIdentification.FormatId",
                    format.map(|it| Ok((Effect::Identified(it), None))),
                )
            }
            ActionKind::Analyse => {
                let verdict = output.analyse_result.filter(|it| VERDICTS.contains(&it.as_str()));
                ("AnalyseResult", verdict.map(|it| Ok((Effect::Analysed(it), None))))
            }
            ActionKind::Extract => {
                let fields = output
                    .extracted_metadata
                    .map(|it| metadata::of_object(it, self.plan.most_bytes));
                ("ExtractedMetadata", fields.map(|it| Ok((Effect::Extracted(it?), None))))
            }
            ActionKind::ExtractAu => {
                let fields = output.unit_fields.map(metadata::of_unit);
                ("ExtractedMetadataAU", fields.map(|(it, cut)| Ok((Effect::Described(it), cut))))
            }
        };
        Ok(checked.unwrap_or(Err(Fault::Lacks { field })))
    }

    /// Stages, hashes and identifies the file in one read.
    fn generated(&self, name: String) -> Result<Checked> {
        let is_text = name.chars().all(crate::seda::is_xml_character);
        let Some((file, size)) = self.batch.output(&name).filter(|_| is_text) else {
            return Ok(Err(Fault::NoFile { name: excerpt(&metadata::on_one_line(&name)) }));
        };
        let (matcher, mut file) = (&self.plan.matcher, file.take(size));
        let (mut blob, mut probe) = (self.stage.writer_for(size), matcher.probe(size));
        let (mut sha512, mut piece) = (sha2::Sha512::new(), vec![0; 256 << 10]);
        while let length @ 1.. = file.read(&mut piece).reading(self.store.root())? {
            self.store.watch.check()?;
            blob.write(&piece[..length])?;
            probe.feed(&piece[..length]);
            sha512.update(&piece[..length]);
        }
        let member = blob.finish()?;
        let sha512 = Sha512(sha512.finalize().into());
        let bytes = StoredBytes { size: member.size, blake3: member.hash, sha512 };
        let puid = matcher.conclude(&probe.finish(), &name).puid;
        let format = puid.and_then(|puid| matcher.format(&puid)).map(|it| FoundFormat {
            puid: it.puid,
            name: Some(it.name),
            mime: it.mime_types.into_iter().next(),
        });
        let doubt = format.is_none().then_some(Fault::Unidentified);
        Ok(Ok((Effect::Generated(Box::new(NewFile { name, bytes, format })), doubt)))
    }
}
