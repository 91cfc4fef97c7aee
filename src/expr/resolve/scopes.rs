//! Declarations, and the meaning of a name within nested procedures.

use super::Resolver;
use super::operators::is_fixed_operator;
use crate::expr::code::{Code, Invocation, Parameter, Statement, StatementKind, Template, Variable};
use crate::expr::{Activation, Error, Result, Symbol, Value, quote};
use crate::limits::TryVec;
use crate::syntax::BinaryOp;
use crate::syntax::tree::{self, Declaration, Declarations, Expr, ExprKind};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

type Names = IndexSet<Symbol, FxBuildHasher>;

/// Where a name stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// A procedure would make sense here.
    Applicable,
    Other,
}

#[derive(Default)]
pub(super) struct Scope {
    parameters: Names,
    locals: Names,
    globals: Names,
    captures: Vec<Variable>,
    /// What `use` and `uses` have bound; the latest counts.
    pub aliases: Vec<(Symbol, Code)>,
    pub uses_ditto: bool,
    is_module: bool,
}

impl Scope {
    fn declares(&self, name: Symbol) -> bool {
        self.parameters.contains(&name) || self.locals.contains(&name) || self.globals.contains(&name)
    }

    /// How this procedure reaches a variable of the one round it.
    fn capture(&mut self, outer: Variable) -> Variable {
        let variant = match outer {
            Variable::Parameter(..) | Variable::CapturedParameter(..) => Variable::CapturedParameter,
            Variable::Local(..) | Variable::CapturedLocal(..) => Variable::CapturedLocal,
            _ => return outer,
        };
        let name = outer.name();
        let position = self.captures.iter().position(|known| *known == outer).unwrap_or_else(|| {
            self.captures.push(outer);
            self.captures.len() - 1
        });
        variant(position, name)
    }

    /// Moves code of the procedure round this one into it. A procedure in that code reaches out only by its captures.
    fn capture_all(&mut self, code: &mut Code) {
        match code {
            Code::Variable(variable) => *variable = self.capture(variable.clone()),
            Code::Procedure(template) | Code::Module(template) => {
                for variable in &mut Rc::make_mut(template).captures {
                    *variable = self.capture(variable.clone());
                }
            }
            _ => code.for_each_part(&mut |part| self.capture_all(part)),
        }
    }
}

/// Such a name is never implicitly local, and regains its value when the procedure that set it returns.
pub fn is_environment_variable(name: Symbol) -> bool {
    let text = name.text();
    text.starts_with("_Env")
        || matches!(text, "Digits" | "Order" | "printlevel" | "mod" | "Normalizer" | "Testzero" | "Rounding")
}

/// Those of the running procedure, and not of any that the code defines.
fn captured_in(code: &mut Code) -> Vec<Variable> {
    let mut found = match code {
        Code::Variable(own @ (Variable::CapturedLocal(..) | Variable::CapturedParameter(..))) => vec![own.clone()],
        _ => Vec::new(),
    };
    code.for_each_part(&mut |part| found.extend(captured_in(part)));
    found
}

/// Quotes types and options, in which every name is global.
struct Detached;

impl Activation for Detached {
    fn name_of(&mut self, variable: &Variable) -> Result<Value> {
        Ok(variable.name().into())
    }

    fn invocation(&mut self, query: Invocation) -> Result<Value> {
        Ok(Value::symbol(query.text()))
    }

    fn instantiate(&mut self, code: &Code) -> Result<Value> {
        match code {
            Code::Procedure(template) if template.captures.is_empty() => {
                Ok(crate::expr::Procedure::new_value(crate::expr::Body::Code(template.clone()), Vec::new()))
            }
            _ => Err(Error::unsupported("a procedure in a parameter's type cannot use variables from outside it", [])),
        }
    }
}

