//! Arrays of text. They are stored as bytes and decoded on use, so that opening scans none of them.

use crate::{Column, Id, Narrow, Ragged, ids};
use rkyv::{Archive, Serialize};

/// One text for each `I`.
#[derive(Archive, Serialize, Clone, Debug)]
pub struct Texts<I>(Ragged<I, u8>);

crate::arrays::arrays!(impl[I] ArchivedTexts<I>: 0);
crate::arrays::arrays!(impl[I] ArchivedNames<I>: texts, slots);

impl<I> Default for Texts<I> {
    fn default() -> Self {
        Self(Ragged::default())
    }
}

impl<I: Id> Texts<I> {
    pub fn push(&mut self, text: &str) -> I {
        self.0.push(text.bytes())
    }
}

impl<I: Id, S: AsRef<str>> FromIterator<S> for Texts<I> {
    fn from_iter<It: IntoIterator<Item = S>>(texts: It) -> Self {
        let mut all = Self::default();
        for text in texts {
            all.push(text.as_ref());
        }
        all
    }
}

impl<I: Id> ArchivedTexts<I> {
    pub fn at(&self, id: I) -> &str {
        core::str::from_utf8(self.0.bytes(id)).unwrap_or("\u{fffd}")
    }

    /// The undecoded text, which is enough for comparing.
    pub fn bytes(&self, id: I) -> &[u8] {
        self.0.bytes(id)
    }

    pub fn get(&self, id: I) -> Option<&str> {
        (id.index() < self.len()).then(|| self.at(id))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        ids(self.len()).map(|id| self.at(id))
    }

    pub fn is_sound(&self) -> bool {
        self.0.is_sound() && ids(self.len()).all(|id| core::str::from_utf8(self.0.bytes(id)).is_ok())
    }
}

/// Texts that can also be looked up. Empty ones cannot be found.
#[derive(Archive, Serialize, Clone, Debug)]
pub struct Names<I> {
    pub texts: Texts<I>,
    /// An open-addressing table of ids, probed linearly from `home`.
    #[rkyv(with = Narrow)]
    slots: Column<usize, u32>,
}

const VACANT: u32 = u32::MAX;

/// FNV-1a, spread by a multiplication and scaled to the table.
fn home(text: &[u8], slots: usize) -> usize {
    let hash = text.iter().fold(0x811c_9dc5u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    ((u64::from(hash.wrapping_mul(0x9e37_79b1)) * slots as u64) >> 32) as usize
}

impl<I: Id> Default for Names<I> {
    fn default() -> Self {
        Texts::default().into()
    }
}

impl<I: Id> From<Texts<I>> for Names<I> {
    fn from(texts: Texts<I>) -> Self {
        let named = ids::<I>(texts.0.len()).filter(|&id| !texts.0[id].is_empty());
        let mut slots = Column::filled(VACANT, named.clone().count() * 3 / 2 + 1);
        for id in named {
            let mut slot = home(&texts.0[id], slots.len());
            while slots[slot] != VACANT {
                slot = (slot + 1) % slots.len();
            }
            slots[slot] = id.index() as u32;
        }
        Self { texts, slots }
    }
}

impl<I: Id> ArchivedNames<I> {
    /// Every id with this text, lowest first.
    pub fn find(&self, text: &str) -> impl Iterator<Item = I> {
        let home = home(text.as_bytes(), self.slots.len());
        let count = self.slots.len();
        let probes = self.slots.range(home..count).chain(self.slots.range(0..home));
        let occupants = probes.take_while(|&slot| slot != VACANT).map(|slot| I::new(slot as usize));
        occupants.filter(move |&id| self.texts.0.bytes(id) == text.as_bytes())
    }

    pub fn is_sound(&self) -> bool {
        self.texts.is_sound()
            && self.slots.is_sound()
            && self.slots.iter().all(|slot| slot == VACANT || (slot as usize) < self.texts.len())
    }
}
