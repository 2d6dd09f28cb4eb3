//! `derive test`: looks for a counterexample to each claim, and reports what it found.

use std::collections::BTreeMap;

use serde::Serialize;

use super::counterexample;
use super::generation::{for_one_case, spelled};
use super::run::Arenas;
use crate::derivation::Part;
use crate::document;
use crate::error::{Error, ErrorKind};
use crate::limits::count;
use crate::notation::Printer;
use crate::options::{Format, Options, System};
use crate::output::Output;
use crate::render::json;
use crate::system::Loaded;
use crate::system::invention::{Inventor, Purpose, Tally};
use crate::system::term::Term;

/// After so many attempts the terms that were made are dropped, and the rules are read again.
const ROUND: usize = 500;

const UNDECIDED: &str =
    "a metavariable that only `then` has means some term; to mean all, add `x = x` to the `if`";

pub struct Trial {
    /// With none, all claims are tested.
    pub claims: Vec<String>,
    pub cases: usize,
    pub seed: u64,
}

#[derive(Serialize)]
struct Finding {
    name: String,
    tried: usize,
    undecided: usize,
    unused: Vec<String>,
    counterexample: Option<BTreeMap<String, String>>,
}

impl Trial {
    pub const CASES: usize = 10_000;
}

pub fn test(trial: &Trial, options: &Options) -> Result<Output, Error> {
    let system = options.system.as_ref().ok_or_else(|| {
        Error::usage("the built-in language states no claims").help("name a rule file with `--system`")
    })?;
    options.refuse_built_in_flags()?;
    // Each tree would have names of its own, and a counterexample is short.
    let options = &Options { names: false, ..options.clone() };
    let (limited, arenas) = (&for_one_case(options, 2000), Arenas::default());
    let loaded = &*arenas.loaded.alloc(Loaded::read(&arenas.system, system, limited)?);
    let printer = &Printer::new(&arenas.quotes.tokens, options);
    let (mut findings, mut sections, mut failure) = (Vec::new(), Vec::new(), None::<Error>);
    for place in chosen(loaded, &trial.claims)? {
        let (claim, mut tally) = (&loaded.claims[place], Tally::default());
        let case = search(system, limited, place, trial, &mut tally, loaded)?;
        let names = claim.metavariables().iter().filter_map(|it| it.metavariable()).map(|it| it.to_string());
        let terms = case.iter().flatten().map(|term| spelled(term, loaded, &arenas, options));
        let terms = Vec::from_iter(names.zip(terms.collect::<Result<Vec<_>, _>>()?));
        let finding = Finding {
            name: claim.name.text.to_owned(),
            tried: tally.tried,
            undecided: tally.undecided,
            unused: tally
                .unused(claim, loaded)
                .into_iter()
                .filter(|_| case.is_none())
                .map(str::to_owned)
                .collect(),
            counterexample: case.as_ref().map(|_| terms.iter().cloned().collect()),
        };
        let line = |words: String| (vec![Part::text(printer.arena.keep(&words))], None);
        sections.extend(finding.summary().into_iter().map(line));
        let failed = |failure: Option<Error>, verdict: &str, why: &str| {
            let title = format!("the claim {} {verdict}", finding.name);
            let error = failure.unwrap_or_else(|| Error::new(ErrorKind::NoDerivation, title));
            error.at(claim.name.span(), why).locate(&loaded.sources)
        };
        if let Some(case) = case {
            let (shown, reasons) = counterexample::shown(claim, &case, loaded, &arenas, options);
            let equations = Vec::from_iter(terms.iter().map(|(name, term)| format!("{name} = {term}")));
            let error = failed(failure, "fails", &format!("it is false for {}", equations.join("   ")));
            failure = Some(reasons.into_iter().fold(error, Error::because));
            sections.extend(shown);
        } else if finding.tried == 0 {
            let why = "no case was found that meets its `if` and can be decided";
            let help = (finding.undecided > 0).then_some(UNDECIDED);
            failure = Some(help.into_iter().fold(failed(failure, "could not be tested", why), Error::help));
        }
        findings.push(finding);
    }
    #[derive(Serialize)]
    struct Report {
        version: u32,
        claims: Vec<Finding>,
    }
    let output = match options.format {
        Format::Json => {
            Output::new(json::written(&Report { version: json::VERSION, claims: findings }, options.limits)?)
        }
        _ => {
            let sections =
                sections.iter().map(|(heading, derivation)| (heading.clone(), derivation.as_ref()));
            document::sections(sections, "Claims", printer)?
        }
    };
    let output = Output { description: "What the test of the claims found".to_owned(), ..output };
    Ok(output.concluded(failure, loaded.warnings.clone()))
}

/// The places of the claims that are `named`, or of all.
fn chosen(loaded: &Loaded, named: &[String]) -> Result<Vec<usize>, Error> {
    let names = || loaded.claims.iter().map(|claim| claim.name.text);
    let place = |name: &String| {
        names().position(|known| known == name).ok_or_else(|| {
            let error = Error::usage(format!("no claim is called {name}")).suggest(name, names());
            error.note(format!("the claims are {}", Vec::from_iter(names()).join(", ")))
        })
    };
    match named {
        _ if loaded.claims.is_empty() => Err(Error::usage("the system states no claims").help(
            "write `claim` and a name, and under that a line that starts with `if` and one with `then`",
        )),
        [] => Ok((0..loaded.claims.len()).collect()),
        _ => named.iter().map(place).collect(),
    }
}

/// A counterexample to the claim at `place`, in the terms of `kept`.
fn search<'a>(
    system: &System,
    options: &Options,
    place: usize,
    trial: &Trial,
    tally: &mut Tally,
    kept: &Loaded<'a>,
) -> Result<Option<Vec<&'a Term<'a>>>, Error> {
    for round in 0.. {
        if tally.is_done(trial.cases) {
            break;
        }
        let arenas = Arenas::default();
        let loaded = &*arenas.loaded.alloc(Loaded::read(&arenas.system, system, options)?);
        let mut inventor = Inventor::new(Purpose::Claim, loaded, trial.seed, round);
        if let Some(case) = inventor.counterexample(&loaded.claims[place], tally, [ROUND, trial.cases]) {
            let mut copies = Default::default();
            return Ok(Some(case.iter().map(|term| kept.terms.copied(term, &mut copies)).collect()));
        }
    }
    Ok(None)
}

impl Finding {
    fn summary(&self) -> Vec<String> {
        let Self { name, tried, undecided, .. } = self;
        let cases = |number: usize| format!("{} case{}", count(number), if number == 1 { "" } else { "s" });
        let first = match self.counterexample {
            Some(_) => format!("{name} is false, as found after {}.", cases(*tried)),
            None => format!("{name}: no counterexample in {}.", cases(*tried)),
        };
        let limited = (*undecided > 0)
            .then(|| format!("Not counted: {} that reached a limit or left a term open.", cases(*undecided)));
        let unused = self.unused.chunks(5).map(|rules| format!("No case used {}.", rules.join(", ")));
        [first].into_iter().chain(limited).chain(unused).collect()
    }
}
