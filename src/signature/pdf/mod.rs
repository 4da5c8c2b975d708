//! PAdES: the signatures and document timestamps of a PDF, and what was added after each.

mod changes;
mod compare;
mod document;
mod field;

use std::sync::Arc;

use changes::Change;
use document::Pdf;
use field::Field;

use super::cms::{self, Imprint, Setting};
use super::finding::Mark;
use super::{
    Beside, Budget, Changes, Content, Covers, Finding, Format, Inquiry, Notice, Part, Problem,
};
use crate::crypto::ber::Node;
use crate::crypto::{Cert, Hash, Padding, Scheme};

const KNOWN_FORMATS: [&str; 4] =
    ["ETSI.CAdES.detached", "adbe.pkcs7.detached", "adbe.pkcs7.sha1", "ETSI.RFC3161"];

impl Inquiry<'_> {
    pub(super) fn pdf(&mut self, bytes: &[u8]) -> Result<(), Problem> {
        let whole = Pdf::load(bytes, self.budget);
        let mut fields = field::all(whole.as_ref().ok(), bytes, self.budget)?;
        // In a TAR or a mail, the ranges count from a start that is not the file's.
        if !bytes.starts_with(b"%PDF-")
            && !fields.is_empty()
            && fields.iter().all(|it| it.range.is_none())
        {
            self.found.notices.push(Notice::NotSearched { path: None, why: Problem::Wrapped });
            return Ok(());
        }
        fields.sort_by_key(|it| it.range.as_ref().map_or(usize::MAX, |it| it.end));
        if let Ok(pdf) = &whole {
            pdf.gather(&mut self.found.material, self.budget)?;
        }
        let (mut earlier, mut certification) = (Vec::new(), None);
        for field in &fields {
            let (first, mark) = (self.found.findings.len(), Mark::fresh());
            let (change, as_signed) = self.revision(field, bytes, whole.as_ref().ok());
            let field = as_signed.as_ref().unwrap_or(field);
            let own = self.field(field, bytes)?;
            // It binds the signatures that come after it too.
            certification = certification.or(field.certification);
            for place in own {
                let finding = &mut self.found.findings[place];
                finding.time = finding.time.or(field.time.filter(|_| !finding.is_timestamp()));
                finding.over.extend(&earlier);
                change.iter().for_each(|it| note(finding, it.clone(), certification));
            }
            self.since(first).iter_mut().for_each(|it| it.marks.push(mark));
            earlier.push(mark);
        }
        Ok(())
    }

    /// What came after a signature, and its field as it was signed: a later revision may give
    /// it another time, or take its certification away.
    fn revision(
        &self,
        field: &Field,
        bytes: &[u8],
        whole: Option<&Pdf>,
    ) -> (Option<Result<Change, Problem>>, Option<Field>) {
        let Some(range) = &field.range else { return (None, None) };
        let (signed, later) = bytes.split_at(range.end);
        if later.iter().all(field::is_blank) {
            return (Some(Ok(Change::Nothing)), None);
        }
        let loaded = Pdf::load(signed, self.budget).and_then(|old| {
            let fields = field::all(Some(&old), signed, self.budget)?;
            Ok((old, fields.into_iter().find(|it| it.range == field.range)))
        });
        match (loaded, whole) {
            (Ok((old, own)), Some(new)) => (Some(changes::after(&old, new, self.budget)), own),
            (Ok((_, own)), None) => (Some(Err(Problem::NotCompared)), own),
            (Err(Problem::Unreadable), _) => (Some(Err(Problem::NotCompared)), None),
            (Err(limit), _) => (Some(Err(limit)), None),
        }
    }

    /// Gives the places of the findings that are about the document itself.
    fn field(&mut self, field: &Field, bytes: &[u8]) -> Result<Vec<usize>, Problem> {
        let is_token = field.format == "ETSI.RFC3161";
        let format = if is_token { Format::Token(Covers::Document) } else { Format::Pades };
        let pieces = field.range.as_ref().map(|it| it.pieces(bytes));
        let ranges = pieces.map(|it| Content::in_memory("", &it));
        let ranges = Vec::from_iter(&ranges);
        let signed = Beside::of(&ranges);
        let places = match cms::signed_data(&field.value).filter(|it| !it.signers.is_empty()) {
            _ if field.format == "adbe.x509.rsa_sha1" => vec![self.bare_rsa(field, &signed)?],
            Some(data) if is_token || data.is_timestamp() => {
                vec![self.token(Some(data), Covers::Document, Imprint::Of(&signed), 0)?]
            }
            Some(data) => {
                let setting = Setting { data: &data, signed: &signed, format, depth: 0 };
                match data.content.as_deref().filter(|it| !it.is_empty()) {
                    Some(digest) if field.format == "adbe.pkcs7.sha1" || digest.len() == 20 => {
                        self.over_a_digest(setting, digest)?
                    }
                    _ => self.signers(setting)?,
                }
            }
            None if KNOWN_FORMATS.contains(&&*field.format) => {
                vec![self.add(Finding::failed(format, Problem::Malformed(Part::Cms)))?]
            }
            None => vec![self.add(Finding::failed(format, Problem::unknown(&field.format)))?],
        };
        if field.range.is_none() {
            for place in &places {
                self.found.findings[*place].problem = Some(Problem::Malformed(Part::ByteRange));
            }
        }
        Ok(places)
    }

    /// `adbe.pkcs7.sha1`: the CMS holds and signs the document's SHA-1.
    fn over_a_digest(&mut self, setting: Setting, digest: &[u8]) -> Result<Vec<usize>, Problem> {
        let covered = setting.signed.covered(false, Hash::Sha1, self.budget, |it| Ok(it == digest));
        let inner = Content::in_memory("", &[digest]);
        let places = self.signers(Setting { signed: &Beside::of(&[&inner]), ..setting })?;
        for place in &places {
            let finding = &mut self.found.findings[*place];
            finding.check(covered.clone());
            finding.is_weak = true;
        }
        Ok(places)
    }

    /// `adbe.x509.rsa_sha1`: a value alone, whose digest may be any despite the name.
    fn bare_rsa(&mut self, field: &Field, signed: &Beside) -> Result<usize, Problem> {
        let mut finding = Finding::new(Format::Pades);
        for der in &field.certificates {
            self.found.material.add_certificate(der, self.budget)?;
        }
        finding.signer = field.certificates.first().and_then(|it| Cert::read(it)).map(Arc::new);
        let value = Node::first_in(&field.value).and_then(Node::octets);
        let value = finding.check(value.ok_or(Problem::Malformed(Part::Cms)));
        let signer = finding.check(finding.signer.clone().ok_or(Problem::NoCertificate));
        if let Some(((value, signer), document)) = value.zip(signer).zip(signed.documents.first()) {
            let mut verified = Err(Problem::Value);
            for hash in [Hash::Sha1, Hash::Sha256, Hash::Sha384, Hash::Sha512] {
                self.budget.spend(Budget::SIGNATURE)?;
                let scheme = Scheme { padding: Padding::Pkcs1, hash };
                let digest = document.digest(hash, self.budget)?;
                verified = signer.key.verify(scheme, &digest, &value).map_err(Problem::from);
                if verified.is_ok() {
                    finding.uses(&signer.key, scheme);
                    break;
                }
            }
            finding.check(verified);
        }
        self.add(finding)
    }
}

fn note(finding: &mut Finding, change: Result<Change, Problem>, certification: Option<i64>) {
    let Some(change) = finding.check(change) else {
        finding.changes = Some(Changes::Other);
        return;
    };
    finding.changes = Some(change.family());
    if change == Change::Pages {
        finding.fail(Problem::PagesChanged);
    } else if let Some(level) = certification.filter(|it| !change.is_allowed_at(*it))
        && !finding.is_timestamp()
    {
        finding.fail(Problem::ForbiddenChange(level));
    }
}
