//! `save`, and the procedure that the files it writes call. `docs/internals.md` describes the format.

mod restore;
mod wire;
mod write;

pub use wire::{Entries, Wire};

use super::files::failure;
use crate::eval::{Args, Builtin, Home, Interpreter, Permission};
use crate::expr::{Error, Mirror, Result, Value};
use crate::limits::TryVec;
use crate::worksheet::saved::RESTORER;
use std::path::Path;

const FORMAT_VERSION: i64 = 3;
const MIRRORS: [(&str, Mirror); 2] = [("symmetric", Mirror::Symmetric), ("antisymmetric", Mirror::Antisymmetric)];

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "save(name, ..., file)",
        "The statement save a, b, \"file\" writes the values of the names to a file that read restores.",
        &[("f := FileTools:-TemporaryFilename(): a := [x^2]: save a, f: a := 0: read f: fremove(f): a", "[x^2]")],
        save,
    ),
    Builtin::new(
        Home::Core,
        "gj/saved(step, ...)",
        "Rebuilds the shared and mutable parts of the values in a file written by save.",
        &[("`gj/saved`(\"value\", 1, 'x + 1'): `gj/saved`(\"fill\", '`gj/saved`(1)^2')", "(x+1)^2")],
        restore::step,
    ),
];

fn save(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let expected = |what: &str, received: &Value| {
        Error::new(format!("invalid input: save expects {what}, but received %1"), [received.clone()])
    };
    let (names, file) = (&args[..args.len() - 1], &args[args.len() - 1]);
    let file = file.as_text().ok_or_else(|| expected("its last argument, file, to be a string or a name", file))?;
    let assignments = names.iter().zip(1..).map(|(name, position)| {
        let value = interpreter.stored(name).filter(|_| interpreter.is_assigned(name));
        let wanted = || format!("its {} argument to be a name that has a value", crate::print::ordinal(position));
        Result::Ok((name.clone(), value.ok_or_else(|| expected(&wanted(), name))?))
    });
    let assignments = assignments.try_vec()?;
    interpreter.require(Permission::WriteFiles)?;
    let text = write::text(interpreter, &assignments)?;
    interpreter
        .host
        .borrow_mut()
        .replace_file(Path::new(file), text.as_bytes())
        .map_err(|error| failure("write", file, &error))?;
    Ok(Value::Null)
}
