//! The files of a sound package, once each is measured and staged.

use std::collections::{BTreeMap, HashMap};
use std::io::ErrorKind;

use rayon::prelude::*;
use sha2::digest::DynDigest;

use super::decompress::with_tape;
use super::layout::Layout;
use super::manifest::Parsed;
use super::names::Index;
use super::pass::{Halt, Measured};
use super::reader::{Content, Countdown, Reader};
use super::sequential::skip_to_entry;
use super::source::{Entry, Source};
use super::{Flaw, Intake, PIECE, Unloaded};
use crate::digest::Algorithm;
use crate::failure::{AtPath, Failure, Result};
use crate::format::{Identified, Matcher};
use crate::model::StoredBytes;
use crate::store::blobs::Member;
use crate::watch::Watch;

/// Files are numbered from 0 in the package's order. The manifest is not among them.
pub struct Files {
    source: Source,
    manifest_blob: Member,
    entries: Vec<Entry>,
    measured: Vec<Measured>,
    identified: Vec<Identified>,
    index: Index,
}

impl Files {
    /// The outcome for a package in which no byte was found flawed.
    pub(super) fn conclude<M>(
        source: Source,
        layout: Layout,
        parsed: Option<Parsed<M>>,
        measured: Vec<Option<Measured>>,
        matcher: &Matcher,
    ) -> Unloaded<M> {
        let Layout { manifest, objects: entries, index, strays, .. } = layout;
        let blob = parsed.as_ref().and_then(|parsed| parsed.blob).filter(|_| strays.is_empty());
        let files = blob.map(|manifest_blob| {
            let measured: Vec<_> = measured.into_iter().map_while(|measured| measured).collect();
            assert_eq!(measured.len(), entries.len(), "a file is either measured or refused");
            let identified = (entries.iter().zip(&measured))
                .map(|(entry, measured)| matcher.conclude(&measured.evidence, &entry.name))
                .collect();
            Files { source, manifest_blob, entries, measured, identified, index }
        });
        let (manifest_name, manifest) = (Some(manifest.name), parsed.map(|parsed| parsed.manifest));
        Unloaded { faults: strays, manifest_name, manifest, files }
    }

