//! What is wrong with a file, with its line if it has one.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OnLine<C> {
    line: Option<u32>,
    pub cause: C,
}

impl<C> OnLine<C> {
    pub fn new(line: u32, cause: C) -> OnLine<C> {
        OnLine { line: Some(line), cause }
    }

    pub fn line(&self) -> Option<u32> {
        self.line
    }
}

/// For a fault of the whole file.
impl<C> From<C> for OnLine<C> {
    fn from(cause: C) -> OnLine<C> {
        OnLine { line: None, cause }
    }
}
