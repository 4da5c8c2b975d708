//! Holds manifests to a profile, without a store.
//!
//! `check_profile PROFILE FILE...` prints a line for each file: its path, then its violations,
//! between tabs. The profile is XSD if its name ends in `.xsd`, and RELAX NG otherwise.

use std::error::Error;
use std::{env, fs};

use archive::internals::profile::transfer_check;

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = env::args().skip(1);
    let profile = paths.next().ok_or("usage: check_profile PROFILE FILE...")?;
    let check = transfer_check(profile.ends_with(".xsd"), &fs::read(&profile)?)?;
    for path in paths {
        let violations = check(&fs::read(&path)?);
        let fields =
            violations.iter().map(|it| format!("\t{}", it.replace(['\t', '\n', '\r'], " ")));
        println!("{path}{}", fields.collect::<String>());
    }
    Ok(())
}
