//! What a file tells its reader: how to call each routine, and what was measured of it.

/// The width of a comment's text.
const WIDTH: usize = 96;

pub(super) struct Manual {
    pub(super) about: String,
    pub(super) routines: Vec<Routine>,
    pub(super) variables: Vec<Variable>,
    /// Each one's name in C, and its value.
    pub(super) constants: Vec<(String, u8)>,
}

pub(super) struct Routine {
    pub(super) name: &'static str,
    pub(super) call: Call,
    pub(super) about: String,
    /// The bytes that the claims are about, as `padlab check --result` takes them.
    pub(super) result: &'static str,
    pub(super) claims: &'static [Claim],
}

/// What goes into a routine and comes out of it, in A.
#[derive(Clone, Copy)]
pub(super) enum Call {
    Plain,
    TakesSocket,
    ReturnsFlag,
}

/// What `padlab check` says with some options. A test holds each one to that.
pub(super) struct Claim {
    pub(super) options: &'static str,
    pub(super) verdict: Verdict,
    /// Of a call with nothing held and no sample, if all such calls take the same time.
    pub(super) cycles: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Verdict {
    Safe,
    Unsafe,
}

impl Verdict {
    pub(super) const fn with(self, options: &'static str, cycles: u32) -> Claim {
        Claim {
            options,
            verdict: self,
            cycles: Some(cycles),
        }
    }
}

pub(super) struct Variable {
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    pub(super) about: &'static str,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Byte,
    Signed,
    /// Low byte first.
    Word,
    Bytes(u8),
}

impl Kind {
    pub(super) fn named(self, name: &'static str, about: &'static str) -> Variable {
        Variable {
            name,
            kind: self,
            about,
        }
    }
}

pub(super) fn constants(named: &[(&str, u8)]) -> Vec<(String, u8)> {
    let owned = |&(name, value): &(&str, u8)| (name.to_owned(), value);
    named.iter().map(owned).collect()
}

impl Manual {
    /// The names that a game uses.
    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        let variables = self.variables.iter().map(|variable| variable.name);
        variables.chain(self.routines.iter().map(|routine| routine.name))
    }

    /// The lines of a comment.
    pub(super) fn for_assembly(&self) -> Vec<String> {
        let mut lines = vec![String::new()];
        lines.extend(wrap("", &self.about));
        for routine in &self.routines {
            let argument = match routine.call {
                Call::TakesSocket => {
                    ", with A = 0 for port 1, 1 for port 2 or 2 for the expansion port"
                }
                Call::Plain | Call::ReturnsFlag => "",
            };
            lines.extend([String::new(), format!("`{}`{argument}", routine.name)]);
            lines.extend(routine.lines("    "));
        }
        lines.push(String::new());
        for Variable { name, kind, about } in &self.variables {
            let size = match kind {
                Kind::Byte => String::new(),
                Kind::Signed => ", signed".to_owned(),
                Kind::Word => ", a word".to_owned(),
                Kind::Bytes(count) => format!(", {count} bytes"),
            };
            lines.push(format!("`{name}`{size}"));
            lines.extend(wrap("    ", about));
        }
        lines
    }
}

impl Routine {
    /// What it does, and the claims.
    pub(super) fn lines(&self, indent: &str) -> Vec<String> {
        let mut lines = wrap(indent, &self.about);
        if !self.claims.is_empty() {
            let names: Vec<_> = self.result.split(',').map(quote_name).collect();
            lines.push(format!("{indent}result {}", names.join(", ")));
        }
        for claim in self.claims {
            let verdict = match claim.verdict {
                Verdict::Safe => "safe",
                Verdict::Unsafe => "UNSAFE",
            };
            let cost = (claim.cycles).map_or(String::new(), |cycles| format!(", {cycles} cycles"));
            lines.push(format!("{indent}check {}: {verdict}{cost}", claim.options));
        }
        lines
    }
}

/// Backquotes mark the words of a comment that a new name replaces.
fn quote_name(place: &str) -> String {
    match place.split_once(':') {
        Some((name, size)) => format!("`{name}`:{size}"),
        None => format!("`{place}`"),
    }
}

/// Breaks each line of `text` between words.
pub(super) fn wrap(indent: &str, text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = indent.to_owned();
        for word in paragraph.split(' ') {
            if line.len() + word.len() > WIDTH {
                lines.push(std::mem::replace(&mut line, indent.to_owned()));
            }
            line += word;
            line.push(' ');
        }
        lines.push(line);
    }
    lines
        .iter()
        .map(|line| line.trim_end().to_owned())
        .collect()
}
