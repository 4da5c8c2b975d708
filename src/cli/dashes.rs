//! Gets the `-word` of a search past clap, which would read it as short options.
//!
//! clap's own `allow_hyphen_values` would also take the options that follow the query as words.

use std::ffi::OsString;

use clap::CommandFactory;

use super::args::Cli;

/// No real argument can hold this character.
const SHIELD: char = '\0';

pub fn shielded(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_dashed = |word: &str| word.starts_with('-') && !word.starts_with("--") && word != "-h";
    if !arguments.iter().filter_map(|it| it.to_str()).any(is_dashed) {
        return arguments;
    }
    let mut cli = Cli::command();
    cli.build();
    let own = cli.find_subcommand("search").into_iter().flat_map(|it| it.get_arguments());
    let with_value = cli.get_arguments().chain(own).filter(|it| it.get_action().takes_values());
    let with_value: Vec<&str> = with_value.filter_map(|option| option.get_long()).collect();
    let mut is_search = false;
    let mut rest = arguments.iter_mut().skip(1);
    while let Some(argument) = rest.next() {
        let word = argument.to_str().unwrap_or_default();
        match word.strip_prefix("--") {
            Some(option) if with_value.contains(&option) => drop(rest.next()),
            Some(_) => {}
            None if !is_search && word != "search" => break,
            None if is_dashed(word) => *argument = format!("{SHIELD}{word}").into(),
            None => is_search = true,
        }
    }
    arguments
}

pub fn unshielded(word: &str) -> &str {
    word.trim_start_matches(SHIELD)
}
