//! An author's text as Markdown, with its values, figures and tables in place.

use effcap_engine::base::Result;
use effcap_engine::syntax::Choice;

use super::listing;
use super::values::{plain_text, value};
use crate::data::PageData;
use crate::spec::{Figure, Listing, Piece, Template};
use crate::text::markdown::{escape, join, link, without_html};

fn caption(data: &PageData, of: &str, template: &Template) -> Result<String> {
    let text = escape(&plain_text(data, template)?);
    Ok(if text.is_empty() { text } else { format!("**{of}.** {text}") })
}

/// Links to the further files of a figure or a table; empty if it has none.
fn further_files(data: &PageData, name: &str, extensions: &[&str]) -> String {
    let mut links = Vec::new();
    for extension in extensions {
        links.push(link(&format!(".{extension}"), &data.file_path(name, extension)));
    }
    if links.is_empty() { String::new() } else { format!("Also as {}.", links.join(" and ")) }
}

fn figure_blocks(data: &PageData, figure: &Figure) -> Result<[String; 3]> {
    let description = escape(figure.title.as_ref().unwrap_or(&figure.name));
    let image = link(&description, &data.file_path(&figure.name, "svg"));
    let further: Vec<&str> = figure.formats.iter().skip(1).map(|it| it.name()).collect();
    Ok([
        format!("!{image}"),
        caption(data, "Figure", &figure.caption)?,
        further_files(data, &figure.name, &further),
    ])
}

fn table_blocks(data: &PageData, table: &Listing) -> Result<[String; 3]> {
    let further: &[&str] = if table.is_exported_as_latex { &["tex"] } else { &[] };
    Ok([
        caption(data, "Table", &table.caption)?,
        listing::write(data, table)?,
        further_files(data, &table.name, further),
    ])
}

pub(super) fn markdown(data: &PageData, template: &[Piece]) -> Result<String> {
    let (mut blocks, mut paragraphs) = (Vec::new(), String::new());
    for piece in template {
        let placed = match piece {
            Piece::Text(text) => {
                paragraphs += text;
                continue;
            }
            Piece::Value(index) => {
                paragraphs += &escape(&value(data, *index)?);
                continue;
            }
            Piece::Figure(index) => figure_blocks(data, &data.page.figures[*index])?,
            Piece::Table(index) => table_blocks(data, &data.page.tables[*index])?,
        };
        blocks.push(without_html(&std::mem::take(&mut paragraphs)));
        blocks.extend(placed);
    }
    blocks.push(without_html(&paragraphs));
    Ok(join(blocks))
}
