//! Cuts a map's ways into pieces from junction to junction.

use crate::{
    Error,
    network::records::Records,
    osm::{
        Extract, Restriction, StatedManeuver, Way,
        rules::{Access, Features, NodeRule, Permission, Profile, WayRule},
    },
    spill::Spill,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use wayword_engine::geometry::distance;
use wayword_formats::Point;

#[derive(Clone, Copy)]
pub struct Piece {
    /// Its position among the ways.
    pub way: u32,
    /// The positions in [`Streets::lines`] of its first node and of its last. Only those two are junctions.
    line: [u32; 2],
    /// The most that the gates at its ends allow each profile.
    pub limit: [Access; 3],
    /// Its position in [`Streets::surroundings`].
    surroundings: u32,
    pub has_toll_booth: bool,
    /// Whether a lift gate at one of its ends deters cars from passing through.
    pub has_lift_gate: bool,
    /// The features that its nodes give it.
    pub features: Features,
    /// For each profile, the number of its island, or [`Piece::CLOSED`].
    pub islands: [u32; 3],
}

impl Piece {
    pub const CLOSED: u32 = u32::MAX - 1;

    pub fn island(&self, profile: Profile) -> Option<u32> {
        Some(self.islands[profile as usize]).filter(|&island| island != Self::CLOSED)
    }
}

/// What limits a piece besides its way, for some vehicles or at some times. Each is by profile.
#[derive(Clone)]
pub struct Surroundings {
    pub gates: [Permission; 3],
    /// Private whenever only private streets may lead to the piece. Routes can then both pass through it and stay private.
    pub pocket: [Permission; 3],
}

/// A map whose ways have been cut into pieces. Links cut them further.
pub struct Streets {
    /// The map's own nodes, and then those that links have added.
    pub points: Vec<Point>,
    pub is_junction: Vec<bool>,
    node_ids: Records<2>,
    pub node_rules: FxHashMap<u32, NodeRule>,
    pub restrictions: Vec<Restriction>,
    pub maneuvers: Vec<StatedManeuver>,
    /// The id and the rule of each way.
    ways: Vec<(i64, Arc<WayRule>)>,
    /// The nodes of all pieces.
    lines: Vec<u32>,
    pub pieces: Vec<Piece>,
    /// Most pieces share the first, which limits nothing.
    surroundings: Vec<Surroundings>,
}

impl Streets {
    pub fn cut(map: Extract, spill: &Spill) -> Result<Self, Error> {
        let Extract { nodes, node_rules, ways, restrictions, maneuvers, .. } = map;
        let mut node_ids = Records::new(spill);
        nodes.ids.into_iter().for_each(|id| node_ids.push([id as u32, (id >> 32) as u32]));
        node_ids.check()?;
        let mut streets = Self {
            points: nodes.points,
            is_junction: nodes.is_junction,
            node_ids,
            node_rules,
            restrictions,
            maneuvers,
            ways: Vec::with_capacity(ways.len()),
            lines: Vec::new(),
            pieces: Vec::new(),
            surroundings: vec![Surroundings {
                gates: [Access::Yes; 3].map(Into::into),
                pocket: [Access::Yes; 3].map(Into::into),
            }],
        };
        for Way { id, nodes, mut rule } in ways {
            // A speed stays right when a ferry's way is cut, and a duration does not.
            if let Some(seconds) = rule.duration {
                let kmh = (3.6 * streets.length(&nodes) / seconds).max(1e-6) as f32;
                Arc::make_mut(&mut rule)
                    .usage_mut()
                    .iter_mut()
                    .for_each(|usage| usage.speed = [kmh; 2].map(Into::into));
            }
            let like = Piece {
                way: streets.ways.len() as u32,
                line: [0; 2],
                limit: [Access::Yes; 3],
                surroundings: 0,
                has_toll_booth: false,
                has_lift_gate: false,
                features: Features::default(),
                islands: [Piece::CLOSED; 3],
            };
            streets.ways.push((id, rule));
            streets.add_pieces(&nodes, like);
        }
        Ok(streets)
    }

    /// Adds a piece for each run of a line of nodes from one junction to the next.
    pub fn add_pieces(&mut self, line: &[u32], like: Piece) {
        let mut start = self.lines.len();
        self.lines.extend(line);
        for end in (start + 1..self.lines.len()).filter(|&end| self.is_junction[self.lines[end] as usize]) {
            self.pieces.push(Piece { line: [start as u32, end as u32], ..like });
            start = end;
        }
        debug_assert_eq!(start + 1, self.lines.len(), "a line ends at a junction");
    }

    /// At least two.
    pub fn nodes(&self, piece: &Piece) -> &[u32] {
        &self.lines[piece.line[0] as usize..=piece.line[1] as usize]
    }

    pub fn ends(&self, piece: &Piece) -> [u32; 2] {
        piece.line.map(|position| self.lines[position as usize])
    }

    pub fn point(&self, node: u32) -> Point {
        self.points[node as usize]
    }

    /// `None` for a point that was added to link something to its street.
    pub fn node_id(&self, node: u32) -> Option<i64> {
        self.node_ids.get(node as usize).map(|[low, high]| i64::from(high) << 32 | i64::from(low))
    }

    /// The length of a line of nodes, in metres.
    pub fn length(&self, nodes: &[u32]) -> f64 {
        nodes.windows(2).map(|pair| distance(self.point(pair[0]), self.point(pair[1]))).sum()
    }

    pub fn way_id(&self, piece: &Piece) -> i64 {
        self.ways[piece.way as usize].0
    }

    pub fn rule(&self, piece: &Piece) -> &WayRule {
        &self.ways[piece.way as usize].1
    }

    /// Who may pass a node, once the gates have been applied. `None` if all may.
    pub fn passing(&self, node: u32, profile: Profile) -> Option<&Permission> {
        Some(&self.node_rules.get(&node)?.access[profile as usize]).filter(|passing| passing.worst() != Access::Yes)
    }

    pub fn surroundings(&self, piece: &Piece) -> &Surroundings {
        &self.surroundings[piece.surroundings as usize]
    }

    /// Only before any piece is cut again, since its parts share these.
    pub fn surroundings_mut(&mut self, piece: usize) -> &mut Surroundings {
        let position = &mut self.pieces[piece].surroundings;
        if *position == 0 {
            *position = self.surroundings.len() as u32;
            self.surroundings.push(self.surroundings[0].clone());
        }
        &mut self.surroundings[*position as usize]
    }

    /// The access along a piece, or against it, by its way and its gates.
    pub fn permission(&self, piece: &Piece, profile: Profile, side: usize) -> Permission {
        let of_way = &self.rule(piece).usage[profile as usize].access[side];
        of_way.and(&piece.limit[profile as usize].into()).and(&self.surroundings(piece).gates[profile as usize])
    }
}
