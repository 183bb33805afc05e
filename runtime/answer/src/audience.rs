//! Whom an answer is written for. None of it changes a route.

use alloc::{string::String, vec::Vec};
use wayword_directions::{Wording, language::Messages};
use wayword_engine::{Alert, Ride, Route};
use wayword_fares::{Fare, Payer};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Audience {
    /// A tag such as `de` or `pt-BR`, or empty.
    pub language: String,
    pub is_imperial: bool,
    pub payer: Payer,
}

impl Audience {
    pub fn wording(&self) -> Wording {
        Wording { messages: Messages::of(&self.language), is_imperial: self.is_imperial }
    }

    pub fn fare(&self, route: &Route<'_>) -> Option<Fare> {
        wayword_fares::fare(route, &self.payer)
    }

    pub fn alerts<'r>(&self, ride: &Ride<'r>) -> Vec<&'r Alert> {
        ride.alerts_in(&self.language)
    }
}
