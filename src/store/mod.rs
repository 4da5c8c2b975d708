pub mod blobs;
pub mod disk;
pub mod index;
