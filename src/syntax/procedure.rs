//! Builds procedures, arrows and modules, and gathers their declarations.

use super::expression::{Run, items_of};
use super::grammar::{Builder, Built, Pair, Rule, required};
use super::statement::embedded;
use super::tree::{
    Block, Declaration, Declarations, Expr, ExprKind, Module, Procedure, Statement, StatementKind, Text,
};
use super::{BinaryOp, Precedence, SyntaxError, literal};
use crate::limits::{TryVec, deep};

/// A procedure or module whose body is being built.
#[derive(Default)]
pub struct Scope {
    declarations: Declarations,
    is_module: bool,
    /// A statement has been seen, so an initial value must be assigned where it stands.
    past_heading: bool,
}

impl Builder {
    pub fn procedure(&mut self, pair: Pair) -> Built<Procedure> {
        let mut procedure = Procedure::default();
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::parameters => self.parameters(part, &mut procedure)?,
                Rule::expression => procedure.return_type = Some(self.expression(part)?),
                Rule::block => {
                    (procedure.declarations, procedure.body) = self.in_scope(false, |this| this.block(part))?
                }
                _ => {}
            }
        }
        Ok(procedure)
    }

    /// A module with a name is an assignment to that name.
    pub fn module(&mut self, pair: Pair) -> Built<ExprKind> {
        let (span, parts) = (self.span(&pair), pair.into_inner());
        let name = parts.clone().find(|part| matches!(part.as_rule(), Rule::name | Rule::quoted_name));
        let block = required(&mut parts.filter(|part| part.as_rule() == Rule::block));
        let (declarations, body) = self.in_scope(true, |this| this.block(block))?;
        let kind = ExprKind::Module(Box::new(Module { declarations, body }));
        let Some(name) = name else { return Ok(kind) };
        let target = Expr { kind: ExprKind::Name(literal::name(&name)), span: self.span(&name) };
        Ok(embedded(StatementKind::Assign { targets: vec![target], value: Expr { kind, span } }, span))
    }

    /// `run` stands at the arrow.
    pub fn arrow(&mut self, parameters: Expr, run: &mut Run) -> Built<Expr> {
        let start = parameters.span;
        let parameters = items_of(parameters).into_iter().map(arrow_parameter).try_vec()?;
        let locals = required(run).into_inner().next();
        let (declarations, body) = self.nested(start, |this| {
            this.in_scope(false, |this| {
                if let Some(locals) = locals {
                    this.declare(locals, &mut Vec::new())?;
                }
                this.close_heading();
                if let Some(conditional) = run.next_if(|pair| pair.as_rule() == Rule::conditional) {
                    return Ok(vec![this.statement(conditional)?]);
                }
                let value = this.operation(run, Precedence::Arrow)?;
                Ok(vec![Statement { span: value.span, kind: StatementKind::Expression(value) }])
            })
        })?;
        if let Some(stray) = run.peek().filter(|pair| continues_an_operand(pair.as_rule())) {
            return Err(SyntaxError::new("put the procedure in brackets to go on after its `if`", self.span(stray)));
        }
        let span = start.to(body[0].span);
        let procedure = Procedure { parameters, declarations, is_arrow: true, body, ..Procedure::default() };
        Ok(Expr { kind: ExprKind::Procedure(Box::new(procedure)), span })
    }

    fn in_scope(
        &mut self,
        is_module: bool,
        body: impl FnOnce(&mut Self) -> Built<Block>,
    ) -> Built<(Declarations, Block)> {
        self.scopes.push(Scope { is_module, ..Scope::default() });
        let outer = std::mem::take(&mut self.surroundings);
        let body = body(self)?;
        self.surroundings = outer;
        Ok((self.scopes.pop().unwrap_or_default().declarations, body))
    }

    fn parameters(&mut self, pair: Pair, procedure: &mut Procedure) -> Built<()> {
        for part in pair.into_inner() {
            if procedure.closed {
                return Err(SyntaxError::new("no parameter may follow `$`", self.span(&part)));
            }
            match part.as_rule() {
                Rule::end_marker => procedure.closed = true,
                Rule::keywords => procedure.keywords.extend(self.declared_names(part.into_inner())?),
                _ => procedure.parameters.push(self.declared(part)?),
            }
        }
        Ok(())
    }

    fn declared_names<'a>(&mut self, pairs: impl Iterator<Item = Pair<'a>>) -> Built<Vec<Declaration>> {
        pairs.map(|pair| self.declared(pair)).try_vec()
    }

    fn declared(&mut self, pair: Pair) -> Built<Declaration> {
        let mut parts = pair.into_inner();
        let name = required(&mut parts);
        let mut declared = Declaration::of_name(literal::name(&name), self.span(&name));
        while let Some(part) = parts.next() {
            match part.as_rule() {
                Rule::name | Rule::quoted_name => declared.synonyms.push(literal::name(&part)),
                Rule::assign => declared.value = Some(self.expression(required(&mut parts))?),
                _ => declared.of_type = Some(self.expression(part)?),
            }
        }
        Ok(declared)
    }

    pub fn close_heading(&mut self) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.past_heading = true;
        }
    }

    /// Adds a declaration to the innermost scope, and to `block` the assignments that must run in its place.
    pub fn declare(&mut self, pair: Pair, block: &mut Block) -> Built<()> {
        let mut parts = pair.into_inner();
        let keyword = required(&mut parts);
        let span = self.span(&keyword);
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for part in parts {
            match part.as_rule() {
                Rule::declared => names.push(self.declared(part)?),
                _ => values = self.items(part)?,
            }
        }
        let Some(scope) = self.scopes.last_mut() else { return Ok(()) };
        if scope.past_heading {
            block.extend(names.iter_mut().filter_map(initialisation));
        }
        let declarations = &mut scope.declarations;
        match keyword.as_rule() {
            Rule::kw_local => declarations.locals.extend(names),
            Rule::kw_global => declarations.globals.extend(names),
            Rule::kw_export if scope.is_module => declarations.exports.extend(names),
            Rule::kw_export => return Err(SyntaxError::new("`export` belongs in a module", span)),
            Rule::kw_option => declarations.options.extend(values),
            Rule::kw_description => declarations.description.extend(values),
            _ => declarations.uses.extend(values),
        }
        Ok(())
    }

    pub fn top_level_declaration(&mut self, pair: Pair) -> Built<StatementKind> {
        let mut parts = pair.into_inner();
        let keyword = required(&mut parts);
        match keyword.as_rule() {
            Rule::kw_local => self.declared_names(parts).map(StatementKind::Local),
            Rule::kw_global => {
                let body = self.declared_names(parts)?.iter_mut().filter_map(initialisation).collect();
                Ok(StatementKind::Use { bindings: Vec::new(), body })
            }
            _ => {
                let cause = format!("`{}` belongs in a procedure or a module", keyword.as_str());
                Err(SyntaxError::new(cause, self.span(&keyword)))
            }
        }
    }

    /// `local i` as a loop's variable or an operand. It declares the name for the whole procedure, if there is one.
    pub fn local_name(&mut self, pair: Pair) -> Text {
        let span = self.span(&pair);
        let name = literal::name(&required(&mut pair.into_inner().skip(1)));
        if let Some(scope) = self.scopes.last_mut() {
            scope.declarations.locals.push(Declaration::of_name(name.clone(), span));
        }
        name
    }

    pub fn note_assigned(&mut self, target: &Expr) {
        let Some(scope) = self.scopes.last_mut() else { return };
        match &target.kind {
            ExprKind::Name(name) => scope.declarations.assigned.push(name.clone()),
            ExprKind::Index(head, _) => deep(|| self.note_assigned(head)),
            ExprKind::Operation(BinaryOp::Typed, sides) => deep(|| self.note_assigned(&sides[0])),
            ExprKind::Sequence(targets) => targets.iter().for_each(|target| deep(|| self.note_assigned(target))),
            _ => {}
        }
    }

    /// As [`Builder::note_assigned`], for the operand of `++` or `--`, which must be able to hold a value.
    pub fn note_stepped(&mut self, target: &Expr, mark: &str) -> Built<()> {
        use ExprKind::{Call, Global, Index, Member, Name, Operation};
        self.note_assigned(target);
        match target.kind {
            Name(_) | Global(_) | Member(..) | Index(..) | Call(..) | Operation(BinaryOp::Concatenate, _) => Ok(()),
            _ => Err(SyntaxError::new(format!("`{mark}` needs a name or an entry"), target.span)),
        }
    }
}

fn continues_an_operand(rule: Rule) -> bool {
    use Rule::*;
    matches!(
        rule,
        infix | arrow | factorial | step | transposition | call | index | member | concatenation | elementwise
    )
}

/// Takes the initial value out of a declaration.
fn initialisation(declared: &mut Declaration) -> Option<Statement> {
    let value = declared.value.take()?;
    let target = Expr { kind: ExprKind::Name(declared.name.clone()), span: declared.span };
    Some(Statement { span: declared.span.to(value.span), kind: StatementKind::Assign { targets: vec![target], value } })
}

fn arrow_parameter(parameter: Expr) -> Built<Declaration> {
    let span = parameter.span;
    let (name, of_type) = match parameter.into_kind() {
        ExprKind::Operation(BinaryOp::Typed, mut sides) => {
            let of_type = sides.pop();
            (sides.swap_remove(0).into_kind(), of_type)
        }
        other => (other, None),
    };
    match name {
        ExprKind::Name(name) => Ok(Declaration { of_type, ..Declaration::of_name(name, span) }),
        _ => Err(SyntaxError::new("the parameters before `->` must be names", span)),
    }
}
