//! The Rust examples of the manual. `manual.rs` checks that they stand here word for word.

use crate::{support::sample, town};
use wayword_runtime::{Error, Snapshot};

#[test]
#[rustfmt::skip]
fn a_blob_is_opened_and_asked_with_and_without_live_data() -> Result<(), Error> {
    let town = town();
    let path = town.path("town.wayword");
    use wayword_runtime::{Atlas, Query};

    let atlas = Atlas::open(path)?;
    atlas.verify()?;
    let pattern = atlas.pattern("transit")?;
    let mut router = atlas.router();
    let query = Query::new("54.7080,2.0040".parse()?, "stop:college".parse()?, &pattern)
        .depart(atlas.time("2026-06-01T08:10", atlas.time_at(0))?)
        .max_memory_bytes(8 << 20);
    if let Some(route) = router.route(&query)? {
        route.legs().for_each(|leg| println!("{}: {} s", leg.mode().name(), leg.cost()));
    }
    let planned = router.route(&query)?.unwrap().cost();

    let bytes = std::fs::read(sample("live.pb"))?;
    let snapshot = Snapshot::new(bytes)?;
    let live = atlas.with_live([&snapshot])?;
    let route = live.router().route(&query)?;
    assert!(route.unwrap().cost() > planned);
    Ok(())
}

#[test]
fn a_blob_is_read_from_the_programs_own_bytes() -> Result<(), Error> {
    use wayword_runtime::Atlas;
    #[repr(align(16))]
    struct Aligned<T: ?Sized>(T);
    static BLOB: &Aligned<[u8]> = &Aligned(*include_bytes!("../golden/format-2-map.wayword"));

    let atlas = Atlas::from_bytes(&BLOB.0)?;
    assert_eq!(atlas.summary()?.stops, 3);
    Ok(())
}
