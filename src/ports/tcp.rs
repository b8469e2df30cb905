//! One TCP connection, whose values are text that ends with a zero byte, as MSWLogo's are.

use crossbeam_channel::{Receiver, Sender, TryRecvError};
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(5);
/// Text with no zero after it counts as a value once nothing more has come for this long, or it is this long.
const QUIET: Duration = Duration::from_millis(200);
const LONGEST_VALUE: usize = 1 << 20;
const PATIENCE: Duration = Duration::from_secs(5);
/// Values beyond these wait with their sender.
const MOST_WAITING: usize = 256;

pub enum ConnectionEvent {
    Connected,
    Value(Vec<u8>),
    Closed,
    Failed(io::Error),
}

/// Its thread ends when it is dropped.
pub struct Connection {
    pub outgoing: Sender<Vec<u8>>,
    pub news: Receiver<ConnectionEvent>,
    /// A listener's thread, which is waited for so that its port is free again.
    thread: Option<std::thread::JoinHandle<()>>,
}

impl Drop for Connection {
    fn drop(&mut self) {
        (self.outgoing, self.news) = (crossbeam_channel::unbounded().0, crossbeam_channel::never());
        self.thread.take().into_iter().for_each(|thread| drop(thread.join()));
    }
}

struct Worker {
    outgoing: Receiver<Vec<u8>>,
    news: Sender<ConnectionEvent>,
    wake: Box<dyn Fn() + Send>,
}

impl Connection {
    fn start(wake: impl Fn() + Send + 'static, work: impl FnOnce(Worker) + Send + 'static) -> Connection {
        let ((outgoing, to_send), (to_tell, news)) =
            (crossbeam_channel::unbounded(), crossbeam_channel::bounded(MOST_WAITING));
        let worker = Worker { outgoing: to_send, news: to_tell, wake: Box::new(wake) };
        Connection { outgoing, news, thread: Some(std::thread::spawn(move || work(worker))) }
    }

    /// Serves one caller after another.
    pub fn listen(address: impl ToSocketAddrs, wake: impl Fn() + Send + 'static) -> io::Result<Connection> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        Ok(Connection::start(wake, move |worker| {
            while !worker.outgoing.recv_timeout(POLL * 4).is_err_and(|error| error.is_disconnected()) {
                listener.accept().into_iter().for_each(|(stream, _)| worker.serve(stream));
            }
        }))
    }

    pub fn connect(host: String, port: u16, wake: impl Fn() + Send + 'static) -> Connection {
        let mut connection = Connection::start(wake, move |worker| match TcpStream::connect((host, port)) {
            Ok(stream) => worker.serve(stream),
            Err(error) => worker.tell(ConnectionEvent::Failed(error)),
        });
        connection.thread = None;
        connection
    }
}

impl Worker {
    fn tell(&self, news: ConnectionEvent) {
        if self.news.send(news).is_ok() {
            (self.wake)();
        }
    }

    fn serve(&self, stream: TcpStream) {
        self.tell(ConnectionEvent::Connected);
        // However it ends, the program sees only that it can no longer send.
        let _ = self.exchange(stream);
        self.tell(ConnectionEvent::Closed);
    }

    fn exchange(&self, mut stream: TcpStream) -> io::Result<()> {
        stream.set_nonblocking(false).and(stream.set_nodelay(true))?;
        stream.set_read_timeout(Some(POLL)).and(stream.set_write_timeout(Some(PATIENCE)))?;
        let (mut value, mut heard, mut bytes) = (Vec::new(), Instant::now(), [0; 4096]);
        loop {
            match self.outgoing.try_recv() {
                Ok(text) => {
                    stream.write_all(&[text, vec![0]].concat())?;
                    continue;
                }
                Err(TryRecvError::Disconnected) => return Ok(()),
                Err(TryRecvError::Empty) => {}
            }
            let count = match stream.read(&mut bytes) {
                Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) => None,
                count => Some(count?).inspect(|_| heard = Instant::now()),
            };
            for &byte in &bytes[..count.unwrap_or(0)] {
                if byte == 0 { self.tell(ConnectionEvent::Value(std::mem::take(&mut value))) } else { value.push(byte) }
            }
            if !value.is_empty() && (count == Some(0) || heard.elapsed() > QUIET || value.len() > LONGEST_VALUE) {
                self.tell(ConnectionEvent::Value(std::mem::take(&mut value)));
            }
            if count == Some(0) {
                return Ok(());
            }
        }
    }
}
