//! Markup that only a template can make, so that no text gets into a page unescaped.

use std::fmt;

use askama::Template;
use askama::filters::HtmlSafe;

#[derive(Clone, Default)]
pub struct Html(String);

impl HtmlSafe for Html {}

impl fmt::Display for Html {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Html {
    pub fn of(template: &impl Template) -> Html {
        Html(template.render().expect("a string takes any text"))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn and(self, more: impl Into<Html>) -> Html {
        Html(self.0 + &more.into().0)
    }
}

impl From<&str> for Html {
    fn from(text: &str) -> Html {
        #[derive(Template)]
        #[template(source = "{{ text }}", ext = "html")]
        struct Text<'a> {
            text: &'a str,
        }
        Html::of(&Text { text })
    }
}

impl From<String> for Html {
    fn from(text: String) -> Html {
        text.as_str().into()
    }
}

impl<T: Into<Html>> From<Option<T>> for Html {
    fn from(part: Option<T>) -> Html {
        part.map(Into::into).unwrap_or_default()
    }
}

impl<T: Into<Html>> FromIterator<T> for Html {
    fn from_iter<I: IntoIterator<Item = T>>(parts: I) -> Html {
        parts.into_iter().fold(Html::default(), Html::and)
    }
}

/// Lets these templates stand wherever markup is expected.
macro_rules! markup {
    ($($template:ty),+) => {$(
        impl From<$template> for $crate::http::console::parts::Html {
            fn from(template: $template) -> Self {
                Self::of(&template)
            }
        }
    )+};
}
pub(crate) use markup;
