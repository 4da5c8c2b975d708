//! Forms and their fields.

use askama::Template;

use super::{Html, markup};

markup!(Form, Input);

#[derive(Template)]
#[template(path = "console/parts/form.html")]
pub struct Form {
    method: &'static str,
    action: String,
    class: &'static str,
    hidden: Vec<(String, String)>,
    inner: Html,
    /// Each with its class, and its own action if it has one.
    buttons: Vec<(String, &'static str, Option<String>)>,
    cancel: Html,
}

impl Form {
    pub fn get(action: impl ToString) -> Form {
        let (hidden, inner, buttons, cancel) = Default::default();
        Form {
            method: "get",
            action: action.to_string(),
            class: "",
            hidden,
            inner,
            buttons,
            cancel,
        }
    }

    pub fn post(action: impl ToString) -> Form {
        Form { method: "post", ..Form::get(action) }
    }

    pub fn hidden(mut self, name: &str, value: impl ToString) -> Form {
        self.hidden.push((name.to_owned(), value.to_string()));
        self
    }

    pub fn with(self, part: impl Into<Html>) -> Form {
        Form { inner: self.inner.and(part), ..self }
    }

    /// Its fields and its button stand in a row.
    pub fn in_line(self) -> Form {
        Form { class: "in-line", ..self }
    }

    pub fn or(self, cancel: Html) -> Form {
        Form { cancel, ..self }
    }

    pub fn submit(self, label: String) -> Form {
        self.ending(label, "button main")
    }

    /// For what is not the page's main action.
    pub fn button(self, label: String) -> Form {
        self.ending(label, "button")
    }

    /// A button that sends the same fields elsewhere, filled or not.
    pub fn also(mut self, label: String, action: String) -> Form {
        self.buttons.push((label, "button", Some(action)));
        self
    }

    pub fn danger(self, label: String) -> Form {
        self.ending(label, "button danger")
    }

    fn ending(mut self, label: String, class: &'static str) -> Form {
        self.buttons.push((label, class, None));
        self
    }
}

#[derive(Template)]
#[template(path = "console/parts/input.html")]
pub struct Input {
    /// A `type` of HTML's, or `area`, `select` or `checks`.
    kind: &'static str,
    name: String,
    label: Html,
    value: String,
    hint: String,
    autocomplete: &'static str,
    is_required: bool,
    is_checked: bool,
    /// For a text, they are only suggestions.
    choices: Vec<Choice>,
}

struct Choice {
    value: String,
    label: String,
    is_chosen: bool,
}

impl Input {
    pub fn new(
        kind: &'static str,
        name: &str,
        label: impl Into<Html>,
        value: impl ToString,
    ) -> Input {
        Input {
            kind,
            name: name.to_owned(),
            label: label.into(),
            value: value.to_string(),
            hint: String::new(),
            autocomplete: "off",
            is_required: false,
            is_checked: false,
            choices: Vec::new(),
        }
    }

    pub fn text(name: &str, label: String, value: impl ToString) -> Input {
        Input::new("text", name, label, value)
    }

    pub fn password(name: &str, label: String, autocomplete: &'static str) -> Input {
        Input::new("password", name, label, "").completed_as(autocomplete).required(true)
    }

    pub fn check(
        name: &str,
        label: impl Into<Html>,
        value: impl ToString,
        is_checked: bool,
    ) -> Input {
        Input { is_checked, ..Input::new("checkbox", name, label, value) }
    }

    /// A value that is not among the choices is added to them, so that saving does not change it.
    pub fn select(
        name: &str,
        label: String,
        value: &str,
        choices: impl IntoIterator<Item = (String, String)>,
    ) -> Input {
        let mut all = Vec::from_iter(choices);
        if !value.is_empty() && all.iter().all(|(own, _)| own != value) {
            all.push((value.to_owned(), value.to_owned()));
        }
        Input::new("select", name, label, value).among(all, &[value])
    }

    /// Each is a value and its label.
    pub fn among(
        self,
        choices: impl IntoIterator<Item = (String, String)>,
        chosen: &[&str],
    ) -> Input {
        let choice = |(value, label): (String, String)| Choice {
            is_chosen: chosen.contains(&value.as_str()),
            value,
            label,
        };
        Input { choices: choices.into_iter().map(choice).collect(), ..self }
    }

    pub fn hint(self, hint: String) -> Input {
        Input { hint, ..self }
    }

    pub fn required(self, is_required: bool) -> Input {
        Input { is_required, ..self }
    }

    pub fn completed_as(self, autocomplete: &'static str) -> Input {
        Input { autocomplete, ..self }
    }
}
