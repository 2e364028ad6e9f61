//! One process runs stage 1 and sends the boundary over TCP. Another runs stage 2.

#[path = "../cluster/child.rs"]
mod child;
#[path = "../cluster/rank.rs"]
mod rank;
#[path = "../cluster/shell.rs"]
mod shell;

use child::Child;
use rank::{below, BelowBoundary};
use std::error::Error;
use std::io::{BufReader, BufWriter, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::ExitCode;
use std::str::FromStr;
use std::time::Duration;

const USAGE: &str = "\
usage: client_server                        start a server, and query it
       client_server server PORT NUMBER…    run stage 1, and send the boundary to one client
       client_server client PORT LIMIT…     fetch it, and count the numbers below each limit

Both use 127.0.0.1. With port 0 the server picks a free one.";

const LISTENING: &str = "listening on port ";
const PATIENCE: Duration = Duration::from_secs(30);

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    shell::main(run)
}

fn run(arguments: &[&str]) -> Fallible<String> {
    match *arguments {
        [] => demonstrate(),
        ["-h" | "--help"] => Ok(USAGE.to_owned()),
        ["server", port, ref numbers @ ..] => serve(parse(port, "a port")?, parse_all(numbers)?),
        ["client", port, ref limits @ ..] => {
            let limits = parse_all(limits)?;
            Ok(answer(&fetch(parse(port, "a port")?)?, &limits))
        }
        _ => Err(format!("these arguments fit no command\n\n{USAGE}").into()),
    }
}

/// Stage 1.
fn serve(port: u16, numbers: Vec<i32>) -> Fallible<String> {
    let boundary = below::stage1(numbers);
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| format!("cannot listen on port {port}: {error}"))?;
    println!("{LISTENING}{}", listener.local_addr()?.port());
    let (stream, client) = listener.accept()?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut stream = BufWriter::new(stream);
    serde_json::to_writer(&mut stream, &boundary)?;
    stream.flush()?;
    Ok(format!("sent the boundary to {client}"))
}

fn fetch(port: u16) -> Fallible<BelowBoundary> {
    let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| format!("cannot reach a server on port {port}: {error}"))?;
    stream.set_read_timeout(Some(PATIENCE))?;
    serde_json::from_reader(BufReader::new(stream))
        .map_err(|error| format!("the server sent no boundary that fits: {error}").into())
}

/// Stage 2, once for each limit.
fn answer(boundary: &BelowBoundary, limits: &[i32]) -> String {
    let lines = limits.iter().map(|&limit| format!("{} below {limit}", boundary.stage2(limit)));
    lines.collect::<Vec<_>>().join("\n")
}

fn demonstrate() -> Fallible<String> {
    let (numbers, limits) = (["31", "4", "15", "92", "65", "35", "89", "79"], [0, 32, 80, 100]);
    let mut server = Child::start(&[&["server", "0"], &numbers[..]].concat())?;
    let boundary = fetch(server.line_after(LISTENING)?.parse()?)?;
    server.finish()?;
    let answers = answer(&boundary, &limits);
    if answers != answer(&below::stage1(parse_all(&numbers)?), &limits) {
        return Err("the answers differ from a single process's".into());
    }
    Ok(format!("the server ran stage 1 on {}\n{answers}\nas in a single process", numbers.join(" ")))
}

fn parse<T: FromStr>(word: &str, what: &str) -> Fallible<T> {
    word.parse().map_err(|_| format!("`{word}` is not {what}").into())
}

fn parse_all(words: &[&str]) -> Fallible<Vec<i32>> {
    words.iter().map(|word| parse(word, "a whole number of 32 bits")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::thread;

    #[test]
    fn the_demonstration_counts_through_a_second_process() {
        assert!(run(&[]).unwrap().contains("0 below 0\n3 below 32\n6 below 80\n8 below 100\n"));
    }

    #[test]
    fn a_client_process_answers_from_a_server_process() {
        let mut server = Child::start(&["server", "0", "5", "-2", "5", "9"]).unwrap();
        let port = server.line_after(LISTENING).unwrap();
        let mut client = Child::start(&["client", &port, "5", "6"]).unwrap();
        assert_eq!([client.line_after("1 below ").unwrap(), client.line_after("3 below ").unwrap()], ["5", "6"]);
        client.finish().and(server.finish()).unwrap();
    }

    fn error_on_receiving(text: String) -> String {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let port = listener.local_addr().unwrap().port();
        thread::spawn(move || listener.accept().unwrap().0.write_all(text.as_bytes()));
        fetch(port).unwrap_err().to_string()
    }

    #[test]
    fn a_cut_or_foreign_boundary_is_an_error() {
        let text = serde_json::to_string(&below::stage1(vec![1, 2, 3])).unwrap();
        assert!(error_on_receiving(text[..text.len() / 2].to_owned()).contains("EOF"));
        assert!(error_on_receiving(text.replace("below", "above")).contains("another function, `above`"));
    }

    #[test]
    fn bad_arguments_are_named() {
        assert_eq!(run(&["server", "70000"]).unwrap_err().to_string(), "`70000` is not a port");
        assert!(run(&["server", "0", "1.5"]).unwrap_err().to_string().starts_with("`1.5` is not a whole number"));
        assert!(run(&["client"]).unwrap_err().to_string().contains("usage:"));
    }
}
