//! Boundaries as records in `timely` dataflows, among threads or processes: see `flows.rs`.

#[cfg(test)]
mod child;
mod flows;
mod rank;
mod shell;

use rank::below;
use std::net::SocketAddr;
use std::process::ExitCode;
use timely::{CommunicationConfig, Config};

const USAGE: &str = "\
usage: cluster                                          four threads
       cluster -w THREADS
       cluster -w THREADS -n PROCESSES -p INDEX [-h FILE]

These are timely's own flags. Start one process for each INDEX, from 0. Process 0 reports.
FILE has a loopback address, such as 127.0.0.1:4000, for each process. Without it they use the ports from 2101.";

const NUMBERS: usize = 20_000;
const LIMITS: usize = 1000;

fn main() -> ExitCode {
    shell::main(run)
}

fn run(arguments: &[&str]) -> Result<String, String> {
    if matches!(arguments, ["-h" | "--help"]) {
        return Ok(USAGE.to_owned());
    }
    let workers = timely::execute(configure(arguments)?, |worker| {
        let (numbers, limits) = input();
        let counts = [flows::one_to_many, flows::many_to_one].map(|flow| flow(worker, &numbers, &limits));
        (worker.index() == 0).then(|| (worker.peers(), counts))
    })?;
    let results = workers.join().into_iter().collect::<Result<Vec<_>, String>>()?;
    let Some((workers, [one_to_many, many_to_one])) = results.into_iter().flatten().next() else {
        return Ok("done: process 0 has the results".to_owned());
    };
    Ok(format!("workers: {workers}\none to many: {}\nmany to one: {}", check(&one_to_many)?, check(&many_to_one)?))
}

/// The numbers and the limits, which are the same in every process.
fn input() -> (Vec<i32>, Vec<i32>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut draw = |count: usize| (0..count).map(|_| rng.i32(-50_000..50_000)).collect();
    (draw(NUMBERS), draw(LIMITS))
}

fn check(counts: &[usize]) -> Result<String, String> {
    let (numbers, limits) = input();
    let boundary = below::stage1(numbers);
    if !limits.iter().map(|&limit| boundary.stage2(limit)).eq(counts.iter().copied()) {
        return Err("the counts differ from a single process's".to_owned());
    }
    Ok(format!("{LIMITS} counts that add up to {}, each as in a single process", counts.iter().sum::<usize>()))
}

fn configure(arguments: &[&str]) -> Result<Config, String> {
    match arguments.first() {
        None => return Ok(Config::process(4)),
        Some(word) if !word.starts_with('-') => return Err(format!("unexpected argument `{word}`\n\n{USAGE}")),
        Some(_) => {}
    }
    let mut config = Config::from_args(arguments.iter().map(|&word| word.to_owned()))
        .map_err(|error| format!("in the flags or the file of addresses: {error}\n\n{USAGE}"))?;
    if let CommunicationConfig::Cluster { threads, process, addresses, .. } = &mut config.communication {
        for address in addresses.iter_mut() {
            *address = address.trim_start_matches('\u{feff}').trim().to_owned();
        }
        if *threads == 0 || *process >= addresses.len() {
            return Err("`-w` must be 1 or more, and `-p` less than `-n`".to_owned());
        }
        if let Some(address) = addresses.iter().find(|address| !is_loopback(address)) {
            return Err(format!("{address:?} is not a loopback address and port, such as 127.0.0.1:4000"));
        }
    }
    Ok(config)
}

/// `timely` does not authenticate its peers, so this example stays on one machine.
fn is_loopback(address: &str) -> bool {
    let numeric = address.strip_prefix("localhost:").map_or(address.to_owned(), |port| format!("127.0.0.1:{port}"));
    numeric.parse::<SocketAddr>().is_ok_and(|address| address.ip().is_loopback() && address.port() != 0)
}

#[cfg(test)]
mod tests {
    use super::child::Child;
    use super::*;
    use std::net::{Ipv4Addr, TcpListener};
    use std::{env, fs, process};

    /// What a report says of a dataflow, worked out with no staged function.
    fn expected() -> String {
        let (mut numbers, limits) = input();
        numbers.sort_unstable();
        let sum: usize = limits.iter().map(|limit| numbers.partition_point(|number| number < limit)).sum();
        format!("1000 counts that add up to {sum}, each as in a single process")
    }

    #[test]
    fn threads_give_the_results_of_one_process() {
        let counts = expected();
        for (arguments, workers) in [(&[][..], 4), (&["-w", "1"], 1), (&["-w3", "--zerocopy"], 3)] {
            assert_eq!(run(arguments), Ok(format!("workers: {workers}\none to many: {counts}\nmany to one: {counts}")));
        }
    }

    #[test]
    fn three_processes_give_the_results_of_one_process() {
        let free = [(); 3].map(|()| TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap());
        let addresses = free.map(|listener| listener.local_addr().unwrap().to_string());
        let file = env::temp_dir().join(format!("staged-cluster-{}", process::id()));
        // As a Windows editor might save it.
        fs::write(&file, format!("\u{feff}{}", addresses.join(" \r\n"))).unwrap();
        let start = |index: &str| Child::start(&["-w", "2", "-n", "3", "-p", index, "-h", file.to_str().unwrap()]);
        let mut processes = ["0", "1", "2"].map(|index| start(index).unwrap());
        let report = ["workers: ", "one to many: ", "many to one: "].map(|start| processes[0].line_after(start));
        fs::remove_file(&file).unwrap();
        assert_eq!(report.map(Result::unwrap), ["6".to_owned(), expected(), expected()]);
        processes.into_iter().try_for_each(Child::finish).unwrap();
    }

    #[test]
    fn wrong_counts_fail_the_check() {
        assert!(check(&[0; LIMITS]).is_err() && check(&[]).is_err());
    }

    #[test]
    fn only_loopback_addresses_pass() {
        assert!(["127.0.0.1:4000", "[::1]:4000", "localhost:2101"].into_iter().all(is_loopback));
        assert!(!["0.0.0.0:4000", "127.0.0.1", "127.0.0.1:0", "localhost.invalid:4000", ""]
            .into_iter()
            .any(is_loopback));
    }

    #[test]
    fn bad_flags_are_refused() {
        for (arguments, cause) in [(&["-n2", "-p2"][..], "less than `-n`"), (&["-x"], "'x'"), (&["4"], "argument `4`")]
        {
            assert!(configure(arguments).unwrap_err().contains(cause), "{arguments:?}");
        }
    }
}
