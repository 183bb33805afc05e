//! A pattern cut into *stretches*, each of which one stored overlay bounds from below.
//!
//! A stretch is a layer with the states that its street edges lead between. A *joint* leads from one stretch to another: a
//! visit, or a change of layer. `car @parking walk` has a stretch by car and one on foot, and the visits are its joints.
//! Rides are no part of either.

use super::bases::{Base, Bases};
use crate::{direction::Direction, pattern::Automaton, view::View};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec,
    vec::Vec,
};
use wayword_formats::{Action, ClassId, Id, Joints, Layer, Ragged, State};

const MAX_STATES: usize = 256;
/// The most stretches with streets, since each takes memory in a query. Visiting six kinds in any order needs this
/// many.
const MAX_WITH_STREETS: usize = 64;

#[derive(Clone, Debug)]
pub struct Stretch {
    pub layer: Layer,
    pub states: Vec<State>,
    /// Whether a matching route can pass it. The automaton alone cannot tell, as its states know no layers.
    pub is_live: bool,
    /// `None` if it has no street edge.
    pub base: Option<Base>,
    /// The joints through which a search leaves the stretch, indexed by the search's direction.
    pub ways_out: [WaysOut; 2],
    /// Whether the first ride can be boarded here, and whether a ride can end here.
    pub is_before_ride: bool,
    pub is_after_ride: bool,
    /// Whether a car or a bike can be taken later, at any site. A bound from the goals would then take the whole map.
    pub is_before_vehicle: bool,
}

#[derive(Clone, Debug, Default)]
pub struct WaysOut {
    /// The classes of the joints that lie at a few places.
    pub places: BTreeSet<ClassId>,
    /// The classes of the joints that lie at every site, each with the stretch that it leads to.
    pub switches: BTreeSet<(ClassId, usize)>,
    /// The best speed, in metres for each unit of cost, here and anywhere beyond.
    pub speed: f64,
}

#[derive(Clone, Debug)]
pub struct Stretches {
    /// In topological order: every joint leads to a later stretch.
    pub list: Vec<Stretch>,
    /// For each state and layer, the position of its stretch in `list`.
    numbers: Vec<usize>,
    /// Whether the lower bound from the bases usually equals the true cost.
    pub is_tight: bool,
}

/// Classes that have the same symbol in an automaton and the same action.
struct Kind {
    action: Action,
    classes: Vec<ClassId>,
}

/// A transition of the automaton between two cells. A cell is a state in one layer.
#[derive(Clone, Copy)]
struct Move<'k> {
    from: usize,
    to: usize,
    kind: &'k Kind,
}

/// The ride layer counts as the walk layer, because a stop is left on foot.
fn cell(state: State, layer: Layer) -> usize {
    state.index() * Layer::ALL.len() + if layer == Layer::Ride { Layer::Walk } else { layer } as usize
}

fn kinds(view: &View<'_>, automaton: &Automaton) -> Vec<Kind> {
    let mut groups: BTreeMap<_, Vec<ClassId>> = BTreeMap::new();
    for (class, &symbol) in automaton.table().symbols.entries() {
        groups.entry((symbol, view.alphabet.action(class))).or_default().push(class);
    }
    groups.into_iter().map(|((_, action), classes)| Kind { action, classes }).collect()
}

/// The layers that the edges of an action can begin and end in.
fn layer_pairs(view: &View<'_>, action: Action) -> Vec<(Layer, Layer)> {
    let streets = || view.facts.layers.without(Layer::Ride).iter();
    match action {
        Action::Visit => {
            let pairs = streets().flat_map(|from| streets().map(move |to| (from, to)));
            // A rented bike waits outside, and is ridden on.
            pairs.filter(|&(from, to)| (from == Layer::Rental) == (to == Layer::Rental)).collect()
        }
        Action::Enter(layer) => vec![(Layer::Walk, layer)],
        Action::Leave(layer) => vec![(layer, Layer::Walk)],
        Action::Travel(layer) => vec![(layer, layer)],
        _ => vec![(Layer::Walk, Layer::Walk)],
    }
}

fn moves<'k>(view: &View<'_>, automaton: &Automaton, kinds: &'k [Kind]) -> Vec<Move<'k>> {
    let mut moves = Vec::new();
    for kind in kinds {
        let pairs = layer_pairs(view, kind.action);
        for state in automaton.states() {
            let Some(next) = automaton.step(state, kind.classes[0]) else { continue };
            moves.extend(pairs.iter().map(|&(from, to)| Move { from: cell(state, from), to: cell(next, to), kind }));
        }
    }
    moves
}

/// The cells that can be reached from `states`. The search starts in every layer but that of rented bikes, where no
/// route begins or ends.
fn reachable(cells: usize, states: impl Iterator<Item = State>, arcs: &Ragged<usize, usize>) -> Vec<bool> {
    let layers = Layer::ALL.into_iter().filter(|&layer| layer != Layer::Rental);
    let mut open: Vec<usize> = states.flat_map(|state| layers.clone().map(move |layer| cell(state, layer))).collect();
    let mut is_reached = vec![false; cells];
    while let Some(from) = open.pop() {
        if !core::mem::replace(&mut is_reached[from], true) {
            open.extend(&arcs[from]);
        }
    }
    is_reached
}

