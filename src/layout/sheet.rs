//! Inference rules: a sheet of them, and the key to those that a page uses.

use rustc_hash::FxHashSet;

use super::compose::Composer;
use super::measure::Size;
use super::page::{Page, Piece, Tree};
use super::pieces;
use crate::derivation::{Rule, Schema};
use crate::notation::{Figure, Token};

impl<'a> Composer<'_, 'a> {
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
