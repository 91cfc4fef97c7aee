//! Resolving: a syntax tree to code. Parameters and locals become slots, and other names interned symbols.

mod operators;
mod scopes;
mod statements;

use super::code::{Block, Code, FENCE, Invocation, Variable};
use super::{Module, Result, Symbol, Value};
use crate::limits::{Fault, TryVec, deep};
use crate::number::{Decimal, Integer};
use crate::syntax::tree::{self, Expr, ExprKind};
use crate::syntax::{BinaryOp, Source};
pub use operators::is_fixed_operator;
pub use scopes::is_environment_variable;
use scopes::{Position, Scope};
use std::rc::Rc;

/// What resolving needs from the session.
pub trait Environment {
    /// The meaning of a name that no enclosing procedure declares.
    fn free_name(&mut self, name: Symbol) -> Variable;
    /// The module to whose export `with` has bound a name.
    fn binding(&self, name: Symbol) -> Option<Rc<Module>>;
    /// Is this a protected procedure of the library?
    fn is_core(&self, name: Symbol) -> bool;
    /// `local name;` outside any procedure.
    fn declare(&mut self, name: Symbol);
    /// The members of a package or module, for `use` and `uses`.
    fn members(&mut self, package: &Code) -> Result<Vec<Symbol>>;
    fn warn(&mut self, message: &str);
    fn is_library(&self) -> bool;
}

/// A top-level statement as code.
pub struct Resolved {
    pub block: Block,
    pub uses_ditto: bool,
}

pub fn resolve(
    statement: &tree::Statement,
    source: &Rc<Source>,
    environment: &mut dyn Environment,
) -> Result<Resolved> {
    let mut resolver = Resolver {
        source,
        environment,
        scopes: vec![Scope::default()],
        depth: 0,
        assigned_name: None,
        assigned_globals: Vec::new(),
    };
    let block = resolver.block(std::slice::from_ref(statement))?;
    Ok(Resolved { block, uses_ditto: resolver.scope().uses_ditto })
}

struct Resolver<'a> {
    source: &'a Rc<Source>,
    environment: &'a mut dyn Environment,
    /// The top level, then each enclosing procedure.
    scopes: Vec<Scope>,
    depth: usize,
    /// The target of the nearest assignment, to name a procedure in warnings.
    assigned_name: Option<Symbol>,
    /// The global names that the statement assigns to, so far.
    assigned_globals: Vec<Symbol>,
}

