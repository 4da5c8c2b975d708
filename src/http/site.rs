//! The two doors that share a port.

use super::console::Console;
use super::message::{Body, Request, Response, Service};
use super::vitam::{self, Api};
use crate::wording::{Lang, server};

pub struct Site {
    pub api: Api,
    pub console: Console,
    pub lang: Lang,
}

impl Service for Site {
    fn answer(&self, request: Request) -> Response {
        // An application that mistypes a path expects Vitam's error, not a page.
        let is_a_browsers = !request.is_secure || request.accepts_html();
        if !vitam::owns(&request.path) && (is_a_browsers || Console::owns(&request.path)) {
            return self.console.answer(request);
        }
        if request.is_secure {
            return self.api.answer(request);
        }
        let headers = vec![("Content-Type", "text/plain; charset=utf-8".to_owned())];
        let body = Body::Bytes((server::not_tls(self.lang) + "\n").into_bytes());
        Response { status: 400, headers, body, log: vec![("error", "plain HTTP".into())] }
    }

    fn refusal(&self, status: u16, cause: &str) -> Response {
        self.api.refusal(status, cause)
    }

    fn stop(&self) {
        self.console.stop();
        self.api.stop();
    }
}
