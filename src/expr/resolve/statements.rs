//! Statements to code.

use super::Resolver;
use crate::expr::code::{
    Block, Code, Command, Iteration, LEVELS_BETWEEN_STACK_CHECKS, Loop, Nested, Operand, Statement, StatementKind, Try,
    Variable,
};
use crate::expr::{Result, Symbol, Value};
use crate::limits::{TryVec, deep};
use crate::syntax::tree::{self, Expr, ExprKind};
use crate::syntax::{AssignOp, BinaryOp, Span, UnaryOp};

/// Are these written alike? It knows only what a target is commonly made of.
fn are_alike(a: &Code, b: &Code) -> bool {
    let all = |a: &[Code], b: &[Code]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| are_alike(a, b));
    deep(|| match (a.bare(), b.bare()) {
        (Code::Constant(a), Code::Constant(b)) => a == b,
        (Code::Variable(a), Code::Variable(b)) => a == b,
        (Code::Index(a), Code::Index(b)) | (Code::Call(a), Code::Call(b)) => {
            are_alike(&a.head, &b.head) && all(&a.arguments, &b.arguments)
        }
        (Code::Sum(a), Code::Sum(b)) | (Code::Product(a), Code::Product(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.inverted == b.inverted && are_alike(&a.code, &b.code))
        }
        (Code::Member(a, own), Code::Member(b, other)) => own == other && are_alike(a, b),
        (Code::List(a), Code::List(b)) | (Code::Set(a), Code::Set(b)) => all(a, b),
        (Code::Unary(own, a), Code::Unary(other, b)) => own == other && are_alike(a, b),
        (Code::Binary(own, a), Code::Binary(other, b)) => own == other && all(&**a, &**b),
        _ => false,
    })
}

/// Does `value` look like a small change to what `target` holds? This is only a hint: the evaluator checks the values.
fn may_grow(target: &Code, value: &Code) -> bool {
    let is_target = |code: &Code| are_alike(code, target);
    let is_call_of = |code: &Code, names: &[Symbol]| {
        matches!(code.bare(), Code::Call(call)
            if matches!(&call.head, Code::Variable(head) if names.contains(&head.name()))
                && call.arguments.iter().any(is_target))
    };
    let is_contents = |code: &Code| match code.bare() {
        Code::Index(index) => index.arguments.is_empty() && is_target(&index.head),
        _ => is_call_of(code, &[Symbol::OP]),
    };
    match value.bare() {
        Code::List(items) | Code::Set(items) => items.iter().any(is_contents),
        Code::Sequence(items) => items.iter().any(is_target),
        Code::Binary(BinaryOp::Union | BinaryOp::Minus, sides) => sides.iter().any(is_target),
        Code::Sum(operands) | Code::Product(operands) => operands.iter().any(|operand| is_target(&operand.code)),
        Code::Index(index) => {
            matches!(&index.arguments[..], [only] if matches!(only.bare(), Code::Binary(BinaryOp::Range, _)))
                && is_target(&index.head)
        }
        _ => is_call_of(value, &[Symbol::CAT, Symbol::SUBSOP]),
    }
}

/// Does it hold an assignment, as `A[++n]` does?
fn has_effect(code: &mut Code) -> bool {
    let mut found = matches!(code, Code::Statement(_) | Code::Unary(UnaryOp::Increment | UnaryOp::Decrement, _));
    code.for_each_part(&mut |part| found = found || has_effect(part));
    found
}

/// Is this `break` or `next`, perhaps under a condition, and nothing else?
fn is_jump(statement: &Statement) -> bool {
    let only_jumps = |block: &Block| matches!(&block[..], [only] if deep(|| is_jump(only)));
    match &statement.kind {
        StatementKind::Break(_) | StatementKind::Next(_) => true,
        StatementKind::If { branches, otherwise } => {
            otherwise.is_empty() && branches.iter().all(|(_, body)| only_jumps(body))
        }
        StatementKind::Block(inner) => only_jumps(&inner.0),
        _ => false,
    }
}

