//! `tmp/deliveries/`: the packages that wait for their callers.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Store, disk};
use crate::failure::Result;
use crate::model::{Id, Tenant};

impl Store {
    pub(super) fn deliveries(&self) -> PathBuf {
        self.layout.tmp().join("deliveries")
    }

    /// Where the package that an operation built lies.
    pub fn delivery(&self, tenant: Tenant, operation: Id) -> PathBuf {
        self.deliveries().join(format!("{tenant}-{operation}.zip"))
    }

    /// Builds it. A failure leaves nothing.
    pub fn deliver<T>(
        &self,
        tenant: Tenant,
        operation: Id,
        fill: impl FnOnce(&mut File, &Path) -> Result<T>,
    ) -> Result<T> {
        let path = self.delivery(tenant, operation);
        disk::create_folder(&self.deliveries())?;
        let mut file = disk::create_file(&path)?;
        let filled = fill(&mut file, &path).and_then(|filled| {
            disk::sync_file(&path)?;
            disk::sync_folder(&self.deliveries())?;
            disk::sync_folder(&self.layout.tmp()).map(|()| filled)
        });
        filled.inspect_err(|_| drop(disk::remove(&path)))
    }

    pub fn drop_delivery(&self, tenant: Tenant, operation: Id) -> Result<()> {
        disk::remove(&self.delivery(tenant, operation))
    }

    pub fn drop_deliveries(&self, older_than: Duration) -> Result<()> {
        for path in disk::list(&self.deliveries())? {
            if disk::is_older_than(&path, older_than) {
                disk::remove(&path)?;
            }
        }
        Ok(())
    }
}
