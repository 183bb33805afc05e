//! The flags that ask for more than a pattern: vias, budgets, simple paths and grammars.

use super::CommonFlags;
use anyhow::Context;
use std::{path::PathBuf, sync::OnceLock};
use wayword_runtime::{Atlas, Grammar, Location, Query};

#[derive(clap::Args)]
#[command(next_help_heading = "Beyond a pattern")]
pub struct ExtraFlags {
    /// Pass this location on the way; repeats, in order
    #[arg(long, value_name = "LOCATION", allow_hyphen_values = true)]
    pub via: Vec<Location>,
    /// The cheapest route that is no longer than this
    #[arg(long, value_name = "METERS", value_parser = amount)]
    max_meters: Option<f64>,
    /// The cheapest route that walks no more than this
    #[arg(long, value_name = "METERS", value_parser = amount)]
    max_walk: Option<f64>,
    /// The cheapest route that takes at most this many edges of the best one
    #[arg(long, value_name = "K")]
    max_shared: Option<u32>,
    /// Keep those budgets exactly, but accept up to 1 + E times the best cost
    #[arg(long, value_name = "E", default_value_t = 0.0, value_parser = amount)]
    epsilon: f64,
    /// Pass no vertex twice
    #[arg(long)]
    simple: bool,
    /// A context-free grammar that the route must match too, in lines such as `S -> a S b | ()`
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    #[arg(skip)]
    compiled: OnceLock<Grammar>,
}

fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|amount| (0.0..=1e12).contains(amount)).ok_or("write a number from 0 up")
}

impl ExtraFlags {
    /// Compiles the grammar for a blob.
    pub fn load(&self, atlas: &Atlas) -> anyhow::Result<()> {
        if let Some(path) = &self.grammar {
            let text = wayword_preprocess::read_text(path, "a grammar; give a text file")?;
            _ = self.compiled.set(atlas.grammar(&text).with_context(|| path.display().to_string())?);
        }
        Ok(())
    }

    pub fn apply<'a>(&'a self, query: Query<'a>, common: &CommonFlags) -> Query<'a> {
        fn given<'a, T>(query: Query<'a>, value: Option<T>, set: fn(Query<'a>, T) -> Query<'a>) -> Query<'a> {
            value.into_iter().fold(query, set)
        }
        let via =
            |query: Query<'a>, (via, number): (&Location, usize)| query.via(via.clone(), common.stay_at_via(number));
        let query = self.via.iter().zip(1..).fold(query, via).epsilon(self.epsilon);
        let query = given(query, self.max_meters, Query::max_meters);
        let query = given(query, self.max_walk, Query::max_walk);
        let query = given(query, self.max_shared, Query::max_shared);
        given(if self.simple { query.simple() } else { query }, self.compiled.get(), Query::grammar)
    }

    /// Whether queries depart from the ordinary ones, which an overlay speeds up.
    pub fn is_constraining(&self) -> bool {
        self.simple
            || self.grammar.is_some()
            || self.max_shared.is_some()
            || self.max_meters.or(self.max_walk).is_some()
    }
}
