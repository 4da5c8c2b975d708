//! Measures a server under load: 32 clients search for a minute while transfers keep coming.
//!
//! Usage: load BINARY HOLDING.zip TRANSFER.zip

#[path = "../tests/cli/support/https.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod https;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use https::{Client, Headers};
use serde_json::{Value, json};

const CLIENTS: usize = 32;
const LENGTH: Duration = Duration::from_secs(60);
const HEADERS: Headers = &[
    ("X-Tenant-Id", "0"),
    ("X-Access-Contract-Id", "ALL"),
    ("X-Context-Id", "DEFAULT_WORKFLOW"),
    ("X-Action", "RESUME"),
];

fn main() {
    let [_, binary, holding, transfer] = &std::env::args().collect::<Vec<_>>()[..] else {
        panic!("usage: load BINARY HOLDING.zip TRANSFER.zip");
    };
    let folder = tempfile::tempdir().unwrap();
    let command = |args: &[&str]| {
        let mut command = Command::new(binary);
        command.arg("--json").arg("--store").arg(folder.path().join("store")).args(args);
        command
    };
    let run = |args: &[&str]| -> Vec<Value> {
        let output = command(args).stderr(Stdio::inherit()).output().unwrap();
        assert!(output.status.success(), "{args:?}");
        output.stdout.lines().map(|line| line.unwrap().parse().unwrap()).collect()
    };
    let import = |kind: &str, text: String| {
        let path = folder.path().join(kind);
        fs::write(&path, text).unwrap();
        run(&["import", kind, path.to_str().unwrap()]);
    };

    // The API is strict, so what the holding declared must exist.
    let units = run(&["ingest", holding])[0]["units"].clone();
    let declared = |kind| run(&["list", kind]).into_iter().map(|it| text(&it["Identifier"]));
    let agencies: String = declared("agencies").map(|it| format!("{it},{it},\n")).collect();
    import("agencies", format!("Identifier,Name,Description\n{agencies}"));
    let rule =
        |it: &Value| format!("{},{},Rule,,10,YEAR\n", text(&it["RuleId"]), text(&it["RuleType"]));
    let rules: String = run(&["list", "rules"]).iter().map(rule).collect();
    let header = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement";
    import("rules", format!("{header}\n{rules}"));
    let active = |name: String| json!({"Identifier": name, "Name": name, "Status": "ACTIVE"});
    import(
        "ingest-contracts",
        Value::from_iter(declared("ingest-contracts").map(active)).to_string(),
    );
    let mut all = active("ALL".to_owned());
    all["EveryOriginatingAgency"] = true.into();
    import("access-contracts", all.to_string());
    let queries: Vec<_> =
        run(&["search", "--limit", "5000"]).iter().enumerate().map(query).collect();

    let pki = folder.path().join("pki");
    let issued =
        run(&["certificate", "issue", "--context", "CT-000001", "-o", pki.to_str().unwrap()]);
    let pem = |name: &str| fs::read_to_string(text(&issued[0][name])).unwrap();
    let mut serve = command(&["serve", "--listen", "0"]);
    let mut server = serve.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let ready = BufReader::new(server.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    let address = text(&ready.parse::<Value>().unwrap()["url"]).replace("https://", "");
    let identity = pem("certificate") + &pem("key");
    let client = Client::new(address.parse().unwrap(), &pem("authority"), Some(&identity));

    let (end, transfer) = (Instant::now() + LENGTH, fs::read(transfer).unwrap());
    let (mut times, ingests) = thread::scope(|threads| {
        let (client, queries) = (&client, &queries);
        let spawn = |number| threads.spawn(move || search(client, queries, number, end));
        let searchers: Vec<_> = (0..CLIENTS).map(spawn).collect();
        let ingests = ingest(client, &transfer, end);
        (searchers.into_iter().flat_map(|it| it.join().unwrap()).collect::<Vec<_>>(), ingests)
    });
    let status = fs::read_to_string(format!("/proc/{}/status", server.id())).unwrap_or_default();
    server.kill().and_then(|()| server.wait()).unwrap();

    times.sort();
    let errors = times.iter().filter(|time| time.is_none()).count();
    let share = |percent: usize| times[times.len() * percent / 100].map(|it| it.as_millis() as u64);
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).map(str::trim);
    let figures = json!({
        "units": units, "searches_a_second": times.len() as u64 / LENGTH.as_secs(), "errors": errors,
        "median_ms": share(50), "p99_ms": share(99), "ingests": ingests, "peak_memory": peak,
    });
    println!("{figures}");
    assert_eq!(errors, 0);
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

/// In turn: the two longest words of a title, an identifier, and a unit's children.
fn query((number, unit): (usize, &Value)) -> String {
    let title = text(&unit["Title"]);
    let mut words: Vec<_> = title.split(' ').collect();
    words.sort_by_key(|word| std::cmp::Reverse(word.len()));
    words.truncate(2);
    let test = match (number % 3, &unit["#unitups"][0]) {
        (0, _) => json!({"$match_all": {"Title": words.join(" ")}}),
        (1, _) | (_, Value::Null) => json!({"$eq": {"#id": unit["#id"]}}),
        (_, parent) => json!({"$eq": {"#unitups": parent}}),
    };
    json!({"$query": [test], "$filter": {"$limit": 20}, "$projection": {}}).to_string()
}

/// The time of each search, or `None` for one that failed or found nothing.
fn search(
    client: &Client,
    queries: &[String],
    number: usize,
    end: Instant,
) -> Vec<Option<Duration>> {
    let mut connection = client.connect();
    let own = queries.iter().cycle().skip(number * queries.len() / CLIENTS);
    let timed = |query| {
        let start = Instant::now();
        let reply = connection.send("GET", "/access-external/v1/units", HEADERS, query).ok()?;
        let has_hits = memchr::memmem::find(&reply.body, br#""$results":[{"#).is_some();
        (reply.status == 200 && has_hits).then(|| start.elapsed())
    };
    own.take_while(|_| Instant::now() < end).map(timed).collect()
}

/// Sends the transfer again a second after each one is stored.
fn ingest(client: &Client, transfer: &[u8], end: Instant) -> usize {
    let mut count = 0;
    while Instant::now() < end {
        let accepted =
            client.send("POST", "/ingest-external/v1/ingests", HEADERS, transfer).is(202);
        let path =
            format!("/admin-external/v1/operations/{}", accepted.header("X-Request-Id").unwrap());
        let ended = loop {
            thread::sleep(Duration::from_millis(100));
            let reply = client.send("HEAD", &path, HEADERS, "");
            if reply.status != 202 {
                break reply;
            }
        };
        assert!(matches!(ended.header("X-Global-Execution-Status"), Some("OK" | "WARNING")));
        count += 1;
        thread::sleep(Duration::from_secs(1));
    }
    count
}
