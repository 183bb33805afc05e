//! What the builder makes of maps, feeds and tables, judged by the routes that come out.

#[path = "../support/mod.rs"]
mod support;

mod built;
mod feed;
mod map;

mod access;
mod blank_files;
mod expiry;
mod feed_faults;
mod feeds;
mod map_files;
mod pbf;
mod places;
mod regions;
mod restrictions;
mod snapping;
mod speeds;
mod tables;
mod timetables;
mod transfers;
mod wheelchairs;
