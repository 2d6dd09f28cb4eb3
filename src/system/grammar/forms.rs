//! Reads the first line of each `judgment` and `function`.

use super::builder::Draft;
use super::metavariable::Metavariable;
use super::misreadings::doubtful_keywords;
use super::model::{Form, Grammar, Meaning, Operation, Role};
use super::sets::{FormId, Id, SortId};
use super::word::{Kind, Word, the_one};
use super::words;
use crate::derivation::SlotKind;
use crate::error::Error;
use crate::source::Span;
use crate::system::file::{Doubt, Sections, Text};

/// As a premise, `f(x) = y` is an equation like any other. It is a judgment only where nothing else can stand.
const AS_JUDGMENT: u32 = 500;

impl<'a> Grammar<'a> {
    /// `Γ ⊢ e : τ   gives τ`. A form that is declared again is changed.
    pub(super) fn read_form(
        &mut self,
        line: Text<'a>,
        file: &Sections,
        doubts: &mut Vec<Doubt>,
    ) -> Result<(), Error> {
        let mut words = words::read(line, self)?;
        let role = split_role(&mut words);
        let outputs = split_outputs(&mut words)?;
        let mut role = split_role(&mut words).or(role).unwrap_or(Role::Shown);
        if words.len() > 1 && words[0].is("quiet") {
            (role, words) = (Role::Quiet, words.split_off(1));
        }
        if let Some(dots) = words.iter().find(|word| word.kind == Kind::Dots) {
            let error = Error::syntax("a judgment form cannot hold a sequence").at(dots.span, "");
            return Err(error.help("give the sequence a sort of its own under `syntax`"));
        }
        if words.iter().all(|word| word.metavariable().is_some()) {
            return Err(Error::syntax("a judgment form needs a sign or a keyword").at(line.span(), ""));
        }
        doubts.extend(doubtful_keywords(&words)?);
        let turnstile = words.iter().position(|word| word.is("⊢") || word.is("|-")).unwrap_or(0);
        let slots = words.iter().enumerate().filter_map(|(nth, word)| {
            let slot = word.metavariable()?;
            Some(match () {
                () if outputs.contains(&slot) => (slot, SlotKind::Output),
                () if nth < turnstile
                    || self.map_of(slot.sort).is_some_and(|map| !self[map].is_collection) =>
                {
                    (slot, SlotKind::Context)
                }
                () => (slot, SlotKind::Subject),
            })
        });
        let (slots, draft): (Vec<_>, _) = (slots.collect(), self.draft(&words)?);
        let id = FormId::at(
            self.forms.iter().position(|form| self.is_form(form, &draft)).unwrap_or(self.forms.len()),
        );
        if id.index() < self.forms.len() {
            let is_of_this_file = file.judgments.iter().any(|earlier| earlier.span() == self[id].span);
            if is_of_this_file && self[id].has_outputs() && outputs.is_empty() {
                let doubt = "this declares a judgment form again, so the earlier line and its `gives` no longer count";
                doubts.push((line.span(), doubt.to_owned()));
            }
            self[id] = Form { slots, role, span: line.span(), ..self[id] };
            return Ok(());
        }
        let production = self.alternative(SortId::JUDGMENT, draft, Meaning::Form(id), 0)?;
        self.forms.push(Form { constructor: self[production].constructor, slots, role, span: line.span() });
        Ok(())
    }

