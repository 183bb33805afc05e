//! Cuts a map's ways into pieces from junction to junction.

use crate::osm::{
    Extract,
    rules::{Access, Features, Profile, WayRule},
};
use wayword_engine::geometry::distance;

#[derive(Clone)]
pub struct Piece {
    /// Its position among the map's ways.
    pub way: u32,
    /// At least two. Only the first and the last are junctions.
    pub nodes: Box<[u32]>,
    /// The most that the gates at its ends allow each profile.
    pub limit: [Access; 3],
    pub has_toll_booth: bool,
    /// The features that its nodes give it.
    pub features: Features,
}

impl Piece {
    pub fn ends(&self) -> [u32; 2] {
        [self.nodes[0], self.nodes[self.nodes.len() - 1]]
    }
}

/// A map whose ways have been cut into pieces. Links cut them further.
pub struct Streets {
    pub map: Extract,
    pub pieces: Vec<Piece>,
}

/// The length of a line of nodes, in metres.
pub fn length(map: &Extract, nodes: &[u32]) -> f64 {
    nodes.windows(2).map(|pair| distance(map.nodes[pair[0] as usize].point, map.nodes[pair[1] as usize].point)).sum()
}

/// The runs of a line of nodes from one junction to the next.
pub fn between_junctions<'a>(map: &Extract, line: &'a [u32]) -> Vec<&'a [u32]> {
    let mut runs = Vec::new();
    let mut start = 0;
    for end in (1..line.len()).filter(|&end| map.nodes[line[end] as usize].is_junction) {
        runs.push(&line[start..=end]);
        start = end;
    }
    debug_assert_eq!(start + 1, line.len(), "a line ends at a junction");
    runs
}

/// Turns each ferry's duration into a speed, which stays right when its way is cut.
fn set_ferry_speeds(map: &mut Extract) {
    for way in 0..map.ways.len() {
        if let Some(seconds) = map.ways[way].rule.duration {
            let kmh = (3.6 * length(map, &map.ways[way].nodes) / seconds).max(1e-6) as f32;
            map.ways[way].rule.usage.iter_mut().for_each(|usage| usage.kmh = [kmh; 2]);
        }
    }
}

impl Streets {
    pub fn cut(mut map: Extract) -> Self {
        set_ferry_speeds(&mut map);
        let mut pieces = Vec::new();
        for way in 0..map.ways.len() {
            let line = std::mem::take(&mut map.ways[way].nodes);
            for nodes in between_junctions(&map, &line) {
                pieces.push(Piece {
                    way: way as u32,
                    nodes: nodes.into(),
                    limit: [Access::Yes; 3],
                    has_toll_booth: false,
                    features: Features::default(),
                });
            }
        }
        Self { map, pieces }
    }

    pub fn rule(&self, piece: &Piece) -> &WayRule {
        &self.map.ways[piece.way as usize].rule
    }

    pub fn is_blocked(&self, node: u32, profile: Profile) -> bool {
        self.map.node_rules.get(&node).is_some_and(|rule| rule.access[profile as usize] == Access::No)
    }
}
