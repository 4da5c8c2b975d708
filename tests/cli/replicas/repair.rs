use serde_json::json;

use super::*;

#[test]
fn any_file_of_the_store_is_mended_and_its_damage_does_not_spread() {
    let (store, annex) = pair();
    let sound = store.plain_files();
    for name in sound.keys() {
        for (how, harm) in HARMS {
            harm(&store.root.join(name));
            store.run(&["replica", "sync"]);
            assert!(plain_files(&annex) == sound, "{name} {how}");
            store.run(&["audit", "--repair"]).exits(0).says(&format!("{name} was mended"));
            assert!(store.plain_files() == sound, "{name} {how}");
        }
    }
    assert_eq!(store.get(&store.ids()["Film"]), film());
}

#[test]
fn any_file_of_a_replica_is_mended_and_its_damage_does_not_spread() {
    let (store, annex) = pair();
    let sound = store.plain_files();
    for name in sound.keys() {
        for (how, harm) in HARMS {
            harm(&annex.join(name));
            store.run(&["audit", "--replica", "annex"]).exits(1).says(name);
            store.run(&["audit", "--repair"]).exits(0);
            store.run(&["audit", "--replica", "annex", "--repair"]).exits(0).says(name);
            assert!(plain_files(&annex) == sound && store.plain_files() == sound, "{name} {how}");
        }
    }
}

#[test]
fn a_repair_finds_its_replicas_without_the_cache() {
    let (store, annex) = pair();
    let sound = store.plain_files();
    for name in sound.keys() {
        flip_byte(&store.root.join(name), sound[name].len() - 1);
        fs::remove_dir_all(store.root.join("cache")).unwrap();
        if memchr::memmem::find(&sound[name], b"\"replica\":").is_some() {
            flip_in(&store.root.join(name), b"replica\":");
            store.run(&["audit", "--repair"]).exits(1).says("--repair-from");
            store.run(&["audit", "--repair", "--repair-from", annex.to_str().unwrap()]).exits(0);
        } else {
            store.run(&["audit", "--repair"]).exits(0);
        }
        assert!(store.plain_files() == sound, "{name}");
    }
}

#[test]
fn damage_is_named_by_title_and_mended_from_whichever_copy_is_sound() {
    let (store, annex) = pair();
    let (vault, blob) = (add(&store, "vault"), file_with(&store, &film()));
    sync(&store);
    flip_byte(&annex.join(&blob), 1);
    store.run(&["audit", "--replica", "annex"]).exits(1).says("Film");
    flip_byte(&store.root.join(&blob), 2);
    flip_byte(&vault.join(&blob), 3);
    let before = store.plain_files();
    store.run(&["audit", "--repair"]).exits(1).says("Film");
    assert!(store.plain_files() == before);

    flip_byte(&vault.join(&blob), 3);
    store.run(&["audit", "--replica", "annex", "--repair"]).exits(0);
    store.run(&["audit", "--repair"]).exits(0).says("Film");
    assert_same(&store, &vault);
    assert_same(&store, &annex);
}

#[test]
fn a_pack_is_pieced_together_from_copies_that_are_both_damaged() {
    let (store, annex) = pair();
    let (sound, pack) = (store.plain_files(), file_with(&store, LETTER.as_bytes()));
    assert!(flip_in(&store.root.join(&pack), LETTER.as_bytes()));
    assert!(flip_in(&annex.join(&pack), NOTE.as_bytes()));
    store.run(&["audit", "--repair"]).exits(0);
    assert!(store.plain_files() == sound);

    for bytes in [LETTER, NOTE] {
        flip_in(&store.root.join(&pack), bytes.as_bytes());
    }
    let report = store.run(&["audit", "--repair", "--json"]).exits(1).json();
    assert_eq!(report[0]["damage"][0]["touched"], json!([store.ids()["Note"]]));
    assert_eq!(store.get(&store.ids()["Letter"]), LETTER.as_bytes());
}

#[test]
fn a_damaged_journal_keeps_the_entries_that_the_replica_lacks() {
    let (store, annex) = pair();
    store.accept(&Sip::document("Map", "south"));
    let (sound, journal) = (store.plain_files(), store.root.join(JOURNAL));
    flip_byte(&journal, 500);
    store.run(&["replica", "sync"]).exits(3).says(JOURNAL);
    store.run(&["audit", "--repair"]).exits(0);
    assert!(store.plain_files() == sound);

    // Its last entry is nowhere else: what is left of it must stay.
    flip_byte(&journal, sound[JOURNAL].len() - 10);
    let damaged = store.plain_files();
    store.run(&["audit", "--repair"]).exits(1);
    fs::remove_dir_all(store.root.join("cache")).unwrap();
    store.run(&["audit", "--repair"]).exits(1);
    assert!(store.plain_files() == damaged && annex.exists());
}

