//! Numbers for the parts of a grammar, and small sets of them.

use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

pub trait Id: Copy {
    fn at(index: usize) -> Self;
    fn index(self) -> usize;
}

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub(super) u32);

        impl Id for $name {
            fn at(index: usize) -> Self {
                Self(index as u32)
            }

            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(SortId, ConstructorId, ProductionId, TerminalId, FormId, MapId);

pub type Sorts = Set<SortId, 2>;
pub type Constructors = Set<ConstructorId, 8>;
pub type Terminals = Set<TerminalId, 8>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Set<T, const WORDS: usize>([u64; WORDS], PhantomData<T>);

impl<T: Id, const WORDS: usize> Set<T, WORDS> {
    pub const EMPTY: Self = Self([0; WORDS], PhantomData);
    pub const ROOM: usize = 64 * WORDS;

    pub fn of(id: T) -> Self {
        Self::from_iter([id])
    }

    pub fn insert(&mut self, id: T) {
        self.0[id.index() / 64] |= 1 << (id.index() % 64);
    }

    pub fn contains(&self, id: T) -> bool {
        self.0[id.index() / 64] >> (id.index() % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0 == [0; WORDS]
    }

    pub fn meets(&self, other: &Self) -> bool {
        !(*self & *other).is_empty()
    }

    pub fn covers(&self, other: &Self) -> bool {
        (*other - *self).is_empty()
    }

    pub fn iter(mut self) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || {
            let (nth, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
            let bit = word.trailing_zeros() as usize;
            *word &= *word - 1;
            Some(T::at(nth * 64 + bit))
        })
    }

    fn zip(self, other: Self, join: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|nth| join(self.0[nth], other.0[nth])), PhantomData)
    }
}

impl<T: Id, const WORDS: usize> Default for Set<T, WORDS> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T: Id, const WORDS: usize> FromIterator<T> for Set<T, WORDS> {
    fn from_iter<I: IntoIterator<Item = T>>(ids: I) -> Self {
        let mut set = Self::EMPTY;
        ids.into_iter().for_each(|id| set.insert(id));
        set
    }
}

/// Their union.
impl<T: Id, const WORDS: usize> FromIterator<Self> for Set<T, WORDS> {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::EMPTY, BitOr::bitor)
    }
}

impl<T: Id, const WORDS: usize> BitOr for Set<T, WORDS> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }
}

impl<T: Id, const WORDS: usize> BitOrAssign for Set<T, WORDS> {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<T: Id, const WORDS: usize> BitAnd for Set<T, WORDS> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }
}

impl<T: Id, const WORDS: usize> Sub for Set<T, WORDS> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }
}

/// For each sort, all that it leads to in any number of steps, itself included.
pub fn closure(steps: &[Sorts]) -> Vec<Sorts> {
    let mut reached: Vec<_> =
        steps.iter().enumerate().map(|(nth, step)| *step | Set::of(SortId::at(nth))).collect();
    for middle in 0..reached.len() {
        let onward = reached[middle];
        reached.iter_mut().filter(|set| set.contains(SortId::at(middle))).for_each(|set| *set |= onward);
    }
    reached
}
