//! Manifest reading, for benchmarks and fuzz targets.
