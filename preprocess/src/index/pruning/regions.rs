//! Divides sites into regions of equally many nodes, and each region into parts.

use wayword_engine::{View, geometry::Plane};
use wayword_formats::{Column, Region, SiteId};

const PARTS: usize = Region::COARSE * Region::FINE;

/// Halves along the longer side until there are `parts`, leaving each part's nodes together.
fn arrange(nodes: &mut [(SiteId, [f64; 2])], parts: usize) {
    if parts < 2 || nodes.len() < 2 {
        return;
    }
    let extent = |axis: usize| {
        let values = nodes.iter().map(|(_, point)| point[axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let axis = usize::from(extent(1) > extent(0));
    let middle = nodes.len().div_ceil(2);
    nodes.select_nth_unstable_by(middle, |a, b| a.1[axis].total_cmp(&b.1[axis]).then(a.0.cmp(&b.0)));
    let (low, high) = nodes.split_at_mut(middle);
    arrange(low, parts / 2);
    arrange(high, parts / 2);
}

/// `sites` has one entry for each node, in postorder. Without coordinates that order stands in for the map, since a run
/// of it is mostly a few cells of the dissection.
pub fn of(view: &View<'_>, sites: impl Iterator<Item = SiteId>) -> Column<SiteId, Region> {
    let plane = Plane::of_map(view.graph.points());
    let mut nodes: Vec<_> =
        sites.map(|site| (site, plane.project(view.graph.point(site).unwrap_or_default()))).collect();
    if view.has_coordinates() {
        arrange(&mut nodes, PARTS);
    }
    let mut regions = Column::filled(Region::default(), view.graph.site_count());
    for (position, &(site, _)) in nodes.iter().enumerate() {
        let part = position * PARTS / nodes.len();
        regions[site] = Region { coarse: (part / Region::FINE) as u8, fine: (part % Region::FINE) as u8 };
    }
    regions
}
