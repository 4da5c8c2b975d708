//! `show`: one unit, with its objects, its rules and what lies below it.

use super::Done;
use crate::access::View;
use crate::cli::{Context, table};
use crate::consult::browse::path_to;
use crate::consult::unit::full_json;
use crate::failure::Result;
use crate::model::{Element, Node, Object, Unit};
use crate::rules;
use crate::text::one_line;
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
    one_line(unit.title())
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
            if let Some(above) = view.find_unit(parent)? {
                summary.push((Heading::Path, format!("{} ({parent})", way_down_to(view, &above)?)));
            }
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
            let is_shown_apart = |field: &&Element| {
                matches!(&*field.name, "DataObjectVersion" | "Size" | "FormatIdentification")
            };
            let format = object.format_identification();
            let mut fields =
                object.xml.children().filter(|field| !is_shown_apart(field)).chain(&format);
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

/// `Fonds > Series > File`, as far up as the caller may see.
fn way_down_to(view: &View, unit: &Unit) -> Result<String> {
    Ok(Vec::from_iter(path_to(view, unit)?.iter().chain([unit]).map(short_title)).join(" > "))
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
    let (in_force, book) = (view.lineage(unit)?.rules, view.rule_book()?);
    let mut rows = Vec::new();
    for category in rules::CATEGORIES.map(Some).into_iter().chain([None]) {
        let mut items: Vec<_> = in_force.in_category(category).collect();
        items.sort_by_key(|item| !item.is_rule());
        for item in items {
            let known = category.and_then(|category| book.of_category(&item.name, category));
            // A unit that the contract hides keeps its title to itself.
            let title = view.find_unit(item.origin)?.map(|it| short_title(&it)).unwrap_or_default();
            let source = (item.origin != unit.id).then_some((item.origin, title.as_str()));
            rows.push([
                wording::rules::category(category, lang),
                wording::rules::item(item, known, lang),
                report::declared_by(source, lang),
            ]);
        }
    }
    Ok(rows)
}
