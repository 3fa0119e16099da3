//! `meiko serve` over HTTP: its answers, its guards and its caps. `.ci/browser` tests the page.

use std::io::{BufRead, BufReader, Lines, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value as Json;
use tempfile::TempDir;

use crate::support::{command, in_repository, printed};

/// 2^60 leaves, and bounds that cut off next to nothing.
const ENDLESS_TREE: &str = "Tree(format: 1, random: (depth: 60, branching: (2, 2), increment: (1000, 1001)))";
const ENDLESS: &str = "file=endless.ron&processors=2";

/// A server in an empty folder, which ends when this is dropped.
struct Server {
    process: Child,
    address: String,
    folder: TempDir,
}

struct Answer {
    status: u16,
    head: String,
    body: Lines<BufReader<TcpStream>>,
}

impl Server {
    fn start(options: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = command(folder.path(), &format!("serve --port 0 {options}"));
        let process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut server = Self { process, address: String::new(), folder };
        let line = BufReader::new(server.process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let port = line.strip_prefix("http://127.0.0.1:").unwrap().trim_end_matches('/');
        server.address = format!("127.0.0.1:{port}");
        server
    }

    /// In HTTP/1.0, whose answers need no decoding.
    fn send(&self, request: &str, headers: &str, body: &str) -> Answer {
        let mut link = TcpStream::connect(&self.address).unwrap();
        link.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let message = format!("{request} HTTP/1.0\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len());
        link.write_all(message.as_bytes()).unwrap();
        let mut body = BufReader::new(link).lines();
        let head: Vec<String> = body.by_ref().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        Answer { status: head[0].split(' ').nth(1).unwrap().parse().unwrap(), head: head.join("\n"), body }
    }

    fn request(&self, request: &str, body: &str) -> Answer {
        self.send(request, &format!("Host: {}\r\n", self.address), body)
    }

    fn run(&self, query: &str, file: &str) -> Answer {
        self.request(&format!("POST /api/run?{query}"), file)
    }

    fn wait_until_running(&self, jobs: u64) {
        let deadline = Instant::now() + Duration::from_secs(30);
        while self.request("GET /api/status", "").event()["running"] != jobs {
            assert!(Instant::now() < deadline, "the server never had {jobs} jobs");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// What `meiko` prints for the command line of an answer, with `more` added.
    fn repeat(&self, accepted: &Json, more: &str) -> String {
        let line = accepted["command"].as_str().unwrap().strip_prefix("meiko ").unwrap();
        printed(self.folder.path(), &format!("{line} {more}"))
    }

    #[track_caller]
    fn assert_equals_its_command(&self, answer: &mut Answer) {
        let printed: Json = serde_json::from_str(&self.repeat(&answer.next("accepted"), "--json")).unwrap();
        assert_eq!(answer.next("result")["outcome"], printed);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Answer {
    fn event(&mut self) -> Json {
        serde_json::from_str(&self.body.next().expect("the answer ended early").unwrap()).unwrap()
    }

    /// The next event of this kind.
    #[track_caller]
    fn next(&mut self, kind: &str) -> Json {
        loop {
            let event = self.event();
            if event["kind"] == kind {
                return event;
            }
            assert!(event["kind"] != "error" && event["kind"] != "done", "no {kind} came before {event}");
        }
    }

    /// All that remain, without progress.
    fn rest(self) -> Vec<Json> {
        let events = self.body.map(|line| serde_json::from_str::<Json>(&line.unwrap()).unwrap());
        events.filter(|event| event["kind"] != "progress").collect()
    }
}

#[track_caller]
fn assert_says(text: &Json, words: &str) {
    assert!(text.as_str().is_some_and(|text| text.contains(words)), "{text} lacks `{words}`");
}

#[test]
fn the_result_comes_first_and_every_part_equals_the_command_lines() {
    let server = Server::start("");
    let (query, options) = ("instance=nug10&latency=1ms&processors=6", "nug10 --latency 1ms");
    let events = server.run(query, "").rest();
    let mut kinds: Vec<_> = events.iter().map(|event| event["kind"].as_str().unwrap()).collect();
    kinds.dedup();
    assert_eq!(kinds, ["accepted", "result", "comparison", "explanation", "curve", "done"]);
    assert!(events.last().unwrap()["capped"].is_null());

    let folder = server.folder.path();
    let json = |text: String| serde_json::from_str::<Json>(&text).unwrap();
    assert_eq!(events[1]["outcome"], json(server.repeat(&events[0], "--json --trace trace.json")));
    let explained = json(printed(folder, &format!("explain {options} -p 6 --json")));
    assert_eq!(events[2]["figures"][1]["value"], explained["speedup"]);
    assert_eq!(events[3]["sentences"], explained["sentences"]);
    let remedy = &explained["remedies"][0];
    assert!(remedy["command"].is_string() && events[3]["tables"][0]["rows"][0][1] == remedy["command"], "{remedy}");
    let [early, all] = [&events[2]["account"], &events[3]].map(|event| event["sentences"].as_array().unwrap());
    assert!((1..all.len()).contains(&early.len()) && early.iter().all(|it| all.contains(it)), "{early:?}");

    let strategies = "--strategy lazy-befs,lazy-dfs,eager-befs,eager-dfs";
    printed(folder, &format!("sweep {options} {strategies} -p 1,2,4,6,8,16 --out curve"));
    let rows = |csv: &str| csv.lines().map(str::to_owned).collect::<std::collections::BTreeSet<_>>();
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    assert_eq!(rows(events[events.len() - 2]["csv"].as_str().unwrap()), rows(&read("curve/results.csv")));
    let trace = server.request(&format!("POST /api/trace?{query}"), "").next("trace");
    assert!(trace["text"] == read("trace.json"));
}

/// Addresses of release a79d74a, with the fingerprints that its explorer gave.
const RELEASED: [(&str, &str); 7] = [
    ("instance=nug12&latency=20ms", "3a48e54e9d3ca262"),
    ("instance=nug10&strategy=lazy-befs&memory=1KiB", "129ac28dfaae559b"),
    ("instance=la17&exchange_period=8", "d0752ccd0a52f479"),
    ("instance=nug10&machine=paragon&processors=24&scheme=stealing&seed=3", "8b8933fa90646a52"),
    ("instance=nug10&scheme=master-slave&processors=3", "10c1806f38410237"),
    ("instance=nug10&termination=dijkstra-scholten&first_split=deal", "e87dea700181cf40"),
    ("instance=nug10&scheme=shared-pool&max_nodes=100", "c9e62ec7a3293e3b"),
];

#[test]
fn model_1_gives_a_released_address_its_fingerprint_and_a_command_that_repeats_it() {
    let server = Server::start("");
    for (address, fingerprint) in RELEASED {
        let mut answer = server.run(&format!("{address}&model=1"), "");
        let (accepted, outcome) = (answer.next("accepted"), answer.next("result")["outcome"].take());
        drop(answer);
        assert_eq!((&outcome["fingerprint"], &outcome["model_version"]), (&fingerprint.into(), &1.into()), "{address}");
        assert_eq!(serde_json::from_str::<Json>(&server.repeat(&accepted, "--json")).unwrap(), outcome, "{address}");
    }
}

#[test]
fn every_control_has_its_models_default_unless_it_was_set() {
    let server = Server::start("");
    let catalog = server.request("GET /api/catalog", "").event();
    for model in [1, 2] {
        let shown = server.run(&format!("instance=tree-fast&model={model}"), "").next("accepted")["settings"].take();
        assert_eq!(shown, catalog["models"][model.to_string()]);
        for name in catalog["keys"].as_array().unwrap().iter().map(|key| key["name"].as_str().unwrap()) {
            assert_eq!(shown[name]["value"], meiko::Spec::for_model(model).unwrap().get(name).unwrap(), "{name}");
        }
    }
    // Each is the default of the other model.
    for query in
        ["model=1&exchange=pairwise&first_split=warm-up&levelling=asker", "model=2&exchange=overlap&termination=safra"]
    {
        server.assert_equals_its_command(&mut server.run(&format!("instance=nug10&{query}"), ""));
    }
}

#[test]
fn a_setting_that_cannot_act_is_named_and_the_run_goes_on() {
    let server = Server::start("");
    for (query, idle) in [
        ("scheme=master-slave&exchange_period=8", &["exchange_period"][..]),
        ("strategy=lazy-dfs&ties=oldest&steal_attempts=3", &["steal_attempts", "ties"]),
        ("strategy=lazy-befs&ties=oldest&exchange_period=8", &[]),
        ("scheme=master-slave", &[]),
    ] {
        let mut answer = server.run(&format!("instance=tree-fast&{query}"), "");
        let accepted = answer.next("accepted");
        let warnings = accepted["warnings"].as_object().unwrap();
        assert_eq!(warnings.keys().collect::<Vec<_>>(), idle, "{query}");
        warnings.iter().for_each(|(name, warning)| assert_says(warning, name));
        assert_eq!(answer.next("result")["outcome"]["status"], "optimal");
    }
}

#[test]
fn an_upload_is_described_and_so_is_an_optimum_that_it_states_wrongly() {
    let server = Server::start("");
    // The same numbers each time, whose optimum is 6.
    for (stated, is_wrong) in [(6, false), (5, true), (6, false)] {
        let mut answer = server.run("file=two.dat", &format!("2 {stated}\n\n0 1\n1 0\n\n0 3\n3 0\n"));
        assert_says(&answer.next("accepted")["taken_for"], "two.dat: read as a QAP");
        assert_eq!(answer.next("result")["contradiction"].is_string(), is_wrong, "{stated}");
    }
}

#[test]
fn the_curve_leaves_out_sizes_that_the_wiring_cannot_have() {
    // Eight channels join at most nine processors, so 1, 2, 4 and 8 remain for each strategy.
    let events = Server::start("").run("instance=nug10&wiring=complete&processors=4", "").rest();
    let [.., curve, done] = &events[..] else { panic!("{events:?}") };
    assert_eq!((&curve["runs_done"], &done["kind"]), (&16.into(), &"done".into()));
}

#[test]
fn the_papers_figures_come_only_with_its_settings() {
    let server = Server::start("");
    let paper_nodes = |query: &str| {
        server.run(&format!("instance=nug10&processors=1&{query}"), "").next("result")["figures"][2]["paper"].take()
    };
    assert_eq!(paper_nodes("strategy=lazy-dfs"), "650");
    assert_eq!(paper_nodes("strategy=lazy-befs&memory=16384KiB&incumbent=%2B2%25"), "690");
    for other in ["memory=8MiB", "machine=ideal", "incumbent=none"] {
        assert!(paper_nodes(other).is_null(), "{other}");
    }
    assert_eq!(paper_nodes("strategy=lazy-dfs&model=1"), "650");
}

#[test]
fn other_sites_and_oversized_uploads_are_refused_and_serving_goes_on() {
    let server = Server::start("");
    let own = &server.address;
    for (headers, status) in [
        (String::new(), 403),
        ("Host: other.example\r\n".to_owned(), 403),
        ("Host: localhost.other.example:80\r\n".to_owned(), 403),
        (format!("Host: {own}\r\nOrigin: http://other.example\r\n"), 403),
        (format!("Host: {own}\r\nOrigin: http://127.0.0.1:1\r\n"), 403),
        (format!("Host: {own}\r\nOrigin: null\r\n"), 403),
        (format!("Host: {own}\r\nOrigin: http://{own}\r\n"), 200),
        ("Host: localhost:9000\r\nOrigin: http://localhost:9000\r\n".to_owned(), 200),
    ] {
        for request in ["GET /", "POST /api/run?instance=tree-fast"] {
            let answer = server.send(request, &headers, "");
            assert_eq!(answer.status, status, "{request} {headers}");
            assert!(answer.head.contains("content-security-policy: default-src 'none'"));
        }
    }
    let padded = |size: usize| format!("2\n0 1\n1 0\n0 3\n3 0{}", "\n".repeat(size - 17));
    for size in [(1 << 20) + 1, 8 << 20] {
        let mut answer = server.run("file=big.dat", &padded(size));
        assert_eq!(answer.status, 413);
        assert_says(&answer.next("error")["message"], "larger than the explorer's 1 MiB");
    }
    assert_eq!(server.run("file=big.dat", &padded(1 << 20)).next("result")["outcome"]["best_value"], 6);
}

#[test]
fn an_allowed_host_is_admitted_and_no_other_is() {
    let (closed, open) = (Server::start(""), Server::start("--allow-host Lab.example --allow-host two.example:8443"));
    for (host, origin, status) in [
        ("lab.example", "", 200),
        ("lab.example", "https://lab.example", 200),
        ("lab.example:8000", "http://lab.example:8000", 200),
        ("127.0.0.1:8860", "https://lab.example", 200),
        ("two.example", "https://two.example:8443", 200),
        ("127.0.0.1:8860", "https://two.example", 403),
        ("127.0.0.1:8860", "https://127.0.0.1:8860", 403),
        ("lab.example", "https://lab.example:9000", 403),
        ("lab.example", "https://other.example", 403),
        ("lab.example", "ftp://lab.example", 403),
        ("other.example", "https://lab.example", 403),
        ("sub.lab.example", "", 403),
        ("lab.example.other.example", "", 403),
    ] {
        let origin = if origin.is_empty() { String::new() } else { format!("Origin: {origin}\r\n") };
        let headers = format!("Host: {host}\r\n{origin}");
        assert_eq!([&open, &closed].map(|it| it.send("GET /", &headers, "").status), [status, 403], "{headers}");
    }
    let port = open.address.rsplit_once(':').unwrap().1;
    for name in ["*", "*.example", "https://lab.example", "lab.example/meiko", "lab.example:port", "[lab]", ":80"] {
        // The port is in use, so that a name which is wrongly taken leaves no server running.
        let output = command(open.folder.path(), &format!("serve --port {port} --allow-host {name}")).output().unwrap();
        assert_says(&String::from_utf8(output.stderr).unwrap().into(), "give one name");
    }
}

#[test]
fn a_pinned_timeline_is_the_same_from_a_server_that_never_made_its_run() {
    let (pinned, present) = ("instance=nug10&processors=2&curve=none", "instance=tree-fast&processors=3&curve=none");
    let paired = |earlier: &[&str]| {
        let server = Server::start("");
        earlier.iter().for_each(|query| drop(server.run(query, "").next("comparison")));
        let key = server.run(present, "").next("comparison")["key"].take();
        let key: String = key.as_str().unwrap().bytes().map(|byte| format!("%{byte:02X}")).collect();
        let unknown = server.request(&format!("POST /api/timelines?{pinned}&below=x"), "").next("error");
        assert_says(&unknown["message"], "no longer holds");
        server.request(&format!("POST /api/timelines?{pinned}&below={key}"), "").next("timelines")
    };
    let remembered = paired(&[pinned]);
    assert_says(&remembered["svg"], "pin 1");
    assert!(remembered == paired(&[]));
}

#[test]
fn errors_name_their_control_and_no_request_opens_a_file() {
    let server = Server::start("");
    for (name, from) in [("here.dat", "instances/nug10.dat"), ("here.ron", "machine-configs/ideal.ron")] {
        std::fs::copy(in_repository(from), server.folder.path().join(name)).unwrap();
    }
    let large = format!("51\n{}", "1 ".repeat(2 * 51 * 51));
    for (query, file, control, words) in [
        ("instance=here.dat", "", "instance", "unknown instance"),
        ("machine=here.ron", "", "machine", "unknown machine"),
        ("file=here.dat", "", "file", "here.dat"),
        ("file=folder/here.dat", "", "file", "without a folder"),
        ("file=bad.dat", "2\n0 1\n1 x\n0 3\n3 0", "file", "bad.dat:3"),
        ("file=large.dat", &large, "file", "51 facilities are more than the explorer's 50"),
        ("latency=200", "", "latency", "no unit"),
        ("exchange-period=0", "", "exchange_period", "at least 1"),
        ("processors=4097", "", "processors", "from 1 to 4,096"),
        ("processors=0", "", "processors", "from 1 to 4,096"),
        ("against=17", "", "against", "between 1 and"),
        ("machine_file=here.ron", "", "machine", "here.ron"),
        ("model=4", "", "model", "no `4`"),
        ("seed=1&seed=2", "", "seed", "twice"),
    ] {
        let events = server.run(query, file).rest();
        assert_eq!((events.len(), &events[0]["control"]), (1, &control.into()), "{query}");
        assert_says(&events[0]["message"], words);
    }
}

#[test]
fn an_upload_of_any_name_gets_a_command_line_that_reads_it() {
    let server = Server::start("");
    let collection = "instance one\n2 2\n0 3 1 2\n1 4 0 1\ninstance two\n2 2\n0 5 1 2\n1 4 0 7\n";
    for name in ["it's $(a) <b>.txt", "-p", "nug12"] {
        std::fs::write(server.folder.path().join(name), collection).unwrap();
        let escaped: String = name.bytes().map(|byte| format!("%{byte:02X}")).collect();
        let mut answer = server.run(&format!("file={escaped}&pick=2&machine=paragon&processors=2"), collection);
        assert_eq!(answer.next("members")["names"], Json::from(["one", "two"]));
        server.assert_equals_its_command(&mut answer);
    }
}

#[test]
fn hanging_up_cancels_that_run_alone_and_a_fifth_run_is_refused() {
    let server = Server::start("");
    let start = || {
        let mut answer = server.run(ENDLESS, ENDLESS_TREE);
        answer.next("accepted");
        answer
    };
    let mut other_tab = start();
    let mut latest = start();
    for _ in 0..50 {
        drop(latest);
        latest = start();
    }
    server.wait_until_running(2);

    let more = [start(), start()];
    let mut fifth = server.run("instance=nug10", "");
    assert_eq!(fifth.status, 429);
    assert_says(&fifth.next("error")["message"], "4 runs are under way");
    drop((more, latest));
    server.wait_until_running(1);
    while other_tab.next("progress")["seconds"].as_u64() < Some(3) {}
    drop(other_tab);
    server.wait_until_running(0);
    server.assert_equals_its_command(&mut server.run("instance=nug10", ""));
}

#[test]
fn a_run_that_reaches_a_cap_says_so_and_is_not_explained() {
    for (option, settings, words) in [
        ("--host-nodes 5000", "", "5,000 nodes"),
        ("--host-time 200ms", "&exchange_period=1", "200 ms of this computer's time"),
        ("--host-memory 64KiB", "&strategy=eager-befs", "64 KiB of this computer's memory"),
    ] {
        let events = Server::start(option).run(&format!("{ENDLESS}{settings}"), ENDLESS_TREE).rest();
        let [_, result, done] = &events[..] else { panic!("{option}: {events:?}") };
        assert_eq!(result["outcome"]["status"], "limit");
        assert_says(&result["capped"], words);
        assert_says(&done["capped"], words);
    }
}

#[test]
fn a_cap_reached_later_leaves_the_runs_own_figures_whole() {
    let server = Server::start("--host-memory 256KiB");
    let mut answer = server.run("instance=nug12", "");
    let result = answer.next("result");
    assert_eq!((&result["outcome"]["status"], &result["capped"]), (&"optimal".into(), &Json::Null));
    assert_says(&answer.next("done")["capped"], "memory");
}

#[test]
fn a_port_in_use_is_a_clear_error() {
    let server = Server::start("");
    let port = server.address.rsplit_once(':').unwrap().1;
    let output = command(server.folder.path(), &format!("serve --port {port}")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&String::from_utf8(output.stderr).unwrap().into(), &format!("port {port}: it is in use"));
}

#[test]
#[cfg(target_os = "linux")]
fn only_the_command_line_names_a_solver() {
    let server = Server::start("");
    crate::solver::add_solver(server.folder.path());
    for query in ["solver=sh+solver.sh", "instance=halves", "instance=solver.sh"] {
        assert_eq!(server.run(query, "").rest()[0]["kind"], "error", "{query}");
    }
    assert!(!server.folder.path().join("pids").exists());

    let script = server.folder.path().join("solver.sh");
    let server = Server::start(&format!("--solver \"sh '{}'\"", script.display()));
    let catalog = server.request("GET /api/catalog", "").event();
    assert!(catalog["default_instance"] == "halves" && catalog["instances"][0]["name"] == "halves");
    server.assert_equals_its_command(&mut server.run("instance=halves&processors=2&costs.solver_bound=3ms", ""));
    assert_eq!(server.run("processors=2", "").next("result")["ending"], "Optimal: best value 22.5");
    server.assert_equals_its_command(&mut server.run("instance=nug10&processors=2", ""));
}
