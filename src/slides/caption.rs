//! The line beneath a tree that says what is happening. What is said of a step comes with the step.

use crate::derivation::{Derivation, Failure, Part, Saying, StepId};
use crate::layout::Measure;
use crate::notation::{Gap, Label, Line, Printer, Sink, Token, Tokens};
use crate::options::Format;

/// Why a judgment is needed: it is the premise of `parent` at `index`.
#[derive(Clone, Copy)]
pub struct Purpose {
    pub parent: StepId,
    pub index: usize,
}

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// A goal appears.
    Open(Option<Purpose>, StepId),
    /// Its outputs are filled in.
    Close(StepId),
    /// Both at once.
    Leaf(Option<Purpose>, StepId),
    /// The talk goes on in another piece.
    Leave(Option<Purpose>, usize),
    Return(Option<StepId>, usize),
    /// A piece is cited that was worked before.
    Recall(Option<Purpose>, usize),
    /// A piece that is only a run of premises is done.
    Gather,
    /// With whether the current judgment is the one that fails.
    Fail(Failure<'a>, bool),
}

/// Which of the lengths of a [`Saying`] is taken.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Least,
    Some,
    Full,
}

/// The fullest caption for `event` that fits on one line.
pub fn caption<'a>(
    event: Event<'a>,
    derivation: &Derivation<'a>,
    printer: &Printer<'a>,
    measure: &Measure,
) -> Line<'a> {
    let written = |detail| {
        let line = printer.tokens().line(|out| Caption { derivation, printer, out, detail }.event(event));
        let has_own_face = printer.options.macros.rule.is_some() && printer.options.format == Format::Latex;
        if has_own_face { with_rule_names(line, derivation, printer) } else { line }
    };
    let fits = |line: &Line| measure.width_of(line) <= measure.page.width;
    [Detail::Full, Detail::Some].into_iter().map(written).find(fits).unwrap_or_else(|| {
        let mut line = written(Detail::Least);
        while !fits(&line) {
            line = &line[1..];
        }
        line
    })
}

/// `line`, with each word that names a rule set as that rule's name.
fn with_rule_names<'a>(line: Line<'a>, derivation: &Derivation<'a>, printer: &Printer<'a>) -> Line<'a> {
    let mut tokens = Vec::new();
    for &token in line {
        let Token::Text(text) = token else {
            tokens.push(token);
            continue;
        };
        let (mut start, mut at) = (0, 0);
        for word in text.split(' ') {
            let name = word.trim_end_matches([':', ',', '.']);
            if let Some(schema) =
                derivation.schemas.iter().find(|schema| !name.is_empty() && schema.rule.name == name)
            {
                tokens.extend([Token::Text(&text[start..at]), printer.arena.rule(schema.rule)]);
                start = at + name.len();
            }
            at += word.len() + 1;
        }
        tokens.push(Token::Text(&text[start..]));
    }
    printer.arena.line(tokens)
}

struct Caption<'c, 'a> {
    derivation: &'c Derivation<'a>,
    printer: &'c Printer<'a>,
    out: &'c mut Tokens<'a>,
    detail: Detail,
}

impl<'a> Caption<'_, 'a> {
    fn event(&mut self, event: Event<'a>) {
        let derivation = self.derivation;
        match event {
            Event::Open(None, id) => {
                self.say(id, derivation[id].narration.as_ref().map(|said| said.opening), "this is the goal")
            }
            Event::Open(Some(purpose), _) => self.purpose(purpose),
            Event::Close(id) => self.closing(id),
            Event::Leaf(purpose, id) if derivation[id].pointed.is_folded => {
                self.after(purpose).text("Its derivation is left out")
            }
            Event::Leaf(purpose, id) => self.after(purpose).closing(id),
            Event::Leave(purpose, piece) => self.after(purpose).text("This is worked in ").piece(piece),
            Event::Recall(purpose, piece) => {
                self.after(purpose).text("This was already derived in ").piece(piece)
            }
            Event::Return(id, piece) => self.text("Back from ").piece(piece).outputs(id),
            Event::Gather => self.text("These premises are done"),
            Event::Fail(failure, is_here) => {
                let words = if is_here && !failure.diverges { "No rule applies:" } else { "No derivation:" };
                self.out.push_all(&[Token::Alert(words), Token::gap(Gap::Word)]);
                self.printer.phrase(failure.reason, self.out);
                self
            }
        };
    }

    fn purpose(&mut self, Purpose { parent, index }: Purpose) -> &mut Self {
        let narration = self.derivation[parent].narration.as_ref();
        self.say(
            parent,
            narration.and_then(|said| said.purposes.get(index).copied()),
            "this premise is needed",
        )
    }

    fn after(&mut self, purpose: Option<Purpose>) -> &mut Self {
        match purpose.filter(|_| self.detail != Detail::Least) {
            Some(purpose) => self.purpose(purpose).text(". "),
            None => self,
        }
    }

    fn closing(&mut self, id: StepId) -> &mut Self {
        self.say(
            id,
            self.derivation[id].narration.as_ref().map(|said| said.closing),
            "the rule gives this judgment",
        )
    }

    /// `saying`, or if the step came with none, its rule's name and `otherwise`.
    fn say(&mut self, id: StepId, saying: Option<Saying<'a>>, otherwise: &'a str) -> &mut Self {
        match saying {
            Some(saying) => self.printer.phrase(saying[self.detail as usize], self.out),
            None => self.out.push_all(&[self.derivation[id].rule.name, ": ", otherwise].map(Token::Text)),
        }
        self
    }

    /// ` with` and what the step found, if it found anything.
    fn outputs(&mut self, id: Option<StepId>) -> &mut Self {
        let outputs = id.into_iter().flat_map(|id| self.derivation[id].judgment.outputs());
        let parts: Vec<_> =
            outputs.flat_map(|output| Part::COMMA.into_iter().chain([Part::sub(output)])).collect();
        match parts.get(Part::COMMA.len()..) {
            Some(parts) if self.detail == Detail::Full => self.text(" with ").printer.parts(parts, self.out),
            Some(_) => _ = self.text(" with ").text("its value"),
            None => {}
        }
        self
    }

    fn piece(&mut self, number: usize) -> &mut Self {
        self.out.push(Token::Label(Label::piece(number, &self.printer.options.given_numbers())));
        self
    }

    fn text(&mut self, words: &'a str) -> &mut Self {
        self.out.push(Token::Text(words));
        self
    }
}
