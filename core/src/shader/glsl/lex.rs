use pp_rs::pp::Preprocessor;
use pp_rs::token::{PreprocessorError, Punct, TokenValue};

use crate::shader::{ShaderError, Source};

/// A token after preprocessing.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub text: String,
    /// Where it stands in the user's source; `None` for what is added.
    pub byte: Option<usize>,
}

impl Word {
    pub fn is_name(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }
}

pub(super) fn words(source: &Source) -> Result<Vec<Word>, ShaderError> {
    let mut words = Vec::new();
    for token in Preprocessor::new(source.text()) {
        let token = token.map_err(|(error, at)| source.error_at(at.start as usize, describe(&error)))?;
        let text = match token.value {
            TokenValue::Ident(name) if matches!(name.as_str(), "lowp" | "mediump" | "highp" | "invariant") => continue,
            TokenValue::Ident(name) => name,
            TokenValue::Integer(number) => format!("{}{}", number.value, if number.signed { "" } else { "u" }),
            TokenValue::Float(number) => format!("{:e}", number.value.min(f32::MAX)),
            TokenValue::Punct(mark) => spell(mark).into(),
            TokenValue::Version(_) | TokenValue::Extension(_) | TokenValue::Pragma(_) => continue,
        };
        words.push(Word { text, byte: Some(token.location.start as usize) });
    }
    Ok(words)
}

fn describe(error: &PreprocessorError) -> String {
    match error {
        PreprocessorError::UnknownDirective => "this directive is not supported; GLSL has no `#include`".into(),
        PreprocessorError::UnfinishedBlock => "this `#if` has no `#endif`".into(),
        PreprocessorError::UnexpectedCharacter => "this character cannot stand in GLSL".into(),
        other => format!("the preprocessor stops here: {other:?}"),
    }
}

fn spell(mark: Punct) -> &'static str {
    macro_rules! spellings {
        ($($mark:ident $text:literal)*) => {
            match mark {
                $(Punct::$mark => $text,)*
            }
        };
    }
    spellings! {
        AddAssign "+=" SubAssign "-=" MulAssign "*=" DivAssign "/=" ModAssign "%=" LeftShiftAssign "<<=" RightShiftAssign ">>="
        AndAssign "&=" XorAssign "^=" OrAssign "|=" Increment "++" Decrement "--" LogicalAnd "&&" LogicalOr "||" LogicalXor "^^"
        LessEqual "<=" GreaterEqual ">=" EqualEqual "==" NotEqual "!=" LeftShift "<<" RightShift ">>" LeftBrace "{" RightBrace "}"
        LeftParen "(" RightParen ")" LeftBracket "[" RightBracket "]" LeftAngle "<" RightAngle ">" Semicolon ";" Comma ","
        Colon ":" Dot "." Equal "=" Bang "!" Minus "-" Tilde "~" Plus "+" Star "*" Slash "/" Percent "%" Pipe "|" Caret "^"
        Ampersand "&" Question "?"
    }
}
