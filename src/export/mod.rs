//! Hands archives back: one object, or units with all below them as a DIP, a SIP or a folder.
//!
//! Every byte is verified as it is read, and a file appears under its name only once it is whole.

mod describe;
mod folder;
mod message;
mod names;
pub mod order;
mod package;
mod references;
mod selection;
pub mod target;
pub mod transfer;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

pub use selection::Chosen;
use selection::Selection;

use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::{Blake3, SedaVersion, Usage};
use crate::refusal::Stop;
use crate::watch::Phase;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Dip,
    Sip,
    Folder,
}

#[derive(Debug, Default)]
pub struct Exported {
    pub units: u64,
    pub objects: u64,
    pub bytes: u64,
    pub seda: Option<SedaVersion>,
    pub remarks: BTreeSet<Remark>,
}

/// What an export could not carry as it is in the store.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    /// The SEDA version that was asked for has no place for this field.
    NoPlace { path: String, seda: SedaVersion },
    /// This field points to something outside the export.
    PointsOutside { field: String },
    /// A manifest has room for one originating agency.
    SeveralAgencies { named: String },
    /// A manifest has one header.
    SeveralTransfers,
    /// SEDA does not tell plans and trees from archives.
    NotOnlyArchives,
    /// Units above the export declare rules, which the top units now declare themselves.
    RulesAbove,
    /// The access contract does not give these objects' usage.
    Withheld { usage: Usage },
}

/// With no `seda`, a manifest has the newest version among its units and objects.
pub fn export(
    view: &View,
    chosen: &Chosen,
    form: Form,
    seda: Option<SedaVersion>,
    path: &Path,
) -> Result<Exported, Stop> {
    let selection = Selection::new(view, chosen)?;
    view.store.watch.begin(Phase::Exporting, selection.bytes);
    let (units, objects, bytes) =
        (selection.units.len() as u64, selection.objects, selection.bytes);
    let mut exported = Exported { units, objects, bytes, ..Exported::default() };
    if form == Form::Folder {
        target::folder(view.store.root(), path, |folder| {
            folder::write(view, &selection, folder)?;
            view.log_access(selection.delivered(view))
        })?;
    } else {
        let seda = seda.unwrap_or(selection.newest).max(SedaVersion::OLDEST_WRITTEN);
        exported.seda = Some(seda);
        exported.remarks = target::file(view.store.root(), path, |file| {
            let remarks = package::write(view, &selection, form, seda, file, path)?;
            view.log_access(selection.delivered(view)).map(|()| remarks)
        })?;
    }
    exported.remarks.extend(selection.withheld.iter().map(|&usage| Remark::Withheld { usage }));
    Ok(exported)
}

/// Sends a blob to `out`, which `name` names in a failure. The last piece is sent only if all the
/// bytes are the stored ones.
pub fn copy_blob(view: &View, hash: Blake3, out: &mut dyn Write, name: &Path) -> Result<()> {
    let watch = &view.store.watch;
    view.blob(hash)?.read(&mut |piece| {
        watch.check()?;
        watch.advance(piece.len() as u64);
        out.write_all(piece).writing(name)
    })
}
