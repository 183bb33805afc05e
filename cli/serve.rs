//! `wayword serve`.

use crate::realtime;
use std::{
    io::Write,
    net::{IpAddr, Ipv4Addr},
    path::PathBuf,
    time::Duration,
};
use wayword_engine::duration;
use wayword_server::{Caps, Limits, Origin, Polling};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword serve city.wayword
  wayword serve city.wayword --bind 0.0.0.0 --port 5000 --threads 4
  curl 'http://127.0.0.1:8080/v1/route?from=45.4642,9.19&to=45.4781,9.2273&pattern=bike'
  curl 'http://127.0.0.1:8080/route/v1/driving/9.19,45.4642;9.2273,45.4781'")]
#[command(args = realtime::flags(), arg = interval_flag())]
#[group(skip)]
pub struct Args {
    /// A blob made by `wayword build`. One that is renamed over it takes its place
    blob: PathBuf,
    /// The address to listen on. Whoever can reach it can ask: there is no login
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    bind: IpAddr,
    /// The port to listen on; 0 picks a free one
    #[arg(long, default_value_t = 8080)]
    port: u16,
    /// Let the pages of this origin ask, such as https://example.org, or * for any; repeats
    #[arg(long, value_name = "ORIGIN")]
    cors: Vec<Origin>,
    /// How many requests to search for at once; 0 means all cores
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: u16,
    /// Refuse a request after this many steps
    #[arg(long, value_name = "STEPS", default_value_t = Caps::USUAL.max_work)]
    max_work: u64,
    /// Refuse a request once its search or its matrix holds this much memory
    #[arg(long, value_name = "MIB", default_value_t = Caps::USUAL.max_memory_mib)]
    max_memory: u32,
    /// Keep this much of the overlays of patterns that are asked again and again
    #[arg(long, value_name = "MIB", default_value_t = wayword_jobs::Patterns::DEFAULT_MIB)]
    cache: u32,
}

const INTERVAL: &str = "realtime-every";

fn interval_flag() -> clap::Arg {
    let help = "How often to read the live data again, in seconds or as a duration such as 2m";
    realtime::flag(INTERVAL, "SECONDS", help).default_value("30").value_parser(interval)
}

fn interval(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().or_else(|| duration::seconds(text));
    let seconds = seconds.filter(|seconds| (0.01..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("write the seconds, from 0.01 to 86400")
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    // The server outlives a panic, so each is logged as it happens.
    std::panic::set_hook(Box::new(|info| wayword_jobs::log(format_args!("error: {info}"))));
    let limits = Limits {
        threads: args.threads.into(),
        caps: Caps { max_work: args.max_work, max_memory_mib: args.max_memory },
        cache_mib: args.cache,
    };
    let every = *flags.get_one(INTERVAL).expect("the flag has a default");
    let polling = Polling { sources: realtime::sources(flags)?, every };
    let announce = |address| writeln!(std::io::stdout(), "http://{address}/");
    Ok(wayword_server::serve(&args.blob, (args.bind, args.port).into(), &args.cors, limits, polling, announce)?)
}
