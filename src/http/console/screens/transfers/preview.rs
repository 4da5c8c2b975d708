//! What an upload holds, shown before anything is kept. It is cut down to what a page can show.

use std::collections::BTreeMap;

use super::picture;
use crate::http::console::parts::chart::{self, Point};
use crate::http::console::parts::{
    self, Card, Html, Notice, Tone, aside, figures, folded, hint, list, wrapped,
};
use crate::ingest::SeenUnit;
use crate::model::operation::{Declared, LoggedProblem};
use crate::model::{Element, Outcome};
use crate::pack::{self, Contents, Reason, Report};
use crate::query::sort_key;
use crate::wording::console::Texts;
use crate::wording::{format, pack as said, report};

const MOST_LINES: usize = 50;

pub struct Preview {
    pub outcome: Outcome,
    pub header: Option<Element>,
    problems: Vec<LoggedProblem>,
    notices: Vec<pack::Notice>,
    declared: Vec<Declared>,
    left_out: BTreeMap<Reason, Vec<String>>,
    contents: Option<Contents>,
    tree: Option<Branch>,
}

/// A unit and the largest of its children.
pub struct Branch {
    pub title: String,
    pub units: u64,
    pub files: u64,
    pub bytes: u64,
    pub years: Option<(u16, u16)>,
    pub children: Vec<Branch>,
    unshown: usize,
}

impl Branch {
    /// The transfer as a whole, which has no title.
    fn of(all: &[SeenUnit]) -> Branch {
        let mut children = BTreeMap::<Option<usize>, Vec<usize>>::new();
        all.iter()
            .enumerate()
            .for_each(|(index, unit)| children.entry(unit.parent).or_default().push(index));
        let tops = || all.iter().filter(|unit| unit.parent.is_none());
        let whole = SeenUnit {
            title: String::new(),
            parent: None,
            units: all.len() as u64,
            files: tops().map(|it| it.files).sum(),
            bytes: tops().map(|it| it.bytes).sum(),
            years: tops()
                .filter_map(|it| it.years)
                .reduce(|one, other| (one.0.min(other.0), one.1.max(other.1))),
        };
        Branch::grown(all, &children, (None, &whole), 1000)
    }

    /// With at most `room` branches below it.
    fn grown(
        all: &[SeenUnit],
        children: &BTreeMap<Option<usize>, Vec<usize>>,
        (index, unit): (Option<usize>, &SeenUnit),
        room: usize,
    ) -> Branch {
        let mut own = children.get(&index).cloned().unwrap_or_default();
        let count = own.len();
        own.sort_by_key(|child| std::cmp::Reverse((all[*child].bytes, all[*child].units)));
        own.truncate(room.min(MOST_LINES));
        own.sort_by_cached_key(|child| sort_key(&all[*child].title));
        let share =
            (room - own.len()) / own.iter().filter(|child| all[**child].units > 1).count().max(1);
        let grow =
            |child: &usize| Branch::grown(all, children, (Some(*child), &all[*child]), share);
        let SeenUnit { units, files, bytes, years, .. } = *unit;
        Branch {
            title: unit.title.clone(),
            units,
            files,
            bytes,
            years,
            children: own.iter().map(grow).collect(),
            unshown: count - own.len(),
        }
    }

    pub fn years(&self) -> Option<String> {
        self.years.map(
            |(first, last)| {
                if first == last { first.to_string() } else { format!("{first}–{last}") }
            },
        )
    }

    pub fn extent(&self, t: Texts) -> String {
        let volume = [
            (self.units > 1 && self.files > 0).then(|| t.files(self.files)),
            (self.files > 0).then(|| t.size(self.bytes)),
        ];
        volume.into_iter().chain([self.years()]).flatten().collect::<Vec<_>>().join(" · ")
    }

    fn below(&self, is_open: bool, t: Texts) -> Html {
        let item = |child: &Branch| {
            let line = wrapped(
                "span",
                "spread",
                wrapped("span", "", &*child.title).and(aside(child.extent(t))),
            );
            match child.units {
                1 => line,
                _ if is_open && self.children.len() == 1 => line.and(child.below(true, t)),
                _ => folded(line, child.below(false, t)),
            }
        };
        list(
            "outline",
            self.children
                .iter()
                .map(item)
                .chain((self.unshown > 0).then(|| hint(t.and_more(self.unshown)))),
        )
    }
}

