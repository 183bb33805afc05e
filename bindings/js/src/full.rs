//! What only the larger module has: live data, and the questions of the map page.

use alloc::{format, string::String, vec::Vec};
use core::cell::OnceCell;
use wayword_requests::{
    Extent, Host, Refusal, page,
    parameters::Pairs,
    tiles::{self, Group, Square},
};
use wayword_runtime::{
    Atlas, Router, Snapshot,
    answer::internal::{Freshness, Suggestion, compact, suggestions},
};

/// Gives what came of it. On an error, the atlas stays as it was.
pub fn set_live<'b>(atlas: &mut Atlas, sources: impl Iterator<Item = (String, &'b [u8])>) -> Result<String, Refusal> {
    let mut snapshots = Vec::new();
    for ((feed, bytes), number) in sources.zip(1..) {
        let snapshot = Snapshot::new(bytes).map_err(|fault| Refusal::bad(format!("source {number}: {fault}")))?;
        snapshots.push(if feed.is_empty() { snapshot } else { snapshot.for_feed(&feed) });
    }
    *atlas = atlas.with_live(&snapshots)?;
    Ok(compact(&Freshness::of(&atlas.router())))
}

/// Each is worked out when the page first needs it.
#[derive(Default)]
pub struct Page {
    extent: OnceCell<Extent>,
    groups: OnceCell<Vec<Group>>,
    suggestions: OnceCell<Vec<Suggestion>>,
}

impl Page {
    pub fn answer(
        &self,
        host: &dyn Host,
        router: &mut Router<'_>,
        path: &str,
        pairs: Pairs,
    ) -> Result<Vec<u8>, Refusal> {
        let atlas = host.atlas();
        let extent = self.extent.get_or_init(|| Extent::of(atlas));
        match path {
            "/page/about" => {
                let suggestions = self.suggestions.get_or_init(|| suggestions(atlas));
                page::about(host, "", &atlas.summary()?, extent, suggestions).map(Vec::from)
            }
            "/page/pattern" => page::pattern(host, router, pairs).map(Vec::from),
            "/page/searched" => page::searched(host, router, pairs),
            _ => {
                let view = atlas.view();
                let square = Square::of_path(path)?;
                Ok(tiles::tile(&view, extent, self.groups.get_or_init(|| tiles::groups(&view)), square))
            }
        }
    }
}
