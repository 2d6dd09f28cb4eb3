//! What holds for every program.

use bigstep::Semantics::{Env, Subst};
use bigstep::{Format, Options};
use proptest::prelude::*;

use crate::generate::{any_term, program, seeded};
use crate::oracle::Stop;
use crate::reading::{json, options, string, text};

proptest! {
    #![proptest_config(seeded(400))]

    /// An outline passes `check --against` only if its conclusion is the very term that was set.
    #[test]
    fn what_prints_reads_back_as_the_same_term(term in any_term(), ascii: bool) {
        let program = format!("\\z. {}", term.math());
        let mut options = options(Format::Json, Env);
        options.ascii = ascii;
        let first: serde_json::Value = serde_json::from_str(&text(&program, &options)).unwrap();
        let printed = string(&first["nodes"][0]["expr"]);
        prop_assert_eq!(text(printed, &options), text(&program, &options));
        let marks = bigstep::check(&format!("{printed} => {printed}"), Some(&program), &options).unwrap();
        prop_assert!(marks.is_correct(), "{printed}: {:?}", marks.findings());
    }

    #[test]
    fn a_term_is_stuck_just_where_the_plain_interpreter_is(term in any_term()) {
        let expected = term.integer();
        prop_assume!(expected != Err(Stop::GaveUp));
        let derivation = json(&term.math(), Env);
        prop_assert_eq!(&derivation["status"], if expected.is_ok() { "derived" } else { "stuck" });
        prop_assert_eq!(string(&derivation["value"]).parse().ok(), expected.unwrap_or(None));
    }

    #[test]
    fn every_way_of_evaluating_agrees_with_the_plain_interpreter((term, value) in program()) {
        for (semantics, encode_rec) in [(Env, false), (Env, true), (Subst, false), (Subst, true)] {
            let mut options = options(Format::Json, semantics);
            options.encode_rec = encode_rec;
            let expected = format!(r#""status": "derived", "value": "{value}","#);
            prop_assert!(text(&term.math(), &options).contains(&expected), "{semantics:?} {encode_rec}");
            let reduction = bigstep::reduce(&term.math(), &options).unwrap();
            prop_assert!(reduction.text().unwrap().contains(&expected), "reduce {encode_rec}");
        }
    }

    #[test]
    fn any_text_gives_an_answer_or_an_error_with_a_place(text in r#"([-λμ\\.(){}⟨⟩,"@$%xf01 +=;*_]|if0?|val|let|in|end|else|App|fu?n|=>){0,14}"#) {
        if let Err(error) = bigstep::derive(&text, &Options::default()) {
            prop_assert!(error.to_string().contains("program:1:"), "{error}");
        }
    }
}
