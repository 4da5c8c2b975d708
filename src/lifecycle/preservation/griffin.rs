//! Vitam's protocol for griffins: a folder of inputs and parameters in, a `result.json` out.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::Fault;
use crate::failure::{AtPath, Result};
use crate::model::referential::Entry;
use crate::model::scenario::{ActionKind, Treatment};
use crate::model::{Id, Outcome};
use crate::store::blobs::BlobFile;
use crate::store::{Store, disk};
use crate::text::excerpt;

const INPUTS: &str = "input-files";
const OUTPUTS: &str = "output-files";
const MOST_RESULT_BYTES: u64 = 32 << 20;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Output {
    pub action: ActionKind,
    pub status: Outcome,
    pub output_name: Option<String>,
    pub format_identification: Option<Identification>,
    pub analyse_result: Option<String>,
    pub extracted_metadata: Option<Extracted>,
    #[serde(rename = "ExtractedMetadataAU")]
    pub unit_fields: Option<Map<String, Value>>,
    pub error: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Identification {
    pub format_id: Option<String>,
    pub format_litteral: Option<String>,
    pub mime_type: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Extracted {
    pub other_metadata: Option<Map<String, Value>>,
    pub raw_metadata: Option<Value>,
}

/// A batch that gave nothing to go on. `said` may quote any of its files.
pub struct Breakdown {
    pub fault: Fault,
    pub said: String,
}

/// The program of a griffin, which can only be in the configured folder.
pub fn locate(folder: Option<&str>, entry: &Entry) -> Result<PathBuf, Fault> {
    let name = entry.text("ExecutableName").unwrap_or_default();
    let program = Path::new(folder.ok_or(Fault::NoFolder)?).join(name).join("griffin");
    let (is_plain, griffin, name) =
        (is_plain_name(name), excerpt(&entry.identifier), excerpt(name));
    match is_plain {
        true if program.is_file() => Ok(program),
        true => Err(Fault::NoProgram { griffin, name }),
        false => Err(Fault::NotAName { griffin, name }),
    }
}

fn is_plain_name(name: &str) -> bool {
    matches!(Path::new(name).components().next(), Some(Component::Normal(_)))
        && !name.contains(['/', '\\'])
        && !name.contains(char::is_control)
}

/// The folder of one run of a griffin.
pub struct Batch {
    folder: PathBuf,
    inputs: Vec<Id>,
}

impl Batch {
    pub fn create(folder: &Path) -> Result<Batch> {
        // The griffin does not start in our working folder.
        let folder = std::path::absolute(folder).writing(folder)?;
        disk::create_folder(&folder.join(INPUTS))?;
        Ok(Batch { folder, inputs: Vec::new() })
    }

    /// A copy, so that no griffin can harm the stored file.
    pub fn add(&mut self, store: &Store, object: Id, blob: &BlobFile) -> Result<()> {
        let path = self.folder.join(INPUTS).join(object.to_string());
        let mut file = File::create_new(&path).writing(&path)?;
        self.inputs.push(object);
        blob.read(&mut |piece| {
            store.watch.check()?;
            file.write_all(piece).writing(&path)
        })
    }

    /// The outputs of each input, in their order. The exit status decides nothing.
    pub fn run(
        &self,
        store: &Store,
        (operation, puid): (Id, &str),
        program: &Path,
        treatment: &Treatment,
    ) -> Result<Result<Vec<Vec<Output>>, Breakdown>> {
        let inputs = self.inputs.iter().map(|id| json!({"Name": id, "FormatId": puid}));
        let parameters = json!({
            "RequestId": operation, "Id": self.folder.file_name().map(|it| it.to_string_lossy()),
            "Debug": treatment.debug, "Actions": treatment.actions, "Inputs": Vec::from_iter(inputs),
        });
        let path = self.folder.join("parameters.json");
        fs::write(&path, parameters.to_string()).writing(&path)?;

        let mut command = Command::new(program);
        command.arg(&self.folder).current_dir(&self.folder);
        // They open the replicas.
        for (name, _) in std::env::vars_os() {
            if name.as_encoded_bytes().starts_with(b"AWS_") {
                command.env_remove(name);
            }
        }
        let (printed, seconds) = (store.scratch_file()?, treatment.timeout);
        let ended = crate::runtime::program::run(
            command,
            &printed,
            Duration::from_secs(seconds),
            &store.watch,
        );
        store.watch.check()?;

        let (griffin, mut said) = (excerpt(&treatment.griffin), last_words(printed));
        let fault = match ended.map(|status| status.map(|_| self.result())) {
            Err(error) => Fault::NotRun { griffin, reason: error.to_string() },
            Ok(None) => Fault::TooSlow { griffin, seconds },
            Ok(Some(Err(error))) => {
                said = format!("result.json: {}. {said}", excerpt(&error.to_string()));
                Fault::NoResult { griffin }
            }
            Ok(Some(Ok(mut all))) => {
                let own = self.inputs.iter().map(|id| all.remove(&id.to_string()).ok_or(*id));
                match own.collect::<Result<Vec<_>, Id>>() {
                    Ok(outputs) => return Ok(Ok(outputs)),
                    Err(object) => Fault::NoAnswer { griffin, object },
                }
            }
        };
        Ok(Err(Breakdown { fault, said: said.trim().to_owned() }))
    }

    fn result(&self) -> io::Result<HashMap<String, Vec<Output>>> {
        #[derive(Deserialize)]
        struct Answer {
            #[serde(rename = "Outputs")]
            outputs: HashMap<String, Vec<Output>>,
        }
        let (file, size) = open_plain(&self.folder.join("result.json"))?;
        if size > MOST_RESULT_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let answer: Answer = serde_json::from_reader(io::BufReader::new(file.take(size)))?;
        Ok(answer.outputs)
    }

    /// A file that the griffin made, and its size.
    pub fn output(&self, name: &str) -> Option<(File, u64)> {
        let folder = self.folder.join(OUTPUTS);
        let is_inside = is_plain_name(name) && fs::symlink_metadata(&folder).ok()?.is_dir();
        is_inside.then(|| open_plain(&folder.join(name)).ok())?
    }

    pub fn remove(self) -> Result<()> {
        disk::remove(&self.folder)
    }
}

/// A link could lead anywhere, and a pipe would never end.
fn open_plain(path: &Path) -> io::Result<(File, u64)> {
    let found = fs::symlink_metadata(path)?;
    match found.is_file() {
        true => Ok((File::open(path)?, found.len())),
        false => Err(io::ErrorKind::InvalidInput.into()),
    }
}

/// The end of what a program printed, which is where it tells why it failed.
fn last_words(mut printed: File) -> String {
    const MOST_BYTES: u64 = 400;
    let mut bytes = Vec::new();
    let mut read = || {
        printed.seek(SeekFrom::Start(printed.metadata()?.len().saturating_sub(MOST_BYTES)))?;
        (&printed).take(MOST_BYTES).read_to_end(&mut bytes)
    };
    // The fault is clear enough without them.
    let _: io::Result<usize> = read();
    let text = String::from_utf8_lossy(&bytes).replace(char::is_control, " ");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
