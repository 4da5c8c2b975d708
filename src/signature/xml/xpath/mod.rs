//! The XPath and XPath Filter 2.0 transforms.

mod syntax;

use roxmltree::Node;
use syntax::{Expression, Step};

use super::canonical::NodeSet;
use super::tree::{self, MALFORMED, qualified_name};
use crate::signature::{Budget, Problem};

/// Keeps the nodes for which the expression of an `XPath` element is true.
pub fn filter(set: &mut NodeSet, holder: Node, budget: &Budget) -> Result<(), Problem> {
    let text = tree::text_of(holder);
    let evaluator = Evaluator { holder, text: &text, budget };
    let expression = syntax::parse(&text).filter(treats_attributes_as_their_element);
    let expression = expression.ok_or_else(|| evaluator.unknown())?;
    set.retain(budget, |node| Ok(evaluator.value(&expression, Item::of(node))?.is_true()))
}

/// Intersects, subtracts and joins the subtrees that the `XPath` children of a transform select.
pub fn filter_2(set: &mut NodeSet, transform: Node, budget: &Budget) -> Result<(), Problem> {
    let root = set.top.document().root();
    let mut kept = vec![true; root.descendants().len()];
    for holder in tree::all(transform, "XPath") {
        budget.spend(kept.len() * Budget::NODE)?;
        let text = tree::text_of(holder);
        let evaluator = Evaluator { holder, text: &text, budget };
        let expression = syntax::parse(&text).ok_or_else(|| evaluator.unknown())?;
        let mut selected = vec![false; kept.len()];
        for Item { node, attribute } in evaluator.items(&expression, Item::of(root))? {
            let first =
                attribute.map_or(Ok(node.id().get_usize()), |_| Err(evaluator.unknown()))?;
            if !selected[first] {
                selected[first..first + node.descendants().len()].fill(true);
            }
        }
        let combine: fn(bool, bool) -> bool = match holder.attribute("Filter") {
            Some("intersect") => |kept, selected| kept && selected,
            Some("subtract") => |kept, selected| kept && !selected,
            Some("union") => |kept, selected| kept || selected,
            _ => return Err(MALFORMED),
        };
        kept.iter_mut().zip(selected).for_each(|(kept, it)| *kept = combine(*kept, it));
    }
    set.retain(budget, |node| Ok(kept[node.id().get_usize()]))
}

/// A [`NodeSet`] cannot part an attribute from its element, so the expression must not either.
fn treats_attributes_as_their_element(expression: &Expression) -> bool {
    match expression {
        Expression::Binary(_, sides) => sides.iter().all(treats_attributes_as_their_element),
        Expression::Call(name, arguments) if arguments.is_empty() => {
            matches!(*name, "here" | "true" | "false")
        }
        Expression::Call(_, arguments) => arguments.iter().all(treats_attributes_as_their_element),
        Expression::Path(start, steps) if matches!(**start, Expression::Context) => {
            steps[0].axis == "ancestor-or-self" && !steps[0].test.ends_with('(')
        }
        Expression::Path(start, _) => treats_attributes_as_their_element(start),
        Expression::Context => false,
        Expression::Root | Expression::Text(_) | Expression::Number(_) => true,
    }
}

/// A node, or one of its attributes. They sort in document order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item<'a, 'i> {
    node: Node<'a, 'i>,
    attribute: Option<usize>,
}

impl<'a, 'i> Item<'a, 'i> {
    fn of(node: Node<'a, 'i>) -> Item<'a, 'i> {
        Item { node, attribute: None }
    }

    /// Its namespace, its local name, and its name as written.
    fn names(self) -> Option<[&'a str; 3]> {
        let (node, text) = (self.node, self.node.document().input_text());
        match self.attribute.and_then(|it| node.attributes().nth(it)) {
            Some(it) => {
                Some([it.namespace().unwrap_or_default(), it.name(), &text[it.range_qname()]])
            }
            None => node.is_element().then(|| {
                let name = node.tag_name();
                [name.namespace().unwrap_or_default(), name.name(), qualified_name(node)]
            }),
        }
    }

    fn text(self) -> String {
        match self.attribute.and_then(|it| self.node.attributes().nth(it)) {
            Some(attribute) => attribute.value().to_owned(),
            None => tree::text_of(self.node),
        }
    }
}

enum Value<'a, 'i> {
    Items(Vec<Item<'a, 'i>>),
    Text(String),
    Number(f64),
    Truth(bool),
}

impl Value<'_, '_> {
    fn is_true(&self) -> bool {
        match self {
            Value::Items(items) => !items.is_empty(),
            Value::Text(text) => !text.is_empty(),
            Value::Number(number) => number.abs() > 0.0,
            Value::Truth(truth) => *truth,
        }
    }
}

