//! An arena for the things that a run makes by the million.

use std::cell::Cell;

use typed_arena::Arena;

const SMALLEST_CHUNK: usize = 1 << 8;
const LARGEST_CHUNK: usize = 1 << 16;

/// A typed arena whose chunks stop growing. A plain one doubles for ever, and so may take twice the memory that it uses.
pub struct Chunked<'a, T> {
    chunks: Arena<Arena<T>>,
    /// The newest chunk, and how many more items it has room for.
    newest: Cell<Option<(&'a Arena<T>, usize)>>,
    count: Cell<usize>,
}

impl<T> Default for Chunked<'_, T> {
    fn default() -> Self {
        Self { chunks: Arena::new(), newest: Cell::new(None), count: Cell::new(0) }
    }
}

impl<'a, T> Chunked<'a, T> {
    pub fn alloc(&'a self, item: T) -> &'a T {
        self.chunk_for(1).alloc(item)
    }

    pub fn alloc_extend(&'a self, items: impl IntoIterator<Item = T>) -> &'a [T] {
        let items = items.into_iter();
        self.chunk_for(items.size_hint().0).alloc_extend(items)
    }

    fn chunk_for(&'a self, items: usize) -> &'a Arena<T> {
        // A long slice has a chunk to itself, as it could leave much of a shared one empty.
        if items > LARGEST_CHUNK / 32 {
            return self.chunks.alloc(Arena::with_capacity(items));
        }
        let (chunk, room) = self.newest.get().filter(|&(_, room)| room >= items).unwrap_or_else(|| {
            let room = self.count.get().clamp(SMALLEST_CHUNK, LARGEST_CHUNK).max(items);
            (self.chunks.alloc(Arena::with_capacity(room)), room)
        });
        self.newest.set(Some((chunk, room - items)));
        self.count.update(|count| count + items);
        chunk
    }
}
