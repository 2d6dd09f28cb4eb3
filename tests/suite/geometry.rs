//! Rebuilds a derivation from a drawing of it. The reader knows no rule and expects no premise.
//!
//! A premise belongs to the bar that it stands on, or else to the bar whose rail its row stands against.

use std::collections::{BTreeMap, BTreeSet};

use crate::drawing::{Area, Drawing};
use crate::reading::Tree;

/// Lines that stand one directly over another, and the bar over them.
struct Paragraph {
    area: Area,
    lines: Vec<String>,
    /// The bar, and its rule's name with the area of that.
    bar: Option<(Area, String, Area)>,
    premises: Vec<usize>,
}

pub struct Rebuilt {
    drawing: Drawing,
    paragraphs: Vec<Paragraph>,
    /// What stands over no bar in each piece. The root's piece has the empty name.
    pieces: BTreeMap<String, Vec<usize>>,
    legend: BTreeMap<String, String>,
}

impl Rebuilt {
    /// Fails unless each name that `drawing` uses is defined exactly once.
    pub fn from(mut drawing: Drawing) -> Self {
        let mut lines = std::mem::take(&mut drawing.lines);
        lines.sort_by_key(|(area, _)| (area.top, area.left));
        let mut labelled = |bar: &Area| {
            let is_label = |area: &Area| {
                (0..drawing.em).contains(&(area.left - bar.right))
                    && (area.top + area.bottom - bar.top - bar.bottom).abs() <= drawing.near
            };
            let (area, rule) = lines.remove(lines.iter().position(|(area, _)| is_label(area)).unwrap());
            (*bar, rule, area)
        };
        let bars: Vec<_> = drawing.bars.iter().map(&mut labelled).collect();
        let is_heading = |(_, text): &mut (Area, String)| text.starts_with('𝒟') && text.ends_with([':', '=']);
        let headings: Vec<_> = lines.extract_if(.., is_heading).collect();
        let mut end = drawing.bars.iter().map(|bar| bar.bottom).max().unwrap();
        let in_trees = lines.iter().take_while(|(area, _)| {
            let belongs = area.top <= end + drawing.near;
            end = if belongs { end.max(area.bottom) } else { end };
            belongs
        });
        let legend = legend(lines.split_off(in_trees.count()));
        let mut rebuilt = Self { drawing, paragraphs: Vec::new(), pieces: BTreeMap::new(), legend };
        rebuilt.gather(lines, &bars);
        rebuilt.attach(&headings);

        let defined = rebuilt.pieces.keys().chain(rebuilt.legend.keys()).filter(|name| !name.is_empty());
        let texts =
            rebuilt.paragraphs.iter().flat_map(|paragraph| &paragraph.lines).chain(rebuilt.legend.values());
        let used: BTreeSet<_> = texts.flat_map(|text| words(text)).filter(|word| is_name(word)).collect();
        assert_eq!(used, defined.cloned().collect(), "the names used, and those defined");
        rebuilt
    }

    /// Fails unless it shows `tree`, once the pieces and names are put back.
    pub fn assert_shows(&self, tree: &Tree) {
        let (mut found, mut conditions) = (Vec::new(), Vec::new());
        self.read(&self.pieces[""], &mut found, &mut conditions);
        assert_eq!((found, conditions), (vec![self.plain(tree)], Vec::new()));
    }

    pub fn assert_defines(&self, name: &str, meaning: &str) {
        assert_eq!(self.expanded(&self.legend[name]), self.expanded(meaning));
    }

    /// The most rails that a level line crosses.
    pub fn most_rails(&self) -> usize {
        let rails = &self.drawing.rails;
        let crossed = |y| rails.iter().filter(|rail| (rail.top..rail.bottom).contains(&y)).count();
        rails.iter().map(|rail| crossed(rail.top)).max().unwrap_or(0)
    }

    /// Whether two rows of one bar would fit over it side by side, `gap` apart.
    pub fn has_needless_row(&self, gap: i64) -> bool {
        self.paragraphs.iter().any(|paragraph| {
            let Some((bar, ..)) = paragraph.bar else { return false };
            let rows: Vec<_> = self.rows(&paragraph.premises).map(|row| self.extent(row)).collect();
            rows.windows(2).any(|pair| pair[0].right + gap + pair[1].right - pair[1].left <= bar.right)
        })
    }

    /// Joins `lines` into paragraphs, from the top down.
    fn gather(&mut self, lines: Vec<(Area, String)>, bars: &[(Area, String, Area)]) {
        let em = self.drawing.em;
        for (area, text) in lines {
            let bar = bars.iter().find(|(bar, ..)| self.touches(*bar, area) && spans(*bar, area));
            // Later lines are indented, so a short one may miss the line above by a little.
            let above = self.paragraphs.iter().rposition(|above| {
                self.touches(above.area, area)
                    && above.area.left < area.right
                    && area.left <= above.area.right + em
                    && !is_citation(above)
            });
            match above.filter(|_| bar.is_none()).map(|nth| &mut self.paragraphs[nth]) {
                Some(paragraph) => {
                    paragraph.area = paragraph.area.with(area);
                    paragraph.lines.push(text);
                }
                None => self.paragraphs.push(Paragraph {
                    area,
                    lines: vec![text],
                    bar: bar.cloned(),
                    premises: Vec::new(),
                }),
            }
        }
    }

