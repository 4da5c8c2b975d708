//! What people read, and how the program behaves in a shell.

use crate::support::*;

#[test]
fn the_language_follows_the_flag_then_the_locale() {
    let store = TestStore::new();
    let package = store.pack(&Sip::document("Plan", "north"), Container::Zip);
    let (english, french) = ("accepted (1 unit, 1 object, 5 B)", "accepté (1 unité, 1 objet, 5 o)");
    store.run(&["ingest", &package]).exits(0).says(english);
    store.run(&["--lang", "fr", "ingest", &package]).says(french);
    let in_france = |args: &[&str]| {
        Answer::from(store.command(args).env("LC_ALL", "fr_FR.UTF-8").output().unwrap())
    };
    in_france(&["ingest", &package]).says(french);
    in_france(&["ingest", &package, "--lang", "en"]).says(english);
}

#[test]
fn a_refusal_gives_the_place_the_fix_and_the_code_in_either_language() {
    let (store, sip) =
        (TestStore::new(), Sip::document("Plan", "north").with_file("Content/O1.txt", "south"));
    let package = store.pack(&sip, Container::Zip);
    for (lang, line, fix) in [("en", "line", "fix:"), ("fr", "ligne", "solution :")] {
        let answer = store.run(&["ingest", &package, "--lang", lang]).exits(1);
        let answer = answer.says(&format!("{line} {}", sip.line_of("O1"))).says("Content/O1.txt");
        answer.says(fix).says("[CHECK_DIGEST.KO]");
    }
}

#[test]
fn control_characters_in_a_title_reach_json_but_not_the_screen() {
    let title = "Plan\u{9b}31m\rof\nthe\u{7f}town";
    let (store, receipt) = TestStore::holding(&Sip::document(title, "north"));
    assert_eq!(store.show(receipt.root())["Title"], title);
    for command in [&["search"][..], &["show", receipt.root()]] {
        let shown = store.run(command).exits(0).says("town").stdout;
        assert!(!shown.contains(|it: char| it.is_control() && it != '\n'), "{shown:?}");
        assert!(!shown.contains("\nthe"), "{shown:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let (store, receipt) = TestStore::holding(&Sip::document("Plan", "north"));
    for args in [
        &["search"][..],
        &["log", receipt.operation(), "--json"],
        &["get", receipt.root(), "-o", "-"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let answer = Answer::from(store.command(args).stdout(writer).output().unwrap());
        assert_eq!(answer.exits(0).stderr, "", "{args:?}");
    }
}

#[test]
fn wrong_usage_exits_2_and_creates_nothing() {
    let store = TestStore::new();
    let wrong: [&[&str]; 4] =
        [&[], &["ingest"], &["ingest", "a", "b", "--reply", "r"], &["export", "-o", "x"]];
    for args in wrong {
        store.run(args).exits(2);
    }
    assert!(!store.root.exists());
}

#[test]
fn variables_choose_the_store_and_the_tenant() {
    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    let elsewhere = TestStore::new();
    for (tenant, count) in [("0", "1\n"), ("1", "0\n")] {
        let mut command = elsewhere.command(&["search", "--count"]);
        command.env("ARCHIVE_STORE", &store.root).env("ARCHIVE_TENANT", tenant);
        assert_eq!(Answer::from(command.output().unwrap()).stdout, count);
    }
}
