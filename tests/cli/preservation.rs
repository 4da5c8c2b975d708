//! `archive preserve`, with the example griffin and with scripts that misbehave.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::support::*;

const EVERY_ACTION: [&str; 5] = ["GENERATE", "IDENTIFY", "ANALYSE", "EXTRACT", "EXTRACT_AU"];
const ALL: [&str; 2] = ["--query", "Title:file"];

/// One unit for each content, titled `File 0` and so on.
fn store_of(contents: &[&[u8]]) -> (TestStore, Vec<String>) {
    let mut sip = Sip::new();
    for (index, bytes) in contents.iter().enumerate() {
        let group = format!("G{index}");
        sip = sip.group(&group, [Object::file(&format!("O{index}"), bytes)]);
        sip = sip.unit(Unit::new(&format!("U{index}"), &format!("File {index}")).group(&group));
    }
    let (store, _) = TestStore::holding(&sip);
    let ids = store.ids();
    (store, (0..contents.len()).map(|index| ids[&format!("File {index}")].clone()).collect())
}

fn objects(store: &TestStore, unit: &str) -> Vec<Value> {
    let qualifiers = store.show(unit)["ObjectGroup"]["#qualifiers"].as_array().unwrap().clone();
    qualifiers.iter().flat_map(|it| it["versions"].as_array().unwrap().clone()).collect()
}

fn usages(store: &TestStore, unit: &str) -> Vec<String> {
    texts(&objects(store, unit), "DataObjectVersion")
}

/// A script that gives this one output for its one input.
fn answering(output: Value) -> String {
    format!("printf '{{\"Outputs\": {{\"%s\": [%s]}}}}' \"$name\" '{output}' > result.json")
}

#[track_caller]
fn message(receipt: &Receipt, status: i32) -> String {
    assert_eq!(receipt.status, Some(status), "{}", receipt.json);
    text(&receipt.json["problems"][0]["message"]).to_owned()
}

#[test]
fn the_example_converts_measures_and_reads_a_file_and_all_of_it_is_kept() {
    let (store, ids) = store_of(&[b"Caf\xe9 du\r\nbeffroi\x0c\r\n"]);
    let (unit, report) = (&ids[0], store.scratch());
    store.install_example(&EVERY_ACTION);
    let before = store.plain_files();
    assert_eq!(store.preserve(&[unit, "--dry-run"]).accepted().json["objects"], 1);
    assert_eq!(store.plain_files(), before);

    let done = store.preserve(&[unit, "--target", "BinaryMaster", "--report", &report]).accepted();
    assert_eq!(done.json["analyses"], json!({"WELL_FORMED": 1}));
    let converted = "Café du\nbeffroi\x0c\n".as_bytes();
    for _ in ["as committed", "as rebuilt"] {
        let [source, made] = <[Value; 2]>::try_from(objects(&store, unit)).unwrap();
        assert_eq!(source["OtherMetadata"]["Encoding"], json!(["cp1252"]));
        assert_eq!(made["DataObjectVersion"], "BinaryMaster_2");
        assert_eq!(made["#opi"], done.operation());
        assert_eq!(made["FormatIdentification"]["FormatId"], "x-fmt/111");
        assert_eq!(store.get(unit), converted);
        assert_eq!(store.titles(&["TextContent:beffroi"]), ["File 0"]);
        let entry = store.json(&["list", "accessions"]).remove(1);
        assert_eq!(
            (text(&entry["OpType"]), text(&entry["OriginatingAgency"])),
            ("PRESERVATION", "TOWN")
        );
        assert_eq!(entry["ObjectSize"]["ingested"], converted.len());
        store.run(&["rebuild"]).exits(0);
    }
    let report = std::fs::read_to_string(report).unwrap();
    let lines = report.lines().skip(3).map(|it| serde_json::from_str::<Value>(it).unwrap());
    assert_eq!(texts(&Vec::from_iter(lines), "action"), EVERY_ACTION);
    let history = store.run(&["log", "--unit", unit]).exits(0).stdout;
    assert!(history.contains("Writing of extracted metadata"), "{history}");

    let again = store.scratch();
    store.run(&["export", unit, "--as", "sip", "-o", &again]).exits(0);
    TestStore::new().ingest_path(&again, &[]).accepted();
    store.assert_sound();
}

