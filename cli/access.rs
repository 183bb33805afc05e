//! `wayword access`.

use crate::{
    matrix::{Files, Job},
    options, realtime,
};
use std::io::Write;
use wayword_answer::{Access, Service, cell};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword access city.wayword homes.csv workplaces.csv --sum jobs --within 30m,45m --depart 07:00 --window 1h")]
#[command(args = options::flags(Service::Access), args = realtime::flags())]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    files: Files,
    /// The destinations' columns to add up [default: count the destinations]
    #[arg(long, value_name = "COLUMN,…", value_delimiter = ',')]
    sum: Vec<String>,
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    let mut quantities = Vec::from_iter(args.sum.iter().map(|name| name.trim()));
    let mut job = Job::new(&args.files, flags, Service::Access, &quantities)?;
    if quantities.is_empty() {
        quantities.push("destinations");
        job.destinations.amounts.push(vec![1.0; job.destinations.ids.len()]);
    }
    Access::narrow(&mut job.question, &job.atlas.view());
    let access = Access { limits: &job.question.within, amounts: &job.destinations.amounts };
    let columns = quantities.iter().flat_map(|quantity| Access::columns(&job.question, quantity));
    let header = columns.fold(String::from("id,within"), |header, column| header + "," + &cell(&column));
    job.print(&header, |text, id, row| {
        for (limit, sums) in access.limits.iter().zip(access.sums(row)) {
            write!(text, "{id},{limit}")?;
            sums.iter().try_for_each(|sum| write!(text, ",{sum}"))?;
            writeln!(text)?;
        }
        Ok(())
    })
}