fn live_cells(automaton: &Automaton, moves: &[Move<'_>]) -> Vec<bool> {
    let cells = automaton.state_count() * Layer::ALL.len();
    let forward = Ragged::grouped(cells, moves.iter().map(|step| (step.from, step.to)));
    let backward = Ragged::grouped(cells, moves.iter().map(|step| (step.to, step.from)));
    let from_start = reachable(cells, [Automaton::START].into_iter(), &forward);
    let to_match = reachable(cells, automaton.accepting_states(), &backward);
    from_start.into_iter().zip(to_match).map(|(is_reached, leads_on)| is_reached && leads_on).collect()
}

/// For each cell, the lowest cell of its connected component under street edges.
fn leaders(cells: usize, moves: &[Move<'_>]) -> Vec<usize> {
    let mut leaders = Vec::from_iter(0..cells);
    for street in moves.iter().filter(|step| matches!(step.kind.action, Action::Travel(_))) {
        let kept = leaders[street.from].min(leaders[street.to]);
        let dropped = leaders[street.from].max(leaders[street.to]);
        if kept != dropped {
            leaders.iter_mut().filter(|leader| **leader == dropped).for_each(|leader| *leader = kept);
        }
    }
    leaders
}

/// For each cell, its stretch's position in a topological order (Kahn). `None` if the joints form a cycle.
fn number(leaders: &[usize], moves: &[Move<'_>]) -> Option<Vec<usize>> {
    let ends = moves.iter().map(|step| (leaders[step.from], leaders[step.to]));
    let joints: Ragged<usize, usize> = Ragged::grouped(leaders.len(), ends.filter(|(from, to)| from != to));
    let mut waiting_for = vec![0; leaders.len()];
    joints.items.as_slice().iter().for_each(|&to| waiting_for[to] += 1);
    let mut ready: Vec<usize> =
        (0..leaders.len()).filter(|&cell| leaders[cell] == cell && waiting_for[cell] == 0).collect();
    let mut positions = vec![None; leaders.len()];
    let mut count = 0;
    while let Some(leader) = ready.pop() {
        positions[leader] = Some(count);
        count += 1;
        for &to in &joints[leader] {
            waiting_for[to] -= 1;
            if waiting_for[to] == 0 {
                ready.push(to);
            }
        }
    }
    leaders.iter().map(|&leader| positions[leader]).collect()
}

impl Stretches {
    /// `None` unless the blob has an overlay for each stretch, no stretch can come twice, and all that lies between two
    /// rides is walking.
    pub fn of(view: &View<'_>, automaton: &Automaton) -> Option<Self> {
        let bases = Bases::of(view).filter(|_| automaton.state_count() <= MAX_STATES)?;
        let kinds = kinds(view, automaton);
        let all_moves = moves(view, automaton, &kinds);
        let is_live = live_cells(automaton, &all_moves);
        let live_moves = all_moves.into_iter().filter(|step| is_live[step.from] && is_live[step.to]);
        let (of_rides, mut moves): (Vec<_>, Vec<_>) = live_moves.partition(|step| step.kind.action.is_of_a_ride());
        let numbers = number(&leaders(is_live.len(), &moves), &moves)?;
        let mut stretches = Self::unconnected(numbers, &is_live);
        stretches.choose_bases(&bases, &moves, !of_rides.is_empty())?;
        if !of_rides.is_empty() && stretches.changes_vehicles_on_the_spot(&moves) {
            return None;
        }
        let number = |cell: usize| stretches.numbers[cell] as u64;
        moves.sort_by_cached_key(|step| number(step.from) << 32 | number(step.to));
        stretches.connect(view, &moves);
        stretches.add_rides(&of_rides, &moves)?;
        let needs_places = stretches.list.iter().any(|stretch| !stretch.ways_out[0].places.is_empty());
        let has_places = view.directory().find::<Joints>(0).is_some();
        (has_places || !needs_places).then_some(stretches)
    }

    fn unconnected(numbers: Vec<usize>, is_live: &[bool]) -> Self {
        let blank = Stretch {
            layer: Layer::Walk,
            states: Vec::new(),
            is_live: false,
            base: None,
            ways_out: Default::default(),
            is_before_ride: false,
            is_after_ride: false,
            is_before_vehicle: false,
        };
        let mut list = vec![blank; numbers.iter().max().map_or(0, |last| last + 1)];
        for (cell, &number) in numbers.iter().enumerate() {
            list[number].is_live = is_live[cell];
            list[number].layer = Layer::ALL[cell % Layer::ALL.len()];
            list[number].states.push(State::new(cell / Layer::ALL.len()));
        }
        Self { list, numbers, is_tight: true }
    }

    fn choose_bases(&mut self, bases: &Bases<'_>, moves: &[Move<'_>], has_rides: bool) -> Option<()> {
        let within = moves.iter().filter(|step| self.numbers[step.from] == self.numbers[step.to]);
        let by_stretch = Ragged::grouped(self.list.len(), within.map(|&step| (self.numbers[step.from], step)));
        let inner = Vec::from_iter((0..by_stretch.len()).filter(|&number| !by_stretch[number].is_empty()));
        if inner.len() > MAX_WITH_STREETS {
            return None;
        }
        for number in inner {
            let moves = &by_stretch[number];
            let mut classes: Vec<ClassId> = moves.iter().flat_map(|step| &step.kind.classes).copied().collect();
            classes.sort_by_cached_key(|class| u64::from(class.0));
            classes.dedup();
            let stretch = &mut self.list[number];
            let base = match stretch.layer {
                Layer::Walk if has_rides => bases.for_rounds(Layer::Walk, &classes),
                layer => bases.narrowest(layer, &classes),
            }?;
            stretch.base = Some(base);
            self.is_tight &= base.surplus == 0 && moves.iter().all(|step| step.to == moves[0].to);
        }
        Some(())
    }

    /// Whether one vehicle can follow another without a walk, as in `car bike`. Distances to all stops are passed from
    /// one base to the next, and the stretch between the two vehicles has no base.
    fn changes_vehicles_on_the_spot(&self, moves: &[Move<'_>]) -> bool {
        let leaving = moves.iter().filter(|step| matches!(step.kind.action, Action::Leave(_)));
        let spots = leaving.map(|step| self.numbers[step.to]).filter(|&number| self.list[number].base.is_none());
        let spots = Vec::from_iter(spots);
        let mut entering = moves.iter().filter(|step| matches!(step.kind.action, Action::Enter(_)));
        entering.any(|step| spots.contains(&self.numbers[step.from]))
    }

    /// `moves` are in topological order, so each move propagates only values that are already final.
    fn connect(&mut self, view: &View<'_>, moves: &[Move<'_>]) {
        for step in moves {
            self.add_way_out(view, step, Direction::Backward);
        }
        for step in moves.iter().rev() {
            self.add_way_out(view, step, Direction::Forward);
            let takes_vehicle = matches!(step.kind.action, Action::Enter(Layer::Car | Layer::Bike));
            self.list[self.numbers[step.from]].is_before_vehicle |=
                takes_vehicle || self.list[self.numbers[step.to]].is_before_vehicle;
        }
    }

    fn add_way_out(&mut self, view: &View<'_>, step: &Move<'_>, direction: Direction) {
        let [here, beyond] = match direction {
            Direction::Forward => [step.from, step.to],
            Direction::Backward => [step.to, step.from],
        }
        .map(|cell| self.numbers[cell]);
        let Kind { action, classes } = step.kind;
        let speeds = classes.iter().filter_map(|&class| view.graph.paces.get(class)).map(|pace| pace.meters_per_cost);
        let speed = speeds.fold(self.list[beyond].ways_out[direction as usize].speed, f64::max);
        let ways = &mut self.list[here].ways_out[direction as usize];
        ways.speed = ways.speed.max(speed);
        if here != beyond && action.is_at_a_place() {
            ways.places.extend(classes);
        } else if here != beyond {
            ways.switches.extend(classes.iter().map(|&class| (class, beyond)));
        }
    }

    /// Fails if a joint can lie between two rides.
    fn add_rides(&mut self, of_rides: &[Move<'_>], others: &[Move<'_>]) -> Option<()> {
        for step in of_rides {
            self.list[self.numbers[step.from]].is_before_ride |= step.kind.action == Action::FirstBoarding;
            self.list[self.numbers[step.to]].is_after_ride |= step.kind.action == Action::Travel(Layer::Ride);
        }
        let mut follows_joint_after_ride = vec![false; self.list.len()];
        for [from, to] in others.iter().map(|step| [step.from, step.to].map(|cell| self.numbers[cell])) {
            follows_joint_after_ride[to] |=
                from != to && (self.list[from].is_after_ride || follows_joint_after_ride[from]);
        }
        let mut changes = of_rides.iter().filter(|step| step.kind.action == Action::NextBoarding);
        changes.all(|step| !follows_joint_after_ride[self.numbers[step.from]]).then_some(())
    }

    #[inline]
    pub fn number(&self, state: State, layer: Layer) -> usize {
        self.numbers[cell(state, layer)]
    }

    pub fn has_joints(&self) -> bool {
        self.list.iter().map(|stretch| &stretch.ways_out[0]).any(|ways| ways.places.len() + ways.switches.len() > 0)
    }

    /// The base of the one stretch with streets, if there is no other and no joint.
    pub fn only_base(&self) -> Option<Base> {
        let mut bases = self.list.iter().filter_map(|stretch| stretch.base);
        bases.next().filter(|_| bases.next().is_none() && !self.has_joints())
    }
}
