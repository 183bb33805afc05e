//! Makes the streets private that only private ones lead to.
//!
//! Mappers often tag an estate's gate or drive and nothing behind it, and a route that has turned into a private
//! street can go on over private ones only.

use super::pieces::Streets;
use crate::osm::rules::{Access, Permission, Profile, Rule};
use crate::union_find::root;
use rustc_hash::{FxHashMap, FxHashSet};

/// A pocket is at most this share of the public streets around it. Anything longer is a network of its own.
const POCKET_SHARE: f64 = 0.1;
const NO_PIECE: u32 = u32::MAX;

/// The streets of one profile, with the barriers as they are for somebody.
#[derive(Clone, Copy)]
struct Network<'a> {
    streets: &'a Streets,
    profile: Profile,
    through_barrier: fn(&Permission) -> Access,
}

impl Network<'_> {
    fn pieces(self) -> std::ops::Range<usize> {
        0..self.streets.pieces.len()
    }

    fn permissions(self, piece: usize) -> [Permission; 2] {
        [0, 1].map(|side| self.streets.permission(&self.streets.pieces[piece], self.profile, side))
    }

    /// Each piece's access in its more open direction.
    fn access(self, of: impl Fn(&Permission) -> Access) -> Vec<Access> {
        let of_piece = |[along, against]: [Permission; 2]| of(&along).max(of(&against));
        self.pieces().map(|piece| of_piece(self.permissions(piece))).collect()
    }

    fn is_blocked(self, node: u32) -> bool {
        self.streets.passing(node, self.profile).is_some_and(|passing| (self.through_barrier)(passing) == Access::No)
    }

    /// The representative of each piece's connected component among some pieces. Directions are ignored.
    fn components(self, is_member: impl Fn(usize) -> bool) -> Vec<u32> {
        let count = self.streets.pieces.len() as u32;
        let mut parents: Vec<u32> = (0..count).collect();
        let mut last_piece_at = vec![NO_PIECE; self.streets.points.len()];
        for piece in self.pieces().filter(|&piece| is_member(piece)) {
            for node in self.streets.ends(&self.streets.pieces[piece]) {
                let neighbour = std::mem::replace(&mut last_piece_at[node as usize], piece as u32);
                if neighbour != NO_PIECE && !self.is_blocked(node) {
                    let joining = root(&mut parents, piece as u32);
                    parents[joining as usize] = root(&mut parents, neighbour);
                }
            }
        }
        (0..count).map(|piece| root(&mut parents, piece)).collect()
    }

    /// For each piece, whether it is public but lies in a pocket.
    fn pockets(self, access: &[Access]) -> Vec<bool> {
        if !access.contains(&Access::Private) {
            return vec![false; access.len()];
        }
        let components = |least| self.components(|piece| access[piece] >= least);
        let (public, whole) = rayon::join(|| components(Access::Yes), || components(Access::Private));
        // The length of each public component, and of the longest one in each whole component.
        let mut lengths = vec![0.0; access.len()];
        let mut longest = vec![0.0f64; access.len()];
        for piece in self.pieces().filter(|&piece| access[piece] == Access::Yes) {
            let [public, whole] = [public[piece] as usize, whole[piece] as usize];
            lengths[public] += self.streets.length(self.streets.nodes(&self.streets.pieces[piece]));
            longest[whole] = longest[whole].max(lengths[public]);
        }
        let is_short = |piece: usize| lengths[public[piece] as usize] < POCKET_SHARE * longest[whole[piece] as usize];
        self.pieces().map(|piece| access[piece] == Access::Yes && is_short(piece)).collect()
    }

    /// The aisles of car parks and the streets with a lift gate, but for those that alone join two networks.
    fn shunned(self) -> Vec<bool> {
        let streets = self.streets;
        let mut access = self.access(|permission| permission.best);
        let deters =
            |piece: usize| streets.pieces[piece].has_lift_gate || streets.rule(&streets.pieces[piece]).is_aisle;
        let mut shunned = Vec::from_iter(self.pieces().map(|piece| access[piece] == Access::Yes && deters(piece)));
        if !shunned.contains(&true) {
            return shunned;
        }
        self.pieces().filter(|&piece| shunned[piece]).for_each(|piece| access[piece] = Access::Private);
        let pockets = self.pockets(&access);
        let is_in_network = |piece: usize| access[piece] == Access::Yes && !pockets[piece];
        let networks = self.components(is_in_network);
        let clusters = self.components(|piece| shunned[piece] || pockets[piece]);
        let ends =
            |piece: usize| streets.ends(&streets.pieces[piece]).into_iter().filter(move |&node| !self.is_blocked(node));
        let mut cluster_at = FxHashMap::default();
        for piece in self.pieces().filter(|&piece| shunned[piece]) {
            cluster_at.extend(ends(piece).map(|node| (node, clusters[piece])));
        }
        let mut first_networks = FxHashMap::default();
        let mut joining = FxHashSet::default();
        for piece in self.pieces().filter(|&piece| is_in_network(piece)) {
            for &cluster in ends(piece).filter_map(|node| cluster_at.get(&node)) {
                if *first_networks.entry(cluster).or_insert(networks[piece]) != networks[piece] {
                    joining.insert(cluster);
                }
            }
        }
        self.pieces().for_each(|piece| shunned[piece] &= !joining.contains(&clusters[piece]));
        shunned
    }

    /// The pieces that lie in a pocket for some vehicles or at some times only, each with what says when.
    fn varying_pockets(self) -> Vec<(usize, Permission)> {
        let is_gateway = |permission: &Permission| permission.varying.is_some() && permission.can_be_private();
        let is_gateway = Vec::from_iter(self.pieces().map(|piece| self.permissions(piece).iter().any(is_gateway)));
        let mut worst = self.access(|permission| permission.best);
        self.pieces().filter(|&piece| is_gateway[piece]).for_each(|piece| worst[piece] = Access::Private);
        let at_worst = self.pockets(&worst);
        let ordinary = Self { through_barrier: |passing| passing.ordinary, ..self };
        let usually = ordinary.pockets(&self.access(|permission| permission.ordinary));
        let clusters = self.components(|piece| at_worst[piece] || is_gateway[piece]);

        // A gateway that is private to an ordinary traveller has made its pockets already.
        let mut gateways: FxHashMap<u32, Vec<Permission>> = FxHashMap::default();
        for piece in self.pieces().filter(|&piece| is_gateway[piece]) {
            let known = gateways.entry(clusters[piece]).or_default();
            for permission in self.permissions(piece) {
                if permission.ordinary == Access::Yes && permission.can_be_private() && !known.contains(&permission) {
                    known.push(permission);
                }
            }
        }
        let any_of = |all: Vec<Permission>| all.iter().fold(Rule::default(), |rule, one| rule.and(&one.rule()));
        let when = |(cluster, all)| (cluster, Permission::from(any_of(all).replacing(Access::No, Access::Private)));
        let when: FxHashMap<u32, Permission> = gateways.into_iter().map(when).collect();
        let pocket = |piece: usize| match usually[piece] {
            true => Some(Access::Private.into()),
            false => when.get(&clusters[piece]).filter(|when| when.varying.is_some()).cloned(),
        };
        self.pieces().filter_map(|piece| Some((piece, pocket(piece)?))).collect()
    }
}

