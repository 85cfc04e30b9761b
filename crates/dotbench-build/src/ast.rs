//! The top module's ports as Verilator's syntax tree declares them: order, direction and sign.

use std::collections::HashMap;

use serde_json::Value;

use crate::error::{Error, Result};

pub(crate) struct DeclaredPort {
    pub(crate) name: String,
    pub(crate) mangled: String,
    /// In lower case: `input`, `output`, `inout`, `ref`.
    pub(crate) direction: String,
    pub(crate) data_type: DataType,
}

#[derive(Clone, Default)]
pub(crate) struct DataType {
    pub(crate) signed: bool,
    pub(crate) ascending: bool,
    /// False for reals, strings and the like.
    pub(crate) is_bits: bool,
}

/// A type, or an alias or enum that stands for another.
enum TypeEntry {
    Is(DataType),
    See(String),
}

fn entry(kind: &str, keyword: &str, signed: bool, range: Option<(i64, i64)>, next: Option<&str>) -> TypeEntry {
    let kind = kind.to_lowercase();
    match next {
        Some(next) if kind == "refdtype" || kind == "enumdtype" => TypeEntry::See(next.into()),
        _ => TypeEntry::Is(DataType {
            signed,
            ascending: range.is_some_and(|(left, right)| left < right),
            is_bits: kind != "basicdtype" || !["real", "shortreal", "string", "event", "chandle"].contains(&keyword),
        }),
    }
}

fn resolve<'a>(types: &'a HashMap<String, TypeEntry>, mut id: &'a str) -> DataType {
    for _ in 0..types.len() {
        match types.get(id) {
            Some(TypeEntry::See(next)) => id = next,
            Some(TypeEntry::Is(found)) => return found.clone(),
            None => break,
        }
    }
    DataType::default()
}

fn unreadable(why: impl std::fmt::Display) -> Error {
    Error(format!("cannot read Verilator's syntax tree ({why}); Verilator 5.006 and 5.048 are known to work"))
}

pub(crate) fn from_xml(text: &str) -> Result<Vec<DeclaredPort>> {
    let tree = roxmltree::Document::parse(text).map_err(unreadable)?;
    let mut types = HashMap::new();
    for node in tree.descendants().filter(|node| node.tag_name().name().ends_with("dtype")) {
        let bound = |name| node.attribute(name)?.parse().ok();
        let (keyword, signed) = (node.attribute("name").unwrap_or(""), node.attribute("signed") == Some("true"));
        let range = bound("left").zip(bound("right"));
        let found = entry(node.tag_name().name(), keyword, signed, range, node.attribute("sub_dtype_id"));
        types.insert(node.attribute("id").unwrap_or("").to_owned(), found);
    }
    let top = tree.descendants().find(|node| node.has_attribute("topModule")).ok_or_else(|| unreadable("no top"))?;
    let ports = top.children().filter(|node| node.has_tag_name("var") && node.has_attribute("dir"));
    Ok(ports
        .map(|node| {
            let text = |name| node.attribute(name).unwrap_or("");
            DeclaredPort {
                name: text("name").into(),
                mangled: text("origName").into(),
                direction: text("dir").into(),
                data_type: resolve(&types, text("dtype_id")),
            }
        })
        .collect())
}

pub(crate) fn from_json(text: &str) -> Result<Vec<DeclaredPort>> {
    let mut reader = serde_json::Deserializer::from_str(text);
    // A long `else if` chain nests deeper than the default limit.
    reader.disable_recursion_limit();
    let tree: Value = reader.into_iter().next().ok_or_else(|| unreadable("it is empty"))?.map_err(unreadable)?;
    let field = |node: &Value, name: &str| node[name].as_str().unwrap_or("").to_owned();
    let children = |node: &'_ Value, name: &str| node[name].as_array().cloned().unwrap_or_default();

    let mut types = HashMap::new();
    for node in children(&tree, "miscsp").iter().flat_map(|table| children(table, "typesp")) {
        let range = field(&node, "range");
        let range = range.split_once(':').and_then(|(left, right)| left.parse().ok().zip(right.parse().ok()));
        let (kind, keyword) = (field(&node, "type"), field(&node, "keyword"));
        types.insert(
            field(&node, "addr"),
            entry(&kind, &keyword, node["signed"] == true, range, node["refDTypep"].as_str()),
        );
    }
    let top = tree["modulesp"].get(0).ok_or_else(|| unreadable("no top"))?;
    let statements = top["stmtsp"].as_array().into_iter().flatten();
    Ok(statements
        .filter(|node| node["type"] == "VAR" && node["direction"] != "NONE")
        .map(|node| DeclaredPort {
            name: field(node, "name"),
            mangled: field(node, "origName"),
            direction: field(node, "direction").to_lowercase(),
            data_type: resolve(&types, &field(node, "dtypep")),
        })
        .collect())
}
