//! Whole files, built here and identified both whole and in pieces.

mod containers;
mod imports;

use super::sketch::Sketch;
use super::*;

/// Bytes that no signature looks for.
fn filler(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    blake3::Hasher::new().finalize_xof().fill(&mut bytes);
    bytes
}

fn identified(matcher: &Matcher, bytes: &[u8], name: &str) -> Identified {
    let evidence = matcher.examine(bytes);
    for length in [256 << 10, 50_021] {
        let (mut probe, mut at) = (matcher.probe(bytes.len() as u64), 0);
        while at < bytes.len() {
            probe.feed(&bytes[at..bytes.len().min(at + length)]);
            at = probe.skip() as usize;
        }
        assert_eq!(probe.finish(), evidence, "{name} in pieces of {length}");
    }
    matcher.conclude(&evidence, name)
}

fn puid_by(matcher: &Matcher, bytes: &[u8]) -> String {
    identified(matcher, bytes, "file").puid.as_deref().unwrap_or("unknown").to_owned()
}

fn puid(bytes: &[u8]) -> String {
    puid_by(&Matcher::new(Vec::new()), bytes)
}

#[test]
fn bytes_decide_first_then_the_name_then_the_look_of_text() {
    let cases: [(&[u8], &str, Option<&str>, Basis); 14] = [
        (b"%PDF-1.4\n%%EOF\n", "wrong.txt", Some("fmt/18"), Basis::Signature),
        (b"%PDF-1.4\ncut short", "a.pdf", None, Basis::None),
        (b"\xef\xbb\xbf<?xml version='1.0'?><a/>", "a", Some("fmt/101"), Basis::Signature),
        (b"\n\n<!DOCTYPE html><p>", "a", Some("fmt/471"), Basis::Signature),
        (b"<a/>", "a.xml", None, Basis::None),
        (b"a,b\n", "Content/A.CSV", Some("x-fmt/18"), Basis::Extension),
        (b"a,b\n", "a.csv/b", Some("x-fmt/111"), Basis::Text),
        (b"d\xe9lib\xe9ration\r\n", "a.txt", Some("x-fmt/111"), Basis::Text),
        (b"\xff\xfea\0b\0", "a.unheard-of", Some("x-fmt/111"), Basis::Text),
        (b"\xc1\xc2\xc3\x15", "ebcdic", Some("x-fmt/111"), Basis::Text),
        (b"a\0b", "a.txt", None, Basis::None),
        (b"a\0b", "a", None, Basis::None),
        (b"", "a.txt", Some("x-fmt/111"), Basis::Extension),
        (b"", "a", None, Basis::None),
    ];
    for (bytes, name, puid, basis) in cases {
        let found = identified(&Matcher::new(Vec::new()), bytes, name);
        assert_eq!((found.puid.as_deref(), found.basis), (puid, basis), "{name} {bytes:?}");
        assert_eq!(found.is_sure(), basis == Basis::Signature);
    }
}

#[test]
fn a_mark_is_found_anywhere_in_a_large_file() {
    let mark =
        br#"xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" pdfaid:part="2" pdfaid:conformance="B""#;
    let plain = [b"%PDF-1.7\n", &filler(1 << 20)[..], b"%%EOF\n"].concat();
    assert_eq!(puid(&plain), "fmt/276");
    for at in [20, (256 << 10) - 20, (512 << 10) - 60, 11 * 50_021 - 5, 1 << 19, 1_040_000] {
        let mut pdf = plain.clone();
        pdf[at..at + mark.len()].copy_from_slice(mark);
        assert_eq!(puid(&pdf), "fmt/477", "at {at}");
    }
}

#[test]
fn the_middle_of_a_file_is_skipped_when_nothing_is_sought_there() {
    let gzip = [b"\x1f\x8b\x08", &filler(1 << 20)[..]].concat();
    assert_eq!(puid(&gzip), "x-fmt/266");
    let matcher = Matcher::new(Vec::new());
    let mut probe = matcher.probe(1 << 40);
    probe.feed(&gzip[..300_000]);
    assert_eq!(probe.skip(), (1 << 40) - (256 << 10));
}

/// The shortest or the longest bytes that match, with gaps of a few thousand bytes at most.
fn skeleton(steps: &[pattern::Step], is_longest: bool) -> Vec<u8> {
    let bytes = |test: &pattern::Test| match test {
        pattern::Test::Bytes(bytes) => bytes.clone(),
        pattern::Test::Range { low, is_denied: false, .. } => low.clone(),
        _ => (0..=255).map(|it| vec![it; test.length()]).find(|it| test.accepts(it)).unwrap(),
    };
    let step = |step: &pattern::Step| match step {
        pattern::Step::Gap { least, most } => {
            vec![0xa7; if is_longest { (*most).min(least + 3000) } else { *least }]
        }
        pattern::Step::Choice(runs) => {
            runs[if is_longest { runs.len() - 1 } else { 0 }].iter().flat_map(bytes).collect()
        }
    };
    steps.iter().flat_map(step).collect()
}

#[test]
fn the_index_proposes_every_signature_to_a_file_made_from_it() {
    let matcher = Matcher::new(Vec::new());
    let set = &matcher.knowledge().sets[0];
    let simple = set.signatures.iter().enumerate().filter(|(_, (_, it))| it.chains.len() <= 1);
    for (number, (_, signature)) in simple {
        for is_longest in [false, true] {
            let openings = signature.chains.iter().map(|chain| &chain.opening);
            let pieces = openings.chain(&signature.endings);
            let file: Vec<_> = pieces.flat_map(|steps| skeleton(steps, is_longest)).collect();
            let fuel = &mut search::Fuel::for_file(0);
            let any = &Sketch::allowing_all();
            let proposed =
                [set.index.by_head(&file, any, fuel), set.index.by_tail(&file, any, fuel)];
            assert!(proposed.concat().contains(&number), "{signature:?}");
            let whole: Vec<_> =
                signature.pieces().flat_map(|it| skeleton(it, is_longest)).collect();
            let witnesses = sketch::Witnesses::of(signature);
            let large = [&whole[..], &[0; 40_000]].concat();
            for file in [whole, large] {
                let sketch = Sketch::of(&file, file.len() as u64);
                assert!(sketch.allows(&witnesses), "{signature:?}");
            }
        }
    }
}