#[test]
fn a_rewritten_entry_is_replaced_and_set_aside() {
    let (store, _) = pair();
    let sound = store.plain_files();
    let journal = String::from_utf8(sound[JOURNAL].clone()).unwrap();
    let line = journal.split_inclusive('\n').nth(1).unwrap();
    let mut entry = serde_json::from_str::<Value>(line).unwrap()["entry"].take();
    entry["outcome"] = "KO".into();
    let forged = journal.replace(line, &journal_line(&entry));
    fs::write(store.root.join(JOURNAL), &forged).unwrap();
    store.run(&["audit", "--repair"]).exits(0);
    assert!(store.plain_files() == sound);
    let aside = files_under(&store.root.join("tmp/set-aside"));
    assert_eq!(aside.into_values().collect::<Vec<_>>(), [forged.into_bytes()]);
}

#[test]
fn a_store_that_went_back_in_time_takes_only_whole_operations() {
    let (store, annex) = pair();
    let older = restored(&annex);
    store.accept(&Sip::document("Map", "south"));
    store.accept(&Sip::document("Deed", NOTE.repeat(2)));
    sync(&store);
    let pack = store
        .plain_files()
        .into_iter()
        .find(|(_, bytes)| memchr::memmem::find(bytes, NOTE.repeat(2).as_bytes()).is_some());
    let pack = annex.join(pack.unwrap().0);
    flip_byte(&pack, 520);
    older.run(&["audit", "--repair"]).exits(0);
    assert_eq!(older.titles(&[]), ["Film", "Letter", "Map", "Note"]);
    flip_byte(&pack, 520);
    older.run(&["audit", "--repair"]).exits(0);
    assert_eq!(older.count(), 5);
    assert_same(&older, &annex);
}

#[test]
fn one_unit_is_checked_in_every_copy_and_mended_alone() {
    let (store, annex) = pair();
    let (ids, _empty) = (store.ids(), add(&store, "empty"));
    fs::remove_dir_all(add(&store, "gone")).unwrap();
    for (title, bytes) in [("Letter", LETTER.into()), ("Film", film())] {
        let file = file_with(&store, &bytes);
        let audit = |flags: &[&str], status| {
            let args = [&["audit", "--json", "--unit", &ids[title]], flags].concat();
            store.run(&args).exits(status).json().remove(0)
        };
        let others = json!({"annex": "sound", "empty": "absent", "gone": "unreachable"});
        assert_eq!(audit(&[], 0)["in_replicas"], others);
        flip_in(&store.root.join(&file), &bytes[..20]);
        assert_eq!(audit(&[], 1)["in_store"], "damaged");
        assert_eq!(audit(&["--repair"], 0)["was_mended"], true);
        store.assert_sound();

        flip_in(&annex.join(&file), &bytes[..20]);
        flip_in(&store.root.join(&file), &bytes[..20]);
        assert_eq!(audit(&["--repair"], 1)["in_replicas"]["annex"], "damaged");
        let mut flipped = bytes[..20].to_vec();
        flipped[0] ^= 1;
        assert!(flip_in(&store.root.join(&file), &flipped));
    }
}

#[test]
fn a_store_that_went_back_to_before_an_erasure_is_sound_after_one_repair() {
    let due = Unit::new("D", "Due").management(&destroyed_after("APP-5", "2000-01-01"));
    let sip = transfer().group("G4", [Object::file("O4", "to be erased")]).unit(due.group("G4"));
    let (store, _) = TestStore::holding(&sip);
    store.import("rules", RULES);
    let annex = add(&store, "annex");
    sync(&store);
    let old = restored(&annex);
    let plan = store.json(&["eliminate", "plan", &store.ids()["Due"]]).remove(0);
    store.run(&["eliminate", "run", text(&plan["plan"]), "--approval", "visa"]).exits(0);
    sync(&store);

    old.run(&["audit", "--repair"]).exits(0);
    assert_same(&old, &annex);
}
