//! Numbers as the text formats write them.

use crate::error::Parsed;
use crate::text::{self, quoted};

/// Reads the numbers of one file. Exporters that follow the user's locale write decimal commas.
#[derive(Clone, Default)]
pub struct Numbers {
    has_points: bool,
    /// Whether a number such as `1,234` was read, whose comma would be for thousands in a file with decimal points.
    has_doubtful_commas: bool,
}

impl Numbers {
    /// One number, which may be NaN or infinite.
    pub fn read(&mut self, word: &[u8]) -> Parsed<f64> {
        let not_a_number = || format!("{} is not a number", quoted(word));
        let spelled = str::from_utf8(word).map_err(|_| not_a_number())?;
        let number = match spelled.parse() {
            Ok(number) => {
                self.has_points = self.has_points || word.contains(&b'.');
                number
            }
            // How Microsoft's C library prints what is not finite.
            Err(_) if spelled.contains("1.#") || spelled.contains("1,#") || spelled.contains("nan(") => f64::NAN,
            Err(_) => {
                let (_, fraction) = spelled.split_once(',').ok_or_else(not_a_number)?;
                self.has_doubtful_commas |= fraction.len() == 3;
                let remedy = "a comma may only be a decimal comma, and numbers need spaces between them";
                spelled.replace(',', ".").parse().map_err(|_| format!("{}; {remedy}", not_a_number()))?
            }
        };
        if self.has_points && self.has_doubtful_commas {
            return Err(format!("at {}, the file mixes decimal commas and points; use only one", quoted(word)));
        }
        Ok(number)
    }

    /// The numbers in a text, padded with zeros, and how many there are: at least `least`, and at most `N`.
    pub fn list<const N: usize>(&mut self, text: &[u8], least: usize) -> Parsed<([f32; N], usize)> {
        let (numbers, count) = self.doubles(text, least)?;
        Ok((numbers.map(|number| number as f32), count))
    }

    /// As [`list`](Self::list), in double precision.
    pub fn doubles<const N: usize>(&mut self, text: &[u8], least: usize) -> Parsed<([f64; N], usize)> {
        let mut numbers = [0.0; N];
        let mut count = 0;
        for word in text::words(text::uncommented(text)) {
            *numbers.get_mut(count).ok_or_else(|| format!("it has more than {N} numbers"))? = self.read(word)?;
            count += 1;
        }
        if count < least { Err(format!("it has {count} numbers, but needs {least}")) } else { Ok((numbers, count)) }
    }
}

pub fn integer(word: &[u8]) -> Parsed<i64> {
    let number = str::from_utf8(word).ok().and_then(|spelled| spelled.parse().ok());
    number.ok_or_else(|| format!("{} is not a whole number", quoted(word)))
}
