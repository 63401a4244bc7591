use std::collections::BTreeSet;
use std::sync::Arc;

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::error::Fault;
use super::{Compiled, Location, Shader, ShaderError, guard, portability, reflect, uniformity};
use crate::ResourceId;

/// Named WGSL text. Names that start with `chiaro::` are the library's own, and errors point elsewhere if they can.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    /// The text as its author wrote it, for excerpts.
    original: Arc<str>,
}

impl Source {
    /// A source. The name appears in errors, and is what `#import` asks for.
    pub fn new(name: &str, text: &str) -> Self {
        let text: Arc<str> = text.strip_prefix('\u{feff}').unwrap_or(text).into();
        Self { name: name.into(), original: text.clone(), text }
    }

    /// The same source with other text on the same lines. Errors still quote the original.
    pub fn rewritten(&self, text: &str) -> Self {
        Self { text: text.into(), ..self.clone() }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    fn is_librarys(&self) -> bool {
        self.name.starts_with("chiaro::")
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error at a byte of its text.
    pub fn error_at(&self, byte: usize, message: impl Into<String>) -> ShaderError {
        let place = Location::of_byte(&self.name, &self.text, byte);
        let excerpt = self.original.lines().nth(place.line - 1).unwrap_or_default().to_owned();
        // Text may have been inserted earlier in the line; what follows the fault is as it was.
        let added = place.excerpt.chars().count().saturating_sub(excerpt.chars().count());
        let same = place.excerpt.chars().zip(excerpt.chars()).take_while(|(a, b)| a == b).count();
        let column = if place.column > same { place.column.saturating_sub(added).max(same + 1) } else { place.column };
        ShaderError::at(Location { excerpt, column, ..place }, message)
    }
}

/// Joins sources into one shader, remembering where each line came from.
///
/// Sources can use these directives, each on a line of its own:
/// - `#import NAME` adds a [provided](Self::provide) source, once.
/// - `#if CONDITION`, `#else if CONDITION`, `#else` and `#endif` keep or drop lines. A condition is made of
///   [flags](Self::define), `!`, `&&` and `||`, without brackets.
#[derive(Clone, Debug)]
pub struct Composer {
    name: String,
    flags: BTreeSet<String>,
    importable: Vec<Source>,
    added: Vec<Source>,
    text: String,
    lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug)]
struct Line {
    /// Its first byte in the composed text.
    start: usize,
    source: usize,
    source_start: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    Waiting,
    Done,
}

impl Composer {
    /// An empty shader with a name.
    pub fn new(name: &str) -> Self {
        let (importable, added, lines) = Default::default();
        Self { name: name.into(), flags: BTreeSet::new(), importable, added, text: String::new(), lines }
    }

    /// Turns a flag on for the sources added from now on.
    pub fn define(&mut self, flag: &str) {
        self.flags.insert(flag.into());
    }

