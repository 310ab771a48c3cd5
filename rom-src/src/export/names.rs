//! Gives a game's own names to what a file exports.

use std::collections::{BTreeMap, BTreeSet};

/// Registers, asm6's directives, NESASM's functions, and the keywords of cc65's C.
const RESERVED: &str = "a x y z f s sp \
    align base bin byte db dcb dcw dh dl dsb dsw dw elseif ende endif endm endr equ error \
    fillvalue hex ifdef ifndef incbin include incsrc macro org pad rept word \
    bank defined high low page \
    asm auto break case cdecl char const continue default do double else enum extern far fastcall \
    float for goto if inline int long near register restrict return short signed sizeof static \
    struct switch typedef union unsigned void volatile while";

/// Why `name` cannot name a routine or a variable, if it cannot.
pub(super) fn objection(name: &str) -> Option<&'static str> {
    let lower = name.to_ascii_lowercase();
    let is_mnemonic = |opcode| {
        let (text, _) = nes_asm::disassemble(0, [opcode, 0, 0], |_| None);
        text.split(' ').next() == Some(&lower)
    };
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.chars().all(is_in_word) {
        Some("a name is a letter, and then letters, digits and underscores")
    } else if (0..=255).any(is_mnemonic) || RESERVED.split(' ').any(|word| word == lower) {
        Some("an assembler or C reserves it")
    } else {
        None
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// A run of text that is all one word, or holds none.
struct Piece<'a> {
    text: &'a str,
    in_comment: bool,
    /// Whether it could be a name. Prose, numbers, directives and strings could not.
    is_name: bool,
}

/// Splits assembly or C.
fn pieces(text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let (mut rest, mut before) = (text, '\n');
    // What ends the comment that is open. C's semicolons end their line, so they do no harm.
    let mut comment_end = None;
    while let Some(first) = rest.chars().next() {
        let length = match is_in_word(first) {
            true => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
            false => first.len_utf8(),
        };
        comment_end = match comment_end {
            Some(end) if !rest.starts_with(end) => Some(end),
            None if rest.starts_with(';') => Some("\n"),
            None if rest.starts_with("/*") => Some("*/"),
            _ => None,
        };
        let (text, after) = rest.split_at(length);
        let in_comment = comment_end.is_some();
        let is_name = is_in_word(first)
            && match in_comment {
                true => before == '`' || text.contains('_'),
                false => !"$.\"#".contains(before) || text.contains('_'),
            };
        pieces.push(Piece {
            text,
            in_comment,
            is_name,
        });
        (rest, before) = (after, first);
    }
    pieces
}

/// Every name in the code.
pub(super) fn used(text: &str) -> BTreeSet<&str> {
    let pieces = pieces(text).into_iter();
    let names = pieces.filter(|piece| piece.is_name && !piece.in_comment);
    names.map(|piece| piece.text).collect()
}

/// Replaces names. Outside comments, each new one comes after `mark`.
pub(super) fn replace(text: &str, names: &BTreeMap<&str, String>, mark: &str) -> String {
    let mut replaced = String::with_capacity(text.len());
    for piece in pieces(text) {
        match names.get(piece.text).filter(|_| piece.is_name) {
            Some(name) if piece.in_comment => replaced += name,
            Some(name) => replaced.extend([mark, name]),
            None => replaced += piece.text,
        }
    }
    replaced
}