struct Evaluator<'e> {
    /// The element that holds the expression, and gives its prefixes.
    holder: Node<'e, 'e>,
    text: &'e str,
    budget: &'e Budget<'e>,
}

impl Evaluator<'_> {
    fn unknown(&self) -> Problem {
        Problem::unknown(self.text.trim())
    }

    fn items<'a, 'i>(
        &self,
        it: &Expression,
        at: Item<'a, 'i>,
    ) -> Result<Vec<Item<'a, 'i>>, Problem> {
        match self.value(it, at)? {
            Value::Items(items) => Ok(items),
            _ => Err(self.unknown()),
        }
    }

    fn value<'a, 'i>(&self, it: &Expression, at: Item<'a, 'i>) -> Result<Value<'a, 'i>, Problem> {
        self.budget.spend(Budget::NODE)?;
        let truth = |it| Ok::<_, Problem>(self.value(it, at)?.is_true());
        Ok(match it {
            Expression::Root => Value::Items(vec![Item::of(at.node.document().root())]),
            Expression::Context => Value::Items(vec![at]),
            Expression::Text(text) => Value::Text((*text).to_owned()),
            Expression::Number(number) => Value::Number(*number),
            Expression::Call(name, arguments) => self.call(name, arguments, at)?,
            Expression::Path(start, steps) => {
                let start = self.items(start, at)?;
                Value::Items(steps.iter().try_fold(start, |items, step| self.step(step, &items))?)
            }
            Expression::Binary(operator, sides) => match (*operator, &**sides) {
                ("or", [left, right]) => Value::Truth(truth(left)? || truth(right)?),
                ("and", [left, right]) => Value::Truth(truth(left)? && truth(right)?),
                ("|", [left, right]) => {
                    Value::Items(ordered([self.items(left, at)?, self.items(right, at)?].concat()))
                }
                (_, [left, right]) => Value::Truth(self.compare(
                    operator,
                    self.value(left, at)?,
                    self.value(right, at)?,
                )?),
            },
        })
    }

    fn compare(&self, operator: &str, left: Value, right: Value) -> Result<bool, Problem> {
        let holds = |order: std::cmp::Ordering| match operator {
            "=" => order.is_eq(),
            "!=" => order.is_ne(),
            "<" => order.is_lt(),
            "<=" => order.is_le(),
            ">" => order.is_gt(),
            _ => order.is_ge(),
        };
        match (&left, &right) {
            (Value::Number(left), Value::Number(right)) => Ok(holds(left.total_cmp(right))),
            _ if !matches!(operator, "=" | "!=") => Err(self.unknown()),
            (Value::Text(left), Value::Text(right)) => Ok(holds(left.cmp(right))),
            (Value::Items(items), Value::Text(text)) | (Value::Text(text), Value::Items(items)) => {
                self.budget.spend(items.iter().map(|it| it.node.range().len()).sum())?;
                Ok(items.iter().any(|it| holds(it.text().cmp(text))))
            }
            _ => Err(self.unknown()),
        }
    }

    fn call<'a, 'i>(
        &self,
        name: &str,
        arguments: &[Expression],
        at: Item<'a, 'i>,
    ) -> Result<Value<'a, 'i>, Problem> {
        let document = at.node.document();
        let part = ["namespace-uri", "local-name", "name"].iter().position(|it| *it == name);
        Ok(match (name, arguments, part) {
            ("true" | "false", [], _) => Value::Truth(name == "true"),
            ("not", [it], _) => Value::Truth(!self.value(it, at)?.is_true()),
            ("count", [it], _) => Value::Number(self.items(it, at)?.len() as f64),
            ("here", [], _)
                if std::ptr::eq(document.input_text(), self.holder.document().input_text()) =>
            {
                Value::Items(Vec::from_iter(document.get_node(self.holder.id()).map(Item::of)))
            }
            ("id", [Expression::Text(ids)], _) => {
                let found =
                    ids.split_ascii_whitespace().map(|id| tree::with_id(document, id, self.budget));
                let found: Vec<_> = found.collect::<Result<_, _>>()?;
                Value::Items(ordered(found.into_iter().flatten().map(Item::of).collect()))
            }
            (_, [] | [_], Some(part)) => {
                let items = self.items(arguments.first().unwrap_or(&Expression::Context), at)?;
                Value::Text(
                    items.first().and_then(|it| it.names()).map_or("", |it| it[part]).into(),
                )
            }
            _ => return Err(self.unknown()),
        })
    }

    fn step<'a, 'i>(
        &self,
        step: &Step,
        from: &[Item<'a, 'i>],
    ) -> Result<Vec<Item<'a, 'i>>, Problem> {
        let (namespace, local) = match step.test.split_once(':') {
            Some((prefix, local)) => {
                let namespace = self.holder.lookup_namespace_uri(Some(prefix));
                (namespace.ok_or_else(|| self.unknown())?, local)
            }
            None => ("", step.test),
        };
        let passes = |item: &Item| match step.test {
            "node(" => true,
            "text(" => item.node.is_text(),
            "comment(" => item.node.is_comment(),
            "processing-instruction(" => item.node.is_pi(),
            "*" => item.names().is_some(),
            _ => item.names().is_some_and(|it| it[0] == namespace && [it[1], "*"].contains(&local)),
        };
        let mut reached = Vec::new();
        for item in from {
            let mut items = along(step.axis, *item).ok_or_else(|| self.unknown())?;
            self.budget.spend((1 + items.len()) * Budget::NODE)?;
            items.retain(passes);
            for predicate in &step.predicates {
                let mut kept = Vec::new();
                for (position, item) in (1..).zip(items) {
                    kept.extend(match self.value(predicate, item)? {
                        Value::Number(number) => (number == f64::from(position)).then_some(item),
                        value => value.is_true().then_some(item),
                    });
                }
                items = kept;
            }
            reached.extend(items);
        }
        Ok(ordered(reached))
    }
}

