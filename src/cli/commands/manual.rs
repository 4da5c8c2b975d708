//! Man pages and shell completions, made from the grammar.

use std::fs::{self, File};
use std::path::Path;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use serde_json::json;

use super::Done;
use super::answer::tell;
use crate::cli::{Context, usage};
use crate::failure::{AtPath, Result};
use crate::model::Outcome;
use crate::wording::help;

pub fn completions(context: &Context, shell: Shell) -> Done {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut usage::grammar(context.lang), "archive", &mut script);
    Ok(context.out.bytes(&script)?)
}

pub fn man_pages(context: &Context, folder: &Path) -> Done {
    fs::create_dir_all(folder).writing(folder)?;
    let pages = write_pages(usage::grammar(context.lang), folder)?;
    let folder = folder.to_string_lossy();
    let json = json!({"outcome": Outcome::Ok, "path": folder, "pages": pages});
    tell(context, json, help::pages_written(pages, &folder, context.lang))
}

/// The page of a command, and of each below it. Returns their number.
fn write_pages(command: Command, folder: &Path) -> Result<usize> {
    let command = command.mut_subcommands(|it| match it.get_name() {
        "help" => it.hide(true),
        _ => it,
    });
    let below = command.get_subcommands().filter(|it| !it.is_hide_set());
    let below = below.map(|it| write_pages(it.clone(), folder)).sum::<Result<usize>>()?;
    let page = Man::new(command).source(concat!("archive ", env!("CARGO_PKG_VERSION")));
    let path = folder.join(page.get_filename());
    File::create(&path).and_then(|mut file| page.render(&mut file)).writing(&path)?;
    Ok(below + 1)
}
