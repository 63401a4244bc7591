//! What every format needs while it loads: the budget, other files and a place for warnings.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::io::ErrorKind;

use crate::budget::{Budget, Limit};
use crate::error::{Parsed, Within, inert};
use crate::{Limits, Resolver};

const MOST_WARNINGS: usize = 100;

pub struct Import<'a> {
    pub budget: Budget,
    resolver: &'a dyn Resolver,
    warnings: RefCell<Vec<String>>,
    /// Whether the last file that was asked for has yet to be fetched.
    is_waiting: Cell<bool>,
}

impl<'a> Import<'a> {
    pub fn new(limits: Limits, resolver: &'a dyn Resolver) -> Self {
        Self { budget: Budget::new(limits), resolver, warnings: RefCell::default(), is_waiting: Cell::new(false) }
    }

    /// Notes a warning, unless it is there already.
    pub fn warn(&self, warning: impl Display) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() == MOST_WARNINGS {
            warnings.push("further warnings are left out".into());
        } else if warnings.len() < MOST_WARNINGS {
            let warning = inert(&warning.to_string());
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }

    /// Makes the failure of a part that the model can be drawn without a warning. Going past a limit stays an error.
    pub fn optional<T>(&self, part: impl Display, result: Parsed<T>) -> Parsed<Option<T>> {
        if self.budget.is_exceeded() {
            return result.map(Some).within(part);
        }
        Ok(result.map_err(|cause| self.warn(format_args!("{part} is left out: {cause}"))).ok())
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings.into_inner()
    }

    /// The file with exactly this name.
    pub fn read(&self, name: &str) -> Parsed<Vec<u8>> {
        self.read_unnamed(&name.replace('\\', "/")).within(format_args!("cannot read {name:?}"))
    }

    /// Whether another name is worth trying for a file that could not be read.
    pub fn may_guess_again(&self) -> bool {
        !self.budget.is_exceeded() && !self.is_waiting.get()
    }

    /// The file with this name or, as paths often come from another machine, with the end of it.
    pub fn search(&self, name: &str) -> Parsed<Vec<u8>> {
        self.read(name).or_else(|error| {
            let ends = name.rmatch_indices(['/', '\\']).take(2).map(|(at, _)| &name[at + 1..]).collect::<Vec<_>>();
            let mut ends = ends.into_iter().rev().filter(|end| !end.is_empty() && self.may_guess_again());
            let found = ends.find_map(|end| match self.read(end) {
                Err(_) if !self.budget.is_exceeded() => None,
                result => Some(result),
            });
            found.unwrap_or(Err(error))
        })
    }

    fn read_unnamed(&self, name: &str) -> Parsed<Vec<u8>> {
        self.is_waiting.set(false);
        // Windows would open `//host/share` over the network.
        if name.contains("://") || name.starts_with("//") {
            return Err("it is a network address, and those are never fetched; put the file beside the model".into());
        }
        let read = self.resolver.read_at_most(name, self.budget.left(Limit::Bytes));
        self.is_waiting.set(read.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock));
        match read {
            Ok(bytes) => self.budget.spend(Limit::Bytes, bytes.len()).map(|()| bytes),
            Err(error) if error.kind() == ErrorKind::FileTooLarge => Err(self.budget.refuse(Limit::Bytes)),
            Err(error) => Err(error.to_string()),
        }
    }
}
