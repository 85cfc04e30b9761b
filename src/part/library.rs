//! The built-in part files, and how one file extends others.

use toml::{Table, Value};

use super::schema::PartFile;
use crate::files::TomlFile;
use crate::{Result, suggest};

const FORMAT: i64 = 1;

macro_rules! embed {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../parts/", $name, ".toml")))),*] };
}

pub(super) const PARTS: &[(&str, &str)] = embed! {
    "hdsp-2000" "hdsp-2010" "til311" "5082-7300" "5082-7302" "5082-7304" "5082-7340" "hdsp-0760"
    "hdsp-0761" "hdsp-0762" "hdsp-0763" "hdsp-0770" "hdsp-0771" "hdsp-0772" "hdsp-0860" "hdsp-0861"
    "hdsp-0862" "hdsp-0863" "hdsp-0960" "hdsp-0961" "hdsp-0962" "hdsp-0963"
};
const COMMON: &[(&str, &str)] = embed! {
    "common/agilent" "common/agilent-logic" "common/hdsp-076x" "common/hdsp-077x"
    "common/hdsp-086x" "common/hdsp-096x" "common/hexadecimal" "common/hp-5082"
    "common/hp-5082-logic" "common/latch-8-pin" "common/numeric" "common/over-range"
};

/// Letter case, hyphens and spaces do not matter: `HDSP2000` is `hdsp-2000`.
pub(super) fn find(name: &str) -> Option<TomlFile> {
    find_in(PARTS, name)
}

fn find_in(shelf: &[(&str, &str)], name: &str) -> Option<TomlFile> {
    let plain = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
    let (name, text) = shelf.iter().find(|(known, _)| plain(known) == plain(name))?;
    Some(TomlFile::new(format!("parts/{name}.toml"), (*text).into()))
}

/// The file laid over everything that it extends.
pub(super) fn flatten(file: &TomlFile) -> Result<Table> {
    file.check_format(FORMAT)?;
    let mut merged = Table::new();
    for base in file.parse::<PartFile>()?.extends {
        let found = find(&base).or_else(|| find_in(COMMON, &base)).ok_or_else(|| {
            let hint = suggest::hint(&base, PARTS.iter().map(|(name, _)| *name));
            file.error_at(&["extends"], format!("`{base}` is no built-in part; {hint}"))
        })?;
        overlay(&mut merged, flatten(&found)?);
    }
    overlay(&mut merged, file.parse()?);
    Ok(merged)
}

fn overlay(base: &mut Table, top: Table) {
    for (key, value) in top {
        match (base.get_mut(&key), value) {
            // A figure is replaced whole, or a new value would keep the old one's source.
            (Some(Value::Table(under)), Value::Table(over)) if !over.contains_key("value") => overlay(under, over),
            (Some(Value::Array(under)), Value::Array(over)) if key == "assumptions" => under.extend(over),
            (_, value) => _ = base.insert(key, value),
        }
    }
}
