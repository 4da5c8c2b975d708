//! A report as JSON: one line for each signature, timestamp and mismatch.

use serde_json::{Value, json};

use super::{FileReport, Report};
use crate::pki::fingerprint;
use crate::signature::{Format, Verdict};
use crate::wording::{Lang, signature};

impl Report {
    pub fn json(&self, lang: Lang) -> Vec<Value> {
        let of_file = |file| FileReport::json(file, self, lang);
        let mismatches = self.mismatches.iter().map(|it| {
            json!({
                "kind": "mismatch",
                "unit": self.unit,
                "code": it.code,
                "declared": Some(&it.declared).filter(|it| !it.is_empty()),
                "found": it.found,
                "message": signature::mismatch(it, lang),
            })
        });
        self.files.iter().flat_map(of_file).chain(mismatches).collect()
    }
}

impl FileReport {
    fn json(&self, report: &Report, lang: Lang) -> Vec<Value> {
        self.verdicts.iter().map(|it| self.line(report, it, lang)).collect()
    }

    fn line(&self, report: &Report, verdict: &Verdict, lang: Lang) -> Value {
        let (finding, signer) = (&verdict.finding, verdict.finding.signer.as_deref());
        let mut line = json!({
            "kind": if finding.is_timestamp() { "timestamp" } else { "signature" },
            "format": finding.format.name(),
            "unit": report.unit,
            "object": self.object,
            "file": self.name,
            "integrity": verdict.integrity(),
            "trust": verdict.trust(),
            "revocation": verdict.revocation,
            "signer": signer.map(|it| &it.subject.short),
            "time": finding.time.map(|it| it.to_string()),
            "indication": verdict.indication(),
            "subindication": verdict.subindication(),
            "subject": signer.map(|it| &it.subject.text),
            "issuer": signer.map(|it| &it.issuer.text),
            "fingerprint": signer.map(|it| fingerprint(&it.der)),
            "algorithm": finding.algorithm,
            "weak": finding.is_weak,
            "validation_time": verdict.judged_at.to_string(),
            "time_is_proven": verdict.is_proven,
            "message": signature::reasons(verdict, lang).join("; "),
        });
        match finding.format {
            Format::Token(covers) => line["covers"] = json!(covers),
            _ => line["countersignature"] = finding.is_countersignature.into(),
        }
        if let Some(path) = &finding.path {
            line["path"] = json!(path);
        }
        if let Some(changes) = finding.changes {
            line["changes"] = json!(changes);
        }
        line
    }
}