#[test]
fn the_example_files_import_and_run_as_the_manual_says() {
    let (store, ids) = store_of(&[b"north wing"]);
    let folder = example_griffins();
    store.run(&["config", "set", "griffins-folder", folder.to_str().unwrap()]).exits(0);
    for (kind, file) in
        [("griffins", "griffins.json"), ("preservation-scenarios", "scenarios.json")]
    {
        store.run(&["import", kind, folder.join(file).to_str().unwrap()]).exits(0);
    }
    store.run(&["preserve", &ids[0], "--scenario", "READ-TEXT"]).exits(0);
    assert_eq!(usages(&store, &ids[0]), ["BinaryMaster_1", "Dissemination_1"]);
}

#[test]
fn a_group_whose_metadata_alone_changed_is_proved_and_changes_only_once() {
    let (store, ids) = store_of(&[b"north wing"]);
    let format = json!({"FormatId": "x-fmt/18", "MimeType": "text/csv"});
    let output = json!({"Action": "IDENTIFY", "Status": "OK", "FormatIdentification": format});
    store.install_script(&answering(output), &["IDENTIFY"]);
    let done = store.preserve(&ALL).accepted();
    assert_eq!(objects(&store, &ids[0])[0]["FormatIdentification"], format);
    assert_eq!(store.show(&ids[0])["ObjectGroup"]["#operations"][1], done.operation());
    assert_eq!(store.preserve(&ALL).accepted().json["groups"], 0);
    assert_eq!(store.json(&["list", "accessions"]).len(), 1);
    let proof = store.scratch();
    store.run(&["proof", &ids[0], "-o", &proof]).exits(0);
    store.run(&["verify", &proof]).exits(0);
}

#[test]
fn one_failed_object_keeps_all_out_unless_told_to_go_on() {
    let contents = Vec::from_iter((0..12).map(|index| format!("page {index}")));
    let mut contents = Vec::from_iter(contents.iter().map(|it| it.as_bytes()));
    contents.push(b"\0\x01\x02");
    let (store, ids) = store_of(&contents);
    store.install_example(&["GENERATE"]);
    let refused = store.preserve(&ALL);
    assert!(message(&refused, 1).ends_with("the file is not text"));
    assert_eq!(usages(&store, &ids[0]), ["BinaryMaster_1"]);
    assert_eq!(store.json(&["list", "accessions"]).len(), 1);
    assert_eq!(store.preserve(&[&ids[12], "--keep-going"]).status, Some(1));

    let done = store.preserve(&["--query", "Title:file", "--keep-going"]).warned("GENERATE.KO");
    assert_eq!((&done.json["generated"], &done.json["failed"]), (&json!(12), &json!(1)));
    assert_eq!(usages(&store, &ids[11]), ["BinaryMaster_1", "Dissemination_1"]);
    store.assert_sound();
}

#[test]
fn a_long_text_is_cut_and_a_large_file_left_out_each_with_a_warning() {
    let (long, large) = ("word ".repeat(70_000), "x".repeat(5_000_001));
    let (store, ids) = store_of(&[long.as_bytes(), large.as_bytes()]);
    store.install_example(&["EXTRACT_AU"]);
    store.preserve(&[&ids[0]]).warned("EXTRACT_AU.WARNING");
    let pieces = store.show(&ids[0])["TextContent"].as_array().unwrap().clone();
    assert!(pieces.len() == 10 && pieces.iter().all(|it| text(it).len() < 32_766));
    assert!(message(&store.preserve(&[&ids[1]]), 0).contains("MaxSize"));
    store.preserve(&[&ids[0], "--source", "Thumbnail"]).warned("OBJECTS_LIST_EMPTY.WARNING");
}