    /// Gives each paragraph to its bar, to the judgment that it is the citation of, or to its piece.
    fn attach(&mut self, headings: &[(Area, String)]) {
        let mut order: Vec<_> = (0..self.paragraphs.len()).collect();
        order.sort_by_key(|&nth| (self.paragraphs[nth].area.bottom, self.paragraphs[nth].area.left));
        for nth in order {
            let area = self.paragraphs[nth].area;
            let under = |below: &Paragraph| match &below.bar {
                Some((bar, ..)) => self.touches(area, *bar) && spans(*bar, area),
                None => {
                    self.touches(area, below.area)
                        && below.area.left < area.right
                        && area.left < below.area.right
                }
            };
            let rails = self.paragraphs.iter().enumerate().filter_map(|(owner, below)| {
                let bar = below.bar.as_ref()?.0;
                let rail = self.rail_of(bar)?;
                (rail.top <= area.top + self.drawing.em / 100
                    && area.bottom <= bar.top
                    && spans(bar, area)
                    && rail.left < area.left)
                    .then_some((rail.left, owner))
            });
            match self.paragraphs.iter().position(under).or(rails.max().map(|(_, owner)| owner)) {
                Some(owner) => self.paragraphs[owner].premises.push(nth),
                None => {
                    let heading = headings.iter().rfind(|(heading, _)| heading.top < area.bottom);
                    let name = heading.map_or("", |(_, name)| name.trim_end_matches([':', '=']));
                    self.pieces.entry(name.to_owned()).or_default().push(nth);
                }
            }
        }
        assert_eq!(self.pieces.len(), headings.len() + 1, "each piece is derived once");
        assert_eq!(self.pieces[""].len(), 1, "all but the root stands on a bar or against a rail");
        let mut railed = 0;
        for paragraph in &self.paragraphs {
            let Some(rail) = paragraph.bar.as_ref().and_then(|(bar, ..)| self.rail_of(*bar)) else {
                continue;
            };
            let is_flush = |row| self.extent(row).left - rail.left <= self.drawing.em;
            assert!(
                self.rows(&paragraph.premises).all(is_flush),
                "a row of {:?} is off its rail",
                paragraph.lines
            );
            assert!(self.rows(&paragraph.premises).count() > 1, "{:?} needs no rail", paragraph.lines);
            railed += 1;
        }
        assert_eq!(railed, self.drawing.rails.len(), "each rail ends on the left end of a bar");
    }

    fn rail_of(&self, bar: Area) -> Option<Area> {
        let ends_on = |rail: &&Area| rail.left == bar.left && (bar.top..=bar.bottom).contains(&rail.bottom);
        self.drawing.rails.iter().find(ends_on).copied()
    }

    fn touches(&self, above: Area, below: Area) -> bool {
        (below.top - above.bottom).abs() <= self.drawing.near
    }

    fn rows<'p>(&self, premises: &'p [usize]) -> impl Iterator<Item = &'p [usize]> {
        premises.chunk_by(|&a, &b| self.paragraphs[a].area.bottom == self.paragraphs[b].area.bottom)
    }

    /// The box of the trees that end in `row`.
    fn extent(&self, row: &[usize]) -> Area {
        let whole = |&nth: &usize| {
            let Paragraph { area, bar, premises, .. } = &self.paragraphs[nth];
            let own = bar.iter().fold(*area, |area, (bar, _, label)| area.with(*bar).with(*label));
            if premises.is_empty() { own } else { own.with(self.extent(premises)) }
        };
        row.iter().map(whole).reduce(Area::with).unwrap()
    }

    fn read(&self, row: &[usize], premises: &mut Vec<Tree>, conditions: &mut Vec<String>) {
        for paragraph in row.iter().map(|&nth| &self.paragraphs[nth]) {
            let (text, mut tree) = (self.expanded(&paragraph.lines.concat()), Tree::default());
            self.read(&paragraph.premises, &mut tree.premises, &mut tree.conditions);
            match &paragraph.bar {
                Some((_, rule, _)) => premises.push(Tree { judgment: text, rule: rule.clone(), ..tree }),
                None if is_citation(paragraph) => self.read(&self.pieces[&text], premises, conditions),
                None if tree.premises.is_empty() => conditions.push(text),
                None => {
                    assert_eq!(Vec::from_iter(tree.premises.iter().map(|cited| &cited.judgment)), [&text]);
                    premises.append(&mut tree.premises);
                }
            }
        }
    }

    /// `tree` as [`Rebuilt::read`] spells it.
    fn plain(&self, tree: &Tree) -> Tree {
        Tree {
            judgment: self.expanded(&tree.judgment),
            rule: tree.rule.clone(),
            conditions: tree.conditions.iter().map(|condition| self.expanded(condition)).collect(),
            premises: tree.premises.iter().map(|premise| self.plain(premise)).collect(),
        }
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

/// A line that starts with a new name and `=` defines that name. Any other goes on from the line before.
fn legend(lines: Vec<(Area, String)>) -> BTreeMap<String, String> {
    let (mut legend, mut head) = (BTreeMap::<String, String>::new(), String::new());
    for (_, line) in lines {
        match line.split_once('=') {
            Some((name, body)) if words(name).len() == 1 && is_name(name) && !legend.contains_key(name) => {
                head = name.to_owned();
                legend.insert(head.clone(), body.to_owned());
            }
            _ => legend.get_mut(&head).unwrap().push_str(&line),
        }
    }
    legend
}

fn spans(bar: Area, text: Area) -> bool {
    bar.left <= text.left && text.right <= bar.right
}

fn is_citation(paragraph: &Paragraph) -> bool {
    paragraph.lines[0].starts_with('𝒟')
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