    /// `𝒜⟦a⟧s = n`. It has two forms: that of this line, and that of a call, which its clauses conclude.
    pub(super) fn read_function(&mut self, line: Text<'a>) -> Result<(), Error> {
        let words = words::read(line, self)?;
        let malformed = |why| {
            Error::syntax(why)
                .at(line.span(), "")
                .help("write it as in `function size(e) = n`, with its clauses under it")
        };
        let [call @ .., equals, last] = &words[..] else {
            return Err(malformed("this function has no result"));
        };
        let result = last.metavariable().filter(|_| equals.is("="));
        let result = result
            .ok_or_else(|| malformed("a function's first line ends in `=` and the sort of its result"))?;
        if call.iter().all(|word| word.metavariable().is_some()) {
            return Err(malformed("a function's notation needs a sign or a keyword"));
        }
        let (call, span) = (self.draft(call)?, line.span());
        if self.function_like(&call).is_some() {
            return Ok(());
        }
        let slot = |&sort: &SortId| (self.metavariable_of(sort), SlotKind::Subject);
        let (slots, id) = (Vec::from_iter(call.operands.iter().map(slot)), FormId::at(self.forms.len()));
        let (mut equation, operands) = (self.draft(&words[words.len() - 2..])?, call.operands.clone());
        equation.items[0].is_spaced = true;
        equation.items.splice(..0, call.items.clone());
        equation.operands.splice(..0, operands);
        let call = self.alternative(result.sort, call, Meaning::Operation(Operation::Call(id)), 0)?;
        self.forms.push(Form {
            constructor: self[call].constructor,
            slots: slots.clone(),
            role: Role::Call,
            span,
        });
        let meaning = Meaning::Form(FormId::at(self.forms.len()));
        let equation = self.alternative(SortId::JUDGMENT, equation, meaning, AS_JUDGMENT)?;
        let slots = [slots, vec![(result, SlotKind::Output)]].concat();
        self.forms.push(Form {
            constructor: self[equation].constructor,
            slots,
            role: Role::Equation(id),
            span,
        });
        Ok(())
    }

    pub(super) fn add_form_of_claims(&mut self, span: Span) -> Result<(), Error> {
        let constructor = self.new_constructor(Vec::new(), Meaning::Form(FormId::at(self.forms.len())))?;
        self.forms.push(Form { constructor, slots: Vec::new(), role: Role::Claim, span });
        Ok(())
    }

    fn function_like(&self, call: &Draft) -> Option<&Form<'a>> {
        self.forms.iter().find(|form| form.role == Role::Call && self.is_form(form, call))
    }

    fn is_form(&self, form: &Form, draft: &Draft) -> bool {
        self[form.constructor].shape().eq(draft.items.iter().map(|item| item.terminal))
            && form.slots.iter().map(|(slot, _)| slot.sort).eq(draft.operands.iter().copied())
    }
}

/// Takes `quiet` or `assumed` off the end of a form. In `A assumed`, the word is the form's own keyword.
fn split_role(words: &mut Vec<Word>) -> Option<Role> {
    let is_form = words.iter().rev().skip(1).any(|word| word.metavariable().is_none());
    let last = words.pop_if(|last| last.is("quiet") || (is_form && last.is("assumed")))?;
    Some(if last.is("quiet") { Role::Quiet } else { Role::Assumed })
}

/// Takes `gives τ` off the end of a form. A `gives` that names nothing before it is the form's own keyword.
fn split_outputs<'a>(words: &mut Vec<Word<'a>>) -> Result<Vec<Metavariable<'a>>, Error> {
    let Some(gives) = words.iter().rposition(|word| word.is("gives")) else { return Ok(Vec::new()) };
    let (form, named) = (&words[..gives], &words[gives + 1..]);
    if form.iter().all(|word| word.metavariable().is_some()) {
        return Ok(Vec::new());
    }
    if named.is_empty() {
        let error = Error::syntax("`gives` needs the outputs after it").at(words[gives].span, "");
        return Err(error.help("name them as in `e ⇒ v   gives v`, or write \"gives\" for a keyword"));
    }
    let slots: Vec<_> = form.iter().filter_map(Word::metavariable).collect();
    let output = |word: &Word<'a>| {
        the_one(&slots, |slot| Some(*slot) == word.metavariable(), word.span).map(|nth| slots[nth])
    };
    let outputs = named.iter().filter(|word| !word.is(",") && !word.is("and")).map(output).collect();
    words.truncate(gives);
    outputs
}
