//! Why a job stopped.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Runtime(#[from] wayword_engine::Error),
    #[error("trace {name}: {fault}")]
    InTrace { name: String, fault: wayword_engine::Error },
    /// A file of trips or locations cannot be read.
    #[error(transparent)]
    Input(#[from] wayword_preprocess::Error),
    /// The output cannot be written, or a thread not be started.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Other(String),
}
