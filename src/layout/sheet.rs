//! Inference rules: a sheet of them, and the key to those that a page uses.

use rustc_hash::FxHashSet;

use super::compose::Composer;
use super::measure::Size;
use super::page::{Block, Page, Piece, Tree};
use super::{pieces, table};
use crate::derivation::{Break, Gap, Part, Rule, Schema, Sheet, Syntax};
use crate::notation::{Figure, Line, Token};

impl<'a> Composer<'_, 'a> {
    /// The grammar, and under it the rules.
    pub fn sheet(self, sheet: &Sheet<'a>) -> Page<'a> {
        let syntax: Vec<_> = sheet.syntax.iter().map(|sort| self.syntax(sort)).collect();
        let tables = table::list(&syntax, self.wrapper()).into_iter().map(Block::Table);
        Page::of_blocks(tables.chain(self.rules(&sheet.schemas).into_iter().map(Block::Piece)))
    }

    /// `e ::=`, and the alternatives after it.
    pub(super) fn syntax(self, sort: &Syntax<'a>) -> (Line<'a>, Line<'a>) {
        let bar = [Part::Gap(Gap::Word, Break::Good), Part::symbol("|"), Part::TIE];
        let alternatives =
            sort.alternatives.iter().flat_map(|&own| bar.into_iter().chain([Part::sub(own)])).skip(bar.len());
        let line = |parts: &[Part<'a>]| self.printer.tokens().line(|out| self.printer.parts(parts, out));
        (
            line(&[Part::sub(sort.names), Part::gap(Gap::Relation), Part::symbol("::=")]),
            // The last would count as the line's own level, and be broken as readily as the line is at a bar.
            line(&Vec::from_iter(alternatives.chain([Part::Gap(Gap::Dot, Break::Poor)]))),
        )
    }

    /// Words on a line of their own.
    pub fn heading(self, words: &str) -> impl Iterator<Item = Block<'a>> + use<'a> {
        let line = self.printer.arena.line([Token::Text(self.printer.arena.keep(words))]);
        table::list(&[(line, &[])], self.wrapper()).into_iter().map(Block::Table)
    }

    /// The rules, as many to a row as fit.
    pub fn rules<'s>(self, schemas: impl IntoIterator<Item = &'s Schema<'a>>) -> Vec<Piece<'a>>
    where
        'a: 's,
    {
        let (mut rows, gap) = (Vec::<Piece>::new(), self.measure.column_gap());
        let stands_alone = |tree: &Tree| tree.lines.len() > 1;
        for mut tree in schemas.into_iter().filter_map(|schema| self.rule(schema)) {
            let size = tree.shape.size;
            let has_room = |row: &&mut Piece| row.size.width + gap + size.width <= self.measure.page.width;
            match rows
                .last_mut()
                .filter(has_room)
                .filter(|row| !stands_alone(&tree) && !stands_alone(&row.trees[0]))
            {
                Some(row) => {
                    tree.left = row.size.width + gap;
                    row.size =
                        Size { width: tree.left + size.width, height: row.size.height.max(size.height) };
                    row.trees.push(tree);
                }
                None => {
                    let (is_beside, is_derived, is_too_deep) = Default::default();
                    rows.push(Piece {
                        heading: None,
                        is_beside,
                        is_derived,
                        size,
                        trees: vec![tree],
                        is_too_deep,
                    });
                }
            }
        }
        rows
    }

    /// Those of `schemas` whose names `page` shows.
    pub fn key(self, page: &Page<'a>, schemas: &[Schema<'a>]) -> Vec<(Rule<'a>, Tree<'a>)> {
        let mut named = FxHashSet::default();
        if !schemas.is_empty() {
            page.each_token(|token| {
                named.extend(if let Token::Rule(rule) = token { Some(rule.key) } else { None })
            });
        }
        let shown = schemas.iter().filter(|schema| named.contains(schema.rule.key));
        shown.filter_map(|schema| Some((schema.rule, self.rule(schema)?))).collect()
    }

    fn rule(self, schema: &Schema<'a>) -> Option<Tree<'a>> {
        pieces::fit(&Figure::of_schema(schema, self.printer), false, self.wrapper()).pieces.pop()?.trees.pop()
    }
}
