//! Writing Markdown in which a user's text stays text.

/// Text for one line or one table cell, with nothing in it that Markdown or HTML would act on.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.trim().chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => {
                escaped.extend(['\\', character])
            }
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Only single backticks that pair up within the line are taken for code.
fn line_without_html(line: &str) -> String {
    let mut parts: Vec<String> = line.split('`').map(str::to_owned).collect();
    let has_code = parts.len() % 2 == 1 && !line.contains("``") && !line.contains("\\`");
    for (index, part) in parts.iter_mut().enumerate() {
        if !has_code || index % 2 == 0 {
            *part = part.replace('<', "&lt;");
        }
    }
    parts.join("`")
}

/// Markdown as its author wrote it, except that HTML outside code is shown rather than run.
pub(crate) fn without_html(text: &str) -> String {
    let (mut lines, mut in_fence) = (Vec::new(), false);
    for line in text.split('\n') {
        in_fence ^= line.starts_with("```");
        lines.push(if in_fence { line.to_owned() } else { line_without_html(line) });
    }
    lines.join("\n")
}

fn percent_encoded(byte: u8) -> String {
    if byte.is_ascii_alphanumeric() || b"-_./".contains(&byte) {
        char::from(byte).to_string()
    } else {
        format!("%{byte:02X}")
    }
}

/// A link to a relative path. `label` must be escaped already.
pub(crate) fn link(label: &str, path: &str) -> String {
    format!("[{label}]({})", path.bytes().map(percent_encoded).collect::<String>())
}

fn table_line(cells: Vec<String>) -> String {
    format!("| {} |\n", cells.join(" | "))
}

/// A table of escaped cells. Each heading says whether its column is aligned right.
pub fn table(headings: &[(String, bool)], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule: String =
        headings.iter().map(|heading| if heading.1 { "--:|" } else { "---|" }).collect();
    let head = table_line(headings.iter().map(|heading| heading.0.clone()).collect());
    format!("{head}|{rule}\n{}", rows.into_iter().map(table_line).collect::<String>())
}

/// Headings of columns that are all aligned left.
pub fn headings(names: &[&str]) -> Vec<(String, bool)> {
    names.iter().map(|name| ((*name).to_owned(), false)).collect()
}

/// Blocks with one empty line between them; empty ones are left out.
pub(crate) fn join(blocks: impl IntoIterator<Item = String>) -> String {
    let blocks: Vec<String> = blocks
        .into_iter()
        .map(|block| block.trim().to_owned())
        .filter(|block| !block.is_empty())
        .collect();
    blocks.join("\n\n") + "\n"
}
