//! The SEDA standard: one table of its content model, and all that reads the table.
//!
//! [`read_manifest`] validates a manifest and streams its parts. [`content_json`] and
//! [`object_json`] give their fields the shapes of Vitam's JSON. [`convert`] and [`insert`] keep an
//! element valid in the version that [`XmlWriter`] is to write.

mod automaton;
mod convert;
mod date;
mod edit;
mod fault;
mod fragment;
mod json;
mod path;
mod reader;
#[cfg(test)]
mod samples;
mod schema;
mod table;
mod value;
mod writer;
mod xml;

pub use convert::{convert, insert, rank};
pub use date::without_zone;
pub use edit::{Unfit, edit_texts, set_field, unset_field};
pub use fault::{Aborted, Fault, Invalid, Limit, Located, Syntax};
pub use fragment::read_fragment;
pub use json::{EVENT_KEYS, content_json, object_json};
pub use path::{Step, steps};
pub use reader::{Part, faults_of, read_manifest, read_reply, validate};
pub use schema::{content_paths, is_seda_name, names, reference_mut, references, version_for};
pub use table::LEVELS;
pub use value::Simple;
pub use writer::XmlWriter;
pub use xml::{is_allowed as is_xml_character, is_local_name, plain as plain_xml, redact};
