//! Running statements.

use super::Interpreter;
use super::assign::Target;
use super::growth::{Operation, can_grow};
use crate::expr::code::{Block, Code, Command, Statement, StatementKind};
use crate::expr::{self, Error, ErrorKind, Result, Value};
use crate::limits::{TryVec, deep};
use crate::syntax::{AssignOp, BinaryOp, Span};
use smallvec::SmallVec;

/// How a block ended, as the number of things that it leaves: each loop counts twice, as a round and as a whole. A
/// `Result` of one word comes back in registers. The block's value is in `last`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Flow(usize);

impl Flow {
    pub const NORMAL: Self = Self(0);
    pub const NEXT: Self = Self(1);
    pub const BREAK: Self = Self(2);
    pub const RETURN: Self = Self(usize::MAX);

    /// The same jump, for the loop that lies round so many inner ones.
    fn past(self, inner_loops: u8) -> Self {
        Self(self.0 + 2 * usize::from(inner_loops))
    }

    /// What is left of it once a loop has ended.
    pub fn after_loop(self) -> Self {
        if self == Self::RETURN { self } else { Self(self.0.saturating_sub(2)) }
    }
}

impl Interpreter {
    /// `last` follows the value of the latest statement. Results are shown while `echo`, which falls by one with each
    /// level of nesting, is positive.
    pub(super) fn run_block(&mut self, mut block: &[Statement], last: &mut Value, mut echo: i64) -> Result<Flow> {
        while let [statement, rest @ ..] = block {
            let flow = match &statement.kind {
                StatementKind::If { branches, otherwise } => match self.choose(branches, otherwise) {
                    Ok([]) => {
                        // As a procedure's result, an `if` that takes no branch gives nothing.
                        if self.depth > 0 {
                            last.replace_with(Value::Null);
                        }
                        Ok(Flow::NORMAL)
                    }
                    // A last statement's branch takes this block's place, which saves a call.
                    Ok(body) if rest.is_empty() => {
                        (block, echo) = (body, echo - 1);
                        continue;
                    }
                    Ok(body) => self.run_block(body, last, echo - 1),
                    Err(error) => Err(error),
                },
                _ => self.run(statement, last, echo),
            };
            match flow {
                Ok(Flow::NORMAL) => block = rest,
                Ok(flow) => return Ok(flow),
                Err(error) => return Err(self.place(error, statement.span)),
            }
        }
        Ok(Flow::NORMAL)
    }

    #[inline(always)]
    fn choose<'a>(&mut self, branches: &'a [(Code, Block)], otherwise: &'a [Statement]) -> Result<&'a [Statement]> {
        for (condition, body) in branches {
            if self.condition(condition)? {
                return Ok(body);
            }
        }
        Ok(otherwise)
    }

    #[inline(always)]
    fn run(&mut self, statement: &Statement, last: &mut Value, echo: i64) -> Result<Flow> {
        match &statement.kind {
            StatementKind::Expression(code) => {
                // Letting go first may leave a variable as its value's only owner.
                last.replace_with(Value::Null);
                self.evaluate_into(code, last)?;
                if echo > 0 || self.frame.tracks_ditto {
                    self.report(None, last, echo)?;
                }
            }
            StatementKind::Assign { target, value, grows } if echo <= 0 && !self.frame.tracks_ditto => {
                self.run_assignment(target, value, *grows, last)?;
            }
            StatementKind::Return(code) => {
                last.replace_with(Value::Null);
                self.evaluate_into(code, last)?;
                return Ok(Flow::RETURN);
            }
            StatementKind::Loop(repetition) => return self.run_loop(repetition, last, echo - 1),
            kind => return self.run_rare(kind, last, echo),
        }
        Ok(Flow::NORMAL)
    }

    #[inline(always)]
    fn run_assignment(&mut self, target: &Code, value: &Code, grows: bool, last: &mut Value) -> Result<()> {
        last.replace_with(Value::Null);
        if grows
            && self.word_at_hand(target).is_none()
            && let Some(grown) = self.grow(target, value)?
        {
            last.replace_with(grown);
            return Ok(());
        }
        self.evaluate_into(value, last)?;
        self.assign_to_code(target, last.quick_clone())
    }

