//! Byte patterns, and the syntax in which PRONOM and DROID write them.
//!
//! `4D5A` and `'MZ'` are bytes. `??`, `{4}`, `{2-8}`, `{2-*}` and `*` are gaps. `(0D|0D0A)` is a
//! choice. `[30:39]`, `[22 27]`, `[&01]` and `[~03]` test bytes, and `[!…]` denies the test.

/// The length of a gap that has no bound.
pub const ENDLESS: usize = usize::MAX;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Gap {
        least: usize,
        most: usize,
    },
    /// Any one of these runs.
    Choice(Vec<Run>),
}

/// Tests that follow one another with no gap. It is never empty.
pub type Run = Vec<Test>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Bytes(Vec<u8>),
    /// Both bounds have the same length, and compare as big-endian numbers.
    Range {
        low: Vec<u8>,
        high: Vec<u8>,
        is_denied: bool,
    },
    OneOf {
        bytes: Vec<u8>,
        is_denied: bool,
    },
    Bits {
        mask: u8,
        needs_all: bool,
        is_denied: bool,
    },
}

impl Test {
    pub fn length(&self) -> usize {
        match self {
            Test::Bytes(bytes) | Test::Range { low: bytes, .. } => bytes.len(),
            Test::OneOf { .. } | Test::Bits { .. } => 1,
        }
    }

    /// `found` has the test's length.
    #[inline]
    pub fn accepts(&self, found: &[u8]) -> bool {
        match self {
            Test::Bytes(bytes) => bytes[0] == found[0] && bytes == found,
            Test::Range { low, high, is_denied } => {
                (&low[..] <= found && found <= &high[..]) != *is_denied
            }
            Test::OneOf { bytes, is_denied } => bytes.contains(&found[0]) != *is_denied,
            Test::Bits { mask, needs_all, is_denied } => {
                let set = found[0] & mask;
                (if *needs_all { set == *mask } else { set != 0 }) != *is_denied
            }
        }
    }
}

pub fn run_length(run: &Run) -> usize {
    run.iter().map(Test::length).sum()
}

impl Step {
    /// The fewest and the most bytes that it takes.
    pub fn span(&self) -> (usize, usize) {
        match self {
            Step::Gap { least, most } => (*least, *most),
            Step::Choice(runs) => (runs.iter().map(run_length))
                .fold((ENDLESS, 0), |(least, most), length| (least.min(length), most.max(length))),
        }
    }
}

/// The most bytes that a match takes.
pub fn longest(steps: &[Step]) -> usize {
    steps.iter().map(|step| step.span().1).fold(0, usize::saturating_add)
}

pub fn parse(text: &str) -> Option<Vec<Step>> {
    let (mut parser, mut steps) = (Parser(text.as_bytes()), Vec::new());
    while parser.peek().is_some() {
        steps.push(parser.step()?);
    }
    Some(steps)
}

/// The steps as one run, if they leave no choice and take a fixed, modest length.
pub fn as_run(steps: Vec<Step>) -> Option<Run> {
    const LONGEST_GAP: usize = 64;
    let mut run = Run::new();
    for step in steps {
        match step {
            Step::Choice(mut runs) if runs.len() == 1 => run.append(&mut runs[0]),
            Step::Gap { least, most } if least == most && (1..=LONGEST_GAP).contains(&most) => {
                let (low, high) = (vec![0; most], vec![0xff; most]);
                run.push(Test::Range { low, high, is_denied: false });
            }
            _ => return None,
        }
    }
    (!run.is_empty()).then_some(run)
}

struct Parser<'a>(&'a [u8]);

impl Parser<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.0 = self.0.trim_ascii_start();
        self.0.first().copied()
    }

    fn eat(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        self.0 = &self.0[usize::from(is_next)..];
        is_next
    }

    fn step(&mut self) -> Option<Step> {
        if !self.eat(b'(') {
            return self.plain_step();
        }
        let mut runs = Vec::new();
        loop {
            let mut steps = Vec::new();
            while !matches!(self.peek()?, b'|' | b')') {
                steps.push(self.plain_step()?);
            }
            runs.push(as_run(steps)?);
            if !self.eat(b'|') {
                return self.eat(b')').then_some(Step::Choice(runs));
            }
        }
    }

    fn plain_step(&mut self) -> Option<Step> {
        if self.eat(b'*') {
            Some(Step::Gap { least: 0, most: ENDLESS })
        } else if self.eat(b'?') {
            self.eat(b'?').then_some(Step::Gap { least: 1, most: 1 })
        } else if self.eat(b'{') {
            let least = self.number()?;
            let most = match self.eat(b'-') {
                true if self.eat(b'*') => ENDLESS,
                true => self.number()?,
                false => least,
            };
            self.eat(b'}').then_some(Step::Gap { least, most: most.max(least) })
        } else if self.eat(b'[') {
            let test = self.bracketed()?;
            self.eat(b']').then(|| Step::Choice(vec![vec![test]]))
        } else {
            Some(Step::Choice(vec![vec![Test::Bytes(self.bytes()?)]]))
        }
    }

    fn bracketed(&mut self) -> Option<Test> {
        let is_denied = self.eat(b'!');
        let needs_all = self.eat(b'&');
        if needs_all || self.eat(b'~') {
            let [mask] = self.bytes()?[..] else { return None };
            return Some(Test::Bits { mask, needs_all, is_denied });
        }
        let is_list = self.0.iter().take_while(|&&mark| mark != b']').any(u8::is_ascii_whitespace);
        let low = self.bytes()?;
        let high = match self.eat(b':') || self.eat(b'-') {
            true => self.bytes().filter(|high| high.len() == low.len())?,
            false if is_list => return Some(Test::OneOf { bytes: low, is_denied }),
            false => low.clone(),
        };
        Some(Test::Range { low, high, is_denied })
    }

    /// One at least.
    fn bytes(&mut self) -> Option<Vec<u8>> {
        let digit = |mark: &u8| char::from(*mark).to_digit(16);
        let mut bytes = Vec::new();
        loop {
            self.0 = match self.0 {
                [b'\'', rest @ ..] => {
                    let end = memchr::memchr(b'\'', rest)?;
                    for character in str::from_utf8(&rest[..end]).ok()?.chars() {
                        bytes.push(character.try_into().ok()?);
                    }
                    &rest[end + 1..]
                }
                [high, low, rest @ ..] if high.is_ascii_hexdigit() => {
                    bytes.push((digit(high)? << 4 | digit(low)?) as u8);
                    rest
                }
                [space, rest @ ..] if space.is_ascii_whitespace() => rest,
                _ => return (!bytes.is_empty()).then_some(bytes),
            };
        }
    }

    fn number(&mut self) -> Option<usize> {
        self.peek();
        let length = self.0.iter().take_while(|mark| mark.is_ascii_digit()).count();
        let (digits, rest) = self.0.split_at(length);
        self.0 = rest;
        str::from_utf8(digits).ok()?.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn both_spellings_give_the_same_steps() {
        assert_eq!(parse("4d 5A??['6'-'7']").unwrap(), parse("'MZ'{1}[36:37]").unwrap());
    }

    #[test]
    fn what_is_not_a_pattern_is_refused() {
        for text in ["4", "4G", "(41|)", "(41|(42))", "[41", "[00:0100]", "{x}", "'a", "?", "[&]"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
