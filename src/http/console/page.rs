//! A page, and the frame that all pages share.

use askama::Template;

use super::call::Call;
use super::parts::{Html, Link, Notice, Tone};
use super::user::{Need, User};
use super::{assets, routes};
use crate::wording::account;
use crate::wording::console::Texts;

#[derive(Default)]
pub struct Page {
    title: String,
    lead: String,
    trail: Vec<Link>,
    actions: Vec<Html>,
    parts: Vec<Html>,
    /// The address of its item in the menu.
    section: &'static str,
}

impl Page {
    pub fn new(title: impl ToString) -> Page {
        Page { title: title.to_string(), ..Page::default() }
    }

    pub fn in_section(self, section: &'static str) -> Page {
        Page { section, ..self }
    }

    pub fn lead(self, lead: impl ToString) -> Page {
        Page { lead: lead.to_string(), ..self }
    }

    pub fn under(mut self, links: impl IntoIterator<Item = Link>) -> Page {
        self.trail.extend(links);
        self
    }

    pub fn action(mut self, action: impl Into<Html>) -> Page {
        self.actions.push(action.into());
        self
    }

    pub fn with(mut self, part: impl Into<Html>) -> Page {
        self.parts.push(part.into());
        self
    }

    pub fn framed<U>(self, call: &Call<U>, user: Option<&User>) -> String {
        let t = call.t;
        let errands =
            user.map(|user| call.console.errands.of(&user.errand_key())).unwrap_or_default();
        let here =
            call.query.with("done", "").with("lang", t.other().code()).at(&call.request.path);
        let frame = Frame {
            t,
            version: &assets::VERSION,
            menu: user.map(|user| self.menu(user, t)).unwrap_or_default(),
            user: user.map(|user| Signed {
                name: &user.account.name,
                role: account::role(user.account.role, t.0),
                csrf: &user.session.csrf,
                seen_as: user.session.seen_as.as_deref(),
            }),
            has_errands: !errands.is_empty(),
            running: errands.iter().filter(|errand| !errand.has_ended()).count(),
            other_language: if routes::is_a_page(&here) {
                here
            } else {
                format!("/?lang={}", t.other().code())
            },
            flash: flash(call.query.text("done"), t).into(),
            page: self,
        };
        Html::of(&frame).to_string()
    }

    fn menu(&self, user: &User, t: Texts) -> Vec<(&'static str, Link)> {
        let items = [
            ("home", "/", t.home(), Need::Read),
            ("search", "/search", t.search_and_browse(), Need::Read),
            ("upload", "/transfers/new", t.new_transfer(), Need::Manage),
            ("box", "/transfers", t.transfers(), Need::Read),
            ("bin", "/disposal", t.disposal(), Need::Oversee),
            ("shield", "/health", t.health(), Need::Oversee),
            ("book", "/logbook", t.logbook(), Need::Oversee),
            ("sliders", "/settings", t.settings(), Need::Keep),
        ];
        let allowed = items.into_iter().filter(|(.., need)| user.may(*need));
        allowed
            .map(|(icon, href, text, _)| {
                (icon, Link::new(href, text).current(href == self.section))
            })
            .collect()
    }
}

/// What a form did, told on the page that it leads to. The address holds only a code.
fn flash(code: &str, t: Texts) -> Option<Notice> {
    Some(match code {
        "saved" => Notice::new(Tone::Good, t.saved()),
        "moved" => Notice::new(Tone::Good, t.moved()),
        "held" => Notice::new(Tone::Good, t.held()),
        "released" => Notice::new(Tone::Good, t.released()),
        "discarded" => Notice::new(Tone::Good, t.discarded()),
        "unseen" => Notice::new(Tone::Good, t.is_archived()).more(t.not_all_in_sight()),
        "unticked" => Notice::new(Tone::Bad, t.nothing_ticked()),
        "no-action" => Notice::new(Tone::Bad, t.no_final_action()),
        "out" => Notice::new(Tone::Good, t.signed_out()),
        "lapsed" => Notice::new(Tone::Warning, t.session_over()),
        _ => return None,
    })
}

struct Signed<'a> {
    name: &'a str,
    role: String,
    csrf: &'a str,
    seen_as: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "console/frame.html")]
struct Frame<'a> {
    t: Texts,
    version: &'a str,
    page: Page,
    menu: Vec<(&'static str, Link)>,
    user: Option<Signed<'a>>,
    has_errands: bool,
    running: usize,
    other_language: String,
    flash: Html,
}
