//! Griffins for a store: the example, or a script that stands for a faulty one.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Receipt, TestStore};

pub fn griffin(executable: &str) -> Value {
    json!({"Identifier": "G", "Name": "G", "ExecutableName": executable, "ExecutableVersion": "1"})
}

/// `S`, which gives every format to the griffin `G`.
pub fn scenario(actions: &[&str]) -> Value {
    let detail = Vec::from_iter(actions.iter().map(|it| json!({"Type": it})));
    json!({
        "Identifier": "S", "Name": "S", "ActionList": actions,
        "DefaultGriffin": {"GriffinIdentifier": "G", "Timeout": 120, "MaxSize": 5_000_000, "ActionDetail": detail},
    })
}

pub fn example_griffins() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/griffins")
}

impl TestStore {
    /// `S` has the example griffin do these actions.
    pub fn install_example(&self, actions: &[&str]) {
        self.install(&example_griffins(), "text-griffin", actions);
    }

    /// The script starts in the batch's folder, with the name of the first input in `$name`.
    pub fn install_script(&self, script: &str, actions: &[&str]) {
        let folder = PathBuf::from(self.scratch());
        let program = folder.join("my griffin; $(false)/griffin");
        std::fs::create_dir_all(program.parent().unwrap()).unwrap();
        let text = format!("#!/bin/sh\nname=$(ls input-files | head -n 1)\n{script}\n");
        std::fs::write(&program, text).unwrap();
        std::fs::set_permissions(&program, PermissionsExt::from_mode(0o700)).unwrap();
        self.install(&folder, "my griffin; $(false)", actions);
    }

    fn install(&self, folder: &Path, executable: &str, actions: &[&str]) {
        self.import("preservation-scenarios", "[]");
        self.run(&["config", "set", "griffins-folder", folder.to_str().unwrap()]).exits(0);
        self.import("griffins", griffin(executable));
        self.import("preservation-scenarios", scenario(actions));
    }

    /// With the scenario `S`.
    #[track_caller]
    pub fn preserve(&self, args: &[&str]) -> Receipt {
        Receipt::of(&self.run(&[&["preserve", "--json", "--scenario", "S"], args].concat()))
    }
}
