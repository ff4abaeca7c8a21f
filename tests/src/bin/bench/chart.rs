//! Draws the speed-ups as an SVG bar chart.

use crate::measure::{Contender, Row};
use crate::report::geometric_mean;

const WIDTH: usize = 760;
const LABEL_WIDTH: usize = 160;
const LONGEST_BAR: f64 = 540.0;
const BAR_HEIGHT: usize = 13;
const GROUP_GAP: usize = 9;
const HEADER_HEIGHT: usize = 56;
const COLOURS: [&str; 3] = ["#c8501e", "#8c96a0", "#e6af8c"];

pub fn draw(reference: &str, rows: &[Row], contenders: &[Contender]) -> String {
    let mut labels: Vec<_> = rows.iter().map(|row| row.name.as_str()).collect();
    labels.push("geometric mean");
    let series: Vec<_> = contenders.iter().map(|&contender| speed_ups(rows, contender)).collect();
    let scale = LONGEST_BAR / series.iter().flatten().flatten().copied().fold(1.0, f64::max);
    let group_height = BAR_HEIGHT * contenders.len() + GROUP_GAP;
    let top_of = |group: usize| HEADER_HEIGHT + group * group_height;
    let height = top_of(labels.len());

    let mut shapes = vec![
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        text(
            LABEL_WIDTH,
            18,
            "start",
            &format!("Speed as a multiple of {reference} (the dashed line)"),
        ),
    ];
    for (group, label) in labels.iter().enumerate() {
        shapes.push(text(LABEL_WIDTH - 8, top_of(group) + group_height / 2, "end", label));
    }
    for (index, (figures, colour)) in series.iter().zip(COLOURS).enumerate() {
        let legend = LABEL_WIDTH + index * 100;
        shapes.push(bar(legend, 29, BAR_HEIGHT, colour));
        shapes.push(text(legend + BAR_HEIGHT + 5, 39, "start", contenders[index].name()));
        for (group, figure) in figures.iter().enumerate() {
            let Some(figure) = figure else { continue };
            let (top, length) = (top_of(group) + index * BAR_HEIGHT, (figure * scale) as usize);
            shapes.push(bar(LABEL_WIDTH, top, length, colour));
            shapes.push(text(
                LABEL_WIDTH + length + 4,
                top + 10,
                "start",
                &format!("{figure:.1}×"),
            ));
        }
    }
    let baseline = LABEL_WIDTH + scale as usize;
    shapes.push(format!(
        r#"<path d="M{baseline} {HEADER_HEIGHT}V{height}" stroke="black" stroke-dasharray="2 3"/>"#
    ));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n{}\n</svg>\n",
        shapes.join("\n")
    )
}

/// Each program's speed-up, then their mean.
fn speed_ups(rows: &[Row], contender: Contender) -> Vec<Option<f64>> {
    let mut figures: Vec<_> = rows.iter().map(|row| row.speed_up(contender)).collect();
    figures.push(geometric_mean(&figures));
    figures
}

fn bar(x: usize, y: usize, width: usize, colour: &str) -> String {
    format!(
        r#"<rect x="{x}" y="{y}" width="{width}" height="{}" fill="{colour}"/>"#,
        BAR_HEIGHT - 1
    )
}

fn text(x: usize, y: usize, anchor: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{content}</text>"#)
}
