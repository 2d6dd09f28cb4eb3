//! The sheet of rules against the evaluator: each step of a derivation is an instance of the rule it names.

use std::collections::{BTreeMap, BTreeSet};

use bigstep::Semantics::{Env, Subst};
use serde_json::Value;

use crate::reading::{json, list, string};
use crate::support::derive;
use crate::support::programs::{EVERY_CONSTRUCT, SEMANTICS};

/// What each of a rule's variables stands for.
type Instance = BTreeMap<String, String>;

/// `text` without the marks that only group.
fn bare(text: &str) -> String {
    text.replace(['(', ')', ' '], "")
}

/// The signs and variables of a rule's line. A variable is one letter, with its subscript or prime.
fn words(line: &str) -> Vec<(bool, String)> {
    let (mut found, mut rest) = (Vec::new(), line);
    while let Some(first) = rest.chars().next() {
        let is_letter = |c: char| c.is_ascii_lowercase() || c == 'σ';
        let letters = rest.chars().take_while(|&c| is_letter(c)).count();
        let length = rest.find(|c| !is_letter(c) && !"₀₁₂₃′".contains(c)).unwrap_or(rest.len());
        let (word, after) = rest.split_at(length.max(first.len_utf8()));
        found.push((letters == 1, bare(word)));
        rest = after;
    }
    found
}

/// Whether `words` can spell `text`, with each variable standing for one thing throughout.
fn spells(words: &[(bool, String)], text: &str, instance: &Instance) -> bool {
    let Some(((is_variable, word), rest)) = words.split_first() else { return text.is_empty() };
    if let Some(known) = if *is_variable { instance.get(word) } else { Some(word) } {
        return text.strip_prefix(known).is_some_and(|text| spells(rest, text, instance));
    }
    let ends = text.char_indices().map(|(at, c)| at + c.len_utf8());
    ends.take_while(|&end| !text[..end].contains(['⊢', '⇒', '\n'])).any(|end| {
        let fits = match word.chars().next().unwrap() {
            'n' | 'k' => text[..end].parse::<i64>().is_ok(),
            'b' => ["true", "false"].contains(&&text[..end]),
            'x' | 'f' | 'w' => text[..end].chars().all(char::is_alphabetic),
            _ => true,
        };
        let mut instance = instance.clone();
        instance.insert(word.clone(), text[..end].to_owned());
        fits && spells(rest, &text[end..], &instance)
    })
}

/// `line` with a new variable for each slot that the rule computes, such as `n₁ + n₂` or `σ[x ↦ v]`.
fn without_computation(line: &str, nth: usize) -> String {
    let (goal, value) = line.split_once(" ⇒ ").unwrap();
    let (env, term) = goal.rsplit_once(" ⊢ ").map_or((None, goal), |(env, term)| (Some(env), term));
    let slot = |text: &str, letter, is_computed| match is_computed || text.contains(['[', '…', 'ₖ']) {
        true => format!("{letter}{}", "′".repeat(nth)),
        false => text.to_owned(),
    };
    let is_arithmetic = nth == 0 && (value.contains("n₁") || ["-n", "!b", "σ(x)"].contains(&value));
    let env = env.map_or(String::new(), |env| slot(env, 'p', false) + " ⊢ ");
    format!("{env}{} ⇒ {}", slot(term, 'q', false), slot(value, 'r', is_arithmetic))
}

fn is_instance(rule: &Value, node: &Value, nodes: &[Value]) -> bool {
    let above: Vec<_> = list(&rule["above"]).iter().map(string).collect();
    let (premises, conditions): (Vec<_>, Vec<_>) =
        above.iter().partition::<Vec<&str>, _>(|line| line.contains(" ⇒ "));
    let mut stated = vec![string(&rule["conclusion"])];
    let mut derived = vec![bare(string(&node["judgment"]))];
    let has_any_number = conditions.contains(&"…");
    if !has_any_number {
        stated.extend(premises);
        let premises = list(&node["premises"]).iter().map(|id| &nodes[id.as_u64().unwrap() as usize]);
        derived.extend(premises.map(|premise| bare(string(&premise["judgment"]))));
    }
    let stated: Vec<_> =
        stated.iter().enumerate().map(|(nth, line)| without_computation(line, nth)).collect();
    (has_any_number || conditions.len() == list(&node["conditions"]).len())
        && spells(&words(&stated.join("\n")), &derived.join("\n"), &Instance::new())
}

#[test]
fn each_step_is_an_instance_of_its_rule_and_each_rule_is_used() {
    for (semantics, word) in [Env, Subst].into_iter().zip(SEMANTICS) {
        let sheet = derive(&["rules", "--format", "json", "--semantics", word]).ok();
        let (sheet, derivation): (Value, _) =
            (serde_json::from_str(&sheet).unwrap(), json(EVERY_CONSTRUCT, semantics));
        let (rules, nodes) = (list(&sheet["rules"]), list(&derivation["nodes"]));
        let names =
            |all: &[Value]| -> BTreeSet<_> { all.iter().map(|one| one["rule"].to_string()).collect() };
        assert_eq!(names(nodes), names(rules));
        for node in nodes {
            let rule = rules.iter().find(|rule| rule["rule"] == node["rule"]).unwrap();
            assert!(is_instance(rule, node, nodes), "{node}\nis no instance of\n{rule}");
        }
    }
}

#[test]
fn a_misstated_rule_has_no_instance() {
    let derivation = json("if0 1 2 3", Env);
    let nodes = list(&derivation["nodes"]);
    let holds = |above: &[&str]| {
        let rule = serde_json::json!({"above": above, "conclusion": "σ ⊢ if0 e₁ e₂ e₃ ⇒ v"});
        is_instance(&rule, &nodes[0], nodes)
    };
    assert!(holds(&["σ ⊢ e₁ ⇒ v′", "v′ ≠ 0", "σ ⊢ e₃ ⇒ v"]));
    assert!(!holds(&["σ ⊢ e₁ ⇒ v′", "v′ ≠ 0", "σ ⊢ e₂ ⇒ v"]));
    assert!(!holds(&["σ ⊢ e₁ ⇒ v", "v ≠ 0", "σ ⊢ e₃ ⇒ v"]));
    assert!(!holds(&["σ ⊢ e₁ ⇒ v′", "σ ⊢ e₃ ⇒ v"]));
    assert!(!holds(&["v′ ≠ 0", "σ ⊢ e₃ ⇒ v"]));
}
