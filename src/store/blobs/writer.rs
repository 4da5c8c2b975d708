//! Stages a blob whose length is not known in advance, in constant memory.

use super::syncer::SyncedFile;
use super::{Member, PIECE, Stage};
use crate::failure::Result;

/// Holds a blob in memory while it may still go into a pack, then spills it to a file of its own.
/// Dropped unfinished, it stages nothing.
pub struct BlobWriter<'a> {
    stage: &'a Stage,
    spill_above: usize,
    held: Vec<u8>,
    spill: Option<Box<Spill>>,
}

struct Spill {
    hasher: blake3::Hasher,
    /// A dry run has none.
    file: Option<(u32, SyncedFile)>,
}

impl<'a> BlobWriter<'a> {
    pub(super) fn new(stage: &'a Stage, spill_above: usize) -> BlobWriter<'a> {
        BlobWriter { stage, spill_above, held: Vec::new(), spill: None }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let most_held = if self.spill.is_some() { PIECE / 4 } else { self.spill_above };
        if self.held.len() + bytes.len() <= most_held {
            self.held.extend_from_slice(bytes);
            return Ok(());
        }
        let spill = match &mut self.spill {
            Some(spill) => spill,
            none => {
                let file = self.stage.create_file()?;
                none.insert(Box::new(Spill { hasher: blake3::Hasher::new(), file }))
            }
        };
        spill.write(&std::mem::take(&mut self.held))?;
        spill.write(bytes)
    }

    pub fn finish(self) -> Result<Member> {
        let Some(mut spill) = self.spill else { return self.stage.put(&self.held) };
        spill.write(&self.held)?;
        let member = Member { hash: spill.hasher.finalize().into(), size: spill.hasher.count() };
        if let Some((number, file)) = spill.file {
            self.stage.keep_large(member, number, file)?;
        }
        Ok(member)
    }
}

impl Spill {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.hasher.update(bytes);
        self.file.as_mut().map_or(Ok(()), |(_, file)| file.append(bytes))
    }
}
