//! The streets of a blob as a traveller tells them apart: by name, number, class and signs.

use crate::angles::{self, WIDE};
use alloc::vec::Vec;
use wayword_engine::{View, geometry::Plane};
use wayword_formats::{
    ArchivedGuidance, ArchivedSigns, ArchivedTexts, ClassId, DirectedSegment, Guidance, Layer, Sign, SignDetails,
    Signs, SiteId, SpeedLimit, TextId,
};

/// The classes by their importance. Those that are not listed are minor.
const RANKS: [&[&str]; 7] = [
    &["motorway"],
    &["trunk"],
    &["primary"],
    &["secondary"],
    &["tertiary"],
    &["unclassified", "road"],
    &["residential", "living_street"],
];
/// For each rank, and last for the minor classes, the group of roads that a driver takes for equals.
const GROUPS: [u8; RANKS.len() + 1] = [0, 1, 2, 2, 2, 3, 3, 4];
/// A name that differs only in one of these words is the same street's.
const QUARTERS: [&str; 16] =
    ["N", "NE", "E", "SE", "S", "SW", "W", "NW", "North", "East", "South", "West", "Nord", "Ost", "Süd", "Sud"];

/// What a class of edges says of a street.
#[derive(Clone, Copy)]
struct Class<'r> {
    name: &'r str,
    rank: u8,
    is_toll: bool,
    is_pushed: bool,
}

/// A segment in one direction. A text that it lacks is empty.
#[derive(Clone, Copy)]
pub struct Street<'r> {
    pub directed: DirectedSegment,
    class: Class<'r>,
    texts: &'r ArchivedTexts<TextId>,
    /// Its title and its numbers.
    names: [TextId; 2],
    /// Its position among the signs.
    sign: u32,
    traits: Traits,
}

#[derive(Clone, Copy, Default)]
struct Traits {
    is_link: bool,
    is_roundabout: bool,
    is_square: bool,
    is_nameless: bool,
    ends_at_mini_roundabout: bool,
}

impl<'r> Street<'r> {
    pub fn class(&self) -> &'r str {
        self.class.name
    }

    /// Its name, or else its numbers.
    pub fn title(&self) -> &'r str {
        self.texts.at(self.names[0])
    }

    pub fn name(&self) -> &'r str {
        if self.traits.is_nameless { "" } else { self.title() }
    }

    pub fn number(&self) -> &'r str {
        self.names[1].some().map_or("", |number| self.texts.at(number))
    }

    pub fn has_title(&self) -> bool {
        !self.texts.bytes(self.names[0]).is_empty()
    }

    pub fn has_title_of(&self, other: &Self) -> bool {
        self.names[0] == other.names[0]
    }

    /// Whether nothing differs that a traveller is told of.
    pub fn is_like(&self, other: &Self) -> bool {
        let traits = |street: &Self| [street.is_link(), street.is_roundabout(), street.is_toll(), street.is_pushed()];
        self.names == other.names && self.class() == other.class() && traits(self) == traits(other)
    }

    fn side(&self) -> usize {
        self.directed.is_reversed().into()
    }

    pub fn is_link(&self) -> bool {
        self.traits.is_link
    }

    pub fn is_roundabout(&self) -> bool {
        self.traits.is_roundabout
    }

    pub fn is_square(&self) -> bool {
        self.traits.is_square
    }

    pub fn ends_at_mini_roundabout(&self) -> bool {
        self.traits.ends_at_mini_roundabout
    }

    pub fn is_toll(&self) -> bool {
        self.class.is_toll
    }

    pub fn is_pushed(&self) -> bool {
        self.class.is_pushed
    }

    pub fn is_ferry(&self) -> bool {
        self.class.name == "ferry"
    }

    /// Lower is more important, and a link comes just after its road.
    pub fn rank(&self) -> u8 {
        2 * self.class.rank + u8::from(self.is_link())
    }

    pub fn group(&self) -> u8 {
        GROUPS[usize::from(self.class.rank)]
    }

    /// A service road, a track or a path.
    pub fn is_minor(&self) -> bool {
        usize::from(self.class.rank) == RANKS.len()
    }

    /// A motorway or a trunk road, but not its links.
    pub fn is_highway(&self) -> bool {
        self.class.rank < 2 && !self.is_link()
    }

    pub fn is_ramp(&self) -> bool {
        self.class.rank < 2 && self.is_link()
    }

    pub fn is_link_of(&self, road: &Self) -> bool {
        self.rank() == road.rank() + 1 && self.is_link()
    }

    /// Whether a traveller who comes from this street need not be told the name of the next.
    pub fn goes_on_as(&self, next: &Self) -> bool {
        if self.names == next.names {
            return true;
        }
        let [name, next_name] = [self.name(), next.name()];
        let [number, next_number] = [self.number(), next.number()];
        let share_a_number = number.contains(next_number) || next_number.contains(number);
        match (name.is_empty(), next_name.is_empty()) {
            (_, true) => number.contains(next_number) || !number.is_empty() && share_a_number,
            (true, false) => false,
            (false, false) => share_a_number && are_one_name(name, next_name),
        }
    }

    /// Whether both have a name or a number, and are one road by it.
    pub fn is_named_as(&self, next: &Self) -> bool {
        self.has_title() && next.has_title() && self.goes_on_as(next)
    }
}

