//! The fare tables. A feed with leg rules is priced by version 2, and any other by version 1.
//!
//! A fault here changes no journey's times, so it never stops a build.

mod version1;
mod version2;

use super::{Agency, Files, Header, Keyed, Route, Service, Stop};
use crate::{
    Error,
    pool::Pool,
    report::Notes,
    tables::{Field, Row},
};
use wayword_formats::{FareColumn, FeedFares, TextId};

/// The tables that fares refer to.
#[derive(Clone, Copy)]
pub(super) struct Schedule<'a> {
    pub agencies: &'a [Agency],
    pub stops: &'a Keyed<Stop>,
    pub routes: &'a Keyed<Route>,
    pub services: &'a Keyed<Service>,
}

/// Without one of its rules, a fare or another rule may hold more widely than it should.
const RULE_TABLES: [&str; 2] = ["fare_rules.txt", "fare_leg_rules.txt"];

struct Tables<'a> {
    files: &'a mut Files,
    notes: &'a mut Notes,
}

impl Tables<'_> {
    /// Hands each row of a table to `read`, and counts those that it refuses.
    fn each_row<const N: usize>(
        &mut self,
        name: &str,
        header: Header,
        columns: [&'static str; N],
        mut read: impl FnMut(&Row<'_>, [Field; N]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(mut table) = self.files.optional(name, header)? else { return Ok(()) };
        let fields = table.fields(columns)?;
        while let Some(row) = table.any_row()? {
            if RULE_TABLES.contains(&name) {
                row.check_shape()?;
            }
            if let Err(fault) = row.check_shape().and_then(|()| read(&row, fields)) {
                self.notes.skip("rows of fares that cannot be used", || fault.to_string());
            }
        }
        Ok(())
    }

    fn has_leg_rules(&mut self) -> Result<bool, Error> {
        let Some(mut table) = self.files.optional("fare_leg_rules.txt", version2::LEG_RULES)? else { return Ok(false) };
        Ok(table.any_row()?.is_some())
    }
}

#[derive(Default)]
struct Ids(Pool<TextId>);

impl Ids {
    fn of(&mut self, text: &str) -> TextId {
        if text.is_empty() { TextId::NONE } else { self.0.add(text) }
    }

    fn currency(&mut self, row: &Row<'_>, field: Field) -> Result<TextId, Error> {
        let code = row.text(field);
        if code.len() != 3 || !code.bytes().all(|letter| letter.is_ascii_alphabetic()) {
            return Err(row.invalid(field, "a currency; write its code, such as EUR"));
        }
        Ok(self.of(&code.to_ascii_uppercase()))
    }
}

/// The position of the row that a field refers to, or `u32::MAX` if the field is blank.
fn reference<T>(table: &Keyed<T>, row: &Row<'_>, field: Field) -> Result<u32, Error> {
    match row.text(field) {
        "" => Ok(u32::MAX),
        id => table.find(id).map(|position| position as u32).ok_or_else(|| row.error(table.lack(field.name, id))),
    }
}

fn either_version(tables: &mut Tables<'_>, schedule: Schedule<'_>) -> Result<Option<FeedFares>, Error> {
    if tables.has_leg_rules()? {
        let newer = version2::read(tables, schedule)?;
        if !newer.leg_rules.is_empty() {
            return Ok(Some(newer));
        }
    }
    let older = version1::read(tables, schedule)?;
    let listed = [[]; FareColumn::COUNT].into_iter().collect();
    Ok((!older.rules.is_empty()).then_some(FeedFares { listed, ..older }))
}

pub(super) fn read(files: &mut Files, schedule: Schedule<'_>, notes: &mut Notes) -> Option<FeedFares> {
    // Without one of its tables, the others would give wrong prices.
    either_version(&mut Tables { files, notes }, schedule).unwrap_or_else(|fault| {
        notes.warn(format!("the feed's fares are left out: {fault}"));
        None
    })
}
