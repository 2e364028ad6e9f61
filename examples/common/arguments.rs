//! The arguments after the file's name: `--option`s, and inputs written `name=value`.

use super::error::{Error, Offset};

/// Values for a program's free variables.
pub type Inputs<'a, T> = Vec<(&'a str, T)>;

/// Divides the arguments into options and inputs. `free` lists the variables that may have a
/// value, and `read` parses one.
pub fn divide<'a, T>(
    arguments: &'a [String],
    free: &[&str],
    read: impl Fn(&str) -> Result<T, Error>,
) -> Result<(Vec<&'a str>, Inputs<'a, T>), Error> {
    let (options, assignments): (Vec<&str>, Vec<&str>) =
        (arguments.iter().map(String::as_str)).partition(|argument| argument.starts_with("--"));
    let mut inputs: Inputs<T> = Vec::new();
    for assignment in assignments {
        let refuse = |why: &str| Error::new(format!("in the argument `{assignment}`: {why}"));
        let Some((name, text)) = assignment.split_once('=') else {
            return Err(refuse("write an input as NAME=VALUE"));
        };
        if !free.contains(&name) {
            return Err(refuse("the program has no free variable of that name"));
        }
        if inputs.iter().any(|(earlier, _)| *earlier == name) {
            return Err(refuse("that variable already has a value"));
        }
        inputs.push((name, read(text).map_err(|error| refuse(&error.message))?));
    }
    Ok((options, inputs))
}

/// The error for a variable that neither the program nor the command line binds.
pub fn missing_input(name: &str, at: Offset) -> Error {
    let message = format!("`{name}` is not bound; if it is an input, pass {name}=VALUE");
    Error::at(at, message)
}

pub fn unknown_option(option: &str) -> Error {
    Error::new(format!("there is no option `{option}`; try --help"))
}
