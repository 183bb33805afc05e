//! `wayword serve` through the binary, on loopback.

#[path = "../support/mod.rs"]
mod support;

mod api;
mod description;
mod lifetime;
mod mock;
mod mutations;
mod operating;
mod osrm;
mod osrm_services;
mod polling;
mod refusals;
mod server;
mod tiles;

/// On High Street and on College Avenue, with the river and its toll bridge between them.
const WEST: &str = "54.7080,2.0040";
const EAST: &str = "54.7080,2.0440";
