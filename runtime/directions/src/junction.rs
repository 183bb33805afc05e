//! What a traveller sees at a junction: the streets that they could take, and whether the route needs an instruction
//! there.

use alloc::vec::Vec;
use wayword_engine::{
    View,
    turn::{Hand, Heading, Turn},
};
use wayword_formats::{Action, ArchivedSigns, ClassId, DirectedSegment, EdgeId, Layer, Layers, Point, Sign, Signs};

/// Two streets are a fork if they part by fewer degrees than this.
const FORK_DEGREES: f64 = 45.0;
/// A street is clearly the continuation if it turns this many degrees less than another.
const STRAIGHTER_DEGREES: f64 = 20.0;
/// A road is no rival to one that stands two rows above it. The classes that are not listed come last.
const IMPORTANCE: [&[&str]; 6] = [
    &["motorway", "trunk"],
    &["primary"],
    &["secondary"],
    &["tertiary"],
    &["unclassified", "residential", "living_street", "road"],
    &[],
];

/// What a manoeuvre is, in OSRM's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Depart,
    Turn,
    EndOfRoad,
    Fork,
    OnRamp,
    OffRamp,
    Merge,
    Roundabout,
    /// Leaves a roundabout in which the leg began.
    ExitRoundabout,
    Ferry,
    /// The way goes straight on, but a toll begins or the bike must be pushed.
    Notification,
}

impl Kind {
    pub fn name(self) -> &'static str {
        [
            "depart",
            "turn",
            "end of road",
            "fork",
            "on ramp",
            "off ramp",
            "merge",
            "roundabout",
            "exit roundabout",
            "ferry",
            "notification",
        ][self as usize]
    }
}

/// A segment in one direction.
#[derive(Clone, Copy)]
pub struct Street<'r> {
    pub directed: DirectedSegment,
    pub name: &'r str,
    pub class: &'r str,
    /// Whether one must pay there, or dismount.
    is_restricted: bool,
    /// Blobs of format 1 have no signs.
    pub sign: Option<Sign>,
}

impl Street<'_> {
    pub fn is_link(&self) -> bool {
        self.sign.is_some_and(|sign| sign.is_link == 1)
    }

    pub fn is_roundabout(&self) -> bool {
        self.sign.is_some_and(|sign| sign.is_roundabout == 1)
    }

    pub fn is_square(&self) -> bool {
        self.sign.is_some_and(|sign| sign.is_square == 1)
    }

    fn importance(&self) -> usize {
        IMPORTANCE.iter().position(|classes| classes.contains(&self.class)).unwrap_or(IMPORTANCE.len())
    }

    /// Whether signs would count it as an exit of a roundabout.
    pub fn is_exit(&self) -> bool {
        !self.is_roundabout() && self.importance() < IMPORTANCE.len()
    }

    fn is_highway(&self) -> bool {
        self.importance() == 0
    }

    pub fn is_named_as(&self, other: &Self) -> bool {
        !self.name.is_empty() && self.name == other.name
    }
}

/// A street that one could take instead.
pub struct Branch<'r> {
    pub street: Street<'r>,
    /// In degrees, positive to the right.
    pub angle: f64,
    pub turn: Turn,
}

/// Reads the streets of one blob.
pub struct Streets<'r> {
    view: &'r View<'r>,
    signs: Option<&'r ArchivedSigns>,
    shape: Vec<Point>,
}

impl<'r> Streets<'r> {
    pub fn new(view: &'r View<'r>) -> Self {
        Self { view, signs: view.section::<Signs>(0).ok().flatten(), shape: Vec::new() }
    }

    pub fn street(&self, directed: DirectedSegment, class: ClassId) -> Street<'r> {
        let View { map, alphabet, .. } = self.view;
        Street {
            directed,
            name: map.texts.at(map.segments.at(directed.segment()).name),
            class: alphabet.tags_of(class).nth(1).unwrap_or("way"),
            is_restricted: alphabet.tags_of(class).skip(2).any(|tag| tag == "toll" || tag == "push"),
            sign: self.signs.map(|signs| signs.signs.at(signs.segments.at(directed.segment()) as usize)),
        }
    }

    fn heading(&mut self, directed: DirectedSegment) -> Option<Heading> {
        if !directed.is_reversed() {
            return Heading::leaving(self.view.shape(directed.segment()));
        }
        self.shape.clear();
        self.shape.extend(self.view.shape(directed.segment()));
        Heading::leaving(self.shape.iter().rev().copied())
    }

    /// Lists the open streets at the end of an edge, except for the way back and the street that the route takes.
    pub fn branches(
        &mut self,
        edge: EdgeId,
        [from, to]: [DirectedSegment; 2],
        heading: Heading,
        found: &mut Vec<Branch<'r>>,
    ) {
        let view = self.view;
        found.clear();
        for (id, edge) in view.graph.edges_from(view.graph.edge(edge).head) {
            let is_street = matches!(view.alphabet.action(edge.class), Action::Travel(_));
            let Some(directed) = view.graph.subject(id).filter(|_| is_street).map(DirectedSegment) else { continue };
            if directed == from.opposite() || directed == to {
                continue;
            }
            if let Some(leaving) = self.heading(directed) {
                let turn = Turn::between(Some(heading), Some(leaving));
                found.push(Branch {
                    street: self.street(directed, edge.class),
                    angle: heading.angle_to(leaving),
                    turn,
                });
            }
        }
    }

    /// Whether a one-way street comes towards the end of an edge from straight ahead.
    fn is_met_head_on(&mut self, edge: EdgeId, heading: Heading) -> bool {
        let graph = self.view.graph;
        let head = graph.edge(edge).head;
        let street = Action::Travel(graph.layer(head));
        let mut incoming = Vec::new();
        for vertex in graph.vertices_in(graph.site(head), Layers::default().with(graph.layer(head))) {
            graph.for_each_edge_into(vertex, &|_| true, &mut |edge, _| incoming.push(edge.edge));
        }
        incoming.into_iter().any(|id| {
            let directed = graph.subject(id).filter(|_| self.view.alphabet.action(graph.passage(id).class) == street);
            let leaving = directed.and_then(|directed| self.heading(DirectedSegment(directed).opposite()));
            leaving.is_some() && Turn::between(Some(heading), leaving).is_ahead()
        })
    }
}

