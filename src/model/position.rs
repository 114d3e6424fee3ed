//! Positions in a project's lists, each with a type of its own. All count from 0, in document order.

macro_rules! positions {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        #[allow(dead_code, reason = "every position has the same methods, whichever it needs")]
        impl $name {
            pub const fn new(position: u32) -> Self {
                Self(position)
            }

            pub const fn get(self) -> u32 {
                self.0
            }

            /// The limits on an upload keep every list far shorter than `u32::MAX`.
            pub const fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// Every position in a list of this length.
            pub fn all(length: usize) -> impl ExactSizeIterator<Item = Self> + Clone + use<> {
                (0..length).map(Self::from_index)
            }

            /// Each item of a whole list, with its position.
            pub fn enumerate<T>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = (Self, T)> {
                (0..).map(Self).zip(items)
            }
        }
    )*};
}

positions! {
    /// A feature's position in its project.
    Ordinal;
    /// A position in `Project::models`.
    ModelIndex;
    /// A position in `Project::classes`.
    ClassIndex;
    /// A position in `Project::maps`.
    MapIndex;
    /// A position in `Project::layers`.
    LayerIndex;
    /// A position in the list of an upload's files.
    FileIndex;
}

impl Ordinal {
    /// The feature that comes `count` places after this one.
    pub const fn plus(self, count: u32) -> Self {
        Self(self.0 + count)
    }

    /// How many places this feature comes after `earlier`.
    pub const fn offset_from(self, earlier: Self) -> u32 {
        self.0 - earlier.0
    }
}

/// Consecutive features: from `start` up to, but not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OrdinalRange {
    pub start: Ordinal,
    pub end: Ordinal,
}

impl OrdinalRange {
    pub const fn new(start: Ordinal, count: u32) -> Self {
        Self { start, end: start.plus(count) }
    }

    pub fn is_empty(self) -> bool {
        self.end <= self.start
    }

    pub fn len(self) -> usize {
        self.end.index().saturating_sub(self.start.index())
    }

    /// The first `count`, or all if there are fewer.
    pub fn take(self, count: usize) -> Self {
        Self::new(self.start, self.len().min(count) as u32)
    }

    /// Cuts it into consecutive ranges of at most `size`, which must not be 0.
    pub fn batches(self, size: usize) -> impl Iterator<Item = Self> {
        self.iter().step_by(size).map(move |start| Self { start, end: self.end }.take(size))
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = Ordinal> + Clone {
        (self.start.0..self.end.0).map(Ordinal)
    }
}
