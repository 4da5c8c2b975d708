use std::fs;
use std::io::Read;

use tempfile::TempDir;

use super::check::PackVerdict;
use super::*;
use crate::failure::{Failure, Result};

fn noise(seed: usize, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    blake3::Hasher::new().update(&seed.to_le_bytes()).finalize_xof().fill(&mut bytes);
    bytes
}

fn new_stage() -> (TempDir, Stage) {
    let folder = TempDir::new().unwrap();
    let stage = Stage::new(Some(folder.path().to_owned()), Box::new(|_| false));
    (folder, stage)
}

fn pack_of(lengths: &[usize]) -> (TempDir, StagedPack) {
    let (folder, stage) = new_stage();
    for (seed, &length) in lengths.iter().enumerate() {
        stage.put(&noise(seed, length)).unwrap();
    }
    (folder, stage.finish().unwrap().packs.remove(0))
}

fn read_all(blob: &BlobFile) -> (Vec<u8>, Result<()>) {
    let mut bytes = Vec::new();
    let result = blob.read(&mut |piece| {
        bytes.extend_from_slice(piece);
        Ok(())
    });
    (bytes, result)
}

fn audit(pack: &StagedPack) -> PackVerdict {
    let bytes = fs::read(&pack.path).unwrap_or_default();
    let [verdict, in_small_pieces] = [PIECE, 7].map(|length| {
        let mut check = PackCheck::new(&pack.members);
        bytes.chunks(length).for_each(|piece| check.feed(piece));
        check.finish()
    });
    assert_eq!(verdict, in_small_pieces);
    verdict
}

