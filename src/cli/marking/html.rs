//! An answer that was typed into a platform's text box, as the student saw it there.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

/// An editor indents a paragraph by about so many pixels at each press of its button.
const PIXELS_PER_SPACE: usize = 10;
const DEEPEST_INDENT: usize = 400;

#[derive(Default)]
struct Page {
    text: String,
    /// The blocks that are open, each with the indentation inside it.
    blocks: Vec<(String, usize)>,
    /// The element whose text is not shown, while that is open.
    hidden: Option<String>,
    title: String,
    follows_break: bool,
}

pub fn text(html: &str) -> String {
    let (mut page, mut emitter) = (Page::default(), DefaultEmitter::default());
    emitter.naively_switch_states(true);
    let string = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        match token {
            Token::StartTag(tag) => page.open(string(&tag.name), &tag),
            Token::EndTag(tag) => page.close(&string(&tag.name)),
            Token::String(words) => page.write(&string(&words)),
            _ => {}
        }
    }
    page.text.replace('\u{A0}', " ")
}

impl Page {
    fn open(&mut self, name: String, tag: &StartTag<()>) {
        let attribute =
            |key: &str| tag.attributes.get(key.as_bytes()).map(|value| String::from_utf8_lossy(value));
        match name.as_str() {
            "title" | "style" | "script" => self.hidden = Some(name),
            "br" => {
                self.text.push('\n');
                self.follows_break = true;
            }
            "td" | "th" => self.write("\t"),
            // Canvas shows a formula as a picture.
            "img" if let Some(latex) = attribute("data-equation-content") => {
                self.write(&format!("${latex}$"))
            }
            "p" | "div" | "pre" | "li" | "tr" | "ul" | "ol" | "blockquote" | "h1" | "h2" | "h3" | "h4"
            | "h5" => {
                self.end_line();
                let style = attribute("style").unwrap_or_default();
                let left = style
                    .split_once("-left:")
                    .filter(|(side, _)| side.ends_with("padding") || side.ends_with("margin"));
                let pixels =
                    left.and_then(|(_, rest)| rest.trim().split(['p', '.']).next()?.parse::<u16>().ok());
                let nested = if matches!(&*name, "ul" | "ol" | "blockquote") { 4 } else { 0 };
                let indent = self.indent() + nested + pixels.map_or(0, usize::from) / PIXELS_PER_SPACE;
                self.blocks.push((name, indent.min(DEEPEST_INDENT)));
            }
            _ => {}
        }
    }

    fn close(&mut self, name: &str) {
        self.hidden.take_if(|hidden| hidden == name);
        if let Some(place) = self.blocks.iter().rev().take(DEEPEST_INDENT).position(|(open, _)| open == name)
        {
            self.blocks.truncate(self.blocks.len() - 1 - place);
            self.end_line();
        }
    }

    fn indent(&self) -> usize {
        self.blocks.last().map_or(0, |(_, indent)| *indent)
    }

    fn is_at_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    fn end_line(&mut self) {
        self.text.extend((!self.is_at_start()).then_some('\n'));
        self.follows_break = false;
    }

    /// The spaces of the HTML's own lines are not the student's. Those after a `<br>` are.
    fn write(&mut self, words: &str) {
        let is_in = |name: &str| self.blocks.last().is_some_and(|(open, _)| open == name);
        // Canvas heads the page with its title.
        if self.hidden.is_some() || (is_in("h1") && words == self.title) {
            self.title.extend(self.hidden.as_ref().filter(|hidden| *hidden == "title").map(|_| words));
            return;
        }
        let (is_verbatim, follows_break) = (
            is_in("pre") || self.blocks.is_empty() && !self.follows_break && !words.trim().is_empty(),
            std::mem::take(&mut self.follows_break),
        );
        for (nth, line) in words.split('\n').enumerate() {
            let line = match nth {
                0 => line,
                _ if is_verbatim => {
                    self.text.push('\n');
                    line
                }
                1 if follows_break && self.is_at_start() => line,
                _ => {
                    self.text.extend((!self.is_at_start()).then_some(' '));
                    line.trim_ascii_start()
                }
            };
            if self.is_at_start() && !line.is_empty() {
                self.text.push_str(&" ".repeat(self.indent()));
            }
            self.text.push_str(line);
        }
    }
}