fn make_private(streets: &mut Streets, profile: Profile, are_private: Vec<bool>) {
    for (piece, _) in streets.pieces.iter_mut().zip(are_private).filter(|&(_, is_private)| is_private) {
        piece.limit[profile as usize] = Access::Private;
    }
}

/// A village may have one road that is closed to lorries, and another that is private to them.
fn enclose_for_lorries(streets: &mut Streets) {
    let network = Network { streets, profile: Profile::Car, through_barrier: Permission::for_lorries };
    let pockets = network.pockets(&network.access(Permission::for_lorries));
    let private = Permission::private_for_lorries();
    for piece in network.pieces().filter(|&piece| pockets[piece]) {
        let pocket = &mut streets.surroundings_mut(piece).pocket[Profile::Car as usize];
        *pocket = pocket.and(&private);
    }
}

pub fn enclose(streets: &mut Streets, profile: Profile) {
    fn at_best(streets: &Streets, profile: Profile) -> Network<'_> {
        Network { streets, profile, through_barrier: |passing| passing.best }
    }
    if profile == Profile::Car {
        let shunned = at_best(streets, profile).shunned();
        make_private(streets, profile, shunned);
    }
    let network = at_best(streets, profile);
    let pockets = network.pockets(&network.access(|permission| permission.best));
    make_private(streets, profile, pockets);
    for (piece, pocket) in at_best(streets, profile).varying_pockets() {
        streets.surroundings_mut(piece).pocket[profile as usize] = pocket;
    }
    if profile == Profile::Car {
        enclose_for_lorries(streets);
    }
}
