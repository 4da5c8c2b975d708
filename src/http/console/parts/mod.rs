//! What screens are built of. Each part has its template in `templates/console/parts/`.

pub mod chart;
pub mod form;
mod html;
mod table;

use askama::Template;
pub use html::Html;
pub(crate) use html::markup;
pub use table::{Facts, Pager, Table};

use crate::model::Outcome;
use crate::model::operation::LoggedProblem;
use crate::wording::console::Texts;
use crate::wording::{self, Worded};

markup!(Link, Card, Notice, Wrapped, Problems);

/// Each has a sign of its own, so that colour is never the only one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Good,
    Warning,
    Bad,
    Plain,
}

impl Tone {
    pub fn of(outcome: Outcome) -> Tone {
        [Tone::Good, Tone::Warning, Tone::Bad, Tone::Bad][outcome as usize]
    }

    fn class(self) -> &'static str {
        ["good", "warning", "bad", "plain"][self as usize]
    }
}

#[derive(Template)]
#[template(path = "console/parts/wrapped.html")]
struct Wrapped {
    tag: &'static str,
    class: String,
    inner: Html,
}

pub fn wrapped(tag: &'static str, class: &str, inner: impl Into<Html>) -> Html {
    Wrapped { tag, class: class.to_owned(), inner: inner.into() }.into()
}

pub fn paragraph(inner: impl Into<Html>) -> Html {
    wrapped("p", "", inner)
}

/// What explains, or says that there is nothing.
pub fn hint(inner: impl Into<Html>) -> Html {
    wrapped("p", "hint", inner)
}

/// A smaller line under another.
pub fn aside(inner: impl Into<Html>) -> Html {
    wrapped("small", "", inner)
}

pub fn code(text: impl ToString) -> Html {
    wrapped("code", "", text.to_string())
}

pub fn badge(tone: Tone, text: String) -> Html {
    wrapped("span", &format!("badge {}", tone.class()), text)
}

pub fn outcome(outcome: Outcome, t: Texts) -> Html {
    badge(Tone::of(outcome), t.outcome(outcome))
}

pub fn list(class: &str, items: impl IntoIterator<Item = impl Into<Html>>) -> Html {
    let items: Html = items.into_iter().map(|item| wrapped("li", "", item)).collect();
    if items.is_empty() { items } else { wrapped("ul", class, items) }
}

/// Buttons side by side.
pub fn row(inner: impl Into<Html>) -> Html {
    wrapped("div", "row", inner)
}

/// A wide column and a narrow one, which a narrow screen stacks.
pub fn columns(wide: impl Into<Html>, narrow: impl Into<Html>) -> Html {
    wrapped("div", "columns", wrapped("div", "stack", wide).and(wrapped("div", "stack", narrow)))
}

pub fn halves(one: impl Into<Html>, other: impl Into<Html>) -> Html {
    wrapped("div", "halves", one.into().and(other))
}

/// Shown on demand.
pub fn folded(summary: impl Into<Html>, inner: impl Into<Html>) -> Html {
    wrapped("details", "", wrapped("summary", "", summary).and(inner))
}

/// Large figures, each over what it counts.
pub fn figures(all: impl IntoIterator<Item = (String, String)>) -> Html {
    list(
        "figures",
        all.into_iter().map(|(figure, what)| wrapped("strong", "", figure).and(" ").and(what)),
    )
}

#[derive(Clone, Template)]
#[template(path = "console/parts/link.html")]
pub struct Link {
    pub href: String,
    pub text: Html,
    pub class: &'static str,
    pub is_current: bool,
}

impl Link {
    /// `href` is one of the console's own addresses, never a user's text.
    pub fn new(href: impl ToString, text: impl Into<Html>) -> Link {
        Link { href: href.to_string(), text: text.into(), class: "", is_current: false }
    }

    pub fn current(self, is_current: bool) -> Link {
        Link { is_current, ..self }
    }

