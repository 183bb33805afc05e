//! Finds the few places on a leg where a traveller must be told something, and words them.
//!
//! `course.rs` follows a leg from junction to junction, `choice.rs` judges each junction, and `collapse.rs` joins the
//! junctions that are one place to a driver. Text, manoeuvres and OSRM's steps all come from the resulting [`Guide`].
//!
//! It is not an API of its own. `wayword_runtime::answer` exports [`Maneuver`], [`Lane`] and [`maneuvers`].

#![no_std]
#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

extern crate alloc;

mod angles;
mod choice;
mod collapse;
mod course;
mod decision;
mod guide;
mod junction;
mod lanes;
pub mod language;
mod maneuvers;
mod markings;
mod roundabout;
mod slip_road;
mod stated;
mod street;
mod trace;
mod wording;

pub use angles::side_of;
pub use course::Passed;
pub use decision::{Circle, Decision, Kind};
pub use guide::Guide;
pub use junction::Arm;
pub use maneuvers::{Maneuver, maneuvers, maneuvers_of_trace, side};
pub use markings::Lane;
pub use street::{Street, speed_limit};
pub use trace::{Trace, Traced};
pub use wording::{FOOT_METERS, MILE_METERS, Wording, by_side};
