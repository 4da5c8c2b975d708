//! Unloads a package whose files can be read in any order: a ZIP, a plain TAR or a folder.
//!
//! All of it is listed and checked first. Then this thread parses the manifest while others share
//! out the files. They are plain threads, not rayon's, because they wait: for the hint and the disk.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::fault::note;
use super::hasher::Hasher;
use super::layout::Layout;
use super::listing::Listing;
use super::manifest::{self, Parsed, Parser};
use super::pass::{Halt, Pass};
use super::reader::Reader;
use super::source::{Container, Entry, Source};
use super::{Fault, Files, Intake, Unloaded, folder, tar, zip};
use crate::digest::Algorithm;
use crate::failure::{AtPath, Result};
use crate::store::blobs::LARGEST_PACKED;
use crate::watch::Phase;

/// A package with more files is counted first, so that one past the limit costs little memory.
const MOST_KEPT_AT_FIRST: usize = 500_000;
/// More would outrun any disk, and each holds several MiB.
const MOST_WORKERS: usize = 8;
/// Below this, a file is done too soon to deserve a thread.
const SMALLEST_ALONE: u64 = 8 << 20;
/// About how many bytes of neighbouring small files a worker claims at once.
const RUN_BYTES: u64 = 512 << 10;

pub fn unload<M>(source: Source, intake: &Intake, parser: impl Parser<M>) -> Result<Unloaded<M>> {
    let layout = match Layout::of(list(&source, intake, MOST_KEPT_AT_FIRST)?, intake) {
        Ok(layout) => layout,
        Err(faults) => return Ok(Unloaded::refused(faults)),
    };
    let objects = if layout.strays.is_empty() { &layout.objects[..] } else { &[] };
    let total = total_size(objects).saturating_add(layout.manifest.size);
    intake.check_room(total)?;
    intake.watch.begin(Phase::Reading, total);

    let pass = Pass::new(&source.path, intake, true);
    let parsed = read(&source, &layout.manifest, objects, &pass, parser);
    let findings = pass.finish()?;
    let flaws = findings.flaws.into_iter().map(|(file, flaw)| flaw.of(&objects[file].name));
    match parsed {
        Err(Halt::Failed(failure)) => Err(failure),
        Err(Halt::Bad(flaw)) => Ok(Unloaded::refused(vec![flaw.of(&layout.manifest.name)])),
        // Which flaws were found before a refusal stopped the workers is a matter of chance.
        Ok(parsed) if parsed.blob.is_none() || flaws.len() == 0 => {
            Ok(Files::conclude(source, layout, Some(parsed), findings.measured, intake.matcher))
        }
        Ok(_) | Err(Halt::Stopped) => Ok(Unloaded::refused(flaws.collect())),
    }
}

pub fn list(source: &Source, intake: &Intake, most_kept: usize) -> Result<Listing> {
    let mut listing = Listing::keeping(most_kept, intake);
    let listed: Result<(), Halt<Fault>> = match &source.container {
        Container::Folder => folder::list(&source.path, &mut listing, intake.watch),
        Container::Zip(file) => zip::list(file, &mut listing, intake.watch),
        Container::Tar(file) => tar::list(file, &mut listing, intake.watch),
        Container::CompressedTar(..) => unreachable!("it is listed as it is read"),
    };
    match listed {
        Err(Halt::Failed(failure)) => return Err(failure),
        Err(Halt::Bad(fault)) => note(&mut listing.container_faults, fault),
        Ok(()) | Err(Halt::Stopped) => {}
    }
    if listing.kept_all() || !listing.container_faults.is_empty() {
        return Ok(listing);
    }
    drop(listing);
    list(source, intake, usize::MAX)
}

fn read<M>(
    source: &Source,
    manifest: &Entry,
    objects: &[Entry],
    pass: &Pass,
    parser: impl Parser<M>,
) -> Result<Parsed<M>, Halt> {
    let mut reader = Reader::new(source);
    reader.begin(manifest)?;
    hash_during(source, objects, pass, || manifest::parse(&mut reader, manifest.size, pass, parser))
}

