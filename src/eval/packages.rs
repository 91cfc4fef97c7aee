//! Packages and modules: reaching their exports, and binding those to short names.
//!
//! A package is a module whose exports are library procedures. Its name holds it at start, and `with`, `:-` and the
//! library find it even where the user has given that name another use.

use super::{Home, Interface, Interpreter, maple};
use crate::expr::code::{Code, Variable};
use crate::expr::{Body, Error, Local, Module, ModuleKind, Procedure, Result, Symbol, Value, is_fixed_operator};
use crate::limits::{Arrange, TryVec};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// By name, as `combinat` or `LinearAlgebra:-Modular`. A package of Maple's of which gj has nothing is empty.
pub(super) struct Packages(FxHashMap<&'static str, Rc<Module>>);

impl Packages {
    pub fn new(procedures: &[(Symbol, Home, Value)]) -> Self {
        let mut exports: FxHashMap<_, _> = maple::packages().map(|name| (name, Vec::new())).collect();
        for (name, home, procedure) in procedures {
            for &package in home.packages() {
                exports.entry(package).or_default().push(Local::new(*name, Some(procedure.clone())));
            }
        }
        // An inner package sorts after its outer one, and must be made before it.
        let mut names: Vec<_> = exports.keys().copied().collect();
        names.arrange();
        let mut modules = FxHashMap::default();
        for path in names.into_iter().rev() {
            let mut cells = exports.remove(path).unwrap_or_default();
            cells.arrange_by_key(|cell| cell.name);
            let name = path.split(":-").map(Value::symbol).reduce(|outer, inner| Value::indexed(outer, [inner]));
            let module = Module::new_package(name.expect("a split has a part"), cells);
            if let Some((outer, inner)) = path.rsplit_once(":-").filter(|_| !module.exports.is_empty()) {
                let cell = Local::new(Symbol::new(inner), Some(Value::Module(module.clone())));
                exports.entry(outer).or_default().push(cell);
            }
            modules.insert(path, module);
        }
        Self(modules)
    }

    pub fn get(&self, path: &str) -> Option<&Rc<Module>> {
        self.0.get(path)
    }

    /// The package that a name spells. A library procedure, such as `Lmn`, stands for its name.
    pub fn named(&self, name: &Value) -> Option<&Rc<Module>> {
        match name {
            Value::Symbol(symbol) => self.get(symbol.text()),
            Value::Procedure(procedure) if let Body::Library { name, .. } = procedure.body => self.get(name.text()),
            _ => self.get(&path(name)?),
        }
    }

    /// Those that a global name holds at start. An empty one leaves its name, such as `group`, to the user.
    pub fn at_start(&self) -> Vec<(Symbol, Value)> {
        let modules = self.0.values().filter(|module| !module.exports.is_empty());
        modules
            .filter_map(|module| Some((module.package.as_ref()?.as_symbol()?, Value::Module(module.clone()))))
            .collect()
    }
}

/// `a:-b` for the name `a[b]`.
pub(super) fn path(name: &Value) -> Option<String> {
    match name {
        Value::Symbol(symbol) => Some(symbol.text().into()),
        Value::Indexed(node) if let [Value::Symbol(inner)] = node.arguments[..] => {
            Some(format!("{}:-{inner}", crate::limits::deep(|| path(&node.head))?))
        }
        _ => None,
    }
}

/// The packages loaded so far, the latest last.
#[derive(Default)]
struct Loaded(Vec<Value>);

/// The names whose new value some procedure has passed over for what `with` had bound.
#[derive(Default)]
struct PassedOver(FxHashSet<Symbol>);

impl Interpreter {
    pub fn package_names(&self) -> impl Iterator<Item = &'static str> {
        self.library.packages.0.keys().copied()
    }

    /// The package of that name, whatever the user has assigned.
    pub fn package(&self, name: &Value) -> Option<Value> {
        self.library.packages.named(name).cloned().map(Value::Module)
    }

    /// The module that a value holds, or else the package that it names.
    pub(super) fn module(&self, value: &Value) -> Option<Rc<Module>> {
        match self.look_through(value) {
            Value::Module(module) => Some(module),
            _ if let Some(Value::Module(object)) = self.stored(value) => Some(object),
            _ => self.library.packages.named(value).cloned(),
        }
    }

    /// `f` for the long name `P[f]` of a package's member, which is what `f` means under `uses P`.
    pub(super) fn short_name<'a>(&self, name: &'a Value) -> &'a Value {
        match name {
            Value::Indexed(node) if node.arguments.len() == 1 && self.library.packages.named(&node.head).is_some() => {
                &node.arguments[0]
            }
            _ => name,
        }
    }

    /// The members of a module, or of a table that serves as one, sorted by name, each with what `with` binds it to.
    pub fn members(&self, package: &Value) -> Result<Vec<(Symbol, Value)>> {
        let mut members: Vec<_> = match (self.look_through(package), self.module(package)) {
            (Value::Table(table), _) => {
                table.pairs().into_iter().filter_map(|(key, entry)| Some((key.as_symbol()?, entry))).collect()
            }
            (_, Some(module)) => {
                let meaning =
                    |cell: &Rc<Local>| module.package.as_ref().and(cell.get()).unwrap_or(Value::Local(cell.clone()));
                module.exports.iter().map(|cell| (cell.name, meaning(cell))).collect()
            }
            _ => return Err(Error::new("invalid input: %1 is not a package or a module", [package.clone()])),
        };
        members.arrange_by_key(|(name, _)| *name);
        Ok(members)
    }

    /// `with(package, only)`: binds the members, or `only` those if any are named, and gives their names.
    pub fn load_package(&mut self, package: &Value, only: &[Symbol]) -> Result<Vec<Symbol>> {
        let inner = self.expected_package(package).filter(|_| self.stored(package).is_none());
        let package = inner.as_ref().and_then(|module| module.package.as_ref()).unwrap_or(package);
        // As in Maple, the entries of a table are just assigned, so procedures do not hold on to them.
        let module = self.module(package).filter(|_| !matches!(self.look_through(package), Value::Table(_)));
        let mut members = self.members(package)?;
        for &name in only.iter().filter(|&name| !members.iter().any(|(own, _)| own == name)) {
            self.report_missing_member(package, name)?;
        }
        members.retain(|(name, _)| only.is_empty() || only.contains(name));
        if only.is_empty() {
            self.expect_members_of(package);
        }
        for (name, value) in &mut members {
            self.report_fixed_operator(package, *name)?;
            *value = self.with_fallback(*name, std::mem::take(value));
        }
        Ok(self.bind_members(package, members, module))
    }

    /// What an export with `option overload` does not take goes to the procedure that it hides.
    fn with_fallback(&self, name: Symbol, export: Value) -> Value {
        match (self.look_through(&export), self.library_procedure(name)) {
            (Value::Procedure(own), Some(hidden)) if own.overload_option().is_some() => {
                Procedure::overloaded(Value::list([own, hidden].map(Value::Procedure)))
            }
            _ => export,
        }
    }

    /// Binds names to values. If they come from a `module`, the procedures that are read from now on keep them.
    pub(super) fn bind_members(
        &mut self,
        package: &Value,
        members: Vec<(Symbol, Value)>,
        module: Option<Rc<Module>>,
    ) -> Vec<Symbol> {
        let Loaded(loaded) = self.state();
        loaded.retain(|known| known != package);
        loaded.push(package.clone());
        let bind = |(name, value)| {
            self.bind_member(name, value, module.clone());
            name
        };
        members.into_iter().map(bind).collect()
    }

    /// The packages that `with` and `read` have loaded, the latest last.
    pub fn loaded_packages(&mut self) -> &mut Vec<Value> {
        &mut self.state::<Loaded>().0
    }

    /// `owner:-name`.
    pub(super) fn member(&mut self, owner: &Value, name: Symbol) -> Result<Value> {
        let Some(module) = self.module(owner).or_else(|| self.expected_package(owner)) else {
            return match owner {
                Value::Null => self.evaluate(&name.into()),
                _ => Err(Error::new("`%1` does not evaluate to a module", [owner.clone()])),
            };
        };
        let Some(package) = &module.package else {
            let hidden =
                || module.any_member(name.text()).filter(|_| self.state::<Interface>().is_off("opaquemodules"));
            let cell = module.export(name).or_else(hidden);
            let cell = cell.ok_or_else(|| Error::new("module does not export `%1`", [name.into()]))?;
            return Ok(self.read_cell(cell));
        };
        // A package's member goes by its long name, unless the user has made that mean something else.
        let long_name = Value::indexed(package.clone(), [name.into()]);
        match module.export(name).and_then(|cell| cell.get()) {
            Some(own) if self.stored(&long_name).as_ref() != Some(&own) => Ok(own),
            None if self.library.packages.named(&long_name).is_none() => {
                let path = crate::print::one_line(&long_name).replace('[', ":-").replace(']', "");
                Err(Error::unsupported(format!("gj does not have {path}"), []))
            }
            _ => Ok(long_name),
        }
    }

    /// The value of a [`Variable::Bound`] whose name `with` no longer binds to `module`.
    #[cold]
    pub(super) fn kept_meaning(&mut self, module: &Rc<Module>, name: Symbol) -> Result<Value> {
        if self.assigned_global(name).is_some() && self.state::<PassedOver>().0.insert(name) {
            let procedure = self.frame.title();
            self.warn(&format!(
                "in {procedure}, {name} means what with had bound when {procedure} was read, and not your value; \
                 assign {name} first to use that"
            ));
        }
        let export = self.member(&Value::Module(module.clone()), name)?;
        Ok(self.with_fallback(name, export))
    }

    /// The names that `use` and `uses` bind.
    pub(super) fn members_for_use(&mut self, package: &Code) -> Result<Vec<Symbol>> {
        let package = self.static_value(package)?;
        self.expect_members_of(&package);
        self.members(&package)?
            .into_iter()
            .map(|(name, _)| self.report_fixed_operator(&package, name).map(|()| name))
            .try_vec()
    }

    /// That of an object is a method, which is called without any binding.
    fn report_fixed_operator(&mut self, package: &Value, name: Symbol) -> Result<()> {
        if !is_fixed_operator(name.text())
            || self.module(package).is_some_and(|module| module.kind == ModuleKind::Object)
        {
            return Ok(());
        }
        self.report_gap(name.text().into(), || format!("gj cannot rebind `{name}`, so it keeps its usual meaning"))
    }

    /// The value of the operand of `use`, which is needed before the code round it runs.
    fn static_value(&mut self, code: &Code) -> Result<Value> {
        match code.bare() {
            Code::Variable(Variable::Global(name) | Variable::Bound(_, name)) => Ok((*name).into()),
            Code::Variable(variable @ Variable::Library(_)) => self.read_variable(variable),
            Code::Variable(Variable::Cell(cell)) => Ok(Value::Local(cell.clone())),
            Code::Member(package, name) => {
                let package = self.static_value(package)?;
                self.member(&package, *name)
            }
            Code::Index(index) if let [member] = &index.arguments[..] => {
                let package = self.static_value(&index.head)?;
                let member = self.static_value(member)?;
                self.select(&package, &[member], false)
            }
            _ => Err(Error::unsupported("`use` and `uses` need a package or module that is global", [])),
        }
    }
}
