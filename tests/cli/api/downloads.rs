//! Objects, DIPs and the access log.

use std::io::Read;

use serde_json::{Value, json};

use crate::support::*;

const DIP: &str = "/access-external/v2/dipexport";

fn master(site: &Site) -> (App, String) {
    let path = format!("{ACCESS}/units/{}/objects", site.store.ids()["Plan"]);
    (site.admin().with("X-Qualifier", "BinaryMaster").with("X-Version", "1"), path)
}

fn text_of(length: usize) -> Vec<u8> {
    noise("plan", length).into_iter().map(|byte| b'a' + byte % 26).collect()
}

#[test]
fn an_object_comes_whole_or_by_range_and_never_damaged() {
    let (site, bytes) = (Site::new(), text_of(3 << 20));
    site.accept(Sip::document("Plan", &bytes));
    let (app, path) = master(&site);
    let whole = app.get(&path).is(200);
    assert!(whole.body == bytes);
    assert_eq!(whole.header("Content-Type"), Some("text/plain"));
    assert_eq!(whole.header("Content-Disposition"), Some("attachment; filename=\"O1.txt\""));
    let ranged =
        app.with("Range", "bytes=1000-1999").with("If-Range", whole.header("ETag").unwrap());
    let part = ranged.get(&path).is(206);
    assert_eq!(
        (part.header("Content-Range"), &*part.body),
        (Some("bytes 1000-1999/3145728"), &bytes[1000..2000])
    );
    ranged.with("If-Range", "\"other\"").get(&path).is(200);
    app.with("Range", "bytes=3145728-").get(&path).fails(416, "3145728");
    app.with("X-Version", "2").get(&path).is(404);
    app.with("X-Version", "").get(&path).fails(412, "X-Version");

    let site = site.restarted(|server| server.kill());
    let mut files = site.store.plain_files().into_keys();
    assert!(files.any(|name| flip_in(&site.store.root.join(name), &bytes[2_000_000..2_000_040])));
    let (app, path) = master(&site);
    app.with("Range", "bytes=0-9").get(&path).fails(500, "X-Request-Id");
    assert!(app.headers(|headers| app.client.connect().send("GET", &path, headers, "")).is_err());
}

#[test]
fn a_contract_picks_the_usages_and_logs_what_leaves() {
    let site = Site::new();
    let objects = [Object::file("O1", "master"), Object::file("O2", "copy").usage("Dissemination")];
    site.accept(Sip::new().group("G", objects).unit(Unit::new("U", "Plan").group("G")));
    let copies = json!({"EveryOriginatingAgency": true, "DataObjectVersion": ["Dissemination"], "AccessLog": "ACTIVE"});
    site.store.define("access-contracts", "COPIES", copies);
    site.store.define("access-contracts", "NONE", json!({"EveryDataObjectVersion": true}));
    let (app, path) = master(&site);
    app.with("X-Access-Contract-Id", "NONE").get(&path).is(404);
    let app = app.with("X-Access-Contract-Id", "COPIES");
    app.get(&path).fails(401, "BinaryMaster");
    let copy = app.with("X-Qualifier", "Dissemination");
    copy.with("Range", "bytes=9-").get(&path).is(416);
    assert_eq!(copy.send("HEAD", &path, "").header("Content-Length"), Some("4"));
    let download = app.with("X-Qualifier", "Dissemination").get(&path).is(200).operation();

    let order = json!({"dslRequest": {"$query": [{"$exists": "Title"}], "$projection": {}}});
    let export = app.json("POST", DIP, order).is(202).operation();
    assert_eq!(app.settled(&export), "COMPLETED OK");
    let dip = site.store.file(app.get(&format!("{ACCESS}/dipexport/{export}/dip")).is(200).body);
    assert_eq!(Exported::read(dip.into()).files.into_values().collect::<Vec<_>>(), [b"copy"]);

    let logged = |period: Value| {
        let zip = app.json("GET", &format!("{ACCESS}/storageaccesslog"), period).is(200).body;
        let (mut zip, mut lines) =
            (zip::ZipArchive::new(std::io::Cursor::new(zip)).unwrap(), String::new());
        (0..zip.len())
            .for_each(|index| drop(zip.by_index(index).unwrap().read_to_string(&mut lines)));
        texts(&lines.lines().map(|it| it.parse().unwrap()).collect::<Vec<Value>>(), "xRequestId")
    };
    assert_eq!(logged(json!({})), [download, export]);
    assert!(logged(json!({"EndDate": "2000-01-01"})).is_empty());
}

#[test]
fn a_dip_that_cannot_be_built_ends_ko_with_nothing_to_fetch() {
    let site = Site::new();
    site.accept(Sip::document("Plan", "north wing"));
    let (app, all) = (site.admin(), json!({"$query": [{"$exists": "Title"}], "$projection": {}}));
    for order in [
        json!({"dslRequest": {"$query": [{"$exists": "Tag"}], "$projection": {}}}),
        json!({"dslRequest": all, "maxSizeThreshold": 3}),
        json!({"dslRequest": all, "sedaVersion": "2.1"}),
    ] {
        let export = app.json("POST", DIP, order).is(202).operation();
        assert_eq!(app.settled(&export), "COMPLETED KO");
        app.get(&format!("{ACCESS}/dipexport/{export}/dip")).fails(404, "no package");
    }
    app.json("POST", DIP, json!({"dslRequest": all, "sedaVersion": "3"})).fails(412, "2.3");
    app.json("POST", DIP, json!({"dslRequest": {"$query": 1}})).is(412);
}
