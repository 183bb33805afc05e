//! `translations.txt`, for the other names by which a stop is found. A fault here changes no journey, so it never stops a build.

use super::{Files, Header, Keyed, stops::Stop};
use crate::{Error, report::Notes};
use rustc_hash::FxHashMap;

const REASON: &str = "translations that cannot be read";

fn read_rows(files: &mut Files, stops: &mut Keyed<Stop>, notes: &mut Notes) -> Result<(), Error> {
    let Some(mut table) = files.optional(
        "translations.txt",
        Header::with(&[&["table_name", "field_name", "translation"], &["trans_id", "translation"]]),
    )?
    else {
        return Ok(());
    };
    // `trans_id` is the name itself, in the table's older form.
    let [table_name, field_name, translation, record, value, old_value] =
        table.fields(["table_name", "field_name", "translation", "record_id", "field_value", "trans_id"])?;
    let mut by_name: FxHashMap<String, Vec<String>> = FxHashMap::default();
    while let Some(row) = table.any_row()? {
        if let Err(fault) = row.check_shape() {
            notes.skip(REASON, || fault.to_string());
            continue;
        }
        let is_stop_name =
            [row.text(table_name), row.text(field_name)] == ["stops", "stop_name"] || !row.text(old_value).is_empty();
        let Some(text) = Some(row.text(translation)).filter(|text| is_stop_name && !text.is_empty()) else { continue };
        match stops.find(row.text(record)) {
            Some(stop) => stops.rows[stop].translations.push(text.into()),
            None => by_name.entry([row.text(value), row.text(old_value)].concat()).or_default().push(text.into()),
        }
    }
    for stop in &mut stops.rows {
        stop.translations.extend(by_name.get(&stop.name).into_iter().flatten().cloned());
    }
    Ok(())
}

pub(super) fn read(files: &mut Files, stops: &mut Keyed<Stop>, notes: &mut Notes) {
    if let Err(fault) = read_rows(files, stops, notes) {
        notes.skip(REASON, || fault.to_string());
    }
}
