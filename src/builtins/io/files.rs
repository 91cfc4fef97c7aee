//! Reading and writing files, and running programs.

use super::format::formatted;
use super::scanning::scan;
use crate::eval::{Args, Builtin, Home, Interpreter, Permission, Redirection, disk};
use crate::expr::{Error, Result, Value};
use crate::limits::{self, TryVec};
use crate::worksheet;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::rc::Rc;
use std::time::Duration;

const FILE_TOOLS: Home = Home::Packages(&["FileTools"]);
const TEXT: Home = Home::Packages(&["FileTools:-Text"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::LIBRARY,
        "fopen(file, mode, kind?)",
        "Opens a file to READ, WRITE or APPEND, and gives its number. The other procedures take that or the file's name.",
        &[(
            "f := FileTools:-TemporaryFilename(): n := fopen(f, WRITE): writeline(n, \"a\"): fclose(n): readline(f); fremove(f)",
            "\"a\"",
        )],
        fopen,
    ).options(&["TEXT", "BINARY"]),
    Builtin::new(
        Home::LIBRARY,
        "fclose(...)",
        "Closes files.",
        &[("f := FileTools:-TemporaryFilename(): writeline(f, \"a\"): fclose(f): readline(f); fremove(f)", "\"a\"")],
        fclose,
    ),
    Builtin::new(
        Home::LIBRARY,
        "fflush(...)",
        "Does nothing, as every write goes to its file at once.",
        &[("[fflush(terminal)]", "[]")],
        |_, _| Ok(Value::Null),
    ).options(&["_"]),
    Builtin::new(
        Home::LIBRARY,
        "fprintf(file, format, ...)",
        "As printf, to a file, or to terminal or default. It gives the number of bytes.",
        &[("fprintf(terminal, \"%d\\n\", 12)", "12\n3")],
        |interpreter, args| formatted(interpreter, args, 1).and_then(|text| write(interpreter, args, &text)),
    ),
    Builtin::new(
        Home::LIBRARY,
        "writeline(file, ...)",
        "Writes strings as lines, and gives the number of bytes.",
        &[("writeline(terminal, \"ab\")", "ab\n3")],
        |interpreter, args| {
            let lines = (1..args.len()).map(|position| args.text(position)).try_vec()?;
            crate::limits::check_text(lines.iter().map(|line| line.len()))?;
            write(interpreter, args, &(lines.join("\n") + "\n"))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "readline(file?)",
        "The next line of a file, or 0 at its end, which also closes a file that was not opened by fopen. Standard input \
         is terminal or default, or no argument.",
        &[(
            "f := FileTools:-TemporaryFilename(): writeline(f, \"a\"): fclose(f): readline(f), readline(f); fremove(f)",
            "\"a\", 0",
        )],
        readline,
    ),
    Builtin::new(
        Home::LIBRARY,
        "fscanf(file, format)",
        "As sscanf, on the rest of a file; 0 at its end.",
        &[(
            "f := FileTools:-TemporaryFilename(): writeline(f, \"1 2\"): fclose(f): fscanf(f, \"%d %d\"); fremove(f)",
            "[1, 2]",
        )],
        fscanf,
    ),
    Builtin::new(
        Home::LIBRARY,
        "feof(file)",
        "Whether a file has been read to its end.",
        &[("f := FileTools:-TemporaryFilename(): writeline(f, \"a\"): fclose(f): feof(f); fremove(f)", "false")],
        |interpreter, args| {
            let is_empty = reading(interpreter, args)?.rest().is_empty();
            Ok((is_empty && !fetch_line(interpreter, args)?).into())
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "fremove(...)",
        "Closes and deletes files.",
        &[("f := FileTools:-TemporaryFilename(): writeline(f, \"a\"): fremove(f): FileTools:-Exists(f)", "false")],
        fremove,
    ),
    Builtin::new(
        Home::LIBRARY,
        "writeto(file)",
        "Sends all output to a new file, until writeto(terminal).",
        &[(
            "f := FileTools:-TemporaryFilename(): writeto(f): 1 + 1; writeto(terminal): readline(f); fremove(f)",
            "\"2\"",
        )],
        |interpreter, args| redirect(interpreter, args, false),
    ),
    Builtin::new(
        Home::LIBRARY,
        "appendto(file)",
        "As writeto, at the end of a file.",
        &[("f := FileTools:-TemporaryFilename(): appendto(f): 3; writeto(terminal): readline(f); fremove(f)", "\"3\"")],
        |interpreter, args| redirect(interpreter, args, true),
    ),
    Builtin::new(
        Home::LIBRARY,
        "currentdir(folder?)",
        "The current folder; with an argument, it then changes to that.",
        &[("type(currentdir(), string)", "true")],
        currentdir,
    ),
    Builtin::new(
        Home::LIBRARY,
        "getenv(name)",
        "The value of a variable of the process's environment, as a string, or NULL if it is not set.",
        &[("[getenv(\"NO_SUCH_VARIABLE\")]", "[]")],
        |_, args| Ok(std::env::var_os(args.text(0)?).map_or(Value::Null, |text| Value::string(text.to_string_lossy()))),
    ),
    Builtin::new(
        FILE_TOOLS,
        "Exists(file)",
        "Whether a file or folder exists, in the current folder or beside the running script.",
        &[("FileTools:-Exists(currentdir())", "true")],
        |interpreter, args| Ok(interpreter.file_exists(args.text(0)?).into()),
    ),
    Builtin::new(
        FILE_TOOLS,
        "TemporaryFilename()",
        "A name for a new file in the system's temporary folder.",
        &[("FileTools:-Exists(FileTools:-TemporaryFilename())", "false")],
        |_, _| {
            Ok(Value::string(std::env::temp_dir().join(format!("gj-{:032x}", fastrand::u128(..))).to_string_lossy()))
        },
    ),
    Builtin::new(
        TEXT,
        "ReadFile(file)",
        "The rest of a file, as one string. A file that was not open stays closed.",
        &[(
            "f := FileTools:-TemporaryFilename(): writeline(f, \"a\"): fclose(f): FileTools:-Text:-ReadFile(f); fremove(f)",
            "\"a\\n\"",
        )],
        read_file,
    ),
    Builtin::new(
        TEXT,
        "WriteFile(file, text)",
        "Writes a text, and gives its length. A file that was not open is replaced, and stays closed.",
        &[("FileTools:-Text:-WriteFile(terminal, \"ab\\n\")", "ab\n3")],
        |interpreter, args| {
            let text = args.text(1)?;
            write_whole(interpreter, args, 0, text, false).map(|_| text.chars().count().into())
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "system(command)",
        "Runs a shell command, shows its output and gives its status, as !command does. It needs --allow-shell.",
        &[("try system(\"echo\") catch \"running programs\": refused end try", "refused")],
        |interpreter, args| {
            let (status, output) = run_program(interpreter, args.text(0)?)?;
            interpreter.write(&output).map(|()| status)
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "ssystem(command)",
        "As system, but gives [status, output].",
        &[("try ssystem(\"echo\") catch \"running programs\": refused end try", "refused")],
        |interpreter, args| {
            let (status, output) = run_program(interpreter, args.text(0)?)?;
            Ok(Value::list([status, Value::string(output.trim_end_matches('\n'))]))
        },
    ),
];

pub fn failure(action: &str, file: &str, error: &io::Error) -> Error {
    // The user may have ended a wait.
    limits::poll().map_or_else(Error::from, |()| {
        // A `catch` looks for Maple's words at the start.
        Error::text(match error.kind() {
            io::ErrorKind::NotFound => format!("file or directory does not exist: unable to {action} `{file}`"),
            io::ErrorKind::PermissionDenied => {
                let cause = error.get_ref().map(|cause| format!(": {cause}")).unwrap_or_default();
                format!("permission denied: unable to {action} `{file}`{cause}")
            }
            _ => format!("unable to {action} `{file}`: {error}"),
        })
    })
}

enum Stream {
    Reading(Text),
    Writing(Box<dyn Write>),
}

#[derive(Clone, Default)]
struct Text {
    text: Rc<String>,
    position: usize,
}

impl Text {
    fn rest(&self) -> &str {
        &self.text[self.position..]
    }
}

/// What has been fetched of standard input.
#[derive(Default)]
struct StandardInput(Text);

struct OpenFile {
    name: String,
    stream: Stream,
    /// It was opened by `fopen`, and so only `fclose` closes it.
    is_held: bool,
}

/// By number. A closed file leaves its place free.
#[derive(Default)]
struct OpenFiles(Vec<Option<OpenFile>>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Read,
    Write,
    Append,
}

fn is_terminal(file: &Value) -> bool {
    file.is_symbol("terminal") || file.is_symbol("default")
}

fn number_of(interpreter: &mut Interpreter, file: &Value) -> Option<usize> {
    let OpenFiles(files) = interpreter.state();
    let is_meant = |(number, own): &(usize, &Option<OpenFile>)| {
        own.as_ref().is_some_and(|own| file.as_text() == Some(&own.name) || *file == Value::from(*number))
    };
    files.iter().enumerate().find(is_meant).map(|(number, _)| number)
}

fn writer(interpreter: &mut Interpreter, name: &str, append: bool) -> Result<Box<dyn Write>> {
    interpreter.require(Permission::WriteFiles)?;
    interpreter.host.borrow_mut().create_file(Path::new(name), append).map_err(|error| failure("write", name, &error))
}

fn decoded(interpreter: &mut Interpreter, name: &str, bytes: &[u8]) -> Result<String> {
    let mut doubts = Vec::new();
    let text = worksheet::decode(&format!("`{name}`"), bytes, &mut doubts)?;
    doubts.iter().for_each(|doubt| interpreter.warn(doubt));
    Ok(text)
}

fn open(interpreter: &mut Interpreter, name: &str, mode: Mode, is_held: bool) -> Result<usize> {
    let stream = if mode == Mode::Read {
        let (_, bytes) = interpreter.find_file(name).map_err(|error| failure("read", name, &error))?;
        Stream::Reading(Text { text: decoded(interpreter, name, &bytes)?.into(), position: 0 })
    } else {
        Stream::Writing(writer(interpreter, name, mode == Mode::Append)?)
    };
    let OpenFiles(files) = interpreter.state();
    let number = files.iter().position(Option::is_none).unwrap_or(files.len());
    files.resize_with(files.len().max(number + 1), || None);
    files[number] = Some(OpenFile { name: name.into(), stream, is_held });
    Ok(number)
}

/// The file that the first argument stands for, opened in `mode` if it is a name that is not open.
fn file<'a>(interpreter: &'a mut Interpreter, args: Args, mode: Mode) -> Result<&'a mut OpenFile> {
    let number = match (number_of(interpreter, &args[0]), args[0].as_text()) {
        (Some(number), _) => number,
        (None, Some(name)) => open(interpreter, name, mode, false)?,
        _ => usize::MAX,
    };
    let found = interpreter.state::<OpenFiles>().0.get_mut(number).and_then(Option::as_mut);
    found.ok_or_else(|| args.invalid(0, "the name of a file, or the number of an open one"))
}

fn reading<'a>(interpreter: &'a mut Interpreter, args: Args) -> Result<&'a mut Text> {
    if args.first().is_none_or(is_terminal) {
        return Ok(&mut interpreter.state::<StandardInput>().0);
    }
    match &mut file(interpreter, args, Mode::Read)?.stream {
        Stream::Reading(text) => Ok(text),
        Stream::Writing(_) => Err(args.invalid(0, "a file that is not open for writing")),
    }
}

