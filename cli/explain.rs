//! `wayword explain`.

use std::{io::Write, path::PathBuf};
use wayword_answer::{Explanation, printable};
use wayword_jobs::blob;

/// The most that customizing an overlay may take, only to learn its size.
const MEASURING_MEMORY: usize = 1 << 30;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword explain city.wayword 'car[!toll] @park_ride ride{1,2}'
  wayword explain city.wayword errand --format dot | dot -Tsvg > errand.svg")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// A declared pattern's name, or an expression
    pattern: String,
    /// `dot` prints the automaton alone, for Graphviz
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    #[value(alias = "graphviz")]
    Dot,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let atlas = blob::open(&args.blob)?;
    let pattern = atlas.pattern(&args.pattern)?;
    let explanation = Explanation::new(&atlas, &pattern);
    let lines = match args.format {
        Format::Text => explanation.prose()?,
        Format::Dot => explanation.graphviz(),
    };
    let mut out = std::io::stdout().lock();
    lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))?;
    if matches!(args.format, Format::Text) && !pattern.is_declared() {
        out.flush()?;
        let bytes = wayword_preprocess::overlay_bytes(&atlas, &pattern, MEASURING_MEMORY).ok();
        writeln!(out, "{}", Explanation::declaring(bytes))?;
    }
    Ok(())
}
