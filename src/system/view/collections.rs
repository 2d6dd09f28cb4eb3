//! Sets, multisets and lists as phrases.

use super::phrasing::Phrasing;
use crate::derivation::{Naming, Part, Phrase, Precedence};
use crate::system::grammar::{ConstructorId, Counting, Id, MapId, Meaning, Way};
use crate::system::term::{Term, members};
use crate::system::writing::Piece;

impl<'a> Phrasing<'_, 'a> {
    /// Bare members are written as one more after the others, so that a name for those can be used: `Γ₁, A`.
    pub(super) fn collection(&self, id: MapId, term: &'a Term<'a>) -> &'a Phrase<'a> {
        let (terms, map, whole) = (self.terms, &self.terms.grammar[id], self.writer.ways[id.index()].whole);
        let (mut all, mut seen) =
            (members(terms, term).map(|(_, all)| all).unwrap_or_default(), rustc_hash::FxHashSet::default());
        let count = all.len();
        all.retain(|&member| map.counting != Counting::Neither || seen.insert(member));
        all.iter().for_each(|member| self.proofread(member.followed()));
        let sort = self.names.sort(map.sort);
        let written = |members: &[&'a Term<'a>]| {
            self.term(terms.node(whole, &[terms.sequence(map.append, members.iter().copied())])).parts
        };
        let (parts, precedence) = match (terms.grammar[whole].meaning, &all[..]) {
            _ if all.len() < count => return self.term(terms.collection(id, all)),
            // An arbitrary collection cannot stand in braces as if it were a member.
            (Meaning::Written(_, Way::Bracketed), _)
                if let Some(bare) = self
                    .bare(id)
                    .filter(|_| all.iter().any(|it| it.is_arbitrary() && it.sorts.contains(map.sort))) =>
            {
                (
                    self.term(terms.node(bare, &[terms.sequence(map.append, all.iter().copied())]))
                        .parts
                        .to_vec(),
                    Precedence::LOOSEST,
                )
            }
            (Meaning::Written(_, Way::Bare), [_, .., last]) => (
                [&[Part::sub(self.term(term.operands[0]))][..], &Part::COMMA, written(&[last])].concat(),
                Precedence::LOOSEST,
            ),
            (Meaning::Written(_, Way::Bare), _) => (written(&all).to_vec(), Precedence::LOOSEST),
            _ => (written(&all).to_vec(), Precedence::ATOM),
        };
        self.phrases.phrase(sort, precedence, &parts, Naming::Usual)
    }

    fn bare(&self, map: MapId) -> Option<ConstructorId> {
        self.terms
            .grammar
            .constructor_ids()
            .find(|&id| self.terms.grammar[id].meaning == Meaning::Written(map, Way::Bare))
    }

    /// Whether `term`, at that place of `pieces`, is written bare and would run into what stands beside it.
    pub(super) fn runs_on(
        &self,
        term: &'a Term<'a>,
        phrase: &Phrase,
        pieces: &[Piece<'a>],
        nth: usize,
    ) -> bool {
        let sign = |nth: usize| {
            if let Some(&Piece::Terminal(sign)) = pieces.get(nth) {
                self.terms.grammar[sign].text
            } else {
                ""
            }
        };
        let is_bare = matches!(phrase.parts.last(), Some(Part::Sub(..)));
        match self.terms.meaning(term) {
            Some(Meaning::Member(_)) => {
                let has_comma = (0..pieces.len()).any(|nth| sign(nth) == ",");
                let is_operand = [nth + 2, nth.wrapping_sub(2)]
                    .into_iter()
                    .any(|nth| matches!(sign(nth), "∪" | "∩" | "∖"));
                is_bare && (is_operand || (has_comma && !term.operands[0].operands.is_empty()))
            }
            // As the `s` of `𝒜⟦a⟧s` and of `dom s` would.
            Some(Meaning::Bind(_) | Meaning::Written(_, Way::Bare)) => {
                is_bare
                    && (sign(nth.wrapping_sub(1)) == "⟧"
                        || matches!(sign(nth.wrapping_sub(2)), "dom" | "Dom" | "Domain"))
            }
            _ => false,
        }
    }
}
