//! Looks up an object's tags.

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(name, _)| *name == key).map(|(_, value)| value.trim())
    }

    /// The value of the key `parts` joined by colons.
    pub fn get_joined(self, parts: &[&str]) -> Option<&'a str> {
        self.0.iter().find(|(key, _)| is_joined(key, parts)).map(|(_, value)| value.trim())
    }

    /// Whether there is any key of the form `key:…`.
    pub fn has_subkeys(self, key: &str) -> bool {
        self.0.iter().any(|(name, _)| name.strip_prefix(key).is_some_and(|rest| rest.starts_with(':')))
    }

    /// Whether the key is there with any value but `no`.
    pub fn is_set(self, key: &str) -> bool {
        self.get(key).is_some_and(|value| !matches!(value, "no" | "false" | "0"))
    }
}

/// Compares without building the joined key, because this runs many times for every way.
fn is_joined(key: &str, parts: &[&str]) -> bool {
    let Some(after_first) = key.strip_prefix(parts[0]) else { return false };
    let rest = parts[1..].iter().try_fold(after_first, |rest, part| rest.strip_prefix(':')?.strip_prefix(part));
    rest == Some("")
}
