//! Calls the library, and reads a derivation back from its JSON.

use bigstep::{Format, Options, Semantics};
use serde_json::Value;

pub fn options(format: Format, semantics: Semantics) -> Options {
    let mut options = Options::default();
    (options.format, options.semantics) = (format, semantics);
    options
}

pub fn text(program: &str, options: &Options) -> String {
    bigstep::derive(program, options).unwrap_or_else(|error| panic!("{error}")).text().unwrap().to_owned()
}

pub fn json(program: &str, semantics: Semantics) -> Value {
    serde_json::from_str(&text(program, &options(Format::Json, semantics))).unwrap()
}

pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or("?")
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// A judgment and what derives it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tree {
    pub judgment: String,
    pub rule: String,
    pub conditions: Vec<String>,
    pub premises: Vec<Tree>,
}

impl Tree {
    pub fn of(json: &Value) -> Self {
        Self::of_node(json, &json["root"])
    }

    fn of_node(json: &Value, id: &Value) -> Self {
        let node = &json["nodes"][id.as_u64().unwrap() as usize];
        let env = node["env"].as_str().map(|env| format!("{env} ⊢ ")).unwrap_or_default();
        Self {
            judgment: format!("{env}{} ⇒ {}", string(&node["expr"]), string(&node["value"])),
            rule: string(&node["rule"]).to_owned(),
            conditions: list(&node["conditions"]).iter().map(|text| string(text).to_owned()).collect(),
            premises: list(&node["premises"]).iter().map(|id| Self::of_node(json, id)).collect(),
        }
    }

    /// As in `Add(Num, Num)`.
    pub fn rules(&self) -> String {
        let premises: Vec<_> = self.premises.iter().map(Self::rules).collect();
        if premises.is_empty() {
            self.rule.clone()
        } else {
            format!("{}({})", self.rule, premises.join(", "))
        }
    }
}
