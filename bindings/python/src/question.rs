//! The options that all queries of one call share, read by the parser of the command and the server.

use crate::{
    blob::Blob,
    failure::Failure,
    threads::{Watch, detached, watched},
};
use pyo3::prelude::*;
use wayword_answer::{Access, Matrix, Options, Overlays, Service, specs};
use wayword_engine::{Atlas, Location, Router};
use wayword_jobs::Context;

/// As `wayword._options.Asked` holds it.
#[derive(FromPyObject)]
struct Asked {
    service: String,
    pairs: Vec<(String, String)>,
    /// In Unix seconds, as `Atlas::time_at` takes them.
    now: i64,
}

#[pyclass(frozen, module = "wayword._native")]
pub struct Question {
    blob: Py<Blob>,
    pub own: wayword_answer::Question,
}

fn service(name: &str) -> Service {
    match name {
        "route" => Service::Route,
        "plan" => Service::Plan,
        "departures" => Service::Departures,
        "trip" => Service::Trip,
        "matrix" => Service::Matrix,
        "access" => Service::Access,
        "reach" => Service::Reach,
        "match" => Service::Match,
        _ => Service::Batch,
    }
}

/// Each option of a service as a keyword, with its kind.
#[pyfunction]
pub fn keywords(service_name: &str) -> Vec<(String, String)> {
    let keyword = |name: &str| if name == "with" { "with_".into() } else { name.replace('-', "_") };
    specs(Some(service(service_name))).map(|spec| (keyword(spec.name), format!("{:?}", spec.kind))).collect()
}

/// `what` says which of a call's locations this is.
pub fn location(text: &str, what: impl std::fmt::Display) -> Result<Location, Failure> {
    text.parse().map_err(|fault| Failure::Location(format!("{what} {fault}")))
}

#[pymethods]
impl Question {
    #[new]
    fn new(py: Python<'_>, blob: Py<Blob>, asked: Asked) -> PyResult<Self> {
        let Blob { atlas, patterns } = blob.get();
        let own = detached(py, || {
            let service = service(&asked.service);
            let options = Options::parse(service, asked.pairs)?;
            let pattern = patterns.compiled(atlas, &options.pattern)?;
            let mut question =
                wayword_answer::Question::with_pattern(atlas, options, atlas.time_at(asked.now), pattern)?;
            if service == Service::Access {
                Access::narrow(&mut question, &atlas.view());
            }
            Ok(question)
        })?;
        Ok(Self { blob, own })
    }

    /// The columns that a batch adds.
    #[getter]
    fn text_columns(&self) -> Vec<&'static str> {
        self.own.options.text_columns().collect()
    }

    #[getter]
    fn figures(&self) -> Vec<&'static str> {
        self.own.options.figures.iter().map(|figure| figure.name()).collect()
    }

    #[getter]
    fn within(&self) -> Vec<f64> {
        self.own.within.clone()
    }

    /// The names of a quantity's sums.
    fn sum_columns(&self, quantity: &str) -> Vec<String> {
        Access::columns(&self.own, quantity)
    }

    /// The names of a matrix's costs.
    #[getter]
    fn cost_columns(&self) -> Vec<String> {
        Matrix::columns(&self.own, "cost")
    }
}

impl Question {
    pub fn atlas(&self) -> &Atlas {
        &self.blob.get().atlas
    }

    /// Runs a search so that Ctrl-C can stop it, unless it is too quick to be worth a thread of its own.
    pub fn search<T: Send>(
        &self,
        py: Python<'_>,
        is_quick: bool,
        work: impl FnOnce(&mut Router<'_>) -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        if is_quick {
            return detached(py, || work(&mut self.atlas().router()));
        }
        Ok(watched(py, &None, |watch| work(&mut self.context(1, watch).router()))?)
    }

    pub fn overlays(&self) -> impl Overlays {
        let Blob { atlas, patterns } = self.blob.get();
        patterns.of(atlas)
    }

    pub fn context<'a>(&'a self, threads: usize, watch: &'a Watch) -> Context<'a> {
        let Blob { atlas, patterns } = self.blob.get();
        Context {
            atlas,
            question: &self.own,
            patterns,
            threads,
            cancelled: Some(&watch.is_stopped),
            on_customizing: |_| (),
        }
    }
}
