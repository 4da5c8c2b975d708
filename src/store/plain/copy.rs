//! The only way from one shelf to another. Bytes take a file's place once they have proved sound,
//! and are then read back. The caller [settles](Shelf::settle) the names.

use super::{Content, Expected, Shelf};
use crate::failure::{Failure, Result};
use crate::store::blobs::{self, Member};
use crate::watch::Watch;

/// False if `from` has no sound copy: `to` is then as it was.
pub fn copy(file: &Expected, from: &dyn Shelf, to: &dyn Shelf, watch: &Watch) -> Result<bool> {
    let mut draft = to.draft(&file.name, file.size())?;
    let verdict = file.scan(from, &mut |piece| {
        watch.advance(piece.len() as u64);
        watch.check().and_then(|()| draft.append(piece))
    })?;
    if !verdict.is_sound {
        return Ok(false);
    }
    draft.finish()?;
    let kept = file.scan(to, &mut |_| watch.check())?;
    match kept.is_sound && !kept.is_stale {
        true => Ok(true),
        false => Err(Failure::NotKept { path: to.place(&file.name) }),
    }
}

/// Replaces a damaged or missing file from any of `sources`. False if it is still not sound, though
/// a pack may have got some of its members back.
pub fn mend(
    file: &Expected,
    sources: &[&dyn Shelf],
    to: &dyn Shelf,
    watch: &Watch,
) -> Result<bool> {
    for source in sources {
        if copy(file, *source, to, watch)? {
            return Ok(true);
        }
    }
    match &file.content {
        Content::Pack(members) => piece_together(file, members, sources, to, watch),
        _ => Ok(false),
    }
}

/// Copies of a pack that are all damaged are seldom damaged in the same member.
fn piece_together(
    file: &Expected,
    members: &[Member],
    sources: &[&dyn Shelf],
    to: &dyn Shelf,
    watch: &Watch,
) -> Result<bool> {
    let length = blobs::pack_length(members);
    if length > blobs::LONGEST_PACK {
        return Ok(false);
    }
    // The bytes, cut or padded to the pack's length, and how many there were.
    let load = |shelf: &dyn Shelf| -> Result<(Vec<u8>, u64)> {
        let (mut bytes, mut found) = (Vec::new(), 0);
        shelf.read(&file.name, None, &mut |piece| {
            found += piece.len() as u64;
            bytes.extend_from_slice(&piece[..piece.len().min(length as usize - bytes.len())]);
            watch.check()
        })?;
        bytes.resize(length as usize, 0);
        Ok((bytes, found))
    };
    let place = |(member, offset): (&Member, u64)| {
        (*member, offset as usize..(offset + member.size) as usize)
    };
    // What is left of a lost member stays: it may be all that anyone has.
    let (mut pack, found) = load(to)?;
    let mut lost: Vec<_> = members.iter().zip(blobs::offsets(members)).map(place).collect();
    lost.retain(|(member, place)| Member::of(&pack[place.clone()]) != *member);
    let lost_before = lost.len();
    for source in sources {
        if lost.is_empty() {
            break;
        }
        let (other, _) = load(*source)?;
        lost.retain(|(member, place)| {
            let is_sound = Member::of(&other[place.clone()]) == *member;
            if is_sound {
                pack[place.clone()].copy_from_slice(&other[place.clone()]);
            }
            !is_sound
        });
    }
    // In a file of another length, a lost member's bytes may lie where the new frame would go.
    let is_better = lost.len() < lost_before && (found == 0 || found == length);
    if !lost.is_empty() && !is_better {
        return Ok(false);
    }
    blobs::reframe(&mut pack, members);
    let mut draft = to.draft(&file.name, Some(length))?;
    draft.append(&pack)?;
    draft.finish()?;
    let after = file.scan(to, &mut |_| watch.check())?;
    let is_as_written = after.blobs.iter().eq(lost.iter().map(|(member, _)| &member.hash));
    match after.is_sound || (!lost.is_empty() && is_as_written) {
        true => Ok(lost.is_empty()),
        false => Err(Failure::NotKept { path: to.place(&file.name) }),
    }
}