    pub fn class(self, class: &'static str) -> Link {
        Link { class, ..self }
    }
}

pub fn link(href: impl ToString, text: impl Into<Html>) -> Html {
    Link::new(href, text).into()
}

pub fn button(href: impl ToString, text: String) -> Html {
    Link::new(href, text).class("button").into()
}

pub fn main_button(href: impl ToString, text: String) -> Html {
    Link::new(href, text).class("button main").into()
}

#[derive(Template)]
#[template(path = "console/parts/card.html")]
pub struct Card {
    title: String,
    inner: Html,
}

impl Card {
    pub fn new(title: impl ToString) -> Card {
        Card { title: title.to_string(), inner: Html::default() }
    }

    pub fn untitled() -> Card {
        Card::new("")
    }

    pub fn with(self, part: impl Into<Html>) -> Card {
        Card { inner: self.inner.and(part), ..self }
    }
}

#[derive(Template)]
#[template(path = "console/parts/notice.html")]
pub struct Notice {
    tone: Tone,
    text: String,
    more: String,
}

impl Notice {
    pub fn new(tone: Tone, text: String) -> Notice {
        Notice { tone, text, more: String::new() }
    }

    pub fn of(refusal: &impl Worded, t: Texts) -> Notice {
        Notice::reworded(refusal, t, str::to_owned)
    }

    pub fn reworded(refusal: &impl Worded, t: Texts, cause: impl Fn(&str) -> String) -> Notice {
        let words = refusal.words(t.0);
        Notice::new(Tone::Bad, t.sentence(&cause(&words.cause)))
            .more(t.sentence(t.advice(&words.fix)))
    }

    pub fn toned(self, tone: Tone) -> Notice {
        Notice { tone, ..self }
    }

    pub fn more(self, more: String) -> Notice {
        Notice { more, ..self }
    }

    pub fn line(&self) -> String {
        format!("{} {}", self.text, self.more).trim_end().to_owned()
    }
}

#[derive(Template)]
#[template(path = "console/parts/problems.html")]
struct Problems {
    t: Texts,
    all: Vec<Problem>,
    unshown: usize,
}

struct Problem {
    tone: Tone,
    place: String,
    cause: String,
    fix: String,
    code: String,
}

/// Each with its place, its cause and its fix.
pub fn problems(all: &[LoggedProblem], t: Texts) -> Html {
    const MOST: usize = 200;
    let problem = |problem: &LoggedProblem| {
        let words = wording::logged_words(problem, t.0);
        let place = &problem.place;
        let place = [place.file.clone(), place.line.map(|line| t.line(line)), place.id.clone()];
        Problem {
            tone: Tone::of(Outcome::of_code(&problem.code)),
            place: place.into_iter().flatten().collect::<Vec<_>>().join(", "),
            cause: t.sentence(&words.cause),
            fix: t.advice(&words.fix).to_owned(),
            code: problem.code.clone(),
        }
    };
    let shown = all.iter().take(MOST).map(problem).collect();
    (!all.is_empty())
        .then_some(Problems { t, all: shown, unshown: all.len().saturating_sub(MOST) })
        .into()
}

/// Of an operation that changed nothing.
pub fn refusal(all: &[LoggedProblem], t: Texts) -> Html {
    Html::from(Notice::new(Tone::Bad, t.nothing_changed())).and(problems(all, t))
}

/// The same, above the form that was sent. Its `fields` go by their labels, and have no other place.
pub fn form_refusal(all: &[LoggedProblem], fields: &[&str], t: Texts) -> Html {
    let mut all = all.to_vec();
    for LoggedProblem { place, cause, fix, .. } in &mut all {
        *place = Default::default();
        for text in [&mut cause.en, &mut cause.fr, &mut fix.en, &mut fix.fr] {
            *text = t.with_labels(text, fields);
        }
    }
    refusal(&all, t)
}
