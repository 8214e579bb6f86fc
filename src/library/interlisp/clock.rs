//! The clock and the calendar (Moore's section 29).

use super::fault::{fix, illegal};
use super::state::library_state;
use super::text::pname;
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr0, subr1};
use crate::memory::Value;
use chrono::{Local, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use std::time::{Duration, Instant};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("CLOCK", "Milliseconds: 0 the time now, 1 the time the job began, 2 spent computing, 3 spent collecting.", clock).needs(0),
    subr1("DISMISS", "Waits x milliseconds.", dismiss),
    subr0("DATE", "The date and time, as a string such as \"1-JAN-77 00:00:00\".", date),
    subr1("IDATE", "The date x as a number of seconds, by which dates can be compared; NIL if x is no date.", date_number),
];

/// Where the clock stands when it is fixed.
const FIXED_DATE: NaiveDateTime =
    NaiveDate::from_ymd_opt(1977, 1, 1).unwrap().and_time(NaiveTime::MIN);
/// DISMISS wakes this often, to see whether the job is to stop.
const NAP: Duration = Duration::from_millis(20);
const MONTHS: &str =
    "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER";
/// A year of two digits lies in the hundred that begin with this one.
const FIRST_YEAR: i32 = 1969;
const LAST_YEAR: i32 = 9999;

/// Does something whose time does not count as computing.
pub fn waiting<T>(m: &mut Machine, wait: impl FnOnce(&mut Machine) -> T) -> T {
    let started = Instant::now();
    let result = wait(m);
    library_state(m).times.waited += started.elapsed();
    result
}

fn clock(m: &mut Machine, which: Value) -> Result<Value> {
    let milliseconds = |time: Duration| time.as_millis() as i64;
    let age = m.age();
    let collecting = m.memory.statistics.collecting;
    let times = &mut library_state(m).times;
    let began =
        *times.began.get_or_insert_with(|| Utc::now().timestamp_millis() - milliseconds(age));
    let computing = age.saturating_sub(times.waited);
    let reading = match if which.is_nil() { 0 } else { fix(m, which)? } {
        0..=3 if m.settings.fixed_clock => 0,
        0 => began + milliseconds(age),
        1 => began,
        2 => milliseconds(computing),
        3 => milliseconds(collecting),
        _ => return Err(illegal(m, which, "0, 1, 2 or 3")),
    };
    m.memory.integer(reading)
}

fn dismiss(m: &mut Machine, milliseconds: Value) -> Result<Value> {
    let time = Duration::from_millis(fix(m, milliseconds)?.max(0) as u64);
    let started = Instant::now();
    m.io.units.flush()?;
    waiting(m, |m| {
        while let Some(left) = time.checked_sub(started.elapsed()) {
            m.check_signals()?;
            std::thread::sleep(left.min(NAP));
        }
        Ok(Value::NIL)
    })
}

fn date(m: &mut Machine) -> Result<Value> {
    let now = if m.settings.fixed_clock { FIXED_DATE } else { Local::now().naive_local() };
    m.memory.string(&now.format("%-d-%b-%y %H:%M:%S").to_string().to_uppercase())
}

fn date_number(m: &mut Machine, date: Value) -> Result<Value> {
    let date = parse_date(&pname(m, date)?.to_uppercase());
    date.map_or(Ok(Value::NIL), |date| m.memory.integer(date.and_utc().timestamp()))
}

/// `dy-mo-yr hr:mi:sc`, in which the month is its name, or three letters or more of that.
fn parse_date(text: &str) -> Option<NaiveDateTime> {
    fn fields(text: &str, separator: char) -> Option<[&str; 3]> {
        text.trim().split(separator).collect::<Vec<_>>().try_into().ok()
    }
    fn number<T: std::str::FromStr>(digits: &str) -> Option<T> {
        if digits.starts_with(['+', '-']) { None } else { digits.parse().ok() }
    }
    let (date, time) = text.trim().split_once(' ')?;
    let [day, month, year] = fields(date, '-')?;
    let [hour, minute, second] = fields(time, ':')?;
    let month = MONTHS.split(' ').position(|name| month.len() >= 3 && name.starts_with(month))?;
    let year = match number::<i32>(year).filter(|&year| year <= LAST_YEAR)? {
        short if year.len() <= 2 => FIRST_YEAR + (short - FIRST_YEAR).rem_euclid(100),
        whole => whole,
    };
    let [day, hour, minute, second] = [day, hour, minute, second].map(number);
    NaiveDate::from_ymd_opt(year, month as u32 + 1, day?)?.and_hms_opt(hour?, minute?, second?)
}
