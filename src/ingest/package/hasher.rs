//! One thread's work on files: each piece is read, checked, hashed, probed and staged while it is
//! in the CPU's cache.
//!
//! Up to four files are under way at once, one in each SHA-512 lane. A file comes in whole if it
//! is small, in pieces if it is large, or alone if no others could keep it company to its end.

use std::sync::mpsc::{channel, sync_channel};
use std::thread;

use sha2::Digest;
use sha2::digest::DynDigest;

use super::pass::{Halt, Measured, Pass};
use super::reader::{Content, Countdown, Reader};
use super::{PIECE, joined};
use crate::digest::{Algorithm, Kernel, LANES, Lane, Lanes};
use crate::failure::AtPath;
use crate::format::{Evidence, Probe};
use crate::model::{Sha512, StoredBytes};
use crate::store::blobs::{BlobWriter, Member};

/// How far the reading of a lone file may run ahead of its SHA-512, which then never waits.
const PIECES_AHEAD: usize = 16;

pub struct Hasher<'a> {
    pass: &'a Pass<'a>,
    lanes: Lanes,
    jobs: [Option<Job<'a>>; LANES],
}

struct Job<'a> {
    file: usize,
    hinted: Hinted,
    progress: Progress<'a>,
}

enum Progress<'a> {
    Reading(Box<Reading<'a>>),
    /// Only its SHA-512 is left to do.
    Staged(Member, Evidence),
}

struct Reading<'a> {
    reader: Reader<'a>,
    left: Countdown,
    writer: BlobWriter<'a>,
    probe: Probe<'a>,
}

impl<'a> Hasher<'a> {
    pub fn new(pass: &'a Pass<'a>) -> Hasher<'a> {
        Hasher { pass, lanes: Lanes::new(Kernel::fastest()), jobs: Default::default() }
    }

    pub fn take_whole(
        &mut self,
        file: usize,
        size: usize,
        content: &mut dyn Content,
    ) -> Result<(), Halt> {
        let free = self.free_lane();
        let (lane, mut hinted) = (&mut self.lanes.lanes[free], Hinted::new(self.pass));
        self.pass.step(size)?;
        let bytes = lane.extend(size);
        Countdown(size as u64).read(content, bytes)?;
        hinted.update(bytes);
        let evidence = self.pass.intake.matcher.examine(bytes);
        let progress = Progress::Staged(self.pass.intake.stage.put(bytes)?, evidence);
        lane.close();
        self.jobs[free] = Some(Job { file, hinted, progress });
        Ok(())
    }

    /// What later goes wrong with the file is told to the pass.
    pub fn take_in_pieces(&mut self, file: usize, size: u64, reader: Reader<'a>) {
        let free = self.free_lane();
        let writer = self.pass.intake.stage.writer_for(size);
        let (left, probe) = (Countdown(size), self.pass.intake.matcher.probe(size));
        let progress = Progress::Reading(Box::new(Reading { reader, left, writer, probe }));
        self.jobs[free] = Some(Job { file, hinted: Hinted::new(self.pass), progress });
    }

    /// A SHA-512 cannot be split, so it gets a thread to itself and this one does all the rest.
    pub fn take_alone(
        &self,
        file: usize,
        size: u64,
        content: &mut dyn Content,
    ) -> Result<(), Halt> {
        let (mut writer, mut hinted) =
            (self.pass.intake.stage.writer_for(size), Hinted::new(self.pass));
        let mut probe = self.pass.intake.matcher.probe(size);
        let (to_hash, full) = sync_channel::<Vec<u8>>(PIECES_AHEAD);
        let (to_refill, hashed) = channel();
        let hash = move || {
            let mut sha512 = sha2::Sha512::new();
            for piece in full {
                Digest::update(&mut sha512, &piece);
                drop(to_refill.send(piece));
            }
            Sha512(sha512.finalize().into())
        };
        thread::scope(|scope| {
            let thread = thread::Builder::new().name("sha512".into()).spawn_scoped(scope, hash);
            let (thread, mut left) = (thread.reading(self.pass.path)?, Countdown(size));
            while !left.is_over() {
                let mut piece = hashed.try_recv().unwrap_or_default();
                piece.resize(left.next(PIECE), 0);
                self.pass.step(piece.len())?;
                left.read(content, &mut piece)?;
                hinted.update(&piece);
                probe.feed(&piece);
                writer.write(&piece)?;
                // It fails only if the thread panicked, which joining it reports.
                drop(to_hash.send(piece));
            }
            drop(to_hash);
            let member = writer.finish()?;
            self.pass.record(file, hinted.measured(member, joined(thread), probe.finish()));
            Ok(())
        })
    }

    /// Hashes until a lane has no file, and returns it empty.
    pub fn free_lane(&mut self) -> usize {
        loop {
            self.tend_lanes();
            if let Some(free) = self.jobs.iter().position(Option::is_none) {
                self.lanes.lanes[free].clear();
                return free;
            }
            self.lanes.advance();
        }
    }

    /// Ends the files that are under way.
    pub fn finish(mut self) {
        loop {
            self.tend_lanes();
            if self.jobs.iter().all(Option::is_none) {
                return;
            }
            self.lanes.advance();
        }
    }

    fn tend_lanes(&mut self) {
        for (lane, slot) in self.lanes.lanes.iter_mut().zip(&mut self.jobs) {
            if let Some(job) = slot.take_if(|_| lane.is_hungry()) {
                let file = job.file;
                *slot = job.tend(lane, self.pass).unwrap_or_else(|halt| {
                    self.pass.give_up(file, halt);
                    lane.clear();
                    None
                });
            }
        }
    }
}

impl<'a> Job<'a> {
    /// Feeds its hungry lane, or records the file if it is done.
    fn tend(mut self, lane: &mut Lane, pass: &Pass) -> Result<Option<Job<'a>>, Halt> {
        let mut reading = match self.progress {
            Progress::Reading(reading) => reading,
            Progress::Staged(member, evidence) => {
                let sha512 = lane.take_digest().expect("a staged file's lane is closed");
                pass.record(self.file, self.hinted.measured(member, sha512, evidence));
                return Ok(None);
            }
        };
        let piece = lane.extend(reading.left.next(PIECE));
        pass.step(piece.len())?;
        reading.left.read(&mut reading.reader, piece)?;
        self.hinted.update(piece);
        reading.probe.feed(piece);
        reading.writer.write(piece)?;
        self.progress = if reading.left.is_over() {
            lane.close();
            Progress::Staged(reading.writer.finish()?, reading.probe.finish())
        } else {
            Progress::Reading(reading)
        };
        Ok(Some(self))
    }
}

/// The digest that the manifest is expected to declare, if it is not SHA-512.
struct Hinted(Option<(Algorithm, Box<dyn DynDigest + Send>)>);

impl Hinted {
    fn new(pass: &Pass) -> Hinted {
        Hinted(pass.hint.besides_sha512().map(|algorithm| (algorithm, algorithm.hasher())))
    }

    fn update(&mut self, bytes: &[u8]) {
        if let Some((_, hasher)) = &mut self.0 {
            hasher.update(bytes);
        }
    }

    fn measured(self, member: Member, sha512: Sha512, evidence: Evidence) -> Measured {
        let hinted = self.0.map(|(algorithm, hasher)| (algorithm, hasher.finalize()));
        let bytes = StoredBytes { size: member.size, blake3: member.hash, sha512 };
        Measured { bytes, hinted, evidence }
    }
}
