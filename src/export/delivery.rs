//! An export that waits in the store until its caller fetches it.

use super::selection::Selection;
use super::{Chosen, Exported, Form, write_file};
use crate::access::View;
use crate::failure::Failure;
use crate::model::{Id, SedaVersion};
use crate::refusal::Stop;
use crate::watch::Phase;

/// The chosen units and all below them, in a form that is one file. It goes to the store's
/// delivery of that `name`.
pub fn deliver(view: &View, chosen: &Chosen, form: Form, name: Id) -> Result<Exported, Stop> {
    let (selection, available) = (Selection::new(view, chosen)?, view.store.room()?);
    if selection.bytes > available && matches!(form, Form::Dip | Form::Sip) {
        return Err(Failure::NoRoom { needed: selection.bytes, available }.into());
    }
    view.store.watch.begin(Phase::Exporting, selection.bytes);
    let seda = selection.newest.max(SedaVersion::OLDEST_WRITTEN);
    let write = |file: &mut _, path: &_| write_file(view, &selection, (form, seda), file, path);
    let remarks = view.store.deliver(view.tenant, name, write)?;
    Ok(Exported::of(&selection, (form, seda), remarks))
}
