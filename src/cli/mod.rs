//! The command line: parses, calls one operation, prints, and picks the exit status.

mod args;
mod commands;
mod dashes;
mod output;
mod table;
mod terminal;
mod usage;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};

use args::Cli;
use output::Output;
use terminal::Terminal;

use crate::access::{Scope, View};
use crate::failure::Failure;
use crate::model::{Outcome, Tenant};
use crate::refusal::Stop;
use crate::store::Store;
use crate::watch::Watch;
use crate::wording::{self, Lang, Worded, report};

/// What every command is given.
struct Context {
    root: PathBuf,
    scope: Scope,
    json: bool,
    lang: Lang,
    terminal: Arc<Terminal>,
    out: Output,
}

impl Context {
    fn watch(&self) -> Watch {
        Watch::new(self.terminal.clone())
    }

    fn open(&self) -> Result<Store, Stop> {
        Store::open(&self.root, self.watch())
    }

    fn read<T>(&self, work: impl FnMut(&View) -> Result<T, Stop>) -> Result<T, Stop> {
        self.scope.read(&self.open()?, work)
    }

    /// For a dry run where there is no store yet.
    fn in_a_new_store<T>(&self, work: impl FnOnce(&Store) -> Result<T, Stop>) -> Result<T, Stop> {
        Store::with_a_new_one(self.watch(), work)
    }

    fn complain(&self, reason: &impl Worded) {
        let words = reason.words(self.lang);
        self.terminal.say(&words.cause, Some(&wording::fix_line(&words.fix, self.lang)));
    }
}

pub fn main() -> ExitCode {
    let (Cli { command, global }, lang) = usage::parse(std::env::args_os().collect());
    let terminal = Arc::new(Terminal::new(lang));
    let context = Context {
        root: global.store,
        scope: match command.contract() {
            Some(contract) => Scope::under_contract(Tenant(global.tenant), contract),
            None => Scope::owner(Tenant(global.tenant)),
        },
        json: global.json,
        lang,
        out: Output::new(terminal.clone()),
        terminal,
    };

    // A damaged cache can panic its library and be rebuilt unseen, so a panic speaks only if it
    // comes all the way here.
    static LAST_PANIC: Mutex<String> = Mutex::new(String::new());
    std::panic::set_hook(Box::new(|panic| {
        if let Ok(mut last) = LAST_PANIC.lock() {
            *last = panic.to_string();
        }
    }));
    let run = || {
        let outcome = commands::run(command, &context);
        let flushed = context.out.flush();
        outcome.and_then(|outcome| Ok(flushed.map(|()| outcome)?))
    };
    let ended = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
    context.terminal.clear();
    ExitCode::from(match ended {
        Ok(Ok(outcome)) => status_of(outcome),
        Ok(Err(stop)) => {
            context.complain(&stop);
            match stop {
                Stop::Refused(_) => status_of(Outcome::Ko),
                Stop::Failed(Failure::Interrupted) => terminal::INTERRUPTED,
                Stop::Failed(_) => status_of(Outcome::Fatal),
            }
        }
        Err(_) => {
            let detail = LAST_PANIC.lock().map(|last| last.clone()).unwrap_or_default();
            context.terminal.say(&report::bug(&detail, lang), None);
            status_of(Outcome::Fatal)
        }
    })
}

fn status_of(outcome: Outcome) -> u8 {
    match outcome {
        Outcome::Ok | Outcome::Warning => 0,
        Outcome::Ko => 1,
        Outcome::Fatal => 3,
    }
}
