//! TOML to a tree that remembers where each value stands, with advice on what is not TOML.

use super::source::{Location, Mistake};
use crate::text::number;
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

/// No more syntax errors than this are looked at.
const MOST_ERRORS: usize = 100;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub shape: Shape,
    pub at: Location,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// A number or a string: what it means is for its key to say.
    Scalar(String),
    List(Vec<Node>),
    Table(Vec<KeyValue>),
}

#[derive(Clone, Debug)]
pub(super) struct KeyValue {
    pub name: String,
    pub at: Location,
    pub value: Node,
}

impl Node {
    pub fn scalar(text: impl Into<String>, at: &Location) -> Self {
        Self { shape: Shape::Scalar(text.into()), at: at.clone() }
    }

    /// The value of a flag: TOML if it is that, and otherwise the text as it stands.
    pub fn of_flag(at: &Location) -> Self {
        let text = &at.source.text[at.span.clone()];
        match DeValue::parse(text) {
            Ok(value) => convert(value, at, at.span.start),
            Err(_) => Self::scalar(text, at),
        }
    }

    /// The elements of a list. A text counts as one if it has commas outside brackets, or none.
    pub fn elements(&self) -> Vec<Self> {
        let text = match &self.shape {
            Shape::List(elements) => return elements.clone(),
            Shape::Table(_) => return vec![self.clone()],
            Shape::Scalar(text) => text.trim(),
        };
        let mut depth = 0;
        let separates = |c: char| {
            depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
            c == ',' && depth == 0
        };
        let inner = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text);
        // A list that is no TOML, for a bare word in it, may still have quotes around the others.
        let element = |text: &str| match DeValue::parse(text).map(Spanned::into_inner) {
            Ok(DeValue::String(unquoted)) => Self::scalar(unquoted, &self.at),
            _ => Self::scalar(text, &self.at),
        };
        inner.split(separates).map(str::trim).map(element).collect()
    }
}

/// What could be read of a file, and what could not.
pub(super) fn parse(file: &Location) -> (Vec<KeyValue>, Vec<Mistake>) {
    let (table, errors) = DeTable::parse_recoverable(&file.source.text);
    let mut mistakes: Vec<Mistake> = Vec::new();
    for error in errors.iter().take(MOST_ERRORS) {
        let mistake = explain(&file.with_span(error.span().unwrap_or(0..0)), error.message());
        if !mistakes.iter().any(|earlier| earlier.shares_line(&mistake)) {
            mistakes.push(mistake);
        }
    }
    (entries(table.into_inner(), file, 0), mistakes)
}

fn entries(table: DeTable, source: &Location, offset: usize) -> Vec<KeyValue> {
    let entry = |(key, value): (Spanned<std::borrow::Cow<str>>, Spanned<DeValue>)| KeyValue {
        at: source.with_span(offset + key.span().start..offset + key.span().end),
        name: key.into_inner().into_owned(),
        value: convert(value, source, offset),
    };
    table.into_iter().map(entry).collect()
}

fn convert(value: Spanned<DeValue>, source: &Location, offset: usize) -> Node {
    let at = source.with_span(offset + value.span().start..offset + value.span().end);
    let shape = match value.into_inner() {
        DeValue::String(text) => Shape::Scalar(text.into_owned()),
        DeValue::Array(elements) => {
            Shape::List(elements.into_iter().map(|element| convert(element, source, offset)).collect())
        }
        DeValue::Table(table) => Shape::Table(entries(table, source, offset)),
        _ => Shape::Scalar(at.source.text.get(at.span.clone()).unwrap_or_default().to_owned()),
    };
    Node { shape, at }
}

/// Names the usual ways in which people's text is not TOML.
fn explain(at: &Location, message: &str) -> Mistake {
    let text = &at.source.text;
    let start = text.floor_char_boundary(at.span.start);
    let line = text[text[..start].rfind('\n').map_or(0, |at| at + 1)..].lines().next().unwrap_or_default();
    let line = &line[..line.floor_char_boundary(300)];
    let (key, value) = line
        .split_once('=')
        .map_or(("", ""), |(key, value)| (key.trim(), value.split(" #").next().unwrap_or(value).trim()));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<&str> = value.split([',', ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    let (cause, fix): (&str, String) = if line.contains(['“', '”', '„', '‘', '’']) {
        (
            "curly quotes are not TOML",
            format!(
                "use straight ones: {}",
                line.trim().replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'")
            ),
        )
    } else if message.contains("duplicate") {
        ("this key or table is given twice", "keep one".into())
    } else if groups.len() > 1 && groups.iter().all(|group| is_digits(group)) {
        let thousands = groups[0] != "0" && groups[1..].iter().all(|group| group.len() == 3);
        match thousands {
            true => (
                "a number cannot have a comma or a space in it",
                format!("write {key} = {}", groups.concat()),
            ),
            false if groups.len() == 2 && value.contains(',') => (
                "TOML has a decimal point, not a decimal comma",
                format!("write {key} = {}", groups.join(".")),
            ),
            false => ("a list needs square brackets", format!("write {key} = [{}]", groups.join(", "))),
        }
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{3000}']) {
        ("this line has a non-breaking or other unusual space in it", "type the spaces again".into())
    } else if line.contains('\\') {
        (
            "in double quotes a backslash starts an escape",
            r#"write / in paths, or use single quotes: 'file("C:\data\table.txt")'"#.into(),
        )
    } else if let Some(mended) = with_leading_zeros(value) {
        ("TOML needs a digit on both sides of a decimal point", format!("write {key} = {mended}"))
    } else if let Some(share) = value.strip_suffix('%').and_then(number::parse_real) {
        ("TOML has no per cent sign", format!("write {key} = {}", share / 100.0))
    } else if value.starts_with(|c: char| c.is_alphanumeric())
        && !value.contains('"')
        && !value.ends_with(';')
    {
        ("this value must be in quotes", format!("write {key} = \"{value}\""))
    } else if key.is_empty() && line.contains(':') {
        ("TOML has = between a key and its value", format!("write {}", line.trim().replacen(':', " =", 1)))
    } else {
        ("this is not TOML", message.into())
    };
    at.mistake(cause, fix)
}

/// The value with `.25` as `0.25` and `5.` as `5.0`, if it has any such number.
fn with_leading_zeros(value: &str) -> Option<String> {
    let mend = |piece: &str| {
        let number = piece.trim_end_matches([' ', ',', '[', ']', '{', '}', '=']);
        match number::parse_real(number) {
            Some(_) if number.starts_with('.') => format!("0{piece}"),
            Some(_) if number.ends_with('.') => piece.replace('.', ".0"),
            _ => piece.to_owned(),
        }
    };
    Some(value.split_inclusive([' ', ',', '[', ']', '{', '}', '=']).map(mend).collect())
        .filter(|mended| mended != value)
}
