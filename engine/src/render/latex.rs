//! LaTeX. Drawings become TikZ; matrices become formulas, which TeX measures in the document's own font.

use super::drawing::{Drawing, Fill, Point, Shape, Stroke, Style, rounded};
use super::item::{Fence, Item};
use super::printable;

pub(super) fn drawing(drawing: &Drawing) -> String {
    // A little wider than a sixteenth of an em, since Computer Modern is wider than Times.
    let mut tikz = "% Needs \\usepackage{tikz}\n\
        \\begin{tikzpicture}[x=0.072em, y=-0.0625em, inner sep=0pt, line join=round]\n"
        .to_string();
    shapes(&drawing.shapes, &mut tikz);
    tikz + "\\end{tikzpicture}\n"
}

fn shapes(all: &[Shape], tikz: &mut String) {
    let point = |&(x, y): &Point| format!("({},{})", rounded(x), rounded(y));
    for shape in all {
        match shape {
            Shape::Text { at, is_centred, style, text } => {
                let anchor = if *is_centred { "base" } else { "base west" };
                let colour = if *style == Style::Note { ", black!60" } else { "" };
                *tikz += &format!(
                    "  \\node[anchor={anchor}{colour}] at {} {{{}}};\n",
                    point(at),
                    styled(*style, text)
                );
            }
            Shape::Line(stroke, points) => {
                let pen = match stroke {
                    Stroke::Ink => "",
                    Stroke::Head => "[very thick, line cap=round]",
                    Stroke::Guide => "[densely dotted]",
                    Stroke::Halo => "[white, line width=0.4em]",
                };
                *tikz += &format!(
                    "  \\draw{pen} {};\n",
                    points.iter().map(point).collect::<Vec<_>>().join(" -- ")
                );
            }
            Shape::Box { fill: Fill::Hit, .. } => {}
            Shape::Box { corner, size, fill } => {
                let paint = if *fill == Fill::Tint { "fill[black!12, rounded corners=2pt]" } else { "draw" };
                *tikz += &format!("  \\{paint} {} rectangle +{};\n", point(corner), point(size));
            }
            Shape::Group(_, group) => shapes(group, tikz),
        }
    }
}

pub(super) fn item(item: &Item) -> String {
    format!("% Needs no package\n{{\\setlength{{\\fboxsep}}{{1pt}}%\n${}$}}\n", formula(item))
}

fn formula(item: &Item) -> String {
    let array = |columns: &str, rows: Vec<String>| {
        // Without `\relax`, a row that starts with a bracket or a star would be read as an argument of `\\`.
        format!("\\begin{{array}}{{@{{}}{columns}@{{}}}}\n{}\n\\end{{array}}", rows.join(" \\\\\\relax\n"))
    };
    match item {
        Item::Text(style, text) => format!("\\mbox{{{}}}", styled(*style, text)),
        Item::Tag(number) => format!("\\fbox{{\\scriptsize {number}}}"),
        Item::Variable(_, name) => format!("\\fbox{{\\scriptsize {}}}", escape(name)),
        Item::Handle { is_folded: true, text, .. } => formula(&Item::plain(text)),
        Item::Handle { .. } => String::new(),
        Item::Value(_, inner) => formula(inner),
        Item::Row(items) => items.iter().map(formula).collect(),
        Item::Column(items) => array("l", items.iter().map(formula).collect()),
        Item::Table(rows) => {
            let row = |(name, value): &(String, Item)| {
                format!("\\mbox{{{}}} & {}", styled(Style::Feature, name), formula(value))
            };
            array("l@{\\hspace{0.5em}}l", rows.iter().map(row).collect())
        }
        Item::Fenced(Fence::Square, inner) => format!("\\left[{}\\right]", formula(inner)),
        Item::Fenced(Fence::Angle, inner) => format!("\\left\\langle{}\\right\\rangle", formula(inner)),
        Item::Fenced(Fence::Difference, inner) => {
            format!("\\left\\langle!\\,{}\\,!\\right\\rangle", formula(inner))
        }
    }
}

fn styled(style: Style, text: &str) -> String {
    let text = escape(text);
    match style {
        Style::Plain => text,
        Style::Word | Style::Type => format!("\\textit{{{text}}}"),
        Style::Feature => format!("\\textsc{{{text}}}"),
        Style::Note | Style::Tag => format!("\\scriptsize{{}}{text}"),
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars().map(printable) {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped += "\\textbackslash{}",
            '^' => escaped += "\\textasciicircum{}",
            '~' => escaped += "$\\sim$",
            '`' => escaped += "\\textasciigrave{}",
            '\'' => escaped += "\\textquotesingle{}",
            '<' => escaped += "\\textless{}",
            '>' => escaped += "\\textgreater{}",
            '|' => escaped += "\\textbar{}",
            // The roman font has no straight quote, and babel makes the character active.
            '"' => escaped += "\\texttt{\\char34}",
            // Two of them would become a dash.
            '-' if escaped.ends_with('-') => escaped += "{}-",
            '…' => escaped += "\\dots{}",
            '∅' => escaped += "$\\emptyset$",
            '→' => escaped += "$\\rightarrow$",
            char::REPLACEMENT_CHARACTER => escaped.push('?'),
            _ => escaped.push(c),
        }
    }
    escaped
}