#[test]
fn a_faulty_griffin_is_named_and_changes_nothing() {
    let (store, ids) = store_of(&[b"north wing"]);
    let named =
        |name: &str| answering(json!({"Action": "GENERATE", "Status": "OK", "OutputName": name}));
    let setting = |fields| {
        answering(json!({"Action": "EXTRACT_AU", "Status": "OK", "ExtractedMetadataAU": fields}))
    };
    let linking =
        format!("mkdir output-files; ln -s ../parameters.json output-files/a; {}", named("a"));
    let unit = store.show(&ids[0]);
    for (script, action, status, words) in [
        ("seq 100000; echo out of ink >&2".to_owned(), "ANALYSE", 3, "out of ink"),
        ("mkfifo result.json".to_owned(), "ANALYSE", 3, "no readable result.json"),
        ("echo '{\"Outputs\": {}}' > result.json".to_owned(), "ANALYSE", 3, "has no entry"),
        (
            format!("mkdir output-files; {}", named("../parameters.json")),
            "GENERATE",
            1,
            "plain file",
        ),
        (linking, "GENERATE", 1, "plain file"),
        (named("a"), "ANALYSE", 1, "does not ask for"),
        (answering(json!({"Action": "ANALYSE", "Status": "OK"})), "ANALYSE", 1, "AnalyseResult"),
        (setting(json!({"#management": {}})), "EXTRACT_AU", 1, "#management"),
        (setting(json!({"StartDate": "soon"})), "EXTRACT_AU", 1, "soon"),
    ] {
        store.install_script(&script, &[action]);
        let said = message(&store.preserve(&ALL), status);
        assert!(said.contains(words), "{script}: {said}");
        assert_eq!(store.show(&ids[0]), unit, "{script}");
    }
    let holds_its_words = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).contains("out of ink");
    assert!(!store.plain_files().values().any(holds_its_words));
    store.assert_sound();
}

#[test]
fn a_griffin_runs_only_from_the_configured_folder() {
    let (store, _) = store_of(&[b"north wing"]);
    store.install_example(&["ANALYSE"]);
    let absolute = example_griffins().join("text-griffin");
    for (name, words) in [
        ("../griffins/text-griffin", "not a plain name"),
        (absolute.to_str().unwrap(), "not a plain name"),
        ("..", "not a plain name"),
        ("other", "not installed"),
    ] {
        store.try_import("griffins", griffin(name), &[]).warned("STP_IMPORT_GRIFFIN.WARNING");
        assert!(message(&store.preserve(&ALL), 3).contains(words), "{name}");
    }
    store.run(&["config", "unset", "griffins-folder"]).exits(0);
    assert!(message(&store.preserve(&ALL), 3).contains("no folder"));
}

#[test]
fn a_griffin_that_hangs_is_stopped_with_what_it_started() {
    let (store, _) = store_of(&[b"north wing"]);
    let trace = store.scratch();
    store.install_script(&format!("(sleep 3; touch '{trace}') & wait"), &["ANALYSE"]);
    let mut hasty = scenario(&["ANALYSE"]);
    hasty["DefaultGriffin"]["Timeout"] = 1.into();
    store.import("preservation-scenarios", hasty);
    assert!(message(&store.preserve(&ALL), 3).contains("stopped after 1 s"));
    std::thread::sleep(Duration::from_secs(3));
    assert!(!std::path::Path::new(&trace).exists());
}

#[test]
fn an_update_made_while_a_griffin_runs_does_not_wait_and_is_kept() {
    let (store, ids) = store_of(&[b"north wing"]);
    let (started, go) = (store.scratch(), store.scratch());
    let output =
        json!({"Action": "EXTRACT_AU", "Status": "OK", "ExtractedMetadataAU": {"Tag": "read"}});
    let script = format!(
        "touch '{started}'; until [ -e '{go}' ]; do sleep 0.05; done; {}",
        answering(output)
    );
    store.install_script(&script, &["EXTRACT_AU"]);
    let (running, since) = (store.start(&["preserve", &ids[0], "--scenario", "S"]), Instant::now());
    while !std::path::Path::new(&started).exists() {
        assert!(since.elapsed() < Duration::from_secs(60), "the griffin does not start");
        std::thread::sleep(Duration::from_millis(10));
    }
    store.run(&["update", &ids[0], "--set", "Title=Plan"]).exits(0);
    std::fs::write(go, "").unwrap();
    running.finish().exits(0);
    assert_eq!(store.titles(&["Tag:read"]), ["Plan"]);
}

