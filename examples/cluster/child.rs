//! Runs this program again, as another process.

use std::io::{self, BufRead, BufReader};
use std::process::{self, ChildStdout, Command, Stdio};

/// It is killed when dropped, so that a failure leaves nothing running.
pub struct Child {
    process: process::Child,
    output: BufReader<ChildStdout>,
}

impl Child {
    pub fn start(arguments: &[&str]) -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        if cfg!(test) {
            command.args(["--ignored", "--nocapture", "--quiet", "as_a_child"]).env("ARGUMENTS", arguments.join("\n"));
        } else {
            command.args(arguments);
        }
        let mut process = command.stdout(Stdio::piped()).spawn()?;
        let output = BufReader::new(process.stdout.take().expect("its output is piped"));
        Ok(Child { process, output })
    }

    /// Waits for a line that starts with `start`, and gives the rest of it.
    pub fn line_after(&mut self, start: &str) -> io::Result<String> {
        for line in (&mut self.output).lines() {
            if let Some(rest) = line?.strip_prefix(start) {
                return Ok(rest.to_owned());
            }
        }
        Err(io::Error::other(format!("the other process ended without printing `{start}`")))
    }

    pub fn finish(mut self) -> io::Result<()> {
        io::copy(&mut self.output, &mut io::sink())?;
        let status = self.process.wait()?;
        status.success().then_some(()).ok_or_else(|| io::Error::other(format!("the other process failed: {status}")))
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
#[ignore = "the other tests run it, in place of `main`"]
fn as_a_child() {
    if let Ok(arguments) = std::env::var("ARGUMENTS") {
        println!("{}", crate::run(&arguments.lines().collect::<Vec<_>>()).unwrap());
    }
}