/// Whether the file is standard input, and had another line. Any other file was read whole.
fn fetch_line(interpreter: &mut Interpreter, args: Args) -> Result<bool> {
    if !args.first().is_none_or(is_terminal) {
        return Ok(false);
    }
    let bytes = interpreter.host.borrow_mut().read_line().map_err(|error| failure("read", "terminal", &error))?;
    let line = decoded(interpreter, "terminal", &bytes)?;
    let StandardInput(Text { text, position }) = interpreter.state();
    let text = Rc::make_mut(text);
    text.drain(..std::mem::take(position));
    text.push_str(&line);
    Ok(!line.is_empty())
}

/// Closes a file that `fopen` did not open.
fn release(interpreter: &mut Interpreter, file: &Value) {
    if let Some(number) = number_of(interpreter, file) {
        interpreter.state::<OpenFiles>().0[number].take_if(|open| !open.is_held);
    }
}

/// The name of a file, the number of its next line, and all from there on.
pub(super) fn read_to_end(interpreter: &mut Interpreter, args: Args) -> Result<(String, usize, String)> {
    while fetch_line(interpreter, args)? {}
    let Text { text, position } = reading(interpreter, args)?;
    let (before, rest) = text.split_at(std::mem::replace(position, text.len()));
    let (line, rest) = (before.matches('\n').count() + 1, rest.to_owned());
    let name =
        if is_terminal(&args[0]) { "terminal".into() } else { file(interpreter, args, Mode::Read)?.name.clone() };
    release(interpreter, &args[0]);
    Ok((name, line, rest))
}

