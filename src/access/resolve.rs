//! Finds what a person names: by system id, or by persistent identifier.

use super::View;
use crate::model::usage::UsageChoice;
use crate::model::{Group, Id, Object, Operation, StoredBytes, Unit, Usage};
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;

/// A unit, and the object of it that the name points to, if it does.
struct Named {
    unit: Unit,
    object: Option<Id>,
}

impl View<'_> {
    /// An object's or a group's name gives its first unit.
    pub fn unit_named(&self, name: &str) -> Result<Unit, Stop> {
        Ok(self.named(name)?.ok_or_else(|| self.absence_of(name))?.unit)
    }

    /// The unit that a name stands for, unless it stands for an object or for nothing.
    pub fn unit_itself_named(&self, name: &str) -> Result<Option<Id>, Stop> {
        let found = self.named(name)?;
        let bears_it = |unit: &Unit| unit.persistent_identifiers().any(|own| own == name);
        Ok(found.filter(|it| it.object.is_none() || bears_it(&it.unit)).map(|it| it.unit.id))
    }

    /// The units that have a persistent identifier, or whose objects have it. Oldest first.
    pub fn holders_of(&self, identifier: &str) -> Result<Vec<Unit>, Stop> {
        const MOST: usize = 10_000;
        let mut ids = self.search(&Query::persistent_identifier(identifier), Some(MOST))?;
        ids.sort();
        Ok(ids.into_iter().map(|id| self.unit(id)).collect::<Result<_, _>>()?)
    }

    /// Refuses a name that nothing answers to, if what bore it is gone.
    pub fn expect_not_gone(&self, name: &str) -> Result<(), Stop> {
        match self.absence_of(name) {
            Stop::Refused(Refusal::NoUnit { .. }) => Ok(()),
            gone => Err(gone),
        }
    }

    /// Why a name answers to nothing: it never did, or what bore it is gone.
    fn absence_of(&self, name: &str) -> Stop {
        let gone = self
            .tombstone_named(name)
            .and_then(|found| found.map(|it| self.operation(it.operation)).transpose());
        match gone {
            Ok(Some(Operation { id, process, ended, .. })) => {
                let was_transferred = process == "TRANSFER_REPLY";
                Refusal::Gone { name: excerpt(name), operation: id, time: ended, was_transferred }
                    .into()
            }
            Ok(None) => Refusal::NoUnit { name: excerpt(name) }.into(),
            Err(failure) => failure.into(),
        }
    }

    pub fn operation_named(&self, name: &str) -> Result<Operation, Stop> {
        let found = name.trim().parse().ok().map(|id| self.find_operation(id)).transpose()?;
        Ok(found.flatten().ok_or_else(|| Refusal::NoOperation { name: excerpt(name) })?)
    }

    /// `name` may end in `/USAGE` or `/USAGE_N`. A unit alone gives its latest binary master.
    ///
    /// The object is the caller's to take, and its access is logged if the contract asks.
    pub fn take_object(
        &self,
        name: &str,
        usage: Option<UsageChoice>,
    ) -> Result<(Object, StoredBytes), Stop> {
        let (unit, object) = self.object_named(name, usage)?;
        self.take(unit, object)
    }

    /// For an object of a unit that this view gave.
    pub fn take(&self, unit: Id, object: Object) -> Result<(Object, StoredBytes), Stop> {
        if !self.gives(object.usage.usage) {
            return Err(Refusal::UsageNotAllowed { usage: object.usage.usage }.into());
        }
        let bytes = object.bytes.ok_or(Refusal::PhysicalObject { object: object.id })?;
        self.log_access([Ok((unit, object.clone()))].into_iter())?;
        Ok((object, bytes))
    }

    fn object_named(&self, name: &str, usage: Option<UsageChoice>) -> Result<(Id, Object), Stop> {
        // Identifiers hold slashes, so the whole text is tried first.
        let (found, usage) = match self.named(name)? {
            Some(found) => (found, usage),
            None => {
                let (start, end) = name.rsplit_once('/').ok_or_else(|| self.absence_of(name))?;
                let qualifier = end.trim().parse().map_err(|_| self.absence_of(name))?;
                (
                    self.named(start)?.ok_or_else(|| self.absence_of(start))?,
                    usage.or(Some(qualifier)),
                )
            }
        };
        let group =
            self.group_of(&found.unit)?.ok_or(Refusal::NoObjects { unit: found.unit.id })?;
        let wanted = usage.unwrap_or(UsageChoice { usage: Usage::BinaryMaster, version: None });
        let object = match found.object.filter(|_| usage.is_none()) {
            Some(id) => group.objects.iter().find(|object| object.id == id),
            None => group.object(wanted),
        };
        let present = || group.objects.iter().map(|object| object.usage.to_string()).collect();
        let object = object.ok_or_else(|| Refusal::NoSuchVersion { wanted, present: present() })?;
        Ok((found.unit.id, object.clone()))
    }

    fn named(&self, name: &str) -> Result<Option<Named>, Stop> {
        let name = name.trim();
        if let Ok(id) = name.parse()
            && let Some(found) = self.by_system_id(id)?
        {
            return Ok(Some(found));
        }
        self.by_persistent_identifier(name)
    }

    fn by_system_id(&self, id: Id) -> Result<Option<Named>, Stop> {
        if let Some(unit) = self.find_unit(id)? {
            return Ok(Some(Named { unit, object: None }));
        }
        let holder = self.group_of_object(id)?.map(|group| group.id);
        let Some(&unit) = self.units_of_group(holder.unwrap_or(id))?.first() else {
            return Ok(None);
        };
        Ok(Some(Named { unit: self.unit(unit)?, object: holder.map(|_| id) }))
    }

    fn by_persistent_identifier(&self, name: &str) -> Result<Option<Named>, Stop> {
        const ENOUGH_TO_LIST: usize = 10;
        let mut found: Vec<Named> = Vec::new();
        for id in self.search(&Query::persistent_identifier(name), Some(ENOUGH_TO_LIST))? {
            let unit = self.unit(id)?;
            let object = self.group_of(&unit)?.and_then(|group| object_with(&group, name));
            let named = Named { object, unit };
            // Units that share a group are one answer for that group's object.
            match found.iter_mut().find(|other| object.is_some() && other.object == object) {
                Some(other) if named.unit.persistent_identifiers().any(|own| own == name) => {
                    *other = named;
                }
                Some(_) => {}
                None => found.push(named),
            }
        }
        if found.len() > 1 {
            let units = found.iter().map(|named| named.unit.id).collect();
            return Err(Refusal::SeveralUnits { name: excerpt(name), units }.into());
        }
        Ok(found.pop())
    }
}

/// If several versions share the identifier, the latest of the first usage.
pub fn object_with(group: &Group, identifier: &str) -> Option<Id> {
    let has_it = |object: &&Object| object.persistent_identifiers().any(|own| own == identifier);
    let rank = |object: &&Object| (object.usage.usage, std::cmp::Reverse(object.usage.version));
    group.objects.iter().filter(has_it).min_by_key(rank).map(|object| object.id)
}
