//! Layers, and what edges and vertices do in them. All are stored as single bytes.

use rkyv::{Archive, Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Layer {
    Walk,
    Bike,
    Rental,
    Car,
    Ride,
    /// The one layer of an edge table.
    Table,
}

impl Layer {
    pub const ALL: [Self; 6] = [Self::Walk, Self::Bike, Self::Rental, Self::Car, Self::Ride, Self::Table];
    /// The layers that a point snaps to.
    pub const SNAPPED: [Self; 3] = [Self::Walk, Self::Bike, Self::Car];

    pub fn name(self) -> &'static str {
        ["walk", "bike", "rental", "car", "ride", "table"][self as usize]
    }

    #[inline]
    fn from_code(code: u8) -> Self {
        Self::ALL[usize::from(code & 7).min(Self::ALL.len() - 1)]
    }
}

/// A set of layers.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Layers(u8);

impl Layers {
    pub const ALL: Self = Self((1 << Layer::ALL.len()) - 1);

    #[inline]
    pub fn has(self, layer: Layer) -> bool {
        self.0 >> layer as u8 & 1 == 1
    }

    #[must_use]
    pub fn with(self, layer: Layer) -> Self {
        Self(self.0 | 1 << layer as u8)
    }

    #[must_use]
    pub fn without(self, layer: Layer) -> Self {
        Self(self.0 & !(1 << layer as u8))
    }

    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Layer> {
        Layer::ALL.into_iter().filter(move |&layer| self.has(layer))
    }
}

impl FromIterator<Layer> for Layers {
    fn from_iter<I: IntoIterator<Item = Layer>>(layers: I) -> Self {
        layers.into_iter().fold(Self::default(), Self::with)
    }
}

/// What the edges of a class do. Only the first two spell a letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// A street edge, a stop's link, a ride or a table's edge.
    Travel(Layer),
    Visit,
    /// From walking into a vehicle's layer.
    Enter(Layer),
    /// From a vehicle's layer to walking.
    Leave(Layer),
    /// Onto the platform for a journey's first ride.
    FirstBoarding,
    /// Onto the platform for a later ride. Its cost is the change time.
    NextBoarding,
    /// Riding on or getting off, in the lower-bound copy of the timetable.
    Aboard,
    /// A street that traffic has closed. No pattern passes it.
    Closed,
}

impl Action {
    #[inline]
    pub fn is_letter(self) -> bool {
        matches!(self, Self::Travel(_) | Self::Visit)
    }

    /// Whether its edges lie at a few places, and not at every site.
    pub fn is_at_a_place(self) -> bool {
        matches!(self, Self::Visit | Self::Enter(Layer::Rental) | Self::Leave(Layer::Rental))
    }

    /// Whether it is a part of getting on, riding or getting off.
    #[inline]
    pub fn is_of_a_ride(self) -> bool {
        matches!(self, Self::Travel(Layer::Ride) | Self::FirstBoarding | Self::NextBoarding | Self::Aboard)
    }

    /// The layers that a route needs in order to use this action's edges.
    pub fn layers(self) -> Layers {
        let none = Layers::default();
        match self {
            Self::Travel(layer) => none.with(layer),
            Self::Enter(layer) | Self::Leave(layer) => none.with(layer).with(Layer::Walk),
            Self::FirstBoarding | Self::NextBoarding | Self::Aboard => none.with(Layer::Ride),
            Self::Visit | Self::Closed => none,
        }
    }

    pub fn code(self) -> u8 {
        match self {
            Self::Travel(layer) => layer as u8,
            Self::Enter(layer) => 8 | layer as u8,
            Self::Leave(layer) => 16 | layer as u8,
            Self::Visit => 24,
            Self::FirstBoarding => 25,
            Self::NextBoarding => 26,
            Self::Aboard => 27,
            Self::Closed => 28,
        }
    }

    #[inline]
    pub fn from_code(code: u8) -> Self {
        match code {
            0..8 => Self::Travel(Layer::from_code(code)),
            8..16 => Self::Enter(Layer::from_code(code)),
            16..24 => Self::Leave(Layer::from_code(code)),
            24 => Self::Visit,
            25 => Self::FirstBoarding,
            26 => Self::NextBoarding,
            27 => Self::Aboard,
            _ => Self::Closed,
        }
    }
}

/// A vertex's layer, and whether a route from or to its site may start or end on it.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Role(u8);

impl Role {
    pub fn new(layer: Layer, starts: bool, ends: bool) -> Self {
        Self(layer as u8 | u8::from(starts) << 3 | u8::from(ends) << 4)
    }

    /// A stretch begins at a site's entry, and ends at any vertex. A rented bike is taken and left at stations only.
    #[inline]
    pub fn on_streets(layer: Layer, is_entry: bool) -> Self {
        let is_free_to_stop = layer != Layer::Rental;
        Self::new(layer, is_free_to_stop && is_entry, is_free_to_stop)
    }

    #[inline]
    pub fn layer(self) -> Layer {
        Layer::from_code(self.0)
    }

    #[inline]
    pub fn starts(self) -> bool {
        self.0 & 8 != 0
    }

    #[inline]
    pub fn ends(self) -> bool {
        self.0 & 16 != 0
    }
}
