//! The steps by which a saved file rebuilds its values.

use super::{FORMAT_VERSION, MIRRORS, RESTORER};
use crate::eval::{Args, Home, Interpreter};
use crate::expr::code::{Code, StatementKind, Variable};
use crate::expr::{
    Array, ArrayKind, Body, Error, Indexing, Local, Memo, Module, Procedure, Result, Symbol, Table, Value,
};
use crate::limits::TryVec;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The numbered parts of the file that is being read.
#[derive(Default)]
pub struct Parts(pub FxHashMap<i64, Value>);

impl Parts {
    fn get(&self, number: &Value) -> Option<&Value> {
        self.0.get(&number.as_i64()?)
    }

    /// Replaces the references in a value.
    fn fill(&self, value: &Value, memo: &mut Memo) -> Result<Value> {
        match value.as_call_of(RESTORER) {
            Some([number]) => self.get(number).cloned().ok_or_else(damaged),
            _ => memo.visit(value, |memo| value.map_parts(|part| self.fill(part, memo))),
        }
    }
}

fn damaged() -> Error {
    Error::text("the saved file is damaged")
}

pub fn step(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let parts = interpreter.state::<Parts>();
    let details = args[1..].iter().map(|detail| parts.fill(detail, &mut Memo::default())).try_vec()?;
    match (args.text(0)?, &details[..]) {
        ("format", [Value::Int(1..=FORMAT_VERSION)]) | ("end", []) => parts.0.clear(),
        ("format", [version]) => {
            return Err(Error::unsupported(
                "this file was saved in format %1, which needs a newer gj",
                [version.clone()],
            ));
        }
        ("fill", _) => return Ok(Value::sequence(details)),
        ("entries", [number, Value::List(equations)]) => {
            let object = parts.get(number).ok_or_else(damaged)?;
            equations.iter().try_for_each(|equation| store(object, equation).ok_or_else(damaged))?;
        }
        (kind, [Value::Int(number), details @ ..]) => {
            let part = build(interpreter, kind, details)?.ok_or_else(damaged)?;
            interpreter.state::<Parts>().0.insert(*number, part);
        }
        _ => return Err(damaged()),
    }
    Ok(Value::Null)
}

fn store(object: &Value, equation: &Value) -> Option<()> {
    let (key, entry) = equation.as_equation()?;
    match object {
        Value::Local(local) => drop(local.value.replace(Some(entry.clone()))),
        Value::Table(table) => drop(table.set(key.as_sequence(), entry.clone())),
        Value::Procedure(procedure) => drop(procedure.remember_table().set(key.as_sequence(), entry.clone())),
        Value::Array(array) => {
            drop(array.set_at(usize::try_from(key.as_i64()?).ok().filter(|&at| at < array.len())?, entry.clone()))
        }
        _ => return None,
    }
    Some(())
}

fn pairs<'a, T>(list: &'a Value, read: impl Fn(&'a Value, i64) -> Option<T>) -> Option<Vec<T>> {
    let pair =
        |pair: &'a Value| if let [first, Value::Int(second)] = pair.as_list()? { read(first, *second) } else { None };
    list.as_list()?.iter().map(pair).collect()
}

fn bounds(list: &Value) -> Option<Vec<(i64, i64)>> {
    pairs(list, |low, high| Some((low.as_i64()?, high)))
}

fn cells(list: &Value) -> Option<Vec<Rc<Local>>> {
    list.as_list()?.iter().map(|cell| if let Value::Local(cell) = cell { Some(cell.clone()) } else { None }).collect()
}

