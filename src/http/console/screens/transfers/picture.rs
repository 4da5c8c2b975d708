//! Draws a tree as rows of boxes: the wider the larger, and the darker the older.

use askama::Template;

use super::preview::Branch;
use crate::http::console::parts::Html;
use crate::runtime::clock;
use crate::wording::console::Texts;

const LEVELS: usize = 5;
const ROW_HEIGHT: usize = 34;
/// The least age of each shade, in years.
const AGES: [u16; 4] = [0, 3, 10, 30];

#[derive(Template)]
#[template(path = "console/screens/picture.html")]
struct Picture {
    t: Texts,
    height: usize,
    cells: Vec<Cell>,
    /// Each after its class.
    legend: Vec<(String, String)>,
}

struct Cell {
    left: f64,
    width: f64,
    top: usize,
    class: String,
    title: String,
    extent: String,
}

pub fn draw(mut tree: &Branch, t: Texts) -> Html {
    // A row of one box says nothing.
    while let [only] = &tree.children[..]
        && only.children.len() == 1
    {
        tree = only;
    }
    let weight: fn(&Branch) -> u64 = if tree.bytes > 0 { |it| it.bytes } else { |it| it.units };
    let (mut cells, mut pending) = (Vec::new(), vec![(tree, 0.0, 0)]);
    let (scale, year) = (100.0 / weight(tree).max(1) as f64, clock::today().year().unsigned_abs());
    while let Some((parent, mut left, level)) = pending.pop() {
        for child in &parent.children {
            let width = weight(child) as f64 * scale;
            if width >= 0.2 {
                let shade = child.years.and_then(|(_, last)| {
                    AGES.iter().rposition(|age| year.saturating_sub(last) >= *age)
                });
                let class = shade.map_or("undated".to_owned(), |shade| format!("age-{shade}"));
                cells.push(Cell {
                    left,
                    width,
                    top: level * ROW_HEIGHT,
                    class,
                    title: child.title.clone(),
                    extent: child.extent(t),
                });
                pending.extend((level + 1 < LEVELS).then_some((child, left, level + 1)));
            }
            left += width;
        }
    }
    let shade = |(shade, age): (usize, &u16)| {
        let words = match AGES.get(shade + 1) {
            Some(next) => format!("{}–{}", year - next + 1, year - age),
            None => t.or_earlier(year - age),
        };
        (format!("age-{shade}"), words)
    };
    let legend =
        AGES.iter().enumerate().map(shade).chain([("undated".to_owned(), t.undated())]).collect();
    let height = cells.iter().map(|cell| cell.top + ROW_HEIGHT).max().unwrap_or(0);
    Html::of(&Picture { t, height, cells, legend })
}
