//! A signal stops a command, unless the command inherited it as ignored.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use meiko::{Limit, Outcome};

use crate::support::command_after;

const LONG_RUN: &str = "run nug16b --tests pure --incumbent none --json";

fn start(ignored: &str, line: &str) -> Child {
    let prelude = if ignored.is_empty() { "true".to_owned() } else { format!("trap '' {ignored}") };
    command_after(&prelude, Path::new("."), line).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

fn send(signal: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

/// Waits until it has had another tenth of a second of processor time. False if it ends first.
fn works_on(child: &mut Child) -> bool {
    let path = format!("/proc/{}/stat", child.id());
    let hundredths = || std::fs::read_to_string(&path).unwrap().split(' ').nth(13).unwrap().parse::<u64>().unwrap();
    let goal = hundredths() + 10;
    while hundredths() < goal {
        if child.try_wait().unwrap().is_some() {
            return false;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    true
}

fn assert_is_interrupted_by(signal: &str, child: Child) {
    send(signal, &child);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0), "{signal}");
    assert_eq!(serde_json::from_slice::<Outcome>(&output.stdout).unwrap().limit, Some(Limit::Interrupted));
}

#[test]
fn a_run_stops_in_good_order_at_each_signal() {
    for signal in ["HUP", "INT", "TERM"] {
        let mut child = start("", LONG_RUN);
        assert!(works_on(&mut child));
        assert_is_interrupted_by(signal, child);
    }
}

#[test]
fn a_run_goes_on_after_a_signal_that_it_was_told_to_ignore() {
    for (ignored, heeded) in [("HUP", "INT"), ("INT", "HUP")] {
        let mut child = start(ignored, LONG_RUN);
        assert!(works_on(&mut child));
        send(ignored, &child);
        assert!(works_on(&mut child), "{ignored}");
        assert_is_interrupted_by(heeded, child);
    }
}

#[test]
fn so_does_the_explorer() {
    let mut server = start("HUP INT", "serve --port 0");
    let line = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let address = line.trim_start_matches("http://").trim_end_matches('/');
    let status = || {
        let mut link = TcpStream::connect(address)?;
        write!(link, "GET /api/status HTTP/1.0\r\nHost: {address}\r\n\r\n")?;
        let mut answer = String::new();
        link.read_to_string(&mut answer).map(|_| answer)
    };
    let answers = ["HUP", "INT", "HUP", "INT"].map(|signal| {
        let answer = status();
        send(signal, &server);
        answer
    });
    server.kill().and_then(|()| server.wait()).unwrap();
    assert!(answers.into_iter().all(|answer| answer.unwrap().contains("running")));
}
