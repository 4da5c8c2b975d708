//! The fields of an address or of a form.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields(Vec<(String, String)>);

impl Fields {
    pub fn parse(text: &str) -> Fields {
        let decoded = |text: &str| {
            percent_decode_str(&text.replace('+', " ")).decode_utf8_lossy().into_owned()
        };
        let pairs = text
            .split('&')
            .filter(|it| !it.is_empty())
            .map(|it| it.split_once('=').unwrap_or((it, "")));
        Fields(pairs.map(|(name, value)| (decoded(name), decoded(value))).collect())
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// As it was sent. Empty if it was not.
    pub fn exact(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default()
    }

    pub fn text(&self, name: &str) -> &str {
        self.exact(name).trim()
    }

    /// Unless it is blank.
    pub fn filled(&self, name: &str) -> Option<&str> {
        Some(self.text(name)).filter(|text| !text.is_empty())
    }

    /// A blank value removes the field.
    pub fn with(&self, name: &str, value: impl ToString) -> Fields {
        let others = self.0.iter().filter(|(own, _)| own != name).cloned();
        let all = others.chain([(name.to_owned(), value.to_string())]);
        Fields(all.filter(|(_, value)| !value.is_empty()).collect())
    }

    pub fn at(&self, path: &str) -> String {
        address(path, self.pairs())
    }
}

pub fn address<'a>(
    path: &str,
    fields: impl IntoIterator<Item = (&'a str, impl ToString)>,
) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    let mut address = path.to_owned();
    for (index, (name, value)) in fields.into_iter().enumerate() {
        let (sign, value) = (if index == 0 { '?' } else { '&' }, value.to_string());
        let [name, value] = [name, &value].map(|it| utf8_percent_encode(it, ESCAPED));
        address += &format!("{sign}{name}={value}");
    }
    address
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back_from_an_address() {
        let text = "a+b &c=%41#\"<é>\n";
        let address = address("/search", [("q", text), ("page", "2")]);
        let fields = Fields::parse(address.split_once('?').unwrap().1);
        assert_eq!((fields.exact("q"), fields.text("page")), (text, "2"));
        assert_eq!(fields.with("q", "").at("/"), "/?page=2");
    }
}