impl Preview {
    pub fn of(report: Report) -> Preview {
        let outcome = report.outcome();
        let Report { receipt, problems, notices, left_out: all, contents, inspection } = report;
        let mut left_out = BTreeMap::<_, Vec<_>>::new();
        all.into_iter().for_each(|it| left_out.entry(it.reason).or_default().push(it.path));
        let mut declared =
            receipt.and_then(|it| it.operation.transfer).map(|it| it.declared).unwrap_or_default();
        declared.retain(|it| it.identifier != "unknown");
        let tree = inspection.as_ref().map(|it| Branch::of(&it.units));
        Preview {
            outcome,
            header: inspection.and_then(|it| it.header),
            problems,
            notices,
            declared,
            left_out,
            contents,
            tree,
        }
    }

    pub fn has_contents(&self) -> bool {
        self.contents.is_some()
    }

    pub fn verdict(&self, t: Texts) -> Notice {
        let verdict = match self.outcome {
            Outcome::Ok => t.would_pass(),
            Outcome::Warning => t.would_pass_warned(),
            _ => t.would_fail(),
        };
        Notice::new(Tone::of(self.outcome), verdict).more(t.not_kept_yet())
    }

    /// Errors are in sight. Many warnings would push the rest off the screen.
    pub fn problems(&self, t: Texts) -> Html {
        let all = parts::problems(&self.problems, t);
        match self.outcome.is_accepted() && self.problems.len() > 2 {
            true => folded(t.warnings_count(self.problems.len()), all),
            false => all,
        }
    }

    pub fn figures(&self, t: Texts) -> Html {
        let Some(contents) = &self.contents else { return Html::default() };
        let years = self.tree.as_ref().and_then(Branch::years).map(|years| (years, t.date_range()));
        let all = [
            (t.number(contents.units), t.units_held()),
            (
                t.number(contents.files),
                if contents.files == 1 { t.file_word() } else { t.files_word() },
            ),
            (t.size(contents.bytes), t.in_all()),
        ];
        figures(all.into_iter().chain(years))
    }

    pub fn picture(&self, t: Texts) -> Html {
        let tree = self.tree.as_ref().filter(|tree| tree.units > 2);
        tree.map(|tree| Card::new(t.by_size_and_age()).with(picture::draw(tree, t))).into()
    }

    pub fn details(&self, t: Texts) -> Html {
        let Some(contents) = &self.contents else { return Html::default() };
        let some = |lines: &mut dyn ExactSizeIterator<Item = Html>| {
            let more = lines
                .len()
                .checked_sub(MOST_LINES)
                .filter(|more| *more > 0)
                .map(|more| hint(t.and_more(more)));
            list("items", lines.take(MOST_LINES).chain(more))
        };
        let paths = |paths: &[String]| some(&mut paths.iter().map(|path| path.as_str().into()));
        let card =
            |title: String, inner: Html| (!inner.is_empty()).then(|| Card::new(title).with(inner));
        let share = |it: &pack::FormatShare| {
            let name = it
                .name
                .clone()
                .or_else(|| it.puid.clone())
                .unwrap_or_else(|| t.capital(&format::unknown(t.0)));
            let name = format!("{name} {}", it.version.as_deref().unwrap_or_default());
            Point::new(name, it.files, format!("{} · {}", t.files(it.files), t.size(it.bytes)))
        };
        let formats = (contents.files > 0)
            .then(|| chart::bars(contents.formats.iter().take(MOST_LINES).map(share).collect(), t));
        let waste = said::waste(contents, t.0).map(|it| hint(t.sentence(&it)));
        let duplicates =
            some(&mut contents.duplicates.iter().map(|it| said::copies(it, t.0).into()));
        let left_out = self.left_out.iter().map(|(why, all)| {
            folded(format!("{} ({})", t.capital(&said::reason(*why, t.0)), all.len()), paths(all))
        });
        let undeclared =
            (!self.declared.is_empty()).then(|| report::undeclared(&self.declared, t.0));
        let notices: Vec<_> =
            self.notices.iter().map(|it| said::notice(it, t.0)).chain(undeclared).collect();
        Html::from(card(t.tree(), self.tree.as_ref().map(|it| it.below(true, t)).into()))
            .and(card(t.formats(), formats.into()))
            .and(card(t.duplicates(), Html::from(waste).and(duplicates)))
            .and(card(t.empty_files(), paths(&contents.empty)))
            .and(card(t.left_out(), left_out.collect()))
            .and(card(t.remarks(), some(&mut notices.iter().map(|it| t.sentence(it).into()))))
    }
}
