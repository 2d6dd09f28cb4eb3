//! A table with something for each phrase.

use super::phrase::PhraseId;

const BLOCK: usize = 128;

/// An entry is the default until it is set. Room is taken in blocks, as one page may show few of a run's phrases.
#[derive(Clone, Default)]
pub struct ByPhrase<T> {
    blocks: Vec<Option<Box<[T; BLOCK]>>>,
}

impl<T: Copy + Default> ByPhrase<T> {
    pub fn get(&self, PhraseId(id): PhraseId) -> T {
        let block = self.blocks.get(id as usize / BLOCK).and_then(Option::as_ref);
        block.map_or_else(T::default, |block| block[id as usize % BLOCK])
    }

    pub fn at(&mut self, PhraseId(id): PhraseId) -> &mut T {
        let (block, place) = (id as usize / BLOCK, id as usize % BLOCK);
        if self.blocks.len() <= block {
            self.blocks.resize(block + 1, None);
        }
        &mut self.blocks[block].get_or_insert_with(|| Box::new([T::default(); BLOCK]))[place]
    }
}
