//! Seals and proofs, through the command line.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::Path;

use serde_json::Value;

use crate::support::*;

type Members = BTreeMap<String, Vec<u8>>;

fn signing(role: &str, more: &str) -> String {
    format!("<SigningInformation>{}{more}</SigningInformation>", leaf("SigningRole", role))
}

/// `Deed` has a signature below it, and a timestamp elsewhere that names it.
fn store() -> TestStore {
    let unit = |id: &str, title| Unit::new(id, title).group(&format!("G{id}"));
    let deed = unit("D", "Deed").child(unit("S", "Signature").content(&signing("Signature", "")));
    let naming = signing("Timestamp", &leaf("SignedDocumentReferenceId", "D"));
    let sip = Sip::new()
        .unit(deed.child(unit("N", "Neighbour")))
        .unit(unit("T", "Stamp").content(&naming));
    let files = [("D", "the deed"), ("S", "its signature"), ("T", "its stamp"), ("N", "next door")];
    let with_file = |sip: Sip, (id, bytes)| {
        sip.group(&format!("G{id}"), [Object::file(&format!("O{id}"), bytes)])
    };
    TestStore::holding(&files.into_iter().fold(sip, with_file)).0
}

fn proof(store: &TestStore, title: &str, flags: &[&str]) -> Members {
    let path = store.scratch();
    store.run(&[&["proof", &store.ids()[title], "-o", &path], flags].concat()).exits(0);
    let mut zip = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
    let count = zip.len();
    let member = |index| {
        let (mut member, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        member.read_to_end(&mut bytes).unwrap();
        (String::from_utf8(member.name_raw().to_vec()).unwrap(), bytes)
    };
    (0..count).map(member).collect()
}

/// It runs where there is no store.
fn verify(members: &Members, flags: &[&str]) -> Answer {
    let elsewhere = TestStore::new();
    let path = elsewhere.scratch();
    Container::Zip.write(&Vec::from_iter(members.clone()), Path::new(&path));
    elsewhere.run(&[&["verify", &path], flags].concat())
}

fn authority(store: &TestStore) -> String {
    store.root.join("secrets/authority.pem").to_str().unwrap().to_owned()
}

fn holds(members: &Members, words: &str) -> bool {
    members.values().any(|bytes| String::from_utf8_lossy(bytes).contains(words))
}

#[test]
fn seals_follow_each_other_and_none_is_made_for_nothing() {
    let store = store();
    let stranger = Authority::new(&store, "Stranger");
    store.run(&["seal", "--check", "--trust", &stranger.path]).exits(1).says("no seal");
    let first = store.json(&["seal"]).remove(0);
    assert_eq!(store.json(&["seal"])[0]["operation"], Value::Null);
    store
        .run(&[
            "ingest",
            &store.pack(&Sip::document("More", "more"), Container::Zip),
            "--tenant",
            "1",
        ])
        .exits(0);
    let second = store.json(&["seal"]).remove(0);
    assert_eq!([&first["first"], &first["last"], &second["first"], &second["last"]], [1, 2, 3, 4]);
    fs::remove_dir_all(store.root.join("cache")).unwrap();
    assert_eq!(store.json(&["seal", "--check", "--trust", &authority(&store)]), [first, second]);
    store.assert_sound();
    store.run(&["seal", "--check", "--trust", &stranger.path]).exits(1);
}

#[test]
fn a_proof_holds_its_unit_and_its_signatures_and_no_other() {
    let store = store();
    let members = proof(&store, "Deed", &[]);
    for (words, is_there) in [
        ("the deed", true),
        ("its signature", true),
        ("its stamp", true),
        ("next door", false),
        ("Neighbour", false),
    ] {
        assert_eq!(holds(&members, words), is_there, "{words}");
    }
    let shown =
        verify(&members, &["--json", "--trust", &authority(&store)]).exits(0).json().remove(0);
    assert_eq!(texts(shown["proved"].as_array().unwrap(), "title")[0], "Deed");
    assert_eq!(shown["timestamps"][0]["signer"], "CN=archive seals");
    assert!(verify(&members, &[]).exits(0).stdout.contains("--trust"));

    // The same name is not the same authority.
    let other = TestStore::holding(&Sip::document("Other", "other")).0;
    other.run(&["seal"]).exits(0);
    verify(&members, &["--trust", &authority(&other)]).exits(1).says("do not vouch");
}

#[test]
fn a_proof_fails_if_any_member_is_changed_missing_or_added() {
    let store = store();
    let members = proof(&store, "Neighbour", &[]);
    let trusting = ["--trust", &authority(&store)];
    let is_an_aid =
        |name: &str| ["report.txt", "check.sh", ".pem"].iter().any(|it| name.ends_with(it));
    for (name, bytes) in members.iter().filter(|(name, _)| !is_an_aid(name)) {
        let mut changed = members.clone();
        // In the middle of a token lie its certificates, which may be spare.
        let at = if name.ends_with(".tsr") { bytes.len() - 1 } else { bytes.len() / 2 };
        changed.get_mut(name).unwrap()[at] ^= 1;
        verify(&changed, &trusting).exits(1);
        changed.remove(name);
        verify(&changed, &trusting).exits(1);
    }
    let mut more = members.clone();
    more.insert("objects/codicil.txt".to_owned(), b"all to me".into());
    let refusal = verify(&more, &["--json"]).exits(1).says("objects/codicil.txt").json();
    assert_eq!(refusal[0]["flaw"], "STRAY_FILE");

    // A true record of another unit does not make it a signature of this one.
    let mut mixed = proof(&store, "Deed", &[]);
    let [mut index, other]: [Value; 2] =
        [&mixed, &members].map(|it| serde_json::from_slice(&it["proof.json"]).unwrap());
    index["records"].as_array_mut().unwrap().extend(other["records"].as_array().unwrap().clone());
    mixed.extend(members.into_iter().filter(|(name, _)| name.starts_with("records/")));
    mixed.insert("proof.json".to_owned(), index.to_string().into());
    verify(&mixed, &[]).exits(1).says("nothing ties");
}

#[test]
fn a_proof_under_a_contract_withholds_what_it_does() {
    let store = store();
    store.define("access-contracts", "AC", serde_json::json!({"EveryOriginatingAgency": true}));
    let members = proof(&store, "Deed", &["--contract", "AC"]);
    assert!(!holds(&members, "the deed"));
    assert!(verify(&members, &[]).exits(0).stdout.contains("WARNING"));
}

fn merkle_root(leaves: &[blake3::Hash]) -> blake3::Hash {
    if let [leaf] = leaves {
        return *leaf;
    }
    let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
    blake3::hash(&[&[1], &merkle_root(left).as_bytes()[..], merkle_root(right).as_bytes()].concat())
}

/// Follows `storage-format.md`, as a forger would: one record, and every hash after it.
fn rewrite_history(store: &TestStore, old: &str, new: &str) {
    let journal = store.root.join("journal/00000001.jsonl");
    let (mut forged, mut previous) = (String::new(), Value::Null);
    for line in fs::read_to_string(&journal).unwrap().lines() {
        let mut entry = line.parse::<Value>().unwrap()["entry"].take();
        let path = store.root.join(format!(
            "tenants/{}/records/{}.jsonl",
            entry["tenant"],
            text(&entry["operation"])
        ));
        let records = fs::read_to_string(&path).unwrap().replace(old, new);
        fs::write(&path, &records).unwrap();
        let leaves: Vec<_> = records.lines().map(|line| blake3::hash(line.as_bytes())).collect();
        (entry["root"], entry["previous"]) = (merkle_root(&leaves).to_string().into(), previous);
        previous = blake3::hash(entry.to_string().as_bytes()).to_string().into();
        forged += &format!("{{\"hash\":{previous},\"entry\":{entry}}}\n");
    }
    fs::write(journal, forged).unwrap();
    fs::remove_dir_all(store.root.join("cache")).unwrap();
}

#[test]
fn a_seal_exposes_a_history_that_was_rewritten_consistently() {
    let store = store();
    rewrite_history(&store, "Deed", "Lease");
    // The chain alone cannot tell.
    store.assert_sound();

    store.run(&["seal"]).exits(0);
    store.accept(&Sip::document("Later", "later"));
    rewrite_history(&store, "Lease", "Gift");
    assert_eq!(store.titles(&["Title:gift"]), ["Gift"]);
    let checked = store.run(&["seal", "--check", "--json"]).exits(1).json();
    assert!(text(&checked[0]["message"]).ends_with("from its entry 2"), "{checked:?}");
    assert_eq!(checked[0]["flaw"], "JOURNAL_REWRITTEN");
    let audited = store.run(&["audit"]).exits(1).says("does not hold");
    assert_eq!(audited.stdout, "");
    let broken = store.run(&["audit", "--json"]).exits(1).json().remove(0)["broken_seal"].take();
    assert_eq!(
        [&broken["operation"], &broken["flaw"]],
        [&checked[0]["operation"], &checked[0]["flaw"]]
    );
    store.run(&["seal", "--certificates", &store.scratch()]).exits(1).says("does not hold");
    store
        .run(&["proof", &store.ids()["Gift"], "-o", &store.scratch()])
        .exits(1)
        .says("does not hold");
}

#[test]
fn with_an_outside_authority_nothing_is_sealed_without_its_reply() {
    let store = store();
    let set = |value: &str| store.run(&["config", "set", "timestamp-authority", value]);
    set("https://me:secret@tsa.example/").exits(1).says("no password");
    set("files").exits(0);
    store.run(&["proof", &store.ids()["Deed"], "-o", &store.scratch()]).exits(1).says("--request");
    let request = store.scratch();
    assert_eq!(store.json(&["seal", "--request", &request])[0]["entries"], 3);
    store.run(&["seal", "--response", &request]).exits(1).says("not an RFC 3161 reply");

    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    set(&format!("http://{closed}/")).exits(0);
    store.run(&["seal"]).exits(1).says("gave no timestamp");
    assert!(store.json(&["seal", "--check"]).is_empty());
}

#[test]
fn a_folders_proof_leaves_out_the_signatures_of_its_documents() {
    let naming = signing("Signature", &leaf("SignedDocumentReferenceId", "D"));
    let folder = Unit::new("F", "Folder")
        .child(Unit::new("D", "Deed"))
        .child(Unit::new("S", "Flourish").content(&naming));
    let store = TestStore::holding(&Sip::new().unit(folder)).0;
    assert_eq!(
        ["Folder", "Deed"].map(|it| holds(&proof(&store, it, &[]), "Flourish")),
        [false, true]
    );
}

#[test]
fn a_restore_keeps_aside_what_damaged_records_named_and_links_are_no_replica() {
    let (store, replica) = (store(), TestStore::new());
    let location = replica.root.to_str().unwrap();
    store.run(&["replica", "add", "annex", location]).exits(0);
    store.run(&["replica", "sync"]).exits(0);
    let in_tenant = |name: &String| name.starts_with("tenants/0/records");
    assert!(flip_in(
        &replica.root.join(replica.plain_files().into_keys().find(in_tenant).unwrap()),
        b"Neighbour"
    ));
    let restored = TestStore::new();
    assert!(restored.run(&["restore", location]).exits(1).stdout.contains("lost+found"));
    assert!(holds(&files_under(&restored.root.join("lost+found")), "the deed"));

    #[cfg(unix)]
    {
        fs::remove_dir_all(replica.root.join("tenants/0")).unwrap();
        std::os::unix::fs::symlink(store.root.join("tenants/0"), replica.root.join("tenants/0"))
            .unwrap();
        store.run(&["audit", "--replica", "annex"]).exits(1);
    }
}

#[test]
fn a_proof_says_how_many_units_below_it_leaves_out() {
    let store = store();
    let prove = |title: &str, lang| {
        let args = ["proof", &store.ids()[title], "-o", &store.scratch(), "--lang", lang, "--json"];
        store.run(&args).exits(0)
    };
    // Its signature is in the proof, and its neighbour is not.
    let deed = prove("Deed", "en").says("leaves out the units below this one (1)");
    assert!(deed.stderr.contains(&format!("search --under {}", store.ids()["Deed"])));
    assert_eq!(deed.json()[0]["notices"].as_array().unwrap().len(), 1);
    prove("Deed", "fr").says("sous celle-ci (1)");
    assert_eq!(prove("Neighbour", "en").stderr, "");
}

#[test]
fn a_seal_by_a_new_key_is_told_and_the_old_certificates_can_be_had() {
    let store = store();
    let all = store.scratch();
    store.run(&["seal", "--certificates", &all]).exits(1).says("has no seal");
    let old_proof = proof(&store, "Neighbour", &[]);
    all_certificates_verify(&store, &old_proof, &all, 2);
    store.accept(&Sip::document("Same", "same key"));
    assert_eq!(store.run(&["seal"]).exits(0).stderr, "");

    fs::remove_dir_all(store.root.join("secrets")).unwrap();
    store.accept(&Sip::document("Later", "later"));
    store.run(&["seal"]).exits(0).says("is by another key than the one before it");
    let seals = store.json(&["seal", "--check"]);
    assert_eq!(
        Vec::from_iter(seals.iter().map(|it| it["notices"][0].is_string())),
        [false, false, true]
    );
    verify(&old_proof, &["--trust", &authority(&store)]).exits(1).says("seal --certificates");
    all_certificates_verify(&store, &old_proof, &all, 4);

    fs::remove_dir_all(store.root.join("secrets")).unwrap();
    let last = store.accept(&Sip::document("Last", "last"));
    let args = ["proof", last.root(), "-o", &store.scratch(), "--lang", "fr"];
    store.run(&args).exits(0).says("est d'une autre clé");
}

#[track_caller]
fn all_certificates_verify(store: &TestStore, proof: &Members, path: &str, count: usize) {
    assert_eq!(store.json(&["seal", "--certificates", path])[0]["certificates"], count);
    verify(proof, &["--trust", path]).exits(0);
    store.run(&["seal", "--check", "--trust", path]).exits(0);
}