    #[inline(never)]
    fn run_rare(&mut self, kind: &StatementKind, last: &mut Value, echo: i64) -> Result<Flow> {
        let is_reported = echo > 0 || self.frame.tracks_ditto;
        let names = match kind {
            StatementKind::Break(inner_loops) => return Ok(Flow::BREAK.past(*inner_loops)),
            StatementKind::Next(inner_loops) => return Ok(Flow::NEXT.past(*inner_loops)),
            StatementKind::Collect { statements, ends_round } => return self.collect(statements, *ends_round, last),
            StatementKind::Block(block) => return deep(|| self.run_block(&block.0, last, echo)),
            StatementKind::Try(attempt) => return self.run_try(attempt, last, echo),
            StatementKind::Error(parts) => return Err(self.raise(parts)),
            StatementKind::Command(command, operands) => {
                *last = Value::Null;
                return self.run_command(*command, operands).map(|()| Flow::NORMAL);
            }
            StatementKind::Assign { target: target @ Code::Variable(variable), value, grows } => {
                self.run_assignment(target, value, *grows, last)?;
                Some(self.variable_name(variable)?)
            }
            StatementKind::Assign { target, value, .. } => {
                self.assign_in_turn(std::slice::from_ref(target), value, last, is_reported)?
            }
            StatementKind::AssignMany { targets, value } => self.assign_in_turn(targets, value, last, is_reported)?,
            StatementKind::Update { target, operator, value } => {
                let target = self.target(target)?;
                self.update(&target, *operator, value, last)?;
                is_reported.then(|| self.name_of_target(&target)).transpose()?
            }
            _ => return Ok(Flow::NORMAL),
        };
        names.map_or(Ok(()), |names| self.report(Some(&names), last, echo)).map(|()| Flow::NORMAL)
    }

    /// The value of a [`Code::Statement`].
    #[inline(never)]
    pub(super) fn evaluate_statement(&mut self, block: &[Statement]) -> Result<Value> {
        let start = self.collected.len();
        let outcome = self.one_level_down(|this| {
            let mut last = Value::Null;
            match this.run_block(block, &mut last, 0)? {
                Flow::NORMAL => Ok(last),
                Flow::RETURN => Err(Error::text("return out of context").of_kind(ErrorKind::Return(last))),
                _ => Err(Error::text("break or next cannot leave an expression")),
            }
        });
        let collected = self.collected.split_off(start);
        let is_loop = matches!(block, [Statement { kind: StatementKind::Loop(_), .. }]);
        outcome.map(|last| if is_loop { Value::sequence(collected) } else { last })
    }

    #[inline(never)]
    fn collect(&mut self, statements: &[Statement], ends_round: bool, last: &mut Value) -> Result<Flow> {
        let (own, jumps) = statements.split_at(1);
        *last = Value::Null;
        let flow = self.run_block(own, last, 0)?;
        if flow != Flow::NORMAL {
            return Ok(flow);
        }
        let value = std::mem::take(last);
        let flow = self.run_block(jumps, last, 0)?;
        let counts =
            if flow == Flow::NORMAL { ends_round } else { matches!(own[0].kind, StatementKind::Expression(_)) };
        if counts {
            expr::push_flat(&mut self.collected, value)?;
        }
        Ok(flow)
    }

    /// `target++` or `target--`.
    #[inline(never)]
    pub(super) fn step(&mut self, target: &Code, operator: BinaryOp) -> Result<Value> {
        let target = self.target(target)?;
        let old = self.read_target(&target)?;
        let new = self.operate_quickly(operator, old.clone(), Value::ONE)?;
        self.store(&target, new).map(|()| old)
    }

    /// Finds all the targets, and all the values, before it assigns any. It gives the names if they are wanted.
    #[inline(never)]
    fn assign_in_turn(
        &mut self,
        codes: &[Code],
        value: &Code,
        last: &mut Value,
        wants_names: bool,
    ) -> Result<Option<Value>> {
        last.replace_with(Value::Null);
        self.evaluate_into(value, last)?;
        let is_plain = |code: &Code| matches!(code, Code::Variable(variable) if !variable.is_parameter());
        if !wants_names && codes.len() == last.as_sequence().len() && codes.iter().all(is_plain) {
            for (code, value) in codes.iter().zip(last.as_sequence()) {
                self.assign_to_code(code, value.quick_clone())?;
            }
            return Ok(None);
        }
        let mut targets = SmallVec::<[Target; 2]>::new();
        for code in codes {
            match self.target(code)? {
                Target::Variable(variable) if variable.is_parameter() => {
                    targets.extend(self.variable_name(variable)?.as_sequence().iter().cloned().map(Target::Name))
                }
                Target::Name(names) => targets.extend(names.as_sequence().iter().cloned().map(Target::Name)),
                target => targets.push(target),
            }
        }
        let values = if targets.len() == 1 { std::slice::from_ref(last) } else { last.as_sequence() };
        if targets.len() != values.len() {
            let plural = if values.len() == 1 { "" } else { "s" };
            return Err(Error::text(format!(
                "mismatched multiple assignment of {} variables on the left side and {} value{plural} on the right side",
                targets.len(),
                values.len()
            )));
        }
        for (target, value) in targets.iter().zip(values) {
            self.store(target, value.quick_clone())?;
        }
        if !wants_names {
            return Ok(None);
        }
        let names = targets.iter().map(|target| self.name_of_target(target)).try_vec()?;
        Ok(Some(Value::sequence(names)))
    }

