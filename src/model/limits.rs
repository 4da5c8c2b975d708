//! The bounds past which a transfer is refused. Each is a setting of the store.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// `max-manifest-bytes`
    pub manifest_bytes: u64,
    /// `max-units`
    pub units: u64,
    /// `max-objects`
    pub objects: u64,
    /// `max-depth`: of XML nesting, and of the unit graph.
    pub depth: u64,
    /// `max-value-bytes`
    pub value_bytes: u64,
}

impl Limits {
    /// The highest `max-depth`. XML trees are walked by recursion, on stacks sized for this.
    pub const DEEPEST: u64 = 512;
    /// The stack of a thread that walks XML trees.
    pub const STACK_BYTES: usize = 16 << 20;
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            manifest_bytes: 1 << 30,
            units: 2_000_000,
            objects: 2_000_000,
            depth: 256,
            value_bytes: 16 << 20,
        }
    }
}
