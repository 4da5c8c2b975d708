//! Parses the part of XPath 1.0 that signatures use. Anything else gives `None`.

use std::sync::LazyLock;

use regex::Regex;

const LONGEST: usize = 4096;
const DEEPEST: usize = 32;

pub enum Expression<'t> {
    Binary(&'t str, Box<[Expression<'t>; 2]>),
    Call(&'t str, Vec<Expression<'t>>),
    Path(Box<Expression<'t>>, Vec<Step<'t>>),
    Root,
    Context,
    Text(&'t str),
    Number(f64),
}

pub struct Step<'t> {
    pub axis: &'t str,
    /// `*`, a name, `prefix:*`, or a kind of node with an opening bracket, as `text(`.
    pub test: &'t str,
    pub predicates: Vec<Expression<'t>>,
}

impl<'t> Step<'t> {
    fn any(axis: &'t str) -> Step<'t> {
        Step { axis, test: "node(", predicates: Vec::new() }
    }
}

pub fn parse(text: &str) -> Option<Expression<'_>> {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        let name = r"[\p{L}_][\w.-]*";
        let tokens =
            format!(r#"{name}(:({name}|\*))?|'[^']*'|"[^"]*"|\d+(\.\d+)?|::|//|\.\.|[!<>]=|\S"#);
        Regex::new(&tokens).expect("valid")
    });
    let text = Some(text).filter(|it| it.len() <= LONGEST)?;
    let mut tokens: Vec<_> = TOKEN.find_iter(text).map(|it| it.as_str()).collect();
    tokens.reverse();
    let mut parser = Parser { tokens, depth: 0 };
    parser.expression().filter(|_| parser.tokens.is_empty())
}

struct Parser<'t> {
    /// Last first.
    tokens: Vec<&'t str>,
    depth: usize,
}

impl<'t> Parser<'t> {
    fn peek(&self, ahead: usize) -> &'t str {
        self.tokens.iter().rev().nth(ahead).copied().unwrap_or_default()
    }

    fn take(&mut self, wanted: &[&str]) -> Option<&'t str> {
        self.tokens.pop_if(|it| wanted.contains(it))
    }

    fn expression(&mut self) -> Option<Expression<'t>> {
        self.depth += 1;
        let expression = if self.depth > DEEPEST { None } else { self.operation(0) };
        self.depth -= 1;
        expression
    }

    fn operation(&mut self, level: usize) -> Option<Expression<'t>> {
        const LEVELS: [&[&str]; 5] =
            [&["or"], &["and"], &["=", "!="], &["<", "<=", ">", ">="], &["|"]];
        let Some(operators) = LEVELS.get(level) else { return self.path() };
        let mut left = self.operation(level + 1)?;
        while let Some(operator) = self.take(operators) {
            left = Expression::Binary(operator, Box::new([left, self.operation(level + 1)?]));
        }
        Some(left)
    }

    fn path(&mut self) -> Option<Expression<'t>> {
        let (token, mut steps) = (self.peek(0), Vec::new());
        let start = if token.starts_with('/') {
            Expression::Root
        } else if token.starts_with(|it: char| it.is_ascii_digit() || "'\"(".contains(it))
            || self.peek(1) == "(" && node_kind(token).is_none()
        {
            self.primary()?
        } else {
            steps.push(self.step()?);
            Expression::Context
        };
        while let Some(separator) = self.take(&["/", "//"]) {
            let goes_on =
                self.peek(0).starts_with(|it: char| it.is_alphabetic() || "_*@.".contains(it));
            if separator == "//" {
                steps.push(Step::any("descendant-or-self"));
            } else if !goes_on && steps.is_empty() && matches!(start, Expression::Root) {
                break;
            }
            steps.push(self.step()?);
        }
        Some(if steps.is_empty() { start } else { Expression::Path(Box::new(start), steps) })
    }

    fn primary(&mut self) -> Option<Expression<'t>> {
        let token = self.tokens.pop()?;
        if token == "(" {
            return self.expression().filter(|_| self.take(&[")"]).is_some());
        }
        if token.starts_with(['\'', '"']) {
            return Some(Expression::Text(token.get(1..token.len() - 1)?));
        }
        if self.take(&["("]).is_none() {
            return token.parse().ok().map(Expression::Number);
        }
        let mut arguments = Vec::new();
        while self.take(&[")"]).is_none() {
            if !arguments.is_empty() {
                self.take(&[","])?;
            }
            arguments.push(self.expression()?);
        }
        Some(Expression::Call(token, arguments))
    }

    fn step(&mut self) -> Option<Step<'t>> {
        if let Some(dots) = self.take(&[".", ".."]) {
            return Some(Step::any(if dots == "." { "self" } else { "parent" }));
        }
        let axis = match self.take(&["@"]) {
            Some(_) => "attribute",
            None if self.peek(1) == "::" => {
                self.tokens.pop().filter(|_| self.tokens.pop().is_some())?
            }
            None => "child",
        };
        let mut test = self.tokens.pop()?;
        if self.take(&["("]).is_some() {
            test = node_kind(test).filter(|_| self.take(&[")"]).is_some())?;
        } else if !test.starts_with(|it: char| it.is_alphabetic() || "_*".contains(it)) {
            return None;
        }
        let mut predicates = Vec::new();
        while self.take(&["["]).is_some() {
            predicates.push(self.expression().filter(|_| self.take(&["]"]).is_some())?);
        }
        Some(Step { axis, test, predicates })
    }
}

fn node_kind(name: &str) -> Option<&'static str> {
    let kinds = ["node(", "text(", "comment(", "processing-instruction("];
    kinds.into_iter().find(|it| it.strip_suffix('(') == Some(name))
}