fn are_one_name(one: &str, other: &str) -> bool {
    let words = |name| str::split(name, ' ').filter(|word| !QUARTERS.contains(word));
    one.starts_with(other) || other.starts_with(one) || words(one).eq(words(other))
}

fn sign_number(signs: &ArchivedSigns, directed: DirectedSegment) -> usize {
    signs.segments.at(directed.segment()) as usize
}

/// The limit for cars on a segment, as it is signed.
pub fn speed_limit(view: &View<'_>, directed: DirectedSegment) -> SpeedLimit {
    let sections = view.section::<Signs>(0).ok().flatten().zip(view.section::<Guidance>(0).ok().flatten());
    let details = sections.and_then(|(signs, guidance)| guidance.details.get(sign_number(signs, directed)));
    details.map_or_else(SpeedLimit::default, |details| details.limits[usize::from(directed.is_reversed())])
}

/// A street at a junction, as it leaves there.
#[derive(Clone, Copy)]
pub struct Branch<'r> {
    pub street: Street<'r>,
    /// Whether the layer may travel along it, and whether against it.
    pub flows: [bool; 2],
}

/// Reads the streets of one layer.
pub struct Streets<'r> {
    pub view: &'r View<'r>,
    pub layer: Layer,
    signs: Option<&'r ArchivedSigns>,
    pub guidance: Option<&'r ArchivedGuidance>,
    classes: Vec<(ClassId, Class<'r>)>,
    /// For the latitude that the leg has reached.
    pub plane: Plane,
}

impl<'r> Streets<'r> {
    pub fn new(view: &'r View<'r>, layer: Layer, plane: Plane) -> Self {
        let signs = view.section::<Signs>(0).ok().flatten();
        let guidance = view.section::<Guidance>(0).ok().flatten();
        Self { view, layer, signs, guidance, classes: Vec::new(), plane }
    }

