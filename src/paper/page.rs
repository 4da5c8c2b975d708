//! Lays a paper out as HTML. The template escapes every text.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};

use askama::Template;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::table::{Column, OnPage, Row};
use super::{Kind, Paper};
use crate::model::Id;
use crate::runtime::clock;
use crate::wording::paper::{self as wording, Label, label};
use crate::wording::{Lang, labelled};

/// The style sheet indents no further.
const DEEPEST: usize = 6;

type Rows<'a> = Box<dyn Iterator<Item = io::Result<Line>> + 'a>;

#[derive(Template)]
#[template(path = "paper/paper.html")]
struct Page<'a> {
    lang: Lang,
    operation: Id,
    title: &'static str,
    issuer: String,
    issued: String,
    facts: Vec<(&'static str, String)>,
    statement: String,
    is_alarming: bool,
    /// Each with its class.
    headings: Vec<(&'static str, &'static str)>,
    has_rows: bool,
    rows: Cell<Option<Rows<'a>>>,
    /// In base 64.
    sheet: Option<String>,
    notes: Vec<String>,
    evidence: Vec<(&'static str, String)>,
    signers: Vec<[String; 2]>,
}

struct Line {
    depth: usize,
    cells: Vec<Entry>,
}

struct Entry {
    class: &'static str,
    text: String,
    /// Each with its class and its label.
    details: Vec<(&'static str, String, String)>,
}

impl<'a> Page<'a> {
    fn take_rows(&self) -> impl Iterator<Item = io::Result<Line>> + use<'a> {
        self.rows.take().into_iter().flatten()
    }

    fn language(&self) -> &'static str {
        if self.lang == Lang::French { "fr" } else { "en" }
    }

    fn word(&self, name: &Label) -> &'static str {
        label(*name, self.lang)
    }
}

pub fn write(paper: Paper, out: impl Write) -> io::Result<()> {
    let Paper {
        kind,
        operation,
        lang,
        issuer,
        facts,
        statement,
        mut table,
        notes,
        mut evidence,
        signers,
    } = paper;
    let (columns, has_rows, mut sheet) = (table.columns, table.length() > 0, None);
    if has_rows && table.is_small() {
        table.write_csv(lang, sheet.insert(Vec::new()))?;
    }
    let heading = |column: &Column| match column.on_page {
        OnPage::Cell(class) => Some((class, label(column.label, lang))),
        _ => None,
    };
    let worded = |facts: Vec<(Label, String)>| {
        facts.into_iter().map(|(name, value)| (label(name, lang), value)).collect()
    };
    // The signatures may fall on a page of their own, which must say what they are for.
    evidence.insert(0, (Label::Document, wording::drawn(kind, table.length(), lang)));
    let rows = table.rows()?.map(move |row| row.map(|row| line(row, columns, lang)));
    let page = Page {
        lang,
        operation,
        title: wording::title(kind, lang),
        issuer,
        issued: wording::issued(clock::today(), lang),
        facts: worded(facts),
        statement,
        is_alarming: kind == Kind::DamageReport,
        headings: columns.iter().filter_map(heading).collect(),
        has_rows,
        rows: Cell::new(Some(Box::new(rows))),
        sheet: sheet.map(|bytes| STANDARD.encode(bytes)),
        notes,
        evidence: worded(evidence),
        signers: signers.iter().map(|signer| wording::signer(*signer, lang)).collect(),
    };
    let mut out = BufWriter::new(out);
    page.write_into(&mut out).and_then(|()| out.flush())
}

fn line(row: Row, columns: &[Column], lang: Lang) -> Line {
    let mut cells: Vec<Entry> = Vec::new();
    for (text, column) in row.values.into_iter().zip(columns) {
        match (column.on_page, cells.last_mut()) {
            (OnPage::Cell(class), _) => cells.push(Entry { class, text, details: Vec::new() }),
            (OnPage::Under(class), Some(cell)) if !text.is_empty() => {
                cell.details.push((class, labelled(label(column.label, lang), "", lang), text));
            }
            _ => {}
        }
    }
    Line { depth: row.depth.min(DEEPEST), cells }
}
