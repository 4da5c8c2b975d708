//! The check of a pack notices any change, and names just the members that it touches.

#![no_main]

use archive::internals::store::{check_pack, hash, make_pack};

type Edits = Vec<(u16, u8)>;

libfuzzer_sys::fuzz_target!(|input: (u16, Option<u16>, u64, Edits, Vec<&[u8]>)| {
    let (piece, length, claimed_size, edits, contents) = input;
    let (piece, (sound, starts)) = (usize::from(piece) + 1, make_pack(&contents));
    let mut members = Vec::from_iter(contents.iter().map(|it| (hash(it), it.len() as u64)));
    assert_eq!(check_pack(&sound, &members, piece), (Vec::new(), false));

    let mut pack = sound.clone();
    edits.iter().for_each(|&(at, byte)| pack[usize::from(at) % sound.len()] = byte);
    pack.resize(length.map_or(sound.len(), usize::from), 0);
    let is_touched = |(bytes, at): &(&&[u8], usize)| pack.get(*at..at + bytes.len()) != Some(bytes);
    let touched = contents.iter().zip(starts).filter(is_touched).map(|(bytes, _)| hash(bytes));
    let (damaged, is_frame_damaged) = check_pack(&pack, &members, piece);
    assert_eq!(damaged, Vec::from_iter(touched));
    assert_eq!(damaged.is_empty() && !is_frame_damaged, pack == sound);

    if let Some((hash, size)) = members.first_mut().filter(|(_, size)| *size != claimed_size) {
        let hash = *hash;
        *size = claimed_size;
        assert!(check_pack(&sound, &members, piece).0.contains(&hash));
    }
});
