//! A visitor of the console over plain HTTP, who keeps a cookie and follows no redirection.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::Stdio;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::https::{Headers, Reply};
use super::server::TestServer;
use super::{Answer, TestStore};

pub const PASSWORD: &str = "four unrelated words";

impl TestStore {
    /// Runs `user` with this line on its standard input.
    pub fn user_with_password(&self, args: &[&str], line: &str) -> Answer {
        let mut command = self.command(&[&["user"], args, &["--password-stdin"]].concat());
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(line.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    #[track_caller]
    pub fn add_account(&self, name: &str, role: &str, flags: &[&str]) {
        self.user_with_password(&[&["add", name, "--role", role], flags].concat(), PASSWORD)
            .exits(0);
    }
}

impl TestServer {
    pub fn stranger(&self) -> Browser {
        Browser { address: self.address, cookie: String::new(), csrf: String::new() }
    }

    #[track_caller]
    pub fn signed_in(&self, name: &str) -> Browser {
        let mut browser = self.stranger();
        let reply = browser.post("/sign-in", &[("name", name), ("password", PASSWORD)]).is(303);
        browser.cookie = reply.header("Set-Cookie").unwrap().split(';').next().unwrap().to_owned();
        let page = browser.get("/account").is(200).text();
        let token = page.split(r#"name="csrf" value=""#).nth(1).unwrap();
        browser.csrf = token.split('"').next().unwrap().to_owned();
        browser
    }
}

#[derive(Clone)]
pub struct Browser {
    address: SocketAddr,
    cookie: String,
    pub csrf: String,
}

impl Browser {
    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], "")
    }

    /// With the token of its session.
    pub fn post(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        let field = |(name, value): &(&str, &str)| {
            format!("&{name}={}", utf8_percent_encode(value, NON_ALPHANUMERIC))
        };
        let form = format!("csrf={}{}", self.csrf, String::from_iter(fields.iter().map(field)));
        self.send("POST", path, &[], &form)
    }

    /// The page that a form leads to, once any work that it started has ended.
    pub fn submit(&self, path: &str, fields: &[(&str, &str)]) -> String {
        let mut reply = self.post(path, fields);
        while let Some(next) = reply.header("Location").map(String::from) {
            let is_a_task = next.starts_with("/tasks/");
            while is_a_task && self.get(&format!("{next}/progress")).json()["ended"] == false {
                std::thread::sleep(std::time::Duration::from_millis(50));
            }
            reply = self.get(&next);
        }
        reply.text()
    }

    /// A folder of one file. Returns the address of its draft.
    pub fn upload(&self, folder: &str) -> String {
        let draft =
            self.post("/drafts", &[("name", folder), ("files", "1"), ("bytes", "4")]).text();
        let token = [("X-Csrf-Token", &*self.csrf)];
        self.send("PUT", &format!("{draft}?path={folder}/a.txt"), &token, "text").is(200);
        draft
    }

    pub fn is_signed_in(&self) -> bool {
        self.get("/account").status == 200
    }

    /// HTTP/1.0 spares it chunks.
    pub fn send(&self, verb: &str, path: &str, headers: Headers, body: &str) -> Reply {
        let (host, length) = (self.address.to_string(), body.len().to_string());
        let usual = [("Host", &*host), ("Cookie", &*self.cookie), ("Content-Length", &*length)];
        let usual = usual.iter().filter(|(name, _)| headers.iter().all(|(own, _)| own != name));
        let lines: String =
            headers.iter().chain(usual).map(|(name, it)| format!("{name}: {it}\r\n")).collect();
        let (mut socket, mut answer) = (TcpStream::connect(self.address).unwrap(), String::new());
        write!(socket, "{verb} {path} HTTP/1.0\r\n{lines}\r\n{body}").unwrap();
        socket.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        let headers = head.lines().filter_map(|line| line.split_once(": "));
        Reply {
            status: head.split(' ').nth(1).unwrap().parse().unwrap(),
            headers: headers.map(|(name, value)| (name.to_owned(), value.to_owned())).collect(),
            body: body.into(),
        }
    }
}
