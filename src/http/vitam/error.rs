//! Why a request gets no for an answer, with its status and Vitam's envelope.

use axum::http::StatusCode;
use serde_json::{Value, json};

use super::answer::Answer;
use crate::failure::Failure;
use crate::habilitation::Denial;
use crate::lifecycle;
use crate::model::operation::LoggedProblem;
use crate::query::dsl;
use crate::refusal::{Refusal, Stop};
use crate::wording::{self, Lang, Worded};

/// What is wrong with a request itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    NoRoute,
    Verb {
        allowed: Vec<&'static str>,
    },
    Accept {
        given: &'static str,
    },
    ContentType {
        sent: String,
        wanted: &'static str,
    },
    NoTenant {
        number: i64,
    },
    NoHeader {
        name: &'static str,
    },
    RepeatedHeader {
        name: &'static str,
    },
    /// In a header or a parameter.
    Character {
        name: &'static str,
        character: char,
    },
    NotANumber {
        name: &'static str,
        value: String,
    },
    NotADate {
        name: &'static str,
        value: String,
    },
    NotAmong {
        name: &'static str,
        value: String,
        choices: Vec<&'static str>,
    },
    NoBody,
    CutBody {
        is_slow: bool,
    },
    TooLarge {
        most: u64,
    },
    TooManyItems {
        most: usize,
    },
    NotJson {
        line: usize,
        column: usize,
    },
    Markup {
        field: String,
    },
    Shape {
        field: String,
        reason: String,
    },
    NoField {
        field: &'static str,
    },
    NotFound {
        name: String,
    },
    NoDelivery,
    Range {
        size: u64,
    },
    NoUploadFolder,
    NotInUploadFolder {
        path: String,
    },
    OntologyTenant,
    HasEnded,
    NoEvidenceAudit {
        name: String,
    },
    NotOutside {
        name: String,
    },
    NoColdStorage,
    /// The cause is in the server's log, since it may name its files.
    Technical,
    Stopping,
}

pub struct Error {
    status: u16,
    cause: Box<Cause>,
}

enum Cause {
    Fault(Fault),
    Denial(Denial),
    Stop(Stop),
    /// Those of an operation that was refused.
    Logged(Vec<LoggedProblem>),
}

impl Fault {
    fn status(&self) -> u16 {
        use Fault::*;
        match self {
            NoTenant { .. } => 401,
            NoRoute | NotFound { .. } | NoDelivery => 404,
            Verb { .. } => 405,
            Accept { .. } | NoColdStorage => 406,
            CutBody { is_slow: true } => 408,
            HasEnded => 409,
            NoHeader { .. } | RepeatedHeader { .. } | Character { .. } => 412,
            NotANumber { .. } | NotAmong { .. } => 412,
            TooLarge { .. } | TooManyItems { .. } => 413,
            ContentType { .. } => 415,
            Range { .. } => 416,
            Technical => 500,
            Stopping => 503,
            _ => 400,
        }
    }
}

fn status_of(stop: &Stop) -> u16 {
    use Refusal::*;
    match stop {
        Stop::Failed(Failure::Interrupted) | Stop::Refused(TooManyPending { .. }) => 503,
        Stop::Failed(Failure::NoRoom { .. }) => 507,
        Stop::Failed(_) => 500,
        Stop::Refused(NoTenant(_) | InactiveContract { .. } | UsageNotAllowed { .. }) => 401,
        Stop::Refused(ContractCannotWrite { .. } | ContractOnlyDescribes { .. }) => 401,
        Stop::Refused(NoEntry { .. } | NoUnit { .. } | NoOperation { .. } | NotKept { .. }) => 404,
        Stop::Refused(NoObjects { .. } | NoSuchVersion { .. } | PhysicalObject { .. }) => 404,
        Stop::Refused(NoProfileFile { .. } | Gone { .. }) => 404,
        Stop::Refused(OverThreshold { .. }) => 417,
        Stop::Refused(_) => 400,
    }
}

impl Error {
    pub fn refused(problems: Vec<LoggedProblem>) -> Error {
        Error { status: 400, cause: Box::new(Cause::Logged(problems)) }
    }

    /// For the routes where Vitam gives another status to a bad request.
    pub fn or_status(self, status: u16) -> Error {
        self.in_place_of(400, status)
    }

