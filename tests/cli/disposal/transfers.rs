//! Units that go to another archive, and its reply.

use super::*;

#[test]
fn units_go_once_the_other_archive_has_accepted_them() {
    let (store, id) = holding_under_rules(&series());
    let (other, sip, reply) = (TestStore::new(), store.scratch(), store.scratch());
    let to = ["--to", "COUNTY", "--ingest-contract", "IC", "-o", &sip];
    let sent = store.json(&[&["transfer", "send", &id("Series")][..], &to].concat()).remove(0);
    assert_eq!(store.show(ARK)["#opts"], json!([sent["operation"]]));
    other.ingest_path(&sip, &["--reply", &reply]).accepted();

    let accepted = fs::read_to_string(&reply).unwrap();
    let refused = store.file(accepted.replace("<ReplyCode>OK", "<ReplyCode>KO"));
    store.run(&["transfer", "reply", &refused]).exits(1).says("does not hold the units");
    other.run(&["transfer", "reply", &reply]).exits(1).says("no transfer that this tenant sent");
    store.run(&["update", &id("Deed"), "--set", "Description=Found since"]).exits(0);

    let done = rehearsed_then_done(&store, &["transfer", "reply", &reply]);
    assert_eq!((text(&done["outcome"]), &done["units"]), ("WARNING", &json!(2)));
    assert_eq!(
        [&done["spared"][0]["unit"], &done["spared"][0]["reason"]],
        [&id("Deed"), "CHANGED_SINCE_TRANSFER"]
    );
    store.run(&["show", ARK]).exits(1).says("went to another archive");
    assert_eq!((traces(&store.root), other.get(ARK)), (vec![], b"qzxwvk bytes".to_vec()));
    store.assert_sound();
}

#[test]
fn a_reply_must_be_valid_and_from_the_right_archive_and_is_kept_without_its_remarks() {
    let (store, id) = holding_under_rules(&series());
    let (sip, reply, kept) = (store.scratch(), store.scratch(), store.scratch());
    let to = ["--to", "COUNTY", "--ingest-contract", "IC", "-o", &sip];
    store.run(&[&["transfer", "send", ARK][..], &to].concat()).exits(0);
    let other = TestStore::new();
    other.ingest_path(&sip, &["--reply", &reply]).accepted();
    let good = fs::read_to_string(&reply).unwrap();

    for (old, new, cause) in [
        ("<Date>", "<Date>on ", "the reply is not valid SEDA, at line"),
        ("MessageIdentifier>", "Comment>", "the reply is not valid SEDA, at line"),
        ("TransferringAgency>", "Requester>", "the reply is not valid SEDA, at line"),
        ("ArchiveTransferReply", "ArchiveTransfer", "this is not a SEDA ArchiveTransferReply"),
        (">COUNTY<", ">CITY<", "comes from “CITY”, and the transfer was sent to “COUNTY”"),
    ] {
        store.run(&["transfer", "reply", &store.file(good.replace(old, new))]).exits(1).says(cause);
        assert_eq!(store.count(), 4, "{old}");
    }

    let event = leaf("EventDateTime", "2030-01-01T00:00:00") + &leaf("OutcomeDetailMessage", DUE);
    let remarks =
        format!("WARNING</ReplyCode><!-- {DUE} --><Operation><Event>{event}</Event></Operation>");
    let talkative = good
        .replace("OK</ReplyCode>", &remarks)
        .replace("<Date>", &(leaf("Comment", DUE) + "<Date>"))
        .replace("<SystemId>", &(leaf("Title", DUE) + "<SystemId>"));
    assert_eq!(talkative.matches(DUE).count(), 4);
    let done = store.json(&["transfer", "reply", &store.file(&talkative)]).remove(0);
    assert_eq!((&done["units"], traces(&store.root)), (&json!(1), vec![]));
    store
        .run(&["log", text(&done["operation"]), "--reply", &kept])
        .exits(0)
        .says("not the original");
    let kept = fs::read_to_string(kept).unwrap();
    assert!(kept.contains(&id(DUE)) && kept.contains(text(&other.show(ARK)["#id"])));
    store.run(&["transfer", "reply", &store.file(kept)]).exits(0).says("Units erased: 0");
    store.assert_sound();
}

#[test]
fn a_transfer_tells_what_it_wrote_and_what_a_hold_will_keep() {
    let (store, id) = holding_under_rules(&series());
    store.run(&["hold", &id("Deed"), "--rule", "HOLD"]).exits(0);
    let sip = store.scratch();
    let args =
        ["transfer", "send", &id("Series"), "--to", "C", "--ingest-contract", "IC", "-o", &sip];
    let sent = store.json(&args).remove(0);
    let received = TestStore::new().ingest_path(&sip, &[]).accepted().json;
    for field in ["units", "objects", "bytes"] {
        assert_eq!(sent[field], received[field], "{field}");
    }
    assert_eq!([&sent["path"], &sent["units"], &sent["held"]], [&json!(sip), &json!(4), &json!(1)]);
    assert!(files_under(&store.root.join("tmp/deliveries")).is_empty());
    store
        .run(&args)
        .exits(0)
        .says(&sip)
        .says("4 units, 4 objects, 1.0 MiB")
        .says("that are under a hold: 1")
        .says("already in another transfer: 4");
}
