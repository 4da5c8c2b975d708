//! Checks SEDA manifests without a store, and converts them on request.
//!
//! `check_manifests FILE...` prints a line for each file: its path, then its faults, between tabs.
//! With `--to 2.3` first, each valid `FILE` is also written as `FILE.2.3`.

use std::{env, fs, io};

use archive::internals::seda::{convert_manifest, read_manifest};

fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let (version, paths) = match arguments.as_slice() {
        [flag, version, paths @ ..] if flag == "--to" => (Some(version), paths),
        paths => (None, paths),
    };
    for path in paths {
        let manifest = fs::read(path)?;
        let faults = read_manifest(&manifest);
        let fields =
            faults.iter().map(|fault| format!("\t{}", fault.replace(['\t', '\n', '\r'], " ")));
        println!("{path}{}", fields.collect::<String>());
        if let Some(version) = version
            && let Some(converted) = convert_manifest(&manifest, version)
        {
            fs::write(format!("{path}.{version}"), converted)?;
        }
    }
    Ok(())
}
