//! Many trips, each with one route. A bad trip gets an error, and does not stop the others.

mod loads;
mod outcome;
mod requests;
mod rows;
mod trips;

pub use outcome::{Detail, Outcome};
pub use requests::{Request, Requests, TripTexts};
pub use rows::{Rows, Tally, write_file};
pub use trips::Trips;