    pub fn text(&self, id: Option<TextId>) -> &'r str {
        let texts = &self.view.map.texts;
        id.filter(|&id| !texts.bytes(id).is_empty()).map_or("", |id| texts.at(id))
    }

    fn class(&mut self, id: ClassId) -> Class<'r> {
        if let Some(&(_, class)) = self.classes.iter().rfind(|(known, _)| *known == id) {
            return class;
        }
        let mut tags = self.view.alphabet.tags_of(id).skip(1);
        let name = tags.next().unwrap_or("way");
        // Only a driver goes by the size of a road.
        let rank = match self.layer {
            Layer::Car => RANKS.iter().position(|classes| classes.contains(&name)).unwrap_or(RANKS.len()),
            _ => RANKS.len() - usize::from(name != "service"),
        };
        let [is_toll, is_pushed] = ["toll", "push"].map(|wanted| tags.clone().any(|tag| tag == wanted));
        let class = Class { name, rank: rank as u8, is_toll, is_pushed };
        self.classes.push((id, class));
        class
    }

    pub fn street(&mut self, directed: DirectedSegment, class: ClassId) -> Street<'r> {
        let map = self.view.map;
        let mut street = Street {
            directed,
            class: self.class(class),
            texts: &map.texts,
            names: [map.segments.peek(directed.segment()).name, TextId::NONE],
            sign: self.signs.map_or(0, |signs| sign_number(signs, directed) as u32),
            traits: Traits::default(),
        };
        if let Some(sign) = self.sign(&street) {
            street.names[1] = sign.number;
            street.traits.is_link = sign.is_link == 1;
            street.traits.is_roundabout = sign.is_roundabout == 1;
            street.traits.is_square = sign.is_square == 1;
        }
        if let Some(details) = self.details(&street) {
            street.traits.is_nameless = details.is_nameless == 1;
            street.traits.ends_at_mini_roundabout = details.ends_at_mini_roundabout[street.side()] == 1;
        }
        street
    }

    /// Blobs of format 1 have no signs, and those of format 2 no details.
    fn sign(&self, street: &Street<'_>) -> Option<Sign> {
        self.signs?.signs.get(street.sign as usize)
    }

    fn details(&self, street: &Street<'_>) -> Option<SignDetails> {
        self.guidance?.details.get(street.sign as usize)
    }

    pub fn towards(&self, street: &Street<'_>) -> &'r str {
        self.text(self.sign(street).map(|sign| sign.towards[street.side()]))
    }

    pub fn exit_number(&self, street: &Street<'_>) -> &'r str {
        self.text(self.details(street).map(|details| details.exit))
    }

    /// As OSM's `turn:lanes` has them.
    pub fn markings(&self, street: &Street<'_>) -> &'r str {
        self.text(self.details(street).map(|details| details.lanes[street.side()]))
    }

    pub fn head(&self, directed: DirectedSegment) -> SiteId {
        self.view.map.segments.at(directed.segment()).ends[usize::from(!directed.is_reversed())]
    }

    pub fn bearing(&self, directed: DirectedSegment) -> Option<f64> {
        angles::bearing(self.plane, self.view.shape_along(directed))
    }

    pub fn meters(&self, directed: DirectedSegment) -> f64 {
        let shape = self.view.shape(directed.segment());
        shape.clone().zip(shape.skip(1)).map(|(start, end)| self.plane.between(start, end)).sum()
    }

    /// `None` if the layer cannot use the segment in either direction.
    pub fn branch(&mut self, directed: DirectedSegment) -> Option<Branch<'r>> {
        let (class, flows) = self.view.graph.flows(self.layer, directed)?;
        Some(Branch { street: self.street(directed, class), flows })
    }

    /// The layer's other streets at the end of a segment.
    pub fn branches_after(&mut self, directed: DirectedSegment) -> Vec<Branch<'r>> {
        let mut segments = Vec::new();
        self.view.graph.segments_at(self.head(directed), self.layer, &mut segments);
        let others = segments.into_iter().filter(|&other| other != directed.opposite());
        others.filter_map(|other| self.branch(other)).collect()
    }

    /// A road's segments for at least so many metres, if it is that long. It goes on by the straightest way at each junction.
    pub fn follow(&mut self, first: DirectedSegment, meters: f64) -> Vec<DirectedSegment> {
        const MOST_SEGMENTS: usize = 16;
        let mut road = alloc::vec![first];
        let mut left = meters - self.meters(first);
        while let Some(&last) = road.last().filter(|_| left > 0.0 && road.len() < MOST_SEGMENTS) {
            let arrival = self.bearing(last.opposite()).map_or(0.0, angles::reversed);
            let branches = self.branches_after(last);
            let widest = if branches.len() == 1 { 180.0 } else { WIDE };
            let ways = branches.iter().map(|branch| branch.street.directed);
            let turned = ways.filter_map(|way| Some((angles::angle(arrival, self.bearing(way)?).abs(), way)));
            let straightest = turned.filter(|&(angle, _)| angle <= widest).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, next)) = straightest else { break };
            left -= self.meters(next);
            road.push(next);
        }
        road
    }
}