    pub fn manifest_blob(&self) -> Member {
        self.manifest_blob
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The file that a `Uri` names: exactly in a strict store, else however people spell it.
    pub fn find(&self, uri: &str) -> Option<usize> {
        self.index.find(uri)
    }

    /// Its path from the manifest's folder.
    pub fn name(&self, file: usize) -> &str {
        &self.entries[file].name
    }

    pub fn bytes(&self, file: usize) -> StoredBytes {
        self.measured[file].bytes
    }

    /// Its format, by its bytes and the extension of its name in the package.
    pub fn identified(&self, file: usize) -> Identified {
        self.identified[file].clone()
    }

    /// The digests wanted, in their order. Those that the first pass did not compute cost a second
    /// reading, of the staged bytes or else of the package, which must not have changed.
    pub fn digests(
        &self,
        wanted: &[(usize, Algorithm)],
        intake: &Intake,
    ) -> Result<Vec<Box<[u8]>>> {
        let mut missing = BTreeMap::<usize, Vec<Algorithm>>::new();
        for &(file, algorithm) in wanted.iter().filter(|&&wanted| self.known(wanted).is_none()) {
            let algorithms = missing.entry(file).or_default();
            if !algorithms.contains(&algorithm) {
                algorithms.push(algorithm);
            }
        }
        let computed: HashMap<_, _> =
            self.compute(missing, intake)?.into_iter().flatten().collect();
        let digest = |wanted| self.known(wanted).unwrap_or_else(|| &computed[&wanted]).into();
        Ok(wanted.iter().copied().map(digest).collect())
    }

    fn known(&self, (file, algorithm): (usize, Algorithm)) -> Option<&[u8]> {
        match &self.measured[file] {
            Measured { bytes, .. } if algorithm == Algorithm::Sha512 => Some(&bytes.sha512.0),
            Measured { hinted: Some((hinted, digest)), .. } if *hinted == algorithm => Some(digest),
            _ => None,
        }
    }

    fn compute(
        &self,
        missing: BTreeMap<usize, Vec<Algorithm>>,
        intake: &Intake,
    ) -> Result<Vec<Digests>> {
        let (mut staged, mut unstaged) = (Vec::new(), Vec::new());
        for (file, algorithms) in missing {
            let StoredBytes { size, blake3: hash, .. } = self.bytes(file);
            match intake.stage.locate(Member { hash, size })? {
                Some(blob) => staged.push((file, algorithms, blob)),
                None => unstaged.push((file, algorithms)),
            }
        }
        let mut digests = self.compute_from_package(&unstaged, intake.watch)?;
        if !staged.is_empty() {
            let from_stage = staged.par_iter().map(|(file, algorithms, blob)| {
                let mut hashers = Hashers::new(algorithms);
                blob.read(&mut |piece| hashers.update(piece, intake.watch))?;
                Ok(hashers.finish(*file))
            });
            digests.extend(from_stage.collect::<Result<Vec<_>>>()?);
        }
        Ok(digests)
    }

    fn compute_from_package(
        &self,
        missing: &[(usize, Vec<Algorithm>)],
        watch: &Watch,
    ) -> Result<Vec<Digests>> {
        let path = &self.source.path;
        let computed: Result<Vec<Digests>, Halt> = match self.source.compression() {
            _ if missing.is_empty() => Ok(Vec::new()),
            Some(packed) => with_tape(packed, &Watch::silent(), |tape| {
                let in_order = missing.iter().map(|(file, algorithms)| {
                    skip_to_entry(tape, &self.entries[*file], watch)?;
                    self.read_again(*file, algorithms, tape, watch)
                });
                in_order.collect()
            })
            .reading(path)?,
            None => {
                let new_reader = || Reader::new(&self.source);
                let each = missing.par_iter().map_init(new_reader, |reader, (file, algorithms)| {
                    self.read_again(*file, algorithms, reader.begin(&self.entries[*file])?, watch)
                });
                each.collect()
            }
        };
        computed.map_err(|halt| match halt {
            Halt::Failed(failure) => failure,
            _ => Failure::Read { path: path.clone(), source: ErrorKind::InvalidData.into() },
        })
    }

    fn read_again(
        &self,
        file: usize,
        algorithms: &[Algorithm],
        content: &mut dyn Content,
        watch: &Watch,
    ) -> Result<Digests, Halt> {
        let first = self.bytes(file);
        let (mut hashers, mut blake3) = (Hashers::new(algorithms), blake3::Hasher::new());
        let mut left = Countdown(first.size);
        let mut buffer = vec![0; left.next(PIECE)];
        while !left.is_over() {
            let piece = &mut buffer[..left.next(PIECE)];
            left.read(content, piece)?;
            blake3.update(piece);
            hashers.update(piece, watch)?;
        }
        if blake3.finalize() != first.blake3.0 {
            return Err(Flaw::Changed.into());
        }
        Ok(hashers.finish(file))
    }
}

/// Those of one file.
type Digests = Vec<((usize, Algorithm), Box<[u8]>)>;

struct Hashers(Vec<(Algorithm, Box<dyn DynDigest + Send>)>);

impl Hashers {
    fn new(algorithms: &[Algorithm]) -> Hashers {
        Hashers(algorithms.iter().map(|&algorithm| (algorithm, algorithm.hasher())).collect())
    }

    fn update(&mut self, piece: &[u8], watch: &Watch) -> Result<()> {
        self.0.iter_mut().for_each(|(_, hasher)| hasher.update(piece));
        watch.check()
    }

    fn finish(self, file: usize) -> Digests {
        self.0
            .into_iter()
            .map(|(algorithm, hasher)| ((file, algorithm), hasher.finalize()))
            .collect()
    }
}
