//! Inference rules: a sheet of them, and the key to those that a page uses.

use rustc_hash::FxHashSet;

use super::compose::Composer;
use super::measure::Size;
use super::page::{Block, Page, Piece, Tree};
use super::{pieces, table};
use crate::derivation::{Break, Equation, Gap, Part, Rule, Schema, Sheet, Syntax};
use crate::notation::{Blank, Figure, Line, Sink, Token};

impl<'a> Composer<'_, 'a> {
    /// The grammar, and under it the rules.
    pub fn sheet(self, sheet: &Sheet<'a>) -> Page<'a> {
        let syntax: Vec<_> = sheet.syntax.iter().map(|sort| self.syntax(sort)).collect();
        let functions = sheet.functions.iter().map(|clauses| self.equations(clauses));
        let tables = [syntax]
            .into_iter()
            .chain(functions)
            .flat_map(|lines| table::list(&lines, self.wrapper()))
            .map(Block::Table);
        Page::of_blocks(tables.chain(self.rules(&sheet.schemas).into_iter().map(Block::Piece)))
    }

    /// `e ::=`, and the alternatives after it.
    pub(super) fn syntax(self, sort: &Syntax<'a>) -> (Line<'a>, Line<'a>) {
        /// A break before a bar is worth a whole line, so an alternative that fits one is never split.
        const BEFORE_BAR: Token = Token::Gap(Gap::Word, -9);
        let (printer, mut tokens) = (self.printer, self.printer.tokens());
        let names = [Part::sub(sort.names), Part::gap(Gap::Relation), Part::symbol("::=")];
        let alternatives = tokens.line(|out| {
            for (nth, alternative) in sort.alternatives.iter().enumerate() {
                if nth > 0 {
                    out.push(BEFORE_BAR);
                    printer.parts(&[Part::symbol("|"), Part::TIE], out);
                }
                printer.phrase(alternative, out);
            }
        });
        (tokens.line(|out| printer.parts(&names, out)), alternatives)
    }

    /// `f(x) =` and the rest, for each of `clauses`.
    pub(super) fn equations(self, clauses: &[Equation<'a>]) -> Vec<(Line<'a>, Line<'a>)> {
        let line = |parts: &[Part<'a>]| self.printer.tokens().line(|out| self.printer.parts(parts, out));
        let equation = |&Equation { left, right, condition }: &Equation<'a>| {
            let condition =
                condition.into_iter().flat_map(|it| [Part::Gap(Gap::Wide, Break::Good), Part::sub(it)]);
            let right = Vec::from_iter([Part::sub(right)].into_iter().chain(condition));
            (line(&[Part::sub(left), Part::gap(Gap::Relation), Part::symbol("=")]), line(&right))
        };
        clauses.iter().map(equation).collect()
    }

    /// Words on a line of their own.
    pub fn heading(self, words: &str) -> impl Iterator<Item = Block<'a>> + use<'a> {
        self.sentence(&[Part::text(self.printer.arena.keep(words))])
    }

    /// The same, for words with terms among them. What follows the first part may take several lines.
    pub fn sentence(self, parts: &[Part<'a>]) -> impl Iterator<Item = Block<'a>> + use<'a> {
        let line = |parts: &[Part<'a>]| self.printer.tokens().line(|out| self.printer.parts(parts, out));
        let entry = match parts {
            [first, Part::Gap(..), rest @ ..] => {
                // A typeset table leaves no room after a head.
                let room = self.measure.plain.is_none().then_some(Token::Room(0.5));
                (self.printer.arena.line(line(&[*first]).iter().copied().chain(room)), line(rest))
            }
            _ => (line(parts), &[][..]),
        };
        table::list(&[entry], self.wrapper()).into_iter().map(Block::Table)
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
                if let Token::Rule(rule) | Token::Blank(&Blank { answer: &[Token::Rule(rule)], .. }) = token {
                    named.insert(rule.key);
                }
            });
        }
        let shown = schemas.iter().filter(|schema| named.contains(schema.rule.key));
        shown.filter_map(|schema| Some((schema.rule, self.rule(schema)?))).collect()
    }

    fn rule(self, schema: &Schema<'a>) -> Option<Tree<'a>> {
        let fit =
            |beside| pieces::fit(&Figure::of_schema(schema, beside, self.printer), false, self.wrapper());
        let with_beside = schema.beside.map(|beside| fit(Some(beside))).filter(|set| set.fits);
        with_beside.unwrap_or_else(|| fit(None)).pieces.pop()?.trees.pop()
    }
}
