//! A pattern's settings: its vehicle, its paces, its changes and its visits.

use crate::{
    duration,
    pattern::{Automaton, Misread, nearest_name, syntax::Setting},
    view::View,
};
use alloc::{format, string::String};
use wayword_formats::{Layer, Settings, Vehicle};

/// How a value is written, and what it is stored as.
#[derive(Clone, Copy)]
enum Form {
    /// A position in [`wayword_formats::Sizes`], and the unit.
    Size(usize, &'static str),
    /// In km/h.
    Speed(fn(&mut Settings) -> &mut u32),
    Duration(fn(&mut Settings) -> &mut u32),
    Switch(fn(&mut Settings) -> &mut u32),
}

/// What a pattern must do for a setting to make sense.
#[derive(Clone, Copy)]
enum Need {
    Driving,
    Walking,
    Cycling,
    Riding,
    Visiting,
}

const SETTINGS: [(&str, Form, Need); 11] = [
    ("height", Form::Size(0, "m"), Need::Driving),
    ("width", Form::Size(1, "m"), Need::Driving),
    ("length", Form::Size(2, "m"), Need::Driving),
    ("weight", Form::Size(3, "t"), Need::Driving),
    ("lorry", Form::Switch(|all| &mut all.traveller.vehicle.is_lorry), Need::Driving),
    ("top_speed", Form::Speed(|all| &mut all.traveller.top_speed), Need::Driving),
    ("walk_speed", Form::Speed(|all| &mut all.traveller.walk_speed), Need::Walking),
    ("bike_speed", Form::Speed(|all| &mut all.traveller.bike_speed), Need::Cycling),
    ("change", Form::Duration(|all| &mut all.traveller.change), Need::Riding),
    ("longest_walk", Form::Duration(|all| &mut all.longest_walk), Need::Riding),
    ("open", Form::Switch(|all| &mut all.waits_for_opening), Need::Visiting),
];

pub fn is_name(word: &str) -> bool {
    SETTINGS.iter().any(|&(name, ..)| name == word)
}

impl Form {
    /// Stores a value, or else returns the remedy.
    fn store(self, text: &str, need: Need, settings: &mut Settings) -> Result<(), String> {
        let number = |unit: &str| text.strip_suffix(unit).unwrap_or(text).trim_end().parse::<f64>().ok();
        match self {
            Self::Size(size, unit) => {
                let most = Vehicle::LARGEST[size] / 1000;
                let amount = number(unit).filter(|&amount| amount > 0.0 && amount <= most.into());
                let amount = amount.ok_or_else(|| format!("write a number of up to {most} {unit}, such as 3.5"))?;
                settings.traveller.vehicle.sizes[size] = Vehicle::CAR.sizes[size].max((amount * 1e3 + 0.5) as u32);
            }
            Self::Speed(field) => {
                let most = if matches!(need, Need::Driving) { 400 } else { 100 };
                let kmh = number("km/h").filter(|kmh| (0.5..=most.into()).contains(kmh));
                *field(settings) = (kmh.ok_or_else(|| format!("write km/h from 0.5 to {most}"))? * 1e6 + 0.5) as u32;
            }
            Self::Duration(field) => {
                let seconds = duration::seconds(text).filter(|&seconds| seconds <= 86_400.0);
                *field(settings) =
                    (seconds.ok_or("write a duration such as 90s or 5m, up to a day")? * 1e3 + 0.5) as u32;
            }
            Self::Switch(field) => {
                *field(settings) = ["no", "yes"].iter().position(|&word| word == text).ok_or("write yes or no")? as u32;
            }
        }
        Ok(())
    }
}

impl Need {
    /// What a pattern lacks, if it lacks it.
    fn lack(self, automaton: &Automaton, gains_visits: bool) -> Option<&'static str> {
        let has = |layer| automaton.layers().has(layer);
        let cycles = has(Layer::Bike) || has(Layer::Rental);
        let visits = automaton.has_visits() || gains_visits;
        let (is_met, lack) = match self {
            Self::Driving => (has(Layer::Car), "does not drive"),
            // A bike is pushed, and a place is reached, on foot.
            Self::Walking => (has(Layer::Walk) || has(Layer::Ride) || cycles || visits, "does not walk"),
            Self::Cycling => (cycles, "does not cycle"),
            Self::Riding => (has(Layer::Ride), "takes no ride"),
            Self::Visiting => (visits, "visits no place"),
        };
        // A pattern that matches nothing on this blob has no route, which says more.
        (!is_met && automaton.layers().iter().next().is_some()).then_some(lack)
    }
}

fn row(setting: &Setting<'_>) -> Result<(Form, Need), Misread> {
    let Setting { name, at, .. } = *setting;
    let row = SETTINGS.iter().find(|(known, ..)| *known == name);
    row.map(|&(_, form, need)| (form, need)).ok_or_else(|| {
        let names = SETTINGS.map(|(name, ..)| name);
        let remedy = match nearest_name(name, names) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => format!("use {}", names.join(", ")),
        };
        Misread { at, message: format!("unknown setting `{name}`; {remedy}") }
    })
}

pub fn read(view: &View<'_>, given: &[Setting<'_>]) -> Result<Settings, Misread> {
    let mut settings = Settings::NONE;
    for (number, setting @ &Setting { name, value, at }) in given.iter().enumerate() {
        let (form, need) = row(setting)?;
        let stored = match view.graph.reading {
            _ if given[..number].iter().any(|earlier| earlier.name == name) => Err("is set twice; remove one".into()),
            Some(_) => {
                form.store(value, need, &mut settings).map_err(|remedy| format!("cannot be `{value}`; {remedy}"))
            }
            None if view.is_table() => Err("makes no sense on an edge table; remove it".into()),
            None => Err(String::from("needs a newer blob; this one must be built again")),
        };
        stored.map_err(|fault| Misread { at, message: format!("`{name}` {fault}") })?;
    }
    // A pattern with the build's own speeds can then use the indexes as they are.
    if let Some([built, _]) = view.graph.reading.map(|reading| reading.speeds(settings.traveller)) {
        let traveller = &mut settings.traveller;
        for (speed, built) in [&mut traveller.walk_speed, &mut traveller.bike_speed].into_iter().zip(built) {
            *speed = if speed.abs_diff(built) <= 1 { 0 } else { *speed };
        }
    }
    Ok(settings)
}

/// Fails if a setting can change no route of a pattern.
pub fn check(given: &[Setting<'_>], automaton: &Automaton, gains_visits: bool) -> Result<(), Misread> {
    for setting @ &Setting { name, at, .. } in given {
        if let Some(lack) = row(setting)?.1.lack(automaton, gains_visits) {
            let message = format!("`{name}` makes no sense for this pattern, which {lack} on this blob; remove it");
            return Err(Misread { at, message });
        }
    }
    Ok(())
}