/// Has the pass measure every file, while this thread does something else.
pub fn hash_during<T>(
    source: &Source,
    objects: &[Entry],
    pass: &Pass,
    meanwhile: impl FnOnce() -> Result<T, Halt>,
) -> Result<T, Halt> {
    let cores = crate::runtime::workers::cores().min(MOST_WORKERS);
    let plan = Plan::new(objects, cores);
    thread::scope(|scope| {
        for _ in 0..cores.min(objects.len()) {
            let work = || plan.work(source, objects, pass);
            let spawned = thread::Builder::new().name("hash".into()).spawn_scoped(scope, work);
            if let Err(failure) = spawned.reading(&source.path) {
                pass.fail(failure);
                pass.hint.expect(Algorithm::Sha512);
                return Err(Halt::Stopped);
            }
        }
        meanwhile()
    })
}

pub fn total_size(entries: &[Entry]) -> u64 {
    entries.iter().map(|entry| entry.size).fold(0, u64::saturating_add)
}

/// The order of work. Large files go largest first, so that the lanes end together; small ones
/// follow in the package's order, so that the disk is read straight through.
struct Plan {
    alone: Queue<usize>,
    large: Queue<usize>,
    runs: Queue<Vec<usize>>,
}

impl Plan {
    fn new(objects: &[Entry], workers: usize) -> Plan {
        let (mut large, mut runs, mut run_bytes) = (Vec::new(), Vec::<Vec<usize>>::new(), 0);
        for (file, entry) in objects.iter().enumerate() {
            match runs.last_mut() {
                _ if entry.size > LARGEST_PACKED as u64 => {
                    large.push(file);
                    continue;
                }
                Some(run) if run_bytes < RUN_BYTES => run.push(file),
                _ => {
                    runs.push(vec![file]);
                    run_bytes = 0;
                }
            }
            // An empty file is work too.
            run_bytes += entry.size + 1024;
        }
        large.sort_by_key(|&file| Reverse(objects[file].size));
        // A lane goes at a quarter of its worker's pace: a file above this would end long after
        // all the others.
        let too_long = SMALLEST_ALONE.max(total_size(objects) / (3 * workers as u64));
        let rest = large.split_off(large.partition_point(|&file| objects[file].size > too_long));
        Plan { alone: Queue::new(large), large: Queue::new(rest), runs: Queue::new(runs) }
    }

    fn work(&self, source: &Source, objects: &[Entry], pass: &Pass) {
        pass.hint.wait();
        let (mut hasher, mut reader) = (Hasher::new(pass), Reader::new(source));
        let attempt = |file: usize, take: &mut dyn FnMut(&Entry) -> Result<(), Halt>| {
            take(&objects[file]).unwrap_or_else(|halt| pass.give_up(file, halt));
        };
        while let Some(&file) = self.alone.claim(pass) {
            attempt(file, &mut |entry| hasher.take_alone(file, entry.size, reader.begin(entry)?));
        }
        loop {
            // A file is claimed only once it can start, since another worker may be free sooner.
            hasher.free_lane();
            let Some(&file) = self.large.claim(pass) else { break };
            attempt(file, &mut |entry| {
                let mut reader = Reader::new(source);
                reader.begin(entry)?;
                hasher.take_in_pieces(file, entry.size, reader);
                Ok(())
            });
        }
        while let Some(run) = self.runs.claim(pass) {
            for &file in run {
                attempt(file, &mut |entry| {
                    hasher.take_whole(file, entry.size as usize, reader.begin(entry)?)
                });
            }
        }
        hasher.finish();
    }
}

struct Queue<T> {
    items: Vec<T>,
    next: AtomicUsize,
}

impl<T> Queue<T> {
    fn new(items: Vec<T>) -> Queue<T> {
        Queue { items, next: AtomicUsize::new(0) }
    }

    fn claim(&self, pass: &Pass) -> Option<&T> {
        self.items.get(self.next.fetch_add(1, Ordering::Relaxed)).filter(|_| !pass.is_stopped())
    }
}
