//! Reads the syntax of `opening_hours`, and tells the days of a schedule one by one.

use chrono::{Datelike, NaiveDate};
use opening_hours::{Context, ContextHolidays, OpeningHours, RuleKind};
use opening_hours_syntax::rules::{RuleOperator, RuleSequence, day::WeekDayRange, time::Time};
use std::{ops::Range, sync::Arc};
use wayword_formats::{DAY_MINUTES, Holds, Span};

/// What mappers often write, and what the syntax has instead.
#[rustfmt::skip]
const SLIPS: [(&str, &str); 9] = [
    ("–", "-"), (":00:00", ":00"), (":30:00", ":30"), (" Uhr", ""),
    ("Di", "Tu"), ("Mi", "We"), ("Do", "Th"), ("So", "Su"), ("24h", "24/7"),
];

/// The days from 1 January of the year 1 to 1 January 1970, counted as `chrono` does.
const DAYS_TO_1970: i32 = 719_163;

fn date(day: i32) -> NaiveDate {
    NaiveDate::from_num_days_from_ce_opt(day + DAYS_TO_1970).unwrap_or_default()
}

pub fn first_day_of(year: i32) -> i32 {
    NaiveDate::from_yo_opt(year, 1).unwrap_or_default().num_days_from_ce() - DAYS_TO_1970
}

/// The four cases of whether every day is a public holiday, and whether it is a school holiday. The first has neither.
pub struct Holidays([ContextHolidays; 4]);

impl Holidays {
    pub fn on(days: Range<i32>) -> Self {
        let never = ContextHolidays::default().get_public().clone();
        let mut always = never.clone();
        // A rule may name the day before or after a holiday.
        (days.start - 31..days.end + 31).for_each(|day| _ = always.insert(date(day)));
        let calendars = [never, always].map(Arc::new);
        Self(
            [[0, 0], [0, 1], [1, 0], [1, 1]]
                .map(|[public, school]| ContextHolidays::new(calendars[public].clone(), calendars[school].clone())),
        )
    }
}

/// Some parts, which must all hold. Each part has a reading for each case of holidays that matters to it.
pub struct Times(Vec<Vec<OpeningHours>>);

fn parse(text: &str) -> Option<OpeningHours> {
    let mended = || {
        SLIPS
            .iter()
            .fold(text.trim_end_matches([';', ',', ' ']).to_owned(), |text, (slip, right)| text.replace(slip, right))
    };
    let hours: OpeningHours = text.parse().or_else(|_| mended().parse()).ok()?;
    // The sun's times depend on the place and its zone, which a schedule does not know.
    let follows_the_sun = |rule: &RuleSequence| {
        rule.time_selector
            .spans
            .iter()
            .any(|span| [&span.range.start, &span.range.end].iter().any(|time| matches!(time, Time::Variable(_))))
    };
    (!hours.get_expression().rules.iter().any(follows_the_sun)).then_some(hours)
}

/// By the syntax, the second rule of `Mo-Fr 07:00-09:00; Mo-Fr 16:00-18:00` replaces the first. No mapper means that.
fn with_repeated_days_added(hours: OpeningHours) -> Option<OpeningHours> {
    let mut expression = Arc::unwrap_or_clone(hours.get_expression().clone());
    let mut is_changed = false;
    for later in 1..expression.rules.len() {
        let [before, rule] = expression.rules.get_disjoint_mut([later - 1, later]).ok()?;
        let are_open = [before.kind, rule.kind] == [RuleKind::Open; 2];
        if are_open && rule.operator == RuleOperator::Normal && before.day_selector == rule.day_selector {
            rule.operator = RuleOperator::Additional;
            is_changed = true;
        }
    }
    if is_changed { expression.to_string().parse().ok() } else { Some(hours) }
}

fn has_rule(hours: &OpeningHours, is_wanted: impl Fn(&RuleSequence) -> bool) -> bool {
    hours.get_expression().rules.iter().any(is_wanted)
}

fn spans(hours: &OpeningHours, day: i32) -> Vec<(u16, Holds)> {
    let holds = |kind| match kind {
        RuleKind::Open => Holds::Yes,
        RuleKind::Closed => Holds::No,
        RuleKind::Unknown => Holds::Maybe,
    };
    hours
        .schedule_at(date(day))
        .into_iter()
        .map(|span| (span.range.end.mins_from_midnight(), holds(span.kind)))
        .collect()
}

impl Times {
    /// A place's hours, as they are on days that are no holidays. `None` if they are not understood.
    pub fn of_place(text: &str) -> Option<Self> {
        Some(Self(vec![vec![parse(text)?]]))
    }

    /// A condition. Wherever a holiday would change it, it may hold.
    pub fn of_condition(text: &str, holidays: &Holidays) -> Option<Self> {
        let readings = |part| {
            let hours = with_repeated_days_added(parse(part)?)?;
            let names_holiday = |rule: &RuleSequence| {
                rule.day_selector.weekday.iter().any(|days| matches!(days, WeekDayRange::Holiday { .. }))
            };
            let cases = if has_rule(&hours, names_holiday) { &holidays.0[..] } else { &holidays.0[..1] };
            Some(
                cases
                    .iter()
                    .map(|case| hours.clone().with_context(Context::default().with_holidays(case.clone())))
                    .collect(),
            )
        };
        text.split(" AND ").map(readings).collect::<Option<_>>().map(Self)
    }

    /// Whether every week is the same.
    pub fn is_weekly(&self) -> bool {
        let is_dated = |rule: &RuleSequence| {
            let days = &rule.day_selector;
            let is_counted = |days: &WeekDayRange| matches!(days, WeekDayRange::Fixed { nth_from_start, nth_from_end, .. } if nth_from_start.contains(&false) || nth_from_end.contains(&false));
            !days.year.is_empty()
                || !days.monthday.is_empty()
                || !days.week.is_empty()
                || days.weekday.iter().any(is_counted)
        };
        !self.0.iter().any(|readings| has_rule(&readings[0], is_dated))
    }

    /// The spans of a day, which counts from 1970.
    pub fn day(&self, day: i32) -> Vec<Span> {
        let parts = Vec::from_iter(
            self.0.iter().map(|readings| Vec::from_iter(readings.iter().map(|hours| spans(hours, day)))),
        );
        let mut ends = Vec::from_iter(
            parts.iter().flatten().flatten().map(|&(end, _)| end).filter(|&end| i64::from(end) < DAY_MINUTES),
        );
        ends.push(DAY_MINUTES as u16);
        ends.sort_unstable();
        ends.dedup();
        let mut joined: Vec<Span> = Vec::new();
        for end in ends {
            let of_reading = |spans: &Vec<(u16, Holds)>| {
                spans.iter().find(|&&(until, _)| until >= end).map_or(Holds::No, |&(_, holds)| holds)
            };
            let of_part = |readings: &Vec<_>| {
                readings.iter().map(of_reading).reduce(|one, other| if one == other { one } else { Holds::Maybe })
            };
            let all = Vec::from_iter(parts.iter().filter_map(of_part));
            let holds =
                [Holds::No, Holds::Maybe].into_iter().find(|holds| all.contains(holds)).unwrap_or(Holds::Yes) as u8;
            match joined.last_mut() {
                Some(last) if last.holds == holds => last.end = end,
                _ => joined.push(Span { end, holds }),
            }
        }
        joined
    }
}
