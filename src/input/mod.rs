//! Turning what users give us into text and names, in one place for every kind of file.

pub mod cells;
mod code;
mod columns;
mod document;
mod encoding;
mod file;
mod file_name;
pub mod literal;
mod numbers;
pub mod prose;
mod ron_text;
mod scanner;
mod sheet;
mod table;
mod value;

pub use columns::Columns;
pub use document::{Document, Part};
pub use encoding::decode;
pub use file::read_text;
pub use file_name::{as_argument, may_exist, name_of, path_of, read_named, refuse_namesake};
pub use numbers::{Label, Numbers, within_limit};
pub use ron_text::{RonKey, is_ron, known_format, parse_ron, ron_keys};
pub use sheet::{Line, Sheet};
pub use table::{CsvRow, parse_csv, parse_table};
pub use value::{Content, Field, Name, Value, is_listed};
