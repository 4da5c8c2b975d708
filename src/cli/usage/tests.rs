use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

use super::*;
use crate::model::settings::Setting;
use crate::snapshot;

/// Each command under its whole name, as `archive replica add`.
fn commands() -> Vec<(String, Command)> {
    let mut all = vec![("archive".to_owned(), grammar(Lang::English))];
    let mut next = 0;
    while let Some((path, command)) = all.get(next).cloned() {
        let below = command.get_subcommands().filter(|it| it.get_name() != "help");
        all.extend(below.map(|it| (format!("{path} {}", it.get_name()), it.clone())));
        next += 1;
    }
    all
}

fn facts_of(argument: &Arg) -> Vec<String> {
    let takes_values = argument.get_action().takes_values();
    let name = match (argument.get_long(), argument.get_index()) {
        (Some(long), _) => format!("--{long}{}", if takes_values { " VALUE" } else { "" }),
        (None, index) => format!("#{}", index.expect("an option has a long name")),
    };
    let mut facts = vec![String::new()];
    facts.extend(argument.get_short().map(|short| format!(": or -{short}")));
    facts.extend(argument.get_all_aliases().iter().flatten().map(|it| format!(": or --{it}")));
    facts.extend(argument.get_env().map(|it| format!(": or ${}", it.display())));
    facts.extend(argument.is_global_set().then(|| ": global".into()));
    if takes_values {
        let repeats = matches!(argument.get_action(), clap::ArgAction::Append);
        facts.extend(repeats.then(|| ": repeats".into()));
        let defaults = argument.get_default_values().iter();
        facts.extend(defaults.map(|it| format!(": default {}", it.display())));
        let choices = argument.get_possible_values();
        facts.extend(choices.iter().map(|it| format!(": takes {}", it.get_name())));
    }
    facts.iter().map(|fact| format!("{name}{fact}")).collect()
}

#[test]
fn the_released_command_line_still_parses() {
    let mut facts = Vec::new();
    for (path, command) in commands() {
        let is_own =
            |it: &&Arg| it.get_id() != "help" && (path == "archive" || !it.is_global_set());
        let own = || command.get_arguments().filter(is_own);
        facts.extend(own().flat_map(facts_of).map(|fact| format!("{path} {fact}")));
        // One line for all that is required, so that one more of them is a break.
        let required = own().filter(|it| it.is_required_set()).map(|it| facts_of(it).remove(0));
        let one_of = command.get_groups().filter(|it| it.is_required_set());
        let required = required.chain(one_of.map(|_| "one of several".into()));
        facts.push(format!("{path}: needs [{}]", Vec::from_iter(required).join(", ")));
    }
    facts.extend(Setting::ALL.map(|(_, key)| format!("archive config: has {key}")));
    snapshot::expect("command-line", facts);
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

fn texts_under(folder: &str) -> Vec<(PathBuf, String)> {
    let paths = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).into_iter();
    paths.filter_map(|path| fs::read_to_string(&path).ok().map(|text| (path, text))).collect()
}

#[test]
fn every_text_of_the_help_has_its_french_and_no_french_is_left_over() {
    let mut texts = BTreeSet::new();
    for (path, command) in commands() {
        let top = command.get_about().into_iter().chain(command.get_after_help());
        let arguments = command.get_arguments().map(|argument| {
            argument.get_help().unwrap_or_else(|| panic!("{path}: {argument} has no help"))
        });
        texts.extend(top.chain(arguments).flat_map(|it| help::sentences(&it.to_string())));
        texts.extend(command.get_arguments().filter_map(Arg::get_help_heading).map(String::from));
    }
    let known = BTreeSet::from_iter(help::pairs().map(|(english, _)| english.to_owned()));
    let missing = Vec::from_iter(texts.difference(&known).cloned()).join("\n");
    assert!(missing.is_empty(), "wording/help.txt lacks:\n{missing}");

    // The rest are what the readers of values say.
    let source = String::from_iter(texts_under("src/cli/args").into_iter().map(|(_, text)| text));
    let source = Regex::new(r"\\\n *").unwrap().replace_all(&source, "");
    let is_ours =
        |text: &&String| source.contains(&**text) || text.starts_with("Print this message");
    let unused = Vec::from_iter(known.difference(&texts).filter(|it| !is_ours(it)));
    assert!(unused.is_empty(), "wording/help.txt need not have {unused:#?}");
}

#[test]
fn messages_and_pages_quote_only_commands_and_options_that_exist() {
    let quoted = Regex::new(r"(?m)(?:`|^ *)(archive(?: +[^\s`;&{]+)+)").unwrap();
    let whole = grammar(Lang::English);
    let mut wrong = Vec::new();
    for (file, text) in ["docs", "src/wording", "src/cli/args"].into_iter().flat_map(texts_under) {
        for found in quoted.captures_iter(&text).filter(|it| !it[0].starts_with('a')) {
            let mut command = &whole;
            let mut words = found[1].split_whitespace().skip(1).take_while(|it| *it != "|");
            while let Some(word) = words.next() {
                let is_a_name = word.chars().all(|it| it.is_ascii_lowercase() || it == '-');
                let word = word.trim_matches(['[', ']', '(', ')', '"', ',', '.']);
                let exists = if let Some(option) = word.strip_prefix("--") {
                    let is_named = |it: &&Arg| {
                        it.get_long_and_visible_aliases().is_some_and(|all| all.contains(&option))
                    };
                    let found = command.get_arguments().find(is_named);
                    found.filter(|it| it.get_action().takes_values()).map(|_| words.next());
                    found.is_some()
                } else if is_a_name && command.has_subcommands() {
                    command.find_subcommand(word).map(|below| command = below).is_some()
                } else {
                    true
                };
                if !exists {
                    wrong.push(format!("{}: {word} in {}", file.display(), &found[1]));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_page_of_commands_has_them_all() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/commands.md");
    let page = fs::read_to_string(page).unwrap();
    let leaves = commands().into_iter().filter(|(_, command)| !command.has_subcommands());
    let names = leaves.map(|(path, _)| path.replacen("archive ", "`", 1));
    let is_listed =
        |name: &String| [' ', '`'].iter().any(|end| page.contains(&format!("{name}{end}")));
    assert_eq!(Vec::from_iter(names.filter(|name| !is_listed(name))), [""; 0]);
}

#[test]
fn the_first_locale_variable_that_is_set_decides() {
    let language = |all: &str, lang: &str| {
        let set = [("LC_ALL", all), ("LANG", lang)];
        locale_language(|name| set.iter().find(|it| it.0 == name).map(|it| it.1.into()))
    };
    assert_eq!(language("", "fr_BE.UTF-8"), Lang::French);
    assert_eq!(language("C", "fr_FR"), Lang::English);
    assert_eq!(language("", "frr_DE"), Lang::English);
}