    /// Turns on each flag that is paired with `true`.
    pub fn define_each<'a>(&mut self, flags: impl IntoIterator<Item = (&'a str, bool)>) {
        flags.into_iter().filter(|(_, on)| *on).for_each(|(flag, _)| self.define(flag));
    }

    /// Lets later sources `#import` this one by its name.
    pub fn provide(&mut self, source: Source) {
        self.importable.push(source);
    }

    /// The text so far, with directives applied.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Appends a source.
    pub fn add(&mut self, source: &Source) -> Result<(), ShaderError> {
        let index = self.added.len();
        self.added.push(source.clone());
        let mut branches: Vec<(Branch, usize)> = Vec::new();
        let mut next_start = 0;
        for line in source.text.split_inclusive('\n') {
            let start = next_start;
            next_start += line.len();
            let active = branches.iter().all(|(branch, _)| *branch == Branch::Taken);
            match line.trim_start().strip_prefix('#') {
                Some(directive) => {
                    let directive = directive.split("//").next().unwrap_or_default().trim();
                    let failed = |message| source.error_at(start + line.len() - line.trim_start().len(), message);
                    match directive.strip_prefix("import ") {
                        Some(name) if active => {
                            self.import(name.trim()).map_err(failed)?.map_or(Ok(()), |it| self.add(&it))?
                        }
                        Some(_) => {}
                        None => self.branch(directive, start, &mut branches).map_err(failed)?,
                    }
                }
                None if active => {
                    self.lines.push(Line { start: self.text.len(), source: index, source_start: start });
                    self.text.push_str(line.trim_end());
                    self.text.push('\n');
                }
                None => {}
            }
        }
        branches.last().map_or(Ok(()), |&(_, start)| Err(source.error_at(start, "this `#if` has no `#endif`")))
    }

    /// The source to add, unless it is there already.
    fn import(&self, name: &str) -> Result<Option<Source>, String> {
        let Some(source) = self.importable.iter().find(|source| source.name() == name) else {
            let known: Vec<_> = self.importable.iter().map(Source::name).collect();
            return Err(format!("there is no module `{name}`; the modules are: {}", known.join(", ")));
        };
        Ok(self.added.iter().all(|added| added.name() != name).then(|| source.clone()))
    }

    fn branch(&self, directive: &str, start: usize, branches: &mut Vec<(Branch, usize)>) -> Result<(), String> {
        let choose = |holds: bool| if holds { Branch::Taken } else { Branch::Waiting };
        if let Some(condition) = directive.strip_prefix("if ") {
            branches.push((choose(self.holds(condition)?), start));
            return Ok(());
        }
        let holds = match (directive, directive.strip_prefix("else if ")) {
            ("endif", _) => return branches.pop().map(drop).ok_or_else(|| "this `#endif` has no `#if`".into()),
            ("else", _) => true,
            (_, Some(condition)) => self.holds(condition)?,
            _ => return Err("unknown directive; there are #import, #if, #else if, #else and #endif".into()),
        };
        let (branch, _) = branches.last_mut().ok_or("this `#else` has no `#if`")?;
        *branch = if *branch == Branch::Waiting { choose(holds) } else { Branch::Done };
        Ok(())
    }

    fn holds(&self, condition: &str) -> Result<bool, String> {
        let term = |term: &str| {
            let flag = term.trim().trim_start_matches('!');
            if flag.is_empty() || !flag.chars().all(|c| c.is_alphanumeric() || c == '_') {
                return Err("a condition is made of flags, `!`, `&&` and `||`, without brackets".to_owned());
            }
            Ok(self.flags.contains(flag) != term.trim().starts_with('!'))
        };
        let all = |terms: &str| terms.split("&&").try_fold(true, |all, it| term(it).map(|holds| all & holds));
        condition.split("||").try_fold(false, |any, terms| all(terms).map(|holds| any | holds))
    }

    /// Parses the text so far, without checking it further.
    pub fn parse(&self) -> Result<naga::Module, ShaderError> {
        naga::front::wgsl::parse_str(&self.text).map_err(|error| self.trace(error.into()))
    }

    /// Compiles the text so far.
    pub fn compile(&self) -> Result<Shader, ShaderError> {
        self.check(self.parse()?).map_err(|fault| self.trace(fault))
    }

    /// Compiles the text so far, which may have several fragment stages, with the one of the given name, if any.
    pub fn compile_with_fragment(&self, name: &str) -> Result<Shader, ShaderError> {
        let mut module = self.parse()?;
        module.entry_points.retain(|entry| entry.stage != naga::ShaderStage::Fragment || entry.name == name);
        self.check(module).map_err(|fault| self.trace(fault))
    }

    /// Compiles the text so far, with its fragment stage made to call a function first. That takes the fragment's
    /// position, and may discard it.
    #[doc(hidden)]
    pub fn compile_with_guard(&self, function: &str) -> Result<Shader, ShaderError> {
        let mut module = self.parse()?;
        guard::call_first(&mut module, function);
        self.check(module).map_err(|fault| self.trace(fault))
    }

    /// Finds where a shader that was just [compiled](Self::compile) samples or takes a derivative in divergent control
    /// flow. A shader that is all the library's is not examined.
    ///
    /// It starts from each of `functions` that the shader has, with arguments that differ between pixels, or from the
    /// fragment stage if none is given. The private variables in `varying` differ between pixels too.
    pub fn find_divergence(&self, shader: &Shader, functions: &[&str], varying: &[&str]) -> Option<ShaderError> {
        if self.added.iter().all(Source::is_librarys) {
            return None;
        }
        let module = shader.module();
        let mut starts = Vec::new();
        for (_, function) in module.functions.iter() {
            if function.name.as_deref().is_some_and(|name| functions.contains(&name)) {
                starts.push(function);
            }
        }
        for entry in &module.entry_points {
            if functions.is_empty() && entry.stage == naga::ShaderStage::Fragment {
                starts.push(&entry.function);
            }
        }
        let fault = starts
            .into_iter()
            .find_map(|start| uniformity::find_divergence(module, start, varying, &|_, _, _| None))?;
        Some(self.trace(fault))
    }

    fn check(&self, mut module: naga::Module) -> Result<Shader, Fault> {
        let validate = |module: &naga::Module, flags| {
            Validator::new(flags, Capabilities::empty()).validate(module).map_err(Fault::from)
        };
        reflect::number_provisionally(&mut module);
        let info = validate(&module, ValidationFlags::all())?;
        portability::check(&module, &info)?;
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        // The module is known to be valid by now; this only renews the analysis.
        let info = validate(&module, ValidationFlags::empty())?;
        let interface = reflect::reflect(&mut module, &info)?;
        Ok(Shader(Arc::new(Compiled { id: ResourceId::unique(), name: self.name.clone(), module, interface })))
    }

    fn trace(&self, fault: Fault) -> ShaderError {
        let places = fault.spans.iter().filter_map(|span| {
            let byte = span.to_range()?.start;
            let line = self.lines[self.lines.partition_point(|line| line.start <= byte).checked_sub(1)?];
            Some((&self.added[line.source], line.source_start + byte - line.start))
        });
        match places.min_by_key(|(source, _)| source.is_librarys()) {
            Some((source, byte)) => source.error_at(byte, fault.message),
            None => ShaderError::new(&self.name, fault.message),
        }
    }
}