/// Marks the statements whose values make up that of a loop: those that end a round, or come just before a jump.
fn mark_collected(block: &mut Block, ends_round: bool) {
    let mut rest = std::mem::take(block).into_iter().peekable();
    while let Some(mut statement) = rest.next() {
        let jumps: Block = std::iter::from_fn(|| rest.next_if(is_jump)).collect();
        let may_pass = jumps.iter().all(|jump| matches!(jump.kind, StatementKind::If { .. }));
        let is_last = ends_round && may_pass && rest.peek().is_none();
        match &mut statement.kind {
            StatementKind::Loop(repetition) if is_last => mark_collected(&mut repetition.body, true),
            StatementKind::Block(inner) => deep(|| mark_collected(&mut inner.0, is_last)),
            StatementKind::If { branches, otherwise } => {
                let bodies = branches.iter_mut().map(|(_, body)| body).chain([otherwise]);
                bodies.for_each(|body| mark_collected(body, is_last));
            }
            StatementKind::Try(attempt) => {
                let Try { body, catches, .. } = &mut **attempt;
                let bodies = catches.iter_mut().map(|(_, handler)| handler).chain([body]);
                bodies.for_each(|body| mark_collected(body, is_last));
            }
            StatementKind::Expression(Code::Constant(Value::Null))
            | StatementKind::Break(_)
            | StatementKind::Next(_) => {}
            kind if is_last || !jumps.is_empty() && matches!(kind, StatementKind::Expression(_)) => {
                let span = statement.span;
                let statements = std::iter::once(statement).chain(jumps).collect();
                block.push(Statement { kind: StatementKind::Collect { statements, ends_round: is_last }, span });
                continue;
            }
            _ => {}
        }
        block.push(statement);
        block.extend(jumps);
    }
}

fn assignment(mut target: Code, value: Code) -> StatementKind {
    if has_effect(&mut target) {
        return StatementKind::Update { target, operator: AssignOp::Replace, value };
    }
    let grows = may_grow(&target, &value);
    StatementKind::Assign { target, value, grows }
}

fn update(target: Code, operator: AssignOp, value: Code) -> StatementKind {
    match (&target, operator) {
        (Code::Variable(_), AssignOp::Binary(operator @ (BinaryOp::Add | BinaryOp::Subtract))) => {
            let summand = Operand { inverted: operator == BinaryOp::Subtract, code: value };
            let total = Code::Sum(vec![Operand { inverted: false, code: target.clone() }, summand]);
            assignment(target, total)
        }
        (Code::Variable(_), AssignOp::Binary(operator @ (BinaryOp::Union | BinaryOp::Minus))) => {
            assignment(target.clone(), Code::binary(operator, target, value))
        }
        _ => StatementKind::Update { target, operator, value },
    }
}

