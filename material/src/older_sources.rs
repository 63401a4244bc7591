//! Keeps sources compiling that were written when `Surface` had fewer members.

use chiaro_core::shader::{Source, Token, tokens};

/// How many members `Surface` had in the first release.
const FIRST_MEMBER_COUNT: usize = 27;
/// The values of those that came later, with which they change nothing.
const LATER_MEMBERS: &str = ", 0.0, 0.0, vec3f(1.0)";

/// Completes each `Surface(…)` that lists only the first members. No line moves.
pub(crate) fn with_whole_surfaces(source: &Source) -> Source {
    let all: Vec<_> = tokens(source.text()).collect();
    let calls = (1..all.len()).filter(|&index| all[index - 1].text == "Surface" && all[index].text == "(");
    let mut ends: Vec<_> = calls.filter_map(|bracket| end_of_short_list(&all[bracket..])).collect();
    ends.sort_unstable();
    let mut text = source.text().to_owned();
    for &end in ends.iter().rev() {
        text.insert_str(end, LATER_MEMBERS);
    }
    source.rewritten(&text)
}

/// The byte after the last argument in a pair of brackets, if there are as many as the first members.
fn end_of_short_list(list: &[Token<'_>]) -> Option<usize> {
    let mut depth = 0;
    let mut commas = 0;
    for (index, token) in list.iter().enumerate() {
        match token.text {
            "(" => depth += 1,
            "," if depth == 1 => commas += 1,
            ")" if depth == 1 => {
                let trailing = usize::from(list[index - 1].text == ",");
                return (commas - trailing + 1 == FIRST_MEMBER_COUNT).then(|| list[index - 1 - trailing].end());
            }
            ")" => depth -= 1,
            _ => {}
        }
    }
    None
}
