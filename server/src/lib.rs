//! wayword over HTTP: a map page, a JSON API, and the services of OSRM and MOTIS.
//!
//! This crate is `wayword serve`, and is not an API of its own: it changes with the command.

mod api;
mod connections;
mod cors;
mod counts;
mod edition;
mod guard;
mod gzip;
mod limits;
mod monitoring;
mod motis;
mod openapi;
mod osrm;
mod page;
mod polling;
mod published;
mod reply;
mod routes;
mod workers;

pub use cors::Origin;
pub use limits::Limits;
pub use polling::Polling;
pub use wayword_answer::requests::limits::Caps;

use published::Published;
use std::{io, net::SocketAddr, path::Path};
use tokio::net::TcpListener;
use wayword_jobs::{Error, log, pipeline::thread_count};

/// Serves a blob until SIGINT or SIGTERM. `announce` hears the address once it is listening.
pub fn serve(
    blob: &Path,
    address: SocketAddr,
    origins: &[Origin],
    limits: Limits,
    polling: Polling,
    announce: impl FnOnce(SocketAddr) -> io::Result<()>,
) -> Result<(), Error> {
    let published = Published::watch(blob, limits, &polling.sources)?;
    polling::start(&published, polling)?;
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(thread_count(limits.threads))
        .enable_all()
        .build()?;
    runtime.block_on(async {
        let listener = TcpListener::bind(address).await.map_err(|cause| {
            let place = format!("{} port {}", address.ip(), address.port());
            Error::Other(format!("cannot listen on {place} (choose others with --bind and --port): {cause}"))
        })?;
        let stop = connections::stop_signal()?;
        announce(listener.local_addr()?)?;
        log(format_args!("serving {}; stop with Ctrl-C", blob.display()));
        connections::serve(listener, routes::all(published, address.ip(), origins), stop).await;
        Ok(())
    })
}
