use serde_json::Value;

use super::Done;
use crate::access::View;
use crate::cli::{Context, table};
use crate::consult::unit::full_json;
use crate::failure::Result;
use crate::model::{Element, Node, Object, Unit};
use crate::rules;
use crate::wording::report::{self, Heading};
use crate::wording::{self, Lang};

const MOST_CHILDREN: usize = 50;

pub fn run(context: &Context, name: &str, with_rules: bool) -> Done {
    context.read(|view| {
        let unit = view.unit_named(name)?;
        if context.json {
            return Ok(context.out.json(&full_json(view, &unit, with_rules)?)?);
        }
        // Gathered first, so that a damaged cache cannot leave half a page.
        let page = Page::of(view, &unit, with_rules, context.lang)?;
        Ok(page.print(context, &unit)?)
    })
}

pub fn short_title(unit: &Unit) -> String {
    wording::excerpt(&unit.title().split_whitespace().collect::<Vec<_>>().join(" "))
}

struct Page {
    summary: Vec<(Heading, String)>,
    objects: Vec<Object>,
    rules: Option<Vec<[String; 3]>>,
    children: Vec<[String; 2]>,
    child_count: usize,
}

impl Page {
    fn of(view: &View, unit: &Unit, with_rules: bool, lang: Lang) -> Result<Page> {
        let mut summary = vec![(Heading::Id, unit.id.to_string())];
        for &parent in &unit.parents {
            summary.push((
                Heading::Path,
                format!("{} ({parent})", way_down_to(view, view.unit(parent)?)?),
            ));
        }
        summary.extend(unit.agency.clone().map(|agency| (Heading::Agency, agency)));
        summary.push((Heading::Kind, format!("{}, SEDA {}", unit.kind.name(), unit.seda)));
        summary.push((Heading::Operation, unit.ingest.to_string()));

        let mut objects = view.group_of(unit)?.map(|group| group.objects).unwrap_or_default();
        objects.sort_by_key(|object| object.usage);
        let children = view.children(unit.id)?;
        let child =
            |id: &_| view.unit(*id).map(|child| [child.id.to_string(), short_title(&child)]);
        Ok(Page {
            summary,
            objects,
            rules: with_rules.then(|| rules_in_force(view, unit, lang)).transpose()?,
            children: children.iter().take(MOST_CHILDREN).map(child).collect::<Result<_>>()?,
            child_count: children.len(),
        })
    }

    fn print(self, context: &Context, unit: &Unit) -> Result<()> {
        let section = |heading| {
            context.out.line("")?;
            context.out.line(report::heading(heading, context.lang))
        };
        context.out.line(short_title(unit))?;
        table::summary(context, "  ", self.summary)?;
        context.out.line("")?;
        unit.xml.children().try_for_each(|part| print_tree(context, part, 0))?;
        if !self.objects.is_empty() {
            section(Heading::Objects)?;
        }
        for object in &self.objects {
            let size = object.bytes.map(|bytes| wording::size(bytes.size, context.lang));
            context.out.line(format!(
                "  {}  {}  {}",
                object.usage,
                object.id,
                size.unwrap_or_default()
            ))?;
            let is_shown_above =
                |field: &&Element| matches!(&*field.name, "DataObjectVersion" | "Size");
            let mut fields = object.xml.children().filter(|field| !is_shown_above(field));
            fields.try_for_each(|field| print_tree(context, field, 2))?;
        }
        if let Some(rules) = self.rules {
            section(Heading::Rules)?;
            table::print(context, "  ", rules)?;
        }
        if self.child_count > 0 {
            section(Heading::Below)?;
            table::print(context, "  ", self.children)?;
        }
        if self.child_count > MOST_CHILDREN {
            let all = report::units(self.child_count as u64, context.lang);
            context.out.line(format!("  … {all}: archive search --under {} --limit 0", unit.id))?;
        }
        Ok(())
    }
}

/// `Fonds > Series > File`, by first parents.
fn way_down_to(view: &View, mut unit: Unit) -> Result<String> {
    let mut titles = vec![short_title(&unit)];
    while let Some(&parent) = unit.parents.first() {
        unit = view.unit(parent)?;
        titles.push(short_title(&unit));
    }
    titles.reverse();
    Ok(titles.join(" > "))
}

fn print_tree(context: &Context, element: &Element, depth: usize) -> Result<()> {
    let indent = "  ".repeat(depth);
    let attributes = element.attributes.iter().filter(|(name, _)| name != "id");
    let notes: String = attributes.map(|(_, value)| format!(" ({value})")).collect();
    let texts = element.nodes.iter().filter_map(|node| match node {
        Node::Text(text) => Some(text),
        Node::Element(_) => None,
    });
    let mut lines =
        texts.flat_map(|text| text.lines()).map(str::trim).filter(|line| !line.is_empty());
    let value = lines.next().map(|first| format!(": {first}")).unwrap_or_default();
    context.out.line(format!("{indent}{}{notes}{value}", element.local_name()))?;
    lines.try_for_each(|line| context.out.line(format!("{indent}  | {line}")))?;
    element.children().try_for_each(|child| print_tree(context, child, depth + 1))
}

/// Category, rule or property, and the unit that declares it.
fn rules_in_force(view: &View, unit: &Unit, lang: Lang) -> Result<Vec<[String; 3]>> {
    let lineage = view.with_ancestors(unit)?;
    let inherited = rules::inherited_json(unit.id, &lineage);
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let lists = rules::CATEGORIES.into_iter().flat_map(|category| {
        ["Rules", "Properties"].map(|list| (category, &inherited[category][list]))
    });
    let mut rows = Vec::new();
    for (category, list) in lists.chain([("", &inherited["GlobalProperties"])]) {
        for item in list.as_array().into_iter().flatten() {
            let what = match item.get("Rule") {
                Some(rule) => {
                    let fields = item.as_object().into_iter().flatten();
                    let shown = fields
                        .filter(|(name, _)| name.ends_with("Date") || name.starts_with("Hold"));
                    shown.fold(text(rule), |all, (name, value)| {
                        format!("{all}, {name} {}", text(value))
                    })
                }
                None => format!("{} {}", text(&item["PropertyName"]), text(&item["PropertyValue"])),
            };
            let source = item["UnitId"].as_str().and_then(|id| lineage.get(&id.parse().ok()?));
            let source =
                source.filter(|source| source.id != unit.id).map(|it| (it.id, short_title(it)));
            let source = source.as_ref().map(|(id, title)| (*id, title.as_str()));
            rows.push([category.to_owned(), what, report::declared_by(source, lang)]);
        }
    }
    Ok(rows)
}
