//! A declared pattern as one of OSRM's profiles.

use wayword_answer::{Options, Question, Service, requests::limits::Caps};
use wayword_engine::{Atlas, Error, index::Catalog};
use wayword_formats::{Layer, Layers};

pub struct Profile {
    pub name: String,
    /// Whether it goes by car alone.
    pub is_driven: bool,
    /// That of a leg which goes nowhere.
    pub mode: &'static str,
    /// That of every plain request, if an overlay answers it whatever the time and the live data.
    pub quick: Option<Question>,
}

impl Profile {
    pub fn new(atlas: &Atlas, name: &str, caps: Caps) -> Result<Self, Error> {
        let options = Options::parse(Service::Matrix, [("pattern", name.into())].into_iter().chain(caps.options(1)))?;
        let question = Question::new(atlas, options, atlas.now())?;
        let pattern = &question.pattern;
        let layers = pattern.automaton().travelled_layers();
        let is_fixed = !pattern.depends_on_time() && !layers.has(Layer::Rental);
        let mode = match layers.iter().next() {
            Some(Layer::Walk) => "walking",
            Some(Layer::Bike) => "cycling",
            _ => "driving",
        };
        let is_quick = is_fixed && Catalog::new(&atlas.view(), pattern).has_best_overlay();
        Ok(Self {
            name: name.into(),
            is_driven: layers == Layers::default().with(Layer::Car),
            mode,
            quick: is_quick.then_some(question),
        })
    }
}
