//! A signature: byte sequences that a file must all have, cut into what is looked for at its
//! start, at its end, and anywhere.

use super::pattern::{self, ENDLESS, Step, Test};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Start,
    End,
    Nowhere,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub chains: Vec<Chain>,
    /// Each ends with the file.
    pub endings: Vec<Vec<Step>>,
}

/// A sequence, cut at its endless gaps. Taking the earliest end of each piece misses no match.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Chain {
    /// It begins with the file. Empty if the sequence may begin anywhere.
    pub opening: Vec<Step>,
    pub links: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    /// How far it is, at least, from the piece before.
    pub distance: usize,
    pub steps: Vec<Step>,
}

/// Bytes that every match has: one of `needles`, from `least` to `most` bytes into the match.
#[derive(Clone, Copy)]
pub struct Landmark<'a> {
    runs: &'a [pattern::Run],
    pub shortest: usize,
    pub least: usize,
    pub most: usize,
}

impl<'a> Landmark<'a> {
    pub fn all_of(steps: &'a [Step]) -> impl Iterator<Item = Landmark<'a>> {
        let (mut least, mut most) = (0usize, 0usize);
        steps.iter().filter_map(move |step| {
            let (before, span) = ((least, most), step.span());
            (least, most) = (least.saturating_add(span.0), most.saturating_add(span.1));
            let Step::Choice(runs) = step else { return None };
            let shortest = runs.iter().map(|run| first_bytes(run).len()).min()?;
            (shortest > 0).then_some(Landmark { runs, shortest, least: before.0, most: before.1 })
        })
    }

    /// Then searching for each costs more than it saves.
    pub fn has_many_needles(&self) -> bool {
        self.runs.len() > 4
    }

    pub fn needles(self) -> impl Iterator<Item = &'a [u8]> {
        self.runs.iter().map(first_bytes)
    }
}

fn first_bytes(run: &pattern::Run) -> &[u8] {
    match &run[0] {
        Test::Bytes(bytes) => bytes,
        _ => &[],
    }
}

impl Signature {
    /// Sequences parted by tabs. `^` ties one to the start of the file, and `$` to its end.
    pub fn parse(text: &str) -> Option<Signature> {
        let mut signature = Signature::default();
        for sequence in text.split('\t') {
            let (anchor, text) = match (sequence.strip_prefix('^'), sequence.strip_suffix('$')) {
                (Some(text), _) => (Anchor::Start, text),
                (_, Some(text)) => (Anchor::End, text),
                _ => (Anchor::Nowhere, sequence),
            };
            signature.add(anchor, pattern::parse(text)?)?;
        }
        Some(signature)
    }

    /// `None` if the sequence tests no byte, and so would match any file.
    pub fn add(&mut self, anchor: Anchor, mut steps: Vec<Step>) -> Option<()> {
        steps.iter().find(|step| matches!(step, Step::Choice(_)))?;
        steps.retain(|step| !matches!(step, Step::Gap { most: 0, .. }));
        if anchor == Anchor::End {
            self.endings.push(steps);
            return Some(());
        }
        let mut chain = Chain::default();
        if anchor == Anchor::Nowhere {
            chain.links.push(Link { distance: 0, steps: Vec::new() });
        }
        for step in steps {
            match (step, chain.links.last_mut()) {
                (Step::Gap { least, most: ENDLESS }, _) => {
                    chain.links.push(Link { distance: least, steps: Vec::new() });
                }
                (step, Some(link)) => link.steps.push(step),
                (step, None) => chain.opening.push(step),
            }
        }
        self.chains.push(chain);
        Some(())
    }

    /// Whether the start of a file can rule it out.
    pub fn has_opening(&self) -> bool {
        let mut steps = self.chains.iter().flat_map(|chain| &chain.opening);
        steps.any(|step| matches!(step, Step::Choice(_)))
    }

    /// How much of a file's start decides.
    pub fn reach(&self) -> usize {
        let reach = |chain: &Chain| match chain.links.is_empty() {
            true => pattern::longest(&chain.opening),
            false => ENDLESS,
        };
        let all = self.chains.iter().map(reach).chain(self.endings.iter().map(|_| ENDLESS));
        all.max().unwrap_or(0)
    }

    /// How many bytes it spells out: the more, the less a match is chance.
    pub fn weight(&self) -> usize {
        self.pieces().flat_map(Landmark::all_of).map(|landmark| landmark.shortest).sum()
    }

    /// A measure of the memory that it takes.
    pub fn size(&self) -> usize {
        let size = |step: &Step| match step {
            Step::Gap { .. } => 1,
            Step::Choice(runs) => runs.iter().flatten().map(|test| 16 + test.length()).sum(),
        };
        self.pieces().flatten().map(size).sum::<usize>() + self.pieces().count()
    }

    pub fn pieces(&self) -> impl Iterator<Item = &[Step]> {
        let openings = self.chains.iter().map(|chain| &chain.opening);
        let links = self.chains.iter().flat_map(|chain| &chain.links).map(|link| &link.steps);
        openings.chain(links).chain(&self.endings).map(Vec::as_slice)
    }
}