fn side(angle: f64) -> Hand {
    if angle > 0.0 { Hand::Right } else { Hand::Left }
}

/// A route's way through one junction.
pub struct Junction<'j, 'r> {
    pub layer: Layer,
    /// The edge that leads there.
    pub edge: EdgeId,
    pub from: Street<'r>,
    pub to: Street<'r>,
    pub headings: [Heading; 2],
    pub branches: &'j [Branch<'r>],
}

impl Junction<'_, '_> {
    fn turn(&self) -> Turn {
        Turn::between(Some(self.headings[0]), Some(self.headings[1]))
    }

    fn angle(&self) -> f64 {
        self.headings[0].angle_to(self.headings[1])
    }

    /// Whether a traveller who gets no instruction might take this branch by mistake.
    fn is_rival(&self, branch: &Branch<'_>) -> bool {
        let is_lesser = match self.layer {
            Layer::Car => {
                branch.street.importance() > self.to.importance() + 1 || branch.street.is_link() && !self.to.is_link()
            }
            _ => branch.street.class == "service" && self.to.class != "service",
        };
        let keeps_name = self.to.is_named_as(&self.from) && !branch.street.is_named_as(&self.from);
        let keeps_class = self.to.class == self.from.class && branch.street.class != self.from.class;
        // The same road goes on, unless the other is plainly straighter.
        let is_split = self.layer == Layer::Car && branch.street.is_highway() && !branch.street.is_link();
        let goes_on = (keeps_name || keeps_class) && self.turn().is_ahead() && !is_split;
        let margin = if goes_on || is_lesser { -STRAIGHTER_DEGREES } else { STRAIGHTER_DEGREES };
        branch.angle.abs() < self.angle().abs() + margin
    }

    fn by_links(&self) -> Option<(Kind, Turn)> {
        let straightest = self.branches.iter().map(|branch| branch.angle).min_by(|a, b| a.abs().total_cmp(&b.abs()));
        let apart = straightest.map_or(self.turn(), |other| Turn::Slight(side(self.angle() - other)));
        let turn = if self.turn().is_ahead() { apart } else { self.turn() };
        match (self.from.is_link(), self.to.is_link()) {
            _ if self.layer != Layer::Car => None,
            (false, true) if self.from.is_highway() && straightest.is_some() => Some((Kind::OffRamp, turn)),
            (false, true) if self.to.is_highway() && !self.from.is_highway() => Some((Kind::OnRamp, turn)),
            // A ramp from the right bends to the right as it joins.
            (true, false) if self.to.is_highway() && self.turn().is_ahead() => {
                Some((Kind::Merge, Turn::Slight(side(-self.angle()))))
            }
            _ => None,
        }
    }

    /// `None` where one simply follows the road.
    pub fn maneuver(&self, streets: &mut Streets<'_>) -> Option<(Kind, Turn)> {
        let needs_notice = self.to.is_restricted && !self.from.is_restricted;
        self.choice(streets).or(needs_notice.then_some((Kind::Notification, Turn::Straight)))
    }

    fn choice(&self, streets: &mut Streets<'_>) -> Option<(Kind, Turn)> {
        let turn = self.turn();
        match (self.from.class == "ferry", self.to.class == "ferry") {
            (false, true) => return Some((Kind::Ferry, turn)),
            (true, true) => return None,
            (true, false) => return Some((Kind::Turn, turn)),
            (false, false) if self.to.directed == self.from.directed.opposite() => {
                return Some((Kind::Turn, Turn::Back));
            }
            (false, false) => {}
        }
        if let Some(by_links) = self.by_links() {
            return Some(by_links);
        }
        let rivals = self.branches.iter().filter(|branch| self.is_rival(branch));
        let is_flanked =
            [Hand::Left, Hand::Right].map(|hand| rivals.clone().any(|rival| side(rival.angle - self.angle()) == hand));
        let rival = rivals.min_by(|a, b| (a.angle - self.angle()).abs().total_cmp(&(b.angle - self.angle()).abs()));
        if turn.is_ahead() {
            let rival = rival?;
            let is_fork = (rival.angle - self.angle()).abs() < FORK_DEGREES || rival.turn != Turn::Straight;
            let keeps_to =
                if is_flanked == [true; 2] { Turn::Straight } else { Turn::Slight(side(self.angle() - rival.angle)) };
            return Some(if is_fork || turn == Turn::Straight { (Kind::Fork, keeps_to) } else { (Kind::Turn, turn) });
        }
        let is_bend = self.branches.is_empty() && self.to.name.is_empty() && self.to.class == self.from.class;
        let is_same_road = is_bend || self.to.is_named_as(&self.from);
        if rival.is_none() && is_same_road {
            return None;
        }
        let has_other_arm = self.branches.iter().any(|branch| side(branch.angle) != side(self.angle()));
        let has_ended = has_other_arm
            && !self.from.is_square()
            && matches!(turn, Turn::Plain(_))
            && self.branches.iter().all(|branch| !branch.turn.is_ahead())
            && !streets.is_met_head_on(self.edge, self.headings[0]);
        Some((if has_ended { Kind::EndOfRoad } else { Kind::Turn }, turn))
    }
}
