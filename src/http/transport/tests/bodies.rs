//! Bodies in both directions: whole or plainly cut, and never held in memory.

use std::io::ErrorKind;
use std::sync::mpsc;

use super::*;

const MIB: usize = 1 << 20;
/// More than every buffer on the way, the system's included.
const LARGE: usize = 128 * MIB;

fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|at| (at % 251) as u8).collect()
}

/// The count, once it has stopped growing.
fn settled(count: &AtomicUsize) -> usize {
    wait_until(|| {
        let before = count.load(SeqCst);
        thread::sleep(SOON);
        before > 0 && before == count.load(SeqCst)
    });
    count.load(SeqCst)
}

#[test]
fn bodies_of_any_size_arrive_whole_with_a_length_or_in_chunks() {
    let site = Site::new(|request| {
        let is_sized = request.path == "/sized";
        let Body::Bytes(body) = echo(request).body else { unreachable!() };
        stream(is_sized.then_some(body.len() as u64), move |out| out.write_all(&body))
    });
    let (mut connection, piece) = (site.client.connect(), super::super::PIECE);
    for body in [0, 1, piece - 1, piece, piece + 1, 3 * piece].map(pattern) {
        assert!(connection.send("POST", "/sized", &[], &body).unwrap().body == body);
        connection.begin("POST", "/", &[("Transfer-Encoding", "chunked")]).unwrap();
        for chunk in body.chunks(70_001).chain([&[][..]]) {
            connection
                .write([format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat())
                .unwrap();
        }
        assert!(connection.reply().unwrap().body == body, "{}", body.len());
    }
    assert!(site.end().iter().all(|line| line.get("cut").is_none()));
}

#[test]
fn a_download_goes_no_faster_than_its_client_and_ends_when_it_leaves() {
    let (produced, (end, ended)) = (Arc::new(AtomicUsize::new(0)), mpsc::channel());
    let count = produced.clone();
    let site = Site::new(move |_| {
        let (count, end) = (count.clone(), end.clone());
        stream(None, move |out| {
            let result = (0..LARGE / MIB).try_for_each(|_| {
                count.fetch_add(MIB, SeqCst);
                out.write_all(&vec![0; MIB])
            });
            end.send(result.as_ref().err().map(io::Error::kind)).unwrap();
            result
        })
    });
    let mut connection = site.client.connect();
    connection.begin("GET", "/", &[]).unwrap();
    assert!(settled(&produced) < LARGE / 2);
    drop(connection);
    assert_eq!(ended.recv().unwrap(), Some(ErrorKind::BrokenPipe));
    assert_eq!(site.end()[0]["cut"], true);
}

#[test]
fn an_upload_goes_no_faster_than_its_handler() {
    let (sent, gate) = (AtomicUsize::new(0), Arc::new(Mutex::new(())));
    let (closed, for_the_handler) = (gate.lock().unwrap(), gate.clone());
    let site = Site::new(move |mut request| {
        drop(for_the_handler.lock());
        plain(200, io::copy(&mut request.body, &mut io::sink()).unwrap().to_string())
    });
    let mut connection = site.client.connect();
    thread::scope(|scope| {
        scope.spawn(|| {
            connection.begin("POST", "/", &[("Content-Length", &LARGE.to_string())]).unwrap();
            while sent.fetch_add(MIB, SeqCst) < LARGE {
                connection.write(vec![0; MIB]).unwrap();
            }
        });
        let before_any_read = settled(&sent);
        drop(closed);
        assert!(before_any_read < LARGE / 2);
    });
    assert_eq!(connection.reply().unwrap().text(), LARGE.to_string());
    site.end();
}

#[test]
fn a_stream_that_fails_cannot_be_taken_for_whole() {
    let site = Site::new(|request| {
        let write = |out: &mut dyn Write| out.write_all(&vec![0; MIB]);
        let fail = move |out: &mut dyn Write| write(out).and(Err(io::Error::other("Dreyfus")));
        match &*request.path {
            "/after-the-last-byte" => stream(Some(MIB as u64), fail),
            "/chunked" => stream(None, fail),
            "/short" => stream(Some(MIB as u64 + 1), write),
            "/long" => stream(Some(MIB as u64 - 1), write),
            _ => stream(None, move |out| write(out).map(|()| panic!("Dreyfus"))),
        }
    });
    for path in ["/after-the-last-byte", "/chunked", "/short", "/long", "/panic"] {
        assert!(site.client.connect().send("GET", path, &[], "").is_err(), "{path}");
    }
    let log = site.end();
    assert_eq!(log.iter().filter(|line| line["cut"] == true).count(), 5, "{log:?}");
    assert!(!format!("{log:?}").contains("Dreyfus"));
}

#[test]
fn an_upload_that_is_cut_is_an_error_and_not_an_early_end() {
    let (tell, told) = mpsc::channel();
    let site = Site::new(move |request| {
        tell.send(0).unwrap();
        let response = echo(request);
        tell.send(response.status).unwrap();
        response
    });
    for framing in [("Content-Length", "100"), ("Transfer-Encoding", "chunked")] {
        let mut connection = site.client.connect();
        connection.begin("POST", "/", &[framing]).unwrap();
        connection.write("4\r\npart\r\n").unwrap();
        told.recv().unwrap();
        drop(connection);
        assert_eq!(told.recv().unwrap(), 400, "{framing:?}");
    }
    site.end();
}

#[test]
fn a_refusal_reaches_a_client_whose_body_is_never_read() {
    let site = Site::new(|_| plain(401, "no"));
    let mut asking = site.client.connect();
    asking.begin("POST", "/", &[("Content-Length", "9"), ("Expect", "100-continue")]).unwrap();
    asking.reply().unwrap().is(401);
    drop(asking);
    let reply = site.client.send("POST", "/", &[], vec![0; 16 * MIB]).is(401);
    assert_eq!(reply.header("Connection"), Some("close"));
    site.end();
}
