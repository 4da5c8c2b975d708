//! Charts, drawn in SVG. Widths are percentages, so that a narrow screen does not shrink the text.

use askama::Template;

use super::{Html, Table, folded, hint, markup};
use crate::wording::console::Texts;

markup!(Columns, Bars);

pub struct Point {
    pub label: String,
    pub value: u64,
    /// The value in words.
    pub shown: String,
    /// Empty if it leads nowhere.
    pub href: String,
    pub stands_out: bool,
}

impl Point {
    pub fn new(label: impl ToString, value: u64, shown: String) -> Point {
        Point { label: label.to_string(), value, shown, href: String::new(), stands_out: false }
    }
}

#[derive(Template)]
#[template(path = "console/parts/columns.html")]
struct Columns {
    name: String,
    width: String,
    all: Vec<Column>,
}

struct Column {
    point: Point,
    left: String,
    middle: String,
    top: u64,
    height: u64,
    is_labelled: bool,
    shows_value: bool,
}

#[derive(Template)]
#[template(path = "console/parts/bars.html")]
struct Bars {
    /// Each with its width.
    all: Vec<(Point, String)>,
}

/// Anything more than nothing can be seen.
fn scaled(value: u64, highest: u64, full: u64) -> u64 {
    (u128::from(value) * u128::from(full)).div_ceil(u128::from(highest.max(1))) as u64
}

fn highest(points: &[Point]) -> u64 {
    points.iter().map(|point| point.value).max().unwrap_or(0)
}

/// Values over time. The same figures follow as a table, under `heads`.
pub fn columns(name: String, heads: [String; 2], points: Vec<Point>, t: Texts) -> Html {
    const BASE: u64 = 150;
    const MOST_LABELS: usize = 4;
    let (highest, count) = (highest(&points), points.len());
    if highest == 0 {
        return hint(t.nothing_to_draw());
    }
    let rows = points.iter().map(|it| [it.label.as_str().into(), it.shown.as_str().into()]);
    let table = Table::new(name.clone(), heads, rows).numbers(&[1]);
    let (step, tallest) = (92.0 / count as f64, points.iter().rposition(|it| it.value == highest));
    let column = |(index, point): (usize, Point)| {
        let (height, middle) =
            (scaled(point.value, highest, BASE - 24), 4.0 + step * (index as f64 + 0.5));
        Column {
            left: format!("{:.2}%", middle - step * 0.36),
            middle: format!("{middle:.2}%"),
            top: BASE - height,
            height,
            is_labelled: index % count.div_ceil(MOST_LABELS) == 0,
            shows_value: Some(index) == tallest || (point.value > 0 && point.shown.len() <= 4),
            point,
        }
    };
    let all = points.into_iter().enumerate().map(column).collect();
    let chart = Columns { name, width: format!("{:.2}%", step * 0.72), all };
    Html::from(chart).and(folded(t.as_a_table(), table))
}

/// Shares of a whole. Each label and figure is text of the page.
pub fn bars(points: Vec<Point>, t: Texts) -> Html {
    let highest = highest(&points);
    let bar = |point: Point| {
        let width = format!("{}%", scaled(point.value, highest, 100));
        (point, width)
    };
    match points.is_empty() {
        true => hint(t.nothing_to_draw()),
        false => Bars { all: points.into_iter().map(bar).collect() }.into(),
    }
}