#[test]
fn a_scenario_must_name_what_exists_and_keeps_its_griffin() {
    let store = TestStore::new();
    store.import("griffins", griffin("g"));
    let good = || scenario(&["ANALYSE"]);
    let by_format = |formats: Value| {
        let mut treatment = good()["DefaultGriffin"].take();
        treatment["FormatList"] = formats;
        json!([treatment])
    };
    let mut unknown_griffin = good()["DefaultGriffin"].take();
    unknown_griffin["GriffinIdentifier"] = "H".into();
    for (field, value, code) in [
        ("DefaultGriffin", Value::Null, "SCENARIO.KO"),
        ("DefaultGriffin", unknown_griffin, "UNKNOWN_VALUE.KO"),
        ("ActionList", json!([]), "EMPTY_REQUIRED_FIELD.KO"),
        ("ActionList", json!(["BURN"]), "NOT_IN_ENUM.KO"),
        ("GriffinByFormat", by_format(json!([])), "EMPTY_REQUIRED_FIELD.KO"),
        ("GriffinByFormat", by_format(json!(["fmt/0"])), "FORMAT_NOT_FOUND.KO"),
    ] {
        let mut faulty = good();
        faulty[field] = value;
        store.try_import("preservation-scenarios", faulty, &[]).refused(code);
    }
    store.import("preservation-scenarios", good());
    store.try_import("griffins", "[]", &[]).refused("STP_IMPORT_GRIFFIN.KO");
    store.import("preservation-scenarios", "[]");
    store.import("griffins", "[]");
    assert!(store.json(&["list", "griffins"]).is_empty());
}

#[test]
fn an_elimination_takes_what_a_preservation_made_out_of_its_accession() {
    let store = TestStore::new();
    store.import("rules", RULES);
    let due = Unit::new("U", "File").management(&destroyed_after("APP-5", "2001-01-01"));
    store.accept(&Sip::new().group("G", [Object::file("O", "qzxwvk bytes")]).unit(due.group("G")));
    store.install_example(&["GENERATE", "EXTRACT", "EXTRACT_AU"]);
    store.preserve(&ALL).accepted();
    let plan = store.json(&["eliminate", "plan", &store.ids()["File"]]).remove(0);
    store.run(&["eliminate", "run", text(&plan["plan"]), "--approval", "visa"]).exits(0);

    let register = store.json(&["list", "accessions"]);
    assert_eq!(texts(&register, "OpType"), ["INGEST", "PRESERVATION"]);
    assert_eq!(texts(&register, "Status"), ["UNSTORED"; 2]);
    for (name, bytes) in files_under(&store.root) {
        assert!(!bytes.windows(6).any(|it| it == b"qzxwvk"), "{name}");
    }
}

#[test]
fn a_contract_must_give_the_usage_that_is_made() {
    let (store, ids) = store_of(&[b"plain text\n"]);
    store.install_example(&["GENERATE"]);
    store.preserve(&[&ids[0]]).accepted();
    let rights = json!({"EveryOriginatingAgency": true, "WritingPermission": true, "DataObjectVersion": ["Dissemination"]});
    store.define("access-contracts", "C", rights);
    let args =
        ["preserve", &ids[0], "--scenario", "S", "--contract", "C", "--source", "Dissemination"];
    store
        .run(&[&args[..], &["--target", "BinaryMaster"]].concat())
        .exits(1)
        .says("does not give the usage BinaryMaster");
    store.run(&args).exits(0);
    assert_eq!(usages(&store, &ids[0]), ["BinaryMaster_1", "Dissemination_1", "Dissemination_2"]);
}