impl Resolver<'_> {
    pub(super) fn block(&mut self, statements: &[tree::Statement]) -> Result<Block> {
        self.depth += 1;
        let block: Result<Block> = deep(|| {
            let resolved = statements.iter().map(|statement| match self.statement(statement) {
                Ok(kind) => Ok(Statement { kind, span: statement.span }),
                Err(error) => Err(error.placed(None, self.source, statement.span)),
            });
            resolved.try_vec()
        });
        self.depth -= 1;
        if self.depth == 0 || !self.depth.is_multiple_of(LEVELS_BETWEEN_STACK_CHECKS) || statements.is_empty() {
            return block;
        }
        Ok(vec![Statement { kind: StatementKind::Block(Nested(block?)), span: Span::default() }])
    }

    pub(super) fn embedded(&mut self, statement: &tree::Statement) -> Result<Code> {
        let mut block = vec![Statement { kind: self.statement(statement)?, span: statement.span }];
        if let StatementKind::Loop(_) = block[0].kind {
            mark_collected(&mut block, true);
        }
        Ok(Code::Statement(Nested(block)))
    }

    /// An empty branch that is taken has the value NULL, which is why people write `else fi`.
    fn branch(&mut self, statements: &[tree::Statement]) -> Result<Block> {
        if statements.is_empty() {
            return Ok(vec![Statement { kind: StatementKind::Expression(Code::default()), span: Span::default() }]);
        }
        self.block(statements)
    }

    fn optional_block(&mut self, block: Option<&tree::Block>) -> Result<Option<Block>> {
        block.map(|block| self.block(block)).transpose()
    }

    /// A type on a target only documents it.
    fn target(&mut self, target: &Expr) -> Result<Code> {
        match &target.kind {
            ExprKind::Operation(BinaryOp::Typed, sides) => self.expression(&sides[0]),
            _ => self.expression(target),
        }
    }

    fn statement(&mut self, statement: &tree::Statement) -> Result<StatementKind> {
        use tree::StatementKind as Syntax;
        let text = |command, text: &str| StatementKind::Command(command, vec![Code::Constant(Value::string(text))]);
        Ok(match &statement.kind {
            Syntax::Expression(expression) => match self.expression(expression)? {
                Code::Call(call)
                    if self.scopes.len() > 1
                        && matches!(call.head, Code::Variable(Variable::Global(name) | Variable::Library(name)) if name == Symbol::RETURN) =>
                {
                    let mut results = call.arguments;
                    StatementKind::Return(if results.len() == 1 { results.remove(0) } else { Code::Sequence(results) })
                }
                code => StatementKind::Expression(code),
            },
            Syntax::Assign { targets, value } => self.assignment(targets, value)?,
            Syntax::Update { target, operator: AssignOp::Binary(operator), value }
                if let Some(combined) = self.rebound_update(target, *operator, value, statement.span)? =>
            {
                assignment(self.target(target)?, combined)
            }
            Syntax::Update { target, operator, value } => {
                update(self.target(target)?, *operator, self.expression(value)?)
            }
            Syntax::If { branches, otherwise } => StatementKind::If {
                branches: (branches.iter())
                    .map(|branch| Result::Ok((self.expression(&branch.condition)?, self.branch(&branch.body)?)))
                    .try_vec()?,
                otherwise: otherwise.as_ref().map_or(Ok(Vec::new()), |body| self.branch(body))?,
            },
            Syntax::Loop(repetition) => StatementKind::Loop(Box::new(self.repetition(repetition)?)),
            Syntax::Break(inner_loops) => StatementKind::Break(*inner_loops),
            Syntax::Next(inner_loops) => StatementKind::Next(*inner_loops),
            Syntax::Return(value) => StatementKind::Return(self.optional(value.as_ref())?.unwrap_or_default()),
            Syntax::Error(parts) => StatementKind::Error(self.all(parts)?),
            Syntax::Try(attempt) => StatementKind::Try(Box::new(Try {
                body: self.block(&attempt.body)?,
                catches: (attempt.catches.iter())
                    .map(|catch| Result::Ok((self.all(&catch.prefixes)?, self.block(&catch.body)?)))
                    .try_vec()?,
                finally: self.optional_block(attempt.finally.as_ref())?,
            })),
            Syntax::Use { bindings, body } => {
                let outer = self.scope().aliases.len();
                self.bind(bindings)?;
                let body = self.block(body)?;
                self.scope().aliases.truncate(outer);
                StatementKind::Block(Nested(body))
            }
            Syntax::Local(declarations) => {
                let mut initializations = Vec::new();
                for declaration in declarations {
                    self.environment.declare(Symbol::new(&declaration.name));
                    initializations.extend(self.initialization(declaration)?);
                }
                StatementKind::Block(Nested(initializations))
            }
            Syntax::Read(file) => StatementKind::Command(Command::Read, vec![self.expression(file)?]),
            Syntax::Save(operands) => StatementKind::Command(Command::Save, self.all(operands)?),
            Syntax::Quit(status) => {
                StatementKind::Command(Command::Quit, self.optional(status.as_ref())?.into_iter().collect())
            }
            Syntax::Restart => StatementKind::Command(Command::Restart, Vec::new()),
            Syntax::Help(topic) => text(Command::Help, topic),
            Syntax::Shell(command) => text(Command::Shell, command),
        })
    }

    fn assignment(&mut self, mut targets: &[Expr], value: &Expr) -> Result<StatementKind> {
        if let [Expr { kind: ExprKind::Sequence(several), .. }] = targets {
            targets = several;
        }
        let mut targets: Vec<Code> = targets.iter().map(|target| self.target(target)).try_vec()?;
        let name = if let [Code::Variable(variable)] = &targets[..] { Some(variable.name()) } else { None };
        self.assigned_globals.extend(targets.iter().filter_map(|target| match target {
            Code::Variable(Variable::Global(name)) => Some(*name),
            _ => None,
        }));
        let outer = std::mem::replace(&mut self.assigned_name, name);
        let value = self.expression(value)?;
        self.assigned_name = outer;
        Ok(if targets.len() == 1 {
            assignment(targets.remove(0), value)
        } else {
            StatementKind::AssignMany { targets, value }
        })
    }

    fn repetition(&mut self, repetition: &tree::Loop) -> Result<Loop> {
        Ok(Loop {
            variables: self.all(&repetition.variables)?,
            iteration: match &repetition.iteration {
                tree::Iteration::Count { from, by, to } => Iteration::Count {
                    from: self.optional(from.as_ref())?,
                    by: self.optional(by.as_ref())?,
                    to: self.optional(to.as_ref())?,
                },
                tree::Iteration::In(container) => Iteration::In(self.expression(container)?),
            },
            while_condition: self.optional(repetition.while_condition.as_ref())?,
            body: self.block(&repetition.body)?,
            until_condition: self.optional(repetition.until_condition.as_ref())?,
        })
    }
}
