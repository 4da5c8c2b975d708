//! Reads the arguments, and gives the help and the errors of usage in the user's language.

use std::error::Error as _;
use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command, CommandFactory, Parser};

use super::args::Cli;
use super::dashes;
use super::output::printable;
use crate::wording::Lang;
use crate::wording::help::{self, Misuse, in_french};

const WRONG_USAGE: i32 = 2;

/// Ends the process if the arguments are wrong, or only ask for help.
pub fn parse(arguments: Vec<OsString>) -> (Cli, Lang) {
    let arguments = dashes::shielded(arguments);
    let locale = || locale_language(|name| std::env::var(name).ok());
    match Cli::try_parse_from(&arguments) {
        Ok(cli) => {
            let lang = cli.global.lang.unwrap_or_else(locale);
            match (cli.command.conflict(), lang) {
                (None, _) => (cli, lang),
                (Some(why), Lang::French) => refuse(&Misuse::Other(why)),
                (Some(why), _) => Cli::command().error(ErrorKind::ArgumentConflict, why).exit(),
            }
        }
        Err(error) if asked_language(&arguments).unwrap_or_else(locale) == Lang::French => {
            let error =
                grammar(Lang::French).try_get_matches_from(arguments).err().unwrap_or(error);
            misuse(&error).map_or_else(|| error.exit(), |misuse| refuse(&misuse))
        }
        Err(error) => error.exit(),
    }
}

/// Every command with all its options, which parsing builds only as it needs them.
pub fn grammar(lang: Lang) -> Command {
    let mut whole = Cli::command();
    whole.build();
    match lang {
        Lang::English => whole,
        Lang::French => translated(whole),
    }
}

fn translated(mut command: Command) -> Command {
    if let Some(about) = command.get_about().map(ToString::to_string) {
        command = command.about(in_french(&about));
    }
    if let Some(after) = command.get_after_help().map(ToString::to_string) {
        command = command.after_help(in_french(&after));
    }
    command
        .subcommand_help_heading(help::COMMANDS)
        .help_template(help::TEMPLATE)
        .mut_args(translated_argument)
        .mut_subcommands(translated)
}

/// clap's own notes on values are in English, so they are hidden and written again.
fn translated_argument(argument: Arg) -> Arg {
    let mut text = in_french(&argument.get_help().map(ToString::to_string).unwrap_or_default());
    let hides = argument.get_action().takes_values();
    if hides {
        let default = argument.get_default_values().first().map(|it| it.to_string_lossy());
        let choices = argument.get_possible_values();
        let choices = Vec::from_iter(choices.iter().map(|it| it.get_name()));
        text += &help::notes(default.as_deref(), &choices);
    }
    let heading = argument.get_help_heading().map(help::heading);
    argument.help(text).help_heading(heading).hide_default_value(hides).hide_possible_values(hides)
}

/// `None` for the help, the version, and errors too rare to have French words.
fn misuse(error: &clap::Error) -> Option<Misuse<'_>> {
    use ContextKind::*;
    let all = |kind| match error.get(kind) {
        Some(ContextValue::String(one)) => vec![one.as_str()],
        Some(ContextValue::Strings(all)) => all.iter().map(String::as_str).collect(),
        _ => Vec::new(),
    };
    let one = |kind| all(kind).last().copied();
    Some(match error.kind() {
        ErrorKind::InvalidSubcommand => {
            Misuse::Unknown { word: one(InvalidSubcommand)?, nearest: one(SuggestedSubcommand) }
        }
        ErrorKind::UnknownArgument => {
            Misuse::Unknown { word: one(InvalidArg)?, nearest: one(SuggestedArg) }
        }
        ErrorKind::MissingSubcommand => Misuse::Missing(vec!["<COMMAND>"]),
        ErrorKind::MissingRequiredArgument => Misuse::Missing(all(InvalidArg)),
        ErrorKind::ArgumentConflict => Misuse::Together(one(InvalidArg)?, one(PriorArg)?),
        ErrorKind::InvalidValue | ErrorKind::ValueValidation | ErrorKind::TooManyValues => {
            Misuse::Value {
                option: one(InvalidArg)?,
                value: one(InvalidValue)?,
                choices: all(ValidValue),
                why: error.source().map(|why| match why.is::<std::num::ParseIntError>() {
                    true => help::WHOLE_NUMBER.to_owned(),
                    false => why.to_string(),
                }),
            }
        }
        _ => return None,
    })
}

fn refuse(misuse: &Misuse) -> ! {
    for line in misuse.lines_in_french() {
        eprintln!("{}", printable(&line));
    }
    std::process::exit(WRONG_USAGE)
}

/// For arguments that do not parse.
fn asked_language(arguments: &[OsString]) -> Option<Lang> {
    let words = arguments.iter().filter_map(|it| it.to_str()).flat_map(|it| it.splitn(2, '='));
    match words.skip_while(|word| *word != "--lang").nth(1)? {
        "fr" => Some(Lang::French),
        "en" => Some(Lang::English),
        _ => None,
    }
}

/// The first variable that is set decides, as in POSIX.
fn locale_language(variable: impl Fn(&str) -> Option<String>) -> Lang {
    let mut locales = ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().filter_map(variable);
    let locale = locales.find(|locale| !locale.is_empty()).unwrap_or_default();
    match locale.split(['_', '-', '.', '@']).next() {
        Some("fr") => Lang::French,
        _ => Lang::English,
    }
}

#[cfg(test)]
mod tests;
