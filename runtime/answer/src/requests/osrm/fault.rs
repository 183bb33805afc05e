//! A refusal with one of OSRM's codes.

use crate::requests::{Cause, Refusal};
use alloc::string::String;

pub struct Fault(pub Refusal);

impl Fault {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self(Refusal::new(Cause::Osrm { status: 400, code }, message))
    }
}

pub fn invalid(message: impl Into<String>) -> Fault {
    Fault::new("InvalidOptions", message)
}

impl From<Refusal> for Fault {
    fn from(Refusal { cause, message }: Refusal) -> Self {
        let (status, code) = match cause {
            Cause::Location => (400, "NoSegment"),
            Cause::TooBig | Cause::Limit => (400, "TooBig"),
            Cause::Busy => (503, "Busy"),
            Cause::Internal => (500, "InternalError"),
            _ => (400, "InvalidValue"),
        };
        Self(Refusal::new(Cause::Osrm { status, code }, message))
    }
}

impl From<wayword_engine::Error> for Fault {
    fn from(fault: wayword_engine::Error) -> Self {
        Refusal::from(fault).into()
    }
}
