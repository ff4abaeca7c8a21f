//! Writes the results as Markdown.

use crate::measure::{Contender, HelloWorld, Row};

/// A heading, and each program's figure under it.
struct Column {
    heading: String,
    unit: &'static str,
    figures: Vec<Option<f64>>,
}

/// The geometric mean, unless a figure is missing: means over different programs do not compare.
pub fn geometric_mean(figures: &[Option<f64>]) -> Option<f64> {
    let logarithms: Option<f64> = figures.iter().map(|figure| figure.map(f64::ln)).sum();
    logarithms.filter(|_| !figures.is_empty()).map(|sum| (sum / figures.len() as f64).exp())
}

pub fn table(reference: &str, rows: &[Row], contenders: &[Contender]) -> String {
    let column = |heading: String, unit, figure: &dyn Fn(&Row) -> Option<f64>| Column {
        heading,
        unit,
        figures: rows.iter().map(figure).collect(),
    };
    let mut columns =
        vec![column(format!("{reference} time"), " s", &|row| Some(row.reference.seconds))];
    columns.extend(contenders.iter().map(|&contender| {
        column(format!("{} speed", contender.name()), "×", &|row| row.speed_up(contender))
    }));
    columns.push(column(format!("{reference} memory"), " MB", &|row| {
        Some(row.reference.peak_megabytes)
    }));
    columns.extend(contenders.iter().map(|&contender| {
        column(format!("{} memory", contender.name()), "×", &|row| row.memory_ratio(contender))
    }));
    columns.push(column("build".into(), " s", &|row| Some(row.build_seconds)));

    let name_width = rows.iter().map(|row| row.name.len()).fold("geometric mean".len(), usize::max);
    let line = |name: &str, cell: &dyn Fn(&Column) -> String| {
        let cells = columns.iter().map(|column| {
            format!(" {:>width$} |", cell(column), width = column.heading.len().max(7))
        });
        format!("| {name:name_width$} |{}\n", cells.collect::<String>())
    };
    let mut table = line("program", &|column| column.heading.clone());
    table += &line("---", &|_| "---:".into());
    for (index, row) in rows.iter().enumerate() {
        table += &line(&row.name, &|column| column.show(column.figures[index]));
    }
    table += &line("geometric mean", &|column| column.show(geometric_mean(&column.figures)));
    format!("{table}\nRatios are to {reference}: more speed and less peak memory are better.")
}

impl Column {
    fn show(&self, figure: Option<f64>) -> String {
        figure.map_or("–".into(), |figure| format!("{figure:.2}{}", self.unit))
    }
}

pub fn hello_world(hello: &HelloWorld) -> String {
    let starts = hello.start_seconds.iter();
    let starts: Vec<_> =
        starts.map(|(who, seconds)| format!("{} {:.1} ms", who.name(), seconds * 1e3)).collect();
    format!(
        "Hello world builds in {:.2} s to {} KB. From start to exit: {}.",
        hello.build_seconds,
        hello.bytes / 1024,
        starts.join(", ")
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use koinec_tests::cost::Cost;

    #[test]
    fn the_table_uses_best_runs_and_has_no_mean_over_a_gap() {
        let cost = |seconds, peak_megabytes| Cost { seconds, peak_megabytes };
        let row = |name: &str, runs| Row {
            name: name.into(),
            build_seconds: 3.0,
            reference: cost(1.0, 4.0),
            runs,
        };
        let (native, jit) = (Contender::Native, Contender::LuaJit);
        let rows = [
            row(
                "a",
                vec![(native, cost(0.9, 4.0)), (jit, cost(0.2, 2.0)), (native, cost(0.5, 4.0))],
            ),
            row("b", vec![(native, cost(0.125, 16.0))]),
        ];
        let table = table("lua5.4", &rows, &[native, jit]).replace(' ', "");
        let lines: Vec<_> = table.lines().collect();
        assert_eq!(lines[2], "|a|1.00s|2.00×|5.00×|4.00MB|1.00×|0.50×|3.00s|");
        assert_eq!(lines[4], "|geometricmean|1.00s|4.00×|–|4.00MB|2.00×|–|3.00s|");
    }
}
