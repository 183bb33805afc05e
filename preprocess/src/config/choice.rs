//! Settings that name some of a few choices.

use crate::Error;

/// Looks up each of some comma-separated names.
pub fn choose<T: Copy>(what: &str, lists: &[String], known: &[(&str, T)]) -> Result<Vec<T>, Error> {
    let find = |name: &str| {
        known.iter().find(|(known, _)| *known == name.trim()).map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<&str> = known.iter().map(|&(name, _)| name).collect();
            Error::config(format!("unknown {what} {name:?}; choose from {}", names.join(", ")))
        })
    };
    lists.iter().flat_map(|list| list.split(',')).map(find).collect()
}
