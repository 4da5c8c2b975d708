//! The verification of signatures, for fuzz targets.

use jiff::Timestamp;

use crate::signature::{self, Anchors, Beside, Content};
use crate::watch::Watch;
use crate::wording::{Lang, signature::reasons};

/// The indication and the reasons of each line that a file gives, beside one document.
/// The file is also read as a certificate to trust.
pub fn verify(bytes: &[u8], document: &[u8]) -> Vec<(&'static str, Vec<String>)> {
    crate::runtime::workers::pool().install(|| {
        let (watch, mut anchors) = (Watch::silent(), Anchors::default());
        anchors.add(bytes);
        let [file, document] = [bytes, document].map(|it| Content::in_memory("file", &[it]));
        let beside = Beside { documents: &[&document], ..Beside::default() };
        let found = signature::examine(&file, &beside, &anchors, &watch);
        let signers = found.findings.iter().filter_map(|it| it.signer.as_ref());
        signers.skip(1).for_each(|it| anchors.add(&it.der));
        let verdicts = signature::judge(&[(&found, Timestamp::UNIX_EPOCH)], &anchors, &watch);
        verdicts[0].iter().map(|it| (it.indication(), reasons(it, Lang::English))).collect()
    })
}