/// The name of a file, if it is not open.
pub(super) fn closed_name<'a>(interpreter: &mut Interpreter, file: &'a Value) -> Option<&'a str> {
    file.as_text().filter(|_| !is_terminal(file) && number_of(interpreter, file).is_none())
}

/// Writes to the file at that position of the arguments. One that was not open is replaced or added to, and stays closed.
pub fn write_whole(
    interpreter: &mut Interpreter,
    args: Args,
    position: usize,
    text: &str,
    append: bool,
) -> Result<Value> {
    match closed_name(interpreter, &args[position]) {
        None => drop(write(interpreter, args.with_values(&args[position..]), text)?),
        Some(name) => {
            interpreter.require(Permission::WriteFiles)?;
            let (mut host, path, bytes) = (interpreter.host.borrow_mut(), Path::new(name), text.as_bytes());
            let written = match append {
                true => host.create_file(path, true).and_then(|mut file| file.write_all(bytes)),
                false => host.replace_file(path, bytes),
            };
            written.map_err(|error| failure("write", name, &error))?;
        }
    }
    Ok(Value::Null)
}

fn fopen(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mode = args.read(1, "READ, WRITE or APPEND", |mode| match mode.as_text()? {
        "READ" => Some(Mode::Read),
        "WRITE" => Some(Mode::Write),
        "APPEND" => Some(Mode::Append),
        _ => None,
    })?;
    let name = args.text(0)?;
    if number_of(interpreter, &args[0]).is_some() {
        return Err(Error::text(format!("the file `{name}` is already open")));
    }
    open(interpreter, name, mode, true).map(Value::from)
}

