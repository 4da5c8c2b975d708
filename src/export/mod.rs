//! Hands archives back: one object, or units with all below them in one of several forms.
//!
//! Every byte is verified as it is read, and a file appears under its name only once it is whole.

mod bag;
mod closure;
pub mod delivery;
mod describe;
pub mod dispatch;
mod ead;
mod folder;
mod inventory;
mod layout;
mod message;
mod names;
pub mod object;
pub mod order;
mod package;
mod references;
mod selection;
pub mod target;
pub mod transfer;

use std::collections::BTreeSet;
use std::io::{BufWriter, Write};
use std::path::Path;

pub use closure::Closed;
use names::Spelling;

pub use names::split_suffix;
pub use selection::Chosen;
use selection::Selection;

use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::{Blake3, SedaVersion, Usage};
use crate::refusal::Stop;
use crate::watch::Phase;
use crate::wording::Lang;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Dip,
    Sip,
    Folder,
    Bag,
    /// With the language of the words that the export adds.
    Ead(Lang),
    Csv,
}

#[derive(Debug)]
pub struct Exported {
    pub units: u64,
    pub objects: u64,
    pub bytes: u64,
    pub seda: Option<SedaVersion>,
    pub remarks: BTreeSet<Remark>,
}

/// What an export could not carry as it is in the store, or what its maker should know.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    /// The SEDA version that was asked for has no place for this field.
    NoPlace {
        path: String,
        seda: SedaVersion,
    },
    /// This field points to something outside the export.
    PointsOutside {
        field: String,
    },
    /// A manifest has room for one originating agency.
    SeveralAgencies {
        named: String,
    },
    /// A manifest has one header.
    SeveralTransfers,
    /// SEDA does not tell plans and trees from archives.
    NotOnlyArchives,
    /// Units above the export declare rules, which the top units now declare themselves.
    RulesAbove,
    /// So many files and folders do not have their own names.
    Renamed(u64),
    /// Some branches go on from the top.
    TooDeep,
    /// A cell cannot hold this field.
    NoColumn {
        field: String,
    },
    OneParentARow,
    OneFileARow,
    /// The access contract does not give these objects' usage.
    Withheld {
        usage: Usage,
    },
    Closed(Closed),
}

/// With no `seda`, a manifest has the newest version among its units and objects.
pub fn export(
    view: &View,
    chosen: &Chosen,
    form: Form,
    seda: Option<SedaVersion>,
    path: &Path,
) -> Result<Exported, Stop> {
    if matches!(form, Form::Dip | Form::Sip) {
        target::expect_zip(view.store.root(), path)?;
    }
    let selection = Selection::new(view, chosen)?;
    view.store.watch.begin(Phase::Exporting, selection.bytes);
    let (store, selection) = (view.store.root(), &selection);
    let seda = seda.unwrap_or(selection.newest).max(SedaVersion::OLDEST_WRITTEN);
    let delivered = |remarks| view.log_access(selection.delivered(view)).map(|()| remarks);
    let remarks = match form {
        Form::Folder => target::folder(store, path, |top| {
            delivered(folder::write(view, selection, Spelling::Plain, top, |_| Ok(()))?)
        }),
        Form::Bag => {
            target::folder(store, path, |top| delivered(bag::write(view, selection, seda, top)?))
        }
        _ => {
            target::file(store, path, |file| write_file(view, selection, (form, seda), file, path))
        }
    }?;
    Ok(Exported::of(selection, (form, seda), remarks))
}

/// For the forms that are one file.
fn write_file(
    view: &View,
    selection: &Selection,
    (form, seda): (Form, SedaVersion),
    file: &mut std::fs::File,
    path: &Path,
) -> Result<BTreeSet<Remark>> {
    match form {
        Form::Ead(lang) => ead::write(view, selection, lang, BufWriter::new(file), path),
        Form::Csv => inventory::write(view, selection, seda, file, path),
        _ => {
            let remarks = package::write(view, selection, form, seda, file, path)?;
            view.log_access(selection.delivered(view)).map(|()| remarks)
        }
    }
}

impl Exported {
    fn of(
        selection: &Selection,
        (form, seda): (Form, SedaVersion),
        mut remarks: BTreeSet<Remark>,
    ) -> Exported {
        remarks.extend(selection.withheld.iter().map(|&usage| Remark::Withheld { usage }));
        remarks.extend((selection.closed.units > 0).then_some(Remark::Closed(selection.closed)));
        Exported {
            units: selection.units.len() as u64,
            objects: selection.objects,
            bytes: selection.bytes,
            seda: Some(seda).filter(|_| !matches!(form, Form::Folder | Form::Ead(_))),
            remarks,
        }
    }
}

/// Sends a blob to `out`, which `name` names in a failure. The last piece is sent only if all the
/// bytes are the stored ones.
pub fn copy_blob(view: &View, hash: Blake3, out: &mut dyn Write, name: &Path) -> Result<()> {
    view.blob(hash)?.read(&mut |piece| hand_over(view, piece, out, name))
}

fn hand_over(view: &View, piece: &[u8], out: &mut dyn Write, name: &Path) -> Result<()> {
    view.store.watch.check()?;
    view.store.watch.advance(piece.len() as u64);
    out.write_all(piece).writing(name)
}
