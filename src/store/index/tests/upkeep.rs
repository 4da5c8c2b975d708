use std::fs;

use rayon::prelude::*;

use super::*;
use crate::failure::Failure;
use crate::store::disk;
use crate::watch::Watch;

fn varied(number: u32) -> Unit {
    let words = ["rue", "dossier", "plan de rue", "rue du plan", "école"];
    let pick = |step: u32| words[(number / step % 5) as usize];
    unit(number, json!(["ArchiveUnit", ["Content", ["Title", pick(1)], ["Description", pick(5)]]]))
}

#[test]
fn only_a_commit_changes_the_index() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("index");
    assert!(Index::open(path).unwrap().is_none());
    IndexWriter::open(path).unwrap().commit("7").unwrap();
    let abandoned = IndexWriter::open(path).unwrap();
    abandoned.add(&entry(&titled(1, "plan"))).unwrap();
    drop(abandoned);
    assert_eq!((open(path).mark(), search(&open(path), "")), ("7", vec![]));
    IndexWriter::open(path).unwrap().commit("8").unwrap();
    assert_eq!((open(path).mark(), disk::list(path).unwrap().len()), ("8", 1));
}

#[test]
fn a_removal_takes_only_what_was_added_before_it() {
    let folder = tempfile::tempdir().unwrap();
    commit(folder.path(), &[titled(1, "old"), titled(2, "old"), titled(3, "old")]);
    for round in 0..6 {
        let writer = IndexWriter::open(folder.path()).unwrap();
        for title in ["draft", "new"] {
            writer.remove(id(1 + round % 2));
            writer.add(&entry(&titled(1 + round % 2, title))).unwrap();
        }
        writer.commit("").unwrap();
        assert_eq!(search(&open(folder.path()), ""), [1, 2, 3]);
    }
    let index = open(folder.path());
    assert_eq!((search(&index, "new"), search(&index, "old OR draft")), (vec![1, 2], vec![3]));
    index.verify(&Watch::silent()).unwrap();
}

#[test]
fn the_order_of_hits_depends_on_no_segment_or_thread() {
    let [whole, pieces] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let units: Vec<Unit> = (0..1500).map(varied).collect();
    let writer = IndexWriter::open(whole.path()).unwrap();
    units.par_iter().for_each(|unit| writer.add(&entry(unit)).unwrap());
    writer.commit("").unwrap();
    units.rchunks(64).for_each(|units| commit(pieces.path(), units));
    assert!(disk::list(pieces.path()).unwrap().len() < 8 * 6);

    let (whole, pieces) = (open(whole.path()), open(pieces.path()));
    for text in ["", "dossier OR rue", "\"plan de rue\"", "(ecole NOT plan) OR dos*"] {
        let query = Query::parse(text).unwrap();
        let all = whole.search(TENANT, &query, Some(usize::MAX)).unwrap();
        assert_eq!(pieces.search(TENANT, &query, None).unwrap(), all, "{text}");
        for limit in [0, 1, 20] {
            assert_eq!(pieces.search(TENANT, &query, Some(limit)).unwrap(), all[..limit]);
        }
    }
    let with_phrase = (0..1500).filter(|number| number % 5 == 2 || number / 5 % 5 == 2);
    assert_eq!(search(&whole, "\"plan de rue\"").len(), with_phrase.count());
}

#[test]
fn readers_outlive_commits_and_merges() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path();
    commit(path, &[varied(0)]);
    let first = open(path);
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| (1..20).for_each(|number| commit(path, &[varied(number)])));
        while !writer.is_finished() {
            let found = search(&open(path), "");
            assert!(found.iter().copied().eq(0..found.len() as u32));
        }
    });
    assert_eq!(search(&first, ""), [0]);
    first.verify(&Watch::silent()).unwrap();
}

#[test]
fn a_damaged_file_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    commit(folder.path(), &[varied(1), varied(2)]);
    for path in disk::list(folder.path()).unwrap() {
        let sound = fs::read(&path).unwrap();
        let mut flipped = sound.clone();
        flipped[0] ^= 1;
        for damaged in [&flipped[..], &sound[..sound.len() / 2], &sound[..5], &[]] {
            fs::write(&path, damaged).unwrap();
            let found =
                Index::open(folder.path()).and_then(|it| it.unwrap().count(TENANT, &Query::All));
            assert!(matches!(found, Err(Failure::Cache { .. })), "{path:?}");
        }
        fs::remove_file(&path).unwrap();
        assert!(!matches!(Index::open(folder.path()), Ok(Some(_))), "{path:?}");
        fs::write(&path, sound).unwrap();
    }
}

#[test]
fn damage_deep_in_a_large_file_fails_the_audit_and_the_merge() {
    let folder = tempfile::tempdir().unwrap();
    let word = |number: u32| crate::model::Blake3::of(&number.to_be_bytes()).to_string() + " ";
    commit(folder.path(), &[titled(0, &(0..2000).map(word).collect::<String>())]);
    let files = disk::list(folder.path()).unwrap();
    let largest = files.iter().max_by_key(|path| fs::metadata(path).unwrap().len()).unwrap();
    let mut bytes = fs::read(largest).unwrap();
    bytes[1000..60_000].fill(0x55);
    fs::write(largest, bytes).unwrap();
    assert!(matches!(open(folder.path()).verify(&Watch::silent()), Err(Failure::Cache { .. })));

    commit(folder.path(), &[varied(1)]);
    commit(folder.path(), &[varied(2)]);
    let writer = IndexWriter::open(folder.path()).unwrap();
    writer.add(&entry(&varied(3))).unwrap();
    assert!(matches!(writer.commit(""), Err(Failure::Cache { .. })));
}

#[test]
fn a_refused_write_is_not_taken_for_a_damaged_cache() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    let writer = IndexWriter::open(&path).unwrap();
    fs::remove_dir(&path).unwrap();
    writer.add(&entry(&varied(1))).unwrap();
    assert!(matches!(writer.commit(""), Err(Failure::Write { .. })));
}
