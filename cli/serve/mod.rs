//! `wayword serve`: a map page, a JSON API and OSRM's route service.

mod api;
mod connections;
mod drawing;
mod edition;
mod guard;
mod osrm;
mod page;
mod parameters;
mod refusal;
mod routes;
mod workers;

use crate::log;
use anyhow::Context;
use edition::Published;
use std::{
    io::Write,
    net::{IpAddr, Ipv4Addr},
    num::NonZero,
    path::PathBuf,
};
use tokio::net::TcpListener;
use wayword_runtime::Query;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword serve city.wayword
  wayword serve city.wayword --bind 0.0.0.0 --port 5000 --threads 4
  curl 'http://127.0.0.1:8080/v1/route?from=45.4642,9.19&to=45.4781,9.2273&pattern=bike'
  curl 'http://127.0.0.1:8080/route/v1/driving/9.19,45.4642;9.2273,45.4781'")]
pub struct Args {
    /// A blob made by `wayword build`. One that is renamed over it takes its place
    blob: PathBuf,
    /// The address to listen on. Whoever can reach it can ask: there is no login
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    bind: IpAddr,
    /// The port to listen on; 0 picks a free one
    #[arg(long, default_value_t = 8080)]
    port: u16,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, clap::Args)]
struct Limits {
    /// How many requests to search for at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    /// Refuse a request after this many steps
    #[arg(long, value_name = "STEPS", default_value_t = 20_000_000)]
    max_work: u64,
    /// Refuse a request once its search holds this much memory
    #[arg(long, value_name = "MIB", default_value_t = 512)]
    max_memory: u32,
}

impl Limits {
    fn threads(self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        self.threads.filter(|&threads| threads > 0).map_or_else(cores, usize::from)
    }

    /// For one of the `searches` that share a request's work.
    fn apply(self, query: Query<'_>, searches: usize) -> Query<'_> {
        query.max_work(self.max_work / searches.max(1) as u64).max_memory_bytes(u64::from(self.max_memory) << 20)
    }
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    // The server outlives a panic, so each is logged as it happens.
    std::panic::set_hook(Box::new(|info| log(format_args!("error: {info}"))));
    let published = Published::watch(&args.blob, args.limits)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async {
        let listener = TcpListener::bind((args.bind, args.port)).await.with_context(|| {
            format!("cannot listen on {} port {} (choose others with --bind and --port)", args.bind, args.port)
        })?;
        let stop = connections::stop_signal()?;
        writeln!(std::io::stdout(), "http://{}/", listener.local_addr()?)?;
        log(format_args!("serving {}; stop with Ctrl-C", args.blob.display()));
        connections::serve(listener, routes::all(published, args.bind), stop).await;
        Ok(())
    })
}
