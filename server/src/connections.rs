//! Accepts connections until a signal comes, and then lets the requests under way finish.

use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
    service::TowerToHyperService,
};
use std::{io, pin::pin, sync::Arc, time::Duration};
use tokio::{net::TcpListener, signal, sync::Semaphore, time};
use wayword_jobs::log;

/// This is below the usual limit on open files. Further clients wait to be accepted.
const MAX_CONNECTIONS: usize = 900;
const MAX_HEAD_BYTES: usize = 64 << 10;
/// How long a client may take over the head or the body of a request, and how long a shutdown waits.
pub const PATIENCE: Duration = Duration::from_secs(15);

/// Listens from this call on, so that no signal falls between printing the address and serving.
#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use signal::unix::{SignalKind, signal};
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
    })
}

#[cfg(not(unix))]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { _ = signal::ctrl_c().await })
}

pub async fn serve(listener: TcpListener, routes: axum::Router, stop: impl Future<Output = ()>) {
    let mut http = http1::Builder::new();
    let open = GracefulShutdown::new();
    let mut stop = pin!(stop);
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MAX_HEAD_BYTES);
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    loop {
        let next = async { (places.clone().acquire_owned().await, listener.accept().await) };
        match tokio::select! { next = next => next, () = &mut stop => break } {
            (place, Ok((stream, _))) => {
                _ = stream.set_nodelay(true);
                let service = TowerToHyperService::new(routes.clone());
                let connection = open.watch(http.serve_connection(TokioIo::new(stream), service));
                // A connection that breaks concerns its client alone.
                tokio::spawn(async move { drop((connection.await, place)) });
            }
            (_, Err(fault)) => {
                log(format_args!("warning: cannot accept a connection: {fault}"));
                time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
    drop(listener);
    log("stopping once the requests under way are answered");
    if time::timeout(PATIENCE, open.shutdown()).await.is_err() {
        log("warning: stopped before every request was answered");
    }
}
