//! SVG with presentation attributes, so that a file looks right alone, and with classes, so that a page can
//! recolour it.

use super::drawing::{Drawing, Fill, MARGIN, Role, Shape, Stroke, Style, rounded};
use super::printable;

const FONTS: &str = "'Times New Roman', 'Liberation Serif', Times, serif";
const ACCENT: &str = "#1f5fa8";
const MUTED: &str = "#6b7280";
const TINT: &str = "#dce8f6";

pub(super) fn drawing(drawing: &Drawing) -> String {
    let (width, height) = ((drawing.size.0 + 2.0 * MARGIN).ceil(), (drawing.size.1 + 2.0 * MARGIN).ceil());
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\" \
         width=\"{width}\" height=\"{height}\" class=\"vf-{}\" font-family=\"{FONTS}\" fill=\"currentColor\" \
         stroke-linejoin=\"round\">\n",
        drawing.kind
    );
    svg.extend(drawing.shapes.iter().map(|each| shape(each) + "\n"));
    svg + "</svg>\n"
}

fn shape(shape: &Shape) -> String {
    match shape {
        Shape::Text { at: (x, y), is_centred, style, text } => {
            let anchor = if *is_centred { " text-anchor=\"middle\"" } else { "" };
            let font = match style {
                Style::Word => " font-style=\"italic\"".into(),
                Style::Type => format!(" font-style=\"italic\" class=\"vf-accent\" fill=\"{ACCENT}\""),
                Style::Note => format!(" class=\"vf-muted\" fill=\"{MUTED}\""),
                Style::Plain | Style::Feature | Style::Tag => String::new(),
            };
            let (x, y, size) = (rounded(*x), rounded(*y), style.size());
            format!("<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\"{anchor}{font}>{}</text>", escape(text))
        }
        Shape::Line(stroke, points) => {
            let points: Vec<_> =
                points.iter().map(|&(x, y)| format!("{} {}", rounded(x), rounded(y))).collect();
            let pen = match stroke {
                Stroke::Ink => "stroke=\"currentColor\"".into(),
                Stroke::Head => {
                    format!(
                        "class=\"vf-head\" stroke=\"{ACCENT}\" stroke-width=\"2.2\" stroke-linecap=\"round\""
                    )
                }
                Stroke::Guide => format!("class=\"vf-guide\" stroke=\"{MUTED}\" stroke-dasharray=\"2 3\""),
                Stroke::Halo => "class=\"vf-halo\" stroke=\"#fff\" stroke-width=\"7\"".into(),
            };
            format!("<path d=\"M{}\" fill=\"none\" {pen}/>", points.join("L"))
        }
        Shape::Box { corner, size, fill } => {
            let paint = match fill {
                Fill::Frame => "fill=\"none\" stroke=\"currentColor\" stroke-width=\"0.7\"".into(),
                Fill::Tint => format!("class=\"vf-tint\" rx=\"4\" fill=\"{TINT}\""),
                Fill::Hit => "class=\"vf-hit\" rx=\"4\" fill=\"none\"".into(),
            };
            let [x, y, width, height] = [corner.0, corner.1, size.0, size.1].map(rounded);
            format!("<rect {paint} x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>")
        }
        Shape::Group(role, shapes) => {
            let start = match role {
                Role::Node(id) => format!("<g class=\"vf-node\" data-node=\"{id}\">"),
                Role::Word(id) => format!("<g class=\"vf-word\" data-node=\"{id}\">"),
                Role::Tag(number) => format!("<g class=\"vf-tag\" data-tag=\"{number}\">"),
                Role::Value(id) => format!("<g class=\"vf-value\" data-value=\"{id}\">"),
                Role::Fold(key, is_folded) => {
                    format!(
                        "<g class=\"vf-fold\" data-fold=\"{}\" aria-expanded=\"{}\">",
                        escape(key),
                        !is_folded
                    )
                }
                Role::Type(name) => format!("<g class=\"vf-type\" data-type=\"{}\">", escape(name)),
                Role::Titled(title) => format!("<g><title>{}</title>", escape(title)),
            };
            start + &shapes.iter().map(self::shape).collect::<String>() + "</g>"
        }
    }
}

fn escape(text: &str) -> String {
    let text: String = text.chars().map(printable).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
