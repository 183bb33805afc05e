//! Where a route can pass from one stretch of a pattern to the next, for composing the stored overlays.

use crate::{ClassId, Framed, Id, Layer, Point, Ragged, SiteId, packed::fields};
use rkyv::{Archive, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Joints {
    /// Under [`Joints::list`], the sites at which a visit, or the taking or leaving of a rented bike, begins or ends.
    /// Each list is sorted from south to north.
    #[rkyv(with = Framed)]
    pub sites: Ragged<usize, Joint>,
    /// The difference between the layers' vertex ids if the rental layer copies the bike layer and is no quicker, or
    /// else 0.
    pub rental_offset: u32,
}

impl Joints {
    pub fn list(class: ClassId, layer: Layer) -> usize {
        class.index() * Layer::ALL.len() + layer as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Joint {
    pub site: SiteId,
    pub point: Point,
}

fields!(Joint:
    |joint| [joint.site.0, joint.point.lat as u32, joint.point.lon as u32],
    |[site, lat, lon]| Self { site: SiteId(site), point: Point { lat: lat as i32, lon: lon as i32 } }
);
