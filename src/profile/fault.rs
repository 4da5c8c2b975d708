//! Why a profile cannot be used. Texts that come from it are cut to a length fit to quote.

use super::Language;
use crate::model::on_line::OnLine;
use crate::text::excerpt;

pub type Fault = OnLine<Cause>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    TooLarge {
        most_bytes: u64,
    },
    /// It has too many parts, nests too deeply, or would once its references were written out.
    TooComplex,
    NotXml,
    WrongEncoding,
    DocumentType,
    WrongLanguage {
        expected: Language,
        root: String,
    },
    OutsideReference {
        target: String,
    },
    UnknownType {
        name: String,
    },
    NotJson {
        column: usize,
    },
    DanglingReference {
        target: String,
    },
    CircularReference,
    /// `detail` is the validator's own, in English.
    Invalid {
        detail: String,
    },
    ValidatorFailed,
}

impl Cause {
    pub(super) fn invalid(detail: impl ToString) -> Cause {
        Cause::Invalid { detail: excerpt(&detail.to_string()) }
    }

    pub(super) fn at(self, line: u32) -> Fault {
        Fault::new(line, self)
    }
}
