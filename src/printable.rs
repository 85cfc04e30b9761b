//! Users' text, made safe for a terminal.

/// `text` with its control characters spelt out, so that a name cannot move the cursor or forge a line.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}
