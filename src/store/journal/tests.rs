use tempfile::TempDir;

use super::*;
use crate::model::{Id, Outcome, Tenant};

fn entry_after(mark: Mark) -> Entry {
    Entry {
        number: mark.number + 1,
        previous: mark.hash,
        time: "2026-01-01T00:00:00.000Z".into(),
        tenant: Tenant(0),
        operation: Id::operation(mark.number, [7; 10]),
        workflow: "TEST".into(),
        outcome: Outcome::Ok,
        records: 1,
        root: Blake3::of(b"root"),
        erases: false,
    }
}

/// Written without syncs, for speed.
fn journal_of(count: u64) -> (TempDir, Layout, Mark) {
    let folder = TempDir::new().unwrap();
    let layout = Layout { root: folder.path().to_owned() };
    disk::create_folder(&layout.journal()).unwrap();
    let mut mark = Mark::default();
    for _ in 0..count {
        let entry = entry_after(mark);
        let file = Appender::open(&layout.segment(mark.next_place().0)).unwrap();
        file.append(&entry.to_line().0).unwrap();
        mark = mark.after(&entry);
    }
    (folder, layout, mark)
}

fn last_mark(layout: &Layout) -> Result<Mark> {
    let (mut entries, mut last) = (Journal(layout).entries_after(Mark::default()), Mark::default());
    while let Some((_, mark)) = entries.read()? {
        last = mark;
    }
    Ok(last)
}

#[test]
fn the_chain_runs_on_across_segments() {
    let (_folder, layout, full) = journal_of(ENTRIES_PER_SEGMENT);
    let journal = Journal(&layout);
    assert_eq!(journal.extent(full).unwrap(), Extent::Same);

    let entry = entry_after(full);
    journal.begin_line(full, &entry).unwrap().end().unwrap();
    assert_eq!(journal.extent(full).unwrap(), Extent::Longer);
    assert_eq!(last_mark(&layout).unwrap(), full.after(&entry));
    assert!(journal.holds(full).unwrap() && journal.holds(full.after(&entry)).unwrap());

    disk::truncate(&layout.segment(1), full.end - 1).unwrap();
    assert!(matches!(last_mark(&layout), Err(Failure::Damaged { .. })));
}

#[test]
fn a_torn_last_line_is_dropped() {
    let (_folder, layout, mark) = journal_of(3);
    let line = entry_after(mark).to_line().0;
    Appender::open(&layout.segment(1)).unwrap().append(&line[..100]).unwrap();
    assert_eq!(last_mark(&layout).unwrap(), mark);
    Journal(&layout).settle(mark).unwrap();
    assert_eq!(Journal(&layout).extent(mark).unwrap(), Extent::Same);
}

#[test]
fn any_changed_byte_breaks_the_chain() {
    let (_folder, layout, mark) = journal_of(2);
    let sound = fs::read(layout.segment(1)).unwrap();
    for offset in 0..sound.len() {
        let mut changed = sound.clone();
        changed[offset] ^= 0x20;
        fs::write(layout.segment(1), changed).unwrap();
        assert_ne!(last_mark(&layout).ok(), Some(mark), "byte {offset}");
    }
}

#[test]
fn an_entry_with_the_highest_number_is_damage() {
    let (_folder, layout, last) = journal_of(1);
    let line = Entry { number: u64::MAX, ..entry_after(last) }.to_line().0;
    Appender::open(&layout.segment(1)).unwrap().append(&line.repeat(2)).unwrap();
    assert_eq!(Journal(&layout).survey().unwrap().unsound, [1]);
    assert!(last_mark(&layout).is_err());
}

#[test]
#[cfg(unix)]
fn no_power_cut_damages_a_line_wherever_it_lies_among_sectors_and_segments() {
    use disk::simulated::{Cut, Disk, Tree};
    for count in [1, 2, 3, ENTRIES_PER_SEGMENT - 1, ENTRIES_PER_SEGMENT] {
        let ((folder, _, last), disk) = (journal_of(count), Disk::empty());
        disk.load(Tree::of(&disk::simulated::Image::read(folder.path())));
        let (layout, entry) = (Layout { root: disk.root().to_owned() }, entry_after(last));
        let (_, steps) = disk.trace(None, || Journal(&layout).begin_line(last, &entry)?.end());
        let found_after = |tree: &Tree, cut| {
            disk.load(Tree::of(&tree.after(cut)));
            Journal(&layout).entries_after(last).read().unwrap().map(|(entry, _)| entry)
        };
        for cut in [Cut::Synced, Cut::Names, Cut::Ends].into_iter().chain((0..8).map(Cut::Random)) {
            let found = Vec::from_iter(steps.iter().map(|step| found_after(&step.tree, cut)));
            assert_eq!((&found[0], found.last().unwrap().as_ref()), (&None, Some(&entry)));
        }
    }
}
