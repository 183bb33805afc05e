//! The values of OSRM's options.

use super::{
    fault::{Fault, invalid},
    request::Request,
};
use crate::{
    Audience,
    osrm::{Annotation, Encoding, Overview, Style},
};
use alloc::{format, vec::Vec};

impl Request {
    /// The first choice is the default.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T, Fault> {
        let text = self.given.text(name).unwrap_or(choices[0].0);
        choices.iter().find(|(word, _)| *word == text).map(|&(_, value)| value).ok_or_else(|| {
            let words: Vec<_> = choices.iter().map(|(word, _)| *word).collect();
            Fault::new("InvalidQuery", format!("{name} cannot be {text:?}; use {}", words.join(", ")))
        })
    }

    /// Reads a boolean option, which is off by default.
    pub fn switch(&self, name: &str) -> Result<bool, Fault> {
        self.choice(name, &[("false", false), ("true", true)])
    }

    pub fn positive(&self, name: &str) -> Result<Option<f64>, Fault> {
        let Some(text) = self.given.text(name) else { return Ok(None) };
        let number = text.parse().ok().filter(|number: &f64| (1e-6..1e6).contains(number));
        number.map(Some).ok_or_else(|| invalid(format!("{name} must be a number from 0.000001 to below 1000000")))
    }

    /// One value for each coordinate, where a blank is none. `expected` describes one.
    pub fn each_own<T>(
        &self,
        name: &str,
        expected: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<Option<T>>, Fault> {
        let count = self.points.len();
        let Some(list) = self.given.text(name).filter(|list| !list.is_empty()) else {
            return Ok((0..count).map(|_| None).collect());
        };
        let values = list.split(';').map(|text| if text.is_empty() { Some(None) } else { read(text).map(Some) });
        let values = values.collect::<Option<Vec<_>>>().filter(|values| values.len() == count);
        values.ok_or_else(|| {
            invalid(format!("{name} must have {expected} for each coordinate, with `;` between them or in a JSON list"))
        })
    }

    /// Reads a list of indexes of coordinates, which defaults to all. Returns `None` if the list is malformed.
    pub fn positions(&self, name: &str) -> Option<Vec<usize>> {
        match self.given.text(name) {
            None | Some("all") => Some((0..self.points.len()).collect()),
            Some(list) => {
                list.split(';').map(|text| text.parse().ok().filter(|&position| position < self.points.len())).collect()
            }
        }
    }

    /// The coordinates at which legs begin and end.
    pub fn leg_ends(&self) -> Result<Vec<usize>, Fault> {
        let spans_all = |ends: &Vec<usize>| {
            ends[0] == 0 && ends[ends.len() - 1] == self.points.len() - 1 && ends.is_sorted_by(|a, b| a < b)
        };
        let ends = self.positions("waypoints").filter(spans_all);
        ends.ok_or_else(|| invalid("waypoints must ascend from 0 to the last coordinate's index, such as 0;2"))
    }

    /// The annotations that the request lists, each once, or `None` if it lacks the option.
    pub fn annotations(&self, known: &[Annotation]) -> Result<Option<Vec<Annotation>>, Fault> {
        let Some(list) = self.given.text("annotations") else { return Ok(None) };
        // OSRM itself has no speed limits, so `true` does not ask for them.
        let is_listed = |annotation: &Annotation| {
            list == "true" && *annotation != Annotation::Maxspeed
                || list.split(',').any(|name| name == annotation.name())
        };
        if !matches!(list, "true" | "false") && !list.split(',').all(|name| known.iter().any(|own| own.name() == name))
        {
            let names = Vec::from_iter(known.iter().map(|annotation| annotation.name())).join(", ");
            return Err(Fault::new(
                "InvalidQuery",
                format!("annotations cannot be {list:?}; use true, false or some of {names}"),
            ));
        }
        Ok(Some(known.iter().copied().filter(is_listed).collect()))
    }

    pub fn style(&self, still_mode: &'static str) -> Result<Style, Fault> {
        let encodings =
            [("polyline", Encoding::Polyline(5)), ("polyline6", Encoding::Polyline(6)), ("geojson", Encoding::GeoJson)];
        let overviews = [
            ("simplified", Overview::Simplified),
            ("full", Overview::Full),
            ("false", Overview::None),
            ("by_legs", Overview::ByLegs),
        ];
        let language = self.given.text("language").map(crate::values::language).transpose();
        let language =
            language.map_err(|remedy| Fault::new("InvalidQuery", format!("language cannot be read; {remedy}")))?;
        let [has_voice, has_banners] = [self.switch("voice_instructions")?, self.switch("banner_instructions")?];
        let is_worded = has_voice || has_banners || language.is_some();
        let is_imperial =
            self.choice("voice_units", &[("metric", false), ("imperial", true), ("british_imperial", true)])?;
        let audience = Audience { language: language.unwrap_or_default(), is_imperial, ..Audience::default() };
        Ok(Style {
            has_voice,
            has_banners,
            audience: is_worded.then_some(audience),
            still_mode,
            has_steps: self.switch("steps")?,
            encoding: self.choice("geometries", &encodings)?,
            overview: self.choice("overview", &overviews)?,
            annotations: self.annotations(&Annotation::ALL)?.unwrap_or_default(),
        })
    }
}
