//! The words of an address.

/// Words that a text may have although the place's name and address lack them.
pub const FILLERS: &[&str] =
    &["and", "at", "de", "der", "di", "e", "en", "et", "in", "n", "no", "nr", "of", "on", "the", "und", "y"];

/// Each comes before the number or the letter of a flat, an office or a floor.
pub const FLATS: &str = "apt, apartment, flat, unit, suite, ste, room, rm, floor, fl, level, bldg, \
    wohnung, whg, top, stiege, zimmer, etage, stock, appartement, appt, app, batiment, bat, escalier, esc, \
    piso, puerta, depto, dpto, departamento, oficina, interno, int, scala, piano, apartamento, apto, ap, sala, andar, bloco, conj, \
    m, lok, byt, кв, квартира, офис, этаж, подъезд";

/// Each comes after the number of a floor.
pub const FLOORS: &str = "floor, st floor, nd floor, rd floor, th floor, og, stock, etage, e etage, eme etage, er etage, \
    piano, piso, o piso, andar, o andar, этаж";

/// Each stands before a house number or between its parts, and is no part of it.
pub const HOUSES: &str = "no, nr, num, number, house, haus, hausnummer, numero, nummer, civico, n, cp, д, дом, буд, будинок, رقم, \
    番, 番 地, 号";

/// The long and the short word for a part of a house number.
pub const NUMBER_PARTS: [(&str, &str); 7] = [
    ("корпус", "к"),
    ("корп", "к"),
    ("строение", "с"),
    ("стр", "с"),
    ("литера", "лит"),
    ("владение", "вл"),
    ("bis", "b"),
];

/// Each joins two streets that meet, as `&`, `/` and `+` do.
pub const CORNERS: &str = "and, at, x, corner of, corner, und, ecke, et, angle, y, con, esquina con, esquina, e, angolo, \
    esquina com, com, и, угол";

/// A street whose name has one of these words is in a country that writes the house number first.
#[rustfmt::skip]
pub const NUMBER_FIRST: &[&str] = &[
    "alley", "avenue", "boulevard", "chemin", "circle", "close", "court", "crescent", "drive", "gardens", "highway", "impasse",
    "lane", "parkway", "place", "quai", "quay", "road", "route", "row", "rue", "square", "street", "terrace", "walk", "way",
];

/// The words for sorts of street, parted by spaces.
pub const STREET_WORDS: &str = "alley avenue boulevard circle close court crescent drive gardens highway lane parkway place quay \
    road row square street terrace walk way strasse platz allee gasse ring ufer weg straat laan plein rue chemin route impasse quai \
    cours via viale piazza piazzale corso largo strada vicolo calle carrer avenida avinguda plaza placa paseo carretera rua praca \
    travessa alameda estrada ulica aleja namesti улица вулиця проспект переулок площадь бульвар набережная шоссе";
