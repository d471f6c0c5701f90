//! Markdown tables, printed a row at a time.

/// Starts a table whose first column has the scenes' names.
pub fn heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| scene | {} |\n|---|{}", columns.join(" | "), "---:|".repeat(columns.len()));
}

/// A row of numbers. `None` leaves a cell empty.
pub fn row(name: &str, cells: impl IntoIterator<Item = impl Into<Option<f64>>>) {
    let cells = cells.into_iter().map(|cell| cell.into().map_or(" |".into(), |number| format!(" {number:.2} |")));
    println!("| {name} |{}", cells.collect::<String>());
}

/// `None` if there are no values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<_> = values.into_iter().map(f64::ln).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}
