//! Measures a profile as it would be with its references written out.
//!
//! Thirty definitions that each use the next one twice fit on a page and stand for a billion.

use super::Cause;

/// Of elements in an XML profile, or of schemas in a JSON one.
pub const MOST_PARTS: usize = 50_000;
pub const MOST_EXPANDED: usize = 4 * MOST_PARTS;

#[derive(Clone, Copy)]
enum State {
    Unseen,
    Open,
    Measured { size: usize, depth: usize },
}

/// `uses` lists, for each part, those that apply along with it to one element or value. Says
/// whether some part uses itself.
pub fn measure(uses: &[Vec<usize>], largest: usize, deepest: usize) -> Result<bool, Cause> {
    let mut walk =
        Walk { uses, largest, states: vec![State::Unseen; uses.len()], has_cycle: false };
    for part in 0..uses.len() {
        walk.visit(part, deepest).ok_or(Cause::TooComplex)?;
    }
    Ok(walk.has_cycle)
}

struct Walk<'a> {
    uses: &'a [Vec<usize>],
    largest: usize,
    states: Vec<State>,
    has_cycle: bool,
}

impl Walk<'_> {
    /// The size and the depth of a part, unless they are too great.
    fn visit(&mut self, part: usize, room: usize) -> Option<(usize, usize)> {
        match self.states[part] {
            State::Measured { size, depth } => return (depth <= room).then_some((size, depth)),
            State::Open => {
                self.has_cycle = true;
                return Some((0, 0));
            }
            State::Unseen => self.states[part] = State::Open,
        }
        let (mut size, mut depth) = (1, 1);
        for &used in &self.uses[part] {
            let (its_size, its_depth) = self.visit(used, room.checked_sub(1)?)?;
            size = Some(size + its_size).filter(|size| *size <= self.largest)?;
            depth = depth.max(its_depth + 1);
        }
        self.states[part] = State::Measured { size, depth };
        Some((size, depth))
    }
}
