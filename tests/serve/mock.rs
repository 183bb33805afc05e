//! An agency's server on loopback, which answers as a test tells it to.

use rustls::{ServerConfig, ServerConnection, StreamOwned, pki_types::PrivateKeyDer};
use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpListener,
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

/// The bytes of a whole answer, or `None` to keep silent.
type Answer = Option<Vec<u8>>;

#[derive(Default)]
struct State {
    answer: Answer,
    /// The head of each request, in lower case.
    requests: Vec<String>,
}

pub struct Mock {
    pub url: String,
    state: Arc<Mutex<State>>,
}

pub fn answer(status: &str, headers: &str, body: &[u8]) -> Answer {
    Some([format!("HTTP/1.1 {status}\r\n{headers}Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat())
}

fn respond(mut stream: impl Read + Write, state: &Mutex<State>) {
    let lines = BufReader::new(&mut stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let head = Vec::from_iter(lines).join("\n").to_lowercase();
    let answer = {
        let mut state = state.lock().unwrap();
        state.requests.push(head);
        state.answer.clone()
    };
    match answer {
        Some(bytes) => _ = stream.write_all(&bytes).and_then(|()| stream.flush()),
        // Until the client gives up.
        None => _ = stream.read(&mut [0]),
    }
}

impl Mock {
    fn start(answer: Answer, tls: Option<Arc<ServerConfig>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http{}://{}", if tls.is_some() { "s" } else { "" }, listener.local_addr().unwrap());
        let state = Arc::new(Mutex::new(State { answer, requests: Vec::new() }));
        let shared = state.clone();
        thread::spawn(move || {
            for stream in listener.incoming().map(Result::unwrap) {
                match tls.clone() {
                    Some(tls) => respond(StreamOwned::new(ServerConnection::new(tls).unwrap(), stream), &shared),
                    None => respond(stream, &shared),
                }
            }
        });
        Self { url, state }
    }

    pub fn new(answer: Answer) -> Self {
        Self::start(answer, None)
    }

    /// Also gives its own certificate.
    pub fn secure(answer: Answer) -> (Self, String) {
        let made = rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap();
        let key = PrivateKeyDer::try_from(made.signing_key.serialize_der()).unwrap();
        #[allow(deprecated, reason = "the provider that the client has")]
        let builder = ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
        let tls = builder
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(vec![made.cert.der().clone()], key);
        (Self::start(answer, Some(Arc::new(tls.unwrap()))), made.cert.pem())
    }

    pub fn requests(&self) -> Vec<String> {
        self.state.lock().unwrap().requests.clone()
    }

    pub fn set(&self, answer: Answer) {
        self.state.lock().unwrap().answer = answer;
    }

    /// Returns once a poller has dealt with the new answer, which its next request shows.
    pub fn serve(&self, answer: Answer) {
        self.set(answer);
        let before = self.requests().len();
        while self.requests().len() < before + 2 {
            thread::sleep(Duration::from_millis(2));
        }
    }
}