fn close(interpreter: &mut Interpreter, file: &Value) -> Option<OpenFile> {
    let number = number_of(interpreter, file)?;
    interpreter.state::<OpenFiles>().0[number].take()
}

fn fclose(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    match args.iter().position(|file| close(interpreter, file).is_none() && file.as_text().is_none()) {
        Some(position) => Err(args.invalid(position, "the name of a file, or the number of an open one")),
        None => Ok(Value::Null),
    }
}

fn write(interpreter: &mut Interpreter, args: Args, text: &str) -> Result<Value> {
    if is_terminal(&args[0]) {
        interpreter.write(text)?;
    } else {
        let OpenFile { name, stream, .. } = file(interpreter, args, Mode::Write)?;
        let Stream::Writing(out) = stream else { return Err(args.invalid(0, "a file that is not open for reading")) };
        out.write_all(text.as_bytes()).map_err(|error| failure("write", name, &error))?;
    }
    Ok(text.len().into())
}

fn readline(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    if reading(interpreter, args)?.rest().is_empty() {
        fetch_line(interpreter, args)?;
    }
    let text = reading(interpreter, args)?;
    let Some(line) = text.rest().split_inclusive('\n').next().map(str::to_owned) else {
        args.iter().for_each(|file| release(interpreter, file));
        return Ok(Value::ZERO);
    };
    text.position += line.len();
    Ok(Value::string(line.trim_end_matches('\n')))
}

