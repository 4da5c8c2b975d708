//! What a screen gives back.

use super::call::Call;
use super::guard;
use super::page::Page;
use super::user::User;
use crate::http::files::disposition;
use crate::http::message::{Body, Response};

/// More fields for the request's line in the log.
pub type Notes = Vec<(&'static str, serde_json::Value)>;

pub struct Answer {
    status: u16,
    headers: Vec<(&'static str, String)>,
    content: Box<Content>,
    pub failure: Option<String>,
}

enum Content {
    Page(Page),
    Other(Body),
}

impl From<Page> for Answer {
    fn from(page: Page) -> Answer {
        Answer::of("text/html; charset=utf-8", Content::Page(page))
            .with("Content-Security-Policy", guard::PAGE_POLICY)
    }
}

impl Answer {
    fn of(media: &str, content: Content) -> Answer {
        Answer { status: 200, headers: Vec::new(), content: Box::new(content), failure: None }
            .with("Content-Type", media)
            .with("Content-Security-Policy", guard::FILE_POLICY)
            .with("Cache-Control", "no-store")
    }

    pub fn inline(media: &str, body: Body) -> Answer {
        Answer::of(media, Content::Other(body))
    }

    /// The browser saves it, whatever it holds.
    pub fn file(name: &str, body: Body) -> Answer {
        Answer::inline("application/octet-stream", body)
            .with("Content-Disposition", disposition(name))
    }

    /// It is shown, and saved under this name.
    pub fn named(self, name: &str) -> Answer {
        self.with("Content-Disposition", disposition(name).replacen("attachment", "inline", 1))
    }

    pub fn text(text: impl ToString) -> Answer {
        Answer::inline("text/plain; charset=utf-8", Body::Bytes(text.to_string().into_bytes()))
    }

    pub fn to(address: impl ToString) -> Answer {
        Answer::text("").status(303).with("Location", address)
    }

    pub fn status(self, status: u16) -> Answer {
        Answer { status, ..self }
    }

    /// It replaces any header of that name.
    pub fn with(mut self, name: &'static str, value: impl ToString) -> Answer {
        self.headers.retain(|(own, _)| *own != name);
        self.headers.push((name, value.to_string()));
        self
    }

    /// With no token, the browser forgets its session. `Lax` lets a cited ARK open at once.
    pub fn with_session<U>(self, call: &Call<U>, token: Option<&str>) -> Answer {
        let name = guard::session_cookie(&call.request);
        let secure = if call.request.is_secure { "; Secure" } else { "" };
        let value = token.unwrap_or("; Max-Age=0");
        self.with("Set-Cookie", format!("{name}={value}; Path=/; HttpOnly; SameSite=Lax{secure}"))
    }

    pub fn response<U>(self, call: &Call<U>, user: Option<&User>, mut log: Notes) -> Response {
        let Answer { status, mut headers, content, failure } = self;
        headers.extend(guard::ALWAYS.map(|(name, value)| (name, value.to_owned())));
        if call.query.filled("lang").is_some() {
            let cookie = format!("lang={}; Path=/; Max-Age=31536000; SameSite=Lax", call.t.code());
            headers.push(("Set-Cookie", cookie));
        }
        log.extend(failure.map(|cause| ("failure", cause.into())));
        let body = match *content {
            Content::Page(page) => Body::Bytes(page.framed(call, user).into_bytes()),
            Content::Other(body) => body,
        };
        Response { status, headers, body, log }
    }
}
