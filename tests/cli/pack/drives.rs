//! What real drives hold. Each thing is kept, or named in a message.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use super::*;

impl Share {
    fn link(&self, path: &str, target: &str) {
        symlink(target, self.root.join(path)).unwrap();
    }

    fn shortcut(&self, path: &str, target: &str) {
        let mut bytes = b"\x4C\0\0\0\x01\x14\x02\0\0\0\0\0\xC0\0\0\0\0\0\0\x46\x88".to_vec();
        bytes.resize(0x4C, 0);
        let length = [target.chars().count() as u16];
        bytes.extend(length.into_iter().chain(target.encode_utf16()).flat_map(u16::to_le_bytes));
        self.write(path, bytes);
    }
}

#[test]
fn every_name_is_kept() {
    let long = "é".repeat(127);
    let names = ["été", "e\u{301}te\u{301}", "a\nb", "bell\u{7}", " ", "back\\slash", &long];
    let share = Share::with(&names.map(|name| (name, name)));
    share.write(OsStr::from_bytes(b"caf\xE9.txt"), "latin");
    let receipt = share.deposit(&[]);
    let expected =
        ["NAME.WARNING  ", "CONTROL_CHARACTER.WARNING bell\u{7}", "NAME.WARNING café.txt"];
    assert_eq!(problems(&receipt), expected);
    assert!(text(&receipt.json["problems"][2]["message"]).contains("caf\\xe9.txt"));
    let ids = share.store.ids();
    assert_eq!(ids.len(), 9);
    for name in ["été", "e\u{301}te\u{301}", "back\\slash", &long] {
        assert_eq!(share.store.get(&ids[name]), name.as_bytes());
    }
    assert_eq!(share.store.get(&ids["café.txt"]), b"latin");
    assert_eq!(share.store.get(&ids["bell\u{FFFD}"]), b"bell\x07");
}

#[test]
fn links_give_a_second_parent_or_a_shared_group_or_are_named() {
    let share = Share::with(&[
        ("a/plan.txt", "plan"),
        ("a/##g##/__BinaryMaster_1__map.txt", "map"),
        ("b/", ""),
        ("c/not a shortcut.lnk", "text"),
    ]);
    share.link("b/to plan", "../a/plan.txt");
    share.link("b/to group", "../a/##g##");
    share.link("a/beside", "plan.txt");
    share.link("broken", "nothing");
    share.link("outside", "..");
    share.shortcut("c/b.lnk", "..\\B");
    share.shortcut("c/far.lnk", "..\\..\\elsewhere");
    assert!(Command::new("mkfifo").arg(share.root.join("pipe")).status().unwrap().success());

    let receipt = share.deposit(&[]);
    let expected = [
        "broken_link broken",
        "idle_link a/beside",
        "link_outside c/far.lnk",
        "link_outside outside",
        "special pipe",
    ];
    assert_eq!(left_out(&receipt), expected);
    assert_eq!(receipt.codes(), ["PACK.LEFT_OUT.WARNING"; 5]);
    let below = ["a > plan.txt", "b > plan.txt", "c > b", "c > not a shortcut.lnk"];
    assert_eq!(share.outline()[4..], below);
    assert_eq!(share.store.get(&share.store.ids()["b"]), b"map");
    share.run("deposit", &["--metadata", "Mairie/pipe"]).exits(1).says("no ordinary file");
}

#[test]
fn a_link_says_whether_it_leads_outside_or_nowhere() {
    let share = Share::with(&[("a.txt", "a")]);
    share.link("out", "..");
    share.shortcut("gone.lnk", ".\\gone");
    let answer = share.run("deposit", &[]).exits(0);
    answer.says("(a link that leads outside the folder): out").says("(a broken link): gone.lnk");
}

#[test]
fn an_output_pipe_needs_a_reader() {
    let share = Share::with(&[("a.txt", "a record")]);
    let pipe = share.store.scratch();
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    share.run("pack", &["-o", &pipe]).exits(1).says("is not the name of a file");
    share.deposit(&[]).accepted();
    let get = ["get", &share.store.ids()["a.txt"], "-o", &pipe];
    share.store.run(&get).exits(1).says("a pipe that nothing reads");

    // Opened for writing too, it does not wait for a writer.
    let mut reader = fs::File::options().read(true).write(true).open(&pipe).unwrap();
    share.store.run(&get).exits(0);
    let mut bytes = [0; 8];
    std::io::Read::read_exact(&mut reader, &mut bytes).unwrap();
    assert_eq!(&bytes, b"a record");
}

