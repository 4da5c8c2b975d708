//! Unloads a compressed TAR, which can only be read from its start.
//!
//! Files are staged as they come, before the listing is whole; its checks follow at the end. If
//! they fail, what was staged is never committed.

use std::fs::File;
use std::io::{self, Read};

use super::decompress::{Compression, Decompressed, with_tape};
use super::fault::note;
use super::hasher::Hasher;
use super::layout::{self, Layout};
use super::listing::Listing;
use super::manifest::{self, Parsed, Parser};
use super::pass::{GRACE, Halt, Pass};
use super::source::{Entry, Place, Source};
use super::tar::{Tape, Walk};
use super::{Fault, Files, Flaw, Intake, PIECE, Unloaded};
use crate::failure::{AtPath, Result};
use crate::watch::{Phase, Watch};

/// A file shares the lanes only if it is held whole, since the next one comes after it.
const LARGEST_WHOLE: u64 = 4 << 20;

pub fn unload<M>(source: Source, intake: &Intake, parser: impl Parser<M>) -> Result<Unloaded<M>> {
    let Some(packed) = source.compression() else {
        unreachable!("the others are read in parallel")
    };
    let path = &source.path;
    intake.watch.begin(Phase::Reading, packed.0.metadata().reading(path)?.len());
    let pass = Pass::new(path, intake, false);
    let listing = Listing::new(intake);
    let mut reading = Reading { pass: &pass, listing, parser: Some(parser), parsed: None };
    let outcome = with_tape(packed, intake.watch, |tape| reading.go_through(tape)).reading(path)?;
    let Reading { mut listing, parser, parsed, .. } = reading;
    match outcome {
        Ok(()) => {}
        Err(Halt::Failed(failure)) => return Err(failure),
        Err(Halt::Bad(fault)) => note(&mut listing.container_faults, fault),
        Err(Halt::Stopped) => return Ok(refused_early(listing, parsed)),
    }
    let layout = match Layout::of(listing, intake) {
        Ok(layout) => layout,
        Err(faults) => return Ok(Unloaded::refused(faults)),
    };
    let parsed = match parser.map(|parser| go_back_for(&layout.manifest, packed, &pass, parser)) {
        None => parsed.filter(|(at, _)| *at == layout.manifest_position).map(|(_, parsed)| parsed),
        Some(Ok(parsed)) => Some(parsed),
        Some(Err(Halt::Failed(failure))) => return Err(failure),
        Some(Err(_)) => return Ok(Unloaded::refused(vec![Flaw::Changed.into()])),
    };
    let mut measured = pass.finish()?.measured;
    if layout.manifest_position < measured.len() {
        measured.remove(layout.manifest_position);
    }
    Ok(Files::conclude(source, layout, parsed, measured, intake.matcher))
}

struct Reading<'a, M, P> {
    pass: &'a Pass<'a>,
    listing: Listing,
    /// Until the manifest is met.
    parser: Option<P>,
    /// With its position in the listing.
    parsed: Option<(usize, Parsed<M>)>,
}

impl<M, P: Parser<M>> Reading<'_, M, P> {
    /// Once the package is refused it only lists, and is `Stopped` if much is left.
    fn go_through(&mut self, tape: &mut Decompressed) -> Result<(), Halt<Fault>> {
        let intake = self.pass.intake;
        let (mut walk, mut hasher) = (Walk::default(), Hasher::new(self.pass));
        let (mut declared, mut refused_at) = (0u64, None);
        while let Some((name, kind)) = walk.next(tape)? {
            let is_file = self.listing.add(&name, kind)?;
            if !self.is_refused() {
                declared = declared.saturating_add(walk.next_header - tape.position());
                intake.check_room(declared)?;
                if is_file {
                    self.take_last_entry(tape, &mut hasher)?;
                }
            }
            if self.is_refused()
                && walk.next_header - *refused_at.get_or_insert(tape.position()) > GRACE
            {
                return Err(Halt::Stopped);
            }
            let skipped = skip_to(tape, walk.next_header, intake.watch);
            skipped.map_err(|halt| halt.of(&String::from_utf8_lossy(&name)))?;
        }
        hasher.finish();
        // The checksum of the compression comes after the padding of the TAR.
        match io::copy(&mut tape.take(GRACE), &mut io::sink()).map_err(Fault::from)? {
            GRACE => Err(Halt::Bad(Flaw::Corrupt.into())),
            _ => Ok(()),
        }
    }

    fn is_refused(&self) -> bool {
        self.listing.has_faults() || self.pass.is_stopped()
    }

    fn take_last_entry(
        &mut self,
        tape: &mut Decompressed,
        hasher: &mut Hasher,
    ) -> Result<(), Halt<Fault>> {
        let (file, intake) = (self.listing.entries.len() - 1, self.pass.intake);
        let entry = &self.listing.entries[file];
        let is_manifest = |_: &mut P| layout::is_surely_manifest(&entry.name, intake.strict);
        let taken = if let Some(parser) = self.parser.take_if(is_manifest) {
            layout::check_manifest_size(entry, intake)?;
            let parsed = manifest::parse(tape, entry.size, self.pass, parser);
            parsed.map(|parsed| self.parsed = Some((file, parsed)))
        } else if entry.size <= LARGEST_WHOLE {
            hasher.take_whole(file, entry.size as usize, tape)
        } else {
            hasher.take_alone(file, entry.size, tape)
        };
        taken.map_err(|halt| halt.of(&entry.name))
    }
}

/// What is known of a refused package that was not listed to its end.
fn refused_early<M>(mut listing: Listing, parsed: Option<(usize, Parsed<M>)>) -> Unloaded<M> {
    match parsed {
        _ if !listing.container_faults.is_empty() => Unloaded::refused(listing.container_faults),
        Some((position, Parsed { manifest, .. })) if listing.name_faults.is_empty() => {
            let path = listing.entries.swap_remove(position).name;
            let manifest_name = path.rsplit('/').next().map(str::to_owned);
            Unloaded { faults: Vec::new(), manifest_name, manifest: Some(manifest), files: None }
        }
        _ => Unloaded::refused(listing.name_faults),
    }
}

/// In a top folder that is itself named `Content`, the manifest looked like any other file.
fn go_back_for<M>(
    entry: &Entry,
    packed: (&File, Compression),
    pass: &Pass,
    parser: impl Parser<M>,
) -> Result<Parsed<M>, Halt> {
    let parse = |tape: &mut Decompressed| {
        skip_to_entry(tape, entry, pass.intake.watch)?;
        manifest::parse(tape, entry.size, pass, parser)
    };
    with_tape(packed, &Watch::silent(), parse).reading(pass.path)?
}

pub fn skip_to_entry(tape: &mut Decompressed, entry: &Entry, watch: &Watch) -> Result<(), Halt> {
    let Place::Tar(offset) = entry.place else { unreachable!("a TAR lists its own kind of place") };
    skip_to(tape, offset, watch)
}

fn skip_to(tape: &mut Decompressed, position: u64, watch: &Watch) -> Result<(), Halt> {
    loop {
        watch.check()?;
        if tape.position() >= position {
            return Ok(());
        }
        tape.skip_to(position.min(tape.position() + PIECE as u64)).map_err(Flaw::from)?;
    }
}
