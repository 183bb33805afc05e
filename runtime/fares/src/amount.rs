//! Amounts as exact decimals.

use alloc::{format, string::String};
use wayword_formats::FareProduct;

/// The currencies whose minor unit in ISO 4217 is not a hundredth.
#[rustfmt::skip]
const WITHOUT_DECIMALS: [&str; 17] = [
    "BIF", "CLP", "DJF", "GNF", "ISK", "JPY", "KMF", "KRW", "PYG", "RWF", "UGX", "UYI", "VND", "VUV", "XAF", "XOF", "XPF",
];
const WITH_THREE_DECIMALS: [&str; 7] = ["BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"];

/// It has the currency's own decimals, and more only if the amount needs them.
pub fn text(amount: i64, currency: &str) -> String {
    let least = match currency {
        _ if WITHOUT_DECIMALS.contains(&currency) => 0,
        _ if WITH_THREE_DECIMALS.contains(&currency) => 3,
        _ => 2,
    };
    let unit = 10u64.pow(FareProduct::PLACES);
    let fraction = format!("{:01$}", amount.unsigned_abs() % unit, FareProduct::PLACES as usize);
    let fraction = &fraction[..fraction.trim_end_matches('0').len().max(least)];
    let sign = if amount < 0 { "-" } else { "" };
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{sign}{}{point}{fraction}", amount.unsigned_abs() / unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_has_its_currencys_decimals_and_loses_none() {
        let cases = [(2_800_000, "EUR"), (-500_000, "EUR"), (210_000_000, "JPY"), (250_000, "KWD"), (1_005_000, "USD")];
        assert_eq!(cases.map(|(amount, currency)| text(amount, currency)), ["2.80", "-0.50", "210", "0.250", "1.005"]);
    }
}
