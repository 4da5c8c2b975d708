//! Queries, for fuzz targets.
