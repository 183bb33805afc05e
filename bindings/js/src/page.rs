//! The questions of the map page.

use alloc::vec::Vec;
use core::cell::OnceCell;
use wayword_answer::{
    Suggestion,
    requests::{
        Extent, Host, Refusal, page,
        parameters::Pairs,
        tiles::{self, Group, Square},
    },
    suggestions,
};
use wayword_engine::Router;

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