#[test]
fn a_backslash_in_a_name_cuts_nothing_from_an_export() {
    let share = Share::with(&[("2019\\2020.txt", "a"), (" lead.txt", "b")]);
    let (receipt, folder) = (share.deposit(&[]).accepted(), share.store.scratch());
    share.store.run(&["export", receipt.root(), "--as", "folder", "-o", &folder]).exits(0);
    let names = Vec::from_iter(files_under(Path::new(&folder)).into_keys());
    assert_eq!(names, ["Mairie/2019_2020.txt", "Mairie/lead.txt"]);
}

#[test]
fn each_loop_is_an_error() {
    let share = Share::with(&[("a/", ""), ("b/c/", ""), ("d/", "")]);
    share.link("a/down", "../b/c");
    share.link("b/c/up", "..");
    share.link("d/top", "..");
    share.link("self", "self");
    share.shortcut("self.lnk", ".\\self.lnk");
    let expected = ["LOOP.KO self", "LOOP.KO self.lnk", "LOOP.KO d/top", "LOOP.KO b/c/up"];
    assert_eq!(problems(&share.pack(&[]).0), expected);
}

#[test]
fn a_path_too_long_or_too_deep_is_named() {
    let share = Share::with(&[(&("d/".repeat(198) + "last.txt"), "kept")]);
    assert_eq!(share.deposit(&[]).accepted().json["units"], 200);
    share.write("d/".repeat(199) + "last.txt", "too deep");
    let problem = share.deposit(&[]).refused("PACK.LIMIT_EXCEEDED.KO");
    assert_eq!(text(&problem["file"]), ["d"; 199].join("/"));

    // No single call could make a path of this length.
    let half = format!("{}/", "n".repeat(250)).repeat(10);
    let share = Share::with(&[(&half, ""), (&format!("lower/{half}a.txt"), "a")]);
    fs::rename(share.root.join("lower"), share.root.join(&half).join("lower")).unwrap();
    let problem = share.deposit(&[]).refused("PACK.UNREADABLE.KO");
    assert!(text(&problem["message"]).contains("longer than the system can open"), "{problem}");
}

#[test]
fn all_that_is_unreadable_is_named() {
    const NOBODY: u32 = 65534;
    let share = Share::with(&[("closed/a.txt", "a"), ("open.txt", "b"), ("secret.txt", "c")]);
    let chmod =
        |path: &Path, mode| fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
    let above = share.root.parent().unwrap();
    chmod(above, 0o755);
    ["closed", "secret.txt"].iter().for_each(|name| chmod(&share.root.join(name), 0));
    let args = ["pack", "Mairie", "--agency", "TOWN", "--dry-run", "--json"];
    let mut command = share.store.command(&args);
    // Root reads everything, so the program runs as a plain user, from where that user can reach.
    if fs::metadata(above).unwrap().uid() == 0 {
        let (built, copy) = (env!("CARGO_BIN_EXE_archive"), above.join("archive"));
        fs::hard_link(built, &copy).or_else(|_| fs::copy(built, &copy).map(drop)).unwrap();
        command = Command::new(copy);
        command.args(args).current_dir(above).env_clear().uid(NOBODY).gid(NOBODY);
    }
    let receipt = Receipt::of(&command.output().unwrap().into());
    chmod(&share.root.join("closed"), 0o755);
    assert_eq!(problems(&receipt), ["UNREADABLE.KO closed", "UNREADABLE.KO secret.txt"]);
    assert_eq!((receipt.status, &receipt.json["contents"]["files"]), (Some(1), &1.into()));
}

/// The antivirus runs once the folder is listed, and before it is read.
#[test]
fn a_file_that_changes_after_it_was_listed_refuses_the_deposit() {
    let share = Share::with(&["gone", "grown", "pipe", "rewritten", "same"].map(|it| (it, "old")));
    let meddle = "sh -c 'cd \"$0\"; rm gone pipe; mkfifo pipe; echo >>grown; \
        printf new >rewritten; touch -t 200001010000 rewritten'";
    share.store.run(&["init"]).exits(0);
    share.store.run(&["config", "set", "antivirus-command", meddle]).exits(0);
    let expected = ["gone", "grown", "pipe", "rewritten"].map(|it| format!("CHANGED.KO {it}"));
    assert_eq!(problems(&share.deposit(&[])), expected);
    assert_eq!(share.store.count(), 0);
    share.store.assert_sound();
}
