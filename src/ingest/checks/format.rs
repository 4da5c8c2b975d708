//! Holds each file's format to what the manifest declares and the contract allows.

use std::collections::HashMap;
use std::sync::Arc;

use crate::access::View;
use crate::failure::Result;
use crate::format::Identified;
use crate::ingest::outline::DeclaredFile;
use crate::ingest::policy::{Objection, Policy, Terms};
use crate::model::unit::FoundFormat;
use crate::text::excerpt;

pub struct FormatChecks<'a> {
    view: &'a View<'a>,
    policy: &'a Policy,
    terms: &'a Terms,
    /// Each format met so far, and whether the referential lists it.
    met: HashMap<Arc<str>, (Arc<FoundFormat>, bool)>,
}

/// The format to record, and what there is to say of it.
pub type Verdict = (Option<Arc<FoundFormat>>, Option<Objection>);

impl<'a> FormatChecks<'a> {
    pub fn new(view: &'a View<'a>, policy: &'a Policy, terms: &'a Terms) -> FormatChecks<'a> {
        FormatChecks { view, policy, terms, met: HashMap::new() }
    }

    pub fn check(&mut self, file: &DeclaredFile, found: Identified) -> Result<Verdict> {
        let (uri, is_sure) = (|| excerpt(&file.uri), found.is_sure());
        let Some(puid) = found.puid else { return Ok(self.unidentified(uri())) };
        let (format, is_listed) = self.described(puid)?;
        let puid = || format.puid.clone();
        let is_strict = self.policy.is_strict();
        let differing = file.format.as_deref().filter(|declared| *declared != format.puid);
        let objection = match (&self.terms.formats, differing) {
            _ if is_strict && !is_listed => Objection::FormatUncharted { uri: uri(), puid: puid() },
            (Some(allowed), _) if !allowed.contains(&format.puid) => {
                self.rejected(uri(), Some(puid()))
            }
            // A guess from the name is no reason to overrule the producer.
            (_, Some(_)) if !is_strict && !is_sure => return Ok((None, None)),
            (_, Some(declared)) => {
                Objection::FormatDiffers { uri: uri(), declared: excerpt(declared), found: puid() }
            }
            (_, None) => return Ok((Some(format), None)),
        };
        Ok((Some(format), Some(objection)))
    }

    fn unidentified(&self, uri: String) -> Verdict {
        let Terms { formats, takes_unidentified, .. } = self.terms;
        if !self.policy.is_strict() {
            return (None, formats.as_ref().map(|_| self.rejected(uri, None)));
        }
        let unknown = FoundFormat { puid: "unknown".to_owned(), name: None, mime: None };
        let is_allowed = *takes_unidentified && formats.is_none();
        (Some(Arc::new(unknown)), Some(Objection::FormatUnidentified { uri, is_allowed }))
    }

    fn rejected(&self, uri: String, puid: Option<String>) -> Objection {
        Objection::FormatRejected { uri, puid, contract: self.terms.contract.clone() }
    }

    fn described(&mut self, puid: Arc<str>) -> Result<(Arc<FoundFormat>, bool)> {
        if let Some(known) = self.met.get(&puid) {
            return Ok(known.clone());
        }
        let format = self.policy.matcher.format(&puid);
        let (name, mime) = format.map(|it| (it.name, it.mime_types.into_iter().next())).unzip();
        let format = FoundFormat { puid: puid.to_string(), name, mime: mime.flatten() };
        let known = (Arc::new(format), self.view.lists_format(&puid)?);
        self.met.insert(puid, known.clone());
        Ok(known)
    }
}
