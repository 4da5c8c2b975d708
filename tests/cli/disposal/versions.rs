//! Deletions of versions of objects.

use super::*;

#[test]
fn a_version_goes_but_never_the_last_of_its_usage() {
    let objects = [
        Object::file("O1", "original"),
        Object::file("O2", "qzxwvk bytes").usage("Dissemination_1").named("qzxwvk.txt"),
        Object::file("O3", "newer copy").usage("Dissemination_2"),
    ];
    let (store, id) =
        holding_under_rules(&Sip::new().group("G", objects).unit(Unit::new("U", "Map").group("G")));
    let args = ["delete-versions", &id("Map"), "--usage", "Dissemination", "--versions", "1,2"];
    let done = rehearsed_then_done(&store, &args);
    assert_eq!(
        (&done["objects"], text(&done["spared"][0]["reason"])),
        (&json!(1), "LAST_OF_ITS_USAGE")
    );
    assert_eq!(
        [&done["spared"][0]["unit"], &done["spared"][0]["version"]],
        [&id("Map"), "Dissemination_2"]
    );
    store
        .run(&args)
        .says("Dissemination_1: it has no such version")
        .says("Dissemination_2: the version is the last");
    for _ in 0..2 {
        assert_eq!(store.get(&format!("{}/Dissemination", id("Map"))), b"newer copy");
        assert_eq!(traces(&store.root), [""; 0]);
        store.assert_sound();
        store.run(&["proof", &id("Map"), "-o", &store.scratch()]).exits(0);
        store.run(&["rebuild"]).exits(0);
    }
}
