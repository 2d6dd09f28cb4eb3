//! The tokens that are still to be read, as they were typed, and the ways to take an argument from them.

use super::tokens::{Kind, Lexer, Token};

pub struct Stream<'t> {
    lexer: Lexer<'t>,
    /// What comes before the rest of the text, the next one last.
    pending: Vec<Token<'t>>,
    /// How many more tokens may be handled. When none may, the stream ends.
    pub budget: usize,
}

impl<'t> Stream<'t> {
    pub fn new(lexer: Lexer<'t>, budget: usize) -> Self {
        Self { lexer, pending: Vec::new(), budget }
    }

    pub fn spend(&mut self, tokens: usize) {
        self.budget = self.budget.saturating_sub(tokens);
    }

    pub fn next(&mut self) -> Option<Token<'t>> {
        self.budget = self.budget.checked_sub(1)?;
        self.pending.pop().or_else(|| self.lexer.next())
    }

    /// Makes `tokens` the next to be read.
    pub fn push(&mut self, tokens: &[Token<'t>]) {
        self.spend(tokens.len());
        self.pending.extend(tokens.iter().rev());
    }

    /// The same, in braces.
    pub fn push_group(&mut self, tokens: &[Token<'t>], at: usize) {
        self.push(&[Token { kind: Kind::Close, at }]);
        self.push(tokens);
        self.push(&[Token { kind: Kind::Open, at }]);
    }

    pub fn peek(&mut self) -> Option<Kind<'t>> {
        let token = self.next()?;
        self.pending.push(token);
        Some(token.kind)
    }

    /// The next token that is no space. The spaces are dropped.
    pub fn peek_past_spaces(&mut self) -> Option<Kind<'t>> {
        while self.peek()?.is_space() {
            self.next();
        }
        self.peek()
    }

    /// Takes the next token that is no space, if it is of this `kind`. Otherwise it takes nothing.
    pub fn take(&mut self, kind: Kind<'t>) -> bool {
        let space = self.peek().filter(|next| next.is_space()).and_then(|_| self.next());
        let is_next = self.peek_past_spaces() == Some(kind);
        if is_next {
            self.next();
        } else {
            self.pending.extend(space);
        }
        is_next
    }

    /// One token, or what stands in the next braces.
    pub fn argument(&mut self) -> Option<Vec<Token<'t>>> {
        match self.peek_past_spaces()? {
            Kind::Close | Kind::Paragraph => None,
            Kind::Open => {
                let open = self.next()?;
                self.until(&[Kind::Close]).or_else(|| {
                    self.pending.push(open);
                    None
                })
            }
            _ => self.next().map(|token| vec![token]),
        }
    }

    /// What stands in the brackets, if brackets come next.
    pub fn option(&mut self) -> Option<Vec<Token<'t>>> {
        self.take(Kind::Sign('[')).then(|| self.until(&[Kind::Sign(']')]))?
    }

    /// What stands before the first `end` outside braces. If there is none, nothing is taken.
    pub fn until(&mut self, end: &[Kind<'t>]) -> Option<Vec<Token<'t>>> {
        let (mut taken, mut depth) = (Vec::<Token>::new(), 0_usize);
        let is_same =
            |(token, kind): (&Token, &Kind)| token.kind == *kind || token.kind.is_space() && kind.is_space();
        while let Some(token) = self.next() {
            taken.push(token);
            let start = taken.len().checked_sub(end.len()).filter(|_| depth == 0);
            if let Some(start) = start.filter(|&start| taken[start..].iter().zip(end).all(is_same)) {
                taken.truncate(start);
                return Some(taken);
            }
            match token.kind {
                Kind::Open => depth += 1,
                Kind::Close if depth == 0 => break,
                Kind::Close => depth -= 1,
                _ => {}
            }
        }
        self.push(&taken);
        None
    }

    /// Drops arguments by their `signature`: `s` for a star, `o` for an option and `m` for one that must be there.
    pub fn skip(&mut self, signature: &str) {
        for letter in signature.chars() {
            match letter {
                's' => _ = self.take(Kind::Sign('*')),
                'o' => _ = self.option(),
                _ => _ = self.argument(),
            }
        }
    }
}