impl Resolver<'_> {
    pub(super) fn scope(&mut self) -> &mut Scope {
        let innermost = self.scopes.len() - 1;
        &mut self.scopes[innermost]
    }

    pub(super) fn global(&mut self, name: Symbol) -> Code {
        match name {
            _ if name == Symbol::NULL => Code::Constant(Value::Null),
            _ if [Symbol::I, Symbol::TRUE, Symbol::FALSE].contains(&name) => Code::Constant(name.into()),
            _ => Code::Variable(Variable::Global(name)),
        }
    }

    pub(super) fn name(&mut self, name: Symbol) -> Code {
        self.name_in(name, Position::Other)
    }

    pub(super) fn name_in(&mut self, name: Symbol, position: Position) -> Code {
        if let Some(query) = Invocation::from_text(name.text())
            && self.scopes.len() > 1
            && !self.scope().declares(name)
        {
            return Code::Invocation(query);
        }
        for level in (0..self.scopes.len()).rev() {
            let scope = &mut self.scopes[level];
            if name == Symbol::THISMODULE && scope.is_module {
                scope.parameters.insert(name);
            }
            let mut code = match scope.aliases.iter().rfind(|(alias, _)| *alias == name) {
                Some((_, code)) => code.clone(),
                _ if let Some(slot) = scope.parameters.get_index_of(&name) => {
                    Code::Variable(Variable::Parameter(slot, name))
                }
                _ if let Some(slot) = scope.locals.get_index_of(&name) => Code::Variable(Variable::Local(slot, name)),
                _ if scope.globals.contains(&name) => return self.global(name),
                _ => continue,
            };
            for inner in &mut self.scopes[level + 1..] {
                inner.capture_all(&mut code);
            }
            return code;
        }
        if self.scopes.len() > 1 && name.text() == "_nresults" {
            self.environment.warn("gj does not have _nresults, so it is a plain name");
        }
        match self.environment.free_name(name) {
            variable @ Variable::Cell(_) => Code::Variable(variable),
            Variable::Global(_) if let Some(bound) = self.bound(name, position) => Code::Variable(bound),
            variable => match self.global(name) {
                Code::Variable(_) => Code::Variable(variable),
                constant => constant,
            },
        }
    }

    /// Inside a procedure, a name keeps the meaning that `with` has given it. Two do not: the name that is being defined,
    /// and a procedure's name where only data makes sense, as in `sigma*x`, which is the user's variable.
    fn bound(&self, name: Symbol, position: Position) -> Option<Variable> {
        let module = self.environment.binding(name).filter(|_| self.scopes.len() > 1)?;
        let is_procedure = matches!(module.export(name)?.get(), Some(Value::Procedure(_)));
        let is_meant = position == Position::Applicable || !is_procedure;
        (is_meant && !self.assigned_globals.contains(&name)).then_some(Variable::Bound(module, name))
    }

    /// Binds the members of packages, and the left sides of equations, in the innermost scope.
    pub(super) fn bind(&mut self, bindings: &[Expr]) -> Result<()> {
        for binding in bindings {
            if let ExprKind::Operation(BinaryOp::Equal, sides) = &binding.kind
                && let [Expr { kind: ExprKind::Name(alias), .. }, meaning] = &sides[..]
            {
                if is_fixed_operator(alias) {
                    return Err(Error::unsupported("gj cannot rebind %1", [Value::symbol(alias)]));
                }
                let meaning = self.expression(meaning)?;
                self.scope().aliases.push((Symbol::new(alias), meaning));
                continue;
            }
            let package = self.expression(binding)?;
            for member in self.environment.members(&package)? {
                if !self.scope().declares(member) {
                    self.scope().aliases.push((member, Code::Member(Box::new(package.clone()), member)));
                }
            }
        }
        Ok(())
    }

    fn quoted(&mut self, expression: &Expr) -> Result<Value> {
        quote(&self.expression(expression)?, &mut Detached)
    }

    pub(super) fn procedure(&mut self, procedure: &tree::Procedure) -> Result<Rc<Template>> {
        let mut template = self.template(Some(procedure), &procedure.declarations, &procedure.body)?;
        template.is_arrow = procedure.is_arrow;
        template.closed = procedure.closed;
        let is_outermost = self.environment.is_library() && self.scopes.len() == 1;
        template.public_name = self.assigned_name.filter(|name| is_outermost && !name.text().starts_with('_'));
        template.checks_arguments = procedure.closed
            || template.public_name.is_some()
            || template.parameters.iter().any(|own| own.of_type.is_some() || own.default.is_some() || own.is_keyword);
        Ok(Rc::new(template))
    }

    pub(super) fn module(&mut self, module: &tree::Module) -> Result<Rc<Template>> {
        self.template(None, &module.declarations, &module.body).map(Rc::new)
    }

    fn template(
        &mut self,
        header: Option<&tree::Procedure>,
        declarations: &Declarations,
        body: &tree::Block,
    ) -> Result<Template> {
        let (positional, keywords) = header.map_or((&[][..], &[][..]), |own| (&own.parameters[..], &own.keywords[..]));
        let names = |groups: [&[Declaration]; 2]| -> Names {
            groups.into_iter().flatten().map(|own| Symbol::new(&own.name)).collect()
        };
        let scope = Scope {
            parameters: names([positional, keywords]),
            locals: names([&declarations.exports, &declarations.locals]),
            globals: names([&declarations.globals, &[]]),
            is_module: header.is_none(),
            ..Scope::default()
        };
        if scope.parameters.len() < positional.len() + keywords.len() {
            return Err(Error::text("a parameter is declared more than once in a procedure"));
        }
        if let Some(&name) = scope.locals.iter().find(|name| scope.parameters.contains(*name)) {
            return Err(Error::new("parameter and local `%1` have the same name", [name.into()]));
        }
        self.scopes.push(scope);
        for (slot, keyword) in (positional.len()..).zip(keywords) {
            let meaning = Code::Variable(Variable::Parameter(slot, Symbol::new(&keyword.name)));
            self.scope().aliases.extend(keyword.synonyms.iter().map(|own| (Symbol::new(own), meaning.clone())));
        }
        declarations.assigned.iter().for_each(|name| self.declare_implicit_local(name));
        self.bind(&declarations.uses)?;
        let mut template = Template { export_count: names([&declarations.exports, &[]]).len(), ..Template::default() };
        for (position, declaration) in positional.iter().chain(keywords).enumerate() {
            let mut of_type = self.optional(declaration.of_type.as_ref())?;
            template.parameters.push(Parameter {
                name: Symbol::new(&declaration.name),
                of_type: of_type.as_ref().map(|code| quote(code, &mut Detached)).transpose()?,
                lexicals: of_type
                    .as_mut()
                    .filter(|_| !self.environment.is_library())
                    .map(captured_in)
                    .unwrap_or_default(),
                default: self.optional(declaration.value.as_ref())?,
                is_keyword: position >= positional.len(),
                synonyms: declaration.synonyms.iter().map(|own| Symbol::new(own)).collect(),
            });
        }
        template.options = declarations.options.iter().map(|option| self.quoted(option)).try_vec()?;
        template.description = declarations.description.iter().map(|line| self.quoted(line)).try_vec()?;
        template.remembers = template.options.iter().any(|option| {
            option.is_symbol("remember") || option.is_symbol("cache") || option.as_call_of("cache").is_some()
        });
        for declaration in declarations.exports.iter().chain(&declarations.locals).chain(&declarations.globals) {
            template.body.extend(self.initialization(declaration)?);
        }
        template.body.extend(self.block(body)?);
        let scope = self.scopes.pop().unwrap_or_default();
        if scope.is_module {
            template.parameters.extend(scope.parameters.iter().copied().map(Parameter::plain));
        }
        let is_library = self.environment.is_library();
        Ok(Template {
            locals: scope.locals.into_iter().collect(),
            globals: scope.globals.into_iter().collect(),
            captures: scope.captures,
            uses_ditto: scope.uses_ditto,
            source: (!is_library).then(|| self.source.clone()),
            is_library,
            ..template
        })
    }

    pub(super) fn initialization(&mut self, declaration: &Declaration) -> Result<Option<Statement>> {
        let Some(value) = self.optional(declaration.value.as_ref())? else { return Ok(None) };
        let target = self.name(Symbol::new(&declaration.name));
        Ok(Some(Statement { kind: StatementKind::Assign { target, value, grows: false }, span: declaration.span }))
    }

    fn declare_implicit_local(&mut self, text: &str) {
        let name = Symbol::new(text);
        if Invocation::from_text(text).is_none()
            && !is_environment_variable(name)
            && name != Symbol::THISMODULE
            && !self.scopes.iter().any(|scope| scope.declares(name))
        {
            self.scope().locals.insert(name);
            let owner = self.assigned_name.map(|owner| format!(" to procedure `{owner}`")).unwrap_or_default();
            self.environment.warn(&format!("`{name}` is implicitly declared local{owner}"));
        }
    }
}
