//! Reads a two-dimensional tree as a person does, by what stands over which bar.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::reading::Tree;

/// A bar with its rule's name, or one line of text. Neighbours stand at least three spaces apart.
struct Chunk {
    row: usize,
    columns: Range<usize>,
    text: String,
}

pub struct Printed {
    chunks: Vec<Chunk>,
    /// The row of each piece's last line. The root's piece has the empty name.
    pieces: BTreeMap<String, usize>,
    legend: BTreeMap<String, String>,
}

impl Printed {
    /// Fails unless each name that `text` uses is defined exactly once.
    pub fn read(text: &str) -> Self {
        let lines: Vec<_> = text.lines().collect();
        let last_judgment = lines.iter().rposition(|line| line.contains('⇒')).unwrap();
        let end = (last_judgment..lines.len()).find(|&row| lines[row].is_empty()).unwrap_or(lines.len());
        let (mut chunks, mut pieces, mut piece) = (Vec::new(), BTreeMap::new(), "");
        for (row, line) in lines[..end].iter().enumerate().filter(|(_, line)| !line.is_empty()) {
            match line.strip_suffix(':') {
                Some(heading) if pieces.contains_key(heading) => panic!("{heading} is derived twice"),
                Some(heading) => piece = heading,
                None => {
                    chunks.extend(Chunk::all_in(row, line));
                    pieces.insert(piece.to_owned(), row);
                }
            }
        }
        let (mut legend, mut head) = (BTreeMap::new(), "");
        let column = lines.get(end + 1).map_or(0, |line| line[..line.find(" = ").unwrap()].width());
        for line in lines.iter().skip(end + 1) {
            let mut body = *line;
            if let Some(definition) = line.split_once(" = ").filter(|(head, _)| head.width() == column) {
                (head, body) = (definition.0.trim(), definition.1);
                assert!(!legend.contains_key(head), "{head} is defined twice");
            }
            legend.entry(head.to_owned()).or_insert_with(String::new).push_str(body);
        }
        let defined: BTreeSet<_> =
            pieces.keys().chain(legend.keys()).filter(|name| !name.is_empty()).collect();
        let texts = chunks.iter().map(|chunk| &chunk.text).chain(legend.values());
        let used: BTreeSet<_> = texts.flat_map(|text| words(text)).filter(|word| is_name(word)).collect();
        assert_eq!(used.iter().collect::<BTreeSet<_>>(), defined, "the names used, and those defined");
        Self { chunks, pieces, legend }
    }

    /// Fails unless putting back the pieces and names gives `tree`, with nothing left over.
    pub fn assert_shows(&self, tree: &Tree) {
        let mut read = BTreeSet::new();
        self.piece("", tree, &mut read);
        assert_eq!(read.len(), self.chunks.len(), "some of the text belongs to no judgment");
    }

    pub fn assert_defines(&self, name: &str, meaning: &str) {
        assert_eq!(self.expanded(&self.legend[name]), self.expanded(meaning));
    }

    fn piece(&self, name: &str, tree: &Tree, read: &mut BTreeSet<usize>) {
        let [last] = self.within(self.pieces[name], &(0..usize::MAX))[..] else {
            panic!("{name} has no root")
        };
        self.judgment(last, tree, read);
    }

    /// Reads `tree` upward from the last line of its conclusion, and gives its top row.
    fn judgment(&self, last: usize, tree: &Tree, read: &mut BTreeSet<usize>) -> usize {
        let (mut lines, bar) = self.paragraph(last, read);
        let mut top = self.chunks[last].row + 1 - lines.len();
        let cited = bar.is_none().then(|| lines.remove(0));
        assert_eq!(self.expanded(&lines.concat()), self.expanded(&tree.judgment));
        let Some(bar) = bar else {
            self.piece(cited.unwrap(), tree, read);
            return top;
        };
        top -= 1;
        let (mut premises, mut conditions) = (tree.premises.iter().rev(), tree.conditions.iter().rev());
        let mut missing = premises.len() + conditions.len();
        assert_eq!(bar.text.trim_start_matches('─').trim(), tree.rule);
        while missing > 0 {
            let row = (0..top).rev().map(|row| self.within(row, &bar.columns)).find(|row| !row.is_empty());
            for &above in row.unwrap().iter().rev() {
                let lines = self.paragraph(above, read).0;
                top = top.min(if lines.concat().contains('⇒') {
                    self.judgment(above, premises.next().unwrap(), read)
                } else {
                    assert_eq!(self.expanded(&lines.concat()), self.expanded(conditions.next().unwrap()));
                    self.chunks[above].row + 1 - lines.len()
                });
                missing -= 1;
            }
        }
        top
    }

    /// The lines that end in the chunk `last`, and the bar over them if there is one.
    fn paragraph(&self, last: usize, read: &mut BTreeSet<usize>) -> (Vec<&str>, Option<&Chunk>) {
        let (mut lines, mut next) = (Vec::new(), Some(last));
        let mut columns = self.chunks[last].columns.clone();
        while let Some(index) = next {
            let chunk = &self.chunks[index];
            read.insert(index);
            if chunk.text.starts_with('─') {
                return (lines, Some(chunk));
            }
            lines.insert(0, &chunk.text);
            columns =
                columns.start.min(chunk.columns.start).saturating_sub(2)..columns.end.max(chunk.columns.end);
            let above = chunk.row.checked_sub(1).map(|row| self.within(row, &columns));
            next = above.and_then(|above| above.last().copied());
        }
        (lines, None)
    }

    fn within(&self, row: usize, columns: &Range<usize>) -> Vec<usize> {
        let first = self.chunks.partition_point(|chunk| chunk.row < row);
        let in_row = self.chunks.iter().enumerate().skip(first).take_while(|(_, chunk)| chunk.row == row);
        let overlaps = |other: &Range<usize>| other.start < columns.end && columns.start < other.end;
        in_row.filter(|(_, chunk)| overlaps(&chunk.columns)).map(|(index, _)| index).collect()
    }

    /// `text` with its abbreviations put back, less the spaces and parentheses that they make needless.
    fn expanded(&self, text: &str) -> String {
        let word = |word: String| match self.legend.get(&word) {
            Some(meaning) if !word.starts_with('σ') => self.expanded(meaning),
            _ => word.replace([' ', '(', ')', '\\'], ""),
        };
        words(text).into_iter().map(word).collect()
    }
}

impl Chunk {
    fn all_in(row: usize, line: &str) -> Vec<Self> {
        let parts = line.split("   ").map(str::trim).filter(|part| !part.is_empty());
        let chunk = |text: &str| {
            let start = line[..text.as_ptr() as usize - line.as_ptr() as usize].width();
            let bar = text.matches('─').count();
            Self {
                row,
                columns: start..start + if bar > 0 { bar } else { text.width() },
                text: text.to_owned(),
            }
        };
        parts.map(chunk).collect()
    }
}

fn is_subscript(c: char) -> bool {
    ('₀'..='₉').contains(&c)
}

fn is_name(word: &str) -> bool {
    word.ends_with(is_subscript)
}

/// Single characters, each with any subscript that it has.
fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for c in text.chars() {
        match words.last_mut() {
            Some(last) if is_subscript(c) => last.push(c),
            _ => words.push(c.into()),
        }
    }
    words
}
