//! The names that WGSL declares at module level.

use std::collections::HashSet;

use super::{Token, tokens};

/// The name of each variable, constant, function, struct and alias that is declared outside any function.
pub fn module_names(source: &str) -> Vec<Token<'_>> {
    let (all, mut depth) = (tokens(source).collect::<Vec<_>>(), 0);
    let name_after = |(index, token): (usize, &Token<'_>)| {
        depth += i32::from(matches!(token.text, "{" | "(")) - i32::from(matches!(token.text, "}" | ")"));
        match (token.text, all.get(index + 1).map(|next| next.text)) {
            _ if depth != 0 => None,
            ("var", Some("<")) => all.get(index + 4).copied(),
            ("var" | "const" | "fn" | "struct" | "alias", _) => all.get(index + 1).copied(),
            _ => None,
        }
    };
    all.iter().enumerate().filter_map(name_after).collect()
}

/// The source with `prefix` before each of its [own names](module_names), so that it can share a module with others.
pub fn with_prefix(source: &str, prefix: &str) -> String {
    let names: HashSet<&str> = module_names(source).iter().map(|name| name.text).collect();
    let all: Vec<_> = tokens(source).collect();
    let (mut text, mut copied, mut in_struct) = (String::new(), 0, false);
    for (index, token) in all.iter().enumerate() {
        in_struct = token.text == "struct" || in_struct && token.text != "}";
        let is_member = index > 0 && matches!(all[index - 1].text, "." | "@")
            || in_struct && all.get(index + 1).is_some_and(|next| next.text == ":");
        if !is_member && names.contains(token.text) {
            text.extend([&source[copied..token.start], prefix]);
            copied = token.start;
        }
    }
    text + &source[copied..]
}