    pub fn in_place_of(self, usual: u16, status: u16) -> Error {
        Error { status: if self.status == usual { status } else { self.status }, ..self }
    }

    pub fn with_status(self, status: u16) -> Error {
        Error { status, ..self }
    }

    /// For the log: neither a denial nor a failure tells of what is archived.
    pub fn note(&self) -> Option<(&'static str, Value)> {
        match &*self.cause {
            Cause::Denial(denial) => Some(("denied", denial.words(Lang::English).cause.into())),
            Cause::Stop(Stop::Failed(it)) => {
                Some(("failure", it.words(Lang::English).cause.into()))
            }
            _ => None,
        }
    }

    fn code(&self) -> Option<&'static str> {
        match &*self.cause {
            Cause::Denial(Denial::NoPermission { permission: "units:update", .. }) => {
                Some("000743")
            }
            Cause::Denial(_) => Some("000700"),
            Cause::Stop(Stop::Refused(Refusal::Dsl(_))) => Some("000601"),
            Cause::Stop(Stop::Refused(Refusal::ContractCannotWrite { .. })) => Some("010614"),
            Cause::Stop(Stop::Refused(Refusal::ContractOnlyDescribes { .. })) => Some("010615"),
            Cause::Logged(problems) => {
                let is_on_rules = |it: &LoggedProblem| it.code.starts_with(lifecycle::CHECK_RULES);
                problems.iter().any(is_on_rules).then_some("010618")
            }
            _ => None,
        }
    }

    pub fn answer(&self, lang: Lang) -> Answer {
        const MOST_TOLD: usize = 100;
        let line = |cause: &dyn Worded| {
            let words = cause.words(lang);
            vec![format!("{} ({})", words.cause, wording::fix_line(&words.fix, lang))]
        };
        let lines = match &*self.cause {
            Cause::Fault(fault) => line(fault),
            Cause::Denial(denial) => line(denial),
            Cause::Stop(Stop::Failed(Failure::Interrupted)) => line(&Fault::Stopping),
            Cause::Stop(Stop::Failed(_)) if self.status == 500 => line(&Fault::Technical),
            Cause::Stop(stop) => line(stop),
            Cause::Logged(problems) => {
                let told = |it: &LoggedProblem| {
                    format!("{}: {}", it.code, wording::problem_line(it, lang))
                };
                problems.iter().take(MOST_TOLD).map(told).collect()
            }
        };
        let several = if lines.len() > 1 { &lines[..] } else { &[] };
        let errors = several.iter().map(|line| fields(self.status, None, line)).collect();
        let answer = envelope(self.status, self.code(), &lines.join("\n"), errors);
        match &*self.cause {
            Cause::Fault(Fault::Verb { allowed }) => answer.with("Allow", allowed.join(", ")),
            Cause::Fault(Fault::Range { size }) => {
                answer.with("Content-Range", format!("bytes */{size}"))
            }
            _ => answer,
        }
    }
}

pub fn envelope(status: u16, code: Option<&str>, description: &str, errors: Vec<Value>) -> Answer {
    let mut json = fields(status, code, description);
    if !errors.is_empty() {
        json["errors"] = errors.into();
    }
    Answer::json(status, &json)
}

fn fields(status: u16, code: Option<&str>, description: &str) -> Value {
    let known = StatusCode::from_u16(status).ok().and_then(|it| it.canonical_reason());
    let message = known.unwrap_or("Error");
    json!({
        "httpCode": status,
        "code": code.map_or_else(|| message.to_ascii_uppercase().replace(' ', "_"), String::from),
        "context": "Vitam",
        "state": if status < 500 { "Business" } else { "Technical" },
        "message": message,
        "description": description,
    })
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        Error { status: fault.status(), cause: Box::new(Cause::Fault(fault)) }
    }
}

impl From<Denial> for Error {
    fn from(denial: Denial) -> Error {
        Error { status: 401, cause: Box::new(Cause::Denial(denial)) }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error { status: status_of(&stop), cause: Box::new(Cause::Stop(stop)) }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        Stop::from(refusal).into()
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        Stop::from(failure).into()
    }
}

impl From<dsl::Fault> for Error {
    fn from(fault: dsl::Fault) -> Error {
        Stop::from(fault).into()
    }
}
