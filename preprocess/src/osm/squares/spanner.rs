//! The greedy spanner (Althöfer et al.): the nearest pairs first, each gets its shortest path unless it has one nearly
//! as short.

/// A walk may be this many times as long as the shortest, and so many metres more.
const STRETCH: f64 = 1.1;
const SLACK_METERS: f64 = 10.0;

/// All shortest distances in an undirected graph, to which edges can be added.
pub struct Distances(Vec<Vec<f64>>);

impl Distances {
    pub fn new(count: usize) -> Self {
        let row = |from| Vec::from_iter((0..count).map(|to| if from == to { 0.0 } else { f64::INFINITY }));
        Self((0..count).map(row).collect())
    }

    /// Returns whether the edge shortens anything.
    pub fn join(&mut self, one: usize, other: usize, meters: f64) -> bool {
        if meters >= self.0[one][other] {
            return false;
        }
        let ends = [self.0[one].clone(), self.0[other].clone()];
        for (from, row) in self.0.iter_mut().enumerate() {
            for (to, distance) in row.iter_mut().enumerate() {
                *distance = distance.min(meters + (ends[0][from] + ends[1][to]).min(ends[1][from] + ends[0][to]));
            }
        }
        true
    }
}

/// The shortest paths over the outline and all lines of sight (Floyd and Warshall): the metres of each, and its second node.
fn geodesics(outline: &Distances, sight: &impl Fn(usize, usize) -> Option<f64>) -> (Vec<Vec<f64>>, Vec<Vec<usize>>) {
    let count = outline.0.len();
    let mut meters = outline.0.clone();
    let mut next = vec![Vec::from_iter(0..count); count];
    for (from, to) in (0..count).flat_map(|from| (0..from).map(move |to| (from, to))) {
        meters[from][to] = meters[from][to].min(sight(from, to).unwrap_or(f64::INFINITY));
        meters[to][from] = meters[from][to];
    }
    for via in 0..count {
        for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
            // The millimetre keeps rounding from making a cycle.
            if meters[from][via] + meters[via][to] + 0.001 < meters[from][to] {
                meters[from][to] = meters[from][via] + meters[via][to];
                next[from][to] = next[from][via];
            }
        }
    }
    (meters, next)
}

/// The lines to add to an outline, whose first nodes are the entrances.
pub fn lines(outline: Distances, entrances: usize, sight: impl Fn(usize, usize) -> Option<f64>) -> Vec<[usize; 2]> {
    let (meters, next) = geodesics(&outline, &sight);
    let mut pairs = Vec::from_iter((0..entrances).flat_map(|from| (0..from).map(move |to| [from, to])));
    pairs.sort_by(|one, other| meters[one[0]][one[1]].total_cmp(&meters[other[0]][other[1]]));
    let mut walked = outline;
    let mut lines = Vec::new();
    for [start, end] in pairs {
        if walked.0[start][end] <= STRETCH * meters[start][end] + SLACK_METERS {
            continue;
        }
        let path = std::iter::successors(Some(start), |&node| (node != end).then(|| next[node][end]));
        for step in Vec::from_iter(path.take(next.len())).windows(2) {
            if sight(step[0], step[1]).is_some_and(|meters| walked.join(step[0], step[1], meters + 0.001)) {
                lines.push([step[0], step[1]]);
            }
        }
    }
    lines
}
