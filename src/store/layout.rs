//! Where each thing lies in the store's folder.

use std::path::{Path, PathBuf};

use super::disk;
use crate::failure::Result;
use crate::model::{Blake3, Id, Tenant};

pub const FORMAT_FILE: &str = "format.json";
pub const README_FILE: &str = "README.txt";

/// Raise it whenever a row of the catalog or a term of the index changes its meaning.
const CACHE_VERSION: &str = "v8";

#[derive(Clone, Debug)]
pub struct Layout {
    pub root: PathBuf,
}

impl Layout {
    pub fn lock(&self) -> PathBuf {
        self.root.join("lock")
    }

    pub fn journal(&self) -> PathBuf {
        self.root.join("journal")
    }

    pub fn segment(&self, number: u64) -> PathBuf {
        self.journal().join(format!("{number:08}.jsonl"))
    }

    pub fn records(&self, tenant: Tenant, operation: Id) -> PathBuf {
        self.tenant(tenant).join("records").join(format!("{operation}.jsonl"))
    }

    pub fn pack(&self, tenant: Tenant, name: &str) -> PathBuf {
        self.tenant(tenant).join("packs").join(format!("{name}.tar"))
    }

    pub fn blob(&self, tenant: Tenant, hash: Blake3) -> PathBuf {
        let name = hash.to_string();
        self.tenant(tenant).join("blobs").join(&name[..2]).join(&name)
    }

    fn tenant(&self, tenant: Tenant) -> PathBuf {
        self.root.join("tenants").join(tenant.to_string())
    }

    pub fn tmp(&self) -> PathBuf {
        self.root.join("tmp")
    }

    /// Lists the files that a commit is moving into place.
    pub fn intent(&self) -> PathBuf {
        self.tmp().join("publishing.json")
    }

    /// An erasure holds it alone; audits and syncs share it.
    pub fn erasure_lock(&self) -> PathBuf {
        self.tmp().join("lock-erasure")
    }

    pub fn notes(&self) -> PathBuf {
        self.tmp().join("upkeep")
    }

    pub fn caches(&self) -> PathBuf {
        self.root.join("cache")
    }

    pub fn cache(&self) -> PathBuf {
        self.caches().join(CACHE_VERSION)
    }

    pub fn relative<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.root).unwrap_or(path)
    }

    /// Whether a name at the top of the store is outside the archive proper.
    pub fn is_working_name(name: &str) -> bool {
        matches!(name, "cache" | "tmp" | "secrets" | "lost+found") || name.starts_with("lock")
    }

    /// Every records file, with the operation that its name gives.
    pub fn records_files(&self) -> Result<Vec<(PathBuf, Id)>> {
        let mut files = Vec::new();
        for tenant in disk::list(&self.root.join("tenants"))?.iter().filter(|path| path.is_dir()) {
            let operation =
                |path: &Path| path.file_name()?.to_str()?.strip_suffix(".jsonl")?.parse().ok();
            let listed = disk::list(&tenant.join("records"))?.into_iter();
            files.extend(listed.filter_map(|path| operation(&path).map(|id| (path, id))));
        }
        Ok(files)
    }

    /// Every plain file, sorted.
    pub fn plain_files(&self) -> Result<Vec<PathBuf>> {
        self.walk(|_| Ok(()))
    }

    /// Makes it durable that each plain file is there, and that no other is.
    pub fn sync_plain_folders(&self) -> Result<()> {
        self.walk(disk::sync_folder).and_then(|_| disk::sync_folder(&self.root))
    }

    fn walk(&self, each_folder: fn(&Path) -> Result<()>) -> Result<Vec<PathBuf>> {
        let is_plain = |path: &PathBuf| {
            !path.file_name().and_then(|name| name.to_str()).is_some_and(Self::is_working_name)
        };
        let mut pending: Vec<_> = disk::list(&self.root)?;
        pending.retain(is_plain);
        let mut files = Vec::new();
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                each_folder(&path)?;
                pending.extend(disk::list(&path)?);
            } else {
                files.push(path);
            }
        }
        files.sort();
        Ok(files)
    }
}
