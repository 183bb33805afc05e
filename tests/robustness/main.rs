//! What a device and an unattended build rely on: bounded memory, and no harm from damage, crashes or huge inputs.

#[path = "../support/mod.rs"]
mod support;

mod allocator;
mod damage;
mod envelope;
mod exercise;
mod fixtures;
mod forgery;
mod limits;
mod memory;
mod patch_forgery;
#[cfg(unix)]
mod patches;
#[cfg(unix)]
mod publishing;
mod versions;
