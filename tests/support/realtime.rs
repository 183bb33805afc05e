//! Writes GTFS-Realtime, by the field numbers of its specification.

#[derive(Clone, Default)]
pub struct Message(pub Vec<u8>);

impl Message {
    fn varint(mut self, mut value: u64) -> Self {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
        self
    }

    pub fn number(self, field: u64, value: i64) -> Self {
        self.varint(field << 3).varint(value as u64)
    }

    pub fn text(self, field: u64, text: impl AsRef<[u8]>) -> Self {
        let mut message = self.varint(field << 3 | 2).varint(text.as_ref().len() as u64);
        message.0.extend(text.as_ref());
        message
    }

    pub fn with(self, field: u64, inner: Self) -> Self {
        self.text(field, inner.0)
    }

    pub fn with_all(self, field: u64, all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter().fold(self, |message, inner| message.with(field, inner))
    }
}

pub const ADDED: i64 = 1;
pub const CANCELED: i64 = 3;
pub const REPLACEMENT: i64 = 5;
pub const DUPLICATED: i64 = 6;
pub const DELETED: i64 = 7;
pub const NEW: i64 = 8;
pub const SKIPPED: i64 = 1;
pub const NO_DATA: i64 = 2;

pub fn snapshot(time: i64, entities: impl IntoIterator<Item = Message>) -> Vec<u8> {
    Message::default().with(1, Message::default().text(1, "2.0").number(3, time)).with_all(2, entities).0
}

/// A `TripDescriptor`. The date is `YYYYMMDD`, or blank.
pub fn trip(id: &str, date: &str) -> Message {
    Message::default().text(1, id).text(3, date)
}

/// A `StopTimeUpdate`.
pub fn call(sequence: usize) -> Message {
    Message::default().number(1, sequence as i64)
}

pub fn call_at(stop: &str) -> Message {
    Message::default().text(4, stop)
}

/// A `StopTimeEvent`.
pub fn delay(seconds: i64) -> Message {
    Message::default().number(1, seconds)
}

pub fn time(unix_seconds: i64) -> Message {
    Message::default().number(2, unix_seconds)
}

impl Message {
    pub fn is(self, relationship: i64) -> Self {
        self.number(4, relationship)
    }

    pub fn starting(self, clock: &str) -> Self {
        self.text(2, clock)
    }

    pub fn on_route(self, id: &str) -> Self {
        self.text(5, id)
    }

    pub fn arrives(self, event: Self) -> Self {
        self.with(2, event)
    }

    pub fn departs(self, event: Self) -> Self {
        self.with(3, event)
    }

    pub fn marked(self, relationship: i64) -> Self {
        self.number(5, relationship)
    }

    /// From a trip, the `TripUpdate`.
    pub fn calling(self, calls: impl IntoIterator<Item = Self>) -> Self {
        Self::default().with(1, self).with_all(2, calls)
    }

    /// From a `TripUpdate`.
    pub fn entity(self) -> Self {
        Self::default().text(1, "id").with(3, self)
    }
}

pub fn update(trip: Message, calls: impl IntoIterator<Item = Message>) -> Message {
    trip.calling(calls).entity()
}

/// An entity. `informed` is an `EntitySelector`, and `period` a start and an end.
pub fn alert(header: &str, informed: Message, period: Option<[i64; 2]>) -> Message {
    let text = |text: &str| Message::default().with(1, Message::default().text(1, text));
    let periods = period.map(|[start, end]| Message::default().number(1, start).number(2, end));
    let alert =
        Message::default().with_all(1, periods).with(5, informed).with(10, text(header)).with(11, text("More."));
    Message::default().text(1, "id").with(5, alert)
}
