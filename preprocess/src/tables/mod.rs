//! The one reader of every CSV file, and the inputs that are plain tables.
//!
//! The reader is shared with the `wayword` command, which reads trips with it. It is not an API.

#![allow(missing_docs)]

mod decimal;
mod dimacs;
mod edges;
mod graph;
mod header;
mod layout;
mod lines;
mod reader;
mod row;

pub(crate) use decimal::Decimal;
pub(crate) use graph::TableGraph;
pub use header::Header;
pub use reader::Table;
pub use row::{Field, Row};
