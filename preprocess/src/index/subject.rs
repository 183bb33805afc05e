//! A pattern that is being indexed.

use crate::Error;
use wayword_engine::{Prepared, customize::TooLarge};

pub struct Subject {
    /// The key of its sections.
    pub key: u32,
    pub name: String,
    pub pattern: Prepared,
}

impl Subject {
    pub(super) fn too_large(&self, index: &str) -> impl Fn(TooLarge) -> Error {
        let remedy = "simplify it, or leave it undeclared: it is then answered exactly, only more slowly";
        move |TooLarge| {
            Error::limit(format!("the {index} of pattern `{}` would pass the limits on size; {remedy}", self.name))
        }
    }
}
