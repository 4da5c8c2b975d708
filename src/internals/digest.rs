//! Hashing and packages, for benchmarks and fuzz targets.
