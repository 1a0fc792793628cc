//! An author's text as Markdown, with its values, figures and tables in place.

use effcap_engine::base::Result;

use super::listing;
use super::values::{plain_text, value};
use crate::data::PageData;
use crate::spec::{Figure, Listing, Piece, Template};
use crate::text::markdown::{escape, join, link, without_html};

fn caption(data: &PageData, of: &str, template: &Template) -> Result<String> {
    let text = escape(&plain_text(data, template)?);
    Ok(if text.is_empty() { text } else { format!("**{of}.** {text}") })
}

fn figure_blocks(data: &PageData, figure: &Figure) -> Result<[String; 2]> {
    let description = escape(figure.title.as_ref().unwrap_or(&figure.name));
    let image = link(&description, &data.figure_path(figure));
    Ok([format!("!{image}"), caption(data, "Figure", &figure.caption)?])
}

fn table_blocks(data: &PageData, table: &Listing) -> Result<[String; 2]> {
    Ok([caption(data, "Table", &table.caption)?, listing::write(data, table)?])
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
