//! Times `Atlas::find` on each line of standard input.

use std::{error::Error, io, time::Instant};
use wayword_runtime::Atlas;

const LIMIT: usize = 10;

fn main() -> Result<(), Box<dyn Error>> {
    let atlas = Atlas::open(std::env::args_os().nth(1).ok_or("usage: time_find BLOB < TEXTS")?)?;
    let mut times = Vec::new();
    for text in io::stdin().lines() {
        let text = text?;
        let start = Instant::now();
        atlas.find(&text, None, LIMIT)?;
        times.push((start.elapsed(), text));
    }
    times.sort();
    let (worst, slowest) = times.last().ok_or("there is no text; give one on each line")?;
    println!("{} texts: median {:.2?}, worst {worst:.2?} for {slowest:?}", times.len(), times[times.len() / 2].0);
    Ok(())
}
