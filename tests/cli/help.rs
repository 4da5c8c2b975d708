//! The help, the errors of usage, man pages and completions.

use std::fs;

use crate::support::*;

#[test]
fn the_help_speaks_the_users_language() {
    let store = TestStore::new();
    let help = |args: &[&str]| store.run(args).exits(0).stdout;
    assert!(help(&["search", "--help"]).contains("Find units"));
    for args in [&["search", "--lang=fr", "-h"][..], &["--lang", "fr", "help", "search"]] {
        let french = help(args);
        for text in ["Chercher des unités", "Options communes", "Exemples :", "archive search"] {
            assert!(french.contains(text), "{french}");
        }
        assert!(!french.contains("default") && !french.contains("Usage"), "{french}");
    }
    let by_locale = store.command(&["--help"]).env("LC_ALL", "fr_FR.UTF-8").output().unwrap();
    assert!(String::from_utf8(by_locale.stdout).unwrap().contains("Créer un dépôt"));
}

#[test]
fn wrong_usage_is_told_in_french_too() {
    let cases: [(&[&str], &str); 10] = [
        (&["search", "--limit", "x"], "donnez un nombre entier"),
        (&["search", "--count=3"], "« 3 » ne convient pas pour --count"),
        (&["serach"], "vouliez-vous dire « search »"),
        (&["search", "--limt", "3"], "vouliez-vous dire « --limit »"),
        (&["get", "ID"], "il manque --output"),
        (&["search", "--due-before", "demain"], "écrivez un jour"),
        (&["ingest", "a.zip", "--kind", "plan"], "choisissez parmi sip, filing-plan"),
        (&["seal", "--check", "--request", "a"], "ne va pas avec"),
        (&["list", "rules", "--held"], "ne vaut que pour `list formats`"),
        (&["status", "\u{1b}[2J"], "« \u{fffd}[2J » n'est pas attendu"),
    ];
    for (args, expected) in cases {
        TestStore::new().run(&[&["--lang", "fr"], args].concat()).exits(2).says(expected);
    }
}

#[test]
fn man_pages_and_completions_reach_every_level_and_need_no_store() {
    let store = TestStore::new();
    let folder = store.scratch();
    let written = store.json(&["man-pages", "-o", &folder]).remove(0);
    assert_eq!(written["pages"], fs::read_dir(&folder).unwrap().count());
    let page = fs::read_to_string(format!("{folder}/archive-eliminate-run.1")).unwrap();
    assert!(page.contains("approval") && page.contains("tenant"), "{page}");
    assert!(!fs::exists(format!("{folder}/archive-help.1")).unwrap());
    for shell in ["bash", "zsh", "fish"] {
        assert!(store.run(&["completions", shell]).exits(0).stdout.contains("approval"));
    }
    assert!(!store.root.exists());
}

#[test]
fn what_a_command_lists_is_also_a_kind_of_list() {
    let store = TestStore::new();
    store.run(&["user", "add", "ann", "--role", "reader"]).exits(0);
    store.run(&["replica", "add", "annex", &store.scratch()]).exits(0);
    store.run(&["certificate", "issue", "--context", "CT-000001", "-o", "admin"]).exits(0);
    store.run(&["trust", "add", "admin/authority.pem"]).exits(0);
    let pairs = [
        ("user", "users"),
        ("replica", "replicas"),
        ("certificate", "certificates"),
        ("trust", "trust-anchors"),
        ("config", "settings"),
        ("tenant", "tenants"),
    ];
    for (command, kind) in pairs {
        let listed = store.json(&["list", kind]);
        assert!(!listed.is_empty(), "{kind}");
        assert_eq!(listed, store.json(&[command, "list"]));
    }
}