fn read_file(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let was_open = number_of(interpreter, &args[0]).is_some();
    while fetch_line(interpreter, args)? {}
    let Text { text, position } = reading(interpreter, args)?;
    let rest = Value::string(&text[std::mem::replace(position, text.len())..]);
    if !was_open {
        release(interpreter, &args[0]);
    }
    Ok(rest)
}

fn fscanf(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let format = args.text(1)?;
    loop {
        let text = reading(interpreter, args)?.clone();
        let (scanned, is_at_end) = (scan(interpreter, text.rest(), format)?, text.rest().trim_start().is_empty());
        if (is_at_end || scanned.wants_more) && fetch_line(interpreter, args)? {
            continue;
        }
        let end = if is_at_end { text.text.len() } else { text.position + scanned.length };
        *reading(interpreter, args)? = Text { position: end, ..text };
        return Ok(if is_at_end { Value::ZERO } else { Value::list(scanned.values) });
    }
}

fn fremove(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    interpreter.require(Permission::WriteFiles)?;
    for (position, file) in args.iter().enumerate() {
        let name =
            close(interpreter, file).map_or_else(|| args.text(position).map(str::to_owned), |open| Ok(open.name))?;
        interpreter
            .host
            .borrow_mut()
            .remove_file(Path::new(&name))
            .map_err(|error| failure("remove", &name, &error))?;
    }
    Ok(Value::Null)
}

fn redirect(interpreter: &mut Interpreter, args: Args, append: bool) -> Result<Value> {
    let file = if is_terminal(&args[0]) { None } else { Some(writer(interpreter, args.text(0)?, append)?) };
    *interpreter.state() = Redirection(file);
    Ok(Value::Null)
}

fn currentdir(_: &mut Interpreter, args: Args) -> Result<Value> {
    let current = std::env::current_dir().map_err(|error| failure("find", ".", &error))?;
    if !args.is_empty() {
        let folder = args.text(0)?;
        std::env::set_current_dir(folder).map_err(|error| failure("change to", folder, &error))?;
    }
    Ok(Value::string(current.to_string_lossy()))
}

/// The status and the standard output.
fn run_program(interpreter: &mut Interpreter, command: &str) -> Result<(Value, String)> {
    interpreter.require(Permission::RunPrograms)?;
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let mut program = Command::new(shell);
    program.args([flag, command]).stdin(Stdio::null()).stdout(Stdio::piped());
    // A group can be ended whole when time expires. Otherwise it stays in ours, to get Ctrl-C and use the terminal.
    #[cfg(unix)]
    if interpreter.watch.deadline().is_some() {
        std::os::unix::process::CommandExt::process_group(&mut program, 0);
    }
    let mut child = program.spawn().map_err(|error| failure("run", command, &error))?;
    let (status, output) = wait_for(&mut child, command).inspect_err(|_| end(&mut child))?;
    Ok((status.code().unwrap_or(-1).into(), String::from_utf8_lossy(&output).into_owned()))
}

fn wait_for(child: &mut Child, command: &str) -> Result<(ExitStatus, Vec<u8>)> {
    let failed = |error| failure("run", command, &error);
    let output = child.stdout.take().map(disk::read_stream).transpose().map_err(failed)?;
    loop {
        limits::poll()?;
        match child.try_wait().map_err(failed)? {
            Some(status) => return Ok((status, output.unwrap_or_default())),
            None => std::thread::sleep(Duration::from_micros(500)),
        }
    }
}

/// Each step fails only where there is nothing to end.
fn end(child: &mut Child) {
    #[cfg(unix)]
    let _ = nix::sys::signal::killpg(nix::unistd::Pid::from_raw(child.id() as i32), nix::sys::signal::SIGKILL);
    let _ = child.kill().and_then(|()| child.wait());
}