    #[inline(always)]
    fn read_target(&mut self, target: &Target) -> Result<Value> {
        Ok(match target {
            Target::Variable(variable) => self.read_variable(variable)?,
            Target::Entry { variable, path, depth: 0 } => self.select_from_variable(variable, path)?,
            _ => match &self.name_of_target(target)? {
                Value::Indexed(node) => {
                    let container = self.follow(&node.head).1.filter(|held| !held.stays_behind_its_name());
                    self.select(container.as_ref().unwrap_or(&node.head), &node.arguments, false)?
                }
                Value::Local(cell) => self.read_cell(cell),
                name => self.evaluate(name)?,
            },
        })
    }

    /// `target += value` and its kin, which evaluate the indices of the target once.
    #[inline(never)]
    fn update(&mut self, target: &Target, operator: AssignOp, value: &Code, last: &mut Value) -> Result<()> {
        last.replace_with(Value::Null);
        let old = if operator == AssignOp::Replace { Value::Null } else { self.read_target(target)? };
        if let AssignOp::Binary(operator) = operator
            && let Some(connective) = super::expressions::connective(operator)
        {
            *last = self.connective(connective, old, |this| this.evaluate_code(value))?;
            return self.store(target, last.clone());
        }
        let operand = self.evaluate_code(value)?;
        let operation = match (operator, &old) {
            (AssignOp::Replace, _) => {
                *last = operand.clone();
                return self.store(target, operand);
            }
            (AssignOp::Append, Value::Array(array)) => {
                for item in operand.as_sequence() {
                    array.grow(&[array.len() + 1])?;
                    array.set_at(array.len().saturating_sub(1), item.clone());
                }
                *last = old;
                return Ok(());
            }
            (AssignOp::Append, Value::Module(_))
                if let Some(outcome) =
                    self.ask(&old, ",=", &[], &[old.as_sequence(), operand.as_sequence()].concat()) =>
            {
                *last = old;
                return outcome.map(drop);
            }
            (AssignOp::Append, _) => Operation::Sequence,
            (AssignOp::Binary(BinaryOp::Concatenate), _) => Operation::Concatenate,
            (AssignOp::Binary(operator), _) if can_grow(&old) => Operation::Binary(operator),
            (AssignOp::Binary(operator), _) => {
                last.replace_with(self.operate_quickly(operator, old, operand)?);
                return self.store(target, last.quick_clone());
            }
        };
        *last = self.store_outcome(target, operation, &mut [old, operand], Span::default())?;
        Ok(())
    }

    /// Keeps a statement's value for `%`, and shows it.
    #[inline(never)]
    fn report(&mut self, names: Option<&Value>, value: &Value, echo: i64) -> Result<()> {
        if self.frame.tracks_ditto {
            self.remember_result(value);
        }
        if echo <= 0 || names.is_none() && value.is_null() { Ok(()) } else { self.display_result(names, value) }
    }

    fn run_command(&mut self, command: Command, operands: &[Code]) -> Result<()> {
        match (command, operands.split_last()) {
            (Command::Restart, _) if self.depth > 0 => Err(Error::text("restart is allowed only outside procedures")),
            (Command::Restart, _) => {
                self.restart();
                Ok(())
            }
            (Command::Save, Some((file, names))) => {
                let mut arguments = names.iter().map(|name| self.evaluate_to_name(name)).try_vec()?;
                arguments.push(self.evaluate_code(file)?);
                self.call_library("save", Value::sequence(arguments).as_sequence()).map(drop)
            }
            _ => {
                let operand = Value::sequence(self.evaluate_all(operands)?);
                match command {
                    Command::Read => self.read(&operand),
                    Command::Quit => self.call_library("quit", operand.as_sequence()).map(drop),
                    Command::Help => self.call_library("help", operand.as_sequence()).map(drop),
                    _ => self.call_library("system", operand.as_sequence()).map(drop),
                }
            }
        }
    }

    /// Records where an error happened, if the running code has a text.
    #[cold]
    pub(super) fn place(&self, error: Error, span: Span) -> Error {
        let (source, procedure) = match self.frame.template() {
            Some(template) => (&template.source, Some(self.frame.printable_name())),
            None => (&self.source, None),
        };
        match source {
            Some(source) if span != Span::default() && span.range().end <= source.text.len() => {
                error.placed(procedure.as_ref(), source, span)
            }
            _ => error,
        }
    }
}
