//! Any bytes read as a table or are refused, and the locations and times in it read back as they print.

#![no_main]

use std::{io::BufReader, sync::LazyLock};
use wayword_fuzz::BLOBS;
use wayword_preprocess::{
    Error,
    tables::{Header, Table},
};
use wayword_runtime::{Atlas, Date, Location};

static VILLAGE: LazyLock<Atlas> = LazyLock::new(|| Atlas::from_bytes(&BLOBS[0]).unwrap());

fn read_value(text: &str) {
    if let Ok(location) = text.parse::<Location>() {
        assert_eq!(location.to_string().parse::<Location>().unwrap(), location);
    }
    if let Ok(date) = text.parse::<Date>() {
        assert_eq!(date.to_string().parse::<Date>().unwrap(), date);
    }
    let now = VILLAGE.time_at(0);
    // An offset or 24:00 can carry a time out of the years of four digits.
    let is_writable = |printed: &str| printed.find('-') == Some(4) && !printed.starts_with("0000");
    if let Some(time) = VILLAGE.time(text, now).ok().filter(|time| is_writable(&time.to_string())) {
        let again = VILLAGE.time(&time.to_string(), now).unwrap();
        assert_eq!(again.unix_millis().div_euclid(1000), time.unix_millis().div_euclid(1000));
    }
}

fn read_table(bytes: &[u8], buffer: usize, is_optional: bool) -> Result<(), Error> {
    let header = Header { required: &[&["from", "to"], &["lat", "lon"]], is_optional };
    let mut table = Table::new("fuzz.csv".into(), Box::new(BufReader::with_capacity(buffer, bytes)), header)?;
    let [from, to, lat, lon] = table.fields(["from", "to", "lat", "lon"])?;
    let mut previous = 0;
    while let Some(row) = table.any_row()? {
        assert!(previous < row.line && row.line <= bytes.len() as u64, "line {} after {previous}", row.line);
        previous = row.line;
        _ = (row.check_shape(), row.coordinate(lat, lon), row.coordinate(from, to));
        [from, to].into_iter().for_each(|field| read_value(row.text(field)));
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_first() else { return };
    // Small buffers cut line ends and characters in two.
    if let Err(error) = read_table(bytes, usize::from(choice / 2) + 1, choice % 2 == 0) {
        assert!(error.to_string().starts_with("fuzz.csv"), "{error}");
    }
    read_value(&String::from_utf8_lossy(bytes));
});