#[test]
fn a_member_is_a_pair_in_json() {
    let member = Member::of(b"abc");
    let json = serde_json::to_string(&member).unwrap();
    assert_eq!(json, format!(r#"["{}",3]"#, member.hash));
    assert_eq!(serde_json::from_str::<Member>(&json).unwrap(), member);
}

#[test]
fn a_pack_is_a_tar_whose_layout_follows_from_its_members() {
    let lengths = [0, 1, 511, 512, 513, 70_000, 9, LARGEST_PACKED];
    let (_folder, pack) = pack_of(&lengths);
    let bytes = fs::read(&pack.path).unwrap();
    assert_eq!(bytes.len() as u64, pack_length(&pack.members));
    assert_eq!(audit(&pack), PackVerdict::default());

    let mut tar = tar::Archive::new(&bytes[..]);
    let mut entries = tar.entries().unwrap().map(Result::unwrap);
    for (seed, (member, offset)) in pack.members.iter().zip(offsets(&pack.members)).enumerate() {
        let (mut entry, mut content) = (entries.next().unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        assert_eq!(content, noise(seed, lengths[seed]));
        assert_eq!(entry.path_bytes(), member.hash.to_string().as_bytes());
        assert_eq!(entry.raw_file_position(), offset);
        let header = entry.header();
        assert!(header.as_ustar().is_some());
        assert_eq!((header.mode().unwrap(), header.mtime().unwrap()), (0o600, 0));
    }
    assert!(entries.next().is_none());
}

#[test]
fn an_audit_notices_any_changed_byte_and_blames_only_its_member() {
    let (_folder, pack) = pack_of(&[3, 20]);
    let sound = fs::read(&pack.path).unwrap();
    for at in 0..sound.len() {
        let mut bytes = sound.clone();
        bytes[at] ^= 1;
        fs::write(&pack.path, bytes).unwrap();
        let places = pack.members.iter().zip(offsets(&pack.members));
        let hit =
            places.filter(|(member, start)| (*start..start + member.size).contains(&(at as u64)));
        let damaged: Vec<_> = hit.map(|(member, _)| member.hash).collect();
        assert_eq!(audit(&pack), PackVerdict { frame_damaged: damaged.is_empty(), damaged });
    }
}

#[test]
fn an_audit_notices_a_longer_a_shorter_and_a_missing_pack() {
    let (_folder, pack) = pack_of(&[3, 20]);
    let expect = |damaged: &[Member]| {
        let damaged = damaged.iter().map(|member| member.hash).collect();
        assert_eq!(audit(&pack), PackVerdict { damaged, frame_damaged: true });
    };
    let sound = fs::read(&pack.path).unwrap();
    fs::write(&pack.path, [&sound[..], &[0]].concat()).unwrap();
    expect(&[]);
    fs::write(&pack.path, &sound[..1540]).unwrap();
    expect(&pack.members[1..]);
    fs::remove_file(&pack.path).unwrap();
    expect(&pack.members);
}

#[test]
fn a_damaged_blob_is_never_handed_over_whole() {
    let (_folder, stage) = new_stage();
    let content = noise(0, LARGEST_PACKED + 1);
    let blob = stage.locate(stage.put(&content).unwrap()).unwrap().unwrap();
    assert!(matches!(read_all(&blob), (bytes, Ok(())) if bytes == content));

    let mut changed = content.clone();
    changed[7] ^= 1;
    for damaged in [&changed[..], &content[1..], &[&content[..], b"+"].concat()] {
        fs::write(&blob.path, damaged).unwrap();
        let (bytes, result) = read_all(&blob);
        assert!(bytes.len() < content.len());
        assert!(matches!(result, Err(Failure::Damaged { path }) if path == blob.path));
    }
    fs::remove_file(&blob.path).unwrap();
    assert!(matches!(read_all(&blob).1, Err(Failure::Damaged { .. })));
}

#[test]
fn equal_content_from_many_threads_is_staged_once() {
    let (folder, stage) = new_stage();
    let lengths = [0, 100, LARGEST_PACKED, LARGEST_PACKED + 1, 3 * LARGEST_PACKED];
    let contents = lengths.map(|length| noise(1, length));
    std::thread::scope(|scope| {
        for step in [1000, 100_000, usize::MAX] {
            let (stage, contents) = (&stage, &contents);
            scope.spawn(move || {
                for content in contents {
                    let mut writer = stage.writer();
                    content.chunks(step).for_each(|piece| writer.write(piece).unwrap());
                    assert_eq!(writer.finish().unwrap(), Member::of(content));
                }
            });
        }
    });
    for content in &contents {
        let blob = stage.locate(Member::of(content)).unwrap().unwrap();
        assert!(matches!(read_all(&blob), (bytes, Ok(())) if bytes == *content));
    }
    stage.flush().unwrap();
    let staged = stage.finish().unwrap();
    assert_eq!((staged.packs.len(), staged.packs[0].members.len(), staged.large.len()), (1, 3, 2));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn only_small_stored_blobs_are_left_out() {
    let folder = TempDir::new().unwrap();
    let stage = Stage::new(Some(folder.path().to_owned()), Box::new(|_| true));
    let small = stage.put(b"small").unwrap();
    let large = stage.put(&noise(0, LARGEST_PACKED + 1)).unwrap();
    assert_eq!(stage.locate(small).unwrap(), None);
    let staged = stage.finish().unwrap();
    assert_eq!((staged.packs.len(), staged.large[0].member), (0, large));
}

#[test]
fn a_full_pack_is_ended_and_another_begun() {
    let (_folder, stage) = new_stage();
    let mut content = vec![0; LARGEST_PACKED];
    for first in 0..65 {
        content[0] = first;
        stage.put(&content).unwrap();
    }
    let packs = stage.finish().unwrap().packs;
    assert_eq!(packs.iter().map(|pack| pack.members.len()).collect::<Vec<_>>(), [63, 2]);
    assert!(packs.iter().all(|pack| audit(pack) == PackVerdict::default()));
}

#[test]
fn a_dry_run_only_hashes() {
    let stage = Stage::new(None, Box::new(|_| false));
    for content in [noise(0, 10), noise(0, LARGEST_PACKED + 1)] {
        assert_eq!(stage.put(&content).unwrap(), Member::of(&content));
    }
    let staged = stage.finish().unwrap();
    assert!(staged.packs.is_empty() && staged.large.is_empty());
}

#[test]
fn a_stage_that_lost_a_write_does_not_finish() {
    let (folder, stage) = new_stage();
    fs::write(folder.path().join("blob-0"), "in the way").unwrap();
    assert!(matches!(stage.put(b"lost"), Err(Failure::Write { .. })));
    assert!(matches!(stage.finish(), Err(Failure::Write { .. })));
}