/// `None` if the details are not those of that kind of part.
fn build(interpreter: &mut Interpreter, kind: &str, details: &[Value]) -> Result<Option<Value>> {
    Ok(match (kind, details) {
        ("value", _) => Some(Value::sequence(details.to_vec())),
        ("items", [list @ Value::List(_)]) => Some(list.contents()),
        ("sum", [Value::List(summands)]) => Some(Value::ordered_sum(summands)?),
        ("local", [Value::String(name)]) => Some(Value::fresh_name(name)),
        ("table", [indexing, ranges @ ..]) => {
            let chain = match indexing {
                Value::String(names) => names.split_terminator(", ").map(Value::symbol).collect(),
                _ => indexing.operands(),
            };
            let bounds = ranges.first().and_then(bounds);
            Some(Value::Table(Table::new(Indexing::of_chain(&chain, bounds.as_deref())?, bounds)))
        }
        ("array", [Value::String(kind), ranges, shape @ ..]) if let Some(bounds) = bounds(ranges) => {
            let kind = match (kind.as_str(), &bounds[..]) {
                ("Matrix", [(1, _), (1, _)]) => ArrayKind::Matrix,
                ("Vector", [(1, _)]) => ArrayKind::Column,
                ("row", [(1, _)]) => ArrayKind::Row,
                _ => ArrayKind::Array,
            };
            let zeros = vec![Value::ZERO; Array::size_of(&bounds)?];
            let array = Array::new(kind, bounds, zeros);
            if let Some((_, mirror)) =
                MIRRORS.iter().find(|(name, _)| shape.first().and_then(Value::as_text) == Some(name))
            {
                array.set_mirror(*mirror)?;
            }
            Some(Value::Array(array))
        }
        ("package", [name]) => interpreter.package(name),
        (_, [exports, locals]) if let Some(kind) = crate::expr::ModuleKind::from_text(kind) => {
            cells(exports).zip(cells(locals)).map(|(exports, locals)| Module::new_value(exports, locals, kind))
        }
        ("series", [variable, terms, Value::List(order)]) => {
            let terms = pairs(terms, |coefficient, power| Some((coefficient.clone(), power)));
            let terms = terms.filter(|terms| terms.is_sorted_by(|a, b| a.1 < b.1));
            terms
                .zip(variable.operand(0))
                .map(|(terms, variable)| Value::series(variable, terms, order.first().and_then(Value::as_i64)))
        }
        ("library", [Value::String(name)]) => interpreter.library_procedure(Symbol::new(name)).map(Value::Procedure),
        ("library", [Value::String(name), Value::String(package)]) => {
            let is_meant =
                |own: Symbol, home: Home| own.text() == name.as_str() && home.packages().contains(&package.as_str());
            let found = interpreter.library_procedures().iter().find(|(own, home, _)| is_meant(*own, *home));
            found.map(|(.., procedure)| procedure.clone())
        }
        ("procedure", [Value::Procedure(wrapper), Value::List(captured)]) => {
            closure(interpreter.state(), wrapper, captured)
        }
        _ => None,
    })
}

/// The procedure that is the body of `wrapper`, with the captured values that the equations give by name.
fn closure(parts: &Parts, wrapper: &Procedure, equations: &[Value]) -> Option<Value> {
    let StatementKind::Expression(code) = &wrapper.template()?.body.first()?.kind else { return None };
    let Code::Procedure(template) = code.bare() else { return None };
    let mut template = (**template).clone();
    template.rewrite(&mut |code| {
        if let Code::Call(call) = code
            && matches!(&call.head, Code::Variable(head) if head.name().text() == RESTORER)
            && let [Code::Constant(Value::String(step)), Code::Constant(first), rest @ ..] = &call.arguments[..]
        {
            *code = match (step.as_str(), parts.get(first), rest) {
                ("variable", Some(Value::Local(cell)), []) => Code::Variable(Variable::Cell(cell.clone())),
                ("constant", Some(value), []) => Code::Constant(value.clone()),
                ("bound", Some(Value::Module(module)), [Code::Constant(Value::String(name))]) => {
                    Code::Variable(Variable::Bound(module.clone(), Symbol::new(name)))
                }
                ("library", None, []) if let Some(name) = first.as_text() => Code::library(name),
                _ => return,
            };
        }
    });
    let captured = |variable: &Variable| {
        let found = equations
            .iter()
            .filter_map(Value::as_equation)
            .find(|(name, _)| name.as_text() == Some(variable.name().text()));
        found.map_or(Value::Symbol(Symbol::MISSING), |(_, value)| value.clone())
    };
    let captured = template.captures.iter().map(captured).collect();
    Some(Procedure::new_value(Body::Code(Rc::new(template)), captured))
}
