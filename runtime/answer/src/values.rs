//! Reads an option's value into its field.

use super::options::Options;
use alloc::{string::String, vec::Vec};
use core::str::FromStr;
use wayword_engine::{Error, duration};

/// Why a value cannot be read.
pub enum Fault {
    Remedy(&'static str),
    Whole(Error),
}

impl From<&'static str> for Fault {
    fn from(remedy: &'static str) -> Self {
        Self::Remedy(remedy)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Whole(error)
    }
}

pub fn replace<T>(field: &mut T, value: T) -> Result<(), Fault> {
    *field = value;
    Ok(())
}

pub fn set<T>(field: &mut Option<T>, value: T) -> Result<(), Fault> {
    replace(field, Some(value))
}

pub fn extend(list: &mut Vec<String>, text: &str) -> Result<(), Fault> {
    list.extend(text.split(',').map(String::from));
    Ok(())
}

pub fn extend_distinct<T: PartialEq>(
    list: &mut Vec<T>,
    text: &str,
    read: impl Fn(&str) -> Option<T>,
    remedy: &'static str,
) -> Result<(), Fault> {
    for item in text.split(',') {
        list.push(read(item.trim()).filter(|item| !list.contains(item)).ok_or(remedy)?);
    }
    Ok(())
}

pub fn whole<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().or(Err("write a whole number from 0 up, and not too large"))
}

pub fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse::<f64>().ok().filter(|amount| (0.0..=1e12).contains(amount)).ok_or("write a number from 0 up")
}

pub fn read_stay(options: &mut Options, text: &str) -> Result<(), Fault> {
    let (place, time) = text.split_once('=').ok_or("write where and how long, such as pharmacy=10m or via=5m")?;
    let stay = duration::parse(time)?;
    match place.trim() {
        "via" => options.via_stays.push((None, stay)),
        place => match place.parse() {
            Ok(number) => options.via_stays.push((Some(number), stay)),
            Err(_) => options.pattern.stays.push((place.into(), stay)),
        },
    }
    Ok(())
}

pub fn language(text: &str) -> Result<String, &'static str> {
    let mut parts = text.trim().split(['-', '_']);
    let is_language = parts
        .next()
        .is_some_and(|first| (2..=3).contains(&first.len()) && first.bytes().all(|byte| byte.is_ascii_alphabetic()));
    let is_tag = is_language
        && parts.all(|part| (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    is_tag.then(|| text.trim().replace('_', "-")).ok_or("write a language's tag, such as de or pt-BR")
}