/// Nearest first.
fn along<'a, 'i>(axis: &str, Item { node, attribute }: Item<'a, 'i>) -> Option<Vec<Item<'a, 'i>>> {
    let nodes: Vec<_> = match axis {
        _ if attribute.is_some() => return None,
        "attribute" => {
            let places = 0..node.attributes().len();
            return Some(places.map(|it| Item { node, attribute: Some(it) }).collect());
        }
        "self" => vec![node],
        "child" => node.children().collect(),
        "parent" => Vec::from_iter(node.parent()),
        "descendant" => node.descendants().skip(1).collect(),
        "descendant-or-self" => node.descendants().collect(),
        "ancestor" => node.ancestors().skip(1).collect(),
        "ancestor-or-self" => node.ancestors().collect(),
        "following-sibling" => node.next_siblings().skip(1).collect(),
        "preceding-sibling" => node.prev_siblings().skip(1).collect(),
        _ => return None,
    };
    Some(nodes.into_iter().map(Item::of).collect())
}

fn ordered<'a, 'i>(mut items: Vec<Item<'a, 'i>>) -> Vec<Item<'a, 'i>> {
    items.sort_unstable();
    items.dedup();
    items
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::Watch;

    /// The names of the elements that the transform keeps.
    fn kept(filter_kind: &str, expression: &str) -> Result<String, Problem> {
        let xml = format!(
            r#"<r xmlns:p="p:"><a Id="x"><p:b/><c/></a><p:S/><p:S><XPath Filter="{filter_kind}">{expression}</XPath></p:S></r>"#
        );
        let (document, watch) = (tree::parse(&xml).unwrap(), Watch::silent());
        let (budget, mut set) = (Budget::new(0, 0, &watch), NodeSet::new(document.root(), false));
        let holder = document.descendants().find(|it| it.has_tag_name("XPath")).unwrap();
        match filter_kind {
            "" => filter(&mut set, holder, &budget)?,
            _ => filter_2(&mut set, holder.parent().unwrap(), &budget)?,
        }
        let kept = document.descendants().filter(|it| set.has(*it));
        Ok(kept.map(|it| it.tag_name().name()).collect())
    }

    #[test]
    fn the_expressions_that_signing_tools_write_are_evaluated() {
        let own =
            "count(ancestor-or-self::p:S | here()/ancestor::p:S[1]) > count(ancestor-or-self::p:S)";
        for (filter, expression, names) in [
            ("", "not(ancestor-or-self::p:S)", "rabc"),
            ("", own, "rabcS"),
            ("", "ancestor-or-self::*[@Id = 'x' and local-name() != 'r']", "abc"),
            ("subtract", "/descendant::*[name()='p:S']", "rabc"),
            ("subtract", "here()/..", "rabcS"),
            ("intersect", "id('x')/node()", "bc"),
            ("intersect", "//*[@Id=\"x\"]/p:*", "b"),
            ("intersect", "/", "rabcSSXPath"),
        ] {
            assert_eq!(kept(filter, expression).as_deref(), Ok(names), "{expression}");
        }
    }

    #[test]
    fn other_expressions_are_unsupported_and_never_misread() {
        let deep = format!("{}1{}", "(".repeat(999), ")".repeat(999));
        for (filter, expression) in [
            ("", "self::text()"),
            ("", "name() != 'Id'"),
            ("", "'"),
            ("", &deep),
            ("subtract", "//@Id"),
            ("subtract", "//q:a"),
            ("subtract", "//a[1 + 1]"),
            ("subtract", "document('file:x')"),
        ] {
            assert!(matches!(kept(filter, expression), Err(Problem::Unknown(_))), "{expression}");
        }
    }
}
