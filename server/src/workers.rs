//! The threads that search one blob. Each keeps its router until the live data changes, so that its memory stays warm.

use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
        mpsc::{Receiver, SyncSender, sync_channel},
    },
    thread,
};
use tokio::sync::oneshot;
use wayword_answer::requests::{Cause, Refusal};
use wayword_engine::{Atlas, Router, router::Memory};

/// Past this many waiting requests, a refusal serves a client better than a longer wait.
const MAX_WAITING: usize = 512;
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

struct Job {
    atlas: Arc<Atlas>,
    work: Box<dyn FnOnce(&mut Router<'_>) + Send>,
}

/// The threads end when this is dropped.
pub struct Workers(SyncSender<Job>);

fn work(jobs: &Mutex<Receiver<Job>>) {
    let receive = || jobs.lock().ok()?.recv().ok();
    let mut next = receive();
    while let Some(atlas) = next.as_ref().map(|job| job.atlas.clone()) {
        let mut router = atlas.router();
        while let Some(job) = next.take_if(|job| Arc::ptr_eq(&job.atlas, &atlas)) {
            if catch_unwind(AssertUnwindSafe(|| (job.work)(&mut router))).is_err() {
                // The router may have been left in the middle of a search.
                router = atlas.router();
            }
            next = receive();
        }
    }
}

fn failed() -> Refusal {
    Refusal::new(Cause::Internal, "the search failed; see the server's log, and run `wayword verify` on its blob")
}

/// A pool of search memory, for requests that take less time than handing them to a worker would.
#[derive(Default)]
pub struct Memories(Mutex<Vec<Memory>>);

impl Memories {
    /// Runs the job on the calling thread.
    pub fn run<T>(&self, atlas: &Atlas, job: impl FnOnce(&mut Router<'_>) -> T) -> Result<T, Refusal> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut router = atlas.router();
        router.memory = kept().pop().unwrap_or_default();
        let answer = catch_unwind(AssertUnwindSafe(|| job(&mut router))).map_err(|_| failed())?;
        kept().push(router.memory);
        Ok(answer)
    }
}

/// Stops a search once nobody waits for its answer.
#[derive(Default)]
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Workers {
    pub fn start(threads: usize) -> io::Result<Self> {
        let (sender, jobs) = sync_channel(MAX_WAITING);
        let jobs = Arc::new(Mutex::new(jobs));
        for _ in 0..threads {
            let jobs = jobs.clone();
            thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&jobs))?;
        }
        Ok(Self(sender))
    }

    pub async fn run<T: Send + 'static>(
        &self,
        atlas: Arc<Atlas>,
        job: impl FnOnce(&mut Router<'_>) -> T + Send + 'static,
    ) -> Result<T, Refusal> {
        let (reply, answer) = oneshot::channel();
        // This future is dropped when its client hangs up.
        let awaited = CancelOnDrop::default();
        let cancelled = awaited.0.clone();
        let unless_abandoned = move |router: &mut Router<'_>| {
            if !reply.is_closed() {
                router.cancelled = Some(cancelled);
                _ = reply.send(job(router));
            }
        };
        self.0
            .try_send(Job { atlas, work: Box::new(unless_abandoned) })
            .map_err(|_| Refusal::new(Cause::Busy, "too many requests are waiting; try again shortly"))?;
        answer.await.map_err(|_| failed())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::task::{Context, Poll, Waker};
    use wayword_engine::{Query, queries};
    use wayword_preprocess::{Config, Silent};

    /// One thread on a table with one edge.
    fn one_worker() -> (Arc<Atlas>, Workers) {
        let folder = tempfile::tempdir().unwrap();
        let mut config = Config::default();
        let edges = folder.path().join("edges.csv");
        let blob = folder.path().join("test.wayword");
        std::fs::write(&edges, "from,to,cost\na,b,7\n").unwrap();
        config.edges = Some(edges);
        config.output = Some(blob.clone());
        wayword_preprocess::build(&config, &Silent).unwrap();
        let atlas = Arc::new(Atlas::from_bytes(std::fs::read(blob).unwrap()).unwrap());
        (atlas, Workers::start(1).unwrap())
    }

    #[tokio::test]
    async fn a_panic_fails_its_own_request_and_not_the_next() {
        let (atlas, workers) = one_worker();
        assert_eq!(
            workers.run::<()>(atlas.clone(), |_| panic!("on purpose")).await.unwrap_err().cause,
            Cause::Internal
        );
        let cost = workers.run(atlas.clone(), move |router| {
            let pattern = atlas.default_pattern().unwrap();
            let query = Query::new("node:a".parse().unwrap(), "node:b".parse().unwrap(), &pattern);
            queries::cost(router, &query).unwrap().unwrap().cost()
        });
        assert_eq!(cost.await.unwrap(), 7.0);
    }

    #[tokio::test]
    async fn work_is_cancelled_once_nobody_waits_for_it() {
        let (atlas, workers) = one_worker();
        let (start, started) = oneshot::channel();
        let endless = workers.run(atlas.clone(), move |router| {
            start.send(()).unwrap();
            while !router.cancelled.as_ref().unwrap().load(Ordering::Relaxed) {
                thread::yield_now();
            }
        });
        tokio::select! {
            _ = endless => panic!("it was cancelled while it was awaited"),
            _ = started => {}
        }
        let next = workers.run(atlas, |router| router.cancelled.as_ref().unwrap().load(Ordering::Relaxed));
        assert!(!next.await.unwrap());
    }

    #[test]
    fn a_full_queue_refuses_at_once() {
        let (atlas, workers) = one_worker();
        let gate = Arc::new(Mutex::new(()));
        let _closed = gate.lock().unwrap();
        let request = |gate: Arc<Mutex<()>>| Box::pin(workers.run(atlas.clone(), move |_| drop(gate.lock())));
        let mut requests: Vec<_> = (0..MAX_WAITING + 2).map(|_| request(gate.clone())).collect();
        let mut context = Context::from_waker(Waker::noop());
        let states: Vec<_> = requests.iter_mut().map(|request| request.as_mut().poll(&mut context)).collect();
        assert!(states[..MAX_WAITING].iter().all(Poll::is_pending));
        assert!(states.iter().any(|state| matches!(state, Poll::Ready(Err(Refusal { cause: Cause::Busy, .. })))));
    }
}
