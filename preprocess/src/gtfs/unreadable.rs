//! Rows with a value that cannot be read.

use crate::{Error, report::Notes};

/// A row's values, or `None` if it is left out.
pub fn readable<T>(values: Result<T, Error>, notes: &mut Notes) -> Result<Option<T>, Error> {
    values.map(Some).or_else(|fault| notes.reject("rows with a value that cannot be read", || fault).map(|()| None))
}

/// Counts the readable and the unreadable rows of one table.
#[derive(Default)]
pub struct Tally {
    sound: u64,
    unreadable: u64,
    first_fault: Option<Error>,
}

impl Tally {
    /// Counts the row, and returns what [`readable`] does.
    pub fn take<T>(&mut self, values: Result<T, Error>, notes: &mut Notes) -> Result<Option<T>, Error> {
        let Err(fault) = &values else {
            self.sound += 1;
            return values.map(Some);
        };
        self.unreadable += 1;
        if let Error::Input { file, line, message } = fault
            && self.first_fault.is_none()
        {
            self.first_fault = Some(Error::Input { file: file.clone(), line: *line, message: message.clone() });
        }
        readable(values, notes)
    }

    /// Fails with the first fault if most rows were unreadable. It is for tables that the feed cannot do without.
    pub fn need_most(self) -> Result<(), Error> {
        self.first_fault.filter(|_| self.unreadable > self.sound).map_or(Ok(()), Err)
    }
}
