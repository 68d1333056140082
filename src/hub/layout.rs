//! Which columns identify a task.

use super::csv_file::CsvFile;

/// Whether a column, named in lower case, holds the row numbers that R and pandas save.
pub fn is_row_number(name: &str) -> bool {
    name.is_empty() || name.starts_with("unnamed: ") || name.starts_with("__index_level_") || name == "...1"
}

/// The model's name comes from the path alone.
pub fn is_task_id(name: &str) -> bool {
    !(is_row_number(name) || ["output_type", "output_type_id", "value", "model", "model_id"].contains(&name))
}

/// The task ids, in lower case, of CSV files with these first lines and of parquet files with these columns.
pub fn task_names(header_lines: &[String], parquet_columns: &[String]) -> Vec<String> {
    let headers = header_lines.iter().filter_map(|line| Some(CsvFile::open("", line.as_bytes()).ok()?.header));
    let headers = headers.chain([parquet_columns.iter().map(|name| name.trim().to_lowercase()).collect()]);
    let mut names: Vec<String> = Vec::new();
    // A file that is no forecast gets its error when it is read.
    for name in headers.filter(|header| header.iter().any(|name| name == "output_type")).flatten() {
        if is_task_id(&name) && !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
