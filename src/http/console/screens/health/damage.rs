//! What an audit found, told by the titles of the units that it touches.

use std::collections::BTreeSet;

use super::order;
use crate::consult::findings::touched_units;
use crate::http::console::call::Call;
use crate::http::console::parts::{Card, Html, Notice, Tone, aside, hint, list};
use crate::http::console::screens::units;
use crate::http::console::user::Need;
use crate::model::Id;
use crate::refusal::Stop;
use crate::replica;
use crate::store::audit::Damage;
use crate::upkeep::Examined;
use crate::wording::console::Texts;
use crate::wording::report;

const MOST: usize = 50;

fn card(replica: Option<&str>, t: Texts) -> Card {
    Card::new(replica.map_or(t.audit_of_store(), |name| t.audit_of(name)))
}

/// For whoever ran the audit.
pub fn found(call: &Call, replica: Option<&str>, examined: &Examined) -> Result<Card, Stop> {
    let (t, Examined { findings, stops }) = (call.t, examined);
    let verdict = match (findings.damage.len() as u64, findings.mended.len() as u64) {
        (0, 0) => Notice::new(Tone::Good, t.all_sound()),
        (0, mended) => Notice::new(Tone::Good, t.all_mended(t.files(mended))),
        (damaged, _) => Notice::new(Tone::Bad, t.files_damaged(t.files(damaged))),
    };
    Ok(card(replica, t)
        .with(verdict.more(t.files_read(t.files(findings.files), t.size(findings.bytes))))
        .with(Html::from_iter(stops.iter().map(|stop| call.notice(stop))))
        .with(by_title(call, replica, &findings.damage)?))
}

/// What the last audit left damaged, whoever ran it.
pub fn standing(call: &Call, replica: Option<&str>) -> Result<Option<Card>, Stop> {
    let (t, mut damage) = (call.t, replica::last_damage(call.store, replica));
    let mut count = replica::last_audit(call.store, replica).map_or(0, |run| run.damaged);
    if !call.user.may(Need::Tend) {
        damage.retain(|it| it.tenant == Some(call.user.account.tenant));
        count = 0;
    }
    if damage.is_empty() {
        return Ok(None);
    }
    let verdict = Notice::new(Tone::Bad, t.files_damaged(t.files(count.max(damage.len() as u64))));
    Ok(Some(card(replica, t).with(verdict).with(by_title(call, replica, &damage)?)))
}

fn by_title(call: &Call, replica: Option<&str>, damage: &[Damage]) -> Result<Html, Stop> {
    let (t, damage) = (call.t, &damage[..damage.len().min(MOST)]);
    let mut touched = vec![BTreeSet::new(); damage.len()];
    // Damage may keep the catalog from opening. The files are named all the same.
    let _ = call.read(|view| Ok(touched_units(view, damage, replica.is_none(), &mut touched)?));
    let one = |(damage, touched): (&Damage, &BTreeSet<Id>)| {
        let titles = call.read(|view| {
            touched.iter().take(MOST).map(|id| Ok(units::link_to_id(view, *id, t)?)).collect()
        });
        let more = (touched.len() > MOST).then(|| hint(t.and_more(touched.len() - MOST)));
        let titles: Vec<Html> = titles.unwrap_or_default();
        list("", titles).and(more).and(aside(report::harm(&damage.file, damage.harm, t.0)))
    };
    let repair = match call.store.replicas_despite_damage()?.is_empty() {
        true => hint(t.nothing_to_repair_from()),
        false => order(call, "repair", replica).submit(t.repair_from_copies()).into(),
    };
    let may_repair = !damage.is_empty() && call.user.may(Need::Tend);
    Ok(list("items", damage.iter().zip(&touched).map(one)).and(may_repair.then_some(repair)))
}