impl Resolver<'_> {
    fn all(&mut self, expressions: &[Expr]) -> Result<Vec<Code>> {
        expressions.iter().map(|expression| self.expression(expression)).try_vec()
    }

    /// Resolves what stands where a procedure may: at the head of a call, or as a whole argument.
    fn applicable(&mut self, expression: &Expr) -> Result<Code> {
        match &expression.kind {
            ExprKind::Name(text) => Ok(self.name_in(Symbol::new(text), Position::Applicable)),
            _ => self.expression(expression),
        }
    }

    fn callee(&mut self, head: &Expr) -> Result<Code> {
        match &head.kind {
            ExprKind::Index(name, index) => Ok(Code::index(self.applicable(name)?, self.all(index)?, head.span)),
            // `with` may hide it, and a module that does so calls it this way.
            ExprKind::Global(name) if self.environment.is_core(Symbol::new(name)) => Ok(Code::library(name)),
            _ => self.applicable(head),
        }
    }

    fn arguments(&mut self, arguments: &[Expr]) -> Result<Vec<Code>> {
        arguments.iter().map(|argument| self.applicable(argument)).try_vec()
    }

    fn optional(&mut self, expression: Option<&Expr>) -> Result<Option<Code>> {
        expression.map(|expression| self.expression(expression)).transpose()
    }

    /// In `_params[x]` and `_options['x']`, the name of a parameter is only spelt.
    fn indexed(&mut self, head: &Expr, indices: &[Expr]) -> Result<(Code, Vec<Code>)> {
        let head = self.expression(head)?;
        if let (Code::Invocation(Invocation::Parameters | Invocation::Options), [index]) = (&head, indices) {
            let unquoted = if let ExprKind::Quote(inner) = &index.kind { &**inner } else { index };
            if let ExprKind::Name(text) = &unquoted.kind
                && let Code::Variable(Variable::Parameter(_, name)) = self.name(Symbol::new(text))
            {
                return Ok((head, vec![Code::Constant(name.into())]));
            }
        }
        Ok((head, self.all(indices)?))
    }

    fn expression(&mut self, expression: &Expr) -> Result<Code> {
        self.depth += 1;
        let code = deep(|| self.unguarded(expression));
        self.depth -= 1;
        Ok(code.map_err(|error| error.placed(None, self.source, expression.span))?.guarded(self.depth))
    }

    fn unguarded(&mut self, expression: &Expr) -> Result<Code> {
        let span = expression.span;
        Ok(match &expression.kind {
            ExprKind::Integer(digits) => {
                Code::Constant(Integer::parse(digits).ok_or_else(|| Fault::invalid("syntax error, bad number"))?.into())
            }
            ExprKind::Float(text) => Code::Constant(Decimal::parse(text)?.into()),
            ExprKind::String(text) => Code::Constant(Value::string(&**text)),
            ExprKind::Name(text) => self.name(Symbol::new(text)),
            ExprKind::Global(text) => self.global(Symbol::new(text)),
            ExprKind::Member(module, name) => Code::Member(Box::new(self.expression(module)?), Symbol::new(name)),
            ExprKind::Ditto(distance) => {
                self.scope().uses_ditto = true;
                Code::Ditto(*distance)
            }
            ExprKind::Sequence(items) => folded(self.all(items)?, Code::Sequence, Value::sequence),
            ExprKind::List(items) if let Some(own) = self.rebound("[]") => Code::call(own, self.all(items)?, span),
            ExprKind::Set(items) if let Some(own) = self.rebound("{}") => Code::call(own, self.all(items)?, span),
            ExprKind::List(items) => folded(self.all(items)?, Code::List, Value::list),
            ExprKind::Set(items) => folded(self.all(items)?, Code::Set, Value::set),
            ExprKind::Quote(inner) => Code::Quote(Box::new(self.expression(inner)?)),
            ExprKind::Call(head, arguments) => Code::call(self.callee(head)?, self.arguments(arguments)?, span),
            ExprKind::Index(head, indices) => {
                let (head, indices) = self.indexed(head, indices)?;
                Code::index(head, indices, span)
            }
            ExprKind::Sum(operands) => self.chain(operands, ["+", "-"], Code::Sum, span)?,
            ExprKind::Product(operands) => self.chain(operands, ["*", "/"], Code::Product, span)?,
            ExprKind::Operation(operator, operands) => {
                let composes = matches!(operator, BinaryOp::Compose | BinaryOp::Iterate);
                let operands = if composes { self.arguments(operands)? } else { self.all(operands)? };
                self.operation(*operator, operands, span)
            }
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand, span)?,
            ExprKind::Neutral(name, operands) => Code::call(self.name(Symbol::new(name)), self.all(operands)?, span),
            ExprKind::Elementwise(operator, left, right) => {
                let operands =
                    vec![self.expression(left)?, Code::Constant(Value::symbol(FENCE)), self.expression(right)?];
                let mapped = Code::index(Code::library("~"), vec![Code::library(operator.text())], span);
                Code::call(mapped, operands, span)
            }
            ExprKind::Mapped(function) => Code::index(Code::library("~"), vec![self.callee(function)?], span),
            ExprKind::Stack(items) | ExprKind::Beside(items) => {
                let name = if matches!(expression.kind, ExprKind::Stack(_)) { "<,>" } else { "<|>" };
                Code::call(self.rebound(name).unwrap_or_else(|| Code::library(name)), self.all(items)?, span)
            }
            ExprKind::Procedure(procedure) => Code::Procedure(self.procedure(procedure)?),
            ExprKind::Module(module) => Code::Module(self.module(module)?),
            ExprKind::Statement(statement) => self.embedded(statement)?,
        })
    }
}

/// A container of constants is built once, here.
fn folded(items: Vec<Code>, code: fn(Vec<Code>) -> Code, value: fn(Vec<Value>) -> Value) -> Code {
    let constant = |item: &Code| if let Code::Constant(value) = item { Some(value.clone()) } else { None };
    match items.iter().map(constant).collect() {
        Some(values) => Code::Constant(value(values)),
        None => code(items),
    }
}
